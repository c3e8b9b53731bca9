//! The styles of an `.xls` workbook, which `calamine` does not give: number formats, double
//! borders, struck and raised text.
//!
//! The stream `Workbook` is a run of records, each a type, a length and a body, as Microsoft's
//! [MS-XLS] describes. First come those of the whole workbook, then those of each sheet.

use std::io::{Cursor, Read};

use cfb::CompoundFile;
use rustc_hash::FxHashMap;

use super::builder::Style;
use super::number_format::NumberFormat;
use crate::import::sheet::page::{At, RichText};

const BEGIN: usize = 0x809;
const END: usize = 0x0A;
const SHEET: usize = 0x85;
const FONT: usize = 0x31;
const FORMAT: usize = 0x41E;
const STYLE: usize = 0xE0;
const SHARED_TEXTS: usize = 0xFC;
const CONTINUE: usize = 0x3C;
const SHARED_TEXT_CELL: usize = 0xFD;
const BLANK_CELL: usize = 0x201;
const BLANK_CELLS: usize = 0xBE;
const NUMBER_CELLS: usize = 0xBD;
/// A formula, a number, a text, a Boolean or an error, and a packed number.
const OTHER_CELLS: [usize; 5] = [0x06, 0x203, 0x204, 0x205, 0x27E];
const DOUBLE_BORDER: usize = 6;

#[derive(Default)]
pub(super) struct Formatting {
    fonts: Vec<Font>,
    styles: Vec<Style>,
    /// For each shared text that has runs: where each starts, in UTF-16 units, and its font.
    runs: FxHashMap<usize, Vec<(usize, usize)>>,
    sheets: Vec<Sheet>,
}

#[derive(Clone, Copy, Default)]
struct Font {
    is_struck: bool,
    is_raised: bool,
}

#[derive(Default)]
struct Sheet {
    styles: FxHashMap<At, usize>,
    texts: FxHashMap<At, usize>,
    /// The last row and the last column that hold a value.
    reach: At,
}

/// An `.xlsx` with a password is a compound file too.
pub(super) fn is_encrypted_package(bytes: &[u8]) -> bool {
    CompoundFile::open(Cursor::new(bytes)).is_ok_and(|file| file.is_stream("EncryptedPackage"))
}

/// The little-endian number of `size` bytes at `at`.
fn number(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    Some(bytes.get(at..at + size)?.iter().rev().fold(0, |n, &byte| n << 8 | usize::from(byte)))
}

fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> + Clone {
    std::iter::from_fn(move || {
        let (kind, end) = (number(stream, 0, 2)?, 4 + number(stream, 2, 2)?);
        let body = stream.get(4..end)?;
        stream = &stream[end..];
        Some((kind, body))
    })
}

impl Formatting {
    /// `None` for a workbook from before Excel 97, or a damaged one.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let mut stream = Vec::new();
        let mut file = CompoundFile::open(Cursor::new(bytes)).ok()?;
        file.open_stream("Workbook")
            .ok()?
            .take(bytes.len() as u64)
            .read_to_end(&mut stream)
            .ok()?;

        let (mut this, mut formats) = (Self::default(), FxHashMap::default());
        let mut globals = records(&stream).take_while(|(kind, _)| *kind != END).peekable();
        let mut starts = Vec::new();
        while let Some((kind, body)) = globals.next() {
            match kind {
                SHEET => starts.push(number(body, 0, 4)?),
                FONT => {
                    let (is_struck, is_raised) =
                        (number(body, 2, 2)? & 8 != 0, number(body, 8, 2)? == 1);
                    // No font has the number 4.
                    this.fonts.extend((this.fonts.len() == 4).then(Font::default));
                    this.fonts.push(Font { is_struck, is_raised });
                }
                FORMAT => drop(formats.insert(number(body, 0, 2)?, NumberFormat::of(&text(body)?))),
                STYLE => {
                    let (id, borders) = (number(body, 2, 2)?, number(body, 10, 2)?);
                    this.styles.push(Style {
                        format: formats
                            .get(&id)
                            .cloned()
                            .unwrap_or_else(|| NumberFormat::built_in(id)),
                        doubled: [0, 4, 8, 12].map(|shift| borders >> shift & 15 == DOUBLE_BORDER),
                        is_struck: this.font(number(body, 0, 2)?).is_struck,
                    });
                }
                SHARED_TEXTS => {
                    let rest =
                        std::iter::from_fn(|| globals.next_if(|(kind, _)| *kind == CONTINUE));
                    let later: Vec<_> = rest.map(|(_, body)| body).collect();
                    let mut texts = Texts { body: body.get(8..)?, later: &later };
                    let all = std::iter::from_fn(|| texts.next_runs()).enumerate();
                    this.runs.extend(all.filter(|(_, runs)| !runs.is_empty()));
                }
                _ => {}
            }
        }
        let mut bounds = starts.clone();
        bounds.sort_unstable();
        bounds.dedup();
        if bounds.len() < starts.len() {
            return None;
        }
        for start in starts {
            let next = bounds.get(bounds.partition_point(|&bound| bound <= start));
            this.sheets.push(Sheet::read(stream.get(start..*next.unwrap_or(&stream.len()))?)?);
        }
        Some(this)
    }

    fn font(&self, index: usize) -> Font {
        self.fonts.get(index).copied().unwrap_or_default()
    }

    /// How many cells lie in the rectangles around the sheets' values.
    pub fn area(&self) -> usize {
        let areas = self.sheets.iter().map(|sheet| sheet.reach.0.saturating_mul(sheet.reach.1));
        areas.fold(0, usize::saturating_add)
    }

    pub fn has_sheet(&self, sheet: usize) -> bool {
        sheet < self.sheets.len()
    }

    pub fn style(&self, sheet: usize, at: At) -> Option<&Style> {
        self.styles.get(*self.sheets.get(sheet)?.styles.get(&at)?)
    }

    /// Those of blank cells too, which may have borders.
    pub fn styles(&self, sheet: usize) -> impl Iterator<Item = (At, &Style)> {
        let cells = self.sheets.get(sheet).into_iter().flat_map(|sheet| &sheet.styles);
        cells.filter_map(|(&at, &style)| Some((at, self.styles.get(style)?)))
    }

    /// The text of the cell at `at`, cut into its runs.
    pub fn rich_text(&self, sheet: usize, at: At, text: &str) -> RichText {
        let shared = self.sheets.get(sheet).and_then(|sheet| sheet.texts.get(&at));
        let Some(runs) = shared.and_then(|index| self.runs.get(index)) else {
            return RichText::plain(text);
        };
        let units: Vec<_> = text.encode_utf16().collect();
        let (mut rich, mut start, mut font) = (RichText::default(), 0, Font::default());
        for &(end, next) in runs.iter().chain(&[(usize::MAX, 0)]) {
            let end = end.clamp(start, units.len());
            rich.push(
                &String::from_utf16_lossy(&units[start..end]),
                font.is_struck,
                font.is_raised,
            );
            (start, font) = (end, self.font(next));
        }
        rich
    }
}

impl Sheet {
    fn read(stream: &[u8]) -> Option<Self> {
        let (mut sheet, mut depth) = (Self::default(), 0);
        for (kind, body) in records(stream) {
            // A chart within the sheet has a beginning and an end of its own.
            depth += i32::from(kind == BEGIN) - i32::from(kind == END);
            let step = match kind {
                _ if depth != 1 => continue,
                NUMBER_CELLS => 6,
                BLANK_CELLS => 2,
                SHARED_TEXT_CELL | BLANK_CELL => 0,
                _ if OTHER_CELLS.contains(&kind) => 0,
                _ => continue,
            };
            let (row, first) = (number(body, 0, 2)? + 1, number(body, 2, 2)? + 1);
            let count = body.len().saturating_sub(6).checked_div(step).unwrap_or(1);
            for index in 0..count {
                sheet.styles.insert((row, first + index), number(body, 4 + index * step, 2)?);
            }
            if kind == SHARED_TEXT_CELL {
                sheet.texts.insert((row, first), number(body, 6, 4)?);
            }
            if kind != BLANK_CELL && kind != BLANK_CELLS {
                sheet.reach = (sheet.reach.0.max(row), sheet.reach.1.max(first + count));
            }
        }
        Some(sheet)
    }
}

/// The code of a `FORMAT` record, in one or two bytes a character.
fn text(body: &[u8]) -> Option<String> {
    let size = 1 + number(body, 4, 1)? % 2;
    let unit = |index| number(body, 5 + index * size, size).map(|unit| unit as u16);
    Some(String::from_utf16_lossy(&(0..number(body, 2, 2)?).map(unit).collect::<Option<Vec<_>>>()?))
}

/// The shared texts, which run on through several records.
struct Texts<'stream> {
    body: &'stream [u8],
    later: &'stream [&'stream [u8]],
}

impl Texts<'_> {
    fn byte(&mut self) -> Option<usize> {
        while self.body.is_empty() {
            self.body = self.later.split_off_first()?;
        }
        self.body.split_off_first().map(|&byte| byte.into())
    }

    fn number(&mut self, size: usize) -> Option<usize> {
        (0..size).try_fold(0, |number, place| Some(number | self.byte()? << (8 * place)))
    }

    /// Passes one text, and gives its runs.
    fn next_runs(&mut self) -> Option<Vec<(usize, usize)>> {
        let (length, flags) = (self.number(2)?, self.byte()?);
        let runs = self.number(if flags & 8 != 0 { 2 } else { 0 })?;
        let readings = self.number(if flags & 4 != 0 { 4 } else { 0 })?;
        let mut size = 1 + flags % 2;
        for _ in 0..length {
            // A text that goes on in the next record states the size of its characters again.
            if self.body.is_empty() {
                size = 1 + self.byte()? % 2;
            }
            self.number(size)?;
        }
        let runs = (0..runs).map(|_| self.number(2).zip(self.number(2))).collect();
        (0..readings).try_for_each(|_| self.byte().map(drop))?;
        runs
    }
}
