//! Calls. SQL has none, so a routine is written out for each of its calls, and a chain in which every
//! table calls the next from two rules would double with each table. Two things keep it linear:
//!
//! - Calls with the same arguments are one.
//! - Calls that no row can both reach are one too, whose arguments are a `CASE`:
//!   `F(x + 1)` in one rule and `F(2 * x)` in another become `F(CASE … x + 1 … 2 * x END)`.
//!
//! For that, a call only gives pending terms. Routines are run callers first, so that when one's turn
//! comes, all its calls are known.

mod order;
mod request;
mod sharing;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{GlobalId, LabelId, Program, RoutineId, ir::Routine};

use self::order::callers_first;
use super::{
    Query,
    frame::{Choice, Frame, Result, State},
    graph::{Graph, Kind, Operator, Term},
    symbolic::Symbolic,
};

#[derive(Clone)]
pub(super) struct Outcome {
    /// The routine's variables at its end. After a call, only the outputs and the parameters that
    /// it assigns are there.
    pub locals: Vec<Option<Symbolic>>,
    /// The code, or `NULL`.
    pub error: Term,
}

#[derive(Default)]
pub(super) struct Calls {
    pub globals: FxHashMap<GlobalId, Symbolic>,
    initializers: Vec<RoutineId>,
    waiting: FxHashMap<RoutineId, Vec<Request>>,
    /// The index of each request among those that wait for its routine.
    known: FxHashMap<(RoutineId, Option<LabelId>, Vec<Symbolic>), usize>,
    instances: Vec<Instance>,
    branches: usize,
    comparisons: usize,
    exclusive: FxHashMap<(usize, usize), bool>,
    sites: usize,
}

/// The calls of a routine with one list of arguments.
struct Request {
    entry: Option<LabelId>,
    arguments: Vec<Symbolic>,
    sites: Vec<Rc<Site>>,
    outcome: Outcome,
}

/// A place from which a routine is called.
struct Site {
    id: usize,
    instance: usize,
    /// Hold for the rows that get there: once its instance is reached, and in the whole query.
    path: Term,
    guard: Term,
    choices: Vec<Choice>,
}

/// One copy of a routine in the query.
struct Instance {
    sites: Vec<Rc<Site>>,
    guard: Term,
}

impl Outcome {
    pub fn outputs<'a>(&'a self, routine: &'a Routine) -> impl Iterator<Item = &'a Symbolic> {
        routine.outputs.iter().filter_map(|id| self.locals[id.0 as usize].as_ref())
    }
}

impl Calls {
    pub fn run(
        program: &Program,
        graph: &mut Graph,
        query: &Query<'_>,
        arguments: Vec<Symbolic>,
    ) -> Result<Outcome> {
        let mut calls = Self::default();
        let mut needed = program.routine(query.table).effects.read_globals.clone();
        needed.extend(&program.routine(query.table).effects.assigned_globals);
        for id in program.initializers().into_iter().rev() {
            let effects = &program.routine(id).effects;
            if !effects.assigned_globals.is_disjoint(&needed) {
                needed.extend(effects.read_globals.iter().chain(&effects.assigned_globals));
                calls.initializers.insert(0, id);
            }
        }
        for global in needed {
            let ty = &program.global(global).ty;
            calls.globals.insert(global, graph.symbolic(&ty.zero(), ty));
        }
        let roots = [&calls.initializers[..], &[query.table]].concat();
        let order = callers_first(program, &roots)?;
        let mut errors = Vec::new();
        for id in calls.initializers.clone() {
            errors.push(calls.instance(program, graph, (id, None), Vec::new(), Vec::new())?.error);
        }
        let mut outcome =
            calls.instance(program, graph, (query.table, query.entry), arguments, Vec::new())?;
        errors.retain(|&error| error != graph.null(Kind::Text));
        errors.push(outcome.error);
        outcome.error = graph.balanced("COALESCE($0, $1)", &errors).unwrap_or(outcome.error);
        for id in order {
            let requests = calls.waiting.remove(&id).unwrap_or_default();
            for shared in calls.shared(requests) {
                calls.answer(program, graph, id, shared)?;
            }
        }
        Ok(outcome)
    }

    pub fn is_initializing(&self, id: RoutineId) -> bool {
        self.initializers.contains(&id)
    }

    pub fn new_branch(&mut self) -> usize {
        self.branches += 1;
        self.branches
    }

    /// Runs the routine once for all these requests, or for each if one needs another's result.
    fn answer(
        &mut self,
        program: &Program,
        graph: &mut Graph,
        id: RoutineId,
        requests: Vec<Request>,
    ) -> Result<()> {
        let sites = Vec::from_iter(requests.iter().flat_map(|request| request.sites.clone()));
        // Calls from one instance are told apart without asking whether that is reached.
        let has_one_caller = sites.iter().all(|site| site.instance == sites[0].instance);
        let guard = |request: &Request| {
            let guards =
                request.sites.iter().map(|it| if has_one_caller { it.path } else { it.guard });
            graph.or(&Vec::from_iter(guards))
        };
        let guards = Vec::from_iter(requests.iter().map(guard));
        let arguments = Vec::from_iter((0..requests[0].arguments.len()).map(|index| {
            let arms =
                guards.iter().zip(&requests).map(|(&guard, it)| (guard, &it.arguments[index]));
            graph.select(&Vec::from_iter(arms))
        }));
        if requests.len() > 1 {
            let pending = requests.iter().flat_map(|it| {
                terms_of(it.outcome.locals.iter().flatten()).into_iter().chain([it.outcome.error])
            });
            let pending =
                pending.filter(|&term| matches!(graph.node(term).operator, Operator::Pending(_)));
            if graph.depends_on(&terms_of(&arguments), &pending.collect()) {
                return requests
                    .into_iter()
                    .try_for_each(|it| self.answer(program, graph, id, vec![it]));
            }
        }
        let outcome = self.instance(program, graph, (id, requests[0].entry), arguments, sites)?;
        for request in requests {
            graph.settle(request.outcome.error, outcome.error);
            for (pending, value) in request.outcome.locals.iter().zip(&outcome.locals) {
                pending
                    .iter()
                    .zip(value)
                    .for_each(|(pending, value)| settle(graph, pending, value));
            }
        }
        Ok(())
    }

    fn instance(
        &mut self,
        program: &Program,
        graph: &mut Graph,
        (id, entry): (RoutineId, Option<LabelId>),
        mut locals: Vec<Symbolic>,
        sites: Vec<Rc<Site>>,
    ) -> Result<Outcome> {
        let guards = Vec::from_iter(sites.iter().map(|site| site.guard));
        let guard = if sites.is_empty() { Term::TRUE } else { graph.or(&guards) };
        self.instances.push(Instance { sites, guard });
        let routine = program.routine(id);
        let others = &routine.locals[locals.len().min(routine.locals.len())..];
        locals.extend(others.iter().map(|local| graph.symbolic(&local.ty.zero(), &local.ty)));
        let mut frame = Frame {
            program,
            graph,
            id,
            routine,
            instance: self.instances.len() - 1,
            calls: self,
            state: State { path: Term::TRUE, locals, choices: Vec::new() },
            checks: Vec::new(),
            arrivals: FxHashMap::default(),
            passed: FxHashSet::default(),
            returns: Vec::new(),
            currents: FxHashMap::default(),
        };
        frame.run(entry)?;
        Ok(frame.into_outcome())
    }
}

fn terms_of<'value>(values: impl IntoIterator<Item = &'value Symbolic>) -> Vec<Term> {
    let mut terms = Vec::new();
    values.into_iter().for_each(|value| value.collect_terms(&mut terms));
    terms
}

fn settle(graph: &mut Graph, pending: &Symbolic, value: &Symbolic) {
    if pending.term() != Term::FALSE {
        graph.settle(pending.term(), value.term());
    }
    pending
        .parts()
        .iter()
        .zip(value.parts())
        .for_each(|(pending, value)| settle(graph, pending, value));
}
