//! Failures before they happen, and what guards against them.

use crate::{check, findings};

#[track_caller]
fn body(heading: &str, statements: &str, expected: &[&str]) {
    check(&format!("table T{heading}\n{statements}\nend\n"), expected);
}

#[test]
fn a_guard_is_understood_wherever_it_stands() {
    let heading = "(a: int, b: int) -> (r: int)";
    body(heading, "r = a / b", &["division-by-zero"]);
    body(heading, "r = if b = 0 then 0 else a / b", &[]);
    body(heading, "require b > a and a >= 0\nr = a / b", &[]);
    body(heading, "r = 0\nif b = 0 then return\nr = a mod b", &[]);
    body(heading, "r = b != 0 and a / b > 1", &[]);
    body(
        heading,
        "| rule | b | a / b || r = |\n|---|\n| A | != 0 | > 1 || 1 |\n| else | | || 2 |",
        &[],
    );
    body(
        heading,
        "| rule | a / b | b || r = |\n|---|\n| A | > 1 | != 0 || 1 |\n| else | | || 2 |",
        &["division-by-zero"],
    );
}

#[test]
fn each_kind_of_failure_is_found() {
    body("(x: int?) -> (r: int)", "r = x + 1", &["bad-input"]);
    body("(x: int?) -> (r: int)", "r = (x ?? 0) + 1", &[]);
    body("(s: {int}, i: int) -> (r: int)", "r = s[i]", &["index-out-of-range"]);
    body("(s: {int}, i: int) -> (r: int)", "r = if i in 1..card s then s[i] else 0", &[]);
    body("(s: {int}) -> (r: int)", "r = max(s)", &["index-out-of-range"]);
    body("(x: int in 0..9) -> (r: int in 0..9)", "r = x + 1", &["out-of-domain"]);
    body("(m: int in 1..12, d: int in 1..31) -> (r: date)", "r = date(2025, m, d)", &["bad-input"]);
    body(
        "(m: int in 1..12, d: int in 1..28, y: int in 1..9999) -> (r: date)",
        "r = date(y, m, d)",
        &[],
    );
    body("(s: {int}) -> (r: {int})", "r = {10 / x for x in s}", &["division-by-zero"]);
    body("(s: {int}) -> (r: {int})", "r = {10 / x for x in s if x > 0}", &[]);
}

#[test]
fn obvious_facts_raise_no_doubt() {
    body(
        "(a: int in 2..9, b: int in 0..3, _c: int) -> (r: int in != 7)",
        "r = 20 / (a / 2 + b)",
        &[],
    );
    let claim = "type Claim = (cost: int in >= 0, is_open: bool)\n";
    check(
        &format!(
            "{claim}table T(all: {{Claim}}) -> (open: {{Claim}})\nopen = {{c for c in all if c.is_open}}\nend\n"
        ),
        &[],
    );
    let positive = "-> (r: decimal in >= 0)";
    body(
        &format!("(a: decimal in >= 0, b: decimal in > 0) {positive}"),
        "r = round(a / b, 2) + a * b + a / 3",
        &[],
    );
    body(&format!("(s: {{decimal in >= 0}}) {positive}"), "r = sum({x * x for x in s})", &[]);
    body(
        &format!("(born: date, on: date) {positive}"),
        "require on >= born\nr = years_between(born, on)",
        &[],
    );
    body(
        &format!("(born: date, on: date) {positive}"),
        "r = years_between(born, on)",
        &["out-of-domain"],
    );
}

#[test]
fn a_caller_answers_only_for_its_arguments() {
    let share = "table Share(a: int in 0..9, b: int) -> (r: int)\nrequire a != 5\nr = a / b\nend\n";
    let caller = |domain| {
        format!("{share}table T(a: int in {domain}, b: int) -> (r: int)\nr = Share(a, b)\nend\n")
    };
    check(&caller("0..4"), &["division-by-zero"]);
    check(&caller("0..9"), &["division-by-zero", "out-of-domain"]);
    check(&caller("0..10"), &["division-by-zero", "out-of-domain", "out-of-domain"]);
}

#[test]
fn what_is_neither_refuted_nor_shown_is_a_hint() {
    body("(a: int) -> (r: int)", "r = 1 / (a * a - 2)", &["hint division-by-zero?"]);
    body("(a: int in -99..99) -> (r: int)", "r = 1 / (a * a - 2)", &[]);
}

#[test]
fn a_loop_gets_what_is_provable_and_one_hint() {
    let heading = "(s: {int}) -> (r: int)";
    body(heading, "var i: int\n(i = 1, card s) r = r + s[i]", &[]);
    body(heading, "var x: int\n(x in s) r = r + x", &[]);
    body(heading, "var i: int\n(i = 1, card s + 1) r = r + s[i]", &["index-out-of-range"]);
    body(
        heading,
        "var i, j: int\nj = 1\n(i = 1, card s) [r = r + s[j] + s[j] * s[j]; j = i]",
        &["hint index-out-of-range?"],
    );
}

#[test]
fn a_fix_is_offered() {
    let finding = findings("table T(a: int, b: int?) -> (r: int)\nr = 1 / a + b\nend\n");
    let fixes = finding
        .iter()
        .map(|own| (own.detail.clone().unwrap().requirement.unwrap(), own.suggestions.concat()));
    assert_eq!(
        Vec::from_iter(fixes),
        [("a != 0".into(), String::new()), ("b != null".to_owned(), "(b ?? 0)".into())]
    );
}

#[test]
fn a_global_is_a_constant_until_something_assigns_it() {
    let table = "var parts: int = 4\ntable T(a: int) -> (r: int)\nr = a / parts\nend\n";
    check(table, &[]);
    check(&format!("{table}table Set(to: int)\nparts = to\nend\n"), &["hint division-by-zero?"]);
}
