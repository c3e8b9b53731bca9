//! `tl check --baseline` and `--write-baseline`.

use crate::{
    support::{Folder, TICKET},
    tables::faults,
};

const CARD: &str = "zone,weight,fee\nA,<= 5,6\nA,5..20,12\nB,-,20\n";
const SETTINGS: &str = "baseline = 'known.txt'\n[[tables]]\npath = '*.csv'\n";

fn recorded() -> Folder {
    let folder = Folder::with("tl.toml", SETTINGS).and("card.csv", CARD).and("sub/t.tl", TICKET);
    folder.tl(&["check", "--write-baseline", "known.txt"]).exits(0).says("in `known.txt`");
    folder
}

#[test]
fn the_file_is_sorted_and_names_rules_by_their_conditions() {
    let text = recorded().read("known.txt");
    let lines = Vec::from_iter(text.lines().filter(|line| !line.starts_with('#')));
    assert!(lines.is_sorted() && lines.len() >= 3, "{text}");
    assert_eq!(
        lines.last(),
        Some(&"sub/t.tl | ambiguous-rules | Ticket: {age: 18..65} and {age: >= 65}")
    );
    assert!(text.contains("card.csv | missing-rule | card: {weight: > 20; zone: \"A\"}"), "{text}");
}

#[test]
fn known_findings_do_not_fail_a_check_from_any_folder() {
    let folder = recorded();
    folder.tl(&["check"]).exits(0).says("known from the baseline");
    let below =
        folder.command(crate::support::TL).current_dir(folder.path("sub")).arg("check").output();
    assert_eq!(below.unwrap().status.code(), Some(0));
    folder.tl(&["check", "--no-baseline"]).exits(1);
    let folder = folder.and("tl.toml", "");
    folder.tl(&["check", "card.csv", "sub", "--baseline", "known.txt"]).exits(0);
}

#[test]
fn a_finding_stays_known_when_its_rules_move_or_their_outputs_change() {
    let moved = "zone,weight,fee\nB,-,21\nA,5..20,13\nA,<=5,7\n";
    let renamed = format!("// Prices\n\n{}", TICKET.replace("Adult", "Grown").replace("10", "11"));
    let run = recorded().and("card.csv", moved).and("sub/t.tl", renamed).tl(&["check"]).exits(0);
    assert!(!run.stderr.contains("stale"), "{}", run.stderr);
}

#[test]
fn another_overlap_of_the_same_rules_is_new_and_leaves_the_old_entry_stale() {
    let folder = recorded().and("sub/t.tl", TICKET.replace(">= 65", ">= 60"));
    assert_eq!(faults(&folder, &[]), ["sub/t.tl:4:13 ambiguous-rules"]);
    folder.tl(&["check"]).exits(1).says("1 stale entry");
}

#[test]
fn one_more_of_a_known_finding_is_new() {
    let folder = Folder::with("a.tl", "eval nobody\n");
    folder.tl(&["check", "--write-baseline", "b"]).exits(0);
    let folder = folder.and("a.tl", "eval nobody\neval nobody\n");
    assert_eq!(faults(&folder, &["--baseline", "b"]), ["a.tl:2:6 undefined-name"]);
}

#[test]
fn a_check_of_some_files_leaves_the_entries_of_the_others() {
    let folder = recorded();
    let before = folder.read("known.txt");
    assert!(!folder.tl(&["check", "sub"]).exits(0).stderr.contains("stale"));
    folder.tl(&["check", "sub", "--write-baseline", "known.txt"]).exits(0);
    assert_eq!(folder.read("known.txt"), before);

    std::fs::remove_file(folder.path("sub/t.tl")).unwrap();
    folder.tl(&["check"]).exits(0).says("1 stale entry");
    folder.tl(&["check", "--write-baseline", "known.txt"]).exits(0);
    assert!(!folder.read("known.txt").contains("t.tl"));
}

#[test]
fn a_baseline_that_cannot_be_read_is_named_and_no_other_file_is_overwritten() {
    let folder = Folder::with("t.tl", TICKET);
    folder.tl(&["check", "--baseline", "none"]).exits(2).says("cannot read the baseline `none`");
    folder.tl(&["check", "--write-baseline", "t.tl"]).exits(2).says("t.tl:1: this is no line");
    assert_eq!(folder.read("t.tl"), TICKET);
    let folder = folder.and("tl.toml", "baseline = 'none'");
    assert_eq!(faults(&folder, &[]), ["t.tl:4:13 ambiguous-rules", "tl.toml:1:12 bad-setting"]);
}

#[test]
fn a_baseline_may_be_saved_with_other_line_ends_and_a_byte_order_mark() {
    let folder = recorded();
    let saved = format!("\u{feff}{}", folder.read("known.txt").replace('\n', " \r\n"));
    folder.and("known.txt", saved).tl(&["check"]).exits(0);
}

#[test]
fn lines_may_end_in_a_carriage_return() {
    let folder = recorded();
    let text = folder.read("known.txt").replace('\n', "\r");
    folder.and("known.txt", text).tl(&["check"]).exits(0);
}
