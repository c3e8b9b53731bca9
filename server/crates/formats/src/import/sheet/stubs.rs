//! Headings that hold a part of each cell, as the stubs of a classic decision table do.

use super::cell::{comparison, is_any, is_dash};
use super::layout::Line;
use super::page::{Cell, Stored};
use super::words::{CROSSES, TICKS};

/// `70` under `age <` is `< 70` under `age`.
pub(super) fn move_operator_to_cells(line: &mut Line) {
    let heading = line.heading.text.clone();
    let name = heading.trim_end_matches(['<', '>', '=', '≤', '≥', '≠', '!']);
    let operator = &heading[name.len()..];
    if name.is_empty() || comparison(operator).is_none_or(|(_, rest)| !rest.is_empty()) {
        return;
    }
    line.heading.text = name.trim_end().into();
    for cell in line.cells.iter_mut().filter(|cell| !is_any(&cell.text)) {
        if operator != "=" && !matches!(cell.stored, Stored::Unusable(_)) {
            // The zero keeps a stored 1.234 from being taken for a thousand.
            let is_grouped = matches!(cell.stored, Stored::Number(number) if number.scale() == 3);
            cell.text =
                format!("{operator} {}{}", cell.text, if is_grouped { "0" } else { "" }).into();
            cell.stored = Stored::Text;
        }
    }
}

fn is_tick(cell: &Cell) -> bool {
    TICKS.contains(&&*cell.text)
}

fn is_cross(cell: &Cell) -> bool {
    CROSSES.contains(&&*cell.text)
}

/// A cross marks an action, unless the table has ticks for that.
fn is_mark(cell: &Cell) -> bool {
    matches!(&*cell.text, "x" | "X" | "●") || is_tick(cell) || is_cross(cell)
}

pub(super) fn has_only_marks(cells: &[Cell]) -> bool {
    cells.iter().all(|cell| is_mark(cell) || is_dash(&cell.text)) && cells.iter().any(is_mark)
}

/// Turns marked actions into values: `fee = 0` into a 0 under `fee`, and `ship` into yes or no.
pub(super) fn merge_assignments(lines: Vec<Line>) -> Vec<Line> {
    let has_ticks = lines.iter().flat_map(|line| &line.cells).any(is_tick);
    let is_mark = |cell: &Cell| is_mark(cell) && !(has_ticks && is_cross(cell));
    let mut merged: Vec<(Line, bool)> = Vec::new();
    for mut line in lines {
        let heading = line.heading.text.clone();
        let is_marked = has_only_marks(&line.cells);
        let assignment = heading
            .split_once('=')
            .filter(|(name, value)| !name.is_empty() && (is_marked || value.is_empty()));
        let (marked, unmarked) =
            assignment.map_or(("true", "false"), |(_, value)| (value.trim(), ""));
        if is_marked && !marked.is_empty() {
            line.cells
                .iter_mut()
                .for_each(|cell| cell.text = if is_mark(cell) { marked } else { unmarked }.into());
        }
        line.heading.text = assignment.map_or(heading.clone(), |(name, _)| name.trim_end().into());
        let same = |(earlier, assigns): &&mut (Line, bool)| {
            *assigns && earlier.heading.text == line.heading.text
        };
        match merged.iter_mut().find(same).filter(|_| assignment.is_some()) {
            Some((earlier, _)) => {
                let pairs = earlier.cells.iter_mut().zip(line.cells);
                pairs
                    .filter(|(_, later)| !is_dash(&later.text))
                    .for_each(|(cell, later)| *cell = later);
            }
            None => merged.push((line, assignment.is_some())),
        }
    }
    merged.into_iter().map(|(line, _)| line).collect()
}
