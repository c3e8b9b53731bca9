//! What is kept from one moment to the next, and where the two audiences differ.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::*;

const CARD: &str = "weight,fee\n<= 5,6\n>= 5,12\n";

fn workspace(audience: Audience, files: &[(&str, &str)]) -> Workspace {
    Workspace::new(Arc::new(MemoryFiles::from_iter(files.iter().copied())), audience)
}

fn build(workspace: &Workspace, name: &str) -> Arc<Build> {
    workspace.build(Path::new(name), &ReadOptions::default()).unwrap()
}

/// The file and the code of each error and warning, and the number of failures.
fn faults(workspace: &Workspace, name: &str) -> (Vec<String>, usize) {
    let in_turn = |paths: Vec<PathBuf>, job: &(dyn Fn(PathBuf) -> FileReport + Sync)| {
        paths.into_iter().map(job).collect()
    };
    let report = workspace.check(&[name.into()], &CheckOptions::default(), in_turn);
    let faults = report.diagnostics.iter().filter(|it| it.severity > tl_program::Severity::Hint);
    (faults.map(|it| format!("{} {}", it.place.file, it.code)).collect(), report.failures.len())
}

#[test]
fn a_build_is_kept_until_a_file_that_it_looked_for_changes() {
    let mut files =
        MemoryFiles::from_iter([("a/main.tl", "use \"card.csv\""), ("a/card.csv", CARD)]);
    let first = Workspace::new(Arc::new(files.clone()), Audience::Editor);
    let mut last = build(&first, "a/main.tl");
    let mut is_rebuilt = |name, text| {
        files.insert(name, text);
        let next = build(&first.with_files(Arc::new(files.clone())), "a/main.tl");
        !Arc::ptr_eq(&std::mem::replace(&mut last, next.clone()), &next)
    };
    assert!(!is_rebuilt("a/other.tl", "eval 1"));
    assert!(!is_rebuilt("a/card.csv", CARD));
    assert!(is_rebuilt("a/card.csv", "weight,fee\n-,1\n"));
    assert!(is_rebuilt("tl.toml", ""));
    assert!(is_rebuilt("a/tl.toml", ""));
    assert!(!is_rebuilt("tl.toml", "exclude = [\"a\"]"));
}

#[test]
fn a_used_file_is_built_once_for_all_its_users() {
    let files =
        [("a.tl", "use \"card.csv\""), ("b/b.tl", "use \"../card.csv\""), ("card.csv", CARD)];
    let workspace = workspace(Audience::Command, &files);
    let a = build(&workspace, "a.tl");
    workspace.release(Path::new("card.csv"));
    let units = [a, build(&workspace, "b/b.tl"), build(&workspace, "card.csv")].map(|build| {
        let table = build.program.routine_named("card").unwrap();
        Arc::clone(build.program.unit(table.item))
    });
    assert!(units.iter().all(|unit| Arc::ptr_eq(unit, &units[0])));
}

#[test]
fn the_audiences_differ_in_four_ways() {
    let differ = |files: &[_], of_command: &[&str], failures: usize, of_editor: &[&str]| {
        let (found, failed) = faults(&workspace(Audience::Command, files), "a.tl");
        assert_eq!((found.join(", "), failed), (of_command.join(", "), failures));
        assert_eq!(faults(&workspace(Audience::Editor, files), "a.tl").0, of_editor);
    };
    let (uses, broken) = (("a.tl", "use \"b.tl\""), ("a.tl", "eval x"));
    differ(&[uses, ("b.tl", "eval x")], &["b.tl undefined-name"], 0, &["a.tl bad-use"]);
    differ(&[("a.tl", "test false")], &[], 0, &["a.tl test-failed"]);
    differ(&[broken, ("tl.toml", "exclude = ['a.tl']")], &["a.tl undefined-name"], 0, &[]);
    differ(&[broken, ("tl.toml", "what = 1")], &[], 2, &["a.tl undefined-name"]);
}

#[test]
fn a_search_in_memory_finds_the_listed_tables() {
    let settings = "[[tables]]\npath = 'rates'";
    let files = [("tl.toml", settings), ("rates/eu/card.csv", CARD), ("data.csv", CARD)];
    let (found, failures) = faults(&workspace(Audience::Command, &files), ".");
    assert_eq!((found, failures), (vec!["rates/eu/card.csv ambiguous-rules".to_owned()], 0));
}
