//! Conditions with a unit in each cell: `0-5 kg`, `over 5 kg`.

use rust_decimal::Decimal;

use super::cell::{CellReader, Context, Kind, is_any, is_bound};
use super::page::{Cell, Stored, distinct};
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
    let has_letters = |cell: &Cell| cell.text.contains(char::is_alphabetic) && is_text(cell);
    distinct(cells).find(|cell| has_letters(cell))?;

    let mut first_scaled = None;
    let (mut units, mut bare, mut has_bounds) = (Vec::new(), Vec::new(), false);
    for cell in cells {
        let mut plain = cell.clone();
        if let Some(text) = has_letters(cell).then(|| scaled(&cell.text)).flatten() {
            first_scaled.get_or_insert_with(|| (cell, text.clone()));
            plain.text = text.into();
        } else if has_letters(cell) && !is_number(cell, &heading.text, context) {
            let (text, found) = without_units(&cell.text);
            plain.text = text.into();
            units.extend(found.into_iter().map(|unit| (unit, cell)));
        }
        let mut reader =
            CellReader { heading: &heading.text, ..CellReader::new(context, Kind::Number) };
        has_bounds |= reader.condition(&plain)?.iter().any(is_bound);
        bare.push(plain);
    }
    if let Some((cell, text)) = first_scaled.filter(|_| has_bounds) {
        let message = format!("{} is read as {}", excerpt(&cell.text), excerpt(&text));
        findings.push(ImportFinding::note(cell.origin.clone(), message));
        if units.is_empty() {
            return Some(bare);
        }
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

/// The text with `250k` and `£1.5m` written out, if it has such a number. In `10-20k` the letter is
/// that of both ends, and in `500-1k` it is not.
fn scaled(text: &str) -> Option<String> {
    let is_money = text.contains(['$', '€', '£']);
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let (before, number) = rest.split_at(start);
        let end = number.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(number.len());
        let (digits, after) = number.split_at(number[..end].find("..").unwrap_or(end));
        let letters = after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len());
        let factor: Option<Decimal> = match &after[..letters] {
            "k" | "K" => Some(1_000.into()),
            "m" | "M" | "mn" if is_money => Some(1_000_000.into()),
            "bn" => Some(1_000_000_000.into()),
            _ => None,
        };
        rest = &after[factor.map_or(0, |_| letters)..];
        pieces.push((before, digits.parse::<Decimal>().ok()?, factor));
    }
    if let [(_, low, factor @ None), (_, high, shared)] = &mut pieces[..]
        && low < high
    {
        *factor = *shared;
    }
    // In `1,5k` the comma would part two numbers.
    if pieces.iter().all(|(.., factor)| factor.is_none()) || pieces.iter().any(|it| it.0 == ",") {
        return None;
    }
    let written = pieces.into_iter().map(|(before, number, factor)| {
        Some(format!("{before}{}", number.checked_mul(factor.unwrap_or(Decimal::ONE))?.normalize()))
    });
    Some(written.collect::<Option<String>>()? + rest)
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
