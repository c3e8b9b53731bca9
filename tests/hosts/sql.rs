//! What `tl compile --to sql` prints, run on real databases and compared with `tl batch`.
//!
//! Spark is slow to start, so its test runs only when asked for: `scripts/test spark`.

mod programs;
mod random;

use std::collections::BTreeSet;

use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::support::{Folder, Run};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Database {
    DuckDb,
    Postgres,
    Spark,
}

/// A table, and the rows to run it on.
struct Case {
    file: &'static str,
    source: String,
    table: String,
    /// Each column's name, and its type in TL or in SQL.
    columns: Vec<(String, &'static str)>,
    /// `None` is `NULL`.
    rows: Vec<Vec<Option<String>>>,
}

impl Database {
    fn name(self) -> &'static str {
        ["duckdb", "postgres", "spark"][self as usize]
    }

    fn column_type(self, ty: &'static str) -> &'static str {
        match (ty.trim_end_matches('?'), self) {
            ("int", _) => "BIGINT",
            ("bool", _) => "BOOLEAN",
            ("decimal", Self::Postgres) => "NUMERIC",
            ("decimal", _) => "DECIMAL(38, 18)",
            ("datetime", Self::Spark) => "TIMESTAMP_NTZ",
            ("datetime", _) => "TIMESTAMP",
            ("text" | "time" | "as text", Self::Spark) => "STRING",
            ("as text", _) => "TEXT",
            ("float", Self::Spark) => "DOUBLE",
            ("float", _) => "DOUBLE PRECISION",
            (ty, _) => ty,
        }
    }

    /// Asserts that each row gets the engine's outputs or error, and gives the errors that were met.
    fn agrees(self, cases: &[Case]) -> BTreeSet<String> {
        let (jobs, expected): (Vec<_>, Vec<_>) =
            cases.iter().map(|case| case.prepare(self)).unzip();
        let folder = Folder::with("database.py", include_str!("sql/database.py"));
        let mut python = folder.command("python3");
        let input = Value::from(jobs).to_string();
        let answers =
            Run::of(python.args(["database.py", self.name()]), input.as_bytes()).exits(0).json();
        let (mut endings, mut faults) = (BTreeSet::new(), Vec::new());
        for (index, (case, expected)) in cases.iter().zip(expected).enumerate() {
            let Some(rows) = answers[index].as_array().filter(|rows| rows.len() == expected.len())
            else {
                faults.push(format!("{}: {}\n{}", case.table, answers[index], case.source));
                continue;
            };
            let fault = rows.iter().find_map(|row| {
                let id: usize = row["id"].as_str().unwrap().parse().unwrap();
                endings.insert(row["tl_error"].as_str().unwrap_or("none").to_owned());
                let is_right = self.is_result(row, &expected[id], case.columns.len() + 1);
                (!is_right).then(|| {
                    format!("{}: {row}\nexpected {}\n{}", case.table, expected[id], case.source)
                })
            });
            faults.extend(fault);
        }
        let headlines = Vec::from_iter(faults.iter().filter_map(|fault| fault.lines().next()));
        assert!(faults.is_empty(), "{}\nAll faults:\n{}", faults[0], headlines.join("\n"));
        endings
    }

    /// The first `own` columns are the relation's.
    fn is_result(self, row: &Value, expected: &Value, own: usize) -> bool {
        let found = Vec::from_iter(row.as_object().unwrap().values().skip(own));
        let (error, outputs) = found.split_last().unwrap();
        if **error != expected["error"]["code"] {
            return false;
        }
        let wanted =
            if error.is_null() { leaves(expected) } else { vec![&Value::Null; outputs.len()] };
        wanted.len() == outputs.len() && wanted.iter().zip(outputs).all(|(a, b)| self.is_same(a, b))
    }

    fn is_same(self, wanted: &Value, found: &Value) -> bool {
        match (wanted, found) {
            (Value::Array(a), Value::Array(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.is_same(a, b))
            }
            (Value::Bool(flag), Value::String(text)) => flag.to_string() == *text,
            (Value::String(number), Value::String(text))
                if let Some(number) = number.strip_prefix(NUMBER) =>
            {
                let [a, b] = [number, text].map(|it| it.parse::<Decimal>().unwrap());
                // Only a number with more places than the database has may differ, in the last.
                let is_exact = self == Self::Postgres || a.normalize().scale() <= 18;
                a == b
                    || !is_exact
                        && (a - b).abs() <= Decimal::new(1, 18).max(a.abs() * Decimal::new(1, 27))
            }
            _ => wanted == found,
        }
    }
}

/// Marks a number that is kept as a text, so that it never becomes a float.
const NUMBER: &str = "number ";

fn with_exact_numbers(line: &str) -> Value {
    let (mut marked, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    let mut was_number = false;
    for c in line.chars() {
        let is_number = !is_quoted && (c.is_ascii_digit() || "-.".contains(c));
        match (was_number, is_number) {
            (false, true) => marked.extend(["\"", NUMBER]),
            (true, false) => marked.push('"'),
            _ => {}
        }
        is_quoted ^= c == '"' && !is_escaped;
        (is_escaped, was_number) = (c == '\\' && !is_escaped, is_number);
        marked.push(c);
    }
    serde_json::from_str(&marked).unwrap()
}

/// A record has a column for each field.
fn leaves(value: &Value) -> Vec<&Value> {
    value.as_object().map_or(vec![value], |fields| fields.values().flat_map(leaves).collect())
}

impl Case {
    /// The job for the database, and the engine's result for each row.
    fn prepare(&self, database: Database) -> (Value, Vec<Value>) {
        let folder = Folder::with(self.file, &self.source);
        let flags = ["--to", "sql", "--dialect", database.name(), "--from", "the rows"];
        let query =
            folder.tl(&[&["compile", self.file, "--only", &self.table], &flags[..]].concat());
        let query = query.exits(0);
        let records = String::from_iter(self.rows.iter().map(|row| self.record(row) + "\n"));
        let engine =
            folder.tl_with_input(&["batch", self.file, &self.table, "--jobs", "1"], records);
        let expected = Vec::from_iter(engine.stdout.lines().map(with_exact_numbers));
        assert_eq!(expected.len(), self.rows.len(), "{}", engine.stderr);

        let columns = self.columns.iter().map(|(name, ty)| json!([name, database.column_type(ty)]));
        let columns = Vec::from_iter([json!(["id", "BIGINT"])].into_iter().chain(columns));
        let rows = self
            .rows
            .iter()
            .enumerate()
            .map(|(id, row)| [&[Some(id.to_string())], &row[..]].concat());
        (json!({"columns": columns, "rows": Vec::from_iter(rows), "query": query.stdout}), expected)
    }

    /// The column `a.b` is the field `b` of the record `a`.
    fn record(&self, row: &[Option<String>]) -> String {
        let mut fields: Vec<(&str, Vec<String>)> = Vec::new();
        for ((name, ty), cell) in self.columns.iter().zip(row) {
            let is_bare = |cell: &str| match ty.trim_end_matches('?') {
                "as text" => serde_json::from_str::<Value>(cell).is_ok(),
                ty => ["int", "decimal", "bool", "float"].contains(&ty),
            };
            let value = cell
                .clone()
                .filter(|cell| is_bare(cell))
                .unwrap_or_else(|| json!(cell).to_string());
            let (outer, inner) = name.split_once('.').unwrap_or(("", name));
            if fields.last().is_none_or(|last| last.0 != outer) {
                fields.push((outer, Vec::new()));
            }
            fields.last_mut().unwrap().1.push(format!("{}:{value}", json!(inner)));
        }
        let groups = fields.iter().map(|(outer, fields)| match *outer {
            "" => fields.join(","),
            _ => format!("{}:{{{}}}", json!(outer), fields.join(",")),
        });
        format!("{{{}}}", Vec::from_iter(groups).join(","))
    }
}

fn assert_agrees(database: Database, chains: u64) {
    let endings = database.agrees(
        &[programs::cases(), Vec::from_iter((0..chains).map(random::chain))]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>(),
    );
    let all = [
        "ambiguous-rules",
        "bad-input",
        "division-by-zero",
        "index-out-of-range",
        "no-rule",
        "none",
        "out-of-domain",
        "overflow",
        "unfinished-cell",
    ];
    assert_eq!(Vec::from_iter(endings), all);
}

#[test]
fn duckdb_agrees_with_the_engine() {
    assert_agrees(Database::DuckDb, 60);
}

#[test]
fn postgres_agrees_with_the_engine() {
    assert_agrees(Database::Postgres, 60);
}

#[test]
#[ignore = "needs pyspark and Java, and takes minutes"]
fn spark_agrees_with_the_engine() {
    assert_agrees(Database::Spark, 8);
}
