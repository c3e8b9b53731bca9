//! Excel's `.xlsb`: the package of an `.xlsx`, whose parts are binary records in place of XML, as
//! Microsoft's [MS-XLSB] describes. `calamine` gives their values, but not their formats.

use rustc_hash::FxHashMap;

use super::binary::{
    DOUBLE_BORDER, Font, damaged, error_value, float, number, packed_number, rich_text, uncomputed,
};
use super::builder::{Content, MOST_COLUMNS, MOST_ROWS, Pages, Style};
use super::number_format::NumberFormat;
use super::package::{Package, Sheet};
use crate::import::ImportFinding;
use crate::import::sheet::page::{At, RichText};

const PROPERTIES: usize = 0x99;
const SHEET: usize = 0x9C;
const CALCULATION: usize = 0x9D;
const FONT: usize = 0x2B;
const FORMAT: usize = 0x2C;
const BORDER: usize = 0x2E;
const STYLE: usize = 0x2F;
const BEGIN_CELL_STYLES: usize = 0x269;
const END_CELL_STYLES: usize = 0x26A;
const TEXT_ITEM: usize = 0x13;

const ROW: usize = 0;
const BLANK: usize = 1;
const PACKED_NUMBER: usize = 2;
const ERROR: usize = 3;
const BOOL: usize = 4;
const NUMBER: usize = 5;
const TEXT: usize = 6;
const SHARED_TEXT: usize = 7;
const FORMULA_TEXT: usize = 8;
const FORMULA_NUMBER: usize = 9;
const FORMULA_BOOL: usize = 10;
const FORMULA_ERROR: usize = 11;
/// The seven kinds from `BLANK` on, for a cell that follows the last and states no column.
const SHORT_BLANK: usize = 12;
const SHORT_SHARED_TEXT: usize = 18;
const TEXT_WITH_RUNS: usize = 0x3E;
const END_CELLS: usize = 0x92;
const MERGE: usize = 0xB0;

/// What the sheets of a workbook share.
#[derive(Default)]
struct Workbook {
    counts_from_1904: bool,
    /// Whether a script wrote it, and left its formulas for a spreadsheet to compute.
    awaits_calculation: bool,
    sheets: Vec<Sheet>,
    fonts: Vec<Font>,
    formats: FxHashMap<usize, NumberFormat>,
    borders: Vec<[bool; 4]>,
    /// Named styles have the same kind of record as those of cells.
    is_among_cell_styles: bool,
    styles: Vec<Style>,
    texts: Vec<RichText>,
}

pub(super) fn read(mut package: Package<'_>, pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
    let mut workbook = Workbook::default();
    let shared =
        [Some(package.main.clone()), package.linked("styles"), package.linked("sharedStrings")];
    for part in shared.into_iter().flatten() {
        let bytes = package.archive.bytes(&part)?;
        records(&bytes)
            .try_for_each(|(kind, body)| workbook.learn(kind, body))
            .ok_or_else(damaged)?;
    }
    pages.counts_from_1904 = workbook.counts_from_1904;
    for sheet in &workbook.sheets {
        if let Some(part) = package.start(sheet, pages) {
            workbook.cells(&package.archive.bytes(&part)?, pages)?;
        }
    }
    Ok(())
}

/// Each is a kind and a length, in bytes of seven bits, and a body.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    fn varint(stream: &mut &[u8]) -> Option<usize> {
        let length = 1 + stream.iter().take(4).position(|byte| byte & 0x80 == 0)?;
        let bytes = stream.split_off(..length)?.iter().rev();
        Some(bytes.fold(0, |number, byte| number << 7 | usize::from(byte & 0x7F)))
    }
    std::iter::from_fn(move || {
        let (kind, length) = (varint(&mut stream)?, varint(&mut stream)?);
        Some((kind, stream.split_off(..length)?))
    })
}

/// Takes a length and so many units of UTF-16 off the front.
fn units(bytes: &mut &[u8]) -> Option<Vec<u16>> {
    let length = number(bytes.split_off(..4)?, 0, 4)?;
    let (pairs, _) = bytes.split_off(..length.checked_mul(2)?)?.as_chunks();
    Some(pairs.iter().copied().map(u16::from_le_bytes).collect())
}

fn text(bytes: &mut &[u8]) -> Option<String> {
    Some(String::from_utf16_lossy(&units(bytes)?))
}

impl Workbook {
    /// `None` if the record is too short.
    fn learn(&mut self, kind: usize, body: &[u8]) -> Option<()> {
        let field = |at, size| number(body, at, size);
        match kind {
            PROPERTIES => self.counts_from_1904 = field(0, 1)? & 1 != 0,
            CALCULATION => self.awaits_calculation = field(24, 1).is_some_and(|it| it & 1 != 0),
            // A sheet of macros has no link.
            SHEET if field(8, 4)? != u32::MAX as usize => {
                let rest = &mut body.get(8..)?;
                let (link, name) = (text(rest)?, text(rest)?);
                self.sheets.push(Sheet { name, link, is_hidden: field(0, 4)? != 0 });
            }
            FONT => self
                .fonts
                .push(Font { is_struck: field(2, 2)? & 8 != 0, is_raised: field(6, 2)? == 1 }),
            FORMAT => {
                self.formats.insert(field(0, 2)?, NumberFormat::of(&text(&mut body.get(2..)?)?));
            }
            // They are stored from the top: then the bottom, the left and the right.
            BORDER => {
                self.borders.push([21, 31, 1, 11].map(|at| field(at, 1) == Some(DOUBLE_BORDER)))
            }
            BEGIN_CELL_STYLES | END_CELL_STYLES => {
                self.is_among_cell_styles = kind == BEGIN_CELL_STYLES
            }
            STYLE if self.is_among_cell_styles => {
                let format = field(2, 2)?;
                let own = self.formats.get(&format).cloned();
                self.styles.push(Style {
                    format: own.unwrap_or_else(|| NumberFormat::built_in(format)),
                    doubled: self.borders.get(field(8, 2)?).copied().unwrap_or_default(),
                    is_struck: self.fonts.get(field(4, 2)?).is_some_and(|font| font.is_struck),
                });
            }
            TEXT_ITEM => self.texts.push(self.text_with_runs(body)?),
            _ => {}
        }
        Some(())
    }

    fn text_with_runs(&self, mut bytes: &[u8]) -> Option<RichText> {
        let has_runs = bytes.split_off_first()? & 1 != 0;
        let units = units(&mut bytes)?;
        let count = if has_runs { number(bytes, 0, 4)? } else { 0 };
        let run =
            |index: usize| number(bytes, 4 + 4 * index, 2).zip(number(bytes, 6 + 4 * index, 2));
        Some(rich_text(&units, &(0..count).map(run).collect::<Option<Vec<_>>>()?, &self.fonts))
    }

    fn cells(&self, stream: &[u8], pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
        let (plain, mut at, mut is_whole) = (Style::default(), (1, 0), false);
        for (kind, body) in records(stream) {
            let place = |offset, most| {
                number(body, offset, 4)
                    .filter(|&index| index < most)
                    .map(|index| index + 1)
                    .ok_or_else(damaged)
            };
            let (kind, cell) = match kind {
                ROW => {
                    at = (place(0, MOST_ROWS)?, 0);
                    continue;
                }
                MERGE => {
                    let corner = |row, column| -> Result<At, ImportFinding> {
                        Ok((place(row, MOST_ROWS)?, place(column, MOST_COLUMNS)?))
                    };
                    pages.merge(corner(0, 8)?, corner(4, 12)?)?;
                    continue;
                }
                BLANK..=FORMULA_ERROR | TEXT_WITH_RUNS => {
                    at.1 = place(0, MOST_COLUMNS)?;
                    (kind, &body[4..])
                }
                SHORT_BLANK..=SHORT_SHARED_TEXT => {
                    at.1 += 1;
                    (kind - SHORT_BLANK + BLANK, body)
                }
                _ => {
                    is_whole |= kind == END_CELLS;
                    continue;
                }
            };
            let content = cell.get(4..).and_then(|value| self.content(kind, value));
            let style = number(cell, 0, 3).and_then(|index| self.styles.get(index));
            pages.put(at, &content.ok_or_else(damaged)?, style.unwrap_or(&plain))?;
        }
        is_whole.then_some(()).ok_or_else(damaged)
    }

    fn content(&self, kind: usize, mut value: &[u8]) -> Option<Content> {
        Some(match kind {
            FORMULA_NUMBER if self.awaits_calculation && float(value)? == 0.0 => uncomputed(),
            FORMULA_TEXT if self.awaits_calculation && number(value, 0, 4)? == 0 => uncomputed(),
            PACKED_NUMBER => Content::Number(packed_number(value)?),
            NUMBER | FORMULA_NUMBER => Content::Number(float(value)?),
            BOOL | FORMULA_BOOL => Content::Bool(*value.first()? != 0),
            ERROR | FORMULA_ERROR => error_value(*value.first()?),
            TEXT | FORMULA_TEXT => Content::Text(RichText::plain(&text(&mut value)?)),
            TEXT_WITH_RUNS => Content::Text(self.text_with_runs(value)?),
            SHARED_TEXT => Content::Text(self.texts.get(number(value, 0, 4)?)?.clone()),
            _ => Content::Blank,
        })
    }
}
