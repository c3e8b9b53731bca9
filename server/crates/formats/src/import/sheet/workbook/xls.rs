//! The `.xls` workbooks of Excel 5 to 2003. `calamine` gives no formats, and panics on damage.
//!
//! The stream `Workbook` is a run of records, each a type, a length and a body, as Microsoft's
//! [MS-XLS] describes. First come those of the whole workbook, then those of each sheet.

mod records;
mod worksheet;

use std::io::{Cursor, Read};

use cfb::CompoundFile;
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

use self::records::{Record, code_page, records};
use super::binary::{DOUBLE_BORDER, Font, damaged, number, rich_text};
use super::builder::{Pages, Style};
use super::number_format::NumberFormat;
use super::unreadable;
use crate::import::ImportFinding;
use crate::import::sheet::page::RichText;

const BEGIN: usize = 0x809;
const END: usize = 0x0A;
const PASSWORD: usize = 0x2F;
const WRITER: usize = 0x5C;
const CODE_PAGE: usize = 0x42;
const DATE_SYSTEM: usize = 0x22;
const SHEET: usize = 0x85;
const FONT: usize = 0x31;
const FORMAT: usize = 0x41E;
const STYLE: usize = 0xE0;
const SHARED_TEXTS: usize = 0xFC;
const EXCEL_97: usize = 0x600;

/// What the sheets of a workbook share.
#[derive(Default)]
struct Workbook {
    /// That of the texts, before Excel 97 brought Unicode.
    encoding: Option<&'static Encoding>,
    counts_from_1904: bool,
    /// Whether `xlwt` wrote it, which leaves an empty text for the result of every formula.
    is_from_script: bool,
    fonts: Vec<Font>,
    formats: FxHashMap<usize, NumberFormat>,
    styles: Vec<Style>,
    texts: Vec<RichText>,
    sheets: Vec<Sheet>,
}

struct Sheet {
    name: String,
    start: usize,
    is_hidden: bool,
    /// It may also be a chart, or macros.
    has_cells: bool,
}

pub(super) fn read(bytes: &[u8], pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(|_| damaged())?;
    // An `.xlsx` with a password is a compound file too.
    if file.is_stream("EncryptedPackage") {
        return Err(unreadable("it has a password"));
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name));
    let name = name.ok_or_else(|| unreadable("it is another kind of document"))?;
    let mut stream = Vec::new();
    file.open_stream(name)
        .and_then(|it| it.take(bytes.len() as u64).read_to_end(&mut stream))
        .map_err(|_| damaged())?;

    let mut workbook = Workbook::default();
    for record in records(&stream).take_while(|record| record.kind != END) {
        if record.kind == PASSWORD {
            return Err(unreadable("it has a password"));
        }
        workbook.learn(record).ok_or_else(damaged)?;
    }
    pages.counts_from_1904 = workbook.counts_from_1904;
    // Each sheet ends before the next starts, so that no record is read twice.
    let mut starts: Vec<_> = workbook.sheets.iter().map(|sheet| sheet.start).collect();
    starts.sort_unstable();
    if starts.is_empty() || !starts.is_sorted_by(|a, b| a < b) {
        return Err(damaged());
    }
    for sheet in &workbook.sheets {
        if sheet.has_cells && pages.start(&sheet.name, sheet.is_hidden) {
            let end = starts.get(starts.partition_point(|&start| start <= sheet.start));
            let own = stream.get(sheet.start..*end.unwrap_or(&stream.len()));
            pages.page.hides_styles = workbook.encoding.is_some();
            worksheet::read(own.ok_or_else(damaged)?, &workbook, pages)?;
        }
    }
    Ok(())
}

impl Workbook {
    /// `None` if the record is too short.
    fn learn(&mut self, record: Record<'_>) -> Option<()> {
        let field = |at, size| number(record.body, at, size);
        match record.kind {
            BEGIN if field(0, 2)? != EXCEL_97 => self.encoding = Some(encoding_rs::WINDOWS_1252),
            CODE_PAGE => self.encoding = self.encoding.and(Some(code_page(field(0, 2)?))),
            DATE_SYSTEM => self.counts_from_1904 = field(0, 2)? == 1,
            // It leaves out the length of the user's name.
            WRITER => self.is_from_script = field(0, 2)? > record.body.len(),
            SHEET => self.sheets.push(Sheet {
                name: record.reader(6)?.plain_text(1, self.encoding)?,
                start: field(0, 4)?,
                is_hidden: field(4, 1)? & 3 != 0,
                has_cells: field(5, 1)? == 0,
            }),
            FONT => {
                // No font has the number 4.
                self.fonts.extend((self.fonts.len() == 4).then(Font::default));
                self.fonts
                    .push(Font { is_struck: field(2, 2)? & 8 != 0, is_raised: field(8, 2)? == 1 });
            }
            FORMAT => {
                let length_bytes = if self.encoding.is_some() { 1 } else { 2 };
                let code = record.reader(2)?.plain_text(length_bytes, self.encoding)?;
                self.formats.insert(field(0, 2)?, NumberFormat::of(&code));
            }
            STYLE => {
                let format = field(2, 2)?;
                let borders = if self.encoding.is_some() { 0 } else { field(10, 2)? };
                let own = self.formats.get(&format).cloned();
                self.styles.push(Style {
                    format: own.unwrap_or_else(|| NumberFormat::built_in(format)),
                    doubled: [0, 4, 8, 12].map(|shift| borders >> shift & 15 == DOUBLE_BORDER),
                    is_struck: self.fonts.get(field(0, 2)?).is_some_and(|font| font.is_struck),
                });
            }
            SHARED_TEXTS => {
                let mut reader = record.reader(8)?;
                while let Some((units, runs)) = reader.text(2, None) {
                    self.texts.push(rich_text(&units, &runs, &self.fonts));
                }
            }
            _ => {}
        }
        Some(())
    }
}
