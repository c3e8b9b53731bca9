//! Fixes of `missing-rule`. The new rules have `?` for their actions, which only their author knows.

use tl_program::{Code, Finding};
use tl_syntax::{EditableRule, Section};

use super::{Action, Site};
use crate::edit::tl_grid;
use crate::grid::{GridView, Lowered};

/// The best first.
pub(super) fn fixes<'p>(site: Site<'p>, findings: &'p [Finding]) -> Vec<Action<'p>> {
    let Some((view, lowered)) = site.grid() else { return Vec::new() };
    let all = of_same_entry(site, findings);
    let (mut actions, entry) = (Vec::new(), for_entry(site, lowered));
    if let Some(cells) = cells_of(site.finding) {
        if all.len() > 1 {
            actions.push(add_rules(
                format!("Add the {} missing rules{entry}", all.len()),
                view,
                all,
            ));
        }
        let title = title_for(cells) + &entry;
        actions.push(add_rules(title, view, vec![cells]));
    }
    // Where the gaps are many or have no cells, the finding advises an else.
    let advises_else = site.finding.help.as_ref().is_some_and(|it| it.starts_with("add an `else`"));
    let place = if advises_else { 0 } else { actions.len() };
    actions.splice(place..place, add_else(site, view, lowered));
    actions
}

pub(super) fn cells_of(finding: &Finding) -> Option<&Vec<String>> {
    finding.detail.as_ref()?.missing_cells.as_ref()
}

/// The missing rules of the finding's entry.
pub(super) fn of_same_entry<'p>(site: Site<'p>, findings: &'p [Finding]) -> Vec<&'p Vec<String>> {
    let is_sibling = |other: &&'p Finding| {
        let location = other.place.location;
        other.code == Code::MissingRule
            && location.item == site.placed.unit.id
            && site.view.is_some_and(|view| view.syntax.span.contains(location.span))
            && Site { finding: other, ..site }.entry() == site.entry()
    };
    findings.iter().filter(is_sibling).filter_map(cells_of).collect()
}

pub(super) fn title_for(cells: &[String]) -> String {
    let shown: Vec<&str> = cells.iter().map(|it| if it.is_empty() { "-" } else { it }).collect();
    format!("Add the missing rule `{}`", shown.join(" | "))
}

/// The end of a title, where there are several entries.
fn for_entry(site: Site<'_>, lowered: Lowered<'_>) -> String {
    let entry = site.entry().filter(|_| lowered.grid.entries.len() > 1);
    entry.map(|entry| format!(" for entry `{entry}`")).unwrap_or_default()
}

fn add_rules<'p>(title: String, view: GridView<'p>, rules: Vec<&'p Vec<String>>) -> Action<'p> {
    let last = (0..view.syntax.rule_count()).rfind(|&rule| !view.is_else(rule));
    let add = |cells: &Vec<String>| tl_grid::new_rule(view, last.map_or(0, |it| it + 1), cells);
    Action::on_rules(title, view, rules.into_iter().map(add).collect()).unfinished()
}

/// Where there are several entries, the else is marked as that of the finding's entry alone.
fn add_else<'p>(site: Site<'p>, view: GridView<'p>, lowered: Lowered<'p>) -> Option<Action<'p>> {
    let Lowered { routine, grid, .. } = lowered;
    let entry =
        grid.entries.iter().find(|entry| Some(routine.entry_name(entry)) == site.entry())?;
    let is_free = |name: &String| grid.rules.iter().all(|it| !it.name.eq_ignore_ascii_case(name));
    let numbered = (2..).map(|number: usize| format!("else{number}"));
    let name = ["else".to_owned()].into_iter().chain(numbered).find(is_free)?;
    let row = (grid.entries.len() > 1).then_some(entry.row);
    let title = format!("Add an else rule{}", for_entry(site, lowered));
    Some(
        Action::on_cells(title, view, move |editable| {
            let mut rule = EditableRule::new(&name, Vec::new(), view.unfinished_actions());
            if let Some(row) = row {
                rule.set_cell(Section::Conditions, row, "X");
            }
            editable.rules.push(rule);
        })
        .unfinished(),
    )
}
