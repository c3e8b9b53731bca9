//! Texts, the calendar and records, against runs over all their values.

use fastrand::Rng;
use tl_engine::{Budget, Engine, Machine, Silent};
use tl_program::{Code, Date, Program, Value};

use crate::{check, findings, table};

/// Whether three random conditions can hold together is decided just as trying `values` decides it.
fn agrees_with_runs(heading: &str, values: &[Vec<Value>], condition: impl Fn(&mut Rng) -> String) {
    let mut counts = [0; 2];
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let mut row = |cells: &str| {
            format!(
                "{} | {}",
                condition(&mut random),
                cells.replace('?', ["Y", "Y", "N"][random.usize(..3)])
            )
        };
        let rows = [row("? |"), row("? |"), row("| ?")];
        let text =
            table(heading, &rows.each_ref().map(|own| &**own)).replacen("|\n", "| else |\n", 1);
        let program = Program::of_text(&text);
        assert!(!program.has_errors(), "{text}");
        let (engine, id) = (Engine::new(&program), program.routine_named("T").unwrap());
        let mut machine = Machine::new(&engine, Budget::UNLIMITED);
        let is_met =
            values.iter().any(|arguments| machine.call(id, None, arguments, &mut Silent).is_err());
        let overlap = findings(&text).into_iter().find(|own| own.code == Code::AmbiguousRules);
        assert!(overlap.is_some() || !is_met, "missed in\n{text}");
        assert!(
            overlap.iter().all(|own| own.detail.as_ref().unwrap().certain == Some(true)),
            "invented in\n{text}"
        );
        counts[usize::from(overlap.is_some())] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 4), "{counts:?}");
}

#[test]
fn tests_of_texts_are_exact() {
    let word = |number: u32| {
        Value::Text(format!("{number:b}")[1..].replace('0', "a").replace('1', "b").into())
    };
    let words: Vec<_> = (1..256).map(|number| vec![word(number)]).collect();
    agrees_with_runs("(t: text)", &words, |random| {
        let operand = word(random.u32(2..12));
        match random.u8(..8) {
            0 | 1 => format!("t starts with {operand}"),
            2 | 3 => format!("t ends with {operand}"),
            4 => format!("t contains {operand}"),
            5 => format!("t = {operand}"),
            6 => format!("card t <= {}", random.u8(1..4)),
            _ => format!("t matches {:?}", ["^a+b$", "^(ab)*$", "b.a"][random.usize(..3)]),
        }
    });
}

#[test]
fn parts_of_dates_are_exact() {
    let days: Vec<_> =
        (19_000..21_200).map(|days| vec![Value::Date(Date::from_days(days).unwrap())]).collect();
    agrees_with_runs("(d: date)", &days, |random| match random.u8(..6) {
        0 => format!("year(d) = {}", random.u32(2023..2026)),
        1 => format!("month(d) = {}", random.u8(2..5)),
        2 => format!("day(d) >= {}", random.u8(29..32)),
        3 => format!("weekday(d) = {}", random.u8(5..8)),
        4 => format!("d >= date(\"2024-0{}-28\")", random.u8(2..4)),
        _ => format!("d in date(\"2024-02-28\")..date(\"2024-03-0{}\")", random.u8(1..4)),
    });
}

#[test]
fn fields_are_as_exact_as_variables() {
    let pairs = (0..6).flat_map(|a| (0..6).map(move |b| [Value::Int(a), Value::Int(b)]));
    let records: Vec<_> = pairs.map(|parts| vec![Value::Tuple(parts.into())]).collect();
    agrees_with_runs("(r: (a: int in 0..5, b: int in 0..5))", &records, |random| {
        let subject = ["r.a", "r.b", "r.a + r.b", "r.a - r.b"][random.usize(..4)];
        format!("{subject} {} {}", ["<", "=", ">"][random.usize(..3)], random.u8(..6))
    });
}

#[test]
fn an_age_has_a_witness_and_the_sign_that_is_required() {
    let grid = "| | A | B |\n|---|\n| years_between(born, on) | 0..17 | > 18 |\nend\n";
    check(&format!("table T(born: date, on: date)\nrequire on >= born\n{grid}"), &["missing-rule"]);
    check(
        &format!(
            "table T(born: date, on: date)\nrequire on >= born\n{}",
            grid.replace("> 18", ">= 18")
        ),
        &[],
    );
    check(&table("(at: time)", &["hour(at) | < 7 |", "at | | >= time(\"07:00\")"]), &[]);
}

#[test]
fn what_is_expected_bounds_gaps_and_not_rules() {
    let text = |cells: &str| {
        table("(x: int?)", &[cells]).replacen('\n', "\nexpect x != null\nexpect x in 1..5\n", 1)
    };
    check(&text("x | 1..5 | 9 | null"), &[]);
    assert_eq!(findings(&text("x | 1..4"))[0].message, "no rule holds when x = 5");
}

#[test]
fn a_local_keeps_what_is_known_of_its_value() {
    let year = "var y: int? = (if start = null then null else year(start))\nexpect start != null\n";
    let rows = ["start | < date(\"2025-01-01\") |", "y | | >= 2025"];
    check(&table("(start: date?)", &rows).replacen('\n', &format!("\n{year}"), 1), &[]);
    let suffix = table("(code: text)", &["copy | not(ends with \"Z\")"]);
    check(&suffix.replacen('\n', "\nvar copy: text = code\n", 1), &["missing-rule"]);
}

#[test]
fn any_may_be_null_and_becomes_null_where_it_does_not_fit() {
    check(&table("(x: any)", &["x = null | Y | N"]), &[]);
    check("table T(x: any) -> (n: int?, flag: bool)\nn = x\nflag = x\nend\n", &[]);
    check("table T(x: any) -> (n: int)\nn = x\nend\n", &["bad-input"]);
}

#[test]
fn a_witness_passes_a_test_of_what_is_made_of_it() {
    // The helper would count the bar in the pattern as a rule.
    let rows = "| upper(trim(code)) matches \"^(E|NW)[0-9]\" | Y | N |\n| card code | 2 | |";
    check(&format!("table T(code: text)\n| | R1 | R2 |\n|---|\n{rows}\nend\n"), &["missing-rule"]);
}
