//! Code actions, on small programs.

use tl_syntax::format;

use super::*;
use crate::fixture::{Fixture, dedent};

fn errors(findings: &[Finding]) -> Vec<&str> {
    findings.iter().filter(|it| it.severity == Severity::Error).map(|it| &*it.message).collect()
}

/// The text after an action, and its findings. No error among them may be new.
#[track_caller]
fn after(program: &Program, action: &Action<'_>) -> (String, Vec<Finding>) {
    let text = format::apply(root_text(program), &action.edits().expect("it has edits"));
    let (old, new) = (tl_analysis::check(program), tl_analysis::check(&Program::of_text(&text)));
    let is_old = |error: &&str| errors(&old).contains(error);
    assert!(errors(&new).iter().all(is_old), "{}: {:?}\n{text}", action.title, errors(&new));
    (text, new)
}

fn is_same(a: &Finding, b: &Finding) -> bool {
    let key = |it: &Finding| {
        it.detail.as_ref().map(|it| (it.entry.clone(), it.rules.clone(), it.missing_cells.clone()))
    };
    a.code == b.code && key(a) == key(b)
}

/// The fix of the first `code` whose title starts with `title` takes the finding away, and
/// leaves `expected` in the text. A title in `«»` is that of the preferred fix.
#[track_caller]
fn check(source: &str, code: Code, title: &str, expected: &str) {
    let program = Fixture::new(source).program();
    let findings = tl_analysis::check(&program);
    let index = findings.iter().position(|finding| finding.code == code).expect("it is found");
    let offered = fixes(&program, &findings, &[index]);
    let titles: Vec<_> = offered.iter().map(|action| &action.title).collect();
    let start = title.trim_matches(['«', '»']);
    let found = offered.iter().find(|action| action.title.starts_with(start));
    let action = found.unwrap_or_else(|| panic!("not among {titles:#?}"));
    assert_eq!(action.is_preferred, title.starts_with('«'), "{titles:#?}");
    let (text, remaining) = after(&program, action);
    assert!(text.contains(&dedent(expected)), "{text}");
    assert!(!remaining.iter().any(|it| is_same(it, &findings[index])), "{remaining:#?}");
}

const TICKET: &str = "
    table Ticket(age: int in 0..120) -> (price: int)
    |         | Child | Adult  | Senior |
    |---------|-------|--------|--------|
    | age     | < 18  | 18..65 | >= 65  | // in years
    |---------|-------|--------|--------|
    | price = | 1     | 3      | 2      |
    end // the last line";

const ENTRIES: &str = "
    table T(a: bool, b: bool)
      |               | R1 | R2 | R3 | R4 |
      |---------------|----|----|----|----|
      | a             | Y  | N  |    |    |
      | 1: b          |    |    | Y  | N  |
      |---------------|----|----|----|----|
      | top: write(1) | X  |    |    |    |
      | write(b)      |    |    | X  |    |
      | goto 1        | X  | X  |    |    |
      | goto top      |    |    |    | X  |
    end";

#[test]
fn an_overlap_is_narrowed_or_allowed_by_a_policy() {
    check(TICKET, Code::AmbiguousRules, "«Narrow»", "| // in years");
    check(TICKET, Code::AmbiguousRules, "Use `hit first`", "(price: int) hit first\n");
    let any = TICKET.replace("int)\n", "int) hit any\n");
    check(&any, Code::AmbiguousRules, "Use `hit first`", "(price: int) hit first\n");
    check(&TICKET.replace("| 2 ", "| 3 "), Code::AmbiguousRules, "Use `hit any`", "hit any\n");
}

#[test]
fn a_repeated_rule_is_removed() {
    let source = TICKET.replace(">= 65 ", "18..65").replace("| 2 ", "| 3 ");
    check(&source, Code::AmbiguousRules, "«Remove `Senior`»", "| Adult  |\n");
}

#[test]
fn rules_meant_for_a_later_entry_get_a_dummy_label() {
    check(
        ENTRIES,
        Code::AmbiguousRules,
        "«Add the dummy label `2`»",
        "\n\n  | 2: a          | Y  | N  |",
    );
}

#[test]
fn gaps_are_filled_by_rules_or_an_else() {
    let source = TICKET.replace("18..65", "20..60");
    check(&source, Code::MissingRule, "Add an else rule", "| Senior | else |");
    check(
        &TICKET.replace("18..65", "18..60"),
        Code::MissingRule,
        "«Add the missing rule»",
        "| Senior | R4 ",
    );
    let source = "
        table T(a: bool, b: bool)
        | rule | a | b |
        |------|---|---|
        | R1   | Y | Y |
        | R2   | N | N |
        end";
    check(source, Code::MissingRule, "«Add the 2 missing rules»", "| R4   |");
    check(source, Code::MissingRule, "Add the missing rule", "| R3   |");
}

#[test]
fn a_new_rule_has_unfinished_outputs() {
    let source = TICKET.replace("18..65", "18..60");
    for title in ["«Add the missing rule»", "Add an else rule"] {
        check(&source, Code::MissingRule, title, "| 2      | ?  ");
    }
}

#[test]
fn pasted_rows_become_a_table() {
    let program =
        Program::of_text("eval 1\r\ntier\tkg\tfee\r\ngold\t< 5\t1\r\ngold\t>= 5\t2.5\r\n");
    let findings = tl_analysis::check(&program);
    let offered = fixes(&program, &findings, &[0]);
    let (text, remaining) = after(&program, offered.iter().find(|it| it.is_preferred).unwrap());
    assert!(text.starts_with("eval 1\r\ntable Table1(tier: text"), "{text}");
    assert!(text.contains("| \"gold\" | >= 5 || 2.5") && text.ends_with("end\r\n"), "{text}");
    assert_eq!(errors(&remaining), [""; 0]);
}

#[test]
fn an_else_serves_only_the_entry_with_the_gap() {
    let source =
        ENTRIES.replace("| a  ", "| 2: a").replace("| Y  | N  |\n      |-", "| Y  | Y  |\n|-");
    check(&source, Code::MissingRule, "Add an else rule for entry `1`", "| Y  | Y  | X    |");
}

#[test]
fn what_has_no_effect_is_removed() {
    check(
        &TICKET.replace(">= 65", "> 120"),
        Code::DeadRule,
        "«Remove the dead rule `Senior`»",
        "Adult  |\n",
    );
    let source = "
        table T(a: bool, b: bool)
          idle: write(0)
          |          | R1 | R2 |
          |----------|----|----|
          | a        | Y  | N  |
          | b        |    | -  |
          |----------|----|----|
          | return   | X  |    |
          | write(1) | X  | X  |
        end";
    check(source, Code::UnusedLabel, "«Remove the label `idle`»", "bool)\n  write(0)");
    check(source, Code::UnusedCondition, "«Delete row `b`»", "N  |\n  |---");
    check(source, Code::UnreachableAction, "«Remove the unreachable»", "| write(1) |    | X  |");
}

#[test]
fn a_simplification_is_applied() {
    let source = TICKET.replace(">= 65", "> 65 ").replace("| 2 ", "| 3 ");
    check(&source, Code::Simplifiable, "«Simplify from 3 rules to 2»", "| >= 18 | // in years");
}

#[test]
fn a_misspelled_name_is_changed() {
    check(
        &TICKET.replace("| price", "| prise"),
        Code::UndefinedName,
        "«Change to `price`»",
        "| price =",
    );
    check(
        &ENTRIES.replace("goto top", "goto tpo"),
        Code::UndefinedLabel,
        "«Change to `top`»",
        "goto top",
    );
}

#[test]
fn what_misleads_or_can_fail_is_corrected() {
    let source = "table T(n: int) -> (share: decimal)\n  share = 10.0 / n\nend";
    check(source, Code::DivisionByZero, "«Add `require»", "decimal)\n  require n != 0\n  share");
    let source = "table T(a: int) -> (b: bool)\n  b = 17 <= a <= 75\nend";
    check(source, Code::MisleadingExpression, "«Change to»", "b = a in 17..75");
}

#[test]
fn tests_are_generated_below_their_table() {
    let program = Fixture::new(&TICKET.replace(">= 65", "> 65")).program();
    let (text, _) = after(&program, &rearrangements(&program, 0)[0]);
    assert!(
        text.contains("the last line\n\ntest Ticket(") && text.contains("test Ticket(66) = 2"),
        "{text}"
    );
}

#[test]
fn a_bare_word_gets_quotes() {
    check("var plan: text = free", Code::UndefinedName, "«Change to `\"free\"`»", "= \"free\"");
}

#[test]
fn unclear_precedence_gets_brackets() {
    check("eval -2 ^ 2", Code::UnclearPrecedence, "«Put»", "(-2) ^ 2");
    check("formula F: A ⊃ B ⊃ C", Code::UnclearPrecedence, "«Put»", "(A ⊃ B) ⊃ C");
    check(
        "eval 2 ^ 3 ^ 2",
        Code::UnclearPrecedence,
        "Silence",
        "// tl: allow(unclear-precedence)\neval",
    );
}

#[test]
fn a_finding_is_silenced_as_narrowly_as_it_can_be() {
    check(TICKET, Code::AmbiguousRules, "Silence", "// tl: allow(ambiguous-rules)\ntable");
    let known = format!(
        "\u{feff}// Fares.\r\n// tl: allow(dead-rule)\r\n{}",
        dedent(TICKET).replace('\n', "\r\n")
    );
    check(&known, Code::AmbiguousRules, "Silence", "allow(dead-rule, ambiguous-rules)\r\ntable");
    let two = ENTRIES.replace(
        "    end",
        "\n      |   | else |\n      |---|------|\n      | a |      |\n    end",
    );
    check(&two, Code::AmbiguousRules, "Silence", "bool)\n  // tl: allow(ambiguous-rules)\n  | ");
}

#[test]
fn a_fix_that_several_findings_share_is_offered_once() {
    let program = Fixture::new(ENTRIES).program();
    let findings = tl_analysis::check(&program);
    let offered = fixes(&program, &findings, &findings_at(&program, &findings, 0..ENTRIES.len()));
    let labels = offered.iter().filter(|action| action.title.starts_with("Add the dummy label"));
    assert_eq!(labels.map(|action| action.findings.len()).collect::<Vec<_>>(), [4]);
}

#[test]
fn a_witness_becomes_an_eval_line() {
    let program = Fixture::new(TICKET).program();
    let findings = tl_analysis::check(&program);
    let offered = fixes(&program, &findings, &[0]);
    let action = offered.iter().find(|it| it.title.starts_with("Insert")).unwrap();
    assert!(after(&program, action).0.ends_with("end // the last line\neval Ticket(65)"));
}

#[test]
fn a_finding_is_found_from_either_rule_and_a_gap_from_anywhere_in_its_grid() {
    let codes = |source: String| {
        let fixture = Fixture::new(&source);
        let (program, at) = (fixture.program(), fixture.cursor());
        let findings = tl_analysis::check(&program);
        findings_at(&program, &findings, at..at)
            .iter()
            .map(|&it| findings[it].code)
            .collect::<Vec<_>>()
    };
    assert_eq!(codes(TICKET.replace("18..65", "18.‸.65")), [Code::AmbiguousRules]);
    assert_eq!(codes(TICKET.replace(">= 65", ">=‸ 65")), [Code::AmbiguousRules]);
    assert_eq!(codes(TICKET.replace("< 18", "< 17").replace("| 3", "| ‸3")), [Code::MissingRule]);
    assert_eq!(codes(TICKET.replace("< 18", "< 17").replace("table", "‸table")), []);
}

#[track_caller]
fn check_rearranged(marked: &str, title: &str, expected: &str) {
    let fixture = Fixture::new(&ENTRIES.replacen(&marked.replace('‸', ""), marked, 1));
    let program = fixture.program();
    let offered = rearrangements(&program, fixture.cursor());
    let text = offered.iter().find(|action| action.title == title).map(|it| after(&program, it).0);
    assert_eq!(text.is_some(), !expected.is_empty(), "{text:?}");
    assert!(text.as_ref().is_none_or(|text| text.contains(expected)), "{}", text.unwrap());
}

#[test]
fn rules_are_added_moved_and_deleted() {
    check_rearranged("R‸2", "Add a rule after `R2`", "| R2 | R5 | R3 |");
    check_rearranged("R‸2", "Move rule `R2` left", "| a             | N  | Y  |");
    check_rearranged("R‸2", "Move rule `R2` right", "| R1 | R3 | R2 | R4 |");
    check_rearranged("R‸2", "Delete rule `R2`", "| R1 | R3 | R4 |");
}

#[test]
fn rows_are_added_moved_and_deleted() {
    check_rearranged(
        "| ‸a ",
        "Add a condition row",
        "|\n  | true          |    |    |    |    |\n  | 1: b",
    );
    check_rearranged("| ‸a ", "Move row `a` down", "| Y  | N  |\n  | a ");
    check_rearranged("write(‸b)", "Add an action row", "| write(\"\")     |");
    check_rearranged("write(‸b)", "Delete row `write(b)`", "|    |\n  | goto 1");
}

#[test]
fn what_a_label_needs_is_not_deleted() {
    check_rearranged("R‸1", "Delete rule `R1`", "");
    check_rearranged("1: ‸b", "Delete row `b`", "");
}

#[test]
fn the_grid_is_turned() {
    check_rearranged(
        "| ‸a ",
        "Turn the grid: one rule a row",
        "  | rule | a | 1: b || top: write(1) |",
    );
}

#[test]
fn no_action_at_any_place_makes_an_error() {
    let with_elses = "
        table T(a: bool, b: int) -> (c: int)
        | rule  | a | 2: b | b < || c = | 7: write(c) | goto |
        |-------|---|------|-----||-----|-------------|------|
        // The first.
        | R1    | Y |      | 5   || 1   | X           | 2    |
        | R2    |   | > 0  |     || 2   |             |      | // Beside.
        | else  | X |      |     || 3   |             | 7    |
        | else2 |   |      |     ||     |             |      |
        end";
    for source in [TICKET, ENTRIES, with_elses] {
        let program = Fixture::new(source).program();
        let findings = tl_analysis::check(&program);
        assert_eq!(errors(&findings), [""; 0]);
        let everywhere = root_text(&program).match_indices('|').map(|(at, _)| at + 1);
        let mut actions: Vec<_> = everywhere.flat_map(|at| rearrangements(&program, at)).collect();
        actions.sort_by(|a, b| a.title.cmp(&b.title));
        actions.dedup_by(|a, b| a.title == b.title && a.edits() == b.edits());
        let all: Vec<usize> = (0..findings.len()).collect();
        actions.extend(fixes(&program, &findings, &all));
        assert!(actions.len() > 15);
        actions.iter().for_each(|action| drop(after(&program, action)));
    }
}
