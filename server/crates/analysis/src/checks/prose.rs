//! Regions and lists, in the words of a message.

use std::borrow::Cow;

use super::subject::Subject;
use crate::model::Region;

/// How many items a message lists, and how many characters it quotes of a cell.
const MOST_ITEMS: usize = 10;
const LONGEST_CELL: usize = 60;

/// The items apart by commas, with `last` before the last one.
pub(super) fn listed(mut items: Vec<String>, last: &str) -> String {
    if items.len() > MOST_ITEMS {
        let more = items.drain(MOST_ITEMS - 1..).count();
        return format!("{} and {more} more", items.join(", "));
    }
    match items.split_last() {
        Some((final_item, rest)) if !rest.is_empty() => {
            format!("{}{last}{final_item}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

pub(super) fn shortened(cell: &str) -> Cow<'_, str> {
    let Some((end, _)) = cell.char_indices().nth(LONGEST_CELL) else { return cell.into() };
    let kept = cell[..end].rsplit_once(", ").map_or(&cell[..end], |(kept, _)| kept);
    format!("{kept}, …{}", if cell.starts_with("not(") { ")" } else { "" }).into()
}

impl Subject<'_> {
    /// Such as ` when age > 65 and member = false`, given the region as [`word_rule`] has it.
    ///
    /// [`word_rule`]: crate::model::Conditions::word_rule
    pub fn when(&self, cells: &[String], unsaid: &Region) -> String {
        let rows = self.grid().conditions.iter().zip(cells).filter(|(_, cell)| !cell.is_empty());
        let said = rows.map(|(row, cell)| match row.subject {
            Some(_) => clause(&row.stub, cell),
            None => format!("{} {}", row.stub, shortened(cell)),
        });
        let others = unsaid.iter().filter_map(|(dim, values)| {
            let name = Some(self.space.name(dim)).filter(|name| !name.is_empty())?;
            Some(clause(&name, &self.space.dimension(dim).cell(values)?))
        });
        match listed(said.chain(others).collect(), " and ") {
            clauses if !clauses.is_empty() => format!(" when {clauses}"),
            _ if unsaid.is_all() => " for any input".to_owned(),
            _ => " for some inputs".to_owned(),
        }
    }

    pub fn when_in(&self, from_row: usize, region: &Region) -> String {
        let (cells, unsaid) = self.conditions.word_rule(self.space, from_row, region);
        self.when(&cells, &unsaid)
    }
}

/// Such as `age in 18..64`, for a stub and a cell.
pub(crate) fn clause(stub: &str, cell: &str) -> String {
    let is_name =
        stub.starts_with('`') && stub.ends_with('`') || !stub.contains([' ', '<', '>', '=']);
    let cell = shortened(cell);
    let truth = [("Y", true), ("N", false)].into_iter().find(|(mark, _)| *mark == cell);
    match (truth, cell.strip_prefix("not(").and_then(|list| list.strip_suffix(')'))) {
        (Some((_, truth)), _) if is_name => format!("{stub} = {truth}"),
        (Some((_, truth)), _) => format!("`{stub}` is {truth}"),
        (_, Some(value)) if is_value(value) => format!("{stub} != {value}"),
        (_, Some(list)) => format!("{stub} not in {{{list}}}"),
        _ if is_value(&cell) => format!("{stub} = {cell}"),
        _ if cell.contains(", ") => format!("{stub} in {{{cell}}}"),
        _ if is_comparison(&cell) => format!("{stub} {cell}"),
        _ => format!("{stub} in {cell}"),
    }
}

fn is_comparison(cell: &str) -> bool {
    cell.starts_with(['<', '>', '=', '!'])
        || ["in ", "starts with ", "ends with ", "contains ", "matches "]
            .iter()
            .any(|own| cell.starts_with(own))
}

fn is_value(cell: &str) -> bool {
    !(is_comparison(cell) || cell.contains(", ") || cell.contains(".."))
}
