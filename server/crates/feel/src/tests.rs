//! Expressions and their values. Each line of a table is `expression => value`.

mod builtins;
mod language;
mod limits;
mod model;
mod properties;

use crate::syntax::{Scope, parse_program};
use crate::{Budget, DateTime, Failure, Machine, Program, Value};

fn run_within(text: &str, budget: Budget) -> Result<Value, Failure> {
    let tree = parse_program(text, &Scope::default()).unwrap_or_else(|it| panic!("{text}: {it}"));
    let now = DateTime::parse("2026-03-01T08:30:00+01:00");
    Machine::new(budget, now).evaluate(&Program::compile(&tree, &[""; 0]), [])
}

fn run(text: &str) -> Result<Value, Failure> {
    run_within(text, Budget::default())
}

/// Checks every line, with `prelude` before each, and shows all that differ.
fn check_after(prelude: &str, table: &str) {
    let lines = table.lines().map(str::trim).filter(|line| !line.is_empty());
    let wrong: Vec<_> = lines
        .filter_map(|line| {
            let (text, expected) = line.rsplit_once(" => ").unwrap();
            let found = run(&format!("{prelude}{text}")).map(|value| value.to_string());
            (found.as_deref() != Ok(expected)).then(|| format!("{line}, but it is {found:?}"))
        })
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn check(table: &str) {
    check_after("", table);
}
