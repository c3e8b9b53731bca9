//! Grids that test the result of a chain of calls which is too deep for the solver to know in full.
//!
//! The solver may then allow results that the chain never gives. So a gap that no run shows may not
//! exist, and a rule that it finds no fault with may be dead. Only runs can tell, and what they do
//! not settle is a hint.

use std::{collections::BTreeSet, sync::atomic::AtomicBool};

use tl_engine::Engine;
use tl_program::{
    Code, Finding, LocalId, Severity, Value,
    ir::{HitPolicy, RoutineKind, VariableId},
};

use super::{prose, subject::Subject};
use crate::{
    Budget,
    model::{Proposition, Space},
    symbolic::USUAL_DEPTH,
    trials::Trials,
};

/// What the solver may spend on inputs for the rules of one grid, and the engine on running them.
const SOLVING_STEPS: u64 = 20_000_000;
const RUNNING_STEPS: u64 = 30_000;

/// Whether the space's conditions may depend on such a chain.
pub(super) fn is_deep(space: &Space<'_>) -> bool {
    space.memory.has_cut_a_chain
        || space.version.depth > USUAL_DEPTH && space.memory.has_met_a_call()
}

/// Turns the gaps and overlaps that no run has shown into hints.
pub(super) fn soften(findings: &mut [Finding]) {
    for finding in findings {
        let is_unconfirmed = finding.detail.as_ref().is_some_and(|own| own.certain == Some(false));
        if is_unconfirmed && matches!(finding.code, Code::MissingRule | Code::AmbiguousRules) {
            finding.severity = Severity::Hint;
        }
    }
}

/// The hint for the rules that are not known to be `dead`, and that no run was found to choose.
pub(super) fn undecided_rules(
    engine: &Engine,
    subject: &Subject<'_>,
    dead: &[usize],
    cancel: &AtomicBool,
) -> Option<Finding> {
    let (grid, id) = (subject.grid(), subject.space.routine_id);
    matches!(subject.routine().kind, RoutineKind::Table { draft: false } | RoutineKind::Procedure)
        .then_some(())?;
    let live = subject.conditions.live(grid.entries.first()?);
    let mut open: BTreeSet<_> = live.iter().copied().filter(|own| !dead.contains(own)).collect();
    let mut trials = Trials::new(engine, id, None, cancel).with_steps(RUNNING_STEPS);
    let mut try_input = |trials: &mut Trials<'_>, arguments: &[Value]| {
        let path = trials.watch(arguments).map(|(_, path)| path).unwrap_or_default();
        for choice in
            path.iter().filter(|own| (own.grid.routine, own.grid.index) == (id, subject.index))
        {
            open.remove(&choice.rule);
        }
        open.is_empty() || !trials.has_steps_left()
    };
    let budget = Budget::cancellable(SOLVING_STEPS, cancel);
    let mut solved =
        (0..live.len()).filter_map(|last| inputs_for(subject, &live[..=last], &budget));
    let _ = solved.any(|arguments| try_input(&mut trials, &arguments))
        || trials.guesses().iter().any(|arguments| try_input(&mut trials, arguments));

    let rules = Vec::from_iter(open);
    let names = prose::listed(rules.iter().map(|&rule| subject.rule(rule)).collect(), " and ");
    let place = grid.rules[*rules.first()?].span;
    let message = format!(
        "cannot tell whether {names} can be chosen: no input was found for that, and the chain of calls is too deep to rule it out"
    );
    let finding =
        subject.finding(Code::AnalysisIncomplete, place, message, subject.detail(None, &rules));
    let help = "give the outputs of the called tables domains that have only what they can give";
    Some(Finding { severity: Severity::Hint, ..finding.with_help(help) })
}

/// Arguments for which the solver expects the last of the rules to be chosen.
fn inputs_for(subject: &Subject<'_>, rules: &[usize], budget: &Budget<'_>) -> Option<Vec<Value>> {
    let Subject { space, conditions, context, .. } = *subject;
    budget.spend(100 * rules.len()).ok()?;
    let (&rule, earlier) = rules.split_last()?;
    let mut question = conditions.rule(rule, 0).propositions();
    if subject.grid().hit == HitPolicy::First {
        let fails = |&other: &usize| !Proposition::All(conditions.rule(other, 0).propositions());
        question.extend(earlier.iter().map(fails));
    }
    question.extend(context.way.iter().flat_map(|(_, way)| way.iter().cloned()));
    let point = space.example(&question, budget).ok()??.point;
    let parameters = (0..subject.routine().parameter_count as u32).map(LocalId);
    Some(match &context.way {
        Some((inputs, _)) => space.arguments_at(&point, inputs),
        None => space.values_at(&point, &Vec::from_iter(parameters.map(VariableId::Local))),
    })
}
