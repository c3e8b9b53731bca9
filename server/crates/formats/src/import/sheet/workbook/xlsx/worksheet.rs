//! The cells of one sheet.

use roxmltree::Node;

use super::{Workbook, unescaped};
use crate::import::ImportFinding;
use crate::import::options::corner;
use crate::import::sheet::page::{At, RichText, Stored};
use crate::import::sheet::workbook::builder::{Content, MOST_ROWS, Pages, Style};
use crate::import::xml::{self, attribute, child, children};

pub(super) fn read(
    root: Node<'_, '_>,
    workbook: &Workbook,
    pages: &mut Pages<'_>,
) -> Result<(), ImportFinding> {
    let plain = Style::default();
    // A row or a cell that states no place follows the one before.
    let mut at = (0, 0);
    for row in children(root, "sheetData").flat_map(|data| children(data, "row")) {
        let number = attribute(row, "r").and_then(|number| number.parse::<usize>().ok());
        at = (number.map_or(at.0 + 1, |number| number.clamp(1, MOST_ROWS)), 0);
        for element in children(row, "c") {
            at = attribute(element, "r").and_then(address).unwrap_or((at.0, at.1 + 1));
            let style =
                attribute(element, "s").and_then(|s| workbook.styles.get(s.parse::<usize>().ok()?));
            let style = style.or(workbook.styles.first()).unwrap_or(&plain);
            pages.put(at, &content(element, workbook), style)?;
        }
    }
    for merge in children(root, "mergeCells").flat_map(|merges| children(merges, "mergeCell")) {
        let corners = attribute(merge, "ref").and_then(|range| range.split_once(':'));
        if let Some((first, last)) = corners.and_then(|(a, b)| address(a).zip(address(b))) {
            pages.merge(first, last)?;
        }
    }
    Ok(())
}

/// The row and column of a name such as `B2`.
fn address(name: &str) -> Option<At> {
    let (row, column) = corner(name)?;
    Some((row.filter(|&row| row <= MOST_ROWS)?, column))
}

fn content(cell: Node<'_, '_>, workbook: &Workbook) -> Content {
    let saved = child(cell, "v").map(xml::text);
    let kind = attribute(cell, "t").unwrap_or("n");
    // Scripts cannot compute, so they leave a 0 or nothing, and ask for a calculation on loading.
    let is_uncomputed = match saved.as_deref().map(str::trim) {
        None => kind != "inlineStr",
        Some("") => kind != "str" || workbook.awaits_calculation,
        Some(value) => value == "0" && kind != "b" && workbook.awaits_calculation,
    };
    if let Some(formula) = child(cell, "f").filter(|_| is_uncomputed) {
        return Content::Unusable(format!("={}", xml::text(formula)), Stored::UNCOMPUTED);
    }
    let value = saved.unwrap_or_default();
    let damaged = |value, why| Content::Unusable(value, Stored::Unusable(why));
    match kind {
        "inlineStr" => {
            child(cell, "is").map_or(Content::Blank, |is| Content::Text(super::text(is)))
        }
        _ if value.is_empty() => Content::Blank,
        "s" => match value.trim().parse().ok().and_then(|index: usize| workbook.texts.get(index)) {
            Some(text) => Content::Text(text.clone()),
            None => damaged(value, "its text is missing from the workbook"),
        },
        "b" => Content::Bool(matches!(value.trim(), "1" | "true")),
        "e" => Content::Unusable(value, Stored::ERROR),
        "d" => Content::Iso(value),
        "n" => match value.trim().parse() {
            Ok(number) => Content::Number(number),
            Err(_) => damaged(value, "it is stored as a number, and is none"),
        },
        _ => Content::Text(RichText::plain(&unescaped(&value))),
    }
}
