//! Draws chains over decimals, texts, `null` and dates. Their inputs are endless, so they are run on
//! the values around the constants of their cells.

use fastrand::Rng;
use tl_program::{Date, Value};

use crate::chain::{Inputs, Table, pick};

pub const INPUTS: Inputs = Inputs {
    heading: "d: decimal in 0..10, s: text, t: text, n: int?, day: date, spare: int",
    values,
    are_all: false,
};

fn values() -> Vec<Vec<Value>> {
    let texts = |texts: &[&str]| Vec::from_iter(texts.iter().map(|&own| Value::Text(own.into())));
    let decimals = ["0", "1", "1.5", "2", "2.5", "5", "5.5", "10"];
    let days = ["2024-12-31", "2025-01-01", "2025-06-15"];
    let each = [
        decimals.map(|own| Value::Decimal(own.parse().unwrap())).into(),
        texts(&["x", "xy", "z", ""]),
        texts(&["x", "z"]),
        vec![Value::Null, Value::Int(0), Value::Int(2)],
        days.map(|own| Value::Date(Date::parse(own).unwrap())).into(),
        vec![Value::Int(0)],
    ];
    each.iter().fold(vec![Vec::new()], |lists, values| {
        let pairs = lists.iter().flat_map(|list| values.iter().map(move |value| (list, value)));
        pairs.map(|(list, value)| [list, std::slice::from_ref(value)].concat()).collect()
    })
}

/// A type, some expressions of it, and some ways to share its values among rules.
struct Kind {
    ty: &'static str,
    subjects: &'static [&'static str],
    results: &'static [&'static str],
    cells: &'static [&'static [&'static str]],
}

const KINDS: [Kind; 4] = [
    Kind {
        ty: "decimal",
        subjects: &["d", "d * 2 - 1", "d + (n ?? 1)"],
        results: &["1.5", "2", "7.25", "d", "d * 0.5 + 1", "n + 0.5"],
        cells: &[&["< 2", "[2..5]", "> 5"], &["<= 2.5", "> 2.5"], &["< d", ">= d"]],
    },
    Kind {
        ty: "text",
        subjects: &["s", "t"],
        results: &[r#""x""#, r#""z""#, r#""xy""#, "s", "t"],
        cells: &[
            &[r#""x""#, r#""z", "xy""#, r#"not("x", "z", "xy")"#],
            &["t", "!= t"],
            &[r#"starts with "x""#, r#"not(starts with "x")"#],
            &[r#"ends with "z""#, r#"not(ends with "z")"#],
        ],
    },
    Kind {
        ty: "int?",
        subjects: &["n"],
        results: &["null", "1", "3", "n", "card s"],
        cells: &[&["null", "< 2", ">= 2"], &["null", "not(null)"]],
    },
    Kind {
        ty: "date",
        subjects: &["day", "day + 1"],
        results: &["day", "day - 1", r#"date("2025-01-01")"#],
        cells: &[&[r#"< date("2025-01-01")"#, r#">= date("2025-01-01")"#], &["< day", ">= day"]],
    },
];

pub fn draw(random: &mut Rng, length: usize) -> Vec<Table> {
    let kinds: Vec<_> = (0..length).map(|_| &KINDS[random.usize(..KINDS.len())]).collect();
    (0..length).map(|index| table(random, &kinds[..=index])).collect()
}

/// `kinds` are those of the results of the tables so far, and of this one.
fn table(random: &mut Rng, kinds: &[&Kind]) -> Table {
    let (index, own) = (kinds.len() - 1, kinds[kinds.len() - 1]);
    let mut columns = [(); 2].map(|()| {
        let kind = &KINDS[random.usize(..KINDS.len())];
        (pick(random, kind.subjects), kind)
    });
    if index > 0 {
        let arguments =
            pick(random, &["d, s, t, n", "d, s, t, n", "10 - d, t, s, n", r#"d, s, "x", null"#]);
        columns[0] = (format!("T{}({arguments}, day, spare)", index - 1), kinds[index - 1]);
    }
    let mut opening = pick(random, &["", "", "", "", "", "require d > 1\n", "require s != t\n"]);
    if random.u8(..4) == 0 {
        let (subject, kind) = &mut columns[0];
        opening += &format!("var v: {} = {}\n", kind.ty, std::mem::replace(subject, "v".into()));
    }
    let [firsts, seconds] =
        columns.each_ref().map(|(_, kind)| kind.cells[random.usize(..kind.cells.len())]);
    let mut rules = Vec::new();
    for first in firsts {
        for second in if random.bool() { seconds } else { &[""] } {
            let (name, result) = (format!("R{}", rules.len() + 1), pick(random, own.results));
            rules.push(vec![name, (*first).to_owned(), (*second).to_owned(), result]);
        }
    }
    let policy = pick(random, &["", " hit first", " hit all"]);
    if random.u8(..5) == 0 {
        rules.remove(random.usize(..rules.len()));
    }
    let (name, heading) = (format!("T{index}"), format!("(r: {}){policy}", own.ty));
    let stubs = columns.map(|(subject, _)| subject).into();
    Table { name, inputs: INPUTS.heading, heading, opening, stubs, rules }
}

/// Gives one rule the result of another, or no test in one column.
pub fn change(table: &mut Table, random: &mut Rng) {
    let [rule, other] = [(); 2].map(|()| random.usize(..table.rules.len()));
    match table.rules[other][3].clone() {
        result if result != table.rules[rule][3] => table.rules[rule][3] = result,
        _ => table.rules[rule][1].clear(),
    }
}
