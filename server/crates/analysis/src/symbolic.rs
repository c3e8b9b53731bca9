//! The symbolic run: what a routine does, for all inputs at once.
//!
//! The run keeps a [`Term`] for each variable, and the condition under which control gets to where
//! it is. It takes both ways at a branch, and merges them where they meet again, so its cost
//! follows the size of the routine and not the number of paths. For
//!
//! ```text
//! if n > 0 then share = total / n else share = total / days
//! ```
//!
//! it ends with `share` as the choice "`total / n` if `n > 0`, `total / days` if not", and with a
//! [`Hazard`] for each division. The solver refutes the first, `n > 0` and `n = 0`, and finds inputs
//! for the second, `n <= 0` and `days = 0`.
//!
//! A call is run in the same way, once for each list of arguments. A loop is passed once, with
//! everything that it assigns unknown. So the run may allow more than can happen, but never less.
//! Reading a grid's cells, finding failures, proving properties, generating tests and listing
//! the regions of a change all start from it.

mod assignment;
mod call;
mod conversion;
mod digest;
mod expression;
mod focus;
mod grid;
mod hazard;
mod loops;
mod opaque;
mod path;
mod pieces;
mod split;
mod statement;
mod summary;
mod version;

use std::{collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;
use tl_program::{
    LabelId, LocalId, RoutineId, Type, Value,
    ir::{Expr, Grid, Routine, Test, VariableId},
};
use tl_syntax::Span;

pub(crate) use self::{
    call::{Memory, Outcome},
    focus::{Crowd, Focus},
    grid::Visit,
    hazard::{Cause, Hazard, may_fail},
    path::{Path, Reach},
    pieces::{Piece, Shortfall},
    version::{USUAL_DEPTH, Version, assigned_globals},
};
use crate::model::{Dim, Proposition, Region, Space, Term, ValueSet};

pub(crate) struct Run<'r, 'p> {
    pub space: &'r mut Space<'p>,
    version: Version<'p>,
    routine: &'p Routine,
    start: Start,
    /// The routines whose calls led here, the outermost first, and this one, each with its version.
    stack: Vec<(u8, RoutineId)>,
    path: Path,
    /// The paths that wait at labels further down.
    jumps: FxHashMap<LabelId, Vec<Path>>,
    returned: Vec<Path>,
    /// The labels that a jump from below may lead to.
    loop_heads: BTreeSet<LabelId>,
    /// Those of them that the run has passed since it entered their loop.
    passed: BTreeSet<LabelId>,
    /// The element of each iteration around the expression in hand.
    elements: Vec<Term>,
    /// The rule whose cell is in hand, and that cell.
    rule: Option<(Arc<str>, Span)>,
    /// The run ends once this grid has tested its conditions.
    last_grid: Option<&'p Grid>,
    pub trace: Trace,
}

/// Where a run starts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// At an expression somewhere in the routine: every variable may have any value.
    Anywhere,
    /// At a call from outside.
    Outside,
    /// At a call in another run.
    Caller,
}

/// What a run has met on its way.
#[derive(Default)]
pub(crate) struct Trace {
    pub hazards: Vec<Hazard>,
    /// Of the routine's own grids.
    pub visits: Vec<Visit>,
    /// What the routine's `require` statements ask of its inputs.
    pub required: Vec<Proposition>,
    /// The conditions of its `expect` statements, each with whether it only rules out `null`.
    pub expected: Vec<(Proposition, bool)>,
    /// Whether a loop made variables unknown.
    pub has_loops: bool,
}

/// A whole run of the space's routine.
pub(crate) struct Execution {
    /// One for each parameter.
    pub inputs: Vec<Dim>,
    /// Where the routine returns, and its variables then.
    pub end: Path,
    pub result: Term,
    pub trace: Trace,
}

impl<'r, 'p> Run<'r, 'p> {
    fn new(
        space: &'r mut Space<'p>,
        version: Version<'p>,
        stack: Vec<(u8, RoutineId)>,
        start: Start,
    ) -> Self {
        let routine = version.program.routine(stack.last().map_or(space.routine_id, |(_, id)| *id));
        Self {
            space,
            version,
            routine,
            start,
            stack,
            path: Path::default(),
            jumps: FxHashMap::default(),
            returned: Vec::new(),
            loop_heads: loops::heads(
                routine.prologue.iter().chain(&routine.body).filter(|_| start != Start::Anywhere),
                routine,
            ),
            passed: BTreeSet::new(),
            elements: Vec::new(),
            rule: None,
            last_grid: None,
            trace: Trace::default(),
        }
    }

    /// Whether the expressions in hand stand in the text of the space's own routine.
    fn is_outermost(&self) -> bool {
        self.start != Start::Caller
    }
}

impl<'p> Space<'p> {
    /// Runs the routine on any inputs of its domains, from its start or from a label.
    pub(crate) fn execute(&mut self, entry: Option<LabelId>) -> Execution {
        let inputs = self.inputs();
        self.execute_on(inputs, entry, None)
    }

    /// The dimensions of the routine's parameters.
    pub(crate) fn inputs(&mut self) -> Vec<Dim> {
        let parameters = (0..self.routine().parameter_count as u32).map(LocalId);
        parameters.map(|id| self.variable_dim(VariableId::Local(id))).collect()
    }

    /// Runs the routine up to the choice of a rule in `grid`.
    ///
    /// A variable's own dimension stands for its value at a grid. So a variable that is assigned
    /// on the way starts with a dimension of another name.
    pub(crate) fn execute_until(
        &mut self,
        grid: &'p Grid,
        assigned: &BTreeSet<VariableId>,
    ) -> Execution {
        let count = self.routine().parameter_count as u32;
        let mut start = |id| match assigned.contains(&id) {
            true => self.unknown_value_of(self.variable(id), false),
            false => self.variable_dim(id),
        };
        let inputs = (0..count).map(|id| start(VariableId::Local(LocalId(id)))).collect();
        self.execute_on(inputs, None, Some((grid, assigned)))
    }

    fn execute_on(
        &mut self,
        inputs: Vec<Dim>,
        entry: Option<LabelId>,
        until: Option<(&'p Grid, &BTreeSet<VariableId>)>,
    ) -> Execution {
        let mut run = self.run(Start::Outside);
        for (id, &input) in (0..).zip(&inputs) {
            run.path.set(VariableId::Local(LocalId(id)), Term::Dim(input));
        }
        if let Some((grid, assigned)) = until {
            run.last_grid = Some(grid);
            for &id in assigned.iter().filter(|id| matches!(id, VariableId::Global(_))) {
                let start = run.space.unknown_value_of(run.variable(id), true);
                run.path.set(id, Term::Dim(start));
            }
        }
        run.prologue();
        let result = run.body(entry);
        Execution { inputs, end: run.path, result, trace: run.trace }
    }

    fn run(&mut self, start: Start) -> Run<'_, 'p> {
        let (version, stack) = (self.version.clone(), vec![(0, self.routine_id)]);
        Run::new(self, version, stack, start)
    }

    /// The value of an expression of the routine, in terms of the variables at that place.
    pub(crate) fn term_of(&mut self, expr: &Expr) -> Term {
        self.run(Start::Anywhere).value(expr)
    }

    /// The dimension that has the expression's value, perhaps in a narrower type.
    pub fn dim_of(&mut self, expr: &Expr) -> Dim {
        let term = self.term_of(expr);
        let dim = self.dim_for(&term, &expr.ty);
        self.written_at(dim, expr.span);
        dim
    }

    pub(crate) fn proposition(&mut self, condition: &Expr) -> Proposition {
        self.term_of(condition).holds()
    }

    pub(crate) fn passes(&mut self, subject: &Expr, test: &Test) -> Proposition {
        let mut run = self.run(Start::Anywhere);
        let term = run.value(subject);
        run.passes(Some((&term, &subject.ty)), test)
    }

    /// The box in which a Boolean expression has this truth.
    pub fn region_where(&mut self, condition: &Expr, truth: bool) -> Region {
        let term = self.term_of(condition);
        let dim = self.dim_for(&term, &Type::Bool);
        self.written_at(dim, condition.span);
        let mut region = Region::all();
        region.restrict(self, dim, &ValueSet::of(&Value::Bool(truth)));
        self.tightened(&region)
    }

    /// The box in which all the propositions hold.
    pub(crate) fn region_of(
        &mut self,
        propositions: impl IntoIterator<Item = Proposition>,
    ) -> Region {
        let mut region = Region::all();
        let mut pending = Vec::from_iter(propositions);
        while let Some(proposition) = pending.pop() {
            match proposition {
                Proposition::All(parts) => pending.extend(parts),
                Proposition::In(dim, values) => region.restrict(self, dim, &values),
                other => {
                    let dim = self.truth(other);
                    region.restrict(self, dim, &ValueSet::of(&Value::Bool(true)));
                }
            }
        }
        self.tightened(&region)
    }
}
