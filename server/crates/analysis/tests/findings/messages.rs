use std::fmt::Write;

use tl_program::Program;

use crate::findings;

/// Each finding with its marked text, its help and its replay.
fn report(text: &str) -> String {
    let program = Program::of_text(text);
    let mut report = format!("{}\n", text.trim());
    for finding in findings(text) {
        writeln!(report, "\n{}[{}]: {}", finding.severity.name(), finding.code, finding.message)
            .unwrap();
        for mark in [&finding.place].into_iter().chain(&finding.related) {
            let line = format!("  at «{}» {}", program.text(mark.location), mark.message);
            writeln!(report, "{}", line.trim_end()).unwrap();
        }
        let replay = finding.detail.and_then(|detail| detail.replay);
        for (kind, note) in [("help", finding.help), ("try", replay)] {
            note.iter().for_each(|note| writeln!(report, "  {kind}: {note}").unwrap());
        }
    }
    report
}

#[test]
fn overlaps_and_gaps() {
    let report = report(
        r#"
table Ticket(age: int in 0..120, member: bool, day: text in {"week", "end"}) -> (price: int)
|         | Child  | Adult  | Senior | Guest |
|---------|--------|--------|--------|-------|
| age     | < 18   | 18..65 | >= 65  | >= 18 |
| member  |        | Y      | Y      | N     |
| 2: day  | "week" |        |        |       |
|---------|--------|--------|--------|-------|
| price = | 5      | 12     | 8      | 15    |
end
"#,
    );
    insta::assert_snapshot!(report);
}

#[test]
fn drafts() {
    let report = report(
        "
draft table Reminder
|                     | Late | Open | Settled |
|---------------------|------|------|---------|
| the invoice is paid | N    | N    | Y       |
| days overdue        | > 30 | >= 0 |         |
| kind of customer    |      |      | trade   |
|---------------------|------|------|---------|
| send a letter       | X    |      |         |
end
",
    );
    insta::assert_snapshot!(report);
}

#[test]
fn dead_rules_and_loops() {
    let report = report(
        "
table Grade(score: int in 0..100, late: bool) -> (grade: int) hit first
|            | Low  | High  | Middle | Top  | Bonus | Odd | Lost |
|------------|------|-------|--------|------|-------|-----|------|
| top: score | < 50 | >= 50 | 40..60 | > 90 | > 100 | < 9 |      |
| score > 10 |      |       |        |      |       | Y   | Y    |
| late       |      |       |        |      |       |     |      |
|------------|------|-------|--------|------|-------|-----|------|
| goto top   | X    |       |        |      |       |     |      |
| grade =    | 1    | 2     | 3      | 4    | 5     | 6   | 7    |
end
",
    );
    insta::assert_snapshot!(report);
}

#[test]
fn an_action_among_the_conditions_is_pointed_out() {
    let first_help = |grid: &str| {
        let text = format!("table T(age: int) -> (fee: int)\n{grid}\nend\n");
        let mut warnings = crate::findings(&text)
            .into_iter()
            .filter(|own| own.severity > tl_program::Severity::Hint);
        warnings.next().unwrap().help.unwrap()
    };
    let turned = first_help("| rule | age | fee = |\n|---|\n| A | < 18 | 5 |\n| B | >= 18 | 9 |");
    assert!(
        turned.starts_with("if `fee =` is an action, put `||` before it; otherwise add"),
        "{turned}"
    );
    let upright = first_help("| | A |\n|---|\n| age = | 18 |\n| fee | 5 |");
    assert!(
        upright.starts_with("if `fee` is an action, put a row of dashes above it;"),
        "{upright}"
    );
    for grid in
        ["| rule | age <= |\n|---|\n| A | 5 |", "| rule | age = || fee = |\n|---|\n| A | 5 || 1 |"]
    {
        assert!(first_help(grid).starts_with("add "), "{grid}");
    }
}

#[test]
fn an_action_that_no_rule_runs_is_a_hint() {
    let text =
        "table T(a: bool)\n| | A | B |\n|---|\n| a | Y | N |\n|---|\n| goto nowhere | | - |\nend\n";
    let found = crate::findings(text);
    let messages = Vec::from_iter(found.iter().map(|finding| &*finding.message));
    assert_eq!(messages, ["no rule runs the action `goto nowhere`"]);
    crate::check(&format!("draft {text}"), &[]);
}
