//! A file's tables as data, for a client that draws and edits them.
//!
//! The tables of a DMN file or a sheet are given as they stand there: in the file's order, with its
//! own notation, and with ranges in its text.

mod evaluation;
mod imported;
mod json;
mod native;

use std::{borrow::Cow, ops::Range, sync::Arc};

use tl_analysis::graph::Flowchart;
use tl_program::{Code, Detail, Finding, Program, Severity, Type, Value};
use tl_workspace::Build;

pub use self::evaluation::evaluation;
pub(crate) use self::imported::range_of as range_in_original;
pub use self::json::{Position, to_json};
pub(crate) use self::native::grid_view;

#[derive(Clone, Debug, Default)]
pub struct Table<'p> {
    pub name: Arc<str>,
    pub range: Range<usize>,
    /// Where the flowchart's spans count from.
    pub start: usize,
    pub is_draft: bool,
    /// An imported table that could not be read has nothing to run.
    pub can_run: bool,
    /// As TL runs it.
    pub hit: &'static str,
    /// As the file states it.
    pub policy: &'static str,
    /// Those that an edit can set.
    pub policies: Vec<&'static str>,
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
    pub labels: Vec<Arc<str>>,
    /// The names of the tables that it calls.
    pub calls: Vec<Arc<str>>,
    /// In the order of [`ir::Routine::grids`](tl_program::ir::Routine::grids).
    pub grids: Vec<Grid<'p>>,
    /// Those that lie in none of its grids.
    pub findings: Vec<PlacedFinding<'p>>,
    pub flow: Option<Flowchart>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Arc<str>,
    pub ty: Type,
    pub domain: Option<String>,
    pub choices: Option<Vec<Value>>,
    pub example: Option<Value>,
}

#[derive(Clone, Debug, Default)]
pub struct Grid<'p> {
    pub range: Range<usize>,
    pub is_turned: bool,
    pub is_editable: bool,
    /// Whether its rules' names are written in the file.
    pub has_names: bool,
    pub conditions: Vec<Stub<'p>>,
    pub actions: Vec<Stub<'p>>,
    pub notes: Vec<Stub<'p>>,
    pub rules: Vec<Rule<'p>>,
    pub findings: Vec<PlacedFinding<'p>>,
}

#[derive(Clone, Debug, Default)]
pub struct Stub<'p> {
    pub text: Cow<'p, str>,
    pub label: Option<&'p str>,
    /// What a DMN file calls the column, for people.
    pub caption: Option<String>,
    pub range: Range<usize>,
    pub type_name: Option<String>,
    /// The cells that its domain suggests.
    pub choices: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Rule<'p> {
    pub name: Cow<'p, str>,
    pub is_else: bool,
    pub range: Range<usize>,
    /// One for each condition, then each action, then each note.
    pub cells: Vec<(Cow<'p, str>, Range<usize>)>,
}

/// A finding, with the rules and cells that it is about.
#[derive(Clone, Debug)]
pub struct PlacedFinding<'p> {
    pub code: Code,
    pub severity: Severity,
    pub message: &'p str,
    pub help: Option<&'p str>,
    pub range: Range<usize>,
    pub detail: Option<&'p Detail>,
    pub rules: Vec<usize>,
    /// Each a rule and a column.
    pub cells: Vec<(usize, usize)>,
    /// For a gap, the conditions of the rule that would fill it.
    pub missing_cells: Option<Vec<String>>,
}

/// Every table of the root file, and every other routine that holds a grid.
pub fn tables<'p>(program: &'p Program, findings: &'p [Finding]) -> Vec<Table<'p>> {
    native::routines(program)
        .map(|(placed, routine)| native::table(placed, routine, findings))
        .collect()
}

/// The errors of an imported file that has no table to hold them, such as one of half-typed XML.
fn findings_without_table<'p>(build: &'p Build, tables: &[Table<'p>]) -> Vec<PlacedFinding<'p>> {
    imported::own_findings(&build.file).filter(|_| tables.is_empty()).map(|(_, it)| it).collect()
}

/// As [`tables`], for a file of any format.
pub fn tables_of<'p>(build: &'p Build, findings: &'p [Finding]) -> Vec<Table<'p>> {
    match crate::original_of(&build.file) {
        Some(original) => imported::tables(build, original, findings),
        None => tables(&build.program, findings),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The choices and the example that a form is given for an input declared so.
    #[track_caller]
    fn check(declaration: &str, choices: &str, example: &str) {
        let program = Program::of_text(&format!("table T(a: {declaration})\nend"));
        let input = &tables(&program, &[])[0].inputs[0];
        let found: Vec<String> = input.choices.iter().flatten().map(Value::to_string).collect();
        assert_eq!(found.join(" "), choices);
        assert_eq!(input.example.as_ref().unwrap().to_string(), example);
    }

    #[test]
    fn a_list_or_a_short_range_gives_choices() {
        check(r#"text in {"basic", "gold"}"#, r#""basic" "gold""#, r#""basic""#);
        check("int in {[1..4), 9}", "1 2 3 9", "1");
    }

    #[test]
    fn an_example_lies_in_the_domain() {
        check("int in 18..120", "", "18");
        check("decimal in > 0", "", "1");
        check("int? in < 0", "", "-1");
        check("(char, {int})", "", "(#A, {})");
    }
}
