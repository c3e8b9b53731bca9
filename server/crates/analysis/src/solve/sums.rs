//! Sets of values, some of them for sums of the others, as a system of inequalities.

use std::collections::BTreeSet;

use num_traits::{ToPrimitive, Zero};
use tl_program::{Type, Value};

use super::{
    Point, Sets,
    omega::{Constraint, Relation, System},
};
use crate::{
    Budget, Exhausted,
    model::{
        Dim, End, Linear, Meaning, Space, ValueSet,
        number::{self, Number},
        text_between,
    },
};

/// The low end and the high end.
type Stretch = [Option<End<Number>>; 2];

/// A sum of the unknowns, and the stretches in one of which it must lie.
#[derive(Clone)]
struct Demand<'d> {
    factors: &'d [Number],
    constant: &'d Number,
    stretches: &'d [Stretch],
}

/// Texts have only their order, so the texts that sets name stand for their ranks.
struct Ranks(Vec<Value>);

/// The most decimal places that are tried, where the first solution is a fraction such as a third.
const PLACES: [i32; 5] = [0, 1, 2, 4, 10];

/// Values for the terms of the sums among the sets; `None` if there are none.
pub(super) fn solve(
    space: &Space<'_>,
    sets: &Sets,
    budget: &Budget<'_>,
) -> Result<Option<Point>, Exhausted> {
    let sum_of = |dim: &Dim| match &space.dimension(*dim).meaning {
        Meaning::Sum(sum) => Some((*dim, sum.clone())),
        _ => None,
    };
    let mut sums: Vec<_> = sets.keys().filter_map(sum_of).collect();
    if sums.is_empty() {
        return Ok(Some(Point::new()));
    }
    let terms: BTreeSet<_> = sums.iter().flat_map(|(_, sum)| sum.terms.keys().copied()).collect();
    let type_of = |dim: &Dim| space.dimension(*dim).ty.required();
    let set_of = |dim: &Dim| sets.get(dim).unwrap_or(&space.dimension(*dim).domain);

    // A sum with a `null` in it is never evaluated, so such a term is left free.
    let present: Vec<_> = terms.iter().filter(|dim| !set_of(dim).contains(&Value::Null)).collect();
    sums.extend(present.iter().map(|&&dim| (dim, Linear::of(dim))));
    let ranks =
        Ranks::of(present.iter().filter(|dim| *type_of(dim) == Type::Text).map(|dim| set_of(dim)));
    let stretches: Vec<_> =
        sums.iter().map(|(dim, _)| ranks.stretches(set_of(dim), type_of(dim))).collect();
    budget.spend(50 * stretches.iter().map(|own| terms.len() + own.len()).sum::<usize>())?;

    // With a unit, each decimal is a whole number of those.
    let solve_in = |unit: Option<&Number>, budget: &Budget<'_>| {
        let unit_of = |dim| unit.filter(|_| *type_of(dim) == Type::Decimal);
        let scaled =
            |dim, number: Number| unit_of(dim).map_or(number.clone(), |unit| number * unit);
        let factors = |(_, sum): &(Dim, Linear)| {
            terms
                .iter()
                .map(|dim| scaled(dim, sum.terms.get(dim).cloned().unwrap_or_default()))
                .collect()
        };
        let factors: Vec<Vec<_>> = sums.iter().map(factors).collect();
        let demands = factors.iter().zip(&stretches).zip(&sums);
        let demands = demands.map(|((factors, stretches), (_, sum))| Demand {
            factors,
            constant: &sum.constant,
            stretches,
        });
        let is_whole =
            |dim| unit_of(dim).is_some() || !matches!(type_of(dim), Type::Decimal | Type::Text);
        let is_whole: Vec<_> = terms.iter().map(is_whole).collect();
        let Some(numbers) = meet(demands.collect(), &System { is_whole: &is_whole, budget })?
        else {
            return Ok(None);
        };
        let value = |(dim, number): (&Dim, &Number)| match type_of(dim) {
            Type::Text => Some((*dim, ranks.text(number, &numbers)?)),
            ty => Some((*dim, number::to_value(&scaled(terms.get(dim)?, number.clone()), ty)?)),
        };
        let values = terms.iter().zip(&numbers).filter(|(dim, _)| present.contains(dim));
        Ok::<_, Exhausted>(Some(values.filter_map(value).collect::<Point>()))
    };
    let Some(point) = solve_in(None, budget)? else { return Ok(None) };
    let lacks_decimal =
        present.iter().any(|dim| *type_of(dim) == Type::Decimal && !point.contains_key(dim));
    let mut with_places = PLACES.into_iter().filter(|_| lacks_decimal).filter_map(|places| {
        let unit = number::whole(10).pow(-places);
        budget.capped(500_000, |budget| solve_in(Some(&unit), budget)).ok()?
    });
    Ok(with_places.next().or(Some(point)))
}

/// Solves for the outer ends of each demand, and splits one only if the answer falls in a hole.
fn meet(demands: Vec<Demand<'_>>, system: &System<'_>) -> Result<Option<Vec<Number>>, Exhausted> {
    let Some(numbers) = system.solve(demands.iter().flat_map(Demand::outer_ends).collect())? else {
        return Ok(None);
    };
    let mut holes =
        demands.iter().enumerate().filter_map(|(i, demand)| Some((i, demand.hole(&numbers)?)));
    let Some((index, hole)) = holes.next() else { return Ok(Some(numbers)) };
    let (below, above) = demands[index].stretches.split_at(hole);
    for stretches in [above, below] {
        let mut demands = demands.clone();
        demands[index].stretches = stretches;
        if let Some(numbers) = meet(demands, system)? {
            return Ok(Some(numbers));
        }
    }
    Ok(None)
}

impl Demand<'_> {
    fn outer_ends(&self) -> impl Iterator<Item = Constraint> {
        let low = self.stretches.first().and_then(|[low, _]| low.as_ref()).map(|low| (low, 1));
        let high = self.stretches.last().and_then(|[_, high]| high.as_ref()).map(|high| (high, -1));
        low.into_iter().chain(high).map(|(end, sign)| {
            let signed = |number: &Number| number * number::whole(sign);
            let relation = if end.included { Relation::AtLeast } else { Relation::Above };
            Constraint::new(
                self.factors.iter().map(signed),
                signed(&(self.constant - &end.at)),
                relation,
            )
        })
    }

    /// The index of the stretch above the sum, if the sum lies between two.
    fn hole(&self, numbers: &[Number]) -> Option<usize> {
        let sum =
            self.factors.iter().zip(numbers).map(|(a, b)| a * b).sum::<Number>() + self.constant;
        let is_below = |[_, high]: &Stretch| {
            high.as_ref().is_some_and(|h| h.at < sum || h.at == sum && !h.included)
        };
        let index = self.stretches.partition_point(is_below);
        let low = self.stretches.get(index)?[0].as_ref()?;
        (sum < low.at || sum == low.at && !low.included).then_some(index)
    }
}

impl Ranks {
    fn of<'v>(sets: impl Iterator<Item = &'v ValueSet>) -> Self {
        let ends =
            sets.flat_map(ValueSet::intervals).flat_map(|interval| [interval.low, interval.high]);
        let texts: BTreeSet<_> =
            ends.flatten().map(|end| end.at).chain([Type::Text.zero()]).collect();
        Self(texts.into_iter().collect())
    }

    fn stretches(&self, values: &ValueSet, ty: &Type) -> Vec<Stretch> {
        let [lowest, highest] = match ty {
            Type::Text => [Some(0), None],
            // Overflow is not modelled, and its ends would only make the numbers long.
            Type::Int => [None, None],
            _ => ty.ordinals().map_or([None, None], |all| [Some(*all.start()), Some(*all.end())]),
        };
        let end = |end: Option<End<Value>>, limit: Option<i64>| match end {
            Some(end) => end.to_number().or_else(|| {
                let rank = self.0.binary_search(&end.at).ok()?;
                Some(End { at: number::whole(rank), included: end.included })
            }),
            None => limit.map(|limit| End { at: number::whole(limit), included: true }),
        };
        values
            .intervals()
            .map(|interval| [end(interval.low, lowest), end(interval.high, highest)])
            .collect()
    }

    /// A text at this rank, in the same order as the other texts at `numbers`.
    fn text(&self, rank: &Number, numbers: &[Number]) -> Option<Value> {
        let below = rank.floor().to_usize()?.min(self.0.len() - 1);
        let Value::Text(text) = &self.0[below] else { return None };
        if (rank - number::whole(below)).is_zero() {
            return Some(self.0[below].clone());
        }
        let between =
            numbers.iter().filter(|other| number::whole(below) < **other && *other < rank);
        text_between(text, self.0.get(below + 1), between.collect::<BTreeSet<_>>().len())
    }
}
