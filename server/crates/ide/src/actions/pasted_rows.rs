//! Makes a table of rows that were pasted from a spreadsheet.

use std::ops::Range;

use tl_formats::import::{self, Format, Options};
use tl_syntax::{ItemKind, format::Edit, line_end_of};

use super::{Action, Site};
use crate::cursor::{line_at, root_text};

/// The fix of an error in a run of lines whose cells are apart by tabs.
pub(super) fn fix(site: Site<'_>) -> Option<Action<'_>> {
    let program = site.placed.program;
    let text = root_text(program);
    let rows = rows_around(text, program.resolve(site.finding.place.location).1.start)?;
    let is_free = |name: &String| program.routine_named(name).is_none();
    let name = (1..).map(|number: usize| format!("Table{number}")).find(is_free)?;
    let import = import::import(
        Format::Tsv,
        &name,
        text[rows.clone()].as_bytes(),
        &Options::default(),
        program.limits(),
    );
    let is_in_table = matches!(site.placed.item().kind, ItemKind::Table { .. });
    let lines = import.text.lines().filter(|line| !is_in_table || line.starts_with('|'));
    let table = lines.collect::<Vec<_>>().join(line_end_of(text));
    let title = format!("Turn these rows into a {}", if is_in_table { "grid" } else { "table" });
    (!import.has_errors()).then(|| Action::editing(title, Edit { range: rows, text: table }))
}

fn rows_around(text: &str, offset: usize) -> Option<Range<usize>> {
    let is_row = |line: &Range<usize>| {
        let line = text[line.clone()].trim();
        line.contains('\t') && !line.starts_with('|') && !line.starts_with("//")
    };
    let width = line_end_of(text).len();
    let own = Some(line_at(text, offset)).filter(is_row)?;
    let line =
        |offset: usize| text.is_char_boundary(offset).then(|| line_at(text, offset)).filter(is_row);
    let first =
        std::iter::successors(Some(own.clone()), |it| line(it.start.checked_sub(width)?)).last()?;
    let last = std::iter::successors(Some(own), |it| line(it.end + width)).last()?;
    (first != last).then_some(first.start..last.end)
}
