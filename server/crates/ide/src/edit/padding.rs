//! Keeps grids aligned under edits that change the width of their cells.

use tl_syntax::Document;
use tl_syntax::format::{self, Edit};

/// `edits`, which hold no line end or bar, and among them the padding that aligns the grids they touch.
pub(crate) fn with_padding(document: &Document, mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| edit.range.start);
    let edited = document.reparse(format::apply(document.text(), &edits));
    // Where each edit ends, after them all and before.
    let mut ends: Vec<(usize, usize)> = vec![(0, 0)];
    for edit in &edits {
        let (new, old) = ends[ends.len() - 1];
        ends.push((new + edit.range.start - old + edit.text.len(), edit.range.end));
    }
    let before_edits = |offset: usize| {
        let (new, old) = ends[ends.partition_point(|&(new, _)| new <= offset) - 1];
        old + offset - new
    };

    let grids = edited
        .items()
        .iter()
        .flat_map(|it| it.item.grids.iter().map(|grid| grid.span.offset_by(it.start)));
    let touched = grids.filter(|grid| ends[1..].iter().any(|(end, _)| grid.contains(&(end - 1))));
    for of_line in touched.flat_map(|grid| format::edits_within(&edited, grid)) {
        let line = crate::cursor::line_at(edited.text(), of_line.range.start);
        let old = &edited.text()[line.clone()];
        let range = of_line.range.start - line.start..of_line.range.end - line.start;
        let new = format::apply(old, &[Edit { range, text: of_line.text }]);
        edits.extend(of_cells(line.start, old, &new).into_iter().map(|Edit { range, text }| {
            Edit { range: before_edits(range.start)..before_edits(range.end), text }
        }));
    }
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    edits
}

/// The edits from a row to the same row aligned. None of them covers a cell's content.
fn of_cells(mut start: usize, old: &str, new: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (old, new) in old.split('|').zip(new.splitn(old.split('|').count(), '|')) {
        let [old_space, new_space] = [old, new].map(|cell| match cell.trim_start().len() {
            0 => 0,
            content => cell.len() - content,
        });
        edits.extend(Edit::between(start, &old[..old_space], &new[..new_space]));
        edits.extend(Edit::between(start + old_space, &old[old_space..], &new[new_space..]));
        start += old.len() + 1;
    }
    edits
}
