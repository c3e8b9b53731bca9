//! The cells of one sheet.

use std::sync::Arc;

use roxmltree::Node;
use rust_decimal::Decimal;
use tl_program::Date;

use super::Workbook;
use super::styles::{NumberFormat, Style};
use crate::import::sheet::page::{At, Budget, Cell, Page, Stored};
use crate::import::xml::{self, attribute, child, children};
use crate::import::{CellAddress, ImportFinding, Origin};

pub(super) fn read(
    root: Node<'_, '_>,
    name: &str,
    workbook: &Workbook,
    budget: &mut Budget<'_>,
) -> Result<Page, ImportFinding> {
    let sheet = Arc::<str>::from(name);
    let origin =
        |(row, column): At| Origin::Cell(CellAddress { sheet: sheet.clone(), row, column });
    let mut page = Page { sheet: Some(sheet.clone()), ..Page::named(name) };
    // A row or a cell that states no place follows the one before.
    let mut at = (0, 0);
    for row in children(root, "sheetData").flat_map(|data| children(data, "row")) {
        let number = attribute(row, "r").and_then(|number| number.parse::<u32>().ok());
        at = (number.map_or(at.0 + 1, |number| number.max(1) as usize), 0);
        for element in children(row, "c") {
            at = attribute(element, "r").and_then(address).unwrap_or((at.0, at.1 + 1));
            let style =
                attribute(element, "s").and_then(|s| workbook.styles.get(s.parse::<usize>().ok()?));
            let style = style.or(workbook.styles.first()).copied().unwrap_or_default();
            let [left, right, top, bottom] = style.doubled;
            page.ruled_right
                .extend(left.then_some((at.0, at.1 - 1)).into_iter().chain(right.then_some(at)));
            page.ruled_below
                .extend(top.then_some((at.0 - 1, at.1)).into_iter().chain(bottom.then_some(at)));
            let (text, stored) = content(element, style, workbook);
            page.put(at, Cell { stored, ..Cell::new(&text, origin(at)) }, budget)?;
        }
    }

    for merge in children(root, "mergeCells").flat_map(|merges| children(merges, "mergeCell")) {
        let corners = attribute(merge, "ref").and_then(|range| range.split_once(':'));
        let Some((first, last)) = corners.and_then(|(a, b)| address(a).zip(address(b))) else {
            continue;
        };
        let Some(cell) = page.get(first).cloned().filter(|_| first.1 <= last.1) else { continue };
        let covered =
            (first.0..=last.0).flat_map(|row| (first.1..=last.1).map(move |column| (row, column)));
        for at in covered.skip(1) {
            page.put(at, Cell { origin: origin(at), is_copy: true, ..cell.clone() }, budget)?;
        }
    }
    Ok(page)
}

/// The row and column of a name such as `B2`.
fn address(name: &str) -> Option<At> {
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
    let row =
        digits.parse::<u32>().ok().filter(|&row| row > 0 && (1..=3).contains(&letters.len()))?;
    Some((
        row as usize,
        letters.bytes().fold(0, |n, letter| n * 26 + usize::from(letter - b'A') + 1),
    ))
}

fn content(cell: Node<'_, '_>, style: Style, workbook: &Workbook) -> (String, Stored) {
    let value = child(cell, "v").map(xml::text).unwrap_or_default();
    let kind = attribute(cell, "t").unwrap_or("n");
    if let Some(formula) = child(cell, "f").filter(|_| value.is_empty() && kind != "str") {
        let why =
            "the formula has no stored result; open the workbook in a spreadsheet and save it";
        return (format!("={}", xml::text(formula)), Stored::Unusable(why));
    }
    match kind {
        "inlineStr" => (child(cell, "is").map(super::text).unwrap_or_default(), Stored::Text),
        _ if value.is_empty() => (value, Stored::Text),
        "s" => match value.trim().parse().ok().and_then(|index: usize| workbook.texts.get(index)) {
            Some(text) => (text.clone(), Stored::Text),
            None => (value, Stored::Unusable("its text is missing from the workbook")),
        },
        "b" => (matches!(value.trim(), "1" | "true").to_string(), Stored::Text),
        "e" => (value, Stored::Unusable("it holds an error")),
        "n" => number(value.trim(), style.shows, workbook.counts_from_1904)
            .unwrap_or_else(|why| (value.clone(), Stored::Unusable(why))),
        // A formula's text, or a date in ISO form, which reads like a typed one.
        _ => (value, Stored::Text),
    }
}

fn number(
    value: &str,
    shows: NumberFormat,
    from_1904: bool,
) -> Result<(String, Stored), &'static str> {
    // A spreadsheet keeps 15 digits. Any more are what binary fractions leave behind.
    let rounded = value.parse::<f64>().map(|float| format!("{float:.14e}"));
    let shortest = rounded.and_then(|digits| digits.parse::<f64>()).map(|float| float.to_string());
    let number = shortest.ok().and_then(|digits| Decimal::from_str_exact(&digits).ok());
    let number = number.ok_or("a `decimal` holds 28 digits")?.normalize();
    let whole = i64::try_from(number).ok().filter(|_| number.scale() == 0);
    match (shows, whole) {
        (NumberFormat::Time, _) | (NumberFormat::Date, None) => {
            Err("it holds a time of day, and TL has only dates")
        }
        (NumberFormat::Date, Some(serial)) => {
            // The 1900 system counts a 29 February 1900, which never was.
            let unix_epoch = if from_1904 { 24_107 } else { 25_569 - i64::from(serial < 60) };
            let date = Date::from_days(serial.saturating_sub(unix_epoch)).ok_or("it is no date")?;
            Ok((date.to_string(), Stored::Date(date)))
        }
        (NumberFormat::Digits(width), Some(code @ 0..)) => {
            Ok((format!("{code:0width$}"), Stored::Text))
        }
        _ => Ok((number.to_string(), Stored::Number(number))),
    }
}
