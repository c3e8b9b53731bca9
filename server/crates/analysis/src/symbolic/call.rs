//! Calls. A routine is run once for each list of arguments, and its paths are merged.

use std::{collections::BTreeMap, rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;
use tl_program::{
    ErrorCode, GlobalId, LabelId, LocalId, RoutineId, Type, Value,
    ir::{Argument, Call, Expr, ExprKind, Node, Routine, RoutineKind, Stmt, StmtKind, VariableId},
};

use super::{
    Cause, Run, Start, Version, focus::LargeGrids, grid::FEW_RULES, hazard::likely_failure, loops,
};
use crate::{
    access,
    model::{Declared, Operator, Proposition, Space, Term},
};

/// What all the calls in one space may run, in nodes.
const NODES_PER_SPACE: usize = 2_000_000;
/// What a large grid counts for within a focus, where only a few of its rules are run.
const FOCUSED_GRID_NODES: usize = 2_000;

/// The version, the routine, its entry, and its arguments followed by the globals that it reads.
type CallKey = (u8, RoutineId, Option<LabelId>, Vec<Term>);

/// What the runs in one space keep for each other. Each key starts with the version's number.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    pub(super) constants: FxHashMap<(u8, GlobalId), Option<Value>>,
    outcomes: FxHashMap<CallKey, Rc<Outcome>>,
    /// In nodes; `None` for a routine that is never run.
    sizes: FxHashMap<(u8, RoutineId), Option<usize>>,
    pub(super) large: LargeGrids,
    /// For routines of a later version, those of the space's own that are proved to do the same.
    pub old_routines: FxHashMap<RoutineId, RoutineId>,
    nodes_run: usize,
    /// What that was when the outermost call began.
    nodes_run_before: usize,
    /// Whether a call was not run only because of its size, its depth or a recursion.
    pub(super) has_skipped_a_call: bool,
    /// Whether a call was not run only because of the calls above it and beside it.
    pub has_cut_a_chain: bool,
}

impl Memory {
    pub fn has_met_a_call(&self) -> bool {
        !self.outcomes.is_empty()
    }

    pub(super) fn forget_outcomes(&mut self) {
        self.outcomes.clear();
    }
}

/// What a call does, once its arguments are known to lie in their domains.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub result: Term,
    /// That the arguments meet the routine's `require` statements.
    pub is_allowed: Proposition,
    pub returns: Proposition,
    /// Where it fails with each code. It is `None` where the routine was not run.
    pub failures: Option<Vec<(ErrorCode, Proposition)>>,
}

impl Outcome {
    pub fn failure_codes(&self) -> impl Iterator<Item = ErrorCode> {
        self.failures.iter().flatten().map(|(code, _)| *code)
    }

    pub fn fails_with(&self, code: ErrorCode) -> Proposition {
        let each = self.failures.iter().flatten().filter(|(own, _)| *own == code);
        Proposition::any(each.map(|(_, fails)| fails.clone()))
    }
}

impl<'p> Space<'p> {
    /// Calls a routine of some version of the program from outside.
    pub(crate) fn outcome(
        &mut self,
        version: &Version<'p>,
        id: RoutineId,
        arguments: Vec<Term>,
    ) -> Rc<Outcome> {
        self.memory.nodes_run = 0;
        let mut run = self.run(Start::Outside);
        (run.version, run.stack) = (version.clone(), Vec::new());
        run.outcome(id, None, arguments)
    }
}

impl Run<'_, '_> {
    pub(super) fn call(&mut self, call: &Call, expr: &Expr) -> Term {
        let callee = self.version.program.routine(call.routine);
        let arguments = self.arguments(call, expr);
        for (index, (argument, parameter)) in arguments.iter().zip(callee.parameters()).enumerate()
        {
            if let Some(domain) =
                parameter.domain.as_ref().filter(|_| self.start != Start::Anywhere)
            {
                let is_outside = !self.space.within(argument, &parameter.ty, domain);
                let span = if let Argument::Value(own) = &call.arguments[index] {
                    own.span
                } else {
                    expr.span
                };
                self.fails_if(
                    is_outside,
                    ErrorCode::OutOfDomain,
                    Cause::Argument(call.routine, index, expr.span),
                    span,
                );
            }
        }
        let outcome = self.outcome(call.routine, call.entry, arguments);
        if self.start != Start::Anywhere {
            self.fails_if(
                !outcome.is_allowed.clone(),
                ErrorCode::OutOfDomain,
                Cause::Requirement(call.routine),
                expr.span,
            );
            if callee.kind == RoutineKind::Recursion && self.start == Start::Outside {
                let mut code = None;
                callee.walk(&mut |node| code = code.or(likely_failure(node)));
                code.into_iter().for_each(|code| {
                    self.note(!outcome.returns.clone(), code, Cause::Recursion, expr.span)
                });
            }
            // Of a routine that was not run, it is not known how it fails.
            let unknown = [(ErrorCode::LimitExceeded, !outcome.returns.clone())];
            for (code, fails) in outcome.failures.as_deref().unwrap_or(&unknown) {
                self.note(fails.clone(), *code, Cause::Elsewhere, expr.span);
            }
            self.assume(outcome.returns.clone());
        }
        callee.effects.assigned_globals.iter().for_each(|&id| self.forget(VariableId::Global(id)));
        for (argument, parameter) in call.arguments.iter().zip(callee.parameters()) {
            if let Argument::InOut(place) = argument {
                self.receive(place, Some(parameter), expr.span);
            }
        }
        outcome.result.clone()
    }

    /// `try(…)`: `null` where the call fails with one of the errors that it catches.
    pub(super) fn attempt(&mut self, operand: &Expr, ty: &Type) -> Term {
        let ExprKind::Call(call) = &operand.kind else { return self.value(operand) };
        let (callee, arguments) =
            (self.version.program.routine(call.routine), self.arguments(call, operand));
        let admitted = self.admits(callee, &arguments);
        let outcome = self.outcome(call.routine, call.entry, arguments);
        let escapes =
            |(code, _): &&(ErrorCode, _)| !code.is_refusal() && *code != ErrorCode::LimitExceeded;
        for (code, fails) in outcome.failures.iter().flatten().filter(escapes) {
            self.fails_if(
                admitted.clone().and(fails.clone()),
                *code,
                Cause::Elsewhere,
                operand.span,
            );
        }
        let returns = self.space.named(admitted.and(outcome.returns.clone()));
        self.space
            .choice(vec![(returns.clone(), outcome.result.clone()), (!returns, Term::NULL)], ty)
    }

    /// That the arguments lie in the domains of the routine's parameters.
    pub(super) fn admits(&mut self, callee: &Routine, arguments: &[Term]) -> Proposition {
        let each = arguments.iter().zip(callee.parameters()).filter_map(|(argument, own)| {
            Some(self.space.within(argument, &own.ty, own.domain.as_ref()?))
        });
        let all = Proposition::all(each);
        self.space.named(all)
    }

    fn arguments(&mut self, call: &Call, expr: &Expr) -> Vec<Term> {
        let argument = |argument: &Argument| {
            let value = match argument {
                Argument::Value(value) => self.value(value),
                Argument::InOut(place) => {
                    self.value(&place.read(self.variable(place.variable).ty.clone(), expr.span))
                }
            };
            self.space.shared(value)
        };
        call.arguments.iter().map(argument).collect()
    }

    pub(super) fn outcome(
        &mut self,
        id: RoutineId,
        entry: Option<LabelId>,
        mut operands: Vec<Term>,
    ) -> Rc<Outcome> {
        if let Some(&old) = self
            .space
            .memory
            .old_routines
            .get(&id)
            .filter(|_| self.version.number != 0 && entry.is_none())
        {
            let new = std::mem::replace(&mut self.version, self.space.version.clone());
            let outcome = self.outcome(old, None, operands);
            self.version = new;
            return outcome;
        }
        let callee = self.version.program.routine(id);
        let globals =
            callee.effects.read_globals.iter().filter(|&&global| self.version.may_change(global));
        let globals: Vec<_> = globals.copied().map(VariableId::Global).collect();
        operands.extend(globals.iter().map(|&global| self.read(global)));
        if callee.effects.reads_input {
            operands.push(Term::Dim(self.space.fresh(&Type::Int)));
        }
        let key = (self.version.number, id, entry, operands);
        if let Some(known) = self.space.memory.outcomes.get(&key) {
            return known.clone();
        }
        // A summary is for the routine's callers. A rewrite, which knows no constants, uses none.
        let may_use_summary =
            entry.is_none() && !self.stack.is_empty() && self.version.assigned.is_some();
        let digest = may_use_summary.then(|| self.version.digest(id));
        if let Some(summary) = digest.as_ref().and_then(|own| own.summary.as_ref()) {
            let outcome = Rc::new(self.outcome_by(summary, callee, &key.3));
            self.space.memory.outcomes.insert(key, outcome.clone());
            return outcome;
        }
        let is_run = self.may_run(id, callee);
        // A prologue may call too, so recursion and depth end here as well.
        let has_prologue = is_run
            || !self.stack.contains(&(self.version.number, id))
                && self.stack.len() <= self.version.depth + 1;
        let has_requirement =
            callee.prologue.iter().any(|stmt| matches!(stmt.kind, StmtKind::Require(_)));
        let stack = [&*self.stack, &[(self.version.number, id)]].concat();
        let mut run = Run::new(self.space, self.version.clone(), stack, Start::Caller);
        let parameters =
            (0..callee.parameter_count as u32).map(|index| VariableId::Local(LocalId(index)));
        parameters
            .chain(globals)
            .zip(&key.3)
            .for_each(|(variable, value)| run.path.set(variable, value.clone()));
        if is_run || has_requirement && has_prologue {
            run.prologue();
        }
        let mut is_allowed = run.space.named(Proposition::all(run.trace.required.clone()));
        let outcome = if is_run {
            let result = run.body(entry);
            let mut failures = BTreeMap::<_, (_, Vec<_>)>::new();
            for hazard in &run.trace.hazards {
                failures
                    .entry(hazard.code.name())
                    .or_insert((hazard.code, Vec::new()))
                    .1
                    .push(hazard.happens());
            }
            let returns = run.space.named(run.path.condition());
            let failures = failures
                .into_values()
                .map(|(code, each)| (code, run.space.named(Proposition::any(each))));
            Outcome { failures: Some(failures.collect()), result, is_allowed, returns }
        } else {
            let result = self.unknown_result(id, entry, key.3.clone());
            if has_requirement && !has_prologue {
                is_allowed = Proposition::is_true(self.space.fresh(&Type::Bool));
            }
            Outcome {
                returns: is_allowed.clone().and(self.succeeds(&result)),
                result,
                is_allowed,
                failures: None,
            }
        };
        let outcome = Rc::new(outcome);
        self.space.memory.outcomes.insert(key, outcome.clone());
        outcome
    }

    /// Whether the called routine is run, which this pays for.
    fn may_run(&mut self, id: RoutineId, callee: &Routine) -> bool {
        let (version, memory) = (&self.version, &mut self.space.memory);
        if self.start != Start::Caller {
            memory.nodes_run_before = memory.nodes_run;
        }
        let is_focused = memory.large.focus.is_some();
        let measure = || size_of(callee, version.nodes_per_call, is_focused);
        let Some(size) = *memory.sizes.entry((version.number, id)).or_insert_with(measure) else {
            return false;
        };
        let after = memory.nodes_run + size;
        let is_runnable =
            size <= version.nodes_per_call && !self.stack.contains(&(version.number, id));
        let may_run = is_runnable
            && self.stack.len() <= version.depth
            && after - memory.nodes_run_before <= version.nodes_per_call
            && after <= NODES_PER_SPACE;
        if may_run {
            memory.nodes_run = after;
        } else {
            memory.has_skipped_a_call = true;
            memory.has_cut_a_chain |= is_runnable;
        }
        may_run
    }

    /// It keeps to the outputs' domains, and to the constants that are assigned if there is nothing else.
    fn unknown_result(
        &mut self,
        id: RoutineId,
        entry: Option<LabelId>,
        operands: Vec<Term>,
    ) -> Term {
        let (version, callee) = (self.version.clone(), self.version.program.routine(id));
        let (dim, is_new) = self.space.apply(
            Operator::Call(version.number, id, entry),
            operands,
            &callee.result_type(),
        );
        if !is_new {
            return Term::Dim(dim);
        }
        let domain = match &*callee.outputs {
            [only] => callee.local(*only).domain.clone(),
            outputs => {
                let domains = outputs.iter().map(|&output| callee.local(output).domain.clone());
                Some(Arc::new(tl_program::ir::Domain::Components(domains.collect())))
            }
        };
        if let Some(domain) = domain {
            self.space.declare(dim, Declared { domain, may_be_zero: false });
        }
        if let Some(listed) = version.listed_results(id, entry.is_some()) {
            let domain = &mut self.space.dimension_mut(dim).domain;
            if domain.meets(&listed) {
                *domain = domain.intersect(&listed);
            }
        }
        Term::Dim(dim)
    }
}

/// Its nodes, counted until they are more than `most`. `None` for a routine with a loop, or an effect
/// on its caller.
fn size_of(routine: &Routine, most: usize, is_focused: bool) -> Option<usize> {
    let effects = &routine.effects;
    (effects.assigned_globals.is_empty() && !effects.reads_input && !effects.stops).then_some(())?;
    let body = || routine.prologue.iter().chain(&routine.body);
    let (mut size, mut pending) = (10, Vec::from_iter(body().map(Node::Stmt)));
    while let Some(node) = pending.pop().filter(|_| size <= most) {
        size += match node {
            Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. })
                if is_focused && grid.rules.len() > FEW_RULES =>
            {
                (!node.any(access::is_loop)).then_some(())?;
                size += FOCUSED_GRID_NODES;
                continue;
            }
            Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) => {
                grid.rules.len() * (1 + grid.conditions.len())
            }
            _ if access::is_loop(node) => return None,
            _ => 1,
        };
        if size <= most {
            node.for_each_child(&mut |child| pending.push(child));
        }
    }
    (size > most || loops::heads(body(), routine).is_empty()).then_some(size)
}
