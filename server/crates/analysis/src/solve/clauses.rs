//! Propositions as clauses for a SAT solver.
//!
//! Each boundary that a proposition names gets a variable for "the dimension is at least this", and
//! each `and` and `or` one more. The solver knows nothing else of the dimensions. So each of its
//! models is put to [`theory`], and a conflict there goes back as a further clause.

use std::collections::BTreeMap;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;
use tl_program::Value;

use super::{Answer, Model, Sets, theory};
use crate::{
    Budget, Exhausted,
    model::{Cut, Dim, Meaning, Proposition, Space, ValueSet},
};

/// What encoding one part of a proposition, one decision and one learnt clause cost.
const PART_STEPS: usize = 40;
const DECISION_STEPS: usize = 30;
const CONFLICT_STEPS: usize = 500;

struct Meter<'s>(&'s Budget<'s>);

impl Callbacks for Meter<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            // The next decision finds that the budget has run out.
            let _ = self.0.spend(CONFLICT_STEPS);
        }
    }

    fn stop(&self) -> bool {
        self.0.spend(DECISION_STEPS).is_err()
    }
}

pub(crate) struct Clauses<'s> {
    space: &'s Space<'s>,
    budget: &'s Budget<'s>,
    solver: Solver<Meter<'s>>,
    always: Lit,
    /// For each dimension that has been met, the literals that say "at least this".
    boundaries: FxHashMap<Dim, BTreeMap<Cut, Lit>>,
    sets: FxHashMap<(Dim, ValueSet), Lit>,
    /// The dimensions whose meaning is not yet among the clauses.
    pending: Vec<Dim>,
}

pub(super) fn solve(
    space: &Space<'_>,
    propositions: &[Proposition],
    budget: &Budget<'_>,
) -> Answer {
    let mut clauses = Clauses::new(space, budget);
    propositions.iter().try_for_each(|own| clauses.assert(own))?;
    loop {
        while let Some(dim) = clauses.pending.pop() {
            clauses.define(dim)?;
        }
        match clauses.solver.solve_limited(&[]) {
            answer if answer == lbool::FALSE => return Ok(None),
            answer if answer == lbool::TRUE => {}
            _ => return Err(Exhausted),
        }
        let sets = clauses.reasons(propositions)?;
        let conflict = match theory::solve(space, &sets, budget)? {
            Ok(point) => return Ok(Some(Model { sets, point })),
            Err(conflict) => theory::minimized(space, conflict, budget)?,
        };
        let outside =
            conflict.into_iter().map(|(dim, values)| Proposition::In(dim, values.complement()));
        clauses.assert(&Proposition::Any(outside.collect()))?;
    }
}

impl<'s> Clauses<'s> {
    fn new(space: &'s Space<'s>, budget: &'s Budget<'s>) -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Meter(budget));
        let always = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![always]);
        let (boundaries, sets) = Default::default();
        Self { space, budget, solver, always, boundaries, sets, pending: Vec::new() }
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        self.solver.add_clause_reuse(&mut clause);
    }

    fn assert(&mut self, proposition: &Proposition) -> Result<(), Exhausted> {
        let clause = match proposition {
            Proposition::All(parts) => return parts.iter().try_for_each(|part| self.assert(part)),
            Proposition::Any(parts) => {
                parts.iter().map(|part| self.literal(part)).collect::<Result<_, _>>()?
            }
            set => vec![self.literal(set)?],
        };
        self.add(clause);
        Ok(())
    }

    fn literal(&mut self, proposition: &Proposition) -> Result<Lit, Exhausted> {
        self.budget.spend(PART_STEPS)?;
        let (parts, is_all) = match proposition {
            Proposition::In(dim, values) => return self.set(*dim, values),
            Proposition::All(parts) => (parts, true),
            Proposition::Any(parts) => (parts, false),
        };
        let parts = parts.iter().map(|part| Ok(self.literal(part)?.apply_sign(is_all)));
        let parts = parts.collect::<Result<_, Exhausted>>()?;
        Ok(self.all(parts).apply_sign(is_all))
    }

    /// A literal that holds where all of these do.
    fn all(&mut self, mut parts: Vec<Lit>) -> Lit {
        parts.retain(|&part| part != self.always);
        match *parts {
            [] => return self.always,
            [only] => return only,
            _ => {}
        }
        let all = Lit::new(self.solver.new_var_default(), true);
        parts.iter().for_each(|&part| self.add(vec![!all, part]));
        self.add(parts.into_iter().map(|part| !part).chain([all]).collect());
        all
    }

    fn set(&mut self, dim: Dim, values: &ValueSet) -> Result<Lit, Exhausted> {
        if let Some(&known) = self.sets.get(&(dim, values.clone())) {
            return Ok(known);
        }
        self.budget.spend(2 * PART_STEPS * values.boundaries().len())?;
        self.meet(dim);
        let is_outside = |(start, end): (&Cut, Option<&Cut>)| {
            let ends = [Some(self.at_least(dim, start)), end.map(|end| !self.at_least(dim, end))];
            !self.all(ends.into_iter().flatten().collect())
        };
        let is_outside = values.ranges().map(is_outside).collect();
        let literal = !self.all(is_outside);
        self.sets.insert((dim, values.clone()), literal);
        Ok(literal)
    }

    fn meet(&mut self, dim: Dim) {
        if !self.boundaries.contains_key(&dim) {
            self.boundaries.insert(dim, [(Cut::default(), self.always)].into());
            self.pending.push(dim);
        }
    }

    fn at_least(&mut self, dim: Dim, cut: &Cut) -> Lit {
        let known = self.boundaries.entry(dim).or_default();
        if let Some(&literal) = known.get(cut) {
            return literal;
        }
        // A value is tried before `null`.
        let is_after_null = ValueSet::not_null().boundaries().first() == Some(cut);
        let first_try = if is_after_null { lbool::TRUE } else { lbool::UNDEF };
        let literal = Lit::new(self.solver.new_var(first_try, true), true);
        let below = known.range(..cut).next_back().map(|(_, &lower)| vec![!literal, lower]);
        let above = known.range(cut..).next().map(|(_, &higher)| vec![!higher, literal]);
        known.insert(cut.clone(), literal);
        below.into_iter().chain(above).for_each(|clause| self.add(clause));
        literal
    }

    fn define(&mut self, dim: Dim) -> Result<(), Exhausted> {
        let dimension = self.space.dimension(dim);
        self.assert(&Proposition::In(dim, dimension.domain.clone()))?;
        self.set(dim, &ValueSet::not_null())?;
        if let Meaning::Truth(proposition) = &dimension.meaning {
            let (own, meant) =
                (self.literal(&Proposition::is_true(dim))?, self.literal(proposition)?);
            self.add(vec![!own, meant]);
            self.add(vec![own, !meant]);
        }
        theory::links(self.space, dim).into_iter().for_each(|linked| self.meet(linked));
        dimension.axiom.iter().try_for_each(|axiom| self.assert(axiom))
    }

    /// Whether the proposition holds in the solver's model.
    fn holds(&self, proposition: &Proposition, places: &FxHashMap<Dim, &Cut>) -> bool {
        match proposition {
            Proposition::In(dim, values) => places.get(dim).is_some_and(|cut| values.holds_at(cut)),
            Proposition::All(parts) => parts.iter().all(|part| self.holds(part, places)),
            Proposition::Any(parts) => parts.iter().any(|part| self.holds(part, places)),
        }
    }

    /// Sets that make the propositions hold, with one alternative of the model for each `or`. What
    /// the model says beyond that is arbitrary, and would only cause conflicts.
    fn reasons(&self, propositions: &[Proposition]) -> Result<Sets, Exhausted> {
        self.budget.spend(5 * self.solver.num_vars() as usize)?;
        let is_true = |literal: &Lit| self.solver.value_lit(*literal) == lbool::TRUE;
        let places: FxHashMap<_, _> = (self.boundaries.iter())
            .filter_map(|(dim, cuts)| {
                Some((*dim, cuts.iter().rfind(|(_, literal)| is_true(literal))?.0))
            })
            .collect();
        let mut sets = Sets::new();
        let mut pending: Vec<_> = propositions.iter().map(|own| (own, true)).collect();
        let mut narrowings = Vec::new();
        loop {
            while let Some((dim, values)) = narrowings.pop() {
                let dimension = self.space.dimension(dim);
                let is_new = !sets.contains_key(&dim);
                let own = sets.entry(dim).or_insert_with(|| dimension.domain.clone());
                *own = own.intersect(&values);
                if !is_new {
                    continue;
                }
                let is_in =
                    |values: &ValueSet| places.get(&dim).is_some_and(|cut| values.holds_at(cut));
                let side =
                    |values: ValueSet| if is_in(&values) { values } else { values.complement() };
                if let Meaning::Truth(proposition) = &dimension.meaning {
                    let is_true = ValueSet::of(&Value::Bool(true));
                    pending.push((proposition, is_in(&is_true)));
                    *own = own.intersect(&side(is_true));
                }
                pending.extend(dimension.axiom.iter().map(|axiom| (axiom, true)));
                for linked in theory::links(self.space, dim) {
                    let is_present =
                        places.get(&linked).is_some_and(|cut| ValueSet::not_null().holds_at(cut));
                    let side =
                        if is_present { ValueSet::not_null() } else { ValueSet::of(&Value::Null) };
                    narrowings.push((linked, side));
                }
            }
            let Some((proposition, truth)) = pending.pop() else { return Ok(sets) };
            self.budget.spend(PART_STEPS)?;
            match (proposition, truth) {
                (Proposition::In(dim, values), true) => narrowings.push((*dim, values.clone())),
                (Proposition::In(dim, values), false) => {
                    narrowings.push((*dim, values.complement()))
                }
                (Proposition::All(parts), true) | (Proposition::Any(parts), false) => {
                    pending.extend(parts.iter().map(|part| (part, truth)));
                }
                (Proposition::All(parts) | Proposition::Any(parts), _) => {
                    // Best one that asks nothing new, and else one that asks no arithmetic.
                    let cost = |part: &&Proposition| match part {
                        Proposition::In(dim, values) => {
                            let own = sets.get(dim).unwrap_or(&self.space.dimension(*dim).domain);
                            let is_implied =
                                if truth { own.is_subset(values) } else { !own.meets(values) };
                            if is_implied { 0 } else { self.space.dimension(*dim).weight }
                        }
                        other => self.space.weight(other),
                    };
                    let fitting = parts.iter().filter(|part| self.holds(part, &places) == truth);
                    pending.extend(fitting.min_by_key(cost).map(|part| (part, truth)));
                }
            }
        }
    }
}
