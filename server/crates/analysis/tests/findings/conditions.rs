//! What is decided exactly, and what is not.

use crate::{check, findings, table};

#[track_caller]
fn is_clean(head: &str, rows: &[&str]) {
    check(&table(head, rows), &[]);
}

#[track_caller]
fn overlaps(head: &str, rows: &[&str]) {
    let text = table(head, rows).replacen("|\n", "| else |\n", 1);
    check(&text, &["ambiguous-rules R1 R2"]);
}

#[track_caller]
fn has_gap(head: &str, rows: &[&str], cells: &[&str]) {
    let text = table(head, rows);
    check(&text, &["missing-rule"]);
    assert_eq!(findings(&text)[0].detail.as_ref().unwrap().missing_cells.as_ref().unwrap(), cells);
}

#[test]
fn a_boundary_is_a_gap_only_where_a_value_fits() {
    is_clean("(x: int)", &["x | <= 10 | >= 11"]);
    is_clean("(x: int)", &["x | < 10.5 | > 10.5"]);
    is_clean("(x: char)", &["x | <= #A | >= #B"]);
    is_clean("(x: date)", &[r#"x | <= date("2024-02-29") | >= date("2024-03-01")"#]);
    is_clean("(x: int)", &["x | <= 9223372036854775807"]);
    has_gap("(x: decimal)", &["x | <= 10 | >= 11"], &["(10..11)"]);
    has_gap(
        "(x: date)",
        &[r#"x | <= date("2024-02-28") | >= date("2024-03-01")"#],
        &[r#"date("2024-02-29")"#],
    );
    has_gap("(x: text)", &[r#"x | <= "a" | >= "b""#], &[r#"("a".."b")"#]);
}

#[test]
fn null_fails_every_order() {
    has_gap("(x: int?)", &["x | < 0 | >= 0"], &["null"]);
    has_gap("(x: bool?)", &["x | true | false"], &["null"]);
    has_gap("(x: int?)", &["x | null"], &["not(null)"]);
    is_clean("(x: int?)", &["x | < 0 | not(< 0)"]);
    is_clean("(a: int?, b: int?)", &["a | = b | != b"]);
    has_gap("(a: int?, b: int?)", &["a | < b | >= b"], &["not(< b, >= b)"]);
    is_clean("(x: int?)", &["x = null | Y | N | N", "x + 1 > 5 | | Y | N"]);
}

#[test]
fn a_gap_is_worded_as_a_person_would_write_it() {
    has_gap("(x: int in 0..120)", &["x | < 18 | 18..65"], &["> 65"]);
    has_gap("(x: int)", &["x | 1..5"], &["not(1..5)"]);
    has_gap("(x: text)", &[r#"x | "a" | "b""#], &[r#"not("a", "b")"#]);
    has_gap(r#"(x: text in {"a", "b", "c"})"#, &[r#"x | "a" | "c""#], &[r#""b""#]);
    has_gap("(a: int, b: int)", &["a | < b | > b"], &["= b"]);
    has_gap("(a: int, b: int)", &["a | <= b + 5"], &["> b + 5"]);
    has_gap("(a: bool, b: bool)", &["a and b | Y"], &["N"]);
    has_gap("(a: bool, b: bool)", &["a | Y | Y", "b | Y | N"], &["N", ""]);
}

#[test]
fn tuples_are_judged_by_component() {
    is_clean("(p: (int, bool))", &["p(1) | < 0 | >= 0 | >= 0", "p(2) | | Y | N"]);
    is_clean("(p: (bool, bool))", &["p | (true, true) | (true, false) |", "p(1) | | | N"]);
    is_clean("(p: (int, int) in {(1, 2), (3, 4)})", &["p(1) | 1 |", "p(2) | | 4"]);
    overlaps("(p: (int, int), q: (int, int))", &["p | q |", "q(2) | | > 7"]);
}

#[test]
fn chains_and_sums_are_followed() {
    let chain = ["a < b | Y | N | Y | Y", "b < c | Y | | N | Y", "c < a | Y | | | N"];
    for ty in ["int", "decimal", "date", "text", "char"] {
        check(&table(&format!("(a: {ty}, b: {ty}, c: {ty})"), &chain), &["dead-rule R1"]);
    }
    is_clean("(a: int, b: int)", &["a > b | Y |", "a < b + 1 | | Y"]);
    overlaps("(a: decimal, b: int)", &["a > b | Y |", "a < b + 1 | | Y"]);
    is_clean("(a: int, b: int)", &["2 * a - 4 * b | < 1 | > 1"]);
    overlaps("(a: text, b: text)", &[r#"a | ("k"..b) |"#, r#"b | | < "l""#]);
    overlaps("(a: int, b: int)", &["3 * a + 5 * b = 1001 | Y |", "a - b | | 2..20"]);
}

#[test]
fn remainders_and_the_built_in_functions_are_exact() {
    let leap_year =
        ["y mod 400 = 0 | Y | N | |", "y mod 100 = 0 | | Y | N |", "y mod 4 = 0 | | | Y | N"];
    is_clean("(y: int)", &leap_year);
    is_clean("(x: int)", &["x mod 2 | 0 | 1"]);
    is_clean("(x: int)", &["x / 10 = 0 | Y |", "abs(x) >= 10 | | Y"]);
    is_clean("(a: int, b: int)", &["min(a, b) > 0 | Y | |", "a > 0 | | N | Y", "b > 0 | | | N"]);
    is_clean("(x: decimal)", &["floor(x) >= 1 | Y |", "x < 1 | | Y"]);
    is_clean("(s: {int})", &["card s | 0 | > 0"]);
    overlaps("(x: int in >= 1)", &["x mod 1001 = 0 | Y |", "x mod 997 = 0 | | Y"]);
}

#[test]
fn an_unknown_value_is_the_same_where_it_is_written_alike() {
    is_clean("(a: int, b: int)", &["a * b > 5 | Y |", "a * b <= 5 | | Y"]);
    is_clean("(a: int, s: {int})", &["a | in s |", "a in s | | N"]);
    check(&table("(a: int)", &["a * a != 2 | Y"]), &["missing-rule?"]);
}

#[test]
fn a_witness_is_sought_for_unknown_values() {
    overlaps("(a: int, b: int)", &["a * b > 5 | Y |", "a | | < 0"]);
    overlaps("(a: int, s: {int})", &["a | in s | 41", "card s | | 3"]);
    overlaps("(a: int, b: int in != 0)", &["10 / b >= 0 | Y |", "a | | 1"]);
}

#[test]
fn phrases_and_formulas_are_seen_through() {
    let definitions = "
λ[A is tiny
χ expression,expression
  if A < 0 then result(false) else result(A < 3)
]
λ[A is odd squared
χ expression,expression
  integer S
  do I = 1 to A
    let S = S + A
  doend
  result(S mod 2 = 1)
]
formula Either: P ∨ Q
";
    let clean = |rows: &[&str]| {
        check(
            &(table("(x: int, p: bool, q: bool)", rows)
                + &definitions.replace("integer S", "integer S, I")),
            &[],
        );
    };
    clean(&["x is tiny | Y |", "x | | not(0..2)"]);
    clean(&["x is odd squared | Y |", "not (x is odd squared) | | Y"]);
    clean(&["Either(p, q) | Y |", "p or q | | N"]);
}

#[test]
fn a_variable_may_be_zero_until_it_is_assigned() {
    let grid = "| | R1 | R2 |\n|---|\n| size | 1 | 2 |\nend\n";
    check(&format!("table T()\nvar size: int in 1..2\n{grid}"), &["missing-rule"]);
    check(&format!("table T(x: int in 1..2)\nvar size: int in 1..2\nsize = x\n{grid}"), &[]);
    check(
        &format!("var size: int in 1..2 = 1\ntable T()\n{grid}table Grow()\nsize = 2\nend\n"),
        &[],
    );
}

#[test]
fn a_call_keeps_to_the_domain_of_its_output() {
    let band = "table Band(x: int) -> (band: int in 1..2)\n| | A | B |\n|---|\n| x | < 0 | >= 0 |\n|---|\n| band = | 1 | 2 |\nend\n";
    check(&(table("(x: int)", &["Band(x) | 1 | 2"]) + band), &[]);
}

#[test]
fn a_broken_cell_costs_and_invents_nothing() {
    let text = table("(x: int)", &["x | < 5 | < | 3 | > 9"]);
    check(&text, &["ambiguous-rules? R1 R3", "syntax-error"]);
    let text = table("(x: int) hit first", &["x | nothing | 3 | 3"]);
    check(&text, &["dead-rule R3", "undefined-name"]);
}

#[test]
fn a_row_that_lost_its_first_bar_invents_nothing() {
    let plain =
        "table T(a: bool, b: bool)\n| | R1 | R2 |\n|---|\n| a | - | - |\nb | Y | N |\nend\n";
    let turned = "table T(a: int)\n| rule | a |\n|---|\n| R1 | 1 |\n| R2 | 1 |\nR3 | != 1 |\nend\n";
    for (text, expected) in [(plain, 0), (turned, 1)] {
        let warnings = findings(text)
            .into_iter()
            .filter(|found| found.severity == tl_program::Severity::Warning);
        assert_eq!(warnings.count(), expected, "{text}");
    }
}
