//! What is known where a grid chooses its rule: from `require`, the statements above it, and its
//! conditions having been evaluated without a failure.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use tl_program::{
    Type,
    ir::{Comparison, Expr, ExprKind, Grid, HitPolicy, Node, Routine, Stmt, StmtKind, VariableId},
};

use crate::{
    Budget, access,
    model::{Dim, Proposition, Region, Space, Term},
    symbolic::{Visit, may_fail},
};

/// A fact that is computed from more dimensions would slow every question about the grid.
const LARGEST_FACT: usize = 500;
/// What it may cost to find that a fact always holds, such as that a called table has no gap.
const VALIDITY_STEPS: u64 = 300_000;
/// Under `hit any`, the values of up to so many different actions are compared.
const MOST_ACTIONS: usize = 40;

#[derive(Default)]
pub(super) struct Context {
    /// Every run that gets to Head lies in it.
    pub known: Region,
    /// The dimensions of `known` that only say what value a variable has, each with that variable.
    definitions: FxHashMap<Dim, VariableId>,
    /// The same as `known`, less what `expect` says that nobody means: gaps are sought here.
    pub expected: Region,
    /// The same, less only the `null`s that `expect` rules out: overlaps are sought here.
    pub present: Region,
    /// The routine's inputs and all that leads from them to Head, if that is more than nothing.
    pub way: Option<(Vec<Dim>, Vec<Proposition>)>,
    /// Under `hit any`, for two rules that compute their outputs, where those differ.
    pub disagreements: FxHashMap<[u32; 2], Region>,
}

impl Context {
    /// The part of the region that runs can get to. It leaves out the values of the variables that
    /// the region does not read: they rule out nothing, and a wide table has many.
    pub fn narrowed(&self, space: &Space<'_>, region: &Region) -> Region {
        let is_read = |id| region.iter().any(|(dim, _)| space.reads(dim).contains(id));
        let mut known = self.known.clone();
        known.retain(|dim| self.definitions.get(&dim).is_none_or(is_read));
        known.intersect(region)
    }
}

/// One for each of the routine's grids.
pub(super) fn contexts<'p>(space: &mut Space<'p>, grids: &[&'p Grid]) -> Vec<Context> {
    let routine = space.routine();
    // A call may enter at any label, and then only the prologue has run.
    let has_one_way_in = routine.labels.iter().all(|label| label.is_hidden);
    let is_plain =
        |grid: &Grid| routine.prologue.is_empty() && opens(routine, grid) && !needs_a_run(grid);
    let last = grids.iter().rfind(|grid| has_one_way_in && !is_plain(grid));
    let has_requirement =
        routine.prologue.iter().any(|stmt| matches!(stmt.kind, StmtKind::Require(_)));
    let mut assigned = BTreeSet::new();
    if last.is_some() || has_requirement {
        let body = routine.prologue.iter().chain(&routine.body);
        assigned.extend(body.flat_map(|stmt| access::assigns(space.program, Node::Stmt(stmt))));
    }
    let run = last.map(|last| space.execute_until(last, &assigned));
    let mut context = |grid: &&Grid| {
        let visit = run.as_ref().filter(|_| !is_plain(grid)).and_then(|run| {
            Some((
                &run.inputs,
                run.trace.visits.iter().find(|visit| visit.is_of(grid) && !visit.path.is_dead)?,
            ))
        });
        let (mut way, mut definitions) = (None, FxHashMap::default());
        let mut known = match visit {
            Some((inputs, visit)) => {
                let facts: Vec<_> = visit.path.reach.conditions().cloned().collect();
                let values = values_read(space, grid, visit);
                let all = facts.iter().chain(values.iter().flat_map(|(_, own)| own));
                way = Some((inputs.clone(), all.cloned().collect()));
                let mut known = space.region_of(worthwhile(space, &facts));
                for (id, facts) in values.into_iter().take(LARGEST_FACT) {
                    let region = space.region_of(worthwhile(space, &facts));
                    for (dim, _) in region.iter() {
                        if known.get(dim).is_none() && space.reads(dim).contains(&id) {
                            definitions.insert(dim, id);
                        }
                    }
                    known = known.intersect(&region);
                }
                known
            }
            None => {
                let facts = requirements(space, &assigned);
                space.region_of(facts)
            }
        };
        // Nothing gets to the grid, and the cause of that is reported elsewhere.
        if !space.is_possible(&known, &Budget::new(VALIDITY_STEPS)) {
            known = Region::all();
        }
        let [expected, present] = [false, true].map(|only_null| {
            let conditions =
                expectations(routine, grid).filter(|own| !only_null || access::rules_out_null(own));
            let conditions: Vec<_> = conditions.map(|own| space.proposition(own)).collect();
            space.region_of(conditions).intersect(&known)
        });
        let disagreements = disagreements(space, grid);
        Context { known, definitions, expected, present, way, disagreements }
    };
    grids.iter().map(&mut context).collect()
}

/// Whether the grid is the first thing that the routine's body does.
pub(super) fn opens(routine: &Routine, grid: &Grid) -> bool {
    let mut body = routine
        .body
        .iter()
        .filter(|stmt| !matches!(stmt.kind, StmtKind::Label(_) | StmtKind::Expect(_)));
    body.next().is_some_and(|first| is_grid(first, grid))
}

fn is_grid(stmt: &Stmt, grid: &Grid) -> bool {
    matches!(&stmt.kind, StmtKind::Grid(own) if std::ptr::eq(&**own, grid))
}

/// Whether a condition may fail or read the clock. Only a run of the whole routine allows for that.
fn needs_a_run(grid: &Grid) -> bool {
    let is_block =
        |node: Node<'_>| matches!(node, Node::Expr(Expr { kind: ExprKind::Block(..), .. }));
    let reads_clock = |node: Node<'_>| match node {
        Node::Expr(Expr { kind: ExprKind::Feel(code, _), .. }) => code.reads_clock(),
        _ => false,
    };
    let is_open = |node: Node<'_>| may_fail(node) && !is_block(node) || reads_clock(node);
    access::condition_nodes(grid).any(|node| node.any(is_open))
}

/// For each variable that the conditions or expectations read, the facts that give its value.
fn values_read(
    space: &mut Space<'_>,
    grid: &Grid,
    visit: &Visit,
) -> Vec<(VariableId, Vec<Proposition>)> {
    let mut values = Vec::new();
    let read: BTreeSet<_> = access::condition_nodes(grid)
        .chain(expectations(space.routine(), grid).map(Node::Expr))
        .flat_map(|node| access::inputs(space.program, node))
        .collect();
    for id in read {
        let ty = &space.variable(id).ty;
        let value = match (visit.path.value(id), id) {
            (Some(value), _) => value.clone(),
            (None, VariableId::Local(_)) => Term::Constant(ty.zero()),
            (None, VariableId::Global(_)) => continue,
        };
        let dim = space.variable_dim(id);
        let own = Term::Dim(dim);
        if value == own {
            continue;
        }
        let mut facts = Vec::new();
        if !matches!(ty.required(), Type::Tuple(_)) {
            facts.push(space.is_in(dim, space.values(&value, ty, &Proposition::TRUE)));
        }
        if ty.element().is_some() {
            let [a, b] = [&own, &value].map(|set| space.card(set));
            facts.push(space.compare(Comparison::Equal, &a, &b, &Type::Int));
        }
        facts.push(space.compare(Comparison::Equal, &own, &value, ty));
        values.push((id, facts));
    }
    values
}

/// Those of the facts that say something, at a fair price.
fn worthwhile(space: &Space<'_>, facts: &[Proposition]) -> Vec<Proposition> {
    let says_something = |fact: &&Proposition| {
        let denial = [!(*fact).clone()];
        space.cone_up_to(fact.dims(), LARGEST_FACT).is_some()
            && !matches!(space.satisfy(&denial, &Budget::new(VALIDITY_STEPS)), Ok(None))
    };
    facts.iter().take(LARGEST_FACT).filter(says_something).cloned().collect()
}

/// The `require` statements that hold throughout the routine.
fn requirements(space: &mut Space<'_>, assigned: &BTreeSet<VariableId>) -> Vec<Proposition> {
    let conditions = space.routine().prologue.iter().filter_map(|stmt| match &stmt.kind {
        StmtKind::Require(condition) => Some(condition),
        _ => None,
    });
    let lasting: Vec<_> = conditions
        .filter(|own| access::inputs(space.program, Node::Expr(own)).is_disjoint(assigned))
        .collect();
    lasting.into_iter().map(|own| space.proposition(own)).collect()
}

/// The conditions of the `expect` statements above the grid.
fn expectations<'r>(routine: &'r Routine, grid: &Grid) -> impl Iterator<Item = &'r Expr> {
    let above = routine
        .prologue
        .iter()
        .chain(&routine.body)
        .filter(|stmt| stmt.span.start < grid.span.start);
    above.filter_map(|stmt| {
        if let StmtKind::Expect(condition) = &stmt.kind { Some(condition) } else { None }
    })
}

/// By pair of [action classes](Grid::action_classes), the lesser first.
fn disagreements(space: &mut Space<'_>, grid: &Grid) -> FxHashMap<[u32; 2], Region> {
    let mut disagreements = FxHashMap::default();
    if grid.hit != HitPolicy::Any || grid.compared_variables(space.program).is_none() {
        return disagreements;
    }
    let classes: BTreeSet<_> = grid.action_classes().into_iter().collect();
    let (program, outputs) = (space.program, &space.routine().outputs);
    let is_output = |id: &VariableId| matches!(id, VariableId::Local(id) if outputs.contains(id));
    let assignments = |rule: u32| {
        let assignment = |stmt: &'_ Stmt| match &stmt.kind {
            StmtKind::Assign(place, value)
                if place.path.is_empty() && is_output(&place.variable) =>
            {
                let is_apart = !access::reads(program, Node::Expr(value)).iter().any(is_output);
                is_apart.then(|| (place.variable, value.clone()))
            }
            _ => None,
        };
        Some((rule, grid.actions_of(rule as usize, 0).map(assignment).collect::<Option<Vec<_>>>()?))
    };
    let rules: Vec<_> = classes.into_iter().take(MOST_ACTIONS).filter_map(assignments).collect();
    let computes = |own: &[(VariableId, Expr)]| {
        own.iter().any(|(_, value)| !matches!(value.kind, ExprKind::Constant(_)))
    };
    for (index, (first, own)) in rules.iter().enumerate() {
        for (second, others) in &rules[index + 1..] {
            if (computes(own) || computes(others))
                && own.iter().map(|own| own.0).eq(others.iter().map(|own| own.0))
            {
                let differs = own.iter().zip(others).map(|((_, a), (_, b))| {
                    let (left, right) = (space.term_of(a), space.term_of(b));
                    space.compare(Comparison::NotEqual, &left, &right, &a.ty)
                });
                let differs = Proposition::any(differs);
                disagreements.insert([*first, *second], space.region_of([differs]));
            }
        }
    }
    disagreements
}
