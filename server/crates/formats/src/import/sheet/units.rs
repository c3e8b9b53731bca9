//! Conditions with a unit in each cell: `0-5 kg`, `over 5 kg`.

use super::cell::{CellReader, Context, Kind, is_any, is_bound};
use super::page::{Cell, Stored};
use super::words;
use crate::finding::{ImportFinding, excerpt};

/// The cells without their unit, if they then are numbers and some of them bounds or ranges.
/// `3 days` and `5 days` alone stay texts.
pub(super) fn stripped(
    heading: &Cell,
    cells: &[Cell],
    context: &Context<'_>,
    findings: &mut Vec<ImportFinding>,
) -> Option<Vec<Cell>> {
    let is_text = |cell: &Cell| cell.stored == Stored::Text && !is_any(&cell.text);
    let has_letters = |cell: &Cell| is_text(cell) && cell.text.contains(char::is_alphabetic);
    cells.iter().find(|cell| has_letters(cell))?;

    let (mut units, mut bare, mut has_bounds) = (Vec::new(), Vec::new(), false);
    for cell in cells {
        let mut plain = cell.clone();
        if has_letters(cell) && !is_number(cell, &heading.text, context) {
            let (text, found) = without_units(&cell.text);
            plain.text = text.into();
            units.extend(found.into_iter().map(|unit| (unit, cell)));
        }
        let mut reader =
            CellReader { heading: &heading.text, ..CellReader::new(context, Kind::Number) };
        has_bounds |= reader.condition(&plain)?.iter().any(is_bound);
        bare.push(plain);
    }
    let &(unit, _) = units.first().filter(|_| has_bounds)?;
    let singular = |unit: &str| unit.to_lowercase().trim_end_matches(['s', 'e', 'n']).to_owned();
    let Some((other, cell)) = units.iter().find(|(other, _)| singular(other) != singular(unit))
    else {
        let message = format!("{} is read as a number, in `{unit}`", excerpt(&heading.text));
        findings.push(ImportFinding::note(heading.origin.clone(), message));
        return Some(bare);
    };
    if words::is_unit(unit) && words::is_unit(other) {
        let message = format!(
            "{} has both `{unit}` and `{other}`, so its cells are read as texts, not as ranges",
            excerpt(&heading.text)
        );
        let help = "write the whole column in one unit";
        findings.push(ImportFinding::warning(cell.origin.clone(), message).with_help(help));
    }
    None
}

/// Whether the words in the cell are those of a bound, or of a formula over the table's inputs.
fn is_number(cell: &Cell, heading: &str, context: &Context<'_>) -> bool {
    let mut reader = CellReader { heading, ..CellReader::new(context, Kind::Number) };
    reader.condition(cell).is_some() && reader.reading.is_none()
}

/// The text without the word after each number, and a currency's code before one; and those words.
fn without_units(text: &str) -> (String, Vec<&str>) {
    let (mut bare, mut units, mut rest) = (String::new(), Vec::new(), text);
    while let Some(c) = rest.chars().next() {
        let follows_number =
            bare.trim_end_matches([' ', '+', ')', ']']).ends_with(char::is_numeric);
        let end =
            rest.find(|c: char| !c.is_alphabetic() && !"°²³/".contains(c)).unwrap_or(rest.len());
        // Japanese runs the unit into the bound: `5kg以下`.
        let run = &rest[..if c.is_alphabetic() || c == '°' { end } else { 0 }];
        let word =
            words::bound(run).map(|(_, unit)| unit).filter(|it| run.starts_with(it)).unwrap_or(run);
        let is_keyword = || {
            let bounds =
                words::BOUNDS_BEFORE.iter().chain(words::BOUNDS_AFTER).map(|(_, list)| *list);
            bounds
                .chain([words::RANGE_JOINS, words::AND])
                .any(|list| words::after(rest, list).is_some())
        };
        let is_currency =
            word.len() == 3 && word.bytes().all(|b| b.is_ascii_uppercase()) && words::is_unit(word);
        if !word.is_empty()
            && (is_currency || follows_number && (words::is_unit(word) || !is_keyword()))
        {
            units.push(word);
            rest = &rest[word.len()..];
        } else {
            let length = run.len().max(c.len_utf8());
            bare.push_str(&rest[..length]);
            rest = &rest[length..];
        }
    }
    (bare.split_whitespace().collect::<Vec<_>>().join(" "), units)
}
