//! Lookup tables: rows that list the combinations of some words.
//!
//! Four rows for `low` and `high` in two columns are complete. Nobody wants to hear that some
//! third word has no rule, but a combination that is left out is a gap. So each column's words
//! become its allowed values. The words of a rate card, beside its bands or on the axes of a cross
//! table, are a listing too.

use rustc_hash::FxHashSet;
use tl_program::Value;
use tl_program::ir::Comparison;

use super::{Arrangement, Line, RawTable, Refinement};
use crate::import::feel::{Expr, Test};
use crate::import::sheet::cell::{CellReader, Kind};
use crate::import::sheet::page::Cell;
use crate::import::{ImportFinding, Layout};

/// The different values that a column names.
struct Listing {
    kind: Kind,
    values: Vec<Value>,
    /// Whether each cell is one value, and none a blank, a list or a test.
    is_plain: bool,
    /// Whether no cell holds for a value that is not named.
    is_closed: bool,
}

impl Refinement<'_> {
    /// Tells whether any column got allowed values. With `has_ranges`, it has bands or thresholds.
    pub(super) fn close_domains(
        &self,
        table: &mut RawTable,
        has_ranges: bool,
        findings: &mut Vec<ImportFinding>,
    ) -> bool {
        let is_named = self.layout == Some(Layout::Lookup);
        let is_cross = table.arrangement == Arrangement::Cross;
        if !is_named && (self.default.is_some() || !self.hit.is_single() || table.inputs.len() < 2)
        {
            return false;
        }
        let is_card = is_cross || has_ranges;
        let has_tests = |line: &Line| {
            line.cells.iter().take(16).any(|cell| cell.text.starts_with(['<', '>', '[']))
        };
        if !is_named && !is_card && table.inputs.iter().any(has_tests) {
            return false;
        }
        let mut listings = Vec::new();
        for line in &table.inputs {
            let listing = self.listing(line);
            if !is_named && !is_card && !listing.as_ref().is_some_and(|it| it.is_plain) {
                return false;
            }
            listings.push(listing);
        }
        if !is_named && !is_card && !self.is_mostly_filled(table, listings.iter().flatten()) {
            return false;
        }
        let mut closed = Vec::new();
        let last = table.inputs.len().saturating_sub(1);
        for (at, (line, listing)) in table.inputs.iter_mut().zip(listings).enumerate() {
            // The zones 1, 2 and 3 along the top of a cross table are all the zones.
            let is_across = is_cross && at == last;
            let is_wanted = |it: &Listing| {
                (it.kind == Kind::Text || is_across)
                    && (it.is_closed || is_named)
                    && it.values.len() > usize::from(!is_named && !is_cross)
            };
            if let Some(Listing { kind, values, .. }) =
                listing.filter(|it| is_wanted(it) && line.allowed.is_none())
            {
                let tests = values.into_iter().map(|value| Test::equal(Expr::Constant(value)));
                line.allowed = Some(line.heading.with_tests(
                    "the values of the column",
                    kind,
                    tests.collect(),
                ));
                closed.push(line.heading.origin.clone());
            }
        }
        if let Some(origin) = closed.first() {
            let message =
                "each column of words is assumed to have only the values that this table lists";
            let help =
                "a combination that is left out is a gap; to allow other words, add an else rule";
            findings.push(ImportFinding::note(origin.clone(), message).with_help(help));
        }
        !closed.is_empty()
    }

    fn listing(&self, line: &Line) -> Option<Listing> {
        let mut seen = FxHashSet::default();
        let cells: Vec<&Cell> = line.cells.iter().filter(|cell| seen.insert(&cell.text)).collect();
        [Kind::Bool, Kind::Number, Kind::Date, Kind::Text].into_iter().find_map(|kind| {
            let mut reader = CellReader::new(self.context, kind);
            let mut listing = Listing { kind, values: Vec::new(), is_plain: true, is_closed: true };
            let mut known = FxHashSet::default();
            for cell in &cells {
                let tests = reader.condition(cell)?;
                let named = tests.iter().filter_map(|test| match test {
                    Test::Compare(Comparison::Equal, value) => value.constant(),
                    _ => None,
                });
                listing.is_closed &= !tests.is_empty() && named.clone().count() == tests.len();
                listing.is_plain &= listing.is_closed && tests.len() == 1;
                listing.values.extend(named.filter(|&value| known.insert(value.clone())).cloned());
            }
            (reader.is_proven || kind == Kind::Text).then_some(listing)
        })
    }

    /// Whether over half of the combinations have a row, and at least two inputs vary.
    fn is_mostly_filled<'a>(
        &self,
        table: &RawTable,
        listings: impl Iterator<Item = &'a Listing> + Clone,
    ) -> bool {
        let sizes = listings.map(|listing| listing.values.len());
        let combinations = sizes.clone().fold(1, usize::saturating_mul);
        sizes.filter(|&size| size > 1).count() > 1
            && self.groups(table, &[]).len() > combinations / 2
    }
}
