//! The manual's examples are real, and its links lead somewhere.

use std::{fs, path::PathBuf};

use crate::{language::files_in, support::Folder};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = [".", "docs", "examples"].into_iter().flat_map(|folder| files_in(folder, "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

/// Each fenced block, with the word after its fence.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

#[test]
fn programs_are_sound_unless_they_are_marked_faulty() {
    for (_, page) in pages() {
        for (kind, program) in blocks(&page).filter(|(kind, _)| kind.starts_with("tl")) {
            let folder = Folder::with("a.tl", program);
            let has_tests = program.lines().any(|line| line.starts_with("test "));
            let check = folder.tl(&["check", "a.tl", "--format", "json"]);
            if kind == "tl,faulty" {
                let fails = |command| folder.tl(&[command, "a.tl"]).status == Some(1);
                let is_found = check.json()["findings"][0].is_object();
                assert!(
                    is_found || fails("test") || fails("run"),
                    "nothing is wrong with\n{program}"
                );
            } else {
                check.exits(0);
                has_tests.then(|| folder.tl(&["test", "a.tl"]).exits(0));
            }
        }
    }
}

#[test]
fn settings_are_well_formed() {
    for (path, page) in pages() {
        // Other tools have TOML files too.
        let is_ours = |text: &str| {
            ["[[tables]]", "[severity]", "[limits]"].iter().any(|it| text.contains(it))
        };
        for (_, settings) in blocks(&page).filter(|(kind, text)| *kind == "toml" && is_ours(text)) {
            let run = Folder::with("tl.toml", settings).tl(&["check"]);
            assert_ne!(run.status, Some(2), "{}: {}", path.display(), run.stderr);
        }
    }
}

/// A `console` block of `tl` commands alone runs on the last program above it.
#[test]
fn transcripts_show_what_the_commands_print() {
    for (path, page) in pages() {
        let mut program = "";
        for (kind, block) in blocks(&page) {
            program = if kind.starts_with("tl") { block } else { program };
            let mut commands = block.lines().filter(|line| line.starts_with('$'));
            let is_plain = commands.all(|line| line.starts_with("$ tl ") && !line.contains('|'));
            for transcript in block.split("$ tl ").skip(1).filter(|_| kind == "console" && is_plain)
            {
                let (command, shown) = transcript.split_once('\n').unwrap_or((transcript, ""));
                let quoted = command.split('\'').enumerate();
                let words: Vec<_> = quoted
                    .flat_map(|(n, part)| {
                        if n % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
                    })
                    .collect();
                let file = words.iter().find(|word| word.ends_with(".tl")).unwrap_or(&"a.tl");
                let run = Folder::with(file, format!("{program}\n")).tl(&words);
                assert_eq!(
                    (run.stdout + &run.stderr).trim(),
                    shown.trim(),
                    "{}: tl {command}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn links_lead_to_files_and_headings() {
    for (path, page) in pages() {
        let prose: String = page.split("\n```").step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.contains(':') && target.contains(['.', '#']))
        {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(file.exists(), "{} links to {target}", path.display());
            let is_it = |line: &str| {
                let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
                line.starts_with('#')
                    && title.replace(|c: char| !c.is_alphanumeric() && c != '-', "") == anchor
            };
            assert!(
                anchor.is_empty() || fs::read_to_string(&file).unwrap().lines().any(is_it),
                "{} links to {target}",
                path.display()
            );
        }
    }
}
