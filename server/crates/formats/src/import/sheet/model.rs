//! The sheets of a DMN model, put together as its XML again. See [`crate::model_sheets`].

mod markup;
mod table;

use std::ops::Range;

use rustc_hash::FxHashMap;
use tl_program::Limits;

use self::markup::Markup;
use super::page::{Cell, Page};
use crate::finding::excerpt;
use crate::import::lower::lower;
use crate::import::sentence::Sentences;
use crate::import::xml::{self, child};
use crate::import::{Import, ImportFinding, Neighbours, Options, Origin, SourceMap, dmn};
use crate::model_sheets::{self as layout, Part, spelling};
use crate::naming::tidy_name;
use crate::writer::Writer;

const EXPORT_AGAIN: &str =
    "bring it back from the file as it was exported, or export the model again";

/// A title, and what follows it up to the next.
struct Section<'page> {
    title: &'page Cell,
    /// The prose between the title and the table, in Markdown.
    captions: &'page [Cell],
    page: &'page Page,
    rows: Vec<usize>,
}

/// Whether the file was exported from a model. Rows may have been added above a title.
pub(super) fn is_model(pages: &[Page], text: &str) -> bool {
    const MOST_CELLS_ABOVE: usize = 200;
    let has_start = |page: &Page| {
        let cells = page.cells().take(MOST_CELLS_ABOVE).filter(|((_, column), _)| *column == 1);
        let mut firsts = page.captions.heading.iter().chain(cells.map(|(_, cell)| cell));
        firsts.find(|cell| is_title(cell)).is_some_and(|title| {
            !title.text.starts_with(layout::TABLE) || firsts.any(|it| &*it.text == layout::ROLES)
        })
    };
    pages.iter().any(has_start) || pages.is_empty() && code_block(text).is_some()
}

fn is_title(cell: &Cell) -> bool {
    cell.text.starts_with(layout::TABLE) || [layout::FORMULAS, layout::REST].contains(&&*cell.text)
}

/// Reads the model as DMN, and moves each place from its XML to the cell behind that.
pub(super) fn read(
    pages: Vec<Page>,
    options: &Options,
    limits: &Limits,
    neighbours: &dyn Neighbours,
    import: &mut Import,
) -> Result<Writer, ImportFinding> {
    let (xml, cells) = assemble(&pages, &import.original, limits, &mut import.findings)?;
    drop(pages);
    let cell = |origin: &Origin| match origin {
        Origin::Text(bytes) => cells.origin(bytes.start),
        Origin::Cell(_) => origin.clone(),
    };
    let moved = |finding: ImportFinding| ImportFinding {
        origin: cell(&finding.origin),
        replacement: None,
        ..finding
    };
    let mut findings = Vec::new();
    let writer = dmn::read(&xml, options, limits, neighbours, &mut findings, &mut Vec::new())
        .and_then(|model| lower(model, limits, &mut findings));
    import.findings.extend(findings.into_iter().map(moved));
    let mut writer = Writer { sentences: Sentences::default(), ..writer.map_err(moved)? };
    let into_xml = std::mem::take(&mut writer.map);
    into_xml.marks().iter().for_each(|(offset, origin)| writer.map.mark(*offset, cell(origin)));
    import.assembled = Some((xml, into_xml));
    Ok(writer)
}

/// The model's XML, with a map from its offsets to the cells.
fn assemble(
    pages: &[Page],
    text: &str,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Result<(String, SourceMap), ImportFinding> {
    let sections = sections(pages, findings);
    let (rest, rest_origin) = rest(&sections, text)?;
    let document = xml::parse(&rest).map_err(|fault| {
        let message = format!("the rest of the model is damaged: {}", fault.message);
        ImportFinding::error(rest_origin.clone(), message).with_help(EXPORT_AGAIN)
    })?;
    let mut sources = sources(&sections)?;
    let mut markup = Markup::new(document.root_element(), limits, findings);
    let mut copied = 0;
    for part in layout::parts(document.root_element()) {
        let Some(source) = sources.remove(&(part.is_table(), part.name.clone())) else {
            let noun = if part.is_table() { "table" } else { "formula" };
            let message = format!("the {noun} `{}` is missing, or hidden", part.name);
            return Err(ImportFinding::error(rest_origin, message).with_help(EXPORT_AGAIN));
        };
        let (start, end) = (part.owner.range().start.max(copied), part.element.range().end);
        markup.push(&rest[copied..start], &rest_origin);
        markup.push(&rest[start..part.element.range().start], &source.name.origin);
        write_part(&part, &source, &mut markup)?;
        copied = end;
    }
    if let Some(((_, name), source)) = sources.into_iter().min_by(|a, b| a.0.cmp(&b.0)) {
        let message = format!("the model has no place for `{name}`");
        return Err(ImportFinding::error(source.name.origin.clone(), message)
            .with_help("add a decision in the model's own editor, and export it again"));
    }
    markup.push(&rest[copied..], &rest_origin);
    Ok(markup.finish())
}

/// Where the sheets have a part of the model.
struct Source<'section> {
    name: &'section Cell,
    section: &'section Section<'section>,
    /// That of a formula.
    row: usize,
}

fn write_part(
    part: &Part<'_>,
    &Source { name, section, row }: &Source<'_>,
    markup: &mut Markup<'_>,
) -> Result<(), ImportFinding> {
    let Some(text) = child(part.element, "text").filter(|_| !part.is_table()) else {
        return table::write(part.element, section, markup);
    };
    let (file, whole) = (text.document().input_text(), part.element.range());
    let formula = section.page.cell((row, 2));
    markup.push(&file[whole.start..text.range().start], &name.origin);
    let feel = markup.feel(&formula)?;
    markup.leaf(text, "text", &feel, &formula.origin);
    markup.push(&file[text.range().end..whole.end], &name.origin);
    Ok(())
}

/// By whether each is a table, and by its name.
fn sources<'section>(
    sections: &'section [Section<'section>],
) -> Result<FxHashMap<(bool, String), Source<'section>>, ImportFinding> {
    let mut sources = FxHashMap::default();
    let mut add = |is_table, name: &str, source: Source<'section>| {
        let (name, origin) = (tidy_name(&spelling::unescaped(name)), source.name.origin.clone());
        let message = format!("{} is here a second time", excerpt(&name));
        match sources.insert((is_table, name), source) {
            Some(_) => Err(ImportFinding::error(origin, message).with_help("remove or hide one")),
            None => Ok(()),
        }
    };
    for section in sections {
        if let Some(name) = section.title.text.strip_prefix(layout::TABLE) {
            add(true, name, Source { name: section.title, section, row: 0 })?;
        } else if &*section.title.text == layout::FORMULAS {
            for &row in section.rows.iter().skip(1) {
                let Some(name) = section.page.get((row, 1)) else { continue };
                add(false, &name.text, Source { name, section, row })?;
            }
        }
    }
    Ok(sources)
}

fn sections<'page>(pages: &'page [Page], findings: &mut Vec<ImportFinding>) -> Vec<Section<'page>> {
    let mut all = Vec::new();
    for page in pages {
        let section = |title| Section { title, captions: &page.captions.lines, page, rows: vec![] };
        let heading = page.captions.heading.as_ref().filter(|heading| is_title(heading));
        let mut own = Vec::from_iter(heading.map(section));
        for row in page.rows() {
            match (page.get((row, 1)).filter(|cell| is_title(cell)), own.last_mut()) {
                (Some(title), _) => own.push(section(title)),
                (None, Some(last)) => last.rows.push(row),
                (None, None) => {}
            }
        }
        if let Some(start) = page.start().filter(|_| own.is_empty()) {
            let message = format!("`{}` is no part of the model, and is left out", page.name);
            findings.push(ImportFinding::note(start, message));
        }
        all.append(&mut own);
    }
    all
}

/// The XML that has no sheet of its own, and its place.
fn rest(sections: &[Section<'_>], text: &str) -> Result<(String, Origin), ImportFinding> {
    let Some(section) = sections.iter().find(|it| &*it.title.text == layout::REST) else {
        let block = code_block(text).map(|at| (text[at.clone()].to_owned(), at.start..at.start));
        return block.map(|(rest, at)| (rest, Origin::Text(at))).ok_or_else(|| {
            let origin = sections.first().map_or(Origin::START, |it| it.title.origin.clone());
            let message = "this is part of a DMN model, whose last sheet is missing, or hidden";
            ImportFinding::error(origin, message).with_help(EXPORT_AGAIN)
        });
    };
    let mut rest = String::new();
    for &row in &section.rows {
        let cell = section.page.cell((row, 1));
        let piece = cell.text.strip_prefix([layout::NEW_LINE, layout::SAME_LINE]);
        let Some(piece) = piece.filter(|_| section.page.written(row).count() == 1) else {
            let message = "this is no line of the model";
            return Err(ImportFinding::error(cell.origin, message).with_help(EXPORT_AGAIN));
        };
        rest.extend((cell.text.starts_with(layout::NEW_LINE) && !rest.is_empty()).then_some('\n'));
        rest += &spelling::unescaped(piece);
    }
    Ok((rest + "\n", section.title.origin.clone()))
}

/// The bytes within the block of Markdown that holds the rest.
fn code_block(text: &str) -> Option<Range<usize>> {
    let opening = text.find(&format!("```{}", layout::REST_LANGUAGE))? + "```".len();
    let fence = &text[text[..opening].trim_end_matches('`').len()..opening];
    let start = opening + text[opening..].find('\n')? + 1;
    Some(start..start + text[start..].find(fence)?)
}
