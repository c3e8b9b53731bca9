use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A place in a foreign file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Bytes of the decoded file, [`Import::original`](crate::import::Import::original).
    Text(Range<usize>),
    Cell(CellAddress),
}

impl Origin {
    /// The place of what concerns a whole file.
    pub const START: Self = Self::Text(0..0);

    /// Whether `other` is this place or lies within it.
    pub fn contains(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Text(own), Self::Text(other)) => {
                own.start <= other.start && other.end <= own.end
            }
            _ => self == other,
        }
    }
}

/// A cell of a workbook. It prints as a spreadsheet writes it: `Prices!B2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellAddress {
    pub sheet: Arc<str>,
    /// Counted from 1, as is the column.
    pub row: usize,
    pub column: usize,
}

impl CellAddress {
    /// The cell's name within its sheet: `B2`.
    pub fn cell(&self) -> String {
        let mut letters = Vec::new();
        let mut rest = self.column;
        while rest > 0 {
            letters.push(char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("{}{}", String::from_iter(letters.iter().rev()), self.row)
    }
}

impl fmt::Display for CellAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.sheet.chars().all(|c| c.is_alphanumeric() || c == '_') {
            write!(f, "{}!{}", self.sheet, self.cell())
        } else {
            write!(f, "'{}'!{}", self.sheet.replace('\'', "''"), self.cell())
        }
    }
}

/// From offsets of the imported TL text to places in the original.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// In order of offset. Each origin holds until the next one.
    marks: Vec<(usize, Origin)>,
}

impl SourceMap {
    /// The cell, heading or table that the TL text at `offset` was made from.
    pub fn origin(&self, offset: usize) -> Origin {
        let later = self.marks.partition_point(|(start, _)| *start <= offset);
        self.marks.get(later.saturating_sub(1)).map_or(Origin::START, |(_, origin)| origin.clone())
    }

    /// Each offset of the TL text at which another origin starts, in order.
    pub fn marks(&self) -> &[(usize, Origin)] {
        &self.marks
    }

    pub(crate) fn mark(&mut self, offset: usize, origin: Origin) {
        self.marks.push((offset, origin));
    }

    /// Takes over the map of a text that now starts at `start`.
    pub(crate) fn append(&mut self, start: usize, other: Self) {
        self.marks.extend(other.marks.into_iter().map(|(offset, origin)| (start + offset, origin)));
    }
}
