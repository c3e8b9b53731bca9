//! The cells of one sheet.

use super::records::{Record, records};
use super::{BEGIN, END, Workbook};
use crate::import::ImportFinding;
use crate::import::sheet::page::{At, RichText};
use crate::import::sheet::workbook::binary::{
    damaged, error_value, float, number, packed_number, uncomputed,
};
use crate::import::sheet::workbook::builder::{Content, Pages, Style};

const AWAITS_CALCULATION: usize = 0x5E;
const MERGES: usize = 0xE5;
const BLANK: usize = 0x201;
const BLANKS: usize = 0xBE;
const NUMBER: usize = 0x203;
const PACKED_NUMBER: usize = 0x27E;
const PACKED_NUMBERS: usize = 0xBD;
const TEXT: usize = 0x204;
const TEXT_WITH_RUNS: usize = 0xD6;
const SHARED_TEXT: usize = 0xFD;
const BOOL_OR_ERROR: usize = 0x205;
const FORMULA: usize = 0x06;
/// It follows a formula whose result is a text.
const FORMULA_TEXT: usize = 0x207;

struct Reader<'run> {
    workbook: &'run Workbook,
    /// Whether a script has left its formulas for a spreadsheet to compute.
    awaits_calculation: bool,
    /// The place and the style of the latest formula.
    formula: Option<(At, usize)>,
    /// What the latest record holds: each cell's place, style and content.
    cells: Vec<(At, usize, Content)>,
    merges: Vec<(At, At)>,
}

pub(super) fn read(
    stream: &[u8],
    workbook: &Workbook,
    pages: &mut Pages<'_>,
) -> Result<(), ImportFinding> {
    let (cells, merges) = (Vec::new(), Vec::new());
    let mut reader = Reader { workbook, awaits_calculation: false, formula: None, cells, merges };
    let (plain, mut depth) = (Style::default(), 0);
    for record in records(stream) {
        // A chart within the sheet has a beginning and an end of its own.
        depth += i32::from(record.kind == BEGIN) - i32::from(record.kind == END);
        if depth == 0 && record.kind == END {
            return reader
                .merges
                .into_iter()
                .try_for_each(|(first, last)| pages.merge(first, last));
        }
        if depth == 1 {
            reader.learn(record).ok_or_else(damaged)?;
        }
        for (at, style, content) in reader.cells.drain(..) {
            pages.put(at, &content, workbook.styles.get(style).unwrap_or(&plain))?;
        }
    }
    Err(damaged())
}

impl Reader<'_> {
    /// `None` if the record is too short, or names a text that is missing.
    fn learn(&mut self, record: Record<'_>) -> Option<()> {
        let (body, encoding) = (record.body, self.workbook.encoding);
        let field = |at| number(body, at, 2);
        let place = |row, column| Some((field(row)? + 1, field(column)? + 1));
        let text = |start| {
            Some(Content::Text(RichText::plain(&record.reader(start)?.plain_text(2, encoding)?)))
        };
        let content = match record.kind {
            BLANK => Content::Blank,
            NUMBER => Content::Number(float(body.get(6..)?)?),
            PACKED_NUMBER => Content::Number(packed_number(body.get(6..)?)?),
            TEXT | TEXT_WITH_RUNS => text(6)?,
            SHARED_TEXT => Content::Text(self.workbook.texts.get(number(body, 6, 4)?)?.clone()),
            BOOL_OR_ERROR => match *body.get(6..8)? {
                [value, 0] => Content::Bool(value != 0),
                _ => error_value(body[6]),
            },
            FORMULA => {
                self.formula = Some((place(0, 2)?, field(4)?));
                self.result(body.get(6..14)?)?
            }
            FORMULA_TEXT => {
                let content = text(0)?;
                self.cells.extend(self.formula.take().map(|(at, style)| (at, style, content)));
                return Some(());
            }
            BLANKS | PACKED_NUMBERS => {
                let ((row, first), size) =
                    (place(0, 2)?, if record.kind == BLANKS { 2 } else { 6 });
                for (index, cell) in body[4..body.len().max(6) - 2].chunks_exact(size).enumerate() {
                    let content = packed_number(&cell[2..]).map_or(Content::Blank, Content::Number);
                    self.cells.push(((row, first + index), number(cell, 0, 2)?, content));
                }
                return Some(());
            }
            MERGES => {
                for at in (0..field(0)?).map(|index| 2 + 8 * index) {
                    self.merges.push((place(at, at + 4)?, place(at + 2, at + 6)?));
                }
                return Some(());
            }
            kind => {
                self.awaits_calculation |= kind == AWAITS_CALCULATION;
                return Some(());
            }
        };
        self.cells.push((place(0, 2)?, field(4)?, content));
        Some(())
    }

    /// The saved result of a formula. What is no number is stored as a NaN.
    fn result(&self, bytes: &[u8]) -> Option<Content> {
        Some(match *bytes {
            [1, _, flag, .., 0xFF, 0xFF] => Content::Bool(flag != 0),
            [2, _, code, .., 0xFF, 0xFF] => error_value(code),
            [3, .., 0xFF, 0xFF] if !self.workbook.is_from_script => Content::Blank,
            // A text follows in a record of its own.
            [0, .., 0xFF, 0xFF] => Content::Blank,
            [.., 0xFF, 0xFF] => uncomputed(),
            _ if self.awaits_calculation && bytes == [0; 8] => uncomputed(),
            _ => Content::Number(float(bytes)?),
        })
    }
}
