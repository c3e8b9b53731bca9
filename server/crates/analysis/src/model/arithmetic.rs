//! Arithmetic on terms: exact where it is linear, and with its signs known where it is not.

use num_traits::{One, Signed, Zero};
use tl_program::{
    Type, Value,
    ir::{Arithmetic, Comparison::*},
};

use super::{
    Dim, End, Linear, Operator, Proposition, Space, Term,
    bounds::between,
    number::{self, Number},
};

/// A product or a quotient is worked out for each value of an operand that has no more than these.
const FEW_VALUES: usize = 24;

/// The values that a witness first tries for one operand, as they make the operation linear.
const TRIED_OPERANDS: [i64; 8] = [1, 2, 10, 100, 1_000, 10_000, 100_000, -1];

impl Space<'_> {
    /// The result, of type `ty`. It means nothing where the operation fails.
    pub(crate) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: &Term,
        right: &Term,
        ty: &Type,
    ) -> Term {
        let (left, right) = (self.linear(left), self.linear(right));
        self.operate(operator, left, right, ty)
    }

    pub(super) fn operate(
        &mut self,
        operator: Arithmetic,
        left: Linear,
        right: Linear,
        ty: &Type,
    ) -> Term {
        match operator {
            Arithmetic::Add => return self.of_sum(left.plus(right), ty),
            Arithmetic::Subtract => return self.of_sum(left.minus(right), ty),
            _ => {}
        }
        if let Some(sum) = linear_result(operator, &left, &right, ty) {
            return self.of_sum(sum, ty);
        }
        if let Some(cases) = self.by_cases(operator, &left, &right, ty) {
            return cases;
        }
        let operands = [&left, &right].map(|own| self.of_sum(own.clone(), ty));
        let (dim, is_new) = self.apply(Operator::Arithmetic(operator), operands.into(), ty);
        if is_new {
            let is_defined = self.is_defined(&left).and(self.is_defined(&right));
            let axiom = match right.as_constant() {
                Some(by) => self.with_constant(operator, dim, left, by),
                None => self.with_variable(operator, dim, left, right),
            };
            self.assume(dim, is_defined.implies(axiom));
        }
        Term::Dim(dim)
    }

    /// `price * rate` is linear for each of the rates that a table gives.
    fn by_cases(
        &mut self,
        operator: Arithmetic,
        left: &Linear,
        right: &Linear,
        ty: &Type,
    ) -> Option<Term> {
        let of_right = self.few_values(right, FEW_VALUES).map(|cases| (cases, true));
        let is_worthwhile = operator == Arithmetic::Multiply || operator == Arithmetic::Power;
        let (cases, is_right) = match of_right {
            None if is_worthwhile => (self.few_values(left, FEW_VALUES)?, false),
            of_right => of_right?,
        };
        let divides = matches!(operator, Arithmetic::Divide | Arithmetic::Modulo);
        let cases = cases.into_iter().filter(|(_, number)| !(divides && number.is_zero()));
        let arm = |(guard, number)| {
            let (own, other) =
                (Linear::constant(number), if is_right { left } else { right }.clone());
            let (left, right) = if is_right { (other, own) } else { (own, other) };
            (guard, self.operate(operator, left, right, ty))
        };
        let arms = cases.map(arm).collect();
        Some(self.choice(arms, ty))
    }

    fn with_constant(
        &mut self,
        operator: Arithmetic,
        dim: Dim,
        x: Linear,
        by: &Number,
    ) -> Proposition {
        let own = Linear::of(dim);
        match operator {
            _ if by.is_zero() => Proposition::TRUE,
            Arithmetic::Modulo => {
                let mut ends = [(Number::zero(), true), (by.clone(), false)]
                    .map(|(at, included)| Some(End { at, included }));
                if by.is_negative() {
                    ends.reverse();
                }
                self.dimension_mut(dim).domain = between(ends, &self.dimension(dim).ty.clone());
                let rest = x.minus(self.quotient(dim).times(by)).minus(own.clone());
                self.is_fraction_of(own, by).and(self.sign_is(rest, Equal))
            }
            Arithmetic::Divide if self.dimension(dim).ty == Type::Int => {
                let values = self.corners(operator, &x, &Linear::constant(by.clone()), &Type::Int);
                if let Some(values) = values.filter(|own| !own.is_empty()) {
                    self.dimension_mut(dim).domain = values;
                }
                let rest = x.clone().minus(own.times(by));
                let is_negative = self.sign_is(x, Less);
                let down = (!is_negative.clone()).and(self.is_fraction_of(rest.clone(), &by.abs()));
                down.or(is_negative.and(self.is_fraction_of(rest, &-by.abs())))
            }
            // A third is rounded, so `x / 3 * 3` is near `x` and need not equal it.
            Arithmetic::Divide => {
                let error = own.clone().minus(x.clone().times(&by.recip()));
                let most = Linear::constant(number::whole(1_000_000_000_000_i64).recip());
                let is_exact = self.sign_is(error.clone(), Equal);
                self.dimension_mut(dim).preference = Some(is_exact);
                let signs = self.signs_multiply(&own, &x, &Linear::constant(by.clone()));
                let is_near = self.sign_is(error.clone().minus(most.clone()), Less);
                signs.and(is_near).and(self.sign_is(error.plus(most), Greater))
            }
            Arithmetic::Power if (by / number::whole(2)).is_integer() => {
                self.sign_is(own, GreaterOrEqual)
            }
            Arithmetic::Power => {
                self.sign_is(x, GreaterOrEqual).implies(self.sign_is(own, GreaterOrEqual))
            }
            _ => Proposition::TRUE,
        }
    }

    fn with_variable(
        &mut self,
        operator: Arithmetic,
        dim: Dim,
        a: Linear,
        b: Linear,
    ) -> Proposition {
        let (own, ty) = (Linear::of(dim), self.dimension(dim).ty.clone());
        if let Some(domain) = self.corners(operator, &a, &b, &ty).filter(|own| !own.is_empty()) {
            self.dimension_mut(dim).domain = domain;
        }
        let is_never_negative = |side| self.sign_by_bounds(side, GreaterOrEqual) == Some(true);
        if is_never_negative(&a) && is_never_negative(&b)
            || operator == Arithmetic::Multiply && a == b
        {
            let domain = &mut self.dimension_mut(dim).domain;
            *domain = domain.intersect(&super::ValueSet::compare(GreaterOrEqual, &ty.zero()));
        }
        let [a_is_positive, b_is_positive] =
            [&a, &b].map(|side| self.sign_is(side.clone(), Greater));
        let axiom = match operator {
            Arithmetic::Multiply => {
                let mut grows = Proposition::TRUE;
                for (x, factor, is_positive) in [(&a, &b, &a_is_positive), (&b, &a, &b_is_positive)]
                {
                    for how in [GreaterOrEqual, LessOrEqual] {
                        let is_so =
                            is_positive.clone().and(self.sign_is(factor.clone().shifted(-1), how));
                        grows = grows
                            .and(is_so.implies(self.sign_is(own.clone().minus(x.clone()), how)));
                    }
                }
                self.signs_multiply(&own, &a, &b).and(grows)
            }
            Arithmetic::Divide => {
                let against_one = [GreaterOrEqual, LessOrEqual].map(|how| {
                    let is_so =
                        b_is_positive.clone().and(self.sign_is(a.clone().minus(b.clone()), how));
                    is_so.implies(self.sign_is(own.clone().shifted(-1), how))
                });
                let is_at_least_one =
                    a_is_positive.and(self.sign_is(b.clone().shifted(-1), GreaterOrEqual));
                let shrinks = is_at_least_one
                    .implies(self.sign_is(own.clone().minus(a.clone()), LessOrEqual));
                let is_allowed = self.sign_is(b.clone(), NotEqual);
                is_allowed
                    .implies(self.signs_multiply(&own, &a, &b))
                    .and(Proposition::all(against_one))
                    .and(shrinks)
            }
            Arithmetic::Modulo => Proposition::all([Greater, Less].map(|how| {
                let is_short = self.sign_is(b.clone().minus(own.clone()), how);
                let has_its_sign = !self.sign_is(own.clone(), how.mirrored());
                self.sign_is(b.clone(), how).implies(is_short.and(has_its_sign))
            })),
            _ => a_is_positive.implies(self.sign_is(own.clone(), GreaterOrEqual)),
        };
        let tries = TRIED_OPERANDS.into_iter().filter_map(|value| {
            let result = match operator {
                Arithmetic::Multiply => a.clone().scaled(value),
                Arithmetic::Divide => a.clone().times(&number::whole(value).recip()),
                _ => return None,
            };
            let is_tried = self.sign_is(b.clone().shifted(-value), Equal);
            Some(is_tried.and(self.sign_is(own.clone().minus(result), Equal)))
        });
        let preference = Some(Proposition::any(tries)).filter(|own| *own != Proposition::FALSE);
        self.dimension_mut(dim).preference = preference;
        axiom
    }

    /// The values of a product or a quotient of operands that are bounded on both sides.
    fn corners(
        &self,
        operator: Arithmetic,
        a: &Linear,
        b: &Linear,
        ty: &Type,
    ) -> Option<super::ValueSet> {
        let [[a0, a1], [b0, b1]] =
            [a, b].map(|side| self.bounds(side, &[]).map(|end| end.map(|end| end.at)));
        let factors = match (operator, [b0?, b1?]) {
            (Arithmetic::Multiply, ends) => ends,
            (Arithmetic::Divide, ends) if (&ends[0] * &ends[1]).is_positive() => {
                ends.map(|end| end.recip())
            }
            _ => return None,
        };
        let products: Vec<_> =
            [a0?, a1?].iter().flat_map(|a| factors.each_ref().map(|b| a * b)).collect();
        let (low, high) = (products.iter().min()?, products.iter().max()?);
        let ends = if operator == Arithmetic::Divide {
            [low.floor(), high.ceil()]
        } else {
            [low.clone(), high.clone()]
        };
        Some(between(ends.map(|at| Some(End { at, included: true })), ty))
    }

    /// That `own` has the sign of `a * b`. A quotient of integers may be zero instead.
    fn signs_multiply(&mut self, own: &Linear, a: &Linear, b: &Linear) -> Proposition {
        let may_vanish = own.terms.keys().any(|&dim| {
            let dimension = self.dimension(dim);
            let divides = matches!(
                dimension.meaning,
                super::Meaning::Apply(Operator::Arithmetic(Arithmetic::Divide), _)
            );
            divides && dimension.ty == Type::Int
        });
        let (above, below) =
            if may_vanish { (GreaterOrEqual, LessOrEqual) } else { (Greater, Less) };
        let cases = [
            (Greater, Greater, above),
            (Less, Less, above),
            (Greater, Less, below),
            (Less, Greater, below),
        ];
        let signs = cases.map(|(of_a, of_b, of_own)| {
            let is_case = self.sign_is(a.clone(), of_a).and(self.sign_is(b.clone(), of_b));
            is_case.implies(self.sign_is(own.clone(), of_own))
        });
        let has_zero = self.sign_is(a.clone(), Equal).or(self.sign_is(b.clone(), Equal));
        Proposition::all(signs).and(has_zero.implies(self.sign_is(own.clone(), Equal)))
    }

    /// A whole number that only the axiom of `dim` speaks of.
    pub(super) fn quotient(&mut self, dim: Dim) -> Linear {
        Linear::of(self.apply(Operator::Quotient, vec![Term::Dim(dim)], &Type::Int).0)
    }

    /// That the sum lies from zero up to, but without, `unit`, which may be negative.
    pub(super) fn is_fraction_of(&mut self, sum: Linear, unit: &Number) -> Proposition {
        let (sum, unit) = if unit.is_negative() { (-sum, -unit) } else { (sum, unit.clone()) };
        let beyond = sum.clone().minus(Linear::constant(unit));
        self.sign_is(sum, GreaterOrEqual).and(self.sign_is(beyond, Less))
    }
}

/// The result as a sum, if it is a constant or a constant multiple of one side.
fn linear_result(operator: Arithmetic, left: &Linear, right: &Linear, ty: &Type) -> Option<Linear> {
    let result = match (operator, left.as_constant(), right.as_constant()) {
        (Arithmetic::Multiply, Some(factor), _) => right.clone().times(factor),
        (Arithmetic::Multiply, _, Some(factor)) => left.clone().times(factor),
        (Arithmetic::Power, Some(base), Some(exponent)) => {
            let Value::Int(exponent @ 0..=64) = number::to_value(exponent, &Type::Int)? else {
                return None;
            };
            let power = base.pow(exponent as i32);
            number::to_value(&power, ty)?;
            Linear::constant(power)
        }
        (Arithmetic::Power, _, Some(exponent)) if exponent.is_one() => left.clone(),
        (_, _, Some(divisor)) if divisor.is_zero() => return None,
        (Arithmetic::Modulo, Some(a), Some(b)) => Linear::constant(a - (a / b).floor() * b),
        (Arithmetic::Divide, Some(a), Some(b)) if *ty == Type::Int => {
            Linear::constant((a / b).trunc())
        }
        (Arithmetic::Divide, Some(a), Some(b)) => {
            let (Value::Decimal(a), Value::Decimal(b)) =
                (number::to_value(a, ty)?, number::to_value(b, ty)?)
            else {
                return None;
            };
            Linear::constant(number::of_value(&Value::Decimal(a.checked_div(b)?))?)
        }
        (Arithmetic::Divide, _, Some(divisor)) => {
            number::to_value(&divisor.recip(), ty)?;
            left.clone().times(&divisor.recip())
        }
        _ => return None,
    };
    Some(result).filter(Linear::is_short)
}
