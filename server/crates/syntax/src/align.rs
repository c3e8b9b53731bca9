//! Prints rows of cells with their bars below each other.

use unicode_width::UnicodeWidthStr;

/// A cell wider than this overflows its column, or one long text would pad every row.
const WIDEST_COLUMN: usize = 120;
const PADDING: &str = match str::from_utf8(&[b' '; WIDEST_COLUMN + 1]) {
    Ok(spaces) => spaces,
    Err(_) => unreachable!(),
};

/// The columns that `text` takes on a terminal or in an editor.
pub fn display_width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// The width of each column of one grid.
#[derive(Debug, Default)]
pub struct Columns {
    /// 0 is the empty column of a turned grid, which prints as `||`.
    widths: Vec<usize>,
}

impl Columns {
    pub fn fit<'cell>(&mut self, cells: impl IntoIterator<Item = &'cell str>) {
        for (column, cell) in cells.into_iter().enumerate() {
            if column == self.widths.len() {
                self.widths.push(1);
            }
            let width = display_width(cell);
            if width <= WIDEST_COLUMN {
                self.widths[column] = self.widths[column].max(width);
            }
        }
    }

    /// Closes a column that holds nothing.
    pub fn close(&mut self, column: usize) {
        if let Some(width) = self.widths.get_mut(column) {
            *width = 0;
        }
    }

    /// The length of a row of `count` blank cells.
    pub(crate) fn row_length(&self, count: usize) -> usize {
        self.widths.iter().take(count).map(|width| width + 3).sum()
    }

    pub(crate) fn write_cells<'cell>(
        &self,
        cells: impl IntoIterator<Item = &'cell str>,
        out: &mut String,
    ) {
        out.push('|');
        for (column, cell) in cells.into_iter().enumerate().take(self.widths.len()) {
            self.write_cell(column, cell, out);
        }
    }

    /// With the bar after it.
    pub fn write_cell(&self, column: usize, cell: &str, out: &mut String) {
        if let Some(&width @ 1..) = self.widths.get(column) {
            out.push(' ');
            out.push_str(cell);
            out.push_str(&PADDING[..width.saturating_sub(display_width(cell)) + 1]);
        }
        out.push('|');
    }

    pub fn write_dashes(&self, count: usize, out: &mut String) {
        out.push('|');
        for &width in self.widths.iter().take(count) {
            out.extend(std::iter::repeat_n('-', if width > 0 { width + 2 } else { 0 }));
            out.push('|');
        }
    }
}
