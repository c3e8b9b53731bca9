use super::model::{decision, dmn, literal, one_table, table};

#[test]
fn expressions_keep_their_meaning() {
    let cases = [
        ("1 / 2 + 7 / 2", "4.0"),
        ("10 - (4 - 1) - -2", "9"),
        ("-2 ** 2", "4.0"),
        ("2 ** -1", "0.5"),
        ("2 ** 3 ** 2", "64.0"),
        (".5e1 /* five */ * 2", "10"),
        ("10 + null", "null"),
        ("false and null", "false"),
        ("null and 1 < 2", "null"),
        ("null or true", "true"),
        ("false or null or null", "null"),
        ("3000000000 * 4000000000 / 1000000000000", "12000000.0"),
        ("(9223372036854775807 + 1) - 9223372036854775807", "1.0"),
        ("-(50000000 * 1000000) * 1000000 < 0", "true"),
        (r#""a\"\u00e9" + "|b""#, r#""a\"é|b""#),
        ("not(1 > 2) and (false or 2 != 3)", "true"),
        ("5 between 1 and 5 and 5 in (< 2, ]4..6[) and not(5 in [1, 2])", "true"),
        (r#"if 1 > 2 then "a" else if true then "b" else "c""#, r#""b""#),
        ("1 + (if true then 1 else 2.5)", "2"),
        ("max([1, 7, 3]) + min(4, 2) + sum(1, 2) + abs(-1)", "13"),
        ("floor(-1.5) / ceiling(3.2)", "-0.5"),
        ("modulo(-7, 3) + round half up(1.25, 1)", "3.3"),
        (r#"string length("abc") + count([1, 2])"#, "5"),
        (r#"list contains(["a"], "a") and odd(3) and even(4)"#, "true"),
        (r#"date(2026, 1, 31) + duration("P1D")"#, r#""2026-02-01""#),
        ("[1, 2.5]", "[1,2.5]"),
    ];
    let decisions: Vec<_> = cases
        .iter()
        .enumerate()
        .map(|(n, (feel, _))| decision(&format!("D{n}"), &[], &literal(feel)))
        .collect();
    let calls: Vec<_> = (0..cases.len()).map(|n| format!("D{n}()")).collect();
    let expected: Vec<_> =
        calls.iter().zip(cases).map(|(call, (_, value))| (call.as_str(), value)).collect();
    dmn(&decisions.iter().map(String::as_str).collect::<Vec<_>>()).finds(&[]).gives(&expected);
}

fn one_literal(feel: &str) -> super::File {
    dmn(&[&decision("D", &[], &literal(feel))])
}

#[test]
fn null_is_passed_on() {
    for feel in ["not(null)", "abs(1 + null)", "-null", r#"null + duration("P1D")"#] {
        one_literal(feel).finds(&[]).gives(&[("D()", "null")]);
    }
}

#[test]
fn tests_within_tests_are_lowered_once() {
    for open in ["true in (", "true = (a < 3 and "] {
        one_literal(&format!("{}a = 2{}", open.repeat(60), ")".repeat(60)))
            .gives(&[("D(2)", "true")]);
    }
}

#[test]
fn a_chain_may_be_as_long_as_in_tl() {
    let chain = |terms: usize| vec!["a"; terms].join("+");
    one_literal(&chain(4_000)).gives(&[("D(2)", "8000")]);
    one_literal(&chain(4_200)).finds(&["limit-exceeded 2"]);
    one_literal(&format!("({0})+{0}", chain(3_000))).finds(&["limit-exceeded 2"]);
}

#[test]
fn a_table_is_renamed_only_where_it_would_hide_a_function() {
    let day = decision("date", &[], &literal(r#"date("2026-01-31")"#));
    let next = decision("max", &["date"], &literal(r#"date + duration("P1D")"#));
    dmn(&[&day, &next])
        .finds(&[])
        .says("this table is `date_2`")
        .gives(&[("date_2()", r#""2026-01-31""#), ("max()", r#""2026-02-01""#)]);
    one_table("", &["max | date => out", r#"- | > date("2026-01-31") => max(max, 3)"#])
        .gives(&[(r#"D(5, date("2026-02-01"))"#, "5")]);
    super::File::new("date.csv", "day,fee\n< 2026-01-01,1\n>= 2026-01-01,2\n").finds(&[]);
}

#[test]
fn cells_keep_their_meaning() {
    for (cell, passes, fails) in [
        ("]1..5[", 4, 5),
        ("(1..5]", 5, 1),
        ("[-5..-1)", -5, -1),
        ("1, > 10", 11, 2),
        ("not(< 3, 7)", 3, 7),
        ("!= 0", 1, 0),
        ("[1, 2]", 2, 3),
        ("(1 + 2) * 2", 6, 3),
        ("? > 1 and ? <= 5", 5, 1),
        ("odd(?), 4", 4, 2),
        ("not(odd(?))", 2, 3),
        ("n * 2 > 6", 4, 3),
        ("cellInput > 3", 4, 3),
    ] {
        one_table(r#"hitPolicy="FIRST""#, &["n => out", &format!("{cell} => true"), "- => false"])
            .gives(&[(&format!("D({passes})"), "true"), (&format!("D({fails})"), "false")]);
    }
}

#[test]
fn a_name_that_nothing_declares_is_typed_by_its_use() {
    let file = one_table(
        "",
        &["amount | vip => out", "< credit limit | Y => amount * rate", "- | false => 0"],
    );
    let header = "amount: decimal?, `credit limit`: decimal?, vip: bool?, Y: bool?, rate: decimal?";
    let words = |text: &str| {
        text.split([',', '(', ')']).map(|part| part.trim().to_owned()).collect::<Vec<_>>()
    };
    let found = words(&file.imported());
    assert!(words(header).iter().all(|input| found.contains(input)), "{found:?}");
}

#[test]
fn other_languages_are_named_and_not_guessed() {
    let script = literal("1 / 2")
        .replace("<literalExpression", r#"<literalExpression expressionLanguage="groovy""#);
    dmn(&[&decision("D", &[], &script)]).finds(&["not-imported 2"]).says("written in groovy");
}

#[test]
fn a_script_in_a_condition_cell_is_not_taken_for_a_test_of_its_column() {
    let rules = table("", &["x : boolean => out", "true => 1"]);
    let own = rules.replace("<inputEntry", r#"<inputEntry expressionLanguage="juel""#);
    dmn(&[&decision("D", &[], &own)]).says("written in juel");
    let model = format!(
        r#"<definitions expressionLanguage="juel" xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/">{}</definitions>"#,
        decision("D", &[], &rules)
    );
    super::File::new("m.dmn", model).says("written in juel");
}
