//! Rows among the rules that are none: the headings of sections, and totals.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::Search;
use super::cell_kind::{CellKind, look};
use crate::finding::{ImportFinding, excerpt};
use crate::import::sheet::number::Marks;
use crate::import::sheet::page::{Cell, Page, Stored};
use crate::import::sheet::words;

/// More notes of one kind would say nothing new.
const MOST_NOTES: usize = 20;

impl Search<'_> {
    /// Takes them out of `rows`, which start with the header. A row that may be either stays a
    /// rule, with a note.
    pub(super) fn take_non_rules(&mut self, page: &Page, rows: &mut Vec<usize>) -> Vec<usize> {
        let Some(first) = rows.iter().filter_map(|&row| Some(page.row(row).next()?.0)).min() else {
            return Vec::new();
        };
        let leads = || rows[1..].iter().filter_map(|&row| Some((row, page.get((row, first))?)));
        let mut uses = FxHashMap::<&str, usize>::default();
        leads().for_each(|(_, lead)| *uses.entry(&lead.text).or_default() += 1);
        let is_word = |cell: &Cell| look(cell) == Some(CellKind::Word);
        let is_alone = |row| page.row(row).nth(1).is_none();
        let is_wide = rows.iter().take(2).any(|&row| page.row(row).count() > 2);
        let has_words = leads().any(|(row, lead)| !is_alone(row) && is_word(lead));
        let last = rows[rows.len() - 1];
        let is_suspect = |row, lead: &Cell| is_alone(row) || lead.is_any_of(words::TOTALS);

        let (mut non_rule_rows, mut notes) = (Vec::new(), Vec::new());
        for (row, lead) in
            leads().filter(|&(row, lead)| is_suspect(row, lead) && is_word(lead) && !lead.is_copy)
        {
            let (is_no_rule, ambiguity) = if is_alone(row) && !lead.is_any_of(words::ELSE) {
                let heads_section = is_wide && row != last && uses[&*lead.text] == 1;
                (heads_section || !has_words, "stands alone, and is read as a rule with no outputs")
            } else if lead.is_any_of(words::TOTALS)
                && (row == last || lead.is_any_of(&["subtotal"]))
            {
                (row == last && adds_up(page, rows), "is read as a rule, not as a sum of the rules")
            } else {
                continue;
            };
            if is_no_rule {
                non_rule_rows.push(row);
            } else if notes.len() < MOST_NOTES {
                let message = format!("{} {ambiguity}", excerpt(&lead.text));
                let help = "if the row is no rule, start it with `//`";
                notes.push(ImportFinding::note(lead.origin.clone(), message).with_help(help));
            }
        }
        if non_rule_rows.len() + 1 == rows.len() {
            return Vec::new();
        }
        self.findings.extend(notes);
        rows.retain(|row| non_rule_rows.binary_search(row).is_err());
        non_rule_rows
    }
}

/// Whether each cell of the last row, after its first, is the sum of several above it.
fn adds_up(page: &Page, rows: &[usize]) -> bool {
    let Some((&last, above)) = rows.split_last() else { return false };
    let number = |cell: &Cell| match cell.stored {
        Stored::Number(number) => Some(number),
        _ => Marks::new(page.separator).number(&cell.text)?.ok(),
    };
    page.row(last).skip(1).filter(|(_, cell)| !cell.is_copy).all(|(column, total)| {
        let mut amounts = above.iter().filter_map(|&row| number(page.get((row, column))?));
        amounts.clone().count() > 1
            && amounts
                .try_fold(Decimal::ZERO, Decimal::checked_add)
                .is_some_and(|sum| Some(sum) == number(total))
    })
}
