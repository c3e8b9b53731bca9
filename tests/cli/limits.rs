//! Each limit is refused under a cap on memory and processor time.

use std::fs::File;

use crate::support::{Folder, Run, TL};

const TWICE: &str = "λ[twice S\nχ ,statement\n S\n S\n]\n";

/// Runs a shell command in which `$0` is `tl`. The caps are far above what a refusal takes, and
/// far below what the work would.
#[track_caller]
fn refuses(folder: &Folder, command: &str) {
    let script = format!("ulimit -v 1048576 && ulimit -t 60 && {command}");
    let run = Run::of(folder.command("sh").args(["-c", &script, TL]), b"").exits(1);
    assert!(format!("{}{}", run.stdout, run.stderr).contains("limit-exceeded"), "{run:?}");
}

#[track_caller]
fn refuses_file(source: String) {
    refuses(&Folder::with("a.tl", source), "$0 check a.tl");
}

#[test]
fn the_size_of_a_file() {
    let folder = Folder::with("user.tl", "use \"a.tl\"");
    for name in ["a.tl", "a.csv"] {
        File::create(folder.path(name)).unwrap().set_len(8 << 30).unwrap();
    }
    for command in
        ["check a.tl", "check a.csv", "check user.tl", "fmt a.tl", "run a.tl 1", "graph a.tl"]
    {
        refuses(&folder, &format!("$0 {command}"));
    }
    refuses(&folder, "yes | $0 check -");
}

#[test]
fn the_memory_of_a_text() {
    let wide = format!("|{}\n|---|\n{}", "|R".repeat(10_000), "| a |\n".repeat(1_000));
    for text in [
        "eval 1\n".repeat(1_500_000),
        format!("table T(a: int)\n{}end", format!("{wide}\n").repeat(3)),
    ] {
        let folder = Folder::with("a.tl", text).and("user.tl", "use \"a.tl\"");
        for command in ["check a.tl", "check user.tl", "fmt a.tl", "check - < a.tl"] {
            refuses(&folder, &format!("$0 {command}"));
        }
    }
}

#[test]
fn the_memory_of_an_imported_text() {
    let folder = Folder::with("a.csv", format!("a,b\n{}", "< 1,2\n".repeat(2_000)));
    refuses(&folder.and("tl.toml", "[limits]\nprogram-bytes = \"1 MiB\""), "$0 check a.csv");
}

#[test]
fn the_memory_of_many_expansions() {
    let uses = "twice ".repeat(14);
    let tables = String::from_iter((0..2_000).map(|n| format!("table T{n}()\n{uses}stop\nend\n")));
    let folder = Folder::with("a.tl", format!("{TWICE}{tables}"));
    refuses(&folder.and("tl.toml", "[limits]\nprogram-bytes = \"64 MiB\""), "$0 check a.tl");
}

#[test]
fn the_rules_and_conditions_of_a_grid() {
    let grid = |rows: String| format!("table T(a: int)\n{rows}end");
    refuses_file(grid(format!("|{}\n|---|\n| a |\n", "|R".repeat(100_001))));
    refuses_file(grid(format!("| | R |\n|---|\n{}", "| a | 1 |\n".repeat(1_001))));
}

#[test]
fn nesting() {
    for opener in ["(", "{", "λ["] {
        refuses_file(format!("eval {}1", opener.repeat(10_000_000)));
    }
    for opener in ["-", "not ", "1 + "] {
        refuses_file(format!("eval {}1", opener.repeat(50_000)));
    }
}

#[test]
fn the_expansion_of_phrases() {
    let folder =
        Folder::with("a.tl", format!("{TWICE}table T()\n{}write(1)\nend", "twice ".repeat(60)));
    refuses(&folder.and("tl.toml", "[limits]\nexpansion-nodes = 50_000"), "$0 check a.tl");
}

#[test]
fn the_depth_of_calls() {
    let folder = Folder::with("a.tl", "define(F: N); F, N: n; F = F(N) + 1; end");
    refuses(&folder, "$0 run a.tl 'F(1)'");
}

#[test]
fn the_memory_of_values() {
    let folder = Folder::with("a.tl", "define(MAIN); X: {n}; X = {1}; 1: X = X ∪ X; goto 1; end");
    refuses(&folder.and("tl.toml", "[limits]\nvalue-bytes = \"32 MiB\""), "$0 run a.tl");
}
