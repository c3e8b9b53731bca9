//! `// tl: allow(…)` for a finding.

use tl_syntax::{ItemKind, line_end_of};

use super::{Action, Site};
use crate::{
    cursor::{line_at, root_text},
    edit,
};

const OPENING: &str = "// tl: allow(";

/// Above the table, unless that would silence other grids too; outside grids, above the line.
pub(super) fn fix(site: Site<'_>) -> Action<'_> {
    let (item, code) = (site.placed.item(), site.finding.code);
    let is_only_grid = matches!(item.kind, ItemKind::Table { .. }) && item.grids.len() == 1;
    let (span, place) = match site.view {
        Some(view) if !is_only_grid => (view.syntax.span, "in this grid"),
        Some(_) => (item.span, "in this table"),
        None => (site.finding.place.location.span, "on this line"),
    };
    let text = root_text(site.placed.program);
    let start = line_at(text, site.placed.range(span).start).start;
    // A byte-order mark stays first.
    let start = text.len() - text[start..].trim_start_matches('\u{feff}').len();
    let above = line_at(text, text[..start].trim_end_matches(['\r', '\n']).len());
    let is_adjacent = text.get(above.end..start) == Some(line_end_of(text));
    let known = Some(&text[above.clone()])
        .filter(|line| is_adjacent && line.trim_start().starts_with(OPENING));
    let edit = match known.and_then(|line| line.find(')')) {
        Some(close) => edit::insertion(above.start + close, format!(", {code}")),
        None => {
            let indentation =
                &text[start..text.len() - text[start..].trim_start_matches([' ', '\t']).len()];
            edit::insertion(start, format!("{indentation}{OPENING}{code}){}", line_end_of(text)))
        }
    };
    Action::editing(format!("Silence `{code}` {place}"), edit)
}
