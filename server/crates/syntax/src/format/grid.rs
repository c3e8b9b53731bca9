//! Aligns the bars of a grid.

use std::iter::repeat;

use super::Edit;
use crate::{Cell, Grid, Item, PlacedItem, Row, RowKind, align::Columns};

/// Padding may make a grid this much longer, or this many times as long. Past that it stays as it
/// is: one row of many cells above many rows of none would fill the memory.
const MOST_GROWTH: (usize, usize) = (16 << 20, 16);

/// Adds the edits that align one grid, in which the user may be typing at `cursor`.
pub(super) fn align(placed: &PlacedItem, grid: &Grid, cursor: Option<u32>, edits: &mut Vec<Edit>) {
    let item = &*placed.item;
    let Some(printer) = Printer::new(item, grid) else { return };
    let indentation = grid.indentation(item);
    let mut line = String::new();
    for (index, row) in grid.rows.iter().enumerate() {
        let (mut start, mut end) = (row.span.start as usize, row.span.end as usize);
        end += item.text[end..].find(['\r', '\n']).unwrap_or(0);
        line.clear();
        if index > 0 {
            start = item.text[..start].rfind(['\r', '\n']).map_or(start, |at| at + 1);
            line.push_str(&indentation);
        }
        let typed = cursor.map(|cursor| cursor as usize).filter(|at| (start..=end).contains(at));
        printer.write(row, typed.is_none(), &mut line);
        let (old, start_in_file) = (&item.text[start..end], placed.start + start);
        let Some(typed) = typed else {
            edits.extend(Edit::between(start_in_file, old, &line));
            continue;
        };
        // Aligning keeps the bars, so the one before the cursor is found again by counting.
        let bars = old.as_bytes()[..typed - start].iter().filter(|&&byte| byte == b'|').count();
        let after_bar = |text: &str| Some(text.match_indices('|').nth(bars.checked_sub(1)?)?.0);
        let (Some(old_bar), Some(new_bar)) = (after_bar(old), after_bar(&line)) else { continue };
        edits.extend(Edit::between(start_in_file, &old[..old_bar], &line[..new_bar]));
        let (old_rest, new_rest) = (&old[old_bar + 1..], &line[new_bar + 1..]);
        edits.extend(Edit::between(start_in_file + old_bar + 1, old_rest, new_rest));
    }
}

struct Printer<'grid> {
    item: &'grid Item,
    grid: &'grid Grid,
    columns: Columns,
    /// The cells of the first row, up to which every row is filled out.
    count: usize,
}

impl<'grid> Printer<'grid> {
    fn new(item: &'grid Item, grid: &'grid Grid) -> Option<Self> {
        let count = grid.rows.first()?.cells.len();
        let mut printer = Self { item, grid, columns: Columns::default(), count };
        let mut columns = Columns::default();
        for row in &grid.rows {
            let is_ruled = printer.is_ruled(row);
            columns
                .fit(row.cells.iter().map(|&cell| if is_ruled { "" } else { printer.text(cell) }));
        }
        let gap = grid.layout.conditions.len() + 1;
        let is_empty = |row: &Row| printer.is_ruled(row) || row.cell(gap).is_blank();
        if grid.layout.turned && gap + 1 < count && grid.rows.iter().all(is_empty) {
            columns.close(gap);
        }
        printer.columns = columns;

        let (length, (added, times)) = (grid.span.range().len(), MOST_GROWTH);
        let padded = printer.columns.row_length(count).saturating_mul(grid.rows.len());
        (padded <= added + length * times).then_some(printer)
    }

    fn text(&self, cell: Cell) -> &'grid str {
        if cell.is_blank() { "" } else { self.item.slice(cell.span) }
    }

    /// Whether the row holds nothing but a line of dashes, which can be drawn anew.
    fn is_ruled(&self, row: &Row) -> bool {
        let mut tokens = row.cells.iter().flat_map(|&cell| self.grid.tokens_of(cell));
        row.kind == RowKind::Dashes && tokens.all(|token| token.draws_line())
    }

    fn write(&self, row: &Row, fills_out: bool, line: &mut String) {
        let count = row.cells.len().max(if fills_out { self.count } else { 0 });
        if self.is_ruled(row) {
            self.columns.write_dashes(count, line);
        } else if row.kind != RowKind::Comment {
            let cells = row.cells.iter().map(|&cell| self.text(cell));
            self.columns.write_cells(cells.chain(repeat("")).take(count), line);
        }
        if let Some(comment) = row.comment {
            line.extend((row.kind != RowKind::Comment).then_some(' '));
            line.push_str(self.item.slice(comment).trim_end_matches([' ', '\t']));
        }
    }
}
