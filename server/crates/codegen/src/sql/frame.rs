//! The symbolic run of one routine: the paths through it, and the failures on them.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{ErrorCode, LabelId, Program, RoutineId, ir::Routine};
use tl_syntax::Span;

use super::{
    calls::{Calls, Outcome},
    graph::{Graph, Kind, Term},
    symbolic::Symbolic,
};
use crate::Refusal;

pub(super) type Result<T> = std::result::Result<T, Refusal>;

pub(super) struct Frame<'run> {
    pub program: &'run Program,
    pub graph: &'run mut Graph,
    pub calls: &'run mut Calls,
    pub id: RoutineId,
    pub routine: &'run Routine,
    /// Which run of a routine this is, among those of [`Calls`].
    pub instance: usize,
    pub state: State,
    /// In the order in which the engine would make them.
    pub checks: Vec<Check>,
    /// The states that have jumped to each label, and the labels that control has gone past.
    pub arrivals: FxHashMap<LabelId, Vec<State>>,
    pub passed: FxHashSet<LabelId>,
    pub returns: Vec<State>,
    /// What each [`Current`](tl_program::ir::ExprKind::Current) stands for.
    pub currents: FxHashMap<usize, Symbolic>,
}

#[derive(Clone)]
pub(super) struct State {
    /// Holds for the rows that come this way, once the routine is called. A row that has failed
    /// may go any way, since only its first failure counts.
    pub path: Term,
    pub locals: Vec<Symbolic>,
    pub choices: Vec<Choice>,
}

/// One arm of a branch. No row takes two arms of one branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Choice {
    pub branch: usize,
    pub arm: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Check {
    pub path: Term,
    pub fails: Term,
    pub code: Term,
}

impl Frame<'_> {
    pub fn refuse<T>(&self, span: Span, reason: impl Into<String>) -> Result<T> {
        Err(Refusal { routine: self.id, location: self.id.item.at(span), reason: reason.into() })
    }

    pub fn is_reachable(&self) -> bool {
        self.state.path != Term::FALSE
    }

    pub fn fail_if(&mut self, fails: Term, code: ErrorCode) {
        let code = self.graph.text(code.name());
        self.fail_with(fails, code);
    }

    pub fn fail_with(&mut self, fails: Term, code: Term) {
        if fails != Term::FALSE && self.is_reachable() {
            self.checks.push(Check { path: self.state.path, fails, code });
        }
    }

    pub fn fail_unless(&mut self, holds: Term, code: ErrorCode) {
        let fails = self.graph.not(holds);
        self.fail_if(fails, code);
    }

    /// Gives back a result that is `NULL` where its operation fails.
    pub fn checked(&mut self, result: Term, code: ErrorCode) -> Term {
        let fails = self.graph.is_null(result);
        self.fail_if(fails, code);
        result
    }

    /// As [`Self::checked`], for a result that is `NULL` if an operand is. Its check then covers
    /// those of the operands, if they were the last.
    pub fn checked_over(&mut self, result: Term, operands: &[Term], code: ErrorCode) -> Term {
        let (path, name) = (self.state.path, self.graph.text(code.name()));
        for &operand in operands.iter().rev() {
            let fails = self.graph.is_null(operand);
            self.checks.pop_if(|last| (last.path, last.fails, last.code) == (path, fails, name));
        }
        self.checked(result, code)
    }

    /// Runs `arm` for each condition, of which exactly one holds, and joins the paths again. Gives
    /// the condition and the result of each arm that can be reached.
    pub fn branch<T>(
        &mut self,
        conditions: &[Term],
        mut arm: impl FnMut(&mut Self, usize) -> Result<T>,
    ) -> Result<Vec<(Term, T)>> {
        let (before, branch) = (self.state.clone(), self.calls.new_branch());
        let (mut ends, mut results, mut has_jumped) = (Vec::new(), Vec::new(), false);
        for (index, &condition) in conditions.iter().enumerate() {
            let path = self.graph.and(&[before.path, condition]);
            self.state = State { path, ..before.clone() };
            self.state.choices.push(Choice { branch, arm: index });
            let result = arm(self, index)?;
            has_jumped |= self.state.path != path;
            results.extend((condition != Term::FALSE).then_some((condition, result)));
            ends.push((condition, self.state.clone()));
        }
        if has_jumped {
            self.join(ends.into_iter().map(|(_, state)| state).collect());
        } else {
            ends.retain(|(condition, _)| *condition != Term::FALSE);
            self.state = State { locals: self.select_locals(&ends), ..before };
        }
        Ok(results)
    }

    /// Runs `then` where the condition holds. Its result means nothing elsewhere.
    pub fn guarded<T>(
        &mut self,
        condition: Term,
        mut then: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let arms = [condition, self.graph.not(condition)];
        let results = self.branch(&arms, |this, arm| {
            (arm == 0 && condition != Term::FALSE).then(|| then(this)).transpose()
        })?;
        Ok(results.into_iter().find_map(|(_, result)| result))
    }

    /// Goes on with the rows of all these states, which no row shares.
    pub fn join(&mut self, mut states: Vec<State>) {
        states.retain(|state| state.path != Term::FALSE);
        let Some(first) = states.first() else {
            self.state.path = Term::FALSE;
            return;
        };
        let is_shared =
            |choice: &&Choice| states.iter().all(|state| state.choices.contains(choice));
        let choices = first.choices.iter().filter(is_shared).copied().collect();
        let arms = Vec::from_iter(states.into_iter().map(|state| (state.path, state)));
        let path = self.graph.or(&Vec::from_iter(arms.iter().map(|arm| arm.0)));
        self.state = State { path, locals: self.select_locals(&arms), choices };
    }

    fn select_locals(&mut self, arms: &[(Term, State)]) -> Vec<Symbolic> {
        if arms.is_empty() {
            return self.state.locals.clone();
        }
        let local = |index: usize| {
            let values = arms.iter().map(|(condition, state)| (*condition, &state.locals[index]));
            let value = self.graph.select(&Vec::from_iter(values));
            let name = &self.routine.locals[index].name;
            self.graph.names.entry(value.term()).or_insert_with(|| (**name).into());
            value
        };
        (0..self.state.locals.len()).map(local).collect()
    }

    /// Takes the rows that are here away, to go on elsewhere.
    pub fn leave(&mut self) -> State {
        let state = self.state.clone();
        self.state.path = Term::FALSE;
        state
    }

    /// Adds the rows that have jumped to the label to those that fall through to it.
    pub fn arrive(&mut self, label: LabelId) {
        self.passed.insert(label);
        if let Some(mut states) = self.arrivals.remove(&label) {
            states.push(self.state.clone());
            self.join(states);
        }
    }

    pub fn into_outcome(self) -> Outcome {
        let arm = |check: &Check| (self.graph.and(&[check.path, check.fails]), check.code);
        let mut arms = Vec::from_iter(self.checks.iter().map(arm));
        let mut seen = FxHashSet::default();
        arms.retain(|arm| seen.insert(arm.0));
        let none = self.graph.null(Kind::Text);
        Outcome {
            locals: self.state.locals.into_iter().map(Some).collect(),
            error: self.graph.case(&arms, none),
        }
    }
}
