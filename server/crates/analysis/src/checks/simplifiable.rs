//! `simplifiable`: a grid that can have fewer rules.

use std::sync::atomic::AtomicBool;

use tl_program::{
    Code, Detail, Finding, Program, Severity, Unit,
    ir::{Expr, ExprKind, Grid, Node},
};

use super::{
    Allowances, Arrivals, Conditions, Space, budget_for, context::Context, dead::RuleReachability,
    defining_unit, entry::Selection, impossible_value, prose, subject::Subject,
};
use crate::{access, simplify::Task};

/// How many of the rules that would change are named.
const NAMED: usize = 6;

pub(super) fn find(subject: &Subject<'_>, dead: &[usize], cancel: &AtomicBool) -> Option<Finding> {
    let Subject { space, conditions, .. } = *subject;
    let (grid, unit) = (subject.grid(), space.program.unit(space.routine_id.item));
    let source = rewritable_source(unit, grid)?;
    let written = &unit.syntax.grids[source];
    // A rewrite relies neither on the statements above the grid, nor on the values of globals,
    // nor on calls within calls.
    let mut saving = None;
    if subject.context.known.is_all()
        && subject.routine().effects.read_globals.is_empty()
        && !has_calls(grid)
    {
        saving = Task { space, conditions, dead, cancel }.saving();
    } else {
        for_each_task(space.program, unit, &|own| own == source, &mut |task, _| {
            saving = Task { cancel, ..task }.saving()
        });
    }
    let saving = saving?;
    let (before, after) = (grid.rules.len(), saving.rule_count);
    let or_fewer = if saving.is_complete { "" } else { " or fewer" };
    let mut names: Vec<_> =
        saving.touched.iter().take(NAMED).map(|&rule| subject.rule(rule)).collect();
    names.extend(
        (saving.touched.len() > NAMED).then(|| format!("{} more", saving.touched.len() - NAMED)),
    );
    let help = format!("`tl simplify` does it, by changing {}", prose::listed(names, " and "));

    let named = &saving.touched[..saving.touched.len().min(NAMED)];
    let detail = Detail { rule_counts: Some((before, after)), ..subject.detail(None, named) };
    let place = saving.touched.first().map_or(written.rows[0].span, |&rule| grid.rules[rule].span);
    let message = format!("{before} rules can be {after}{or_fewer}");
    Some(subject.finding(Code::Simplifiable, place, message, detail).with_help(help))
}

fn has_calls(grid: &Grid) -> bool {
    let is_call = |node| matches!(node, Node::Expr(Expr { kind: ExprKind::Call(_), .. }));
    access::condition_nodes(grid).any(|node| node.any(is_call))
}

/// Visits the wanted grids of a unit that may be rewritten, each with its number in the item.
pub(crate) fn for_each_task(
    program: &Program,
    unit: &Unit,
    is_wanted: &dyn Fn(usize) -> bool,
    visit: &mut dyn FnMut(Task<'_>, usize),
) {
    let Some((id, routine)) = unit.routines().next() else { return };
    let (allowances, cancel) = (Allowances::of(unit), &AtomicBool::new(false));
    let mut space = Space::new(program, id);
    let all: Vec<_> =
        routine.grids().into_iter().map(|grid| Conditions::of(&mut space, grid)).collect();
    let arrivals = Arrivals::new(&space, &all, None, &[], budget_for([], cancel));
    // A misspelling may be all that makes a rule dead or needless.
    let (_, misspelt) = impossible_value::find(program, id, &routine.grids());
    for (index, conditions) in all.iter().enumerate() {
        let grid = conditions.grid;
        let is_own = defining_unit(program, unit, grid).is_none()
            && !misspelt.iter().any(|&rule| grid.span.contains(rule));
        let source = rewritable_source(unit, grid).filter(|&source| is_own && is_wanted(source));
        let Some(source) = source.filter(|_| !allowances.cover(Code::Simplifiable, grid.span))
        else {
            continue;
        };
        let subject = Subject {
            space: &space,
            conditions,
            index,
            arrivals: &arrivals,
            context: &Context::default(),
        };
        let (mut reachability, budget) = (RuleReachability::new(grid), budget_for([grid], cancel));
        for entry in 0..grid.entries.len() {
            reachability.judge(&Selection::new(&subject, entry, &budget), &budget);
        }
        if !reachability.has_misspelling(&subject) {
            visit(Task { space: &space, conditions, dead: &reachability.dead(), cancel }, source);
        }
    }
}

/// The grid's number in its item, unless the item has an error or a phrase repeats the grid.
fn rewritable_source(unit: &Unit, grid: &Grid) -> Option<usize> {
    let has_errors = unit.findings.iter().any(|finding| finding.severity == Severity::Error);
    let is_repeated = || {
        let grids = unit.routines.iter().flat_map(|routine| routine.grids());
        !unit.index.phrase_uses.is_empty()
            && grids.filter(|other| other.source == grid.source).count() > 1
    };
    grid.source.filter(|_| !has_errors && !is_repeated())
}
