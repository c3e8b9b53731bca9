//! The names and numbers of a sheet's rules.

use crate::edit::TableEdit;
use crate::import::{ColumnRole, SheetTable};

/// Names that go on from the highest number among the rules' names: after `R-07`, `R-08`.
pub(super) fn fresh_names(sheet: &SheetTable) -> impl Iterator<Item = String> {
    let names = sheet.columns.iter().filter(|column| column.role == ColumnRole::Name);
    let numbered = names.flat_map(|column| &column.cells).filter_map(|cell| {
        let stem = cell.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &cell.text[stem.len()..];
        Some((digits.parse::<u32>().ok()?, digits.len(), stem))
    });
    let (last, width, stem) = numbered.max().unwrap_or((sheet.rule_names.len() as u32, 0, "R"));
    (u64::from(last) + 1..).map(move |number| format!("{stem}{number:0width$}"))
}

/// A column may be taken for row numbers only because it counts up without a gap. This gives
/// `edits` with those that make it do so again, and the numbers of the new rules in turn.
pub(super) fn renumbered(
    sheet: &SheetTable,
    edits: &[TableEdit],
) -> Option<(Vec<TableEdit>, Vec<String>)> {
    let numbers = &sheet.columns.iter().find(|column| column.role == ColumnRole::Name)?.cells;
    let first: u32 = numbers.first()?.text.parse().ok()?;
    let counts_up =
        numbers.iter().zip(u64::from(first)..).all(|(cell, n)| *cell.text == n.to_string());

    // Each rule's place: the old rule that it stands at, and then its turn among those put there.
    let mut places: Vec<_> = (0..numbers.len()).map(|rule| Some((rule, usize::MAX))).collect();
    for (turn, edit) in edits.iter().enumerate() {
        match *edit {
            TableEdit::AddRule { before, .. } => places.push(Some((before, turn))),
            TableEdit::MoveRule { rule, before } => places[rule] = Some((before, turn)),
            TableEdit::DeleteRule { rule } => places[rule] = None,
            _ => {}
        }
    }
    let mut order: Vec<_> = places.iter().flatten().collect();
    order.sort_unstable();
    let number =
        |place| (u64::from(first) + order.partition_point(|it| *it < place) as u64).to_string();
    let (old, new) = places.split_at(numbers.len());
    let renaming = |(rule, place): (usize, _)| {
        let text = number(Option::as_ref(place)?);
        (text != *numbers[rule].text).then_some(TableEdit::SetRuleName { rule, text })
    };
    let edits = edits.iter().cloned().chain(old.iter().enumerate().filter_map(renaming));
    counts_up.then(|| (edits.collect(), new.iter().flatten().map(number).collect()))
}
