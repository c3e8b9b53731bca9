//! The cells of a file, before any table is found in them.

mod cell;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

pub(super) use cell::{Cell, Marking, RichText, Stored, distinct};
use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::Limits;

use crate::import::{CellAddress, CellRange, ImportFinding, Origin};

/// A row and a column, both counted from 1.
pub(super) type At = (usize, usize);

/// The cells of a sheet, or of one table of a text file. Only those that hold something are kept.
#[derive(Clone, Default)]
pub(super) struct Page {
    pub name: String,
    /// The sheet's name, if this is one.
    pub sheet: Option<Arc<str>>,
    /// What parts the cells, if this is a CSV or TSV file.
    pub separator: Option<u8>,
    pub captions: Rc<Captions>,
    /// Each row's cells, in the order of their columns.
    rows: FxHashMap<usize, Vec<(usize, Cell)>>,
    /// The same rows, in order.
    row_numbers: BTreeSet<usize>,
    pub fields: Rc<FieldStarts>,
    /// The cells with a double border on their right, and below them.
    pub ruled_right: FxHashSet<At>,
    pub ruled_below: FxHashSet<At>,
    /// Whether the sheet has formats and borders that its reader cannot see.
    pub hides_styles: bool,
    pub is_transposed: bool,
}

/// What stands above a table in Markdown.
#[derive(Clone, Default)]
pub(super) struct Captions {
    pub heading: Option<Cell>,
    /// The lines of prose since that heading, or since the table before.
    pub lines: Vec<Cell>,
    /// The HTML comments among them that hold a `tl:` directive.
    pub directives: Vec<String>,
}

/// Where each field of a text file starts, so that a blank cell has a place too.
#[derive(Default)]
pub(super) struct FieldStarts {
    /// Each row's fields, and then its end.
    offsets: Vec<usize>,
    /// For each row, the length of `offsets` after it.
    row_ends: Vec<usize>,
}

impl FieldStarts {
    pub fn push(&mut self, start: usize) {
        self.offsets.push(start);
    }

    pub fn end_row(&mut self, end: usize) {
        self.offsets.push(end);
        self.row_ends.push(self.offsets.len());
    }

    /// The start of a field, or the end of a row that is too short to have it.
    fn offset(&self, (row, column): At) -> Option<usize> {
        let end = *self.row_ends.get(row.checked_sub(1)?)?;
        let start = row.checked_sub(2).map_or(0, |above| self.row_ends[above]);
        Some(self.offsets[(start + column.saturating_sub(1)).min(end - 1)])
    }
}

impl Page {
    pub fn named(name: &str) -> Self {
        Self { name: crate::naming::tidy_name(name), ..Self::default() }
    }

    pub fn put(
        &mut self,
        at: At,
        cell: Cell,
        budget: &mut Budget<'_>,
    ) -> Result<(), ImportFinding> {
        if !cell.is_blank() {
            budget.spend(at.0, &cell)?;
            self.insert(at, cell);
        }
        Ok(())
    }

    fn insert(&mut self, (row, column): At, cell: Cell) {
        let Some(cells) = self.rows.get_mut(&row) else {
            // A row is most likely as long as the one above it.
            let mut cells = Vec::with_capacity(self.cells_of(row.saturating_sub(1)).len().min(64));
            cells.push((column, cell));
            self.rows.insert(row, cells);
            self.row_numbers.insert(row);
            return;
        };
        if cells.last().is_none_or(|(last, _)| *last < column) {
            return cells.push((column, cell));
        }
        match cells.binary_search_by_key(&column, |(at, _)| *at) {
            Ok(index) => cells[index].1 = cell,
            Err(index) => cells.insert(index, (column, cell)),
        }
    }

    fn cells_of(&self, row: usize) -> &[(usize, Cell)] {
        self.rows.get(&row).map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, (row, column): At) -> Option<&Cell> {
        find(self.cells_of(row), column)
    }

    /// The cell, blank or not.
    pub fn cell(&self, at: At) -> Cell {
        self.get(at).cloned().unwrap_or_else(|| Cell::new("", self.origin(at)))
    }

    /// For each of these columns, its cells in these rows, blank or not.
    pub fn cells_by_column(&self, rows: &[usize], columns: &[usize]) -> Vec<Vec<Cell>> {
        let mut all: Vec<_> = columns.iter().map(|_| Vec::with_capacity(rows.len())).collect();
        let blank = Cell::new("", Origin::START);
        for &row in rows {
            let own = self.cells_of(row);
            for (cells, &column) in all.iter_mut().zip(columns) {
                let blank = || Cell { origin: self.origin((row, column)), ..blank.clone() };
                cells.push(find(own, column).cloned().unwrap_or_else(blank));
            }
        }
        all
    }

    /// The cells of a column in these rows, blank or not.
    pub fn column(&self, rows: &[usize], column: usize) -> Vec<Cell> {
        self.cells_by_column(rows, &[column]).swap_remove(0)
    }

    /// The place of a cell that holds nothing.
    pub fn origin(&self, at: At) -> Origin {
        let (row, column) = if self.is_transposed { (at.1, at.0) } else { at };
        match &self.sheet {
            Some(sheet) => Origin::Cell(CellAddress { sheet: sheet.clone(), row, column }),
            None => {
                self.fields.offset((row, column)).map_or(Origin::START, |at| Origin::Text(at..at))
            }
        }
    }

    pub fn start(&self) -> Option<Origin> {
        self.cells().next().map(|(_, cell)| cell.origin.clone())
    }

    /// Every cell, row by row.
    pub fn cells(&self) -> impl Iterator<Item = (At, &Cell)> + Clone {
        let rows = self.row_numbers.iter();
        rows.flat_map(|&row| self.row(row).map(move |(column, cell)| ((row, column), cell)))
    }

    /// In no particular order.
    pub fn cells_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.rows.values_mut().flatten().map(|(_, cell)| cell)
    }

    /// The cells of a row, each with its column.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        self.cells_of(row).iter().map(|(column, cell)| (*column, cell))
    }

    pub fn row_part<'page>(
        &'page self,
        row: usize,
        columns: &RangeInclusive<usize>,
    ) -> impl Iterator<Item = (usize, &'page Cell)> + Clone + use<'page> {
        let cells = self.cells_of(row);
        let cells = &cells[cells.partition_point(|(at, _)| at < columns.start())..];
        let cells = &cells[..cells.partition_point(|(at, _)| at <= columns.end())];
        cells.iter().map(|(column, cell)| (*column, cell))
    }

    /// The cells of a row that are not copies.
    pub fn written(&self, row: usize) -> impl Iterator<Item = &Cell> + Clone {
        self.row(row).map(|(_, cell)| cell).filter(|cell| !cell.is_copy)
    }

    /// The rows that hold anything.
    pub fn rows(&self) -> Vec<usize> {
        self.row_numbers.iter().copied().collect()
    }

    /// The columns that hold anything in these rows, in order.
    pub fn columns(&self, rows: &[usize]) -> Vec<usize> {
        let mut is_used = Vec::new();
        for (at, _) in rows.iter().flat_map(|&row| self.cells_of(row)) {
            if is_used.len() <= *at {
                is_used.resize(at + 1, false);
            }
            is_used[*at] = true;
        }
        (0..is_used.len()).filter(|&at| is_used[at]).collect()
    }

    /// The same page with other cells, and no borders.
    fn with_cells<'cell>(&self, cells: impl Iterator<Item = (At, &'cell Cell)>) -> Self {
        let mut page = Self {
            name: self.name.clone(),
            sheet: self.sheet.clone(),
            captions: self.captions.clone(),
            rows: FxHashMap::default(),
            row_numbers: BTreeSet::new(),
            fields: self.fields.clone(),
            ruled_right: FxHashSet::default(),
            ruled_below: FxHashSet::default(),
            ..*self
        };
        cells.for_each(|(at, cell)| page.insert(at, cell.clone()));
        page
    }

    /// These rows, which are in order, as columns.
    pub fn transposed(&self, rows: &[usize]) -> Self {
        let cells = rows.iter().flat_map(|&r| self.row(r).map(move |(c, cell)| ((c, r), cell)));
        let swap =
            |edges: &FxHashSet<At>| edges.iter().map(|&(row, column)| (column, row)).collect();
        Self {
            ruled_right: swap(&self.ruled_below),
            ruled_below: swap(&self.ruled_right),
            is_transposed: !self.is_transposed,
            ..self.with_cells(cells)
        }
    }

    /// Only the cells of `range`, which stay in their places.
    pub fn cropped(&self, CellRange { rows, columns }: &CellRange) -> Self {
        let cells = self.row_numbers.range(rows.clone()).flat_map(|&row| {
            self.row_part(row, columns).map(move |(column, cell)| ((row, column), cell))
        });
        let inside = |edges: &FxHashSet<At>| {
            edges.iter().copied().filter(|(_, column)| columns.contains(column)).collect()
        };
        Self {
            ruled_right: inside(&self.ruled_right),
            ruled_below: inside(&self.ruled_below),
            ..self.with_cells(cells)
        }
    }

    /// Whether a column has, in any of these rows, a cell that is no copy.
    pub fn has_written(&self, rows: &[usize], column: usize) -> bool {
        rows.iter().any(|&row| self.get((row, column)).is_some_and(|cell| !cell.is_copy))
    }
}

/// The cell of a row in this column. In a row without blanks, its index is known.
fn find(cells: &[(usize, Cell)], column: usize) -> Option<&Cell> {
    let index = column.checked_sub(cells.first()?.0)?;
    match cells.get(index) {
        Some((at, cell)) if *at == column => Some(cell),
        _ => cells.binary_search_by_key(&column, |(at, _)| *at).ok().map(|index| &cells[index].1),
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
