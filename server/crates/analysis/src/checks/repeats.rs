//! `duplicate-rule` and `overwritten-output`: rules that may hold together, and should not.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{
    Code, Finding,
    ir::{Cell, Expr, Grid, HitPolicy, Node, StmtKind, VariableId},
};
use tl_syntax::Span;

use super::{entry::Selection, subject::Subject};
use crate::{Budget, access};

/// The most hints of each kind for one grid.
const MOST_HINTS: usize = 20;

pub(super) fn duplicates(subject: &Subject<'_>) -> Vec<Finding> {
    let grid = subject.grid();
    if !matches!(grid.hit, HitPolicy::Any | HitPolicy::All) || grid.actions.is_empty() {
        return Vec::new();
    }
    let (classes, mut firsts) = (grid.action_classes(), FxHashMap::default());
    let mut original = |rule: usize| {
        let entries: Vec<_> = grid.entries.iter().map(|entry| grid.is_live(entry, rule)).collect();
        let key = (subject.conditions.rule(rule, 0), entries, classes[rule]);
        Some(*firsts.entry(key).or_insert(rule)).filter(|&first| first != rule)
    };
    let rules = (0..grid.rules.len())
        .filter(|&rule| !grid.rules[rule].is_else && !subject.conditions.is_broken(rule, 0));
    let finding = |(rule, first): (usize, usize)| {
        let effect = if grid.hit == HitPolicy::All {
            "so its actions run twice"
        } else {
            "and adds nothing"
        };
        let message =
            format!("rule {} repeats {}, {effect}", subject.rule(rule), subject.rule(first));
        let finding = subject.finding(
            Code::DuplicateRule,
            grid.rules[rule].span,
            message,
            subject.detail(None, &[rule, first]),
        );
        finding
            .with_related(subject.at(grid.rules[first].span), "the same rule")
            .with_help("remove one, or finish editing the copy")
    };
    rules.filter_map(|rule| Some((rule, original(rule)?))).take(MOST_HINTS).map(finding).collect()
}

/// It is only a hint, so a search that runs out of its budget says nothing.
pub(super) fn overwritten(selection: &Selection<'_>, budget: &Budget<'_>) -> Vec<Finding> {
    let (subject, grid) = (selection.subject, selection.subject.grid());
    if grid.hit != HitPolicy::All {
        return Vec::new();
    }
    let mut findings = Vec::new();
    let mut reported = FxHashSet::default();
    for &output in &subject.routine().outputs {
        let id = VariableId::Local(output);
        let values: Vec<_> =
            selection.rules.iter().map(|&rule| assignment(subject, rule, id)).collect();
        // A rule without tests sets a default, and one that jumps lets no later rule run.
        let is_lost = |slot: usize, to: &Expr| {
            let rule = selection.rules[slot];
            values[slot].is_some_and(|(own, ..)| own != to)
                && has_tests(grid, rule)
                && !jumps(grid, rule)
        };
        for (slot, value) in
            values.iter().enumerate().filter(|(slot, _)| selection.is_possible[*slot])
        {
            let Some((value, cell, false)) = value else { continue };
            let Ok(earlier) = selection.earlier_near(slot, |other| is_lost(other, value), budget)
            else {
                return findings;
            };
            let both =
                |other: &usize| selection.regions[*other].intersect(&selection.regions[slot]);
            let meets = |other: &usize| {
                subject.space.is_possible(&both(other).intersect(&subject.context.present), budget)
            };
            let Some(other) =
                earlier.into_iter().find(meets).filter(|&other| reported.insert((other, slot)))
            else {
                continue;
            };
            let rules = [selection.rules[other], selection.rules[slot]];
            let message = format!(
                "rule {} discards the `{}` that {} gives{}",
                subject.rule(rules[1]),
                subject.routine().local(output).name,
                subject.rule(rules[0]),
                subject.when_in(selection.entry.row, &both(&other)),
            );
            let finding = subject.finding(
                Code::OverwrittenOutput,
                *cell,
                message,
                subject.detail(Some(selection.entry), &rules),
            );
            let lost = values[other].map_or(grid.rules[rules[0]].span, |(_, cell, _)| cell);
            let help = "add to the output; or use `hit first`, if only one rule is meant to apply";
            findings
                .push(finding.with_related(subject.at(lost), "this value is lost").with_help(help));
            if findings.len() == MOST_HINTS {
                return findings;
            }
        }
    }
    findings
}

/// The rule's first assignment to all of a variable: its value, its cell, and whether the rule has
/// read the variable by then.
fn assignment<'s>(
    subject: &Subject<'s>,
    rule: usize,
    id: VariableId,
) -> Option<(&'s Expr, Span, bool)> {
    let mut read = BTreeSet::new();
    for cell in subject.grid().actions.iter().map(|row| &row.cells[rule]) {
        for stmt in cell.body.iter().flatten() {
            read.extend(access::reads(subject.space.program, Node::Stmt(stmt)));
            if let StmtKind::Assign(place, value) = &stmt.kind
                && place.variable == id
                && place.path.is_empty()
            {
                return Some((value, cell.span, read.contains(&id)));
            }
        }
    }
    None
}

fn has_tests(grid: &Grid, rule: usize) -> bool {
    grid.conditions.iter().any(|row| matches!(row.cells[rule].kind, Cell::Test(_)))
}

fn jumps(grid: &Grid, rule: usize) -> bool {
    grid.actions_of(rule, 0).any(|stmt| Node::Stmt(stmt).any(access::is_jump))
}
