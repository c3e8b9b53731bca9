//! What interval arithmetic knows of a term. It answers most questions without the solver.

use std::cmp::Ordering;

use num_traits::{Signed, ToPrimitive, Zero};
use tl_program::{Type, Value, ir::Comparison};

use super::{
    Dim, End, Linear, Meaning, Proposition, Space, Term, ValueSet,
    linear::{compared, is_countable},
    number::{self, Number},
};

/// The low end and the high end, where there is one.
pub(super) type Bounds = [Option<End<Number>>; 2];

/// Sets that some dimensions are known to lie in.
type Known<'k> = [(Dim, &'k ValueSet)];

impl Space<'_> {
    /// That the dimension has one of the values.
    pub(crate) fn is_in(&self, dim: Dim, values: ValueSet) -> Proposition {
        let domain = &self.dimension(dim).domain;
        match () {
            () if !domain.meets(&values) => Proposition::FALSE,
            () if domain.is_subset(&values) => Proposition::TRUE,
            () => Proposition::In(dim, values),
        }
    }

    /// Values of `ty` among which is the term's, wherever `guard` holds.
    pub(crate) fn values(&self, term: &Term, ty: &Type, guard: &Proposition) -> ValueSet {
        let mut known = guard.conjuncts().0;
        for (dim, values) in known.clone() {
            if let Meaning::Truth(inner) = &self.dimension(dim).meaning
                && !values.contains(&Value::Bool(false))
            {
                known.extend(inner.conjuncts().0);
            }
        }
        let values = match term {
            Term::Constant(value) => ValueSet::of(value),
            Term::Dim(dim) => {
                let (own, values) =
                    (self.dimension(*dim).ty.required(), self.narrowed(*dim, &known));
                if own == ty.required() {
                    values
                } else {
                    let present = match is_countable(own) {
                        true => between(self.bounds(&Linear::of(*dim), &known), ty),
                        false => ValueSet::not_null(),
                    };
                    present.union(&values.intersect(&ValueSet::of(&Value::Null)))
                }
            }
            Term::Sum(sum, _) => between(self.bounds(sum, &known), ty),
            Term::Truth(_) | Term::Tuple(_) | Term::Set(_) => ValueSet::not_null(),
        };
        values.intersect(&ValueSet::of_type(ty))
    }

    fn narrowed(&self, dim: Dim, known: &Known<'_>) -> ValueSet {
        let own = known.iter().filter(|(other, _)| *other == dim);
        own.fold(self.dimension(dim).domain.clone(), |all, (_, values)| all.intersect(values))
    }

    pub(super) fn bounds(&self, sum: &Linear, known: &Known<'_>) -> Bounds {
        let start = Some(End { at: sum.constant.clone(), included: true });
        let mut total = [start.clone(), start];
        for (&dim, factor) in &sum.terms {
            let values = self.narrowed(dim, known);
            let mut ends = [
                values.intervals().next().and_then(|first| first.low?.to_number()),
                values.intervals().last().and_then(|last| last.high?.to_number()),
            ];
            if *self.dimension(dim).ty.required() == Type::Bool {
                for (end, at) in ends.iter_mut().zip([0, 1]) {
                    end.get_or_insert(End { at: number::whole(at), included: true });
                }
            }
            if factor.is_negative() {
                ends.reverse();
            }
            for (total, end) in total.iter_mut().zip(ends) {
                *total = total.take().zip(end).map(|(total, end)| End {
                    at: total.at + end.at * factor,
                    included: total.included && end.included,
                });
            }
            if total == [None, None] {
                break;
            }
        }
        total
    }

    /// Whether the sum compares so with zero, if the domains of its terms decide that.
    pub(super) fn sign_by_bounds(&self, sum: &Linear, comparison: Comparison) -> Option<bool> {
        let [low, high] = self.bounds(sum, &[]);
        let is_open = |end: &End<Number>| end.at.is_zero() && !end.included;
        let may_be = [
            (Ordering::Less, low.as_ref().is_none_or(|low| low.at.is_negative())),
            (Ordering::Greater, high.as_ref().is_none_or(|high| high.at.is_positive())),
            (
                Ordering::Equal,
                low.as_ref().is_none_or(|low| !low.at.is_positive() && !is_open(low))
                    && high.as_ref().is_none_or(|high| !high.at.is_negative() && !is_open(high)),
            ),
        ];
        let mut truths = may_be.iter().filter(|own| own.1).map(|own| comparison.accepts(own.0));
        let first = truths.next()?;
        truths.all(|truth| truth == first).then_some(first)
    }

    /// Each value of the sum with the condition for it, if there are at most `most`.
    pub(super) fn few_values(
        &mut self,
        sum: &Linear,
        most: usize,
    ) -> Option<Vec<(Proposition, Number)>> {
        if sum.terms.len() > 1 {
            let is_whole = |(dim, factor): (&Dim, &Number)| {
                factor.is_integer() && self.dimension(*dim).ty.ordinals().is_some()
            };
            (sum.constant.is_integer() && sum.terms.iter().all(is_whole)).then_some(())?;
            let [low, high] = self.bounds(sum, &[]).map(|end| end?.at.to_integer().to_i64());
            let (low, high) =
                low.zip(high).filter(|(low, high)| high.abs_diff(*low) < most as u64)?;
            let case = |value: i64| {
                (
                    self.sign_is(
                        sum.clone().minus(Linear::constant(number::whole(value))),
                        Comparison::Equal,
                    ),
                    number::whole(value),
                )
            };
            return Some((low..=high).map(case).collect());
        }
        let (&dim, factor) = sum.terms.first_key_value()?;
        let values = self.dimension(dim).domain.members(self.dimension(dim).ty.required(), most)?;
        let case = |value: &Value| {
            let number = number::of_value(value)? * factor + &sum.constant;
            Some((Proposition::In(dim, ValueSet::of(value)), number))
        };
        Some(values.iter().filter_map(case).collect())
    }
}

impl ValueSet {
    /// Its values in order, which are of the type `ty`; `None` if there are more than `most`.
    pub(crate) fn members(&self, ty: &Type, most: usize) -> Option<Vec<Value>> {
        let mut members = Vec::from_iter(self.contains(&Value::Null).then_some(Value::Null));
        if *ty.required() == Type::Bool {
            members.extend(
                [false, true].map(Value::Bool).into_iter().filter(|own| self.contains(own)),
            );
            return Some(members).filter(|own| own.len() <= most);
        }
        for interval in self.intervals() {
            match interval.point() {
                Some(value) => members.push(value.clone()),
                None => {
                    let (mut next, last) = (interval.low?.at, interval.high?.at);
                    while next < last && members.len() <= most {
                        let after = super::values::step(&next, 1)?;
                        members.push(std::mem::replace(&mut next, after));
                    }
                    members.push(last);
                }
            }
            (members.len() <= most).then_some(())?;
        }
        Some(members)
    }
}

/// The values of the type within the bounds. A bound that the type cannot write is left out.
pub(super) fn between([low, high]: Bounds, ty: &Type) -> ValueSet {
    use Comparison::*;
    let side = |end: Option<End<Number>>, [open, closed]: [Comparison; 2]| {
        let values = |end: End<_>| {
            compared(ty.required(), if end.included { closed } else { open }, &end.at)
        };
        end.and_then(values).unwrap_or_else(ValueSet::not_null)
    };
    side(low, [Greater, GreaterOrEqual]).intersect(&side(high, [Less, LessOrEqual]))
}
