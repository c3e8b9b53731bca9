//! The rows of an everyday table's header: groups, names on one row or two, units, types and
//! allowed values.
//!
//! ```text
//! Weight         Price      names on two rows: `Weight min`, `Weight max`, `Price`
//! min     max
//! kg      kg     EUR        units
//! ```

use super::Search;
use super::bands::is_end_word;
use super::blocks::is_group_row;
use super::cell_kind::{CellKind, are_names, are_rule_names, has_no_words, is_name, is_test, look};
use crate::finding::{ImportFinding, excerpt};
use crate::import::sheet::cell::Kind;
use crate::import::sheet::page::{Cell, Page};
use crate::import::sheet::words;

const ALLOWED_WORDS: &[&str] = &["allowed", "allowed values", "values", "domain"];

/// How many cells of a column show what it holds.
const SAMPLE: usize = 16;

#[derive(Default)]
pub(super) struct Header {
    pub groups: Option<usize>,
    /// A row above the names, whose headings span several of them or stand in for a blank one.
    pub upper: Option<usize>,
    pub names: usize,
    pub units: Option<usize>,
    pub types: Option<usize>,
    pub allowed: Option<usize>,
    /// How many of the table's rows it takes.
    pub height: usize,
}

impl Search<'_> {
    /// The header at the top of `rows`. The row `above` was taken for a title, and may be part of it.
    pub(super) fn header(&mut self, page: &Page, rows: &[usize], above: Option<usize>) -> Header {
        let mut header = Header::default();
        let mut rest = rows;
        if let &[first, second, _, ..] = rest
            && is_group_row(page, first, second)
        {
            (header.groups, rest) = (Some(first), &rest[1..]);
        }
        (header.names, rest) = (rest[0], &rest[1..]);
        header.upper =
            above.filter(|_| header.groups.is_none() && needs_upper_row(page, header.names));
        while let [row, below @ ..] = rest
            && !below.is_empty()
        {
            let below = &below[..below.len().min(SAMPLE)];
            let what = if header.types.is_none() && is_type_row(page, *row, below) {
                header.types = Some(*row);
                "the columns' types"
            } else if header.units.is_none() && is_unit_row(page, *row, below) {
                header.units = Some(*row);
                "the columns' units"
            } else if header.types.is_some()
                && page.written(*row).next().is_some_and(|it| it.is_any_of(ALLOWED_WORDS))
            {
                header.allowed = Some(*row);
                "the allowed values"
            } else if header.upper.is_none()
                && *row == header.names + 1
                && continues_names(page, *row, below)
            {
                (header.upper, header.names) = (Some(header.names), *row);
                "a part of the header"
            } else {
                break;
            };
            self.findings.extend(page.written(*row).next().map(|cell| {
                let message =
                    format!("the row of {} is read as {what}, not as a rule", excerpt(&cell.text));
                ImportFinding::note(cell.origin.clone(), message)
            }));
            rest = &rest[1..];
        }
        Header { height: rows.len() - rest.len(), ..header }
    }
}

impl Header {
    /// The heading of a column, from one row or from both.
    pub fn heading(&self, page: &Page, column: usize) -> Cell {
        let lower = page.cell((self.names, column));
        let Some(row) = self.upper else { return lower };
        // In a file of text, a heading spans the blank cells after it.
        let Some((_, upper)) = page.row_part(row, &(0..=column)).last() else { return lower };
        let is_repeated =
            page.row(self.names).filter(|(_, it)| it.text == lower.text).nth(1).is_some();
        let is_above = page.get((row, column)).is_some();
        if lower.is_blank() {
            if is_above { upper.clone() } else { lower }
        } else if upper.text != lower.text && (is_repeated || is_end_word(&lower.text)) {
            lower.reworded(&format!("{} {}", upper.text, lower.text))
        } else {
            lower
        }
    }

    /// Such as `units: weight in kg, fee in EUR`.
    pub fn units_comment(&self, page: &Page) -> Option<String> {
        let unit = |(column, cell): (usize, &Cell)| {
            format!("{} in {}", self.heading(page, column).text, bare(&cell.text))
        };
        let units = page.row(self.units?).filter(|(_, cell)| !is_unit_label(cell));
        Some(format!("units: {}", units.map(unit).collect::<Vec<_>>().join(", ")))
    }
}

fn under<'page>(
    page: &'page Page,
    rows: &'page [usize],
    column: usize,
) -> impl Iterator<Item = &'page Cell> + Clone {
    rows.iter().filter_map(move |&row| page.get((row, column)))
}

/// Whether the names of a row repeat, are only `min` and `max`, or leave a column without one.
fn needs_upper_row(page: &Page, row: usize) -> bool {
    let has_gap = page
        .row(row - 1)
        .any(|(at, _)| page.get((row, at)).is_none() && page.get((row + 1, at)).is_some());
    page.written(row - 1).count() > 1
        && (has_gap
            || !are_names(page.written(row))
            || page.written(row).any(|it| is_end_word(&it.text)))
}

/// Whether a second row holds names too. `gold, free` above `silver, 5` is a rule.
fn continues_names(page: &Page, row: usize, below: &[usize]) -> bool {
    let is_spanned = page
        .row(row)
        .any(|(at, cell)| cell.is_copy || page.get((row - 1, at)).is_none_or(|it| it.is_copy));
    let mut figures =
        page.row(row).filter(|&(at, cell)| !cell.is_copy && has_no_words(under(page, below, at)));
    let count = figures.clone().count();
    let heads_tests = figures.any(|(at, _)| under(page, below, at).any(is_test));
    let is_worded =
        |cell: &Cell| is_name(cell) && !cell.is_any_of(words::ELSE) && !cell.is_any_of(words::ALL);
    // `R1, Y, N, X` is a rule, though `n` or `x` could be a name.
    let is_mark = |cell: &Cell| cell.text.len() == 1 && cell.text.starts_with(char::is_uppercase);
    page.written(row).count() > 1
        && !are_rule_names(page.written(row).take(1))
        && !page
            .written(row)
            .skip(1)
            .all(|cell| is_mark(cell) && look(cell) == Some(CellKind::Flag))
        && page.written(row).all(is_worded)
        && (is_spanned && count > 0
            || count == page.row(row).count() && (heads_tests || below.len() > 1))
}

fn is_type_row(page: &Page, row: usize, below: &[usize]) -> bool {
    let label = page.written(row).next().filter(|cell| cell.is_any_of(&["type", "types"]));
    let cells = page.row(row).skip(usize::from(label.is_some()));
    let typed = cells.map(|(at, cell)| Some((at, Kind::of(&words::type_named(&cell.text)?))));
    let Some(kinds) = typed.collect::<Option<Vec<_>>>().filter(|kinds| kinds.len() > 1) else {
        return false;
    };
    // A table that maps types to types has more of their names below.
    let has_more = kinds
        .iter()
        .any(|&(at, _)| under(page, below, at).any(|it| words::type_named(&it.text).is_some()));
    let fits = |&(at, kind): &(usize, Kind)| {
        kind == Kind::Text || under(page, below, at).any(|it| !is_name(it) || it.text.contains('('))
    };
    label.is_some() || !has_more && kinds.iter().all(fits)
}

pub(super) fn is_unit_row(page: &Page, row: usize, below: &[usize]) -> bool {
    let is_unit = |&(at, cell): &(usize, &Cell)| {
        let unit = bare(&cell.text);
        let is_bracketed =
            unit.len() < cell.text.len() && !unit.contains(|c: char| c.is_ascii_digit());
        let mut values = under(page, below, at).filter_map(look);
        (is_bracketed || unit.split('/').all(words::is_unit))
            && values.all(|kind| kind == CellKind::Number)
    };
    let mut cells = page
        .row(row)
        .filter(|(_, cell)| !cell.is_copy && look(cell).is_some() && !is_unit_label(cell));
    cells.clone().next().is_some() && cells.all(|cell| is_unit(&cell))
}

fn is_unit_label(cell: &Cell) -> bool {
    cell.is_any_of(&["unit", "units", "einheit", "unité", "unidad", "eenheid", "単位", "-"])
}

/// `kg`, for `(kg)` or `[kg]`.
fn bare(unit: &str) -> &str {
    unit.trim_matches(['(', ')', '[', ']', '（', '）', ' '])
}
