//! The checks that need other routines to be finished: pure conditions, entry at a label, and
//! changes that would be lost.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::Span;

use super::effects::{Finished, Units};
use crate::{
    Code, Detail, Finding, ItemId, RoutineId, Unit,
    ir::{
        Argument, Call, Expr, ExprKind, Node, NodeMut, Place, Routine, Stmt, StmtKind, VariableId,
    },
    lower::CONVERTED_SET_HELP,
};

pub(super) fn check(units: &mut FxHashMap<ItemId, Unit>, finished: Finished<'_>) {
    let known = Units { new: units, finished };
    let mut findings = Vec::new();
    let mut closed_entries = Vec::new();
    for (id, routine) in units.values().flat_map(Unit::routines) {
        routine.walk(&mut |node| match node {
            Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) => {
                for row in &grid.conditions {
                    let subject = row.subject.iter().map(|subject| (Node::Expr(subject), row.span));
                    let tests = row.tests().map(|(test, span)| (Node::Test(test), span));
                    for (condition, span) in subject.chain(tests) {
                        findings.extend(effect_of(condition, routine, &known).map(|effect| {
                            let finding = Finding::new(
                                Code::ImpureCondition,
                                id.item.at(span),
                                format!("this condition {effect}"),
                            );
                            let detail =
                                Detail { table: routine.name.to_string(), ..Detail::default() };
                            Finding {
                                detail: Some(detail.into()),
                                ..finding.with_help(
                                    "do that in a statement above the grid, and test the result",
                                )
                            }
                        }));
                    }
                }
            }
            Node::Expr(Expr { kind: ExprKind::Call(call), span, .. }) => {
                findings.extend(lost_change(&units[&id.item], call, *span));
                if let (Some(entry), Some(callee)) = (call.entry, known.routine(call.routine))
                    && callee.label(entry).is_hidden
                {
                    closed_entries.push((id, call.routine, entry));
                    let message = format!(
                        "`{}` cannot be entered at `{}`",
                        callee.name,
                        callee.label(entry).name
                    );
                    let help = "the label stands inside a loop or a cell, or its row has a fault";
                    findings.push(
                        Finding::new(Code::UndefinedLabel, id.item.at(*span), message)
                            .with_help(help),
                    );
                }
            }
            _ => {}
        });
    }
    for (caller, callee, entry) in closed_entries {
        break_calls(units, caller, |call| call.routine == callee && call.entry == Some(entry));
    }
    // A phrase's grid is checked at each of its uses.
    findings.sort_by_key(|finding| finding.place.location);
    findings.dedup();
    for finding in findings {
        if let Some(unit) = units.get_mut(&finding.place.location.item) {
            unit.findings.push(finding);
        }
    }
}

fn lost_change(unit: &Unit, call: &Call, span: Span) -> Option<Finding> {
    let is_lost = |(index, argument): (usize, &Argument)| {
        matches!(argument, Argument::InOut(_)) && unit.passed_copies.contains(&(span, index))
    };
    call.arguments.iter().enumerate().any(is_lost).then(|| {
        let message =
            "this call changes an element, but its loop walks a converted copy of the set";
        Finding::new(Code::TypeMismatch, unit.id.at(span), message).with_help(CONVERTED_SET_HELP)
    })
}

fn break_calls(
    units: &mut FxHashMap<ItemId, Unit>,
    caller: RoutineId,
    is_refused: impl Fn(&Call) -> bool,
) {
    let Some(routine) =
        units.get_mut(&caller.item).map(|unit| &mut unit.routines[caller.index as usize])
    else {
        return;
    };
    for statement in routine.prologue.iter_mut().chain(&mut routine.body) {
        NodeMut::Stmt(statement).walk(&mut |node| {
            if let NodeMut::Expr(expr) = node
                && matches!(&expr.kind, ExprKind::Call(call) if is_refused(call))
            {
                expr.kind = ExprKind::Broken;
            }
        });
    }
}

/// The first thing that the condition does outside itself, in words.
fn effect_of(condition: Node<'_>, routine: &Routine, units: &Units<'_>) -> Option<String> {
    let may_act = |node: Node<'_>| {
        matches!(node, Node::Expr(Expr { kind: ExprKind::Call(_) | ExprKind::Block(..), .. }))
    };
    condition.any(may_act).then_some(())?;
    let (mut own_locals, mut own_labels) = (FxHashSet::default(), FxHashSet::default());
    condition.walk(&mut |node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Reset(local), .. }) => {
            own_locals.insert(VariableId::Local(*local));
        }
        Node::Stmt(Stmt { kind: StmtKind::Label(label), .. }) => _ = own_labels.insert(*label),
        Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) => {
            own_labels.extend(grid.conditions.iter().filter_map(|row| row.label));
            own_labels.extend(grid.actions.iter().filter_map(|row| Some(row.label?.0)));
        }
        _ => {}
    });
    let assigns = |variable: VariableId| {
        let variable = match variable {
            VariableId::Local(local) => routine.local(local),
            VariableId::Global(global) => {
                units.unit(global.item)?.globals.get(global.index as usize)?
            }
        };
        Some(format!("assigns `{}`", variable.name))
    };
    let mut found = None;
    condition.walk(&mut |node| {
        found = found.take().or_else(|| match node {
            Node::Place(Place { variable, .. }) if !own_locals.contains(variable) => {
                assigns(*variable)
            }
            Node::Stmt(Stmt { kind, .. }) => match kind {
                StmtKind::Read(_) => Some("reads input"),
                StmtKind::Write(_) => Some("writes output"),
                StmtKind::Stop | StmtKind::Return => Some("ends the routine"),
                StmtKind::Goto(label) if !own_labels.contains(label) => {
                    Some("jumps out of the grid")
                }
                _ => None,
            }
            .map(str::to_owned),
            Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
                let Routine { name, effects, .. } = units.routine(call.routine)?;
                let others = [
                    (effects.reads_input, "reads input"),
                    (effects.writes_output, "writes output"),
                    (effects.stops, "stops the run"),
                ];
                let other =
                    others.into_iter().find(|(does, _)| *does).map(|(_, what)| what.to_owned());
                let assigned = effects
                    .assigned_globals
                    .iter()
                    .filter_map(|&global| assigns(VariableId::Global(global)))
                    .min();
                Some(format!("calls `{name}`, which {}", assigned.or(other)?))
            }
            _ => None,
        });
    });
    found
}
