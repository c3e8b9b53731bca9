//! CSV and TSV. The `csv` crate tells neither where a field is nor that a quote was left open.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_program::Limits;

use super::page::{Budget, Cell, FieldStarts, Page, Stored};
use crate::import::{ImportFinding, Origin};

pub(super) fn read(
    name: &str,
    text: &str,
    prefers_tabs: bool,
    limits: &Limits,
) -> Result<Page, ImportFinding> {
    // Excel reads, and some programs write, a first line such as `sep=;`.
    let first_line = text.split(['\r', '\n']).next().unwrap_or_default();
    let (separator, start) = match first_line.trim_matches('"').to_lowercase().as_bytes() {
        [b's', b'e', b'p', b'=', separator] => (*separator, first_line.len()),
        _ => (separator(text, prefers_tabs), 0),
    };
    let mut page = Page::named(name);
    page.separator = Some(separator);
    let (mut budget, mut starts) = (Budget::new(limits), FieldStarts::default());
    let (mut row, mut column) = (1, 1);
    // Large tables repeat their cells, which then share one text.
    let mut seen = FxHashMap::<Cow<'_, str>, (Arc<str>, Stored)>::default();
    for field in (Fields { text, separator, at: start }) {
        let origin = Origin::Text(field.bytes.clone());
        let Some(content) = field.content else {
            return Err(ImportFinding::error(origin, "this quote is never closed")
                .with_help("close it, and write a quote inside a cell twice"));
        };
        if !content.is_empty() {
            let (text, stored) = seen.entry(content).or_insert_with_key(|content| {
                let Cell { text, stored, .. } = Cell::new(content, Origin::START);
                (text, stored)
            });
            let cell = Cell::holding(text.clone(), stored.clone(), origin);
            page.put((row, column), cell, &mut budget)?;
        }
        starts.push(field.bytes.start);
        if field.ends_row {
            starts.end_row(field.bytes.end);
        }
        (row, column) = if field.ends_row { (row + 1, 1) } else { (row, column + 1) };
    }
    page.fields = starts.into();
    Ok(page)
}

/// The mark that gives most of the first rows the same number of cells.
fn separator(text: &str, prefers_tabs: bool) -> u8 {
    let sample = &text[..text.floor_char_boundary(1 << 16)];
    let score = |&separator: &u8| {
        let mut rows_of_width = FxHashMap::<usize, usize>::default();
        let mut width = 0;
        for field in fields(sample, separator) {
            width += 1;
            if field.ends_row {
                *rows_of_width.entry(std::mem::take(&mut width)).or_default() += 1;
            }
        }
        let widths = rows_of_width.into_iter().filter(|&(width, _)| width > 1);
        let rows = widths.map(|(_, rows)| rows).max().unwrap_or(0);
        // Cells hold commas more often than they hold the other marks.
        (rows > 0 && prefers_tabs && separator == b'\t', rows, separator != b',')
    };
    b"|;\t,".iter().copied().max_by_key(score).unwrap_or(b',')
}

/// The fields of a text, blank ones too.
pub(crate) fn fields(text: &str, separator: u8) -> impl Iterator<Item = Field<'_>> {
    Fields { text, separator, at: 0 }
}

pub(crate) struct Field<'text> {
    /// With its quotes, and without the space around it.
    pub bytes: Range<usize>,
    /// `None` if its quote is left open.
    content: Option<Cow<'text, str>>,
    pub ends_row: bool,
}

struct Fields<'text> {
    text: &'text str,
    separator: u8,
    at: usize,
}

impl<'text> Fields<'text> {
    fn end_from(&self, start: usize) -> usize {
        let rest = &self.text.as_bytes()[start..];
        start + memchr::memchr3(self.separator, b'\n', b'\r', rest).unwrap_or(rest.len())
    }

    /// The next field, if it has neither quotes nor space around it, as nearly all do.
    fn plain_field(&mut self) -> Option<Field<'text>> {
        let rest = self.text.as_bytes().get(self.at..)?;
        let is_plain =
            |&byte: &u8| byte.is_ascii_graphic() && byte != b'"' && byte != self.separator;
        let length = rest.iter().position(|byte| !is_plain(byte))?;
        let ends_row = rest[length] != self.separator;
        (!ends_row || rest[length] == b'\n').then(|| {
            let bytes = self.at..self.at + length;
            self.at = bytes.end + 1;
            Field { content: Some(self.text[bytes.clone()].into()), bytes, ends_row }
        })
    }

    /// Just past the quote that closes the one at `open`.
    fn closing(&self, open: usize) -> Option<usize> {
        let mut at = open + 1;
        loop {
            at += self.text[at..].find('"')? + 1;
            if !self.text[at..].starts_with('"') {
                return Some(at);
            }
            at += 1;
        }
    }
}

impl<'text> Iterator for Fields<'text> {
    type Item = Field<'text>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(field) = self.plain_field() {
            return Some(field);
        }
        let rest = self.text.get(self.at..)?;
        let start = self.at + rest.len() - rest.trim_start_matches([' ', '\u{A0}']).len();
        let mut end = self.end_from(start);
        let mut content = Some(Cow::Borrowed(&self.text[start..end]));
        if self.text[start..].starts_with('"') {
            match self.closing(start).map(|close| (close, self.end_from(close))) {
                Some((close, after)) if self.text[close..after].trim().is_empty() => {
                    end = after;
                    content = Some(self.text[start + 1..close - 1].replace("\"\"", "\"").into());
                }
                // Quotes that a person typed, as in `"a", "b"`, are part of the cell.
                Some((close, after)) if !self.text[start..close].contains(['\r', '\n']) => {
                    end = after;
                    content = Some(self.text[start..end].into());
                }
                _ => content = None,
            }
        }
        self.at = end + if self.text[end..].starts_with("\r\n") { 2 } else { 1 };
        if content.is_none() {
            self.at = usize::MAX;
        }
        let ends_row = self.text.as_bytes().get(end) != Some(&self.separator);
        Some(Field {
            bytes: start..start + self.text[start..end].trim_end().len(),
            content,
            ends_row,
        })
    }
}
