//! What cells look like at a glance, before their columns are known.

use rustc_hash::FxHashSet;

use crate::import::sheet::cell::{boolean, is_any};
use crate::import::sheet::page::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CellKind {
    Word,
    Number,
    Flag,
}

/// `None` for a cell that would fit any column.
pub(super) fn look(cell: &Cell) -> Option<CellKind> {
    let core = cell
        .text
        .trim_start_matches("not")
        .trim_start_matches(|c: char| !c.is_alphanumeric() && c != '"');
    let is_figure = core.starts_with(|c: char| c.is_ascii_digit())
        && core.matches(char::is_alphabetic).count() < 4;
    if is_any(&cell.text) || cell.is_any_of(&["null", "else"]) {
        None
    } else if boolean(&cell.text).is_some() || cell.is_any_of(&["x"]) {
        Some(CellKind::Flag)
    } else if is_figure && !core.contains(':') || cell.text.starts_with(['<', '>', '≤', '≥']) {
        Some(CellKind::Number)
    } else {
        Some(CellKind::Word)
    }
}

/// Whether a cell could head a column. `n` and `x` could.
pub(super) fn is_name(cell: &Cell) -> bool {
    look(cell) == Some(CellKind::Word) || look(cell) == Some(CellKind::Flag) && cell.text.len() == 1
}

/// Whether the cells could be a header.
pub(super) fn are_names<'page>(mut cells: impl Iterator<Item = &'page Cell>) -> bool {
    let mut seen = FxHashSet::default();
    cells.all(|cell| is_name(cell) && seen.insert(&cell.text))
}

pub(super) fn are_mixed<'page>(cells: impl Iterator<Item = &'page Cell>) -> bool {
    let mut looks = cells.filter_map(look);
    looks.next().is_some_and(|first| looks.any(|look| look != first))
}

/// Whether these are names that people give to rules: `R1`, `Rule 2`, or numbers that count up.
pub(super) fn are_rule_names<'page>(cells: impl Iterator<Item = &'page Cell>) -> bool {
    let mut count = 0;
    let all = cells.filter(|cell| !cell.is_any_of(&["else"])).all(|cell| {
        count += 1;
        let text = cell.text.to_lowercase();
        let after = ["rule", "r", "#"].iter().find_map(|word| text.strip_prefix(word));
        let number =
            after.unwrap_or(&text).trim_start_matches([' ', '#', '-', '_']).parse::<usize>();
        number.is_ok_and(|number| after.is_some() || number == count)
    });
    all && count > 0
}
