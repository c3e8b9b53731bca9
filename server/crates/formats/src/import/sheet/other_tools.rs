//! The files of rule engines that TL does not read. Taken for plain tables, they would be misread.

use super::page::{Cell, Page};
use crate::import::{ImportFinding, Origin};

const OPENL_SIMPLE: &[&str] = &[
    "SimpleRules",
    "SmartRules",
    "SimpleLookup",
    "SmartLookup",
    "Spreadsheet",
    "TBasic",
    "ColumnMatch",
];
const OPENRULES: &[&str] = &[
    "DecisionTable",
    "DecisionTable1",
    "DecisionTable2",
    "DecisionTableMultiHit",
    "Decision",
    "DT",
];

pub(super) fn json(text: &str) -> ImportFinding {
    if text.contains("decisionTableNode") || text.contains("vnd.gorules") {
        return refusal(Origin::START, "a decision model of GoRules");
    }
    ImportFinding::error(Origin::START, "TL reads no rules in JSON")
}

pub(super) fn recognise(page: &Page) -> Option<ImportFinding> {
    let keyed =
        page.cells().filter(|(_, cell)| cell.text.starts_with(|c: char| c.is_ascii_uppercase()));
    keyed.filter(|(_, cell)| !cell.is_copy).find_map(|((row, column), cell)| {
        let (keyword, rest) = cell.text.split_once(' ').unwrap_or((&cell.text, ""));
        let below = || page.row_part(row + 1, &(column..=usize::MAX)).map(|(_, cell)| cell);
        let what = match keyword {
            "RuleTable"
                if page.get((row, column + 1)).is_some_and(|next| &*next.text == "Condition") =>
            {
                "a decision table of js-feel"
            }
            _ if OPENL_SIMPLE.contains(&keyword) && is_signature(rest) => {
                "a table of OpenL Tablets"
            }
            "Rules" | "DT" if is_signature(rest) && below().any(is_openl_column) => {
                "a table of OpenL Tablets"
            }
            _ if OPENRULES.contains(&keyword)
                && rest.split(' ').count() == 1
                && page.get((row, column + 1)).is_none_or(|next| next.is_copy)
                && are_openrules_columns(below(), keyword) =>
            {
                "a decision table of OpenRules"
            }
            _ => return None,
        };
        Some(refusal(cell.origin.clone(), what))
    })
}

fn refusal(origin: Origin, what: &str) -> ImportFinding {
    ImportFinding::error(origin, format!("this is {what}, which TL does not read"))
        .with_help("copy its rules to a plain table: a row of names, then one rule a row")
}

/// `int Fare (int age)`: a type, a name, and parameters in brackets.
fn is_signature(text: &str) -> bool {
    text.split_once('(').is_some_and(|(head, _)| head.split_whitespace().count() >= 2)
        && text.ends_with(')')
}

/// `C1`, `A1` or `RET1`.
fn is_openl_column(cell: &Cell) -> bool {
    let kind = cell.text.trim_end_matches(|c: char| c.is_ascii_digit());
    kind == "RET" || kind.len() < cell.text.len() && matches!(kind, "C" | "A" | "HC" | "MC")
}

/// A row of `Condition`, `If`, `Conclusion` and `Then`. A title `Decision table` may have one too.
fn are_openrules_columns<'page>(
    cells: impl Iterator<Item = &'page Cell> + Clone,
    keyword: &str,
) -> bool {
    let has = |words: &[&str]| cells.clone().any(|cell| words.contains(&&*cell.text));
    has(&["Condition", "If"])
        && (has(&["Conclusion"]) || keyword != "Decision" && has(&["Then", "Action"]))
}
