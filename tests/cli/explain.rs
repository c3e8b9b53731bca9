use tl_analysis::explain::{self, Explanation};
use tl_program::Code;

use crate::support::{Folder, tl};

const RUN_TIME_CODES: [&str; 8] = [
    "ambiguous-rules",
    "no-rule",
    "out-of-domain",
    "index-out-of-range",
    "division-by-zero",
    "overflow",
    "bad-input",
    "limit-exceeded",
];

/// All that `check`, `run` and `test` say of a fenced block, and whether they all succeed.
fn verdict(block: &str) -> (String, bool) {
    let (language, text) = block.split_once('\n').unwrap();
    let file = match language.trim() {
        "csv" => "example.csv",
        "xml" => "example.dmn",
        "toml" => return verdict_on_settings(text),
        _ => "example.tl",
    };
    let folder = Folder::with(file, text);
    let has_line = |keyword| text.lines().any(|line| line.starts_with(keyword));
    let commands = [("check", true), ("run", has_line("eval ")), ("test", has_line("test "))];
    let runs =
        commands.iter().filter(|(_, applies)| *applies).map(|(name, _)| folder.tl(&[name, file]));
    runs.fold((String::new(), true), |(said, is_clean), run| {
        (said + &run.stdout + &run.stderr, is_clean && run.status == Some(0))
    })
}

/// What `check` says of a folder that has these settings and one table, `rates.csv`.
fn verdict_on_settings(settings: &str) -> (String, bool) {
    let folder = Folder::with("tl.toml", settings).and("rates.csv", "age,rate\n< 18,1\n>= 18,2\n");
    let run = folder.tl(&["check", "."]);
    (run.stdout + &run.stderr, run.status == Some(0))
}

#[test]
fn every_code_is_explained() {
    for code in Code::ALL.iter().map(|code| code.name()).chain(RUN_TIME_CODES) {
        assert!(explain::of(code).is_some(), "{code}");
    }
}

#[test]
fn each_example_gives_its_code_and_each_fix_is_clean() {
    let fault = |Explanation { code, text, .. }| {
        let blocks: Vec<_> = text.split("```").skip(1).step_by(2).collect();
        let [example, fix] = <[_; 2]>::try_from(blocks).unwrap().map(verdict);
        let tag = format!("[{code}]");
        let is_right = example.0.contains(&tag) && !fix.0.contains(&tag) && fix.1;
        (!is_right).then(|| format!("--- {code}\n{}--- its fix\n{}", example.0, fix.0))
    };
    let faults: String = explain::all().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn the_manual_has_the_current_page() {
    let page = tl(&["explain", "--markdown"]).exits(0).stdout;
    assert!(
        page == include_str!("../../docs/findings.md"),
        "run `tl explain --markdown > docs/findings.md`"
    );
}

#[test]
fn a_code_is_shown_with_its_example_indented() {
    let run = tl(&["explain", "warning[dead-rule]"]).exits(0);
    let run =
        run.prints("warning[dead-rule]: No input can reach a rule.").prints("\n    table Grade(");
    assert!(!run.stdout.contains("```"));
}

#[test]
fn without_a_code_all_are_listed() {
    assert_eq!(tl(&["explain"]).exits(0).stdout.lines().count(), explain::all().count());
}

#[test]
fn a_misspelt_code_gets_the_nearest() {
    tl(&["explain", "missing-rules"]).exits(2).says("did you mean `missing-rule`?");
}
