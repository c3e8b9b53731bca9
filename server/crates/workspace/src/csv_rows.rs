//! Where the rows of a CSV file end, and whether each has the right number of cells.
//!
//! Some programs end every row with a delimiter, though not the header, and that does no harm. But
//! under `id,age,note`, the one row `1,1,500,` is an age of 1,500 that has pushed an empty note out.
//! So empty cells past the header's are allowed only where they cannot have come about that way.

use std::{borrow::Cow, ops::Range};

use tl_program::Type;

use crate::records::{cells, quotes};

/// How many cells the rows of one file may have.
pub struct RowWidth {
    header: usize,
    /// The most cells that a row may have, if those past the header's are empty.
    padded: usize,
    delimiter: u8,
}

impl RowWidth {
    /// The `header` has so many cells. `last_type` is that of its last column, if that is read, and
    /// `rows` are the first ones that are not blank.
    pub fn new(
        header: usize,
        delimiter: u8,
        last_type: Option<&Type>,
        rows: &[Vec<Cow<'_, str>>],
    ) -> Self {
        let up_to = |padded| Self { header, padded, delimiter };
        // No sound row ends in an empty cell then, so none can have been pushed out.
        if matches!(last_type, Some(Type::Int | Type::Decimal | Type::Bool | Type::Date)) {
            return up_to(usize::MAX);
        }
        let mut widths = Vec::from_iter(rows.iter().map(Vec::len));
        widths.sort_unstable();
        let usual = widths.get(widths.len() / 2).copied().unwrap_or(0);
        let is_padded = |row: &&Vec<_>| row.len() == usual && up_to(usual).fits(row);
        let padded = Vec::from_iter(rows.iter().filter(is_padded));
        let is_habit = padded.len() > 1
            && 2 * padded.len() > rows.len()
            && !padded.iter().all(|row| row.windows(2).any(|pair| may_be_one(pair, delimiter)));
        up_to(if is_habit { usual.max(header) } else { header })
    }

    pub fn fits(&self, row: &[Cow<'_, str>]) -> bool {
        row.len() <= self.padded && row.iter().skip(self.header).all(|cell| cell.is_empty())
    }

    /// Fails with a message unless the row [fits](Self::fits).
    #[inline]
    pub fn check(&self, row: &[Cow<'_, str>]) -> Result<(), String> {
        if self.fits(row) {
            return Ok(());
        }
        let (found, wanted) = (row.len(), self.header);
        let delimiter = char::from(self.delimiter).escape_default();
        Err(format!(
            "the record has {found} cells, but the header {wanted}; put quotes around a cell that holds `{delimiter}`"
        ))
    }

    /// The cells of one of the [`csv_records`], or why they are not those of one row.
    pub(crate) fn cells<'text>(&self, record: &'text str) -> Result<Vec<Cow<'text, str>>, String> {
        let row =
            cells(record, self.delimiter).ok_or("a quote is not closed where its cell ends")?;
        let lines = quotes::judge_lines(record.as_bytes(), self.delimiter, self.header);
        if lines == quotes::Lines::SeveralRecords {
            return Err("a stray quote joins several rows into one".into());
        }
        self.check(&row).map(|()| row)
    }
}

/// Whether two cells may be the halves of a number such as `1,500`.
fn may_be_one(pair: &[Cow<'_, str>], delimiter: u8) -> bool {
    let digits = |cell: &str| cell.bytes().take_while(u8::is_ascii_digit).count();
    delimiter == b',' && pair[0].ends_with(|c: char| c.is_ascii_digit()) && digits(&pair[1]) == 3
}

/// The bytes of each record from `start` on. One with a quote that nothing closes is one line.
pub(crate) fn csv_records(
    text: &str,
    mut start: usize,
    delimiter: u8,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let end = quotes::record_end(rest.as_bytes(), delimiter)
            .unwrap_or_else(|_| rest.find(['\r', '\n']));
        let record = start..start + end.unwrap_or(rest.len());
        start = record.end + 1;
        Some(record)
    })
}

/// Those of the [`csv_records`] that have something in some cell.
pub(crate) fn filled_records(
    text: &str,
    start: usize,
    delimiter: u8,
) -> impl Iterator<Item = Range<usize>> {
    csv_records(text, start, delimiter).filter(move |bytes| {
        let row = cells(&text[bytes.clone()], delimiter);
        row.is_none_or(|row| row.iter().any(|cell| !cell.is_empty()))
    })
}
