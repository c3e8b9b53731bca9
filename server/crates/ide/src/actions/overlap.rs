//! Fixes of `ambiguous-rules`.

use tl_analysis::Narrowing;
use tl_formats::edit::TableEdit;
use tl_program::ir::{Cell, HitPolicy, Node, Routine, Stmt, StmtKind};

use super::{Action, Site};
use crate::edit::signature;
use crate::grid::{GridView, Line, Lowered};

/// The best first.
pub(super) fn fixes(site: Site<'_>) -> Vec<Action<'_>> {
    let Some((view, lowered)) = site.grid() else { return Vec::new() };
    let rules = site.rules(lowered);
    let narrowings = tl_analysis::narrowings(site.placed.program, site.finding);
    let narrowings = narrowings.into_iter().take(4).filter_map(|it| narrow(view, lowered, it));
    let mut actions: Vec<_> = narrowings.collect();
    if let Some(dummy) = add_dummy_label(site, view, lowered, &rules) {
        // Without a jump, the blanks are more likely meant as don't care.
        actions.insert(if has_jump(lowered.routine) { 0 } else { actions.len() }, dummy);
    }
    if let [first, second] = rules[..] {
        let grid = lowered.grid;
        let is_alike = grid.same_actions(first, second);
        let tests_alike = grid.conditions.iter().all(|row| row.cells[first] == row.cells[second]);
        if is_alike && tests_alike && lowered.can_lose_rule(second) {
            let title = format!(
                "Remove `{}`, which repeats `{}`",
                grid.rules[second].name, grid.rules[first].name
            );
            actions.insert(0, super::rearrange::delete_rule(title, view, second));
        }
        actions.extend(set_policy(site, if is_alike { HitPolicy::Any } else { HitPolicy::First }));
    }
    actions
}

fn narrow<'p>(
    view: GridView<'p>,
    lowered: Lowered<'p>,
    narrowing: Narrowing,
) -> Option<Action<'p>> {
    let Narrowing { rule: name, cell, text, leaves_gap } = narrowing;
    let rule = lowered.rule_named(&name)?;
    let row = lowered.grid.conditions.iter().position(|row| row.cells[rule].span == cell.span)?;
    let stub = view.stub_text(Line::Condition(row));
    let caveat = if leaves_gap { ", which leaves a gap" } else { "" };
    let title = format!("Narrow `{name}` to `{text}` under `{stub}`{caveat}");
    Some(Action::on_rules(title, view, vec![TableEdit::SetCell { rule, column: row, text }]))
}

/// Without a label on the first condition, the rules meant for later entries hold at Head too.
fn add_dummy_label<'p>(
    site: Site<'p>,
    view: GridView<'p>,
    lowered: Lowered<'p>,
    rules: &[usize],
) -> Option<Action<'p>> {
    let (routine, grid) = (lowered.routine, lowered.grid);
    let (head, later) = grid.entries.split_first()?;
    let is_blank = |rule: &usize| grid.conditions[0].cells[*rule].kind == Cell::Blank;
    let has_other_entry = |rule: usize| later.iter().any(|entry| grid.is_live(entry, rule));
    let mut neglected =
        (0..grid.rules.len()).filter(|&rule| !grid.rules[rule].is_else).filter(is_blank);
    let helps = head.label.is_none()
        && !later.is_empty()
        && site.entry() == Some("head")
        && rules.iter().any(is_blank)
        && neglected.all(has_other_entry);
    let is_free = |name: &String| routine.labels.iter().all(|label| *label.name != **name);
    let label = (1..).map(|number: usize| number.to_string()).find(is_free).filter(|_| helps)?;
    Some(Action::on_cells(
        format!("Add the dummy label `{label}` to the first condition"),
        view,
        move |editable| {
            editable.conditions[0].text.insert_str(0, &format!("{label}: "));
        },
    ))
}

fn has_jump(routine: &Routine) -> bool {
    let mut found = false;
    routine.walk(&mut |node| {
        found |= matches!(node, Node::Stmt(Stmt { kind: StmtKind::Goto(_), .. }))
    });
    found
}

fn set_policy(site: Site<'_>, policy: HitPolicy) -> Option<Action<'_>> {
    let edit = signature::set_policy(site.placed, policy.name())?;
    Some(Action::editing(format!("Use `hit {}`", policy.name()), edit))
}
