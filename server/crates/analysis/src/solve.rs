//! Whether some propositions can hold together, and for which values.
//!
//! Alternatives are taken apart until only a set of values is left for each dimension: by a plain
//! search in [`cases`] while they are few, and by a SAT solver in [`clauses`] when they are many.
//! [`theory`] then says whether the sets agree with what the dimensions mean: through [`sums`] and
//! [`omega`] for arithmetic, [`texts`] for tests of texts, and [`calendar`] for parts of dates.

mod calendar;
mod cases;
mod clauses;
mod omega;
mod sums;
mod texts;
mod theory;
mod witness;

use std::collections::BTreeMap;

use tl_program::Value;

use crate::{
    Budget, Exhausted,
    model::{Dim, Meaning, Proposition, Region, Space, ValueSet},
};

/// Values for some dimensions. The others may have any value of their domain.
pub type Point = BTreeMap<Dim, Value>;

/// What is left of each dimension that matters.
pub(crate) type Sets = BTreeMap<Dim, ValueSet>;

/// One way for the propositions to hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// They hold wherever the dimensions lie in these.
    pub sets: Sets,
    /// Values within the sets. Nothing shows that an unknown value can really be so, and a value
    /// that has no literal is left out.
    pub point: Point,
}

/// A model, or `None` if there is proved to be none.
pub(crate) type Answer = Result<Option<Model>, Exhausted>;

/// The most that one box may cost.
const STEPS: u64 = 12_000_000;
/// Propositions of a greater weight go to the SAT solver at once.
const LIGHT: usize = 300;

impl Space<'_> {
    pub(crate) fn satisfy(&self, propositions: &[Proposition], budget: &Budget<'_>) -> Answer {
        let weight =
            propositions.iter().fold(0, |sum: usize, own| sum.saturating_add(self.weight(own)));
        if weight <= LIGHT
            && let Some(answer) = cases::solve(self, propositions, budget)?
        {
            return Ok(answer);
        }
        clauses::solve(self, propositions, budget)
    }

    /// As [`Self::satisfy`], but with values that a run is likelier to bear out.
    pub(crate) fn example(&self, propositions: &[Proposition], budget: &Budget<'_>) -> Answer {
        let Some(model) = self.satisfy(propositions, budget)? else { return Ok(None) };
        let cone = self.cone(propositions.iter().flat_map(Proposition::dims).collect());
        let preferences: Vec<_> =
            cone.iter().filter_map(|&dim| self.dimension(dim).preference.clone()).collect();
        if preferences.is_empty() {
            return Ok(Some(model));
        }
        let preferred = budget.capped(STEPS / 2, |budget| {
            self.satisfy(&[propositions, &preferences].concat(), budget)
        });
        Ok(preferred.ok().flatten().or(Some(model)))
    }

    /// Values for the variables and unknown values that the box depends on.
    pub(crate) fn solve(
        &self,
        region: &Region,
        budget: &Budget<'_>,
    ) -> Result<Option<Point>, Exhausted> {
        if region.is_empty() {
            return Ok(None);
        }
        budget.capped(2 * STEPS, |budget| {
            Ok(self.example(&region.propositions(), budget)?.map(|model| model.point))
        })
    }

    /// False only if the region is proved to hold no input.
    pub fn is_possible(&self, region: &Region, budget: &Budget<'_>) -> bool {
        let is_possible = |family: Region| {
            if let Some(&verdict) = self.verdicts.borrow().get(&family) {
                return budget.spend(20 * family.iter().len()).is_err() || verdict;
            }
            let answer =
                budget.capped(STEPS, |budget| self.satisfy(&family.propositions(), budget));
            let Ok(answer) = answer else { return true };
            self.verdicts.borrow_mut().insert(family, answer.is_some());
            answer.is_some()
        };
        !region.is_empty() && self.families(region).all(is_possible)
    }

    /// The same inputs, in a box that also says what its Boolean dimensions plainly imply.
    pub fn tightened(&self, region: &Region) -> Region {
        let (mut tight, mut pending) = (region.clone(), vec![region.clone()]);
        while let Some(region) = pending.pop() {
            for (dim, values) in region.iter() {
                let Meaning::Truth(proposition) = &self.dimension(dim).meaning else { continue };
                let denial = (!values.contains(&Value::Bool(true))).then(|| !proposition.clone());
                let mut implied = Region::all();
                for (dim, values) in denial.as_ref().unwrap_or(proposition).conjuncts().0 {
                    if !tight.values(self, dim).is_subset(values) {
                        implied.restrict(self, dim, values);
                        tight.restrict(self, dim, values);
                    }
                }
                pending.push(implied);
            }
        }
        tight
    }

    /// What the region says of related dimensions, in parts that do not depend on each other.
    fn families(&self, region: &Region) -> impl Iterator<Item = Region> {
        let mut families = BTreeMap::<Dim, Region>::new();
        for (dim, values) in region.iter().filter(|(dim, _)| !self.is_free(*dim)) {
            families.entry(self.family(dim)).or_default().restrict(self, dim, values);
        }
        families.into_values()
    }
}

impl Region {
    pub(crate) fn propositions(&self) -> Vec<Proposition> {
        self.iter().map(|(dim, values)| Proposition::In(dim, values.clone())).collect()
    }
}
