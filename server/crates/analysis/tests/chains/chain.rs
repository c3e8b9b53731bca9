//! Draws chains. Every table has the same inputs, and may call those above it.

use fastrand::Rng;
use tl_program::Value;

/// The inputs of every table of a chain.
pub struct Inputs {
    pub heading: &'static str,
    pub values: fn() -> Vec<Vec<Value>>,
    /// Whether the values show all that a table can do.
    pub are_all: bool,
}

/// `spare` has too many values to try them all, so each answer must come from the solver.
pub const INPUTS: Inputs = Inputs {
    heading: r#"a: int in 0..9, b: int in -2..3, kind: text in {"x", "y", "z"}, spare: int"#,
    values,
    are_all: true,
};

fn values() -> Vec<Vec<Value>> {
    let pairs = (0..=9).flat_map(|a| (-2..=3).map(move |b| (a, b)));
    pairs
        .flat_map(|(a, b)| {
            ["x", "y", "z"].map(|kind| {
                vec![Value::Int(a), Value::Int(b), Value::Text(kind.into()), Value::Int(0)]
            })
        })
        .collect()
}

#[derive(Clone)]
pub struct Table {
    pub name: String,
    pub inputs: &'static str,
    pub heading: String,
    pub opening: String,
    pub stubs: Vec<String>,
    /// For each rule, its name, its condition cells and its result.
    pub rules: Vec<Vec<String>>,
}

pub fn text(tables: &[Table]) -> String {
    let table = |Table { name, inputs, heading, opening, stubs, rules }: &Table| {
        let row = |cells: &Vec<String>| {
            let (result, conditions) = cells.split_last().unwrap();
            format!("| {} || {result} |\n", conditions.join(" | "))
        };
        let rows: String = rules.iter().map(row).collect();
        format!(
            "table {name}({inputs}) -> {heading}\n{opening}| rule | {} || r = |\n|---|\n{rows}end\n",
            stubs.join(" | ")
        )
    };
    tables.iter().map(table).collect()
}

pub fn pick(random: &mut Rng, choices: &[&str]) -> String {
    choices[random.usize(..choices.len())].to_owned()
}

/// With `is_tame`, every table is a partition of its inputs and nothing can fail.
pub fn draw(random: &mut Rng, length: usize, is_tame: bool) -> Vec<Table> {
    (0..length).map(|index| table(random, index, is_tame)).collect()
}

fn call(random: &mut Rng, index: usize, is_tame: bool) -> String {
    let risky = ["a + 1, b", "a, b - 1", "a + b, b"];
    let arguments = if is_tame || random.u8(..5) > 0 {
        pick(random, &["a, b", "a, b", "9 - a, b", "a / 2, 1 - b"])
    } else {
        pick(random, &risky)
    };
    format!(
        "T{}({arguments}, kind, spare)",
        index - 1 - usize::from(index > 1 && random.u8(..4) == 0)
    )
}

fn table(random: &mut Rng, index: usize, is_tame: bool) -> Table {
    let mut opening = String::new();
    let mut stubs =
        vec![pick(random, &["a", "a", "a + b", "2 * a - b", "a mod 4", "max(a, 2 * b)"])];
    if index > 0 && random.u8(..4) > 0 {
        stubs[0] = call(random, index, is_tame);
    }
    if random.u8(..4) == 0 {
        opening = format!("var t: int = {}\n", std::mem::replace(&mut stubs[0], "t".to_owned()));
    }
    if !is_tame && random.u8(..6) == 0 {
        opening += &pick(
            random,
            &["require a > b\n", "require b != 0\n", "if b = 0 then [r = 1; return]\n"],
        );
    }
    stubs.push(pick(random, &["b", "kind"]));

    let (low, high) = (random.i32(1..4), random.i32(4..8));
    let firsts = [format!("< {low}"), format!("{low}..{high}"), format!("> {high}")];
    let seconds = match &*stubs[1] {
        "b" => [["<= 0", "> 0"], ["0", "!= 0"], ["< 2", "2, 3"]][random.usize(..3)],
        _ => [[r#""x""#, r#""y", "z""#], [r#"not("z")"#, r#""z""#]][random.usize(..2)],
    };
    let mut rules = Vec::new();
    for first in &firsts {
        for second in if random.bool() { &seconds[..] } else { &[""] } {
            let result = result(random, index, is_tame);
            rules.push(vec![
                format!("R{}", rules.len() + 1),
                first.clone(),
                (*second).to_owned(),
                result,
            ]);
        }
    }
    let output = if is_tame {
        "int".to_owned()
    } else {
        pick(random, &["int", "int", "int in 0..12", "int in 1..40", "int?"])
    };
    let policy = pick(random, &["", " hit first"]);
    let mut table = Table {
        name: format!("T{index}"),
        inputs: INPUTS.heading,
        heading: format!("(r: {output}){policy}"),
        opening,
        stubs,
        rules,
    };
    if !is_tame && random.u8(..3) == 0 {
        table.change(random);
    }
    if output == "int?" {
        *table.rules[0].last_mut().unwrap() = "null".to_owned();
    }
    table
}

fn result(random: &mut Rng, index: usize, is_tame: bool) -> String {
    match random.u8(..if is_tame { 8 } else { 10 }) {
        0..5 => random.i32(0..10).to_string(),
        5 => pick(random, &["a", "a + b", "3 * b + 7"]),
        6 if index > 0 => format!("{} + 1", call(random, index, is_tame)),
        6 | 7 => pick(random, &["abs(b) + 2", "a * b + 1", "a / 3"]),
        8 => pick(random, &["12 / b", "a mod (b + 3)", "10 / (a - 4)", "20 / (a + b)"]),
        _ => pick(random, &["", "{4, 5, 6}[b]", "if b > 0 then 6 / b else 2"]),
    }
}

impl Table {
    /// Changes one cell, as a slip of the hand would.
    pub fn change(&mut self, random: &mut Rng) {
        let rule = random.usize(..self.rules.len());
        let cell = &mut self.rules[rule][random.usize(1..4)];
        let digits: Vec<_> =
            cell.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
        let digits: Vec<_> =
            digits.into_iter().filter(|&at| !cell[..at].ends_with(['T', '0', '1'])).collect();
        match random.choice(digits) {
            Some(at) if !cell.starts_with(['<', '>']) || random.bool() => {
                let digit = cell.as_bytes()[at] - b'0';
                let other =
                    if digit == 9 || digit > 1 && random.bool() { digit - 1 } else { digit + 1 };
                cell.replace_range(at..=at, &other.to_string());
            }
            Some(_) if cell[1..].starts_with('=') => cell.replace_range(1..2, ""),
            Some(_) => cell.insert(1, '='),
            None if cell.contains('"') => {
                *cell =
                    if cell.contains('x') { cell.replace('x', "y") } else { cell.replace('z', "x") }
            }
            None => {}
        }
    }
}
