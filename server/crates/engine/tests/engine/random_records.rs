//! Random tables on a record, with text tests and the calendar, against a reading of all inputs.

use std::collections::BTreeMap;

use fastrand::Rng;
use tl_engine::{Budget, Engine, ErrorCode, Machine, Silent, parse_literal};
use tl_program::{Program, Value};

const HEAD: &str = r#"type Order = (code: text, on: date in date("2023-12-20")..date("2024-03-10"), size: int? in 0..3)
table T(o: Order) -> (rule: int)"#;
const RULES: usize = 4;

/// A field's values as literals, and the rows that test it.
struct Field {
    literals: Vec<String>,
    rows: Vec<Row>,
}

/// A stub, and for each rule a cell and whether each of the field's values passes it.
struct Row {
    stub: &'static str,
    cells: Vec<(String, Vec<bool>)>,
}

impl Field {
    /// The rules that a value leaves in the running, a bit for each.
    fn mask(&self, value: usize) -> usize {
        let passes = |&rule: &usize| self.rows.iter().all(|row| row.cells[rule].1[value]);
        (0..RULES).filter(passes).map(|rule| 1 << rule).sum()
    }

    /// One literal for each mask.
    fn kinds(&self) -> BTreeMap<usize, &str> {
        self.literals.iter().enumerate().map(|(value, text)| (self.mask(value), &**text)).collect()
    }
}

fn row(
    random: &mut Rng,
    stub: &'static str,
    cell: impl Fn(&mut Rng) -> (String, Vec<bool>),
) -> Row {
    let cells = (0..RULES).map(|_| match (cell(random), random.u8(..6)) {
        ((_, passes), 0..3) => ("-".into(), vec![true; passes.len()]),
        ((text, passes), 3) => (format!("not({text})"), passes.iter().map(|it| !it).collect()),
        (cell, _) => cell,
    });
    Row { stub, cells: cells.collect() }
}

fn number_row(random: &mut Rng, stub: &'static str, values: &[Option<i32>]) -> Row {
    row(random, stub, |random| {
        let bound = random.choice(values).unwrap().unwrap_or(0);
        let (sign, holds): (_, fn(&i32, &i32) -> bool) =
            [("", i32::eq as _), ("< ", i32::lt as _), (">= ", i32::ge as _)][random.usize(..3)];
        let passes = values.iter().map(|value| value.is_some_and(|value| holds(&value, &bound)));
        (format!("{sign}{bound}"), passes.collect())
    })
}

fn codes(random: &mut Rng) -> Field {
    let mut texts = vec![String::new()];
    for index in 0..121 {
        texts.extend(["a", "b", "c"].map(|letter| format!("{}{letter}", texts[index])));
    }
    let cell = |random: &mut Rng| {
        let part = random.choice(["a", "b", "aa", "ab", "ba"]).unwrap();
        let test = random.choice(["starts with ", "ends with ", "contains ", ""]).unwrap();
        let holds = |text: &String| match test {
            "starts with " => text.starts_with(part),
            "ends with " => text.ends_with(part),
            "contains " => text.contains(part),
            _ => text == part,
        };
        (format!("{test}{part:?}"), texts.iter().map(holds).collect())
    };
    let rows = vec![row(random, "o.code", cell)];
    Field { literals: texts.iter().map(|text| format!("{text:?}")).collect(), rows }
}

fn dates(random: &mut Rng) -> Field {
    let months = [(2023, 12, 20..=31), (2024, 1, 1..=31), (2024, 2, 1..=29), (2024, 3, 1..=10)];
    let days = months.into_iter().flat_map(|(y, m, days)| days.map(move |d| [y, m, d]));
    // The first day is a Wednesday.
    let days = Vec::from_iter(days.zip(2..).map(|([y, m, d], n)| [y, m, d, n % 7 + 1]));
    let rows = (0..2).map(|_| {
        let part = random.usize(..4);
        let stub = ["year(o.on)", "month(o.on)", "day(o.on)", "weekday(o.on)"][part];
        number_row(random, stub, &Vec::from_iter(days.iter().map(|day| Some(day[part]))))
    });
    let literals = days.iter().map(|[y, m, d, _]| format!(r#"date("{y}-{m:02}-{d:02}")"#));
    Field { rows: rows.collect(), literals: literals.collect() }
}

fn sizes(random: &mut Rng) -> Field {
    let values = [None, Some(0), Some(1), Some(2), Some(3)];
    let literals = values.map(|value| value.map_or("null".into(), |value| value.to_string()));
    Field { literals: literals.into(), rows: vec![number_row(random, "o.size", &values)] }
}

/// The program, and an input for each set of rules that can hold together.
fn random_table(seed: u64) -> (String, BTreeMap<usize, String>) {
    let random = &mut Rng::with_seed(seed);
    let fields = [codes(random), dates(random), sizes(random)];
    let mut text = format!("{HEAD}\n| | R0 | R1 | R2 | R3 |\n|---|\n");
    for Row { stub, cells } in fields.iter().flat_map(|field| &field.rows) {
        let cells = Vec::from_iter(cells.iter().map(|(text, _)| &**text));
        text += &format!("| {stub} | {} |\n", cells.join(" | "));
    }
    text += "|---|\n| rule = | 0 | 1 | 2 | 3 |\nend\n";
    let ([codes, dates, sizes], mut inputs) =
        (fields.each_ref().map(Field::kinds), BTreeMap::new());
    for (a, code) in &codes {
        for (b, on) in &dates {
            for (c, size) in &sizes {
                inputs.insert(a & b & c, format!("(code: {code}, on: {on}, size: {size})"));
            }
        }
    }
    (text, inputs)
}

#[test]
fn a_run_takes_the_rule_that_holds() {
    for (text, inputs) in (0..120).map(random_table) {
        let program = Program::of_text(&text);
        let id = program.routine_named("T").unwrap();
        let engine = Engine::new(&program);
        let mut machine = Machine::new(&engine, Budget::steps(10_000));
        for (mask, input) in inputs {
            let order = parse_literal(&input, &program.routine(id).parameters()[0].ty).unwrap();
            let expected = match mask.count_ones() {
                0 => Err(ErrorCode::NoRule),
                1 => Ok(Value::Int(mask.ilog2().into())),
                _ => Err(ErrorCode::AmbiguousRules),
            };
            let result = machine.call(id, None, &[order], &mut Silent);
            assert_eq!(result.map_err(|error| error.code), expected, "{text}{input}");
        }
    }
}
