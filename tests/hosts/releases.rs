//! What was written for a release still works: its programs and settings, its commands with their
//! flags and JSON fields, and the callers of its generated functions.
//!
//! Each folder of `tests/releases` holds such files, which never change, and a transcript of what
//! that release printed. To record a transcript from its `$` lines, name the folder and the binary:
//! `TL_RECORD=0.1.0:/path/to/old/tl cargo test --test hosts releases`.

use std::{env, fs, path::Path};

use serde_json::Value;

use crate::support::{Folder, Run, TL};

/// The wording of these may improve, and a witness may be another.
const FREE_FIELDS: [&str; 4] = ["message", "help", "witness", "replay"];

/// Runs each command of the transcript in a copy of the release's folder.
fn run_all(release: &Path, transcript: &str, binary: &str) -> Vec<(String, Run)> {
    let folder = Folder::new();
    Run::of(folder.command("cp").arg("-R").args([release.join("."), ".".into()]), b"").exits(0);
    let commands = transcript.lines().filter_map(|line| line.strip_prefix("$ "));
    let run = |command: &str| {
        let script = format!("tl() {{ \"$0\" \"$@\"; }}; {command}");
        (command.to_owned(), Run::of(folder.command("bash").args(["-c", &script, binary]), b""))
    };
    commands.map(run).collect()
}

fn ending(run: &Run) -> String {
    format!("[status {}]\n", run.status.unwrap_or(-1))
}

/// A later version may add fields, and hints.
fn is_kept(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(key, old)| {
            new.get(key).is_some_and(|new| match &**key {
                "findings" => findings_are_kept(old, new),
                key => FREE_FIELDS.contains(&key) || is_kept(old, new),
            })
        }),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_kept(old, new))
        }
        _ => old == new,
    }
}

fn findings_are_kept(old: &Value, new: &Value) -> bool {
    let [old, new] = [old, new].map(|findings| findings.as_array().unwrap());
    let was_there = |new: &Value| old.iter().any(|old| is_kept(old, new));
    old.iter().all(|old| new.iter().any(|new| is_kept(old, new)))
        && new.iter().all(|new| new["severity"] == "hint" || was_there(new))
}

fn output_is_kept(old: &str, new: &str) -> bool {
    let values = |text| serde_json::Deserializer::from_str(text).into_iter().collect();
    match (values(old), values(new)) {
        (Ok(old_values), Ok(new_values)) if old.starts_with('{') => {
            is_kept(&Value::Array(old_values), &Value::Array(new_values))
        }
        _ => old == new,
    }
}

#[test]
fn every_release_gives_the_results_that_it_gave() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases");
    if let Some((version, binary)) =
        env::var("TL_RECORD").ok().as_ref().and_then(|it| it.split_once(':'))
    {
        let path = releases.join(version).join("transcript.txt");
        let runs = run_all(&releases.join(version), &fs::read_to_string(&path).unwrap(), binary);
        let entries =
            runs.iter().map(|(command, run)| format!("$ {command}\n{}{}", run.stdout, ending(run)));
        fs::write(path, String::from_iter(entries)).unwrap();
    }
    let mut changes = Vec::new();
    for release in fs::read_dir(releases).unwrap().map(|entry| entry.unwrap().path()) {
        let transcript =
            format!("\n{}", fs::read_to_string(release.join("transcript.txt")).unwrap());
        let entries =
            transcript.split("\n$ ").skip(1).map(|entry| entry.split_once('\n').unwrap().1);
        for ((command, run), entry) in run_all(&release, &transcript, TL).iter().zip(entries) {
            let (old, status) = entry.split_at(entry.rfind("[status ").unwrap());
            if status.trim() != ending(run).trim() || !output_is_kept(old, &run.stdout) {
                changes.push(format!(
                    "$ {command}\n{entry}\nis now\n{}{}{}",
                    run.stdout,
                    run.stderr,
                    ending(run)
                ));
            }
        }
    }
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}
