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
pub(super) mod markdown;
pub(super) mod number;
mod page;
pub(super) mod source;
mod table;
mod verbatim;
pub(super) mod xlsx;

use page::Page;
use tl_program::{Code, Limits};

use self::layout::Glossary;
use super::lower::lower;
use super::model::Model;
use super::{Format, Import, ImportFinding, Options, Origin};
use crate::naming::Namer;
use crate::writer::Writer;

pub(super) fn read(
    format: Format,
    name: &str,
    bytes: &[u8],
    options: &Options,
    limits: &Limits,
    import: &mut Import,
) -> Result<Writer, ImportFinding> {
    let Import { original: text, findings, .. } = import;
    let pages = match format {
        Format::Xlsx => xlsx::read(bytes, limits, findings)?,
        Format::Markdown => markdown::read(name, text, limits)?,
        Format::Json => {
            return Err(ImportFinding::error(Origin::START, "TL reads no rules in JSON"));
        }
        _ => vec![delimited::read(name, text, format == Format::Tsv, limits)?],
    };
    let mut glossary = Glossary::default();
    let tabled: Vec<_> = pages.iter().filter(|page| !glossary.learn(page, findings)).collect();
    let (mut model, mut names, mut drafts) = (Model::default(), Namer::default(), Vec::new());
    let mut unused: Vec<_> = options.outputs.iter().collect();
    let mut failures = Vec::new();
    for found in tabled.into_iter().flat_map(|page| layout::find(page, options, limits, findings)) {
        match found {
            Ok(mut layout) => {
                layout.name = names.fresh(&layout.name);
                unused.retain(|name| !layout.outputs.iter().any(|line| line.is_named(name)));
                if verbatim::is_program(&layout) {
                    drafts.push(verbatim::draft(&layout, options, &mut failures));
                } else {
                    let read = table::read(layout, &glossary, options, limits, &mut failures);
                    model.decisions.extend(read);
                }
            }
            Err(finding) => failures.push(finding),
        }
    }

    let has_tables = !model.decisions.is_empty() || !drafts.is_empty();
    let has_errors = failures.iter().any(|finding| finding.code != Code::ImportNote);
    findings.extend(failures);
    if !has_tables && !has_errors {
        let start = pages.iter().find_map(Page::start).unwrap_or(Origin::START);
        return Err(ImportFinding::error(start, "there is no decision table in this file")
            .with_help("a table is a row of names, then one rule a row, in two columns or more"));
    }
    if let Some(name) = unused.first().filter(|_| has_tables) {
        let origin = model.decisions.first().map_or(Origin::START, |first| first.origin.clone());
        findings.push(
            ImportFinding::error(origin, format!("`--outputs` names `{name}`, but no column does"))
                .blaming("outputs", name),
        );
    }
    let mut writer = lower(model, limits, findings)?;
    drafts.into_iter().for_each(|draft| writer.append(draft));
    Ok(writer)
}
