//! What GitHub needs of a report.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Folder, Run, TICKET, TL};

/// Two gaps, which are reported at the same place.
const GAPS: &str =
    "table T(n: int) -> (r: int)\n| | A |\n|--\n| n | 1..5 |\n|--\n| r = | 1 |\nend\n";

fn results(log: &Value) -> &[Value] {
    log["runs"][0]["results"].as_array().unwrap()
}

fn fingerprints(folder: &Folder) -> Vec<String> {
    let log = folder.tl(&["check", "--format", "sarif"]).exits(1).json();
    let of = |result: &Value| result["partialFingerprints"]["primaryLocationLineHash"].to_string();
    results(&log).iter().map(of).collect()
}

#[test]
fn each_result_has_a_fingerprint_of_its_own_that_survives_moved_lines() {
    let folder = Folder::with("a.tl", format!("{GAPS}{TICKET}")).and("b.tl", TICKET);
    let before = fingerprints(&folder);
    assert!(before.len() >= 3 && BTreeSet::from_iter(&before).len() == before.len(), "{before:?}");
    let folder = folder.and("a.tl", format!("// Moved down.\n\n{GAPS}\n{TICKET}"));
    assert_eq!(fingerprints(&folder), before);
}

#[test]
fn paths_count_from_the_root_of_the_repository() {
    let folder = Folder::with("rules/fares/a.tl", TICKET).and(".git/HEAD", "");
    let whole = folder.path("rules/fares/a.tl").canonicalize().unwrap();
    for path in [".", "../rules/fares", whole.to_str().unwrap()] {
        let check = |format| {
            let mut command = folder.command(TL);
            command.current_dir(folder.path("rules")).args(["check", path, "--format", format]);
            Run::of(&mut command, b"")
        };
        check("sarif").prints(r#""uri": "rules/fares/a.tl""#);
        check("github").prints("file=rules/fares/a.tl,");
    }
}

#[test]
fn a_rule_is_described_in_full() {
    let log = Folder::with("a.tl", TICKET).tl(&["check", "--format", "sarif"]).json();
    let rule = &log["runs"][0]["tool"]["driver"]["rules"][0];
    let [short, full] =
        ["shortDescription", "fullDescription"].map(|key| rule[key]["text"].as_str().unwrap());
    assert!(full.starts_with(short) && (short.len() + 1..=1024).contains(&full.len()), "{full}");
    assert!(rule["help"]["markdown"].as_str().unwrap().contains("```"));
}
