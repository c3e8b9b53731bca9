//! Quiet mistakes, and the things that look like them and are none.

use tl_program::{Code, Program};

use crate::{check, findings, table};

#[track_caller]
fn fix(heading: &str, statement: &str, expected: &[&str]) {
    let found = findings(&format!("table T{heading}\n{statement}\nend\n"));
    assert_eq!(
        Vec::from_iter(found.iter().flat_map(|own| &own.suggestions)),
        expected,
        "{found:#?}"
    );
}

#[test]
fn a_quotient_of_constants_is_truncated_only_where_a_fraction_was_meant() {
    assert_eq!(findings("const RATE = 40 / 100 // of income\n")[0].suggestions, ["40.0 / 100"]);
    fix("(x: decimal) -> (r: decimal)", "r = x * (1 + 3 / 2)", &["3.0 / 2"]);
    fix("(x: int) -> (r: int)", "r = x * (40 / 100)", &["40.0 / 100"]);
    fix("(x: int) -> (r: int)", "r = x * 40 / 100 + 7 / 2", &[]);
    fix("(x: decimal) -> (r: decimal)", "r = x * (100 / 4)", &[]);
}

#[test]
fn a_misleading_expression_comes_with_what_was_meant() {
    let heading = "(x: int) -> (r: bool)";
    fix(heading, "r = 1 < x <= 5", &["x in (1..5]"]);
    fix(heading, "r = 9 >= x >= 5", &["x in 5..9"]);
    fix(heading, "r = x = 2 or 3", &["x in {2, 3}"]);
    fix(heading, "r = (1 < x) < 1", &[]);
    fix("(x: int)", "| | A | else |\n|---|\n| x | 2 or 3 or 4 | |", &["2, 3, 4"]);
}

#[test]
fn a_misspelling_is_one_warning_and_never_a_dead_rule() {
    let head = r#"(plan: text in {"free", "team"}) hit first"#;
    check(&table(head, &[r#"plan | "taem" | -"#]), &["impossible-value R1"]);
    check(&table(head, &[r#"plan | not("Free") | "free""#]), &["impossible-value R1"]);
    check(&table(head, &[r#"plan | "gold" | -"#]), &["dead-rule R1", "impossible-value R1"]);
    check(&table("(n: int in 1..5)", &["n != 0 | Y"]), &[]);
    fix(r#"(plan: text in {"free", "team"}) -> (r: bool)"#, r#"r = plan = "fre""#, &[r#""free""#]);
}

#[test]
fn an_output_without_a_value_is_traced_to_its_rule() {
    let grid = "| rule | a || r = |\n|---|\n| A | Y || 1 |\n| B | N || |";
    let with = |output: &str, opening: &str| {
        format!("table T(a: bool) -> (r: {output})\n{opening}{grid}\nend\n")
    };
    check(&with("int", ""), &["unassigned-output B"]);
    check(&with("int", "r = 0\n"), &[]);
    check(&with("int?", ""), &[]);
    assert_eq!(
        findings(&with("int in 1..5", ""))[0].detail.as_ref().unwrap().replay.as_deref(),
        Some("T(false)")
    );
    let phrase = "λ[bonus of A\nχ expression,expression\n  if A > 0 then result(1)\n]\n";
    check(
        &format!("{phrase}table T(a: int) -> (r: int)\nr = bonus of a\nend\n"),
        &["unassigned-output"],
    );
    check(&format!("{phrase}table T(a: int in > 0) -> (r: int)\nr = bonus of a\nend\n"), &[]);
}

#[test]
fn indentation_misleads_only_below_a_single_statement() {
    let with = |lines: &str| format!("table T(a: bool) -> (r: int)\n  r = 0\n{lines}\nend\n");
    check(&with("  if a then\n    r = 1\n    r = r + 1"), &["misleading-indentation"]);
    check(&with("  if a then r = 1\n    r = r + 1"), &["misleading-indentation"]);
    check(&with("  if a then\n    r = 1\n  r = r + 1"), &[]);
    check(&with("  if a then [\n    r = 1\n    r = r + 1\n  ]"), &[]);
}

#[test]
fn hit_all_may_add_and_set_a_default() {
    let with = |stub: &str, first: &str| {
        format!(
            "table T(a: bool, b: bool) -> (r: int) hit all\n| rule | a | b || {stub} |\n|---|\n| A | {first} | || 1 |\n| B | | Y || 2 |\nend\n"
        )
    };
    check(&with("r =", "Y"), &["overwritten-output A B"]);
    check(&with("r = r +", "Y"), &[]);
    check(&with("r =", ""), &["unused-condition"]);
}

#[test]
fn an_input_is_unused_unless_its_name_says_so() {
    let found = tl_analysis::check(&Program::of_text(
        "table T(a: int, b: int, _c: int) -> (r: int)\nr = a\nend\n",
    ));
    assert_eq!(
        Vec::from_iter(found.iter().map(|own| (own.code, own.message.contains("`b`")))),
        [(Code::UnusedInput, true)]
    );
}
