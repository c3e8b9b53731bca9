//! Models whose cells are JUEL: Flowable's and Activiti's, and any cell in `${…}`.

use super::File;
use super::model::{decision, dmn, literal, one_table, table};

fn flowable(attributes: &str, lines: &[&str]) -> File {
    let model = decision("D", &[], &table(attributes, lines));
    let start = r#"<definitions namespace="http://www.flowable.org/dmn">"#;
    File::new("m.dmn", format!("{start}\n{model}\n</definitions>"))
}

const COLLECT: &str = r#"hitPolicy="COLLECT""#;

#[test]
fn a_cell_continues_its_input() {
    let lines = [
        "s : string => out",
        "== 'Anna' => 1",
        ".startsWith('An') => 2",
        ".equalsIgnoreCase('BO') => 3",
        "!= \"Bo\" && s.length() gt 3 => 4",
    ];
    flowable(COLLECT, &lines).gives(&[(r#"D("Anna")"#, "[1,2,4]"), (r#"D("Bo")"#, "[3]")]);
    flowable("", &lines[..3]).finds(&["missing-rule 2", "ambiguous-rules 3"]);
}

#[test]
fn a_cell_in_braces_is_a_whole_condition() {
    let lines = ["p : boolean => out", "${p == false} => 1", "${!q} => 2", "${q} => 3"];
    flowable(COLLECT, &lines).finds(&[]).gives(&[
        ("D(false, true)", "[1,3]"),
        ("D(true, false)", "[2]"),
        ("D(null, null)", "[2]"),
    ]);
}

#[test]
fn the_words_of_juel_are_no_names() {
    for (juel, call, value) in [
        ("${n gt 3 ? 'big' : 'small'}", "D(4)", r#""big""#),
        ("${not empty s}", r#"D("")"#, "false"),
        ("${empty s}", r#"D("a")"#, "false"),
        ("${n mod 3}", "D(-7)", "-1"),
        ("${n div 2 + 1}", "D(3)", "2.5"),
        ("${l[0]['a']}", r#"D(feel("[{a: 7}, {a: 8}]"))"#, "7"),
        (r"${'it\'s'}", "D()", r#""it's""#),
    ] {
        dmn(&[&decision("D", &[], &literal(juel))]).finds(&[]).gives(&[(call, value)]);
    }
}

#[test]
fn what_has_no_equal_is_named() {
    for (cell, words) in [
        ("${s.matches('a')}", "`s.matches` is no function"),
        ("${date:parse(s)}", "`date:parse` is no function"),
        ("${l[i] == s}", "an index that is computed"),
    ] {
        one_table("", &["s : string => out", &format!("{cell} => 1")]).says(words);
    }
}

#[test]
fn dates_are_made_and_moved_by_functions() {
    let lines = [
        "d : date => out",
        "< fn_date('2026-01-31') => 1",
        ">= date:addDate(date:toDate('2026-01-31'), 0, 1, 2) => 2",
    ];
    flowable(r#"hitPolicy="FIRST""#, &lines).gives(&[
        (r#"D(date("2026-01-30"))"#, "1"),
        (r#"D(date("2026-03-01"))"#, "no-rule"),
        (r#"D(date("2026-03-02"))"#, "2"),
    ]);
}

#[test]
fn lists_are_tested_by_functions() {
    let is_in = r#"${collection:allOf('"a", "b"', s)} => 1"#;
    let is_not_in = r#"${collection:noneOf('"a", "b"', s)} => 2"#;
    flowable("", &["s : string => out", is_in, is_not_in])
        .finds(&[])
        .gives(&[(r#"D("b")"#, "1"), (r#"D("c")"#, "2")]);

    let tests = ["allOf", "anyOf", "noneOf", "notAllOf"];
    let [a, b, c, d] = tests.map(|test| format!("${{collection:{test}(l, '1, 2')}} => '{test}'"));
    flowable(COLLECT, &["l : collection => out", &a, &b, &c, &d]).gives(&[
        ("D({1, 2, 3})", r#"["allOf","anyOf"]"#),
        ("D({2})", r#"["anyOf","notAllOf"]"#),
        ("D({3})", r#"["noneOf","notAllOf"]"#),
    ]);
}
