//! Tables as a workbook for an analyst: a sheet for each, with a frozen header and pick lists.

use std::ops::Range;

use rust_xlsxwriter::{
    Color, DataValidation, DataValidationErrorStyle, Format, FormatAlign, FormatBorder, Note,
    Workbook, Worksheet, XlsxError,
};
use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{ItemId, Severity, Value};

use super::Remark;
use super::sheet::{Cell, Sheet};
use crate::import::ColumnRole;

const GRID_LINE: Color = Color::RGB(0xD0_D4DA);
const QUIET: Color = Color::RGB(0x5F_6670);

/// The rows below the last rule that have its pick lists and formats, for the rules to come.
const SPARE_ROWS: u32 = 50;
/// More comments than these would fill the frozen part of the sheet, and go below the rules.
const COMMENTS_ABOVE: usize = 3;
const WIDEST_COLUMN: usize = 60;

/// A remark, with its bytes in an item of TL or else in a DMN model.
pub(super) type Placed<'remark> = (Option<ItemId>, Range<usize>, &'remark Remark);

/// An error comes with the index of the sheet that is too large.
pub(super) fn write(
    tables: &[Sheet],
    remarks: &[Placed<'_>],
) -> Result<Vec<u8>, (usize, XlsxError)> {
    let (mut workbook, mut names) = (Workbook::new(), FxHashSet::default());
    for (index, table) in tables.iter().enumerate() {
        let sheet = workbook.add_worksheet().set_name(sheet_name(&table.name, &mut names));
        let filled = sheet.and_then(|sheet| match table.columns.is_empty() {
            true => fill_with_lines(sheet, table),
            false => fill(sheet, table, remarks),
        });
        filled.map_err(|error| (index, error))?;
    }
    workbook.save_to_buffer().map_err(|error| (0, error))
}

/// Excel takes 31 characters, no `[]:*?/\`, and no two names that differ only in case.
fn sheet_name(table: &str, taken: &mut FxHashSet<String>) -> String {
    let plain: String =
        table.chars().map(|c| if "[]:*?/\\'".contains(c) { '_' } else { c }).collect();
    let candidate = |number: usize| match number {
        1 => plain.chars().take(31).collect(),
        _ => format!("{plain:.25} {number}"),
    };
    (1..)
        .map(candidate)
        .find(|name| !name.eq_ignore_ascii_case("history") && taken.insert(name.to_lowercase()))
        .unwrap_or_default()
}

/// They are locked, though without a password, since nobody should need to edit them.
fn fill_with_lines(sheet: &mut Worksheet, table: &Sheet) -> Result<(), XlsxError> {
    sheet.write_string_with_format(0, 0, &table.title, &Format::new().set_bold())?;
    let quiet = Format::new().set_font_color(QUIET).set_font_size(8);
    for (row, cell) in (1..).zip(table.rows.iter().flatten()) {
        sheet.write_string_with_format(row, 0, &cell.text, &quiet)?;
    }
    sheet.set_screen_gridlines(false).set_tab_color(GRID_LINE).protect();
    sheet.set_print_area(0, 0, 0, 8).map(drop)
}

fn fill(sheet: &mut Worksheet, table: &Sheet, remarks: &[Placed<'_>]) -> Result<(), XlsxError> {
    let are_comments_above = table.comments.len() <= COMMENTS_ABOVE;
    let top = 2 + if are_comments_above { table.comments.len() as u32 } else { 0 };
    let (first_rule, end) = (top + table.header_rows as u32, top + table.rows.len() as u32);
    let mut remarked = remarked(table, remarks);
    let mut explain =
        |sheet: &mut Worksheet, at, (row, column), format: Format| match remarked.remove(&at) {
            Some(remarks) => annotate(sheet, (row, column), &remarks, format),
            None => Ok(format),
        };

    let title = explain(sheet, None, (0, 0), Format::new().set_bold().set_font_size(14))?;
    sheet.write_string_with_format(0, 0, &table.title, &title)?;
    let quiet = Format::new().set_font_color(QUIET);
    sheet.write_string_with_format(1, 0, table.policy_line().unwrap_or_default(), &quiet)?;
    for (row, comment) in (if are_comments_above { 2 } else { end + 1 }..).zip(&table.comments) {
        sheet.write_string_with_format(row, 0, format!("// {comment}"), &quiet)?;
    }
    for (at, column) in table.columns.iter().enumerate() {
        let index = u16::try_from(at).map_err(|_| XlsxError::RowColumnLimitError)?;
        let starts_part = at > 1 && table.columns[at - 1].role != column.role;
        for (row, cells) in table.rows.iter().enumerate() {
            let place = (top + row as u32, index);
            let format = format(column.role, (row < table.header_rows).then_some(row), starts_part);
            let format = explain(sheet, Some((row, at)), place, format)?;
            put(sheet, place, &cells[at], format)?;
        }
        let widest = table.rows.iter().map(|row| width(&row[at].text)).max().unwrap_or(0);
        sheet.set_column_width(index, (widest + 4).clamp(10, WIDEST_COLUMN) as f64)?;
        // Typed into a cell for numbers, the range `1-5` would become a date.
        if column.role == ColumnRole::Input {
            sheet.set_column_format(index, &Format::new().set_num_format("@"))?;
        }
        if let Some(list) = pick_list(column.role, &column.choices) {
            sheet.add_data_validation(first_rule, index, end + SPARE_ROWS, index, &list)?;
        }
    }
    for (index, cells) in table.rows.iter().enumerate() {
        // A long heading would make the frozen rows fill the window.
        let most = if index < table.header_rows { 2 } else { 25 };
        let lines = cells.iter().map(|cell| height(&cell.text)).max().unwrap_or(0).min(most);
        if lines > 1 {
            sheet.set_row_height(top + index as u32, 15 * lines as u32)?;
        }
    }
    if let Some(row) = table.hidden_row {
        sheet.set_row_hidden(top + row as u32)?;
    }
    sheet.set_freeze_panes(first_rule, 1)?.set_screen_gridlines(false);
    sheet.set_repeat_rows(top, first_rule - 1)?.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}

/// East Asian characters take two places.
fn width(text: &str) -> usize {
    let of_line = |line: &str| line.chars().map(|c| if c >= '\u{2E80}' { 2 } else { 1 }).sum();
    text.lines().map(of_line).max().unwrap_or(0)
}

/// In lines, once it is wrapped. Words that do not fit leave a part of each line empty.
fn height(text: &str) -> usize {
    let wrapped =
        |width: usize| if width <= WIDEST_COLUMN { 1 } else { width.div_ceil(WIDEST_COLUMN - 10) };
    text.lines().map(width).map(wrapped).sum()
}

fn format(role: ColumnRole, header_row: Option<usize>, starts_part: bool) -> Format {
    let [strong, pale] = match role {
        ColumnRole::Input => [0xCF_E2F7, 0xEA_F2FB],
        ColumnRole::Output => [0xD3_EBD0, 0xED_F7EB],
        _ => [0xE3_E5E8, 0xF3_F4F6],
    };
    let mut format = Format::new()
        .set_border(FormatBorder::Thin)
        .set_border_color(GRID_LINE)
        .set_align(FormatAlign::Top)
        .set_text_wrap();
    if starts_part {
        format = format.set_border_left(FormatBorder::Double).set_border_left_color(QUIET);
    }
    match (header_row, role) {
        (Some(0), _) => format.set_bold().set_background_color(Color::RGB(strong)),
        (Some(_), _) => {
            format.set_italic().set_font_color(QUIET).set_background_color(Color::RGB(pale))
        }
        (None, ColumnRole::Input) => format.set_num_format("@").set_align(FormatAlign::Left),
        (None, ColumnRole::Note) => format.set_font_color(QUIET),
        (None, ColumnRole::Name) => format.set_align(FormatAlign::Left),
        (None, _) => format,
    }
}

/// Only a number is stored as one. All else is a string, which no spreadsheet evaluates.
fn put(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    cell: &Cell,
    format: Format,
) -> Result<(), XlsxError> {
    let is_exact = cell.text.bytes().filter(u8::is_ascii_digit).count() <= 15;
    let places = match &cell.constant {
        Some(Value::Int(_)) => Some(0),
        Some(Value::Decimal(number)) => Some(number.scale() as usize),
        _ => None,
    };
    match places.zip(cell.text.parse::<f64>().ok()).filter(|_| is_exact) {
        Some((0, number)) => sheet.write_number_with_format(row, column, number, &format),
        Some((places, number)) => sheet.write_number_with_format(
            row,
            column,
            number,
            &format.set_num_format(format!("0.{}", "0".repeat(places))),
        ),
        None => sheet.write_string_with_format(row, column, &cell.text, &format),
    }
    .map(drop)
}

/// `None` if the values do not fit in Excel's list, which is 255 characters apart by commas.
fn pick_list(role: ColumnRole, choices: &[String]) -> Option<DataValidation> {
    if choices.is_empty() || choices.iter().any(|choice| choice.contains(',')) {
        return None;
    }
    let is_input = role == ColumnRole::Input;
    let offered: Vec<_> =
        choices.iter().map(String::as_str).chain(is_input.then_some("-")).collect();
    let list = DataValidation::new().allow_list_strings(&offered).ok()?;
    // A condition may also be a list or a range, and an output a formula.
    Some(list.set_error_style(DataValidationErrorStyle::Warning).show_error_message(!is_input))
}

/// The remarks at each row and column of the table. Those at `None` are about the whole table.
fn remarked<'remark>(
    table: &Sheet,
    remarks: &[Placed<'remark>],
) -> FxHashMap<Option<(usize, usize)>, Vec<&'remark Remark>> {
    let rows = table.rows.iter().enumerate();
    let mut cells: Vec<_> = rows
        .flat_map(|(row, cells)| {
            cells
                .iter()
                .enumerate()
                .filter_map(move |(at, cell)| Some((cell.span.clone()?, (row, at))))
        })
        .collect();
    cells.sort_by_key(|(bytes, _)| bytes.end);
    let mut places = FxHashMap::<_, Vec<_>>::default();
    for (_, bytes, remark) in remarks.iter().filter(|(item, ..)| *item == table.item) {
        let next = cells.get(cells.partition_point(|(cell, _)| cell.end <= bytes.start));
        let is_whole = bytes.start <= table.extent.start && table.extent.end <= bytes.end;
        let cell = next.filter(|(cell, _)| cell.start < bytes.end && !is_whole).map(|(_, at)| *at);
        if cell.is_some() || table.item.is_some() || table.extent.contains(&bytes.start) {
            places.entry(cell).or_default().push(*remark);
        }
    }
    places
}

/// Puts the remarks in a note at the cell, and gives the cell's format their colour.
fn annotate(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    remarks: &[&Remark],
    format: Format,
) -> Result<Format, XlsxError> {
    let texts: Vec<_> =
        remarks.iter().take(8).map(|remark| format!("{:.1000}", remark.text)).collect();
    let lines: usize = texts.iter().map(|text| text.len() / 50 + 3).sum();
    let note = Note::new(texts.join("\n\n")).set_author("TL").add_author_prefix(false);
    sheet.insert_note(row, column, &note.set_width(360).set_height(18 * lines as u32))?;
    let is_fault = remarks.iter().any(|remark| remark.severity != Severity::Hint);
    Ok(format.set_background_color(Color::RGB(if is_fault { 0xFF_C7CE } else { 0xFF_F2CC })))
}
