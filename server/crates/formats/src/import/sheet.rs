//! Decision tables in rows and columns: CSV, TSV, Markdown and workbooks.
//!
//! A file is read into [`Page`]s of cells. [`layout`] finds the tables on each page, and
//! [`table`] reads their cells a column at a time, since only a column tells what `0800` is.

pub(super) mod cell;
mod column;
pub(super) mod date;
pub(crate) mod delimited;
mod layout;
mod lookalike;
mod markdown;
mod markings;
mod model;
pub(super) mod number;
mod other_tools;
mod page;
pub(super) mod source;
mod stubs;
mod summary;
mod table;
mod units;
mod variables;
mod verbatim;
mod words;
mod workbook;

pub(crate) use cell::is_bare_text;
use tl_program::{Code, Limits};

use self::layout::{Arrangement, Glossary, RawTable};
use self::page::Page;
use self::summary::Reading;
use super::lower::lower;
use super::model::{Binding, Declaration, Model, Scope};
use super::{Format, Import, ImportFinding, Neighbours, Options, Origin, allowed_codes};
use crate::naming::Namer;
use crate::writer::Writer;

pub(super) fn read(
    format: Format,
    name: &str,
    bytes: &[u8],
    options: &Options,
    limits: &Limits,
    neighbours: &dyn Neighbours,
    import: &mut Import,
) -> Result<Writer, ImportFinding> {
    let Import { original: text, findings, sheet_tables, .. } = import;
    let pages = match format {
        Format::Xlsx => workbook::read(bytes, options, limits, findings)?,
        Format::Markdown => markdown::read(name, text, limits)?,
        Format::Json => return Err(other_tools::json(text)),
        _ => vec![delimited::read(name, text, format == Format::Tsv, limits)?],
    };
    if options.layout.is_none() && model::is_model(&pages, text) {
        return model::read(pages, options, limits, neighbours, import);
    }
    let pages = chosen(pages, format, options)?;
    if let Some(refusal) =
        pages.iter().find_map(other_tools::recognise).filter(|_| options.layout.is_none())
    {
        return Err(refusal);
    }
    let start = pages.iter().find_map(Page::start).unwrap_or(Origin::START);
    let mut glossary = Glossary::default();
    let tabled: Vec<_> = pages.iter().filter(|page| !glossary.learn(page, findings)).collect();
    let mut tables = layout::find(&tabled, options, limits, findings);
    drop(pages);
    if tables.is_empty() && findings.iter().all(|finding| finding.code == Code::ImportNote) {
        return Err(ImportFinding::error(start, "there is no decision table in this file")
            .with_help("a table is a row of names, then one rule a row, in two columns or more"));
    }
    let mut namer = Namer::default();
    tables.iter_mut().for_each(|table| table.name = namer.fresh(&table.name));
    unknown_output(&tables, options).map_or(Ok(()), Err)?;

    let typed = tables.iter().filter(|table| table.arrangement == Arrangement::Typed);
    let callable = typed.map(|table| table.name.clone()).collect();
    let reader = table::Reader { glossary: &glossary, callable, options, limits };
    let (mut model, mut drafts, mut readings) = (Model::default(), Vec::new(), Vec::new());
    let mut is_quiet = false;
    for mut table in tables {
        is_quiet |= table
            .comments
            .iter()
            .flat_map(|it| allowed_codes(it))
            .any(|code| code == Code::ImportNote.name());
        if verbatim::is_program(&table) {
            drafts.push(verbatim::draft(&table, options, findings));
        } else {
            let (source, decision) = reader.read(&mut table, findings);
            sheet_tables.push(source);
            let Some(decision) = decision else { continue };
            model.decisions.push(decision);
            if table.arrangement == Arrangement::Typed {
                make_callable(&mut model, &table);
            }
        }
        readings.push(Reading::of(&table));
    }
    let mut writer = lower(model, limits, findings)?;
    drafts.into_iter().for_each(|draft| writer.append(draft));

    let has_notes = findings.iter().any(|finding| finding.code == Code::ImportNote);
    if !is_quiet && readings.iter().any(|reading| has_notes || !reading.is_plain) {
        findings.insert(0, ImportFinding::note(start, summary::sentence(&readings)));
    }
    Ok(writer)
}

/// What the options `sheet` and `range` leave of the pages.
fn chosen(
    mut pages: Vec<Page>,
    format: Format,
    options: &Options,
) -> Result<Vec<Page>, ImportFinding> {
    if let Some(wanted) =
        options.sheet.as_ref().filter(|_| matches!(format, Format::Xlsx | Format::Markdown))
    {
        let title = |page: &Page| {
            page.captions.heading.as_ref().map_or(page.name.clone(), |it| it.text.to_string())
        };
        let titles: Vec<_> =
            pages.iter().map(|page| format!("`{}`", title(page))).take(20).collect();
        pages.retain(|page| words::is_among(&title(page), &[&crate::naming::tidy_name(wanted)]));
        if pages.is_empty() {
            let noun = if format.is_workbook() { "sheet" } else { "table under the heading" };
            return Err(ImportFinding::error(
                Origin::START,
                format!("there is no {noun} `{wanted}`"),
            )
            .with_help(format!("the file has {}", titles.join(", ")))
            .blaming("sheet", wanted));
        }
    }
    let Some(range) = &options.range else { return Ok(pages) };
    let cropped: Vec<_> = pages.iter().map(|page| page.cropped(range)).collect();
    if cropped.iter().all(|page| page.start().is_none()) {
        let message = format!("the range {range} holds nothing");
        return Err(
            ImportFinding::error(Origin::START, message).blaming("range", &range.to_string())
        );
    }
    Ok(cropped)
}

fn unknown_output(tables: &[RawTable], options: &Options) -> Option<ImportFinding> {
    let outputs = || tables.iter().flat_map(|table| &table.outputs);
    let name = options.outputs.iter().find(|name| !outputs().any(|line| line.is_named(name)))?;
    let message = format!("`--outputs` names `{name}`, but no column does");
    let lines = tables.iter().flat_map(|table| table.inputs.iter().chain(&table.outputs));
    let headings: Vec<_> = lines.map(|line| line.name()).collect();
    let distance = |it: &&String| strsim::osa_distance(&it.to_lowercase(), &name.to_lowercase());
    let help = match headings.iter().min_by_key(distance) {
        Some(near) if distance(&near) <= name.len().div_ceil(3) => {
            format!("did you mean `{near}`?")
        }
        _ => format!("the columns are `{}`", headings[..headings.len().min(20)].join("`, `")),
    };
    let error = ImportFinding::error(tables.first()?.origin.clone(), message).with_help(help);
    Some(error.blaming("outputs", name))
}

/// Lets formulas call the model's last decision, with its inputs as the parameters.
fn make_callable(model: &mut Model, table: &RawTable) {
    let index = model.decisions.len() - 1;
    if model.scopes.is_empty() {
        model.scopes.push(Scope::default());
    }
    model.scopes[0].names.insert(table.name.clone(), Binding::Decision(index, None));
    // The table's own scope comes first, so that an input may have the name of a table.
    let mut own = Scope { parent: Some(0), ..Scope::default() };
    let decision = &mut model.decisions[index];
    for line in table.inputs.iter().filter(|line| line.subject == layout::Subject::Name) {
        let declaration = line.declared.clone().map(Declaration::of).unwrap_or_default();
        let declaration = Declaration { expects_value: line.expects_value, ..declaration };
        if own.names.insert(line.name(), Binding::Input(declaration)).is_none() {
            decision.parameters.push(line.name());
        }
    }
    decision.scope = Some(model.scopes.len());
    model.scopes.push(own);
}
