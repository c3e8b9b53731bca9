//! Completion, on small programs.

use super::*;
use crate::fixture::Fixture;

fn complete(source: &str) -> Completions {
    let fixture = Fixture::new(source);
    completions(&fixture.program(), fixture.cursor())
}

fn labels(source: &str) -> Vec<String> {
    complete(source).items.into_iter().map(|item| item.label).collect()
}

#[track_caller]
fn check(source: &str, expected: &[&str]) {
    assert_eq!(labels(source), expected);
}

#[track_caller]
fn check_first(source: &str, expected: &[&str]) {
    assert_eq!(labels(source)[..expected.len()], *expected);
}

/// What `label` inserts, with its placeholders marked.
#[track_caller]
fn check_insertion(source: &str, label: &str, expected: &str) {
    let items = complete(source).items;
    let item = items.iter().find(|item| item.label == label).expect("it is offered");
    let spell = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Placeholder(text) => format!("«{text}»"),
    };
    assert_eq!(item.insertion.iter().map(spell).collect::<String>(), expected);
}

/// A table with one more row.
fn table(condition: &str, action: &str) -> String {
    format!(
        r#"
        type Tier = text in {{"basic", "gold"}}
        table T(tier: Tier, member: bool, age: int?) -> (next: Tier)
        |             | R1 | R2 | else |
        |-------------|----|----|------|
        | top: member | Y  | N  |      |
        {condition}
        |-------------|----|----|------|
        | 20: stop    | X  |    |      |
        {action}
        end"#
    )
}

fn condition(row: &str) -> String {
    table(row, "// none")
}

fn action(row: &str) -> String {
    table("// none", row)
}

#[test]
fn a_condition_cell_is_offered_the_values_of_its_stub() {
    check_first(&condition("| tier | ‸ |"), &["\"basic\"", "\"gold\"", "-"]);
    check_first(&condition("| tier | \"gold\" | not(‸) |"), &["\"basic\"", "\"gold\""]);
    check_first(&condition("| age > 1 | Y | ‸"), &["Y", "N", "-"]);
    check_first(&condition("| age | ‸ | < 18 |"), &["null", "-", "< 18"]);
    check_first(&condition("| 2: age | | | ‸ |"), &["X"]);
}

#[test]
fn a_cell_is_offered_only_what_can_stand_there() {
    check(&condition("| age > 1 | N‸ |"), &["Y", "N", "-"]);
    check(&action("| write(1) | X‸ |"), &["X"]);
    let offered = labels(&condition("| age | < ‸ | 5 |"));
    assert!(offered.contains(&"age".to_owned()), "{offered:?}");
    for label in ["-", "5", "xi", "int", "Tier", "goto"] {
        assert!(!offered.contains(&label.to_owned()), "{label} among {offered:?}");
    }
}

#[test]
fn nothing_follows_a_closing_quote_or_the_dot_of_a_number() {
    for cell in ["\"basic\"‸", "4.‸", "(10..‸"] {
        check(&condition(&format!("| tier | {cell} |")), &[]);
    }
    check("eval \"a\"‸", &[]);
}

#[test]
fn a_turned_grid_is_offered_the_same() {
    let source = "table T(a: bool, b: int in 1..3)\n| rule | a | b |\n|-|-|-|\n| R1 | Y |‸|\nend";
    check_first(source, &["1", "2", "3", "-"]);
}

#[test]
fn inside_quotes_only_texts_are_offered() {
    check(&condition("| tier | \"g‸ |"), &["\"basic\"", "\"gold\""]);
    check_insertion(&condition("| tier | \"g‸\" |"), "\"gold\"", "\"gold");
    check("eval \"a ‸\"", &[]);
}

#[test]
fn an_action_cell_is_offered_a_mark_or_the_values_of_its_variable() {
    check_first(&action("| write(1) | ‸ |"), &["X"]);
    check_first(&action("| next = | ‸ |"), &["\"basic\"", "\"gold\""]);
}

#[test]
fn only_labels_follow_goto_and_at() {
    check(&action("| goto ‸ | X |"), &["top", "20"]);
    check(&action("| goto | t‸ |"), &["top", "20"]);
    check(&action("GO TO ‸"), &["top", "20"]);
    check(&(action("") + "\neval T@‸"), &["top", "20"]);
}

#[test]
fn an_expression_is_offered_the_nearest_names_first() {
    let source = "var total: int\ntable T(`Applicant Age`: int) -> (fee: int)\n fee = ‸\nend";
    check_first(source, &["Applicant Age", "fee", "total", "T"]);
    check_insertion(source, "Applicant Age", "`Applicant Age`");
    assert!(!labels("table T(a: int)\nend\neval ‸").contains(&"a".to_owned()));
}

#[test]
fn a_declaration_is_offered_types() {
    let types =
        ["Age", "int", "decimal", "bool", "text", "char", "date", "time", "datetime", "any"];
    check("type Age = int\ntable T(a: int, b: ‸)\nend", &types);
    check("type Age = int\nvar a: {‸", &types);
    check("table T() hit ‸\nend", &["unique", "first", "any", "all"]);
}

#[test]
fn a_symbol_is_offered_by_its_ascii_name() {
    check_insertion("eval {1} uni‸", "union", "∪");
    check_insertion("eval true \\im‸", "implies", "⊃");
    assert_eq!(complete("eval true \\im‸").typed, 10..13);
}

#[test]
fn a_phrase_is_offered_as_a_snippet() {
    let between = "λ[A is between L and H\nχ expression,expression,expression,expression\n result(A >= L and A <= H)\n]\n";
    let label = "A is between L and H";
    check_insertion(&format!("{between}eval ‸"), label, "«A» is between «L» and «H»");
    check_insertion(&format!("{between}eval 5 i‸"), label, "is between «L» and «H»");
    check_insertion("table T()\n l‸\nend", "let V = E", "let «V» = «E»");
}

#[test]
fn a_dot_is_offered_parts() {
    let source = "ξ[point P\n integer P.X\n integer P.Y\n]\ntable T()\n point A\n write(A.‸)\nend";
    check(source, &["X", "Y"]);
}

#[test]
fn a_record_is_offered_its_own_fields() {
    let types = "type A = (x: int, y: int)\ntype B = (z: int)\n";
    check(&format!("{types}table T(a: A) -> (n: int)\n n = a.‸\nend"), &["x", "y"]);
}

#[test]
fn the_start_of_an_item_is_offered_templates() {
    check_first("‸", &["table", "draft table"]);
    check_first("eval 1\nta‸", &["table", "draft table"]);
}

#[test]
fn a_comment_is_offered_only_codes_to_allow() {
    check("eval 1 // a ‸", &[]);
    check_first("// tl: allow(dead-rule, amb‸", &["ambiguous-rules", "missing-rule"]);
}

#[test]
fn fields_constants_functions_and_the_newer_words_are_offered() {
    let head = "const FREE = 5\ntype Order = (code: text, total: int)\n";
    let body =
        |line: &str| format!("{head}table T(o: Order, os: {{Order}}) -> (y: int)\n{line}\nend");
    check(&body("  y = o.‸"), &["code", "total"]);
    check(&body("  y = sum({each.‸ for each in os})"), &["code", "total"]);
    for (source, label) in [
        (body("  y = ‸"), "FREE"),
        (body("  y = ‸"), "years_between"),
        (body("  ‸"), "require"),
        (body("| | A |\n|-|-|\n| o.code | ‸ |\n|-|-|\n| y = | 1 |"), "starts with"),
        (format!("{head}‸"), "const"),
        (format!("{head}‸"), "property"),
        (format!("{head}var at: ‸"), "datetime"),
        (format!("{head}const AT: ‸ = 1"), "datetime"),
        (format!("{head}property P(o: ‸): true"), "Order"),
    ] {
        let offered = labels(&source);
        assert!(offered.iter().any(|it| it.starts_with(label)), "{label} in {offered:?}");
    }
}
