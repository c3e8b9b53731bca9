//! Large grids, in a run that is about only a part of the inputs.
//!
//! A grid of 10,000 rules is too much for the solver. Within a [`Focus`] such as `age < 18`, the run
//! leaves out the rules whose constant cells cannot hold there. If few are left, it runs just those.
//! Otherwise the grid is a [`Crowd`], and its effect is replaced by unknown values. Two versions get
//! the same unknown values if the same rules are left in both, so a comparison sees at once that
//! they agree there. Where it cannot see that, it [splits](super::split) the focus and runs again.

use std::{collections::BTreeSet, rc::Rc, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{
    ErrorCode, RoutineId, Type,
    ir::{Cell, Domain, Expr, ExprKind, Grid, HitPolicy, Node, Stmt, StmtKind, VariableId},
};

use super::{
    Cause, Outcome, Run, Version,
    grid::{Candidate, FEW_RULES},
    may_fail,
    path::Slot,
};
use crate::{
    Budget, access,
    model::{Dim, Proposition, Space, Term, ValueSet},
};

/// Under `hit all` each rule builds on those before it, so fewer are enough to slow the solver.
const FEW_TOGETHER: usize = 6;
/// What it may cost to find that a row's subject cannot fail.
const SAFETY_STEPS: u64 = 100_000;

/// The value that a row's cells test.
pub(super) type Subject = (Term, Type);

/// A grid at one entry, with the subject of each row.
type Selection = (*const Grid, usize, Vec<Option<Subject>>);

/// A part of the inputs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Focus {
    /// All of them hold in it.
    pub conditions: Vec<Proposition>,
    /// What they leave of each subject.
    pub(super) values: FxHashMap<Subject, ValueSet>,
    /// The rules that were left in a wider focus. No other need be looked at.
    candidates: FxHashMap<Selection, Rc<[Candidate]>>,
    /// The grids that are run however many of their rules are left.
    pub(super) unsplit: FxHashSet<*const Grid>,
}

/// A grid that had too many rules left to be run.
#[derive(Debug)]
pub(crate) struct Crowd {
    pub(super) grid: Rc<LargeGrid>,
    /// By row, the subject and its values in the focus.
    pub(super) rows: Vec<Option<(Subject, ValueSet)>>,
    pub(super) rules: Vec<usize>,
    /// The values that stand for its effect.
    pub(super) unknowns: Vec<Dim>,
}

/// What the runs of one space keep about large grids.
#[derive(Debug, Default)]
pub(super) struct LargeGrids {
    /// Without one, every grid is run in full.
    pub focus: Option<Focus>,
    crowds: Vec<Crowd>,
    was_narrowed: bool,
    grids: FxHashMap<*const Grid, Rc<LargeGrid>>,
    rule_codes: FxHashMap<RuleText, usize>,
    unknowns: FxHashMap<Effect, Vec<Dim>>,
}

/// A rule's cells and actions, and the version of the program if they call a routine.
type RuleText = (Vec<Cell>, Vec<Stmt>, Option<u8>);

#[derive(Debug)]
pub(super) struct LargeGrid {
    pub address: *const Grid,
    pub hit: HitPolicy,
    /// By row and rule, the values that pass, if the cell tests the subject against constants.
    pub sets: Vec<Vec<Option<ValueSet>>>,
    /// By rule, a number that is the same for rules that are written alike, in any version.
    pub codes: Vec<usize>,
    /// By row, whether one of its cells may fail.
    has_risky_cells: Vec<bool>,
    /// The variables from outside the grid that it reads or assigns, and those that it assigns.
    variables: BTreeSet<VariableId>,
    assigned: BTreeSet<VariableId>,
    /// Whether an action jumps or returns, which no unknown value can stand for.
    jumps: bool,
}

/// All that a grid's effect depends on.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Effect {
    hit: HitPolicy,
    /// The code of each rule that is left, and how far it gets.
    rules: Vec<(usize, Option<usize>)>,
    otherwise: Option<usize>,
    rows: Vec<Option<Row>>,
    variables: Vec<State>,
}

/// A variable with its type, its domain, its value, and where it has been assigned.
type State = (VariableId, Type, Option<Arc<Domain>>, Term, Proposition);

/// A row's subject, and where its evaluation fails.
type Row = (Subject, Vec<(ErrorCode, Proposition)>);

impl<'p> Space<'p> {
    /// As [`Self::outcome`], but it holds only within the focus, and only if there are no crowds.
    pub(crate) fn outcome_within(
        &mut self,
        focus: &mut Focus,
        version: &Version<'p>,
        id: RoutineId,
        arguments: Vec<Term>,
    ) -> (Rc<Outcome>, Vec<Crowd>) {
        self.memory.large.focus = Some(std::mem::take(focus));
        let outcome = self.outcome(version, id, arguments);
        *focus = self.memory.large.focus.take().unwrap_or_default();
        if std::mem::take(&mut self.memory.large.was_narrowed) {
            self.memory.forget_outcomes();
        }
        (outcome, std::mem::take(&mut self.memory.large.crowds))
    }
}

impl Run<'_, '_> {
    /// The rules that matter at the entry, in order. `None` if the grid is a crowd, whose effect has
    /// then been made unknown.
    pub(super) fn candidates(&mut self, grid: &Grid, entry: usize) -> Option<Rc<[Candidate]>> {
        let live = || {
            let rules =
                (0..grid.rules.len()).filter(|&own| grid.is_live(&grid.entries[entry], own));
            rules.map(|rule| Candidate { rule, last_row: None }).collect()
        };
        let few = if grid.hit == HitPolicy::All { FEW_TOGETHER } else { FEW_RULES };
        if grid.rules.len() <= few || self.space.memory.large.focus.is_none() {
            return Some(live());
        }
        self.space.memory.large.was_narrowed = true;
        let (large, first_row) = (self.large_grid(grid), grid.entries[entry].row);
        let subjects = grid.conditions.iter().enumerate().map(|(index, row)| {
            row.subject.as_ref().filter(|_| index >= first_row).map(|own| self.look_at(own))
        });
        let rows: Vec<_> = subjects.collect();

        let focus = self.space.memory.large.focus.as_ref()?;
        let with_values = |(subject, _): &Row| {
            let all = || self.space.values(&subject.0, &subject.1, &Proposition::TRUE);
            (subject.clone(), focus.values.get(subject).cloned().unwrap_or_else(all))
        };
        let values: Vec<_> = rows.iter().map(|row| row.as_ref().map(with_values)).collect();
        let subjects = rows.iter().map(|row| Some(row.as_ref()?.0.clone())).collect();
        let selection = (large.address, entry, subjects);
        let wider = focus.candidates.get(&selection).cloned().unwrap_or_else(live);
        let is_risky = |row: &Option<Row>| row.as_ref().is_some_and(|own| !own.1.is_empty());
        let risky = rows.iter().map(is_risky).collect();
        let candidates = large.narrowed(grid, first_row, &wider, &values, risky);

        let focus = self.space.memory.large.focus.as_mut()?;
        focus.candidates.insert(selection, candidates.clone());
        let rules = Vec::from_iter(candidates.iter().filter_map(Candidate::if_it_can_hold));
        if rules.len() <= few || focus.unsplit.contains(&large.address) {
            return Some(candidates);
        }
        let unknowns = self.pass_over(grid, entry, &large, &candidates, rows);
        self.space.memory.large.crowds.push(Crowd { grid: large, rows: values, rules, unknowns });
        None
    }

    /// Evaluates a subject, and takes back what that did to the run.
    fn look_at(&mut self, subject: &Expr) -> Row {
        let (before, count) = (self.path.clone(), self.trace.hazards.len());
        let value = self.value(subject);
        self.path = before;
        let hazards = self.trace.hazards.split_off(count);
        let can_happen = |(_, happens): &(ErrorCode, Proposition)| {
            let question = std::slice::from_ref(happens);
            !matches!(self.space.satisfy(question, &Budget::new(SAFETY_STEPS)), Ok(None))
        };
        let failures = hazards.iter().map(|own| (own.code, own.happens())).filter(can_happen);
        let failures = failures.collect();
        ((self.space.shared(value), subject.ty.clone()), failures)
    }

    /// Gives unknown values to what the grid assigns, and to whether it fails. Returns them.
    fn pass_over(
        &mut self,
        grid: &Grid,
        entry: usize,
        large: &LargeGrid,
        candidates: &[Candidate],
        rows: Vec<Option<Row>>,
    ) -> Vec<Dim> {
        let mut rules: Vec<_> =
            candidates.iter().map(|own| (large.codes[own.rule], own.last_row)).collect();
        if grid.hit == HitPolicy::Unique {
            rules.sort_unstable();
        }
        let state = |&id: &VariableId| {
            let own = self.variable(id);
            (id, own.ty.clone(), own.domain.clone(), self.read(id), self.path.is_assigned(id))
        };
        let variables = large.variables.iter().map(state).collect();
        let otherwise = grid.entries[entry].otherwise.map(|rule| large.codes[rule]);
        let effect = Effect { hit: grid.hit, rules, otherwise, rows, variables };

        // One failure that `try` catches, and one that it does not.
        let codes = [ErrorCode::NoRule, ErrorCode::BadInput];
        let mut types = vec![Type::Bool; codes.len()];
        types.extend(
            large.assigned.iter().flat_map(|&id| [self.variable(id).ty.clone(), Type::Bool]),
        );
        let fits = |known: &&Vec<Dim>| {
            !large.jumps && known.iter().map(|&dim| &self.space.dimension(dim).ty).eq(&types)
        };
        let known = self.space.memory.large.unknowns.get(&effect).filter(fits).cloned();
        let unknowns: Vec<_> =
            known.unwrap_or_else(|| types.iter().map(|ty| self.space.fresh(ty)).collect());
        self.space.memory.large.unknowns.insert(effect, unknowns.clone());

        for (code, &fails) in codes.into_iter().zip(&unknowns) {
            self.fails_if(Proposition::is_true(fails), code, Cause::Elsewhere, grid.span);
        }
        for (&id, own) in large.assigned.iter().zip(unknowns[codes.len()..].chunks(2)) {
            let slot = Slot { value: Term::Dim(own[0]), is_assigned: Proposition::is_true(own[1]) };
            self.path.put(id, slot);
        }
        unknowns
    }

    fn large_grid(&mut self, grid: &Grid) -> Rc<LargeGrid> {
        let LargeGrids { grids, rule_codes, .. } = &mut self.space.memory.large;
        let read = || Rc::new(LargeGrid::of(grid, &self.version, rule_codes));
        grids.entry(grid).or_insert_with(read).clone()
    }
}

impl LargeGrid {
    fn of(grid: &Grid, version: &Version<'_>, codes: &mut FxHashMap<RuleText, usize>) -> Self {
        let is_call = |node| matches!(node, Node::Expr(Expr { kind: ExprKind::Call(_), .. }));
        let code = |rule: usize| {
            let cells = grid.conditions.iter().map(|row| &row.cells[rule].kind);
            let calls = grid.actions_of(rule, 0).any(|stmt| Node::Stmt(stmt).any(is_call))
                || cells.clone().any(|cell| test_in(cell).is_some_and(|own| own.any(is_call)));
            let actions = grid.actions_of(rule, 0).cloned().collect();
            let text = (cells.cloned().collect(), actions, calls.then_some(version.number));
            let next = codes.len();
            *codes.entry(text).or_insert(next)
        };
        let sets = grid.conditions.iter().map(|row| {
            let has_values = row
                .subject
                .as_ref()
                .is_some_and(|own| !matches!(own.ty.required(), Type::Tuple(_)));
            let mut known = FxHashMap::default();
            let set = |cell: &Cell| match cell {
                Cell::Test(test) if has_values => known
                    .entry(Arc::as_ptr(test))
                    .or_insert_with(|| ValueSet::passing(test))
                    .clone(),
                _ => None,
            };
            row.cells.iter().map(|cell| &cell.kind).map(set).collect()
        });
        let has_risky_cells = grid.conditions.iter().map(|row| {
            row.cells.iter().filter_map(|cell| test_in(&cell.kind)).any(|test| test.any(may_fail))
        });

        let [mut variables, mut assigned, mut own] = [const { BTreeSet::new() }; 3];
        let (mut labels, mut targets, mut ends) = (BTreeSet::new(), BTreeSet::new(), false);
        let actions = (0..grid.rules.len()).flat_map(|rule| grid.actions_of(rule, 0));
        for node in access::condition_nodes(grid).chain(actions.map(Node::Stmt)) {
            variables.extend(access::reads(version.program, node));
            assigned.extend(access::assigns(version.program, node));
            node.walk(&mut |node| match node {
                Node::Stmt(Stmt { kind: StmtKind::Reset(id), .. }) => {
                    own.insert(VariableId::Local(*id));
                }
                Node::Stmt(Stmt { kind: StmtKind::Label(label), .. }) => labels.extend([*label]),
                Node::Stmt(Stmt { kind: StmtKind::Goto(label), .. }) => targets.extend([*label]),
                _ => ends |= access::is_jump(node),
            });
        }
        Self {
            address: grid,
            hit: grid.hit,
            sets: sets.collect(),
            codes: (0..grid.rules.len()).map(code).collect(),
            has_risky_cells: has_risky_cells.collect(),
            variables: &(&variables | &assigned) - &own,
            assigned: &assigned - &own,
            jumps: ends || !targets.is_subset(&labels),
        }
    }

    /// Those of `wider` that matter where each row's subject has these values.
    ///
    /// A rule that cannot hold still matters if it causes the evaluation of a cell that may fail, or
    /// of a `risky` subject.
    fn narrowed(
        &self,
        grid: &Grid,
        first_row: usize,
        wider: &[Candidate],
        rows: &[Option<(Subject, ValueSet)>],
        mut risky: Vec<bool>,
    ) -> Rc<[Candidate]> {
        let mut is_decided = false;
        let narrow = |&Candidate { rule, .. }: &Candidate| {
            let (mut last_risk, mut surely_passes) = (None, true);
            for (row, condition) in grid.conditions.iter().enumerate().skip(first_row) {
                if matches!(condition.cells[rule].kind, Cell::Blank | Cell::Dash) {
                    continue;
                }
                if risky[row] || self.has_risky_cells[row] {
                    last_risk = Some(row);
                    // One rule that surely gets here is enough to have the subject evaluated.
                    risky[row] &= !surely_passes;
                }
                match (&self.sets[row][rule], &rows[row]) {
                    (Some(set), Some((_, values))) if !set.meets(values) => {
                        return last_risk.map(|row| Candidate { rule, last_row: Some(row) });
                    }
                    (Some(set), Some((_, values))) => {
                        surely_passes = surely_passes && values.is_subset(set);
                    }
                    _ => surely_passes = false,
                }
            }
            if is_decided {
                return last_risk.map(|row| Candidate { rule, last_row: Some(row) });
            }
            is_decided = surely_passes && self.hit == HitPolicy::First;
            Some(Candidate { rule, last_row: None })
        };
        wider.iter().filter_map(narrow).collect()
    }
}

fn test_in(cell: &Cell) -> Option<Node<'_>> {
    if let Cell::Test(test) = cell { Some(Node::Test(test)) } else { None }
}
