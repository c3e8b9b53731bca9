//! Calls. A routine is run once for each list of arguments, and its paths are merged.

use std::{
    collections::BTreeMap,
    rc::Rc,
    sync::{Arc, Mutex, PoisonError},
};

use rustc_hash::FxHashMap;
use tl_program::{
    ErrorCode, GlobalId, LabelId, LocalId, RoutineId, Type, Value,
    ir::{Argument, Call, Expr, ExprKind, Node, Routine, RoutineKind, Stmt, StmtKind, VariableId},
};

use super::{Cause, Run, Start, Version, hazard::likely_failure, loops, summary::Summary};
use crate::{
    access,
    model::{Declared, Operator, Proposition, Space, Term, ValueSet},
    unassigned::{Calls, Unassigned},
};

/// What all the calls in one space may run, in nodes.
const NODES_PER_SPACE: usize = 2_000_000;

/// The version, the routine, its entry, and its arguments followed by the globals that it reads.
type CallKey = (u8, RoutineId, Option<LabelId>, Vec<Term>);

/// What the runs in one space keep for each other. Each key starts with the version's number.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    pub(super) constants: FxHashMap<(u8, GlobalId), Option<Value>>,
    outcomes: FxHashMap<CallKey, Rc<Outcome>>,
    /// In nodes; `None` for a routine that is never run.
    sizes: FxHashMap<(u8, RoutineId), Option<usize>>,
    pub(super) summaries: FxHashMap<(u8, RoutineId), Rc<Summary>>,
    /// For routines of a later version, those of the space's own that are proved to do the same.
    pub old_routines: FxHashMap<RoutineId, RoutineId>,
    nodes_run: usize,
    /// What that was when the outermost call began.
    nodes_run_before: usize,
}

/// What a call does, once its arguments are known to lie in their domains.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub result: Term,
    /// That the arguments meet the routine's `require` statements.
    pub is_allowed: Proposition,
    pub returns: Proposition,
    /// Where it fails with each code. It is `None` where the routine was not run.
    pub failures: Option<Vec<(ErrorCode, Proposition)>>,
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
        let pairs = arguments.iter().zip(callee.parameters());
        let admitted = pairs.filter_map(|(argument, own)| {
            Some(self.space.within(argument, &own.ty, own.domain.as_ref()?))
        });
        let admitted = Proposition::all(admitted.collect::<Vec<_>>());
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

    fn outcome(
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
        if let Some(summary) =
            self.space.memory.summaries.get(&(key.0, id)).filter(|_| entry.is_none()).cloned()
        {
            let outcome = Rc::new(summary.outcome(self.space, &key.3, &callee.result_type()));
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
        let size = *memory
            .sizes
            .entry((version.number, id))
            .or_insert_with(|| size_of(callee, version.nodes_per_call));
        let Some(after) = size.map(|size| memory.nodes_run + size) else { return false };
        let may_run = !self.stack.contains(&(self.version.number, id))
            && self.stack.len() <= version.depth
            && after - memory.nodes_run_before <= version.nodes_per_call
            && after <= NODES_PER_SPACE;
        if may_run {
            memory.nodes_run = after;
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
        if let Some(listed) = ListedResults::of(&version, id, entry.is_some()) {
            let domain = &mut self.space.dimension_mut(dim).domain;
            if domain.meets(&listed) {
                *domain = domain.intersect(&listed);
            }
        }
        Term::Dim(dim)
    }
}

/// [`listed_results`] by routine and way in. It walks the whole routine, so a large table keeps the
/// answer for all its callers, in whichever file.
#[derive(Default)]
struct ListedResults(Mutex<FxHashMap<(u32, bool), Option<ValueSet>>>);

impl ListedResults {
    fn of(version: &Version<'_>, id: RoutineId, at_label: bool) -> Option<ValueSet> {
        let kept = version.program.unit(id.item).derived::<Self>()?;
        let mut kept = kept.0.lock().unwrap_or_else(PoisonError::into_inner);
        let find = || listed_results(version, version.program.routine(id), at_label);
        kept.entry((id.index, at_label)).or_insert_with(find).clone()
    }
}

/// The values of a routine's one output, if only constants are assigned to it.
fn listed_results(version: &Version<'_>, routine: &Routine, at_label: bool) -> Option<ValueSet> {
    let [output] = *routine.outputs else { return None };
    let id = VariableId::Local(output);
    let mut sets: Vec<_> =
        access::assigned_constants(routine, id)?.into_iter().map(ValueSet::of).collect();
    let calls = if at_label { Calls::Anywhere } else { Calls::AtStart };
    if Unassigned::of(version.program, routine, id, calls).is_left {
        sets.push(ValueSet::of(&routine.local(output).ty.zero()));
    }
    Some(ValueSet::union_of(&sets))
}

/// `None` for a routine with more than `most` nodes, a loop, or an effect on its caller.
fn size_of(routine: &Routine, most: usize) -> Option<usize> {
    fn count(node: Node<'_>, size: &mut usize, most: usize) {
        *size += match node {
            Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) => {
                grid.rules.len() * (1 + grid.conditions.len())
            }
            _ if access::is_loop(node) => most + 1,
            _ => 1,
        };
        if *size <= most {
            node.for_each_child(&mut |child| count(child, size, most));
        }
    }
    let effects = &routine.effects;
    (effects.assigned_globals.is_empty() && !effects.reads_input && !effects.stops).then_some(())?;
    let (mut size, body) = (10, || routine.prologue.iter().chain(&routine.body));
    body().for_each(|stmt| count(Node::Stmt(stmt), &mut size, most));
    (size <= most && loops::heads(body(), routine).is_empty()).then_some(size)
}
