//! The comments of a table, and those of each of its rules.

use tl_program::ir::Grid;
use tl_syntax::{Comments, EditableGrid, Item};

pub(super) fn of(item: &Item, grid: Option<&Grid>) -> (Vec<String>, Vec<Vec<String>>) {
    let written = grid.and_then(|grid| item.grids.get(grid.source?));
    let is_outside =
        |span: &&tl_syntax::Span| written.is_none_or(|grid| !grid.span.contains(**span));
    let text = |span: &tl_syntax::Span| item.slice(*span).trim_start_matches('/').trim().to_owned();
    let mut own: Vec<_> = item.comments.iter().filter(is_outside).map(text).collect();
    let mut notes = Vec::new();
    if let Some(editable) = written.and_then(|grid| EditableGrid::read(item, grid)) {
        let stubs = editable.conditions.iter().chain(&editable.actions).map(|stub| &stub.comments);
        own.extend([&editable.comments].into_iter().chain(stubs).flat_map(lines));
        notes = editable.rules.iter().map(|rule| lines(&rule.comments)).collect();
    }
    own.retain(|line| !line.is_empty());
    (own, notes)
}

/// A directive comes last, so that the words before it stay a comment when they share a cell.
fn lines(comments: &Comments) -> Vec<String> {
    let mut lines: Vec<_> = comments
        .above
        .iter()
        .chain(&comments.beside)
        .filter(|it| !it.is_empty())
        .cloned()
        .collect();
    lines.sort_by_key(|line| line.starts_with("tl:"));
    lines
}
