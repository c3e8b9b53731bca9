//! What cells look like at a glance, before their columns are known.

use rustc_hash::FxHashSet;

use crate::import::sheet::cell::{boolean, is_any};
use crate::import::sheet::page::{Cell, Stored};
use crate::import::sheet::words;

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
    if is_any(&cell.text) || cell.is_any_of(&["null", "else", "?"]) {
        None
    } else if boolean(&cell.text).is_some() || cell.is_any_of(&["x"]) {
        Some(CellKind::Flag)
    } else if is_figure && !core.contains(':') || cell.stored == Stored::Clock || is_test(cell) {
        Some(CellKind::Number)
    } else {
        Some(CellKind::Word)
    }
}

/// Whether a cell is a bound or a range of numbers, such as `< 5`, `5-10` or `up to 5 kg`.
pub(super) fn is_test(cell: &Cell) -> bool {
    let text = &*cell.text;
    let starts_with_digit =
        |text: &str| text.trim_start_matches(['$', '€', '£', ' ']).starts_with(char::is_numeric);
    let is_range = |mark: &str| {
        text.split_once(mark).is_some_and(|(low, high)| {
            starts_with_digit(low.trim_start_matches(['[', '(', ']']))
                && starts_with_digit(high)
                && !high.contains(mark)
        })
    };
    text.starts_with(['<', '>', '≤', '≥'])
        || text.contains(char::is_numeric)
            && !is_plain_number(cell)
            && (["..", "-", "–", " to ", " bis ", "〜", "～"].into_iter().any(is_range)
                || starts_with_digit(text) && text.contains(['<', '≤'])
                || words::bound(text).is_some_and(|(_, operand)| starts_with_digit(operand)))
}

/// Whether a cell is one amount, in any notation.
pub(super) fn is_plain_number(cell: &Cell) -> bool {
    let is_part = |c: char| c.is_numeric() || " .,'%$€£¥円".contains(c);
    let body = cell.text.trim_start_matches(['-', '−']);
    matches!(cell.stored, Stored::Number(_))
        || cell.stored == Stored::Text
            && body.chars().all(is_part)
            && body.contains(char::is_numeric)
            && !body.contains("..")
}

pub(super) fn has_no_words<'page>(cells: impl Iterator<Item = &'page Cell>) -> bool {
    let mut looks = cells.filter_map(look).peekable();
    looks.peek().is_some() && looks.all(|look| look != CellKind::Word)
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
        let after = ["rule", "regel", "règle", "regla", "ルール", "r", "#"]
            .iter()
            .find_map(|word| text.strip_prefix(word));
        let number =
            after.unwrap_or(&text).trim_start_matches([' ', '#', '-', '_']).parse::<usize>();
        number.is_ok_and(|number| after.is_some() || number == count)
    });
    all && count > 0
}

/// Whether the cells count up by one, from 0 or 1. The else rule need not have a number.
pub(super) fn count_rows<'page>(cells: impl Iterator<Item = Option<&'page Cell>>) -> bool {
    let numbered = cells.filter(|cell| !cell.is_some_and(|cell| cell.is_any_of(words::ELSE)));
    let mut numbers = numbered.map(|cell| cell?.text.trim_end_matches('.').parse::<usize>().ok());
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return false };
    numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected))
}
