//! Seeded random chains of tables, and rows for them.

use std::fmt::Write;

use fastrand::Rng;

use super::Case;

const INPUTS: [(&str, &str); 6] =
    [("a", "int"), ("b", "int"), ("f", "bool"), ("t", "text"), ("d", "decimal"), ("o", "int?")];

struct Generator {
    random: Rng,
    /// How many tables have been written, and so can be called.
    tables: usize,
}

pub fn chain(seed: u64) -> Case {
    let mut generator = Generator { random: Rng::with_seed(seed), tables: 0 };
    let source = String::from_iter((0..generator.random.usize(1..5)).map(|_| generator.table()));
    let mut row = || {
        let mut cell = |(name, _)| {
            let is_null = generator.random.u8(..if name == "o" { 3 } else { 100 }) == 0;
            (!is_null).then(|| generator.value(name).trim_matches('"').to_owned())
        };
        Vec::from(INPUTS.map(&mut cell))
    };
    let rows = Vec::from_iter((0..80).map(|_| row()));
    let columns = INPUTS.map(|(name, ty)| (name.to_owned(), ty)).into();
    Case { file: "chain.tl", source, table: format!("T{}", generator.tables), columns, rows }
}

impl Generator {
    fn pick<'text>(&mut self, choices: &[&'text str]) -> &'text str {
        choices[self.random.usize(..choices.len())]
    }

    fn value(&mut self, variable: &str) -> String {
        match variable {
            "f" => self.random.bool().to_string(),
            "t" => format!(
                "\"{}{}\"",
                self.pick(&["", "a", "B", "é", "若"]),
                self.pick(&["", "a", "'", "%"])
            ),
            "d" => {
                format!("{}.{}", self.random.i8(-2..5), self.pick(&["0", "5", "50", "25", "125"]))
            }
            _ if self.random.u8(..60) == 0 => {
                self.pick(&["9223372036854775807", "-9223372036854775807", "4294967296"]).into()
            }
            _ => self.random.i32(-3..8).to_string(),
        }
    }

    fn call(&mut self) -> String {
        let table = self.tables - self.random.usize(..self.tables.min(2));
        let (a, d) = (self.int(1), self.pick(&["d", "d", "d + 1", "0.5"]));
        format!(
            "T{table}({a}, {}, {}, t, {d}, o)",
            self.pick(&["a", "b"]),
            self.pick(&["f", "not f"])
        )
    }

    fn int(&mut self, depth: u8) -> String {
        match self.random.u8(..if depth == 0 { 3 } else { 12 }) {
            0 => format!("({})", self.value("a")),
            1 | 2 => self.pick(&["a", "b", "a", "b", "r", "(o ?? 2)"]).into(),
            3 => {
                format!("{}({}, {})", self.pick(&["min", "max"]), self.int(depth - 1), self.int(0))
            }
            4 => format!("{}({})", self.pick(&["abs", "-", "o + "]), self.int(depth - 1)),
            5 => format!("{}({})", self.pick(&["floor", "ceil"]), self.decimal(depth - 1)),
            6 => format!(
                "(if {} then {} else {})",
                self.condition(depth - 1),
                self.int(depth - 1),
                self.int(0)
            ),
            _ => {
                let operator = self.pick(&["+", "+", "-", "-", "*", "/", "mod"]);
                format!(
                    "(({}) {operator} ({}))",
                    self.int(depth - 1),
                    self.pick(&["a", "b", "3", "-2"])
                )
            }
        }
    }

    /// Its numbers stay within the digits that every database has.
    fn decimal(&mut self, depth: u8) -> String {
        match self.random.u8(..if depth == 0 { 3 } else { 8 }) {
            0 => format!("({})", self.value("d")),
            1 => "d".into(),
            2 => "decimal(a mod 100)".into(),
            3 => format!(
                "round({} / {}, 3)",
                self.decimal(depth - 1),
                self.pick(&["d", "(b mod 7)", "3", "0.7"])
            ),
            4 => {
                let function = self.pick(&["round", "round_even", "floor", "ceil"]);
                format!(
                    "{function}({}, {})",
                    self.decimal(depth - 1),
                    self.pick(&["0", "1", "2", "-1", "b mod 3"])
                )
            }
            _ => {
                let operator = self.pick(&["+", "-", "*", "mod"]);
                format!("({} {operator} {})", self.decimal(depth - 1), self.decimal(0))
            }
        }
    }

    fn order(&mut self) -> &'static str {
        self.pick(&["<", "<=", ">", ">=", "=", "!="])
    }

    fn condition(&mut self, depth: u8) -> String {
        let comparison = format!("{} {} {}", self.int(depth), self.order(), self.int(0));
        match self.pick(&["", "", "and", "or", "implies", "iff"]) {
            "" => comparison,
            logic => format!("{} {logic} {comparison}", self.pick(&["f", "not f", "o = null"])),
        }
    }

    fn cell(&mut self, stub: &str, is_key: bool) -> String {
        let [x, y] = [(); 2].map(|()| self.value(stub));
        match (stub, self.random.u8(..12)) {
            (_, 0..=2) if !is_key => self.pick(&["", "", "-"]).into(),
            _ if stub == "f" || stub.starts_with('(') => self.pick(&["Y", "N"]).into(),
            ("a <", _) => self.int(1),
            (_, 5) => format!("{x}, {y}"),
            _ if is_key => x,
            ("o", 4) => self.pick(&["null", "not(null)", "null, 1"]).into(),
            ("t", 4) => format!("{} {x}", self.pick(&["starts with", "ends with", "contains"])),
            ("a" | "b", 4) => format!("{} {}", self.order(), self.int(1)),
            (_, 6) => format!("not({x}, > {y})"),
            (_, 7) => format!("{}{x}..{y}{}", self.pick(&["[", "("]), self.pick(&["]", ")"])),
            (_, 8) => format!("in {{{x}, {y}}}"),
            _ => format!("{} {x}", self.order()),
        }
    }

    /// An int, which may come from an earlier table.
    fn result(&mut self) -> String {
        match self.random.u8(..if self.tables == 0 { 1 } else { 5 }) {
            0 | 1 => self.int(2),
            2 => format!("{}.r + {}", self.call(), self.int(0)),
            3 => format!("card {}.s", self.call()),
            _ => format!("(try({}) ?? (-1, 0.5, \"\"))(1)", self.call()),
        }
    }

    fn table(&mut self) -> String {
        let has_keys = self.random.u8(..5) == 0;
        let rules = if has_keys { self.random.usize(40..70) } else { self.random.usize(1..5) };
        let hit = self.pick(&["unique", "first", "first", "first", "any", "all"]);
        let hit = if has_keys && hit == "all" { "first" } else { hit };
        let otherwise = self.pick(&["", "else |", "else |"]);
        let all = rules + usize::from(!otherwise.is_empty());
        let [input, output] = [(); 2].map(|()| self.pick(&["", "", "", " in -2..500"]));
        let mut table = format!(
            "table T{}(a: int{input}, b: int, f: bool, t: text, d: decimal, o: int?) \
             -> (r: int{output}, m: decimal, s: text) hit {hit}\n| |",
            self.tables + 1
        );
        (0..rules).for_each(|rule| write!(table, " R{rule} |").unwrap());
        write!(table, " {otherwise}\n|---|\n").unwrap();
        let (mut has_entry, rows) = (false, self.random.usize(1..4));
        for row in 0..rows {
            let stub = match self.pick(
                &["a", "b", "t", "d", "o", "f", "a <", "a - b", "?", "call"]
                    [..if has_keys { 5 } else { 10 }],
            ) {
                "?" => format!("({})", self.condition(1)),
                "call" if self.tables > 0 => format!("{}.r", self.call()),
                "call" => "b".into(),
                stub => stub.into(),
            };
            let is_entry = row == 1 && !has_keys && self.random.bool();
            has_entry |= is_entry;
            let cells = Vec::from_iter(
                (0..rules).map(|rule| self.cell(&stub, has_keys && rule % 20 != 19)),
            );
            writeln!(
                table,
                "| {}{stub} | {} |",
                if is_entry { "again: " } else { "" },
                cells.join(" | ")
            )
            .unwrap();
        }
        table += "|---|\n";
        for stub in ["r =", "m = m +", "s = s +", "goto"] {
            let cell = |rule: usize| match stub {
                "r =" if has_keys && !rule.is_multiple_of(16) => self.value("a"),
                "r =" if hit == "any" => self.pick(&["1", "a", "b"]).into(),
                "r =" => self.result(),
                _ if hit == "any" => String::new(),
                "m = m +" if has_keys => format!("d * {}", self.value("d")),
                "m = m +" => self.decimal(2),
                "s = s +" => self.value("t"),
                _ => if self.random.u8(..4) == 0 { "done" } else { "" }.into(),
            };
            writeln!(table, "| {stub} | {} |", Vec::from_iter((0..all).map(cell)).join(" | "))
                .unwrap();
        }
        let jump = if has_entry {
            format!("[{} => goto again]\n", self.condition(0))
        } else {
            String::new()
        };
        let ending =
            format!("[{} => return]\nr = r + 1\ndone: m = m + 1\nend\n", self.condition(1));
        self.tables += 1;
        table.replacen("\n| |", &format!("\n{jump}| |"), 1) + &ending
    }
}
