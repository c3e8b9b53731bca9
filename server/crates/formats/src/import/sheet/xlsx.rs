//! Workbooks in Office Open XML. No crate that reads their values reads their borders too.

mod archive;
mod styles;
mod worksheet;

use roxmltree::Node;
use rustc_hash::FxHashMap;
use tl_program::Limits;

use self::archive::Archive;
use self::styles::Style;
use super::page::{Budget, Page};
use crate::import::xml::{self, attribute, child, children};
use crate::import::{CellAddress, ImportFinding, Origin};

/// What the sheets of a workbook share.
#[derive(Default)]
struct Workbook {
    texts: Vec<String>,
    styles: Vec<Style>,
    counts_from_1904: bool,
}

/// A link from one part of the package to another.
struct Relationship {
    kind: String,
    part: String,
}

pub(in crate::import) fn read(
    bytes: &[u8],
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Result<Vec<Page>, ImportFinding> {
    let mut archive = Archive::open(bytes, limits)?;
    let main = relationships(&mut archive, "")?.into_values().find(|r| r.kind == "officeDocument");
    let main = main.map_or_else(|| "xl/workbook.xml".to_owned(), |main| main.part);
    let links = relationships(&mut archive, &main)?;
    let linked =
        |kind| links.values().find(|link| link.kind == kind).map(|link| link.part.as_str());

    let mut workbook = Workbook::default();
    if let Some(part) = linked("sharedStrings").filter(|part| archive.has(part)) {
        workbook.texts =
            archive.parse(part, |root| Ok(children(root, "si").map(text).collect()))?;
    }
    if let Some(part) = linked("styles").filter(|part| archive.has(part)) {
        workbook.styles = archive.parse(part, |root| Ok(styles::read(root)))?;
    }
    let sheets: Vec<_> = archive.parse(&main, |root| {
        let system = child(root, "workbookPr").and_then(|pr| attribute(pr, "date1904"));
        workbook.counts_from_1904 = matches!(system, Some("1" | "true"));
        let sheets = children(root, "sheets").flat_map(|sheets| children(sheets, "sheet"));
        let attributes =
            |sheet| ["name", "id", "state"].map(|a| attribute(sheet, a).unwrap_or("").to_owned());
        Ok(sheets.map(attributes).collect())
    })?;

    let (mut pages, mut budget) = (Vec::new(), Budget::new(limits));
    for [name, id, state] in sheets {
        let start = Origin::Cell(CellAddress { sheet: name.as_str().into(), row: 1, column: 1 });
        match links.get(&id) {
            Some(_) if state == "hidden" || state == "veryHidden" => {
                findings.push(ImportFinding::note(
                    start,
                    format!("the hidden sheet `{name}` is left out"),
                ));
            }
            Some(link) if link.kind == "worksheet" => {
                let read =
                    |root: Node<'_, '_>| worksheet::read(root, &name, &workbook, &mut budget);
                pages.push(archive.parse(&link.part, read)?);
            }
            // A chart.
            Some(_) => {}
            None => {
                findings.push(ImportFinding::error(start, format!("the sheet `{name}` is missing")))
            }
        }
    }
    Ok(pages)
}

/// The links from `part`, by their ids.
fn relationships(
    archive: &mut Archive<'_>,
    part: &str,
) -> Result<FxHashMap<String, Relationship>, ImportFinding> {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    archive.parse(&format!("{folder}_rels/{file}.rels"), |root| {
        let link = |link| {
            let target = attribute(link, "Target")?;
            let kind = attribute(link, "Type")?.rsplit('/').next()?.to_owned();
            let part =
                target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), str::to_owned);
            Some((attribute(link, "Id")?.to_owned(), Relationship { kind, part }))
        };
        Ok(children(root, "Relationship").filter_map(link).collect())
    })
}

/// A string item: its runs together, without the readings that Japanese Excel adds.
fn text(item: Node<'_, '_>) -> String {
    let runs = children(item, "r").flat_map(|run| children(run, "t"));
    let escaped: String = children(item, "t").chain(runs).map(xml::text).collect();
    let (mut text, mut rest) = (String::new(), escaped.as_str());
    // What XML cannot hold is written like `_x000D_`.
    while let Some((before, after)) = rest.split_once("_x") {
        let code = after.get(..4).filter(|_| after[4..].starts_with('_'));
        let escape = code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
        text.push_str(before);
        text.push_str(escape.map_or("_x", |_| ""));
        text.extend(escape);
        rest = &after[escape.map_or(0, |_| 5)..];
    }
    text + rest
}
