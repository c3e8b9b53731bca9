//! Excel's binary workbooks, `.xls` and `.xlsb`, through `calamine`.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Dimensions, Reader, Sheet, SheetType, SheetVisible, Xls, XlsError, Xlsb};
use tl_program::Limits;

use super::biff::{self, Formatting};
use super::builder::{Content, MOST_ROWS, Pages, Style};
use super::number_format::NumberFormat;
use super::unreadable;
use crate::import::sheet::page::{At, RichText, Stored};
use crate::import::{ImportFinding, Origin};

const PASSWORD: &str = "it has a password";

pub(super) fn read_xls(
    bytes: &[u8],
    limits: &Limits,
    pages: &mut Pages<'_>,
) -> Result<(), ImportFinding> {
    if biff::is_encrypted_package(bytes) {
        return Err(unreadable(PASSWORD));
    }
    let formatting = Formatting::read(bytes).unwrap_or_default();
    // `calamine` fills the rectangle around each sheet's cells.
    if formatting.area() > limits.file_bytes / 4 {
        let what = "with its blanks, this workbook has too many bytes";
        return Err(ImportFinding::limit(Origin::START, what, limits.file_bytes, "file-bytes"));
    }
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|error| match error {
        XlsError::Password => unreadable(PASSWORD),
        error => damaged(error),
    })?;
    pages.counts_from_1904 = workbook.has_1904_epoch();
    for (index, sheet) in workbook.sheets_metadata().to_vec().iter().enumerate() {
        if !start(sheet, pages) {
            continue;
        }
        pages.page.hides_styles = !formatting.has_sheet(index);
        for (at, style) in formatting.styles(index) {
            pages.put(at, &Content::Blank, style)?;
        }
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = place(range.start().unwrap_or_default());
        for (row, column, data) in range.used_cells() {
            let at = (top + row, left + column);
            let (mut content, guessed) = content(data);
            if let Data::String(text) = data {
                content = Content::Text(formatting.rich_text(index, at, text));
            }
            pages.put(at, &content, formatting.style(index, at).unwrap_or(&guessed))?;
        }
        merge(workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?, pages)?;
    }
    Ok(())
}

pub(super) fn read_xlsb(bytes: &[u8], pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    pages.counts_from_1904 = workbook.has_1904_epoch();
    for sheet in workbook.sheets_metadata().to_vec() {
        if !start(&sheet, pages) {
            continue;
        }
        pages.page.hides_styles = true;
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (content, style) = content(&cell.get_value().clone().into());
            pages.put(place(cell.get_position()), &content, &style)?;
        }
        drop(cells);
        merge(workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?, pages)?;
    }
    Ok(())
}

fn start(sheet: &Sheet, pages: &mut Pages<'_>) -> bool {
    sheet.typ == SheetType::WorkSheet
        && pages.start(&sheet.name, sheet.visible != SheetVisible::Visible)
}

fn place((row, column): (u32, u32)) -> At {
    ((row as usize).min(MOST_ROWS) + 1, (column as usize).min(MOST_ROWS) + 1)
}

fn merge(merges: Vec<Dimensions>, pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
    merges.into_iter().try_for_each(|range| pages.merge(place(range.start), place(range.end)))
}

/// A value, and as much of its style as `calamine` tells.
fn content(data: &Data) -> (Content, Style) {
    let mut style = Style::default();
    let content = match data {
        Data::Empty => Content::Blank,
        Data::Int(number) => Content::Number(*number as f64),
        Data::Float(number) => Content::Number(*number),
        Data::Bool(flag) => Content::Bool(*flag),
        Data::String(text) | Data::DurationIso(text) => Content::Text(RichText::plain(text)),
        Data::DateTimeIso(text) => Content::Iso(text.clone()),
        Data::Error(error) => Content::Unusable(error.to_string(), Stored::ERROR),
        Data::DateTime(serial) => {
            let day = if serial.as_f64() < 1.0 { "h" } else { "d" };
            style.format = NumberFormat::of(if serial.is_duration() { "[h]" } else { day });
            Content::Number(serial.as_f64())
        }
    };
    (content, style)
}

fn damaged(error: impl Display) -> ImportFinding {
    unreadable(&format!("it is damaged ({error})"))
}
