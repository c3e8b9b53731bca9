//! Data that is no decision table: a log, a list of customers, a set of measurements. Checked as
//! rules, it would give an overlap for every repeated row.

use rustc_hash::FxHashSet;

use super::cell_kind::{is_plain_number, is_test};
use super::{Arrangement, Line, RawTable, Refinement};
use crate::finding::{ImportFinding, excerpt};
use crate::import::HitPolicy;
use crate::import::sheet::cell::is_dash;
use crate::import::sheet::page::Cell;

/// A smaller table has few enough findings to be left to them.
const FEWEST_ROWS: usize = 20;

impl Refinement<'_> {
    /// Only a table is doubted in which nothing shows that it is meant as rules.
    pub(super) fn refuse_data(&self, table: &RawTable) -> Result<(), ImportFinding> {
        let rows = table.rules.len();
        let has_tests = |line: &Line| {
            line.cells.iter().any(|cell| is_test(cell) || !cell.is_blank() && is_dash(&cell.text))
        };
        let is_unmarked = table.has_guessed_output
            && table.arrangement == Arrangement::Rows
            && table.hit.is_none();
        if rows < FEWEST_ROWS
            || !is_unmarked
            || self.hit != HitPolicy::Unique
            || self.default.is_some()
            || table.inputs.iter().any(has_tests)
        {
            return Ok(());
        }
        let repeats = rows - self.groups(table, &[]).len();
        let is_varied = |line: &&Line| {
            line.cells.iter().map(|cell| &cell.text).collect::<FxHashSet<_>>().len()
                >= FEWEST_ROWS / 2
        };
        let mostly = |is: fn(&Cell) -> bool| {
            let fits =
                move |line: &&Line| line.cells.iter().filter(|cell| is(cell)).count() * 2 > rows;
            table
                .inputs
                .iter()
                .filter(fits)
                .filter(is_varied)
                .map(|line| excerpt(&line.heading.text))
                .collect::<Vec<_>>()
        };
        let why = if repeats >= FEWEST_ROWS / 2 && repeats * 4 >= rows {
            format!("{repeats} of its {rows} rows repeat the inputs of another")
        } else if let [first, second, ..] = &mostly(is_measurement)[..] {
            format!(
                "{first} and {second} hold amounts, which each rule would have to match exactly"
            )
        } else if let ([first, ..], 3..) = (&mostly(is_record_key)[..], table.inputs.len()) {
            format!("{first} holds an address or a time stamp for each row")
        } else {
            return Ok(());
        };
        let message = format!(
            "this looks like data, not like a decision table: no cell holds a test, and {why}"
        );
        let help = "if it is one, name its outputs with `--outputs`, or its layout with `--layout`";
        Err(ImportFinding::error(table.origin.clone(), message).with_help(help))
    }
}

fn is_measurement(cell: &Cell) -> bool {
    is_plain_number(cell) && cell.text.contains(['.', ','])
}

fn is_record_key(cell: &Cell) -> bool {
    cell.text.contains('@')
        || cell.text.starts_with(char::is_numeric)
            && cell.text.matches(':').count() == 2
            && cell.text.len() > 16
}
