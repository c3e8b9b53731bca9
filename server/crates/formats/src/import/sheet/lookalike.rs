//! Texts that were perhaps meant as tests or formulas. A column gets a note on its first.

use rustc_hash::FxHashSet;

use super::cell::{comparison, is_any};
use super::page::Cell;
use crate::finding::{ImportFinding, excerpt};
use crate::import::feel::Names;

/// Words that make a bound of a number.
const BOUNDS: &[&str] = &[
    "under", "over", "below", "above", "less", "more", "fewer", "least", "most", "up", "to",
    "from", "between", "older", "younger", "before", "after", "until",
];

pub(super) fn among_conditions(cells: &[Cell], names: &Names) -> Option<ImportFinding> {
    let help = "a test is written like `< 18`, `18..64`, `not(gold)`, `gold, silver` or `>= \"A\"`";
    note(cells, is_test, help).or_else(|| among_results(cells, names))
}

pub(super) fn among_results(cells: &[Cell], names: &Names) -> Option<ImportFinding> {
    let help = "a formula has plain numbers and the names of inputs, like `price * 0.9`";
    note(cells, |text| is_formula(text, names), help)
}

fn note(cells: &[Cell], is_odd: impl Fn(&str) -> bool, help: &str) -> Option<ImportFinding> {
    let is_bare = |text: &str| !is_any(text) && !text.contains(['"', '“', '”']);
    let mut seen = FxHashSet::default();
    let cell =
        cells.iter().find(|it| seen.insert(&it.text) && is_bare(&it.text) && is_odd(&it.text))?;
    let message = format!("{} is read as a text, letter for letter", excerpt(&cell.text));
    let help = format!("{help}; if it is meant as a text, put it in quotes");
    Some(ImportFinding::note(cell.origin.clone(), message).with_help(help))
}

fn is_test(text: &str) -> bool {
    let lower = text.to_lowercase();
    let words: Vec<_> = lower.split_whitespace().collect();
    let is_bound = words.iter().any(|word| BOUNDS.contains(word))
        && text.contains(|c: char| c.is_ascii_digit());
    let is_compared = comparison(text).is_some_and(|(c, _)| c.is_order() && !text.ends_with('>'));
    is_bound
        || is_compared
        || matches!(words[..], ["not" | "except", operand, ..] if !operand.starts_with('('))
        || matches!(&words[..], [_, inner @ .., _] if inner.contains(&"or"))
}

fn is_formula(text: &str, names: &Names) -> bool {
    let is_operator = |c| "+-*/×÷".contains(c);
    let mut operands = text.split(" x ").flat_map(|part| part.split(is_operator)).map(str::trim);
    let is_operand = |operand: &str| {
        let operand = operand.trim_matches(['(', ')', ' ']);
        names.contains(operand) || operand.starts_with(|c: char| c.is_ascii_digit())
    };
    let is_product = text.trim_matches('*').contains(['*', '×']);
    let reads_input = operands.clone().count() > 1
        && operands.clone().all(is_operand)
        && operands.any(|operand| names.contains(operand));
    text.starts_with('=') && text.contains(is_operator) || is_product || reads_input
}
