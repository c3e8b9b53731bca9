//! The language, by the programs in `tests/language` and `examples`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::support::{Folder, tl};

pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    files.sort();
    assert!(!files.is_empty(), "{folder} has no .{extension} file");
    files
}

fn programs() -> impl Iterator<Item = String> {
    let files =
        ["tests/language/runs", "examples"].into_iter().flat_map(|folder| files_in(folder, "tl"));
    files.map(|path| path.to_str().unwrap().to_owned())
}

#[test]
fn every_program_passes_its_tests() {
    for program in programs() {
        tl(&["test", &program]).exits(0);
    }
}

#[test]
fn every_program_gives_the_same_as_written_expanded_and_in_canonical_form() {
    let results = |folder: &Folder, file: &str| {
        let text = fs::read_to_string(folder.path(file)).unwrap();
        let tests = text.lines().filter(|line| line.starts_with("test ")).count();
        folder.tl(&["test", file]).exits(0);
        let has_evals = text.lines().any(|line| line.starts_with("eval "));
        (tests, has_evals.then(|| folder.tl(&["run", file, "--format", "json"]).exits(0).stdout))
    };
    for program in programs() {
        let written = results(&Folder::new(), &program);
        for flags in [&[][..], &["--canonical"]] {
            let text = tl(&[&["expand", &program], flags].concat()).exits(0).stdout;
            let folder = files_in("examples", "csv").iter().fold(
                Folder::with("a.tl", &text),
                |folder, path| {
                    folder.and(path.file_name().unwrap().to_str().unwrap(), fs::read(path).unwrap())
                },
            );
            assert_eq!(results(&folder, "a.tl"), written, "{program}\n{text}");
        }
    }
}

/// A comment `// code: words` asks for a finding on its line whose message has those words.
#[test]
fn every_fault_is_reported_on_its_line_and_nothing_else_is() {
    for path in files_in("tests/language/faults", "tl") {
        let report = tl(&["check", path.to_str().unwrap(), "--format", "json"]).exits(1).json();
        let mut findings = report["findings"].as_array().unwrap().clone();
        findings.retain(|finding| finding["severity"] != "hint");
        let text = fs::read_to_string(&path).unwrap();
        for (number, line) in (1..).zip(text.lines()) {
            for (code, words) in line.split(" // ").skip(1).filter_map(|note| note.split_once(": "))
            {
                let found = findings.iter().position(|finding| {
                    finding["line"] == number
                        && finding["code"] == code
                        && finding["message"].as_str().unwrap().contains(words)
                });
                findings.remove(found.unwrap_or_else(|| {
                    panic!("{}:{number} lacks {code}: {report:#}", path.display())
                }));
            }
        }
        assert!(findings.is_empty(), "{} also has {findings:#?}", path.display());
    }
}
