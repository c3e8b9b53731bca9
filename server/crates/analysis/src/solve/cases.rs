//! Search over the alternatives of propositions: propagate what is forced, then branch on one set.

use std::collections::BTreeMap;

use tl_program::Value;

use super::{Model, Sets, theory};
use crate::{
    Budget, Exhausted,
    model::{Dim, Meaning, Proposition, Space, ValueSet},
};

/// What looking at one set or one clause costs.
const STEP: usize = 25;
/// This search learns nothing from a case that fails, so it gives up after so many.
const MOST_CASES: usize = 24;

#[derive(Clone)]
struct Case<'s> {
    space: &'s Space<'s>,
    /// What is left of each dimension met so far.
    sets: Sets,
    /// In each, at least one proposition must have the given truth.
    clauses: Vec<(&'s [Proposition], bool)>,
}

/// The case cannot be.
struct Conflict;

/// A model or the lack of one; `None` if it has given up.
pub(super) fn solve(
    space: &Space<'_>,
    propositions: &[Proposition],
    budget: &Budget<'_>,
) -> Result<Option<Option<Model>>, Exhausted> {
    let mut start = Case { space, sets: BTreeMap::new(), clauses: Vec::new() };
    if propositions.iter().try_for_each(|own| start.require(own, true)).is_err() {
        return Ok(Some(None));
    }
    let mut pending = vec![start];
    for _ in 0..MOST_CASES {
        let Some(mut case) = pending.pop() else { return Ok(Some(None)) };
        if case.propagate(budget)?.is_err() {
            continue;
        }
        let Some((dim, values)) = case.open_question() else {
            match theory::solve(space, &case.sets, budget)? {
                Ok(point) => return Ok(Some(Some(Model { sets: case.sets, point }))),
                Err(_) => continue,
            }
        };
        for (mut case, values) in [(case.clone(), values.complement()), (case, values)] {
            if case.narrow(dim, &values).is_ok() {
                pending.push(case);
            }
        }
    }
    Ok(None)
}

impl<'s> Case<'s> {
    fn values(&self, dim: Dim) -> &ValueSet {
        self.sets.get(&dim).unwrap_or(&self.space.dimension(dim).domain)
    }

    fn narrow(&mut self, dim: Dim, values: &ValueSet) -> Result<(), Conflict> {
        let dimension = self.space.dimension(dim);
        let narrowed = self.values(dim).intersect(values);
        if narrowed.is_empty() {
            return Err(Conflict);
        }
        let before = self.sets.insert(dim, narrowed.clone());
        if let Meaning::Truth(proposition) = &dimension.meaning
            && narrowed != *before.as_ref().unwrap_or(&dimension.domain)
        {
            self.require(proposition, narrowed.contains(&Value::Bool(true)))?;
        }
        if before.is_none() {
            let links = theory::links(self.space, dim);
            links.into_iter().try_for_each(|linked| self.narrow(linked, &ValueSet::all()))?;
            dimension.axiom.iter().try_for_each(|axiom| self.require(axiom, true))?;
        }
        Ok(())
    }

    fn require(&mut self, proposition: &'s Proposition, truth: bool) -> Result<(), Conflict> {
        match (proposition, truth) {
            (Proposition::In(dim, values), true) => self.narrow(*dim, values),
            (Proposition::In(dim, values), false) => self.narrow(*dim, &values.complement()),
            (Proposition::All(parts), true) | (Proposition::Any(parts), false) => {
                parts.iter().try_for_each(|part| self.require(part, truth))
            }
            (Proposition::All(parts) | Proposition::Any(parts), _) => {
                self.clauses.push((parts, truth));
                Ok(())
            }
        }
    }

    /// `None` while the sets leave it open.
    fn truth(&self, proposition: &Proposition) -> Option<bool> {
        let (parts, decisive) = match proposition {
            Proposition::In(dim, values) if self.values(*dim).is_subset(values) => {
                return Some(true);
            }
            Proposition::In(dim, values) => {
                return (!self.values(*dim).meets(values)).then_some(false);
            }
            Proposition::All(parts) => (parts, false),
            Proposition::Any(parts) => (parts, true),
        };
        let mut truth = Some(!decisive);
        for part in parts {
            match self.truth(part) {
                Some(own) if own == decisive => return Some(decisive),
                Some(_) => {}
                None => truth = None,
            }
        }
        truth
    }

    /// Drops the clauses that hold, and requires the last open alternative of any other.
    fn propagate(&mut self, budget: &Budget<'_>) -> Result<Result<(), Conflict>, Exhausted> {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            budget.spend(STEP * (1 + self.sets.len()))?;
            for (parts, wanted) in std::mem::take(&mut self.clauses) {
                budget.spend(STEP * parts.len())?;
                let mut viable = parts.iter().filter(|part| self.truth(part) != Some(!wanted));
                let holds = parts.iter().find(|part| self.truth(part) == Some(wanted));
                // One that holds is required too: the dimensions that it names may have axioms.
                let forced = match (holds, viable.next(), viable.next()) {
                    (Some(part), ..) | (None, Some(part), None) => part,
                    (None, None, _) => return Ok(Err(Conflict)),
                    (None, Some(_), Some(_)) => {
                        self.clauses.push((parts, wanted));
                        continue;
                    }
                };
                if self.require(forced, wanted).is_err() {
                    return Ok(Err(Conflict));
                }
                has_changed = true;
            }
        }
        Ok(Ok(()))
    }

    /// A set that the case is neither inside nor outside of, and that matters. Inside is tried first.
    fn open_question(&self) -> Option<(Dim, ValueSet)> {
        match self.clauses.iter().min_by_key(|(parts, _)| parts.len()) {
            Some((parts, wanted)) => self.open_set(parts, *wanted),
            None => self.sets.keys().find_map(|&dim| self.open_term(dim)),
        }
    }

    fn open_set(&self, parts: &[Proposition], wanted: bool) -> Option<(Dim, ValueSet)> {
        match parts.iter().find(|part| self.truth(part).is_none())? {
            Proposition::In(dim, values) if wanted => Some((*dim, values.clone())),
            Proposition::In(dim, values) => Some((*dim, values.complement())),
            Proposition::All(parts) | Proposition::Any(parts) => self.open_set(parts, wanted),
        }
    }

    /// Before a sum is solved, each term is `null` or not, and each proposition in it true or false.
    fn open_term(&self, dim: Dim) -> Option<(Dim, ValueSet)> {
        let Meaning::Sum(sum) = &self.space.dimension(dim).meaning else { return None };
        sum.terms.keys().find_map(|&term| {
            let side = match self.space.dimension(term).meaning {
                Meaning::Truth(_) => ValueSet::of(&Value::Bool(false)),
                _ => ValueSet::not_null(),
            };
            let values = self.values(term);
            (values.meets(&side) && !values.is_subset(&side)).then_some((term, side))
        })
    }
}
