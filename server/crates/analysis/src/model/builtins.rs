//! What is known of each built-in function.

use num_traits::One;
use tl_program::{
    Type, Value,
    ir::{Arithmetic, Builtin, Comparison::*},
};

use super::{
    Dim, Linear, Operator, Proposition, Space, Term, ValueSet,
    number::{self, Number},
    parts::written_out,
};

const SECONDS_PER_DAY: i64 = 86_400;
/// The calendar repeats after 400 years, which have so many days.
const DAYS_PER_CYCLE: i64 = 146_097;

impl Space<'_> {
    /// The function's value, of type `ty`. It means nothing where the function fails.
    pub(crate) fn builtin(&mut self, builtin: Builtin, operands: Vec<Term>, ty: &Type) -> Term {
        let constants: Option<Vec<_>> =
            operands.iter().map(|own| own.constant().cloned()).collect();
        let can_be_large = matches!(builtin, Builtin::Repeat | Builtin::Range);
        if let Some(Ok(value)) =
            constants.filter(|_| !can_be_large).map(|own| builtin.apply(&own, ty))
        {
            return Term::Constant(value);
        }
        if let Some(term) = self.in_other_terms(builtin, &operands, ty) {
            return term;
        }
        let (dim, is_new) = self.apply(Operator::Builtin(builtin), operands.clone(), ty);
        if is_new {
            let is_present = |dim| self.is_in(dim, ValueSet::not_null());
            let numbers = operands.iter().filter(|own| matches!(own, Term::Dim(_) | Term::Sum(..)));
            let is_defined = Proposition::all(numbers.flat_map(Term::dims).map(is_present));
            let axiom = self.axiom(builtin, dim, &operands).unwrap_or(Proposition::TRUE);
            self.assume(dim, is_defined.implies(axiom));
        }
        Term::Dim(dim)
    }

    /// The functions that sums and choices can say exactly.
    fn in_other_terms(&mut self, builtin: Builtin, operands: &[Term], ty: &Type) -> Option<Term> {
        let whole = |number| Linear::constant(number::whole(number));
        Some(match (builtin, operands) {
            (Builtin::Card, [set]) => self.card(set),
            (Builtin::Abs, [x]) => {
                let sum = self.linear(x);
                let is_negative = self.sign_is(sum.clone(), Less);
                let arms =
                    vec![(!is_negative.clone(), x.clone()), (is_negative, self.of_sum(-sum, ty))];
                self.choice(arms, ty)
            }
            (Builtin::Min | Builtin::Max, [a, b]) => {
                let order = if builtin == Builtin::Min { Less } else { Greater };
                let is_first = self.compare(order, a, b, ty);
                self.choice(vec![(is_first.clone(), a.clone()), (!is_first, b.clone())], ty)
            }
            (Builtin::Subscript, [index, low, _]) => {
                let offset = self.linear(index).minus(self.linear(low));
                self.of_sum(offset.shifted(1), ty)
            }
            (Builtin::Sum, [set]) => {
                let sum = written_out(set)?
                    .iter()
                    .fold(Linear::default(), |sum, own| sum.plus(self.linear(own)));
                self.of_sum(sum, ty)
            }
            (Builtin::MakeDateTime, [date, time]) => {
                let seconds = self.linear(date).scaled(SECONDS_PER_DAY).plus(self.linear(time));
                self.of_sum(seconds, ty)
            }
            (Builtin::MakeTime, [hour, minute, second]) => {
                let minutes = self.linear(hour).scaled(60).plus(self.linear(minute));
                let seconds = minutes.scaled(60).plus(self.linear(second));
                self.of_sum(seconds, ty)
            }
            (Builtin::AddSeconds, [time, seconds]) => {
                let later = self.linear(time).plus(self.linear(seconds));
                let wrapped =
                    self.operate(Arithmetic::Modulo, later, whole(SECONDS_PER_DAY), &Type::Int);
                let wrapped = self.linear(&wrapped);
                self.of_sum(wrapped, ty)
            }
            // The solver reads the calendar only off a dimension.
            (
                Builtin::Year | Builtin::Month | Builtin::Day | Builtin::Weekday,
                [date @ Term::Sum(..)],
            ) => {
                let date = Term::Dim(self.dim_for(date, &Type::Date));
                self.builtin(builtin, vec![date], ty)
            }
            _ => return None,
        })
    }

    /// Limits the new dimension of a function's value, and gives what else holds of it.
    fn axiom(&mut self, builtin: Builtin, dim: Dim, operands: &[Term]) -> Option<Proposition> {
        let (own, first) = (Linear::of(dim), operands.first()?);
        // Most texts that pass a test of `upper(trim(code))` pass it as they are.
        if matches!(builtin, Builtin::Upper | Builtin::Lower | Builtin::Trim) {
            let is_unchanged = self.compare(Equal, &Term::Dim(dim), first, &Type::Text);
            self.dimension_mut(dim).preference = Some(is_unchanged);
        }
        Some(match builtin {
            Builtin::Floor | Builtin::Ceil => {
                let unit = if builtin == Builtin::Floor { Number::one() } else { -Number::one() };
                let rest = self.linear(first).minus(own);
                self.is_fraction_of(rest, &unit)
            }
            Builtin::Round | Builtin::RoundEven | Builtin::RoundDown | Builtin::RoundUp => {
                self.rounding(builtin, dim, first, operands.get(1)?)
            }
            Builtin::Year => {
                self.limit(dim, 1, 9999);
                // No year starts more than two days from where years of equal length would put it.
                let days =
                    self.linear(first).scaled(400).minus(own.shifted(-1970).scaled(DAYS_PER_CYCLE));
                self.is_fraction_of(days.shifted(800), &number::whole(DAYS_PER_CYCLE + 1600))
            }
            Builtin::Month | Builtin::Day => {
                self.limit(dim, 1, if builtin == Builtin::Month { 12 } else { 31 });
                Proposition::TRUE
            }
            Builtin::Weekday => {
                self.limit(dim, 1, 7);
                // Day 0 is a Thursday.
                let rest = self.linear(first).shifted(4).minus(self.quotient(dim).scaled(7));
                self.sign_is(rest.minus(own), Equal)
            }
            Builtin::Hour => self.digit(dim, first, 3600, Some(24)),
            Builtin::Minute => self.digit(dim, first, 60, Some(60)),
            Builtin::Second => self.digit(dim, first, 1, Some(60)),
            Builtin::DateOf => self.digit(dim, first, SECONDS_PER_DAY, None),
            Builtin::TimeOf => {
                let rest = self.linear(first).minus(self.quotient(dim).scaled(SECONDS_PER_DAY));
                self.sign_is(rest.minus(own), Equal)
            }
            Builtin::YearsBetween | Builtin::MonthsBetween => {
                let days = self.linear(operands.get(1)?).minus(self.linear(first));
                self.periods(dim, days, if builtin == Builtin::YearsBetween { 400 } else { 4800 })
            }
            Builtin::AddMonths => {
                let days = own.minus(self.linear(first));
                let months = self.linear(operands.get(1)?);
                let drift = days.clone().scaled(4800).minus(months.clone().scaled(DAYS_PER_CYCLE));
                let stays = self.sign_is(months, Equal).implies(self.sign_is(days, Equal));
                stays.and(self.is_fraction_of(drift.shifted(7 * 4800), &number::whole(14 * 4800)))
            }
            Builtin::Sum => self.total(dim, first)?,
            Builtin::Least | Builtin::Greatest => {
                let ty = self.dimension(dim).ty.clone();
                self.dimension_mut(dim).domain =
                    self.element_values(first, &ty).filter(|own| !own.is_empty())?;
                Proposition::TRUE
            }
            Builtin::Sort | Builtin::Tail | Builtin::Trim | Builtin::Substring => {
                let element = self.dimension(dim).ty.element()?.clone();
                self.dimension_mut(dim).elements = self.element_values(first, &element);
                let mut card = self.card_sum(first);
                if builtin == Builtin::Tail {
                    card = self.at_least_zero(card.shifted(-1));
                }
                let is_exact = matches!(builtin, Builtin::Sort | Builtin::Tail);
                self.relate_card(dim, if is_exact { Equal } else { LessOrEqual }, card);
                Proposition::TRUE
            }
            Builtin::Repeat => {
                let count = self.linear(operands.get(1)?);
                let card = self.at_least_zero(count);
                self.relate_card(dim, Equal, card);
                Proposition::TRUE
            }
            Builtin::Range => {
                let count = self.linear(operands.get(1)?).minus(self.linear(first)).shifted(1);
                let card = self.at_least_zero(count);
                self.relate_card(dim, Equal, card);
                Proposition::TRUE
            }
            Builtin::Upper
            | Builtin::Lower
            | Builtin::Text
            | Builtin::Date
            | Builtin::ParseDecimal
            | Builtin::ParseTime
            | Builtin::ParseDateTime
            | Builtin::MakeDate
            | Builtin::Card
            | Builtin::Abs
            | Builtin::Min
            | Builtin::Max
            | Builtin::Subscript
            | Builtin::MakeDateTime
            | Builtin::MakeTime
            | Builtin::AddSeconds => return None,
        })
    }

    fn limit(&mut self, dim: Dim, low: i64, high: i64) {
        let above = ValueSet::compare(GreaterOrEqual, &Value::Int(low));
        self.dimension_mut(dim).domain =
            above.intersect(&ValueSet::compare(LessOrEqual, &Value::Int(high)));
    }

    fn at_least_zero(&mut self, sum: Linear) -> Linear {
        let operands = vec![self.of_sum(sum, &Type::Int), Term::int(0)];
        let greater = self.builtin(Builtin::Max, operands, &Type::Int);
        self.linear(&greater)
    }

    /// That `dim` counts the whole units in `whole`, starting again after `base` of them.
    fn digit(&mut self, dim: Dim, whole: &Term, unit: i64, base: Option<i64>) -> Proposition {
        let mut rest = self.linear(whole).minus(Linear::of(dim).scaled(unit));
        if let Some(base) = base {
            self.limit(dim, 0, base - 1);
            if unit * base < SECONDS_PER_DAY {
                rest = rest.minus(self.quotient(dim).scaled(unit * base));
            }
        }
        self.is_fraction_of(rest, &number::whole(unit))
    }

    /// That `dim` counts the whole periods in so many days, where 400 years have `per_cycle`.
    /// Years and months differ in length, so this is only right to within some days.
    fn periods(&mut self, dim: Dim, days: Linear, per_cycle: i64) -> Proposition {
        let slack = if per_cycle == 400 { 3 } else { 7 } * per_cycle;
        let [mut sure, mut likely] = [Proposition::TRUE; 2];
        for (sign, how) in [(1, GreaterOrEqual), (-1, LessOrEqual)] {
            let (days, count) = (days.clone().scaled(sign), Linear::of(dim).scaled(sign));
            let applies = self.sign_is(days.clone(), GreaterOrEqual);
            let rest = days.scaled(per_cycle).minus(count.scaled(DAYS_PER_CYCLE));
            let [near, well_within] = [slack, -slack].map(|slack| {
                self.is_fraction_of(
                    rest.clone().shifted(slack),
                    &number::whole(DAYS_PER_CYCLE + 2 * slack),
                )
            });
            sure = sure.and(applies.clone().implies(near.and(self.sign_is(Linear::of(dim), how))));
            likely = likely.and(applies.implies(well_within));
        }
        self.dimension_mut(dim).preference = Some(likely);
        sure
    }

    fn rounding(&mut self, builtin: Builtin, dim: Dim, x: &Term, places: &Term) -> Proposition {
        let (own, x) = (Linear::of(dim), self.linear(x));
        let Some(&Value::Int(places @ -18..=18)) = places.constant() else {
            let keeps_sign =
                |how| self.sign_is(x.clone(), how).implies(self.sign_is(own.clone(), how));
            return Proposition::all([GreaterOrEqual, LessOrEqual].map(keeps_sign));
        };
        let unit = number::whole(10).pow(-places as i32);
        let steps = self.quotient(dim);
        let is_multiple = self.sign_is(own.minus(steps.clone().times(&unit)), Equal);
        let rest = x.clone().minus(steps.times(&unit));
        let half = Linear::constant(&unit / number::whole(2));
        is_multiple.and(match builtin {
            Builtin::RoundDown => self.is_fraction_of(rest, &unit),
            Builtin::RoundUp => self.is_fraction_of(rest, &-unit),
            _ => {
                let half_up = self.is_fraction_of(rest.clone().plus(half.clone()), &unit);
                let half_down = self.is_fraction_of(rest.minus(half), &-unit);
                if builtin == Builtin::RoundEven {
                    self.dimension_mut(dim).preference =
                        Some(half_up.clone().and(half_down.clone()));
                    half_up.or(half_down)
                } else {
                    let is_negative = self.sign_is(x, Less);
                    (!is_negative.clone()).and(half_up).or(is_negative.and(half_down))
                }
            }
        })
    }

    /// That the sum of a set lies between its size times its least and its greatest element.
    fn total(&mut self, dim: Dim, set: &Term) -> Option<Proposition> {
        let (ty, card) = (self.dimension(dim).ty.clone(), self.card_sum(set));
        let mut axiom =
            self.sign_is(card.clone(), Equal).implies(self.sign_is(Linear::of(dim), Equal));
        let values = self.element_values(set, &ty).unwrap_or_else(ValueSet::all);
        let ends = [
            (values.intervals().next().and_then(|own| own.low), GreaterOrEqual),
            (values.intervals().last().and_then(|own| own.high), LessOrEqual),
        ];
        for (end, how) in ends {
            if let Some(end) = end.and_then(|end| end.to_number()) {
                axiom = axiom
                    .and(self.sign_is(Linear::of(dim).minus(card.clone().times(&end.at)), how));
            }
        }
        Some(axiom)
    }
}
