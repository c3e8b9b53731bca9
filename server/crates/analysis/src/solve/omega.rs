//! Linear equations and inequalities, solved exactly by eliminating one unknown after another.
//!
//! Fractions go by Fourier and Motzkin's method, and integers by Pugh's Omega test.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::{
    Budget, Exhausted,
    model::{
        End,
        number::{self, Number},
    },
};

/// How `factors · unknowns + constant` relates to zero.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    factors: Vec<BigInt>,
    constant: BigInt,
    relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relation {
    Equal,
    AtLeast,
    Above,
}

pub(super) struct System<'s> {
    /// For each unknown, whether it is an integer.
    pub is_whole: &'s [bool],
    pub budget: &'s Budget<'s>,
}

/// A value for each unknown, or `None` if there is no solution.
type Answer = Result<Option<Vec<Number>>, Exhausted>;

/// What one factor of one constraint costs.
const STEP: usize = 20;

impl Constraint {
    pub fn new(
        factors: impl Iterator<Item = Number>,
        constant: Number,
        relation: Relation,
    ) -> Self {
        let factors: Vec<_> = factors.collect();
        let unit = factors.iter().fold(constant.denom().clone(), |unit, f| unit.lcm(f.denom()));
        let scaled = |number: &Number| (number * &unit).to_integer();
        Self {
            factors: factors.iter().map(scaled).collect(),
            constant: scaled(&constant),
            relation,
        }
    }

    /// A positive multiple of this one plus a multiple of `other`, in which `unknown` cancels.
    fn without(&self, unknown: usize, other: &Self) -> Self {
        let own = other.factors[unknown].abs();
        let theirs = -&self.factors[unknown] * other.factors[unknown].signum();
        let mixed = |(a, b): (&BigInt, &BigInt)| a * &own + b * &theirs;
        Self {
            factors: self.factors.iter().zip(&other.factors).map(mixed).collect(),
            constant: mixed((&self.constant, &other.constant)),
            relation: self.relation.max(other.relation),
        }
    }

    /// The value of `unknown` at which the sum is zero, given the others.
    fn root(&self, unknown: usize, numbers: &[Number]) -> Number {
        let terms = self.factors.iter().zip(numbers).enumerate();
        let others = terms.filter(|(index, (factor, _))| *index != unknown && !factor.is_zero());
        let rest: Number = others.map(|(_, (factor, number))| number * factor).sum();
        -(rest + &self.constant) / &self.factors[unknown]
    }

    fn unknowns(&self) -> impl Iterator<Item = usize> {
        (0..self.factors.len()).filter(|&unknown| !self.factors[unknown].is_zero())
    }
}

impl System<'_> {
    pub fn solve(&self, constraints: Vec<Constraint>) -> Answer {
        self.spend(constraints.len())?;
        let Some(constraints) = self.simplified(constraints) else { return Ok(None) };
        let equations = constraints.iter().filter(|c| c.relation == Relation::Equal);
        let pivots = equations.flat_map(|equation| equation.unknowns().map(move |u| (equation, u)));
        if let Some((equation, unknown)) =
            pivots.min_by_key(|(equation, u)| (self.is_whole[*u], equation.factors[*u].abs()))
        {
            return self.by_equation(equation, unknown, &constraints);
        }
        let difficulty = |unknown: usize| {
            let factors = constraints.iter().map(|constraint| &constraint.factors[unknown]);
            let (lower, upper): (Vec<_>, Vec<_>) =
                factors.filter(|f| !f.is_zero()).partition(|f| f.is_positive());
            let is_inexact =
                [&lower, &upper].iter().all(|side| side.iter().any(|f| !f.magnitude().is_one()));
            let difficulty = (self.is_whole[unknown], is_inexact, lower.len() * upper.len());
            (lower.len() + upper.len() > 0).then_some((difficulty, unknown))
        };
        match (0..self.is_whole.len()).rev().filter_map(difficulty).min_by_key(|(key, _)| *key) {
            Some((_, unknown)) => self.by_bounds(unknown, &constraints),
            None => Ok(Some(vec![Number::zero(); self.is_whole.len()])),
        }
    }

    fn spend(&self, constraints: usize) -> Result<(), Exhausted> {
        self.budget.spend(STEP * (constraints + 1) * (self.is_whole.len() + 2))
    }

    /// Reduces each constraint, keeps the tightest of parallel ones, and joins opposite ones into an
    /// equation. `None` if one cannot hold.
    fn simplified(&self, constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
        let mut tightest = BTreeMap::<Vec<BigInt>, (Number, Relation)>::new();
        let mut simplified = Vec::new();
        for constraint in constraints {
            let is_whole = constraint.unknowns().all(|unknown| self.is_whole[unknown]);
            let Constraint { factors, mut constant, mut relation } = constraint;
            if is_whole && relation == Relation::Above {
                (constant, relation) = (constant - 1, Relation::AtLeast);
            }
            let divisor =
                factors.iter().fold(BigInt::zero(), |divisor, factor| divisor.gcd(factor));
            if divisor.is_zero() {
                (constant.is_zero() || constant.is_positive() && relation != Relation::Equal)
                    .then_some(())?;
                continue;
            }
            let factors: Vec<_> = factors.into_iter().map(|factor| factor / &divisor).collect();
            let constant = Number::new(constant, divisor);
            if relation == Relation::Equal {
                (!is_whole || constant.is_integer()).then_some(())?;
                simplified.push((factors, constant, relation));
                continue;
            }
            let constant = if is_whole { constant.floor() } else { constant };
            let known = tightest.entry(factors).or_insert_with(|| (constant.clone(), relation));
            if (&constant, known.1) < (&known.0, relation) {
                *known = (constant, relation);
            }
        }
        while let Some((factors, (constant, mut relation))) = tightest.pop_first() {
            let opposite: Vec<_> = factors.iter().map(|factor| -factor).collect();
            if relation == Relation::AtLeast
                && tightest.get(&opposite) == Some(&(-&constant, relation))
            {
                tightest.remove(&opposite);
                relation = Relation::Equal;
            }
            simplified.push((factors, constant, relation));
        }
        let rebuilt = |(factors, constant, relation): (Vec<BigInt>, Number, _)| Constraint {
            factors: factors.into_iter().map(|factor| factor * constant.denom()).collect(),
            constant: constant.numer().clone(),
            relation,
        };
        Some(simplified.into_iter().map(rebuilt).collect())
    }

    fn by_equation(&self, equation: &Constraint, unknown: usize, all: &[Constraint]) -> Answer {
        let pivot = &equation.factors[unknown];
        if !self.is_whole[unknown] || pivot.magnitude().is_one() {
            let rest = all.iter().map(|constraint| constraint.without(unknown, equation));
            return Ok(self.solve(rest.collect())?.map(|mut numbers| {
                numbers[unknown] = equation.root(unknown, &numbers);
                numbers
            }));
        }
        // One step of Euclid's algorithm: a change of unknown that leaves only the remainders.
        let mut shifts: Vec<_> = equation.factors.iter().map(|f| f.div_floor(pivot)).collect();
        shifts[unknown] = BigInt::zero();
        let mut shifted = all.to_vec();
        for Constraint { factors, .. } in &mut shifted {
            let own = factors[unknown].clone();
            factors.iter_mut().zip(&shifts).for_each(|(factor, shift)| *factor -= shift * &own);
        }
        Ok(self.solve(shifted)?.map(|mut numbers| {
            let shift: Number =
                numbers.iter().zip(&shifts).map(|(number, shift)| number * shift).sum();
            numbers[unknown] -= shift;
            numbers
        }))
    }

    fn by_bounds(&self, unknown: usize, all: &[Constraint]) -> Answer {
        let with_sign =
            |sign: i8| all.iter().filter(move |c| c.factors[unknown].signum() == sign.into());
        let (lower, upper): (Vec<_>, Vec<_>) = (with_sign(1).collect(), with_sign(-1).collect());
        // Where the bounds leave room for a fraction; or, if `is_dark`, surely for an integer.
        let shadow = |is_dark: bool| {
            self.spend(lower.len() * upper.len())?;
            let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
            let between = pairs.map(|(low, high)| {
                let mut between = low.without(unknown, high);
                if is_dark {
                    between.constant -= (&low.factors[unknown] - 1) * (-&high.factors[unknown] - 1);
                }
                between
            });
            self.solve(between.chain(with_sign(0).cloned()).collect())
        };
        let completed = |mut numbers: Vec<Number>| {
            let end = |c: &&Constraint| End {
                at: c.root(unknown, &numbers),
                included: c.relation != Relation::Above,
            };
            let low = lower.iter().map(end).max_by_key(|end| (end.at.clone(), !end.included));
            let high = upper.iter().map(end).min_by_key(|end| (end.at.clone(), end.included));
            numbers[unknown] =
                number::simplest(low.as_ref(), high.as_ref(), self.is_whole[unknown])?;
            Some(numbers)
        };
        let Some(numbers) = shadow(false)? else { return Ok(None) };
        if let Some(numbers) = completed(numbers) {
            return Ok(Some(numbers));
        }
        if let Some(numbers) = shadow(true)?.and_then(completed) {
            return Ok(Some(numbers));
        }
        // Any solution that the dark shadow misses lies close above some lower bound.
        let steepest =
            upper.iter().map(|high| -&high.factors[unknown]).fold(BigInt::one(), BigInt::max);
        let splinters: BigInt = lower.iter().map(|low| &low.factors[unknown]).sum();
        if let Some((width, edge)) =
            self.narrowest_band(all).filter(|(width, _)| *width < splinters)
        {
            return self.by_planes(edge, &width, all);
        }
        for low in lower {
            let factor = &low.factors[unknown];
            let last = (&steepest * factor - &steepest - factor).div_floor(&steepest);
            if let Some(numbers) = self.by_planes(low, &last, all)? {
                return Ok(Some(numbers));
            }
        }
        Ok(None)
    }

    /// Tries each whole value from 0 to `last` for the sum of `edge`.
    fn by_planes(&self, edge: &Constraint, last: &BigInt, all: &[Constraint]) -> Answer {
        let mut plane = Constraint { relation: Relation::Equal, ..edge.clone() };
        while &edge.constant - &plane.constant <= *last {
            if let Some(numbers) = self.solve([all, &[plane.clone()]].concat())? {
                return Ok(Some(numbers));
            }
            plane.constant -= 1;
        }
        Ok(None)
    }

    /// Of the pairs of opposite constraints on integers, the closest: its width, and one of the two.
    ///
    /// `18 <= 7u + 365b <= 19` has two planes, however large its factors are.
    fn narrowest_band<'c>(&self, all: &'c [Constraint]) -> Option<(BigInt, &'c Constraint)> {
        let on_integers =
            all.iter().filter(|own| own.unknowns().all(|unknown| self.is_whole[unknown]));
        let bands = on_integers.filter_map(|own| {
            let is_opposite =
                |other: &&Constraint| own.factors.iter().zip(&other.factors).all(|(a, b)| *a == -b);
            Some((&own.constant + &all.iter().find(is_opposite)?.constant, own))
        });
        bands.min_by_key(|(width, _)| width.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(constraint: &Constraint, numbers: &[Number]) -> bool {
        let terms = constraint.factors.iter().zip(numbers).map(|(factor, number)| number * factor);
        let sum = terms.sum::<Number>() + &constraint.constant;
        match constraint.relation {
            Relation::Equal => sum.is_zero(),
            Relation::AtLeast => !sum.is_negative(),
            Relation::Above => sum.is_positive(),
        }
    }

    #[test]
    fn a_solution_is_real_and_none_is_missed() {
        let mut random = fastrand::Rng::with_seed(2);
        let relations = [Relation::Equal, Relation::AtLeast, Relation::AtLeast, Relation::Above];
        for _ in 0..400 {
            let mut constraint = || Constraint {
                factors: (0..3).map(|_| random.i8(-6..=6).into()).collect(),
                constant: random.i8(-9..=9).into(),
                relation: relations[random.usize(..4)],
            };
            let constraints: Vec<_> = (0..5).map(|_| constraint()).collect();
            let is_whole = [true, true, random.bool()];
            let system = System { is_whole: &is_whole, budget: &Budget::new(u64::MAX) };
            let satisfies = |numbers: &[Number]| constraints.iter().all(|c| holds(c, numbers));
            match system.solve(constraints.clone()).unwrap() {
                Some(numbers) => {
                    assert!(satisfies(&numbers), "{constraints:?}");
                    assert!(
                        numbers.iter().zip(is_whole).all(|(n, whole)| n.is_integer() || !whole)
                    );
                }
                None => {
                    let point = |n: i32| [n % 7, n / 7 % 7, n / 49].map(|x| number::whole(x - 3));
                    assert!(!(0..343).any(|n| satisfies(&point(n))), "{constraints:?}");
                }
            }
        }
    }
}
