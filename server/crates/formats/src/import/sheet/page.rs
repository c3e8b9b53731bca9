//! The cells of a file, before any table is found in them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;
use tl_program::{Date, Limits};

use crate::import::{CellAddress, ImportFinding, Origin};

/// A row and a column, both counted from 1.
pub(super) type At = (usize, usize);

/// The cells of a sheet, or of one table of a text file. Only those that hold something are kept.
#[derive(Clone, Default)]
pub(in crate::import) struct Page {
    pub(super) name: String,
    /// The sheet's name, if this is one.
    pub(super) sheet: Option<Arc<str>>,
    /// What parts the cells, if this is a CSV or TSV file.
    pub(super) separator: Option<u8>,
    /// In Markdown, the line above the table and the heading above that.
    pub(super) captions: Vec<Cell>,
    pub(super) cells: BTreeMap<At, Cell>,
    /// The cells with a double border on their right, and below them.
    pub(super) ruled_right: FxHashSet<At>,
    pub(super) ruled_below: FxHashSet<At>,
    pub(super) is_transposed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    /// What the cell shows, trimmed and with plain spaces.
    pub text: Rc<str>,
    pub stored: Stored,
    pub origin: Origin,
    /// Whether it only repeats the cell that it is merged with.
    pub is_copy: bool,
}

/// What a workbook knows of a cell besides its text.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stored {
    Text,
    Number(Decimal),
    Date(Date),
    /// Why no table can use it.
    Unusable(&'static str),
}

impl Cell {
    pub fn new(text: &str, origin: Origin) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "\u{200B}\u{FEFF}".contains(c));
        let text = text.replace(['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}'], " ");
        Self { text: text.into(), stored: Stored::Text, origin, is_copy: false }
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_any_of(&self, words: &[&str]) -> bool {
        let text = self.text.trim_end_matches([':', '.']);
        words.iter().any(|word| word.eq_ignore_ascii_case(text))
    }
}

impl Page {
    pub(super) fn named(name: &str) -> Self {
        Self { name: crate::naming::tidy_name(name), ..Self::default() }
    }

    pub(super) fn put(
        &mut self,
        at: At,
        cell: Cell,
        budget: &mut Budget<'_>,
    ) -> Result<(), ImportFinding> {
        if !cell.is_blank() {
            budget.spend(at.0, &cell)?;
            self.cells.insert(at, cell);
        }
        Ok(())
    }

    pub(super) fn get(&self, at: At) -> Option<&Cell> {
        self.cells.get(&at)
    }

    /// The cell, blank or not.
    pub(super) fn cell(&self, at: At) -> Cell {
        self.get(at).cloned().unwrap_or_else(|| Cell::new("", self.blank_origin(at)))
    }

    fn blank_origin(&self, at: At) -> Origin {
        if let Some(sheet) = &self.sheet {
            let (row, column) = if self.is_transposed { (at.1, at.0) } else { at };
            return Origin::Cell(CellAddress { sheet: sheet.clone(), row, column });
        }
        let before = self.cells.range((at.0, 0)..at).next_back();
        let nearest = before.or_else(|| self.cells.range(at..).next());
        nearest.map_or(Origin::START, |(_, cell)| cell.origin.clone())
    }

    pub(super) fn start(&self) -> Option<Origin> {
        self.cells.values().next().map(|cell| cell.origin.clone())
    }

    /// The cells of a row, each with its column.
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        self.row_part(row, &(0..=usize::MAX))
    }

    pub(super) fn row_part<'page>(
        &'page self,
        row: usize,
        columns: &RangeInclusive<usize>,
    ) -> impl Iterator<Item = (usize, &'page Cell)> + Clone + use<'page> {
        let cells = self.cells.range((row, *columns.start())..=(row, *columns.end()));
        cells.map(|(&(_, column), cell)| (column, cell))
    }

    /// The cells of a row that are not copies.
    pub(super) fn written(&self, row: usize) -> impl Iterator<Item = &Cell> + Clone {
        self.row(row).map(|(_, cell)| cell).filter(|cell| !cell.is_copy)
    }

    /// The rows that hold anything.
    pub(super) fn rows(&self) -> Vec<usize> {
        let mut rows: Vec<_> = self.cells.keys().map(|&(row, _)| row).collect();
        rows.dedup();
        rows
    }

    /// These rows, which are in order, as columns.
    pub(super) fn transposed(&self, rows: &[usize]) -> Self {
        let cells =
            rows.iter().flat_map(|&r| self.row(r).map(move |(c, cell)| ((c, r), cell.clone())));
        let swap =
            |edges: &FxHashSet<At>| edges.iter().map(|&(row, column)| (column, row)).collect();
        Self {
            captions: Vec::new(),
            name: self.name.clone(),
            sheet: self.sheet.clone(),
            separator: self.separator,
            cells: cells.collect(),
            ruled_right: swap(&self.ruled_below),
            ruled_below: swap(&self.ruled_right),
            is_transposed: !self.is_transposed,
        }
    }

    /// Whether a column has, in any of these rows, a cell that is no copy.
    pub(super) fn has_written(&self, rows: &[usize], column: usize) -> bool {
        rows.iter().any(|&row| self.get((row, column)).is_some_and(|cell| !cell.is_copy))
    }
}

/// What the limits leave of a file's cells. Shared texts and merges make it hold more than it is.
pub(super) struct Budget<'run> {
    limits: &'run Limits,
    bytes: usize,
    /// The latest rows that have no empty one between them, and so belong to one table.
    run: RangeInclusive<usize>,
}

impl<'run> Budget<'run> {
    /// What a cell counts for against the size of a file.
    pub const CELL_BYTES: usize = 16;

    pub fn new(limits: &'run Limits) -> Self {
        Self { limits, bytes: 0, run: 0..=0 }
    }

    fn spend(&mut self, row: usize, cell: &Cell) -> Result<(), ImportFinding> {
        let Limits { file_bytes, rules, conditions, .. } = *self.limits;
        self.bytes += Self::CELL_BYTES.max(cell.text.len());
        if self.bytes > file_bytes {
            let what = "the cells hold too many bytes";
            return Err(ImportFinding::limit(cell.origin.clone(), what, file_bytes, "file-bytes"));
        }
        let goes_on = row == *self.run.end() || row == self.run.end() + 1;
        self.run = if goes_on { *self.run.start() } else { row }..=row;
        // The slack is for headings, and for a table whose rows are its conditions.
        if row - self.run.start() > rules.saturating_add(conditions.saturating_mul(2)) {
            let what = "this table has too many rules";
            return Err(ImportFinding::limit(cell.origin.clone(), what, rules, "rules"));
        }
        Ok(())
    }
}
