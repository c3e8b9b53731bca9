//! Workbooks in Office Open XML. No crate that reads their values reads their borders too.

mod styles;
mod worksheet;

use roxmltree::Node;

use super::builder::{Pages, Style};
use super::package::{Package, Sheet};
use crate::import::ImportFinding;
use crate::import::sheet::page::RichText;
use crate::import::xml::{self, attribute, child, children};

/// What the sheets of a workbook share.
#[derive(Default)]
struct Workbook {
    texts: Vec<RichText>,
    styles: Vec<Style>,
    /// Whether a script wrote it, and left its formulas for a spreadsheet to compute.
    awaits_calculation: bool,
}

pub(super) fn read(mut package: Package<'_>, pages: &mut Pages<'_>) -> Result<(), ImportFinding> {
    let mut workbook = Workbook::default();
    if let Some(part) = package.linked("sharedStrings") {
        workbook.texts =
            package.archive.parse(&part, |root| Ok(children(root, "si").map(text).collect()))?;
    }
    if let Some(part) = package.linked("styles") {
        workbook.styles = package.archive.parse(&part, |root| Ok(styles::read(root)))?;
    }
    let sheets: Vec<_> = package.archive.parse(&package.main, |root| {
        let system = child(root, "workbookPr").and_then(|pr| attribute(pr, "date1904"));
        pages.counts_from_1904 = matches!(system, Some("1" | "true"));
        let on_load = child(root, "calcPr").and_then(|pr| attribute(pr, "fullCalcOnLoad"));
        workbook.awaits_calculation = matches!(on_load, Some("1" | "true"));
        let sheets = children(root, "sheets").flat_map(|sheets| children(sheets, "sheet"));
        let sheet = |sheet| {
            let [name, link, state] =
                ["name", "id", "state"].map(|a| attribute(sheet, a).unwrap_or("").to_owned());
            Sheet { name, link, is_hidden: state == "hidden" || state == "veryHidden" }
        };
        Ok(sheets.map(sheet).collect())
    })?;
    for sheet in &sheets {
        if let Some(part) = package.start(sheet, pages) {
            package.archive.parse(&part, |root| worksheet::read(root, &workbook, pages))?;
        }
    }
    Ok(())
}

/// A string item: its runs together, without the readings that Japanese Excel adds.
fn text(item: Node<'_, '_>) -> RichText {
    let mut text = RichText::default();
    for run in std::iter::once(item).chain(children(item, "r")) {
        let font = child(run, "rPr");
        let height = font.and_then(|font| attribute(child(font, "vertAlign")?, "val"));
        let words: String = children(run, "t").map(xml::text).collect();
        let is_struck = font.is_some_and(styles::is_struck);
        text.push(&unescaped(&words), is_struck, height == Some("superscript"));
    }
    text
}

/// What XML cannot hold is written like `_x000D_`, in UTF-16: an emoji takes two.
fn unescaped(text: &str) -> String {
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        let code = after.get(..4).filter(|_| after[4..].starts_with('_'));
        let unit = code.and_then(|code| u16::from_str_radix(code, 16).ok());
        units.extend(before.encode_utf16());
        units.extend(unit.map_or("_x", |_| "").encode_utf16().chain(unit));
        rest = &after[unit.map_or(0, |_| 5)..];
    }
    String::from_utf16_lossy(&units) + rest
}
