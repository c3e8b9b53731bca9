//! `division-by-zero`, `out-of-domain`, `bad-input` and `index-out-of-range`, before they happen.
//!
//! The symbolic run gives each place that may fail, with the condition for that. The solver refutes
//! the condition, or gives inputs, and the engine shows that they fail there. What is neither
//! refuted nor shown is a hint. A called routine answers for its own failures, so the caller is
//! only blamed for its arguments.

mod outputs;
mod wording;

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;
use tl_engine::{Engine, RunError};
use tl_program::{
    Code, Detail, Finding, LabelId, Program, RoutineId, Value,
    ir::{Expr, ExprKind, HitPolicy, Node, RoutineKind, Stmt, StmtKind, VariableId},
};
use tl_syntax::Span;

use super::MOST_FINDINGS;
use crate::{
    Budget, access,
    model::{Proposition, Space},
    symbolic::{Cause, Execution, Hazard, Version, may_fail},
    trials::Trials,
};

/// What one question may cost, and those of one routine beyond so much for each hazard.
const QUESTION_STEPS: u64 = 30_000_000;
const ROUTINE_STEPS: u64 = 120_000_000;
const STEPS_PER_HAZARD: u64 = 50_000;
/// A first try at a hazard heeds only so many of the conditions before it, and none that is heavy.
const NEAREST: usize = 12;
const LIGHT: usize = 60;
/// How many inputs near the solver's are tried, if its own do not fail.
const GUESSES: usize = 60;
/// Further doubts about a routine are marks on the last hint.
const MOST_HINTS: usize = 5;

struct Search<'s> {
    space: Space<'s>,
    run: Execution,
    trials: Trials<'s>,
    budget: Budget<'s>,
    /// Whether a run that does not fail from a fresh start may yet fail from another.
    reads_state: bool,
}

enum Verdict {
    Safe,
    Fails(Vec<Value>, RunError),
    Doubtful,
    /// The budget ran out.
    Unfinished,
}

/// The failures of a run from the routine's start, or from a label that a call enters at.
pub(super) fn find<'s>(
    engine: &'s Engine,
    version: &Version<'s>,
    (id, entry): (RoutineId, Option<LabelId>),
    cancel: &'s AtomicBool,
) -> Vec<Finding> {
    let routine = engine.program().routine(id);
    let is_called =
        matches!(routine.kind, RoutineKind::Table { draft: false } | RoutineKind::Procedure);
    if !is_called
        || entry.is_none() && is_plainly_safe(version, id)
        || domains_suffice(version, id, entry)
    {
        return Vec::new();
    }
    let mut space = Space::of(version.clone(), id);
    let mut run = space.execute(entry);
    let hazards = std::mem::take(&mut run.trace.hazards);
    let budget =
        Budget::cancellable(ROUTINE_STEPS + STEPS_PER_HAZARD * hazards.len() as u64, cancel);
    let trials = Trials::new(engine, id, entry, cancel);
    let mut search =
        Search { space, run, trials, budget, reads_state: version.reads_state(routine) };

    let (mut findings, mut doubts, mut is_unfinished) = (Vec::new(), Vec::new(), false);
    let mut shown = FxHashSet::default();
    for hazard in &hazards {
        let place = (hazard.code, hazard.span, hazard.rule.clone());
        if matches!(hazard.cause, Cause::Selection | Cause::Elsewhere) || shown.contains(&place) {
            continue;
        }
        if hazard.cause == Cause::NoResult {
            findings.extend(search.missing_result(hazard));
            continue;
        }
        match search.judge(hazard, Proposition::TRUE) {
            Verdict::Safe => {}
            Verdict::Fails(arguments, error) => {
                match hazard.cause {
                    Cause::Output(output) => {
                        findings.extend(search.refused_output(hazard, output, &arguments))
                    }
                    _ => findings.push(search.warning(hazard, &arguments, &error)),
                }
                shown.insert(place);
            }
            Verdict::Doubtful => doubts.push(hazard),
            Verdict::Unfinished => is_unfinished = true,
        }
        if findings.len() >= MOST_FINDINGS {
            is_unfinished = true;
            break;
        }
    }
    doubts.retain(|hazard| shown.insert((hazard.code, hazard.span, hazard.rule.clone())));
    findings.extend(search.hints(doubts));
    findings.extend(search.unassigned_outputs());
    findings.extend(is_unfinished.then(|| search.incomplete()));
    findings
}

/// Whether the routine has nothing that can fail, and assigns each output. Most large tables do.
fn is_plainly_safe(version: &Version<'_>, id: RoutineId) -> bool {
    let (program, routine) = (version.program, version.program.routine(id));
    // A phrase of the prelude always gives a result.
    let is_of_prelude =
        |item| *program.file(program.file_of(item)).source.name == *Program::PRELUDE;
    let has_own_phrases =
        !program.unit(id.item).index.phrase_uses.iter().all(|used| is_of_prelude(used.target.item));
    let mut block = Span::default();
    let domain = |id| match id {
        VariableId::Local(id) => &routine.local(id).domain,
        VariableId::Global(id) => &version.program.global(id).domain,
    };
    let (mut is_safe, mut jumps) = (true, false);
    access::walk_varying(routine, &mut |node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Assign(place, value), .. }) => {
            let fits = |domain: &tl_program::ir::Domain| {
                value.constant().is_some_and(|own| domain.contains(own))
            };
            is_safe &= place.path.is_empty() && domain(place.variable).as_deref().is_none_or(fits);
        }
        Node::Stmt(Stmt {
            kind: StmtKind::Insert { .. } | StmtKind::Delete { .. } | StmtKind::Count { .. },
            ..
        }) => is_safe = false,
        Node::Expr(Expr { kind: ExprKind::Block(..), span, .. }) if !has_own_phrases => {
            block = if block.contains(*span) { block } else { *span };
        }
        Node::Stmt(Stmt { kind: StmtKind::Goto(label), span })
            if routine.label(*label).is_hidden && block.contains(*span) => {}
        _ => (is_safe, jumps) = (is_safe && !may_fail(node), jumps || access::is_jump(node)),
    });
    let is_assigned = |id: VariableId| {
        let assigns =
            |stmt: &Stmt| matches!(&stmt.kind, StmtKind::Assign(place, _) if place.variable == id);
        routine.body.iter().any(|stmt| match &stmt.kind {
            StmtKind::Grid(grid) if grid.hit != HitPolicy::All => {
                (0..grid.rules.len()).all(|rule| grid.actions_of(rule, 0).any(assigns))
            }
            _ => assigns(stmt),
        })
    };
    let mut outputs =
        routine.outputs.iter().filter(|&&id| outputs::needs_a_value(routine.local(id)));
    is_safe && outputs.all(|&id| !jumps && is_assigned(VariableId::Local(id)))
}

/// Whether a run that follows no call finds nothing to ask about. That spares most tables of a chain
/// the deep run.
fn domains_suffice(version: &Version<'_>, id: RoutineId, entry: Option<LabelId>) -> bool {
    let routine = version.program.routine(id);
    let mut has_calls = false;
    access::walk_varying(routine, &mut |node| {
        has_calls |= matches!(node, Node::Expr(Expr { kind: ExprKind::Call(_), .. }))
    });
    has_calls && {
        let run = Space::of(Version { depth: 0, ..version.clone() }, id).execute(entry);
        let is_assigned =
            |&output: &_| run.end.is_assigned(VariableId::Local(output)) == Proposition::TRUE;
        run.trace
            .hazards
            .iter()
            .all(|hazard| matches!(hazard.cause, Cause::Selection | Cause::Elsewhere))
            && routine.outputs.iter().all(is_assigned)
    }
}

impl Search<'_> {
    /// Whether the run can fail at the hazard while `also` holds.
    fn judge(&mut self, hazard: &Hazard, also: Proposition) -> Verdict {
        let near =
            hazard.reach.conditions().take(NEAREST).filter(|own| self.space.weight(own) <= LIGHT);
        let near: Vec<_> = near.cloned().collect();
        let is_whole = near.len() == hazard.reach.len();
        let mut is_decided = true;
        for is_last in [false, true].into_iter().skip(usize::from(is_whole)) {
            let way =
                if is_last { hazard.reach.conditions().cloned().collect() } else { near.clone() };
            let question = [way, vec![hazard.condition.clone(), also.clone()]].concat();
            let arguments = match self.inputs_for(question) {
                Ok(None) => return Verdict::Safe,
                Ok(Some(arguments)) => arguments,
                Err(_) => {
                    is_decided = !is_last;
                    continue;
                }
            };
            let is_narrowed = also != Proposition::TRUE;
            let guesses = if is_last && !is_narrowed { GUESSES } else { 0 };
            let is_at_hazard = is_at(&self.space, hazard);
            let (solved, has_expectations) = (&*arguments, !self.run.trace.expected.is_empty());
            let is_sought = |own: &[Value], result: &Result<Value, RunError>| {
                result.as_ref().is_err_and(&is_at_hazard)
                    && (own == solved || !has_expectations || !own.contains(&Value::Null))
            };
            if (is_last || !is_narrowed)
                && let Some((arguments, Err(error))) =
                    self.trials.find_near(&arguments, guesses, is_sought)
            {
                return Verdict::Fails(arguments, error);
            }
        }
        if also != Proposition::TRUE {
            return Verdict::Doubtful;
        }
        let is_at_hazard = is_at(&self.space, hazard);
        let survey = self.trials.survey();
        let (is_exhaustive, found) = (
            survey.is_exhaustive,
            survey.failures.iter().find(|(_, error)| is_at_hazard(error)).cloned(),
        );
        match found {
            Some((arguments, error)) if self.is_expected(&arguments) => {
                Verdict::Fails(arguments, error)
            }
            None if is_exhaustive && !self.reads_state => Verdict::Safe,
            _ if is_decided => Verdict::Doubtful,
            _ => Verdict::Unfinished,
        }
    }

    /// Inputs for which the propositions hold, and no `null` that an `expect` rules out.
    fn inputs_for(
        &self,
        mut question: Vec<Proposition>,
    ) -> Result<Option<Vec<Value>>, crate::Exhausted> {
        let expected = self.run.trace.expected.iter();
        question.extend(
            expected.filter(|(_, rules_out_null)| *rules_out_null).map(|(holds, _)| holds.clone()),
        );
        let model =
            self.budget.capped(QUESTION_STEPS, |budget| self.space.example(&question, budget))?;
        Ok(model.map(|model| self.space.arguments_at(&model.point, &self.run.inputs)))
    }

    /// Whether guessed inputs surely keep to what the routine expects.
    fn is_expected(&self, arguments: &[Value]) -> bool {
        self.run.trace.expected.is_empty() || !arguments.contains(&Value::Null)
    }

    /// One hint for each of the first few doubts, and one for all of those that follow a loop.
    fn hints(&self, doubts: Vec<&Hazard>) -> Vec<Finding> {
        let is_vague = |hazard: &&Hazard| hazard.follows_loop || hazard.cause == Cause::Conversion;
        let (mut rest, mut own): (Vec<_>, Vec<_>) = doubts.into_iter().partition(is_vague);
        rest.splice(0..0, own.split_off(own.len().min(MOST_HINTS)));
        let together = rest.split_first().map(|(first, others)| self.hint(first, others));
        own.into_iter().map(|hazard| self.hint(hazard, &[])).chain(together).collect()
    }

    fn incomplete(&self) -> Finding {
        let routine = self.space.routine();
        let message = format!(
            "the search for failures of `{}` stopped early, so there may be more than were found",
            routine.name
        );
        let finding =
            self.finding(Code::AnalysisIncomplete, routine.span, message, Detail::default());
        finding.with_help("split it into smaller tables, and give their inputs and outputs domains")
    }

    fn finding(&self, code: Code, span: Span, message: String, detail: Detail) -> Finding {
        let detail = Detail { table: self.space.routine().name.to_string(), ..detail };
        Finding {
            detail: Some(detail.into()),
            ..Finding::new(code, self.space.routine_id.item.at(span), message)
        }
    }

    /// What a finding says of a run that fails.
    fn shown_by(&self, arguments: &[Value]) -> Detail {
        let (witness, replay) = (self.trials.named(arguments), self.trials.call(arguments));
        Detail {
            certain: Some(true),
            witness: Some(witness),
            replay: Some(replay),
            ..Detail::default()
        }
    }
}

/// Tells whether an error is the one that the hazard foresees.
fn is_at<'h>(space: &Space<'h>, hazard: &'h Hazard) -> impl Fn(&RunError) -> bool + use<'h> {
    let (program, item) = (space.program, space.routine_id.item);
    move |error| {
        let meets = |a: Span, b: Span| a.contains(b) || b.contains(a);
        let is_call = |call: Span| matches!(&*error.related, [mark] if mark.location.item == item && meets(mark.location.span, call));
        let is_there = match hazard.cause {
            Cause::Argument(callee, index, call) => {
                is_call(call)
                    && error.location == callee.item.at(program.routine(callee).locals[index].span)
            }
            Cause::Requirement(callee) => {
                let is_it = |stmt: &Stmt| {
                    matches!(stmt.kind, StmtKind::Require(_))
                        && stmt.span.contains(error.location.span)
                };
                is_call(hazard.span)
                    && error.location.item == callee.item
                    && program.routine(callee).prologue.iter().any(is_it)
            }
            // A recursive phrase has no name to be called by, so its use answers for it.
            Cause::Recursion => {
                error.related.last().is_some_and(|mark| {
                    mark.location.item == item && meets(mark.location.span, hazard.span)
                }) && error.location.item == item
            }
            _ => {
                let rule = hazard.rule.as_ref().map(|(name, _)| &**name);
                error.related.is_empty()
                    && error.location.item == item
                    && meets(error.location.span, hazard.span)
                    && error.rules.first().map(String::as_str) == rule
            }
        };
        is_there
            && (error.code == hazard.code
                || hazard.cause == Cause::Recursion && wording::code_of(error.code).is_some())
    }
}
