//! Hover, on small programs.

use super::*;
use crate::fixture::{Fixture, dedent};

fn markdown_at(source: &str) -> String {
    let fixture = Fixture::new(source);
    hover(&fixture.program(), fixture.cursor()).map(|hover| hover.markdown).unwrap_or_default()
}

#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(markdown_at(source), dedent(expected));
}

#[track_caller]
fn check_holds(source: &str, expected: &[&str]) {
    let found = markdown_at(source);
    assert!(expected.iter().all(|piece| found.contains(piece)), "{found}");
}

/// The table, with the cursor where `marked` has it.
fn fare(marked: &str) -> String {
    let table = r#"
        type Age = int in 0..120
        // What a ride costs.
        table Fare(age: Age, member: bool, zone: text) -> (fee: int)
        |              | Child | Adult    | Guest | else |
        |--------------|-------|----------|-------|------|
        | age          | LT 18 | [18..65) |       |      |
        | card: member |       | Y        | N     |      |
        | zone         | "a"   | "a", "b" | -     |      |
        |--------------|-------|----------|-------|------|
        | fee =        | 1     | 2        | 3     |      |
        | fee = fee *  |       | 1 + age  |       |      |
        | goto card    | X     |          |       |      |
        end
        eval Fare@card(1, true, "a")"#;
    table.replacen(&marked.replace('‸', ""), marked, 1)
}

#[test]
fn a_rule_reads_as_a_sentence() {
    check(
        &fare("Chi‸ld"),
        r#"
        Rule `Child`: if `age < 18` and `zone` is `"a"`, then `fee = 1`, then `goto card`.

        - Live at: `head`
        - Neglected at: `card`"#,
    );
    check_holds(
        &fare("‸Adult"),
        &[
            r#"if `age` is in `[18..65)` and `member` holds and `zone` is any of `"a", "b"`"#,
            "then `fee = 2`, then `fee = fee * (1 + age)`.",
        ],
    );
    check_holds(&fare("el‸se"), &["if no other rule holds, then do nothing", "`head`, `card`"]);
}

#[test]
fn a_label_lists_its_rules_and_who_goes_there() {
    let expected = "
        Label `card`

        - Live: `Adult`, `Guest`
        - Neglected: `Child`
        - Otherwise: `else`
        - Jumped to by: `Child`
        - Called at: line 14";
    check(&fare("ca‸rd:"), expected);
    check(&fare("@ca‸rd"), expected);
    check_holds("table T()\n  to‸p: write(1)\n  goto top\nend", &["Jumped to by: line 3"]);
}

#[test]
fn a_stub_shows_its_type_and_masks() {
    let masks = "  Child Adult Guest\nT 1     1     0\nF 1     0     1\nH 1     0     0\n";
    check_holds(&fare("card: mem‸ber"), &["member: bool", masks]);
    check_holds(&fare("| a‸ge"), &["age: int in 0..120", "Guest\nH 0     0     1\n"]);
    check_holds(&fare("| f‸ee ="), &["Run by: `Child`, `Adult`, `Guest`"]);
}

#[test]
fn a_blank_says_whether_it_is_neglect() {
    check_holds(&fare("member |  ‸ "), &["*Neglect*: `Child` cannot be chosen at entry `card`."]);
    check_holds(&fare("65) |  ‸ "), &["*Don't care*: `Guest` does not test `age`."]);
}

#[test]
fn a_table_shows_its_signature_and_comment() {
    check_holds(
        &fare("eval Fa‸re"),
        &["Fare(age: int in 0..120, member: bool", "What a ride costs."],
    );
}

#[test]
fn a_variable_and_an_expression_show_their_types() {
    let procedure = "define(P);\nX: {(n, c)};\nwrite(‸X);\nend";
    check_holds(procedure, &["X", "{(int, char)}"]);
    check("var a: int\neval a ‸* 1.5", "```tl\ndecimal\n```");
    check_holds("eval rou‸nd(1.5, 0)", &["round(x, places)"]);
    check("eval 1 // a ‸remark", "");
}

#[test]
fn a_formula_shows_its_truth_table_and_object_program() {
    let table = "P Q │\nT T │ T\nT F │ F\nF T │ T\nF F │ T\n";
    for source in ["formula ‸F: P ⊃ Q", "formula F: P ‸⊃ Q"] {
        check_holds(source, &["contingent", table, "P ⊃ Q → WS1"]);
    }
    check_holds("formula ‸F: A ∨ B ∨ C ∨ D ∨ E ∨ G", &["is false:", "│\nF F F F F F │ F\n```"]);
}

#[test]
fn a_phrase_shows_its_definition_and_this_expansion() {
    let source = "
        λ[twice A
        χ expression,expression
          result(A + A)
        ]
        var count: int
        eval tw‸ice count";
    check_holds(source, &["result(A + A)", "expands to", "count + count"]);
}

const ORDERS: &str = "
    // Above this, delivery is free.
    const FREE = 1_000
    type Order = (postcode: text, total: int in 0..9999)
    table Fee(order: Order, on: date) -> (fee: int)
      require weekday(on) < 6
      fee = min(order.total, FREE)
    end
    eval Fee(on: date(2026, 1, 5), order: (postcode: \"N1\", total: 5))";

#[test]
fn constants_fields_functions_and_named_arguments_say_what_they_are() {
    let at = |marked: &str| ORDERS.replacen(&marked.replace('‸', ""), marked, 1);
    check_holds(&at(", FR‸EE"), &["const FREE: int = 1000", "delivery is free"]);
    check_holds(&at("order.to‸tal"), &["total: int in 0..9999"]);
    check_holds(&at("week‸day"), &["weekday(", "Monday"]);
    check_holds(&at("(o‸n: date("), &["on: date"]);
}

#[test]
fn a_long_enumeration_is_cut_short_but_where_it_is_defined() {
    let values = Vec::from_iter((0..60).map(|value| (2 * value).to_string())).join(", ");
    let ty = format!("type Code = int in {{{values}}}\n");
    check_holds(&format!("{ty}var co‸de: Code = 0"), &["96, 98, …}"]);
    check_holds(&format!("{ty}var code: Co‸de = 0"), &["116, 118}"]);
}
