//! What the help of a finding tells its reader to write.

use super::codes;
use crate::{Finding, Program};

#[track_caller]
fn only_finding(text: &str) -> Finding {
    let findings: Vec<_> = Program::of_text(text).findings().cloned().collect();
    let [finding] = <[Finding; 1]>::try_from(findings).unwrap();
    finding
}

#[track_caller]
fn check(text: &str, words: &str) {
    let help = only_finding(text).help.unwrap();
    assert!(help.contains(words), "{help}");
}

fn table(ty: &str, condition: &str, action: &str) -> String {
    let head = format!("table T(a: {ty}, fee: text) -> (y: {ty})");
    format!("{head}\n| | A |\n|---|---|\n| a | {condition} |\n|---|---|\n| y = | {action} |\nend")
}

#[test]
fn a_number_as_on_paper_is_spelled_anew() {
    for (cell, words) in [
        (">= 1,500", "write `1500`, or with a decimal point `1.500`"),
        ("< 1,250,500.75", "write `1250500.75`;"),
        ("1,500..2000", "write `1500`"),
        ("[1..2,500)", "write `2500`"),
        ("not(> 1,500)", "write `1500`"),
        ("18-64", "write `18..64`; to subtract, write `18 - 64`"),
        ("100-90", "write `90..100`"),
        ("not(-5-2.5)", "write `-5..2.5`"),
        ("1, 3-5", "write `3..5`"),
        ("15+", "write `>= 15`"),
    ] {
        let program = Program::of_text(&table("decimal", cell, "1"));
        let mut helps = program.findings().filter_map(|finding| finding.help.as_ref());
        assert!(helps.next().is_some_and(|help| help.contains(words)), "{cell}");
    }
    check("eval min(1, 5,000)", "write `5000`");
    check(&table("decimal", "1", "4,90"), "write `4.90`");
    check("var fee: decimal\ntable T()\nfee = 4,90\nend", "write `4.90`");
}

#[test]
fn lists_and_subtractions_that_are_meant_are_left_alone() {
    for cell in ["100,200", "< 5, 100", "<5,10", "1..5, 100", "> 1000,500", "18 - 64", "a-1", "= y"]
    {
        assert_eq!(codes(&Program::of_text(&table("int", cell, "2020 - 1 - 1"))), [], "{cell}");
    }
}

#[test]
fn a_bare_date_gets_its_function() {
    let fix = "write `date(\"2020-01-31\")`";
    check(&table("date", ">= 2020-01-31", "a"), fix);
    check(&table("date", "-", "a - 2020-01-31"), fix);
    check("table T(d: date)\nend\neval T(2020-01-31)", fix);
}

#[test]
fn a_bare_word_is_first_offered_as_a_text() {
    let call = "table T(plan: text)\nend\nvar fee: text\neval T(free)";
    let comparison = table("text", "-", "if a = free then a else a");
    for text in [&table("text", "free", "a"), &table("text", "-", "free"), &comparison, call] {
        assert_eq!(only_finding(text).suggestions, ["\"free\"", "fee"], "{text}");
    }
}

#[test]
fn a_suggestion_is_spelled_as_it_must_be_written() {
    assert_eq!(only_finding("eval ture").suggestions, ["true"]);
    assert_eq!(only_finding("var `net pay`: int\neval netpay").suggestions, ["`net pay`"]);
}

#[test]
fn an_argument_is_named_with_a_colon() {
    let leave = "table Leave(years: int, senior: bool)\nend\nvar senior: bool\n";
    for (rest, fix) in [
        ("eval Leave(years=3, senior=true)", "write `years: 3`"),
        ("eval Leave(years: 3, true)", "the parameter's name and `:`"),
        ("var years: int\neval Leave(years = years, true)", "write `years: years`"),
    ] {
        check(&format!("{leave}{rest}"), fix);
    }
    assert_eq!(codes(&Program::of_text(&format!("{leave}eval Leave(3, senior = true)"))), []);
}

#[test]
fn a_markdown_table_is_told_how_to_become_a_grid() {
    for rows in ["| < 18 | 5 |\n| >= 18 | 9 |", "| 0..17 | 5 |"] {
        let text =
            format!("table T(age: int) -> (fee: int)\n| age | fee |\n|---|---|\n{rows}\nend");
        check(&text, "start with `| rule |` and put `||` before the outputs");
    }
}
