//! Fixes that take away what has no effect: a rule, a row, a label or a cell.

use tl_program::Code;
use tl_syntax::{Section, Span, Symbol, format::Edit};

use super::{Action, Site, rearrange};
use crate::{cursor::Cursor, grid::Line};

pub(super) fn fix(site: Site<'_>) -> Option<Action<'_>> {
    let span = site.finding.place.location.span;
    let cursor = Cursor { placed: site.placed, offset: span.start + u32::from(!span.is_empty()) };
    if site.finding.code == Code::UnusedLabel && site.view.is_none() {
        return remove_statement_label(cursor, span);
    }
    let ((view, lowered), at) = (site.grid()?, cursor.in_grid()?);
    match site.finding.code {
        Code::DeadRule => {
            let rule = *site.rules(lowered).first().filter(|&&rule| lowered.can_lose_rule(rule))?;
            let title = format!("Remove the dead rule `{}`", lowered.grid.rules[rule].name);
            Some(rearrange::delete_rule(title, view, rule))
        }
        Code::DuplicateRule => {
            let rule =
                site.rules(lowered).into_iter().max().filter(|&it| lowered.can_lose_rule(it))?;
            let title = format!("Remove the repeated rule `{}`", lowered.grid.rules[rule].name);
            Some(rearrange::delete_rule(title, view, rule))
        }
        Code::UnusedCondition => rearrange::delete_row(view, lowered, at.line()?),
        Code::UnusedLabel => {
            let line = at.line()?;
            let title = format!("Remove the label `{}`", site.placed.slice(view.label(line)?.span));
            Some(Action::on_cells(title, view, move |editable| {
                let stub = match line {
                    Line::Condition(row) => &mut editable.conditions[row],
                    Line::Action(row) => &mut editable.actions[row],
                };
                stub.text = view.stub_text(line).into();
            }))
        }
        Code::UnreachableAction => {
            let (Line::Action(row), rule) = (at.line()?, at.rule()?) else { return None };
            let title = format!(
                "Remove the unreachable `{}` of `{}`",
                view.stub_text(Line::Action(row)),
                view.rule_name(rule)
            );
            lowered.grid.actions[row].label.is_none().then(|| {
                Action::on_cells(title, view, move |editable| {
                    editable.rules[rule].set_cell(Section::Actions, row, "");
                })
            })
        }
        _ => None,
    }
}

fn remove_statement_label(cursor: Cursor<'_>, label: Span) -> Option<Action<'_>> {
    let tokens = cursor.tokens();
    let [colon, rest @ ..] = &tokens[tokens.partition_point(|it| it.span.start < label.end)..]
    else {
        return None;
    };
    let end =
        rest.first().filter(|next| !next.is_separator()).map_or(colon.span.end, |it| it.span.start);
    let edit = Edit { range: cursor.placed.range(Span { end, ..label }), text: String::new() };
    let title = format!("Remove the label `{}`", cursor.placed.slice(label));
    colon.is(Symbol::Colon).then(|| Action::editing(title, edit))
}
