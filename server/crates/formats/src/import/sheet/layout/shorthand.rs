//! Cells that mean something only by their neighbours: ditto marks, and `all others`.

use rustc_hash::FxHashSet;

use super::cell_kind::{CellKind, look};
use super::{Line, RawTable};
use crate::finding::{ImportFinding, excerpt};
use crate::import::HitPolicy;
use crate::import::sheet::cell::is_any;
use crate::import::sheet::page::Cell;
use crate::import::sheet::words;

/// Writes each out. The `default` rule tests nothing.
pub(super) fn expand(
    table: &mut RawTable,
    hit: HitPolicy,
    default: Option<usize>,
    findings: &mut Vec<ImportFinding>,
) {
    for line in table.inputs.iter_mut().chain(&mut table.outputs) {
        findings.extend(repeat_dittos(line));
    }
    for line in &mut table.inputs {
        findings.extend(negate_others(line));
    }
    if let [first, _, ..] = &table.inputs[..]
        && hit == HitPolicy::Unique
    {
        findings.extend(doubt_blanks(&first.cells[..default.unwrap_or(first.cells.len())]));
    }
}

fn repeat_dittos(line: &mut Line) -> Option<ImportFinding> {
    let mut first = None;
    for rule in 1..line.cells.len() {
        let Cell { text, origin, .. } = &line.cells[rule];
        if !text.starts_with(|c: char| c.is_ascii_digit()) && words::is_among(text, words::DITTOS) {
            let message = || format!("{} is read as the cell above it", excerpt(text));
            first.get_or_insert_with(|| ImportFinding::note(origin.clone(), message()));
            line.cells[rule] = Cell { origin: origin.clone(), ..line.cells[rule - 1].clone() };
        }
    }
    first
}

/// Below `UK` and `IE`, `all others` is `not(UK, IE)`.
fn negate_others(line: &mut Line) -> Option<ImportFinding> {
    const MOST_NAMED: usize = 1000;
    let is_others = |cell: &Cell| cell.text.contains(' ') && cell.is_any_of(words::OTHERS);
    let first = line.cells.iter().find(|cell| is_others(cell))?.clone();
    let mut seen = FxHashSet::default();
    let named = line.cells.iter().filter(|it| !is_any(&it.text) && !is_others(it));
    let named: Vec<_> = named.filter(|it| seen.insert(&it.text)).collect();
    let is_plain = |cell: &&Cell| {
        look(cell) == Some(CellKind::Word)
            && !cell.text.contains(['(', ')', '<', '>', '=', '?'])
            && words::after(&cell.text, &["not"]).is_none()
    };
    if named.is_empty() || named.len() > MOST_NAMED || !named.iter().all(is_plain) {
        let message = format!("{} is read as a text, letter for letter", excerpt(&first.text));
        let help = "write what it leaves out, as in `not(UK, IE)`; or put it in quotes";
        return Some(ImportFinding::warning(first.origin, message).with_help(help));
    }
    let negation = format!("not({})", Vec::from_iter(named.iter().map(|it| &*it.text)).join(", "));
    let negated = first.reworded(&negation);
    for cell in line.cells.iter_mut().filter(|cell| is_others(cell)) {
        *cell = Cell { origin: cell.origin.clone(), ..negated.clone() };
    }
    let message = format!("{} is read as {}", excerpt(&first.text), excerpt(&negation));
    Some(ImportFinding::note(first.origin, message).with_help("if it is a text, put it in quotes"))
}

/// Words that each stand once, with blanks between them, may be merged cells that CSV has lost.
fn doubt_blanks(cells: &[Cell]) -> Option<ImportFinding> {
    let blank = cells.iter().position(Cell::is_blank).filter(|&at| at > 0)?;
    let mut seen = FxHashSet::default();
    let mut written = cells.iter().filter(|cell| !cell.is_blank());
    let is_outline = cells[blank..].iter().any(|cell| !cell.is_blank())
        && written.all(|cell| look(cell) == Some(CellKind::Word) && seen.insert(&cell.text));
    is_outline.then(|| {
        let message = format!(
            "this blank cell is read as any value, and not as the {} above it",
            excerpt(&cells[blank - 1].text)
        );
        ImportFinding::note(cells[blank].origin.clone(), message)
            .with_help("repeat the word in each rule, or merge the cells; for any value, write `-`")
    })
}
