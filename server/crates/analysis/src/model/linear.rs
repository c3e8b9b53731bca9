//! Arithmetic, read as sums of dimensions.

use std::{collections::BTreeMap, ops::Neg};

use num_traits::{One, Signed, Zero};
use tl_program::{Type, Value, ir::Comparison};

use super::{
    Dim, Meaning, Proposition, Space, Term, ValueSet,
    number::{self, Number},
};

/// A product with a longer factor is an unknown value, since each further one would cost more.
const LONGEST_FACTOR_BITS: u64 = 512;

/// A sum of multiples of dimensions, and a constant. No factor is zero.
///
/// Dates count as days, and Booleans as 0 and 1. The difference of two texts has only a sign.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub terms: BTreeMap<Dim, Number>,
    pub constant: Number,
}

impl Linear {
    pub fn of(dim: Dim) -> Self {
        Self { terms: [(dim, Number::one())].into(), ..Self::default() }
    }

    pub fn constant(constant: Number) -> Self {
        Self { constant, ..Self::default() }
    }

    pub fn shifted(mut self, by: i64) -> Self {
        self.constant += number::whole(by);
        self
    }

    pub fn scaled(self, by: i64) -> Self {
        self.times(&number::whole(by))
    }

    pub fn plus(mut self, other: Self) -> Self {
        for (dim, factor) in other.terms {
            let factor = self.terms.remove(&dim).unwrap_or_default() + factor;
            self.terms.extend((!factor.is_zero()).then_some((dim, factor)));
        }
        Self { constant: self.constant + other.constant, ..self }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(-other)
    }

    pub fn times(mut self, factor: &Number) -> Self {
        self.terms.values_mut().chain([&mut self.constant]).for_each(|own| *own *= factor);
        self.terms.retain(|_, factor| !factor.is_zero());
        self
    }

    pub(super) fn is_short(&self) -> bool {
        let mut factors = self.terms.values().chain([&self.constant]);
        factors.all(|own| own.numer().bits() + own.denom().bits() <= LONGEST_FACTOR_BITS)
    }

    pub fn as_constant(&self) -> Option<&Number> {
        self.terms.is_empty().then_some(&self.constant)
    }
}

/// Whether values of the type can stand in a [`Linear`].
pub(super) fn is_countable(ty: &Type) -> bool {
    *ty == Type::Decimal || ty.ordinals().is_some()
}

impl Space<'_> {
    /// The term as a sum. `null` counts as 0: nothing that depends on it is ever evaluated.
    pub(crate) fn linear(&mut self, term: &Term) -> Linear {
        match term {
            Term::Constant(value) => Linear::constant(number::of_value(value).unwrap_or_default()),
            Term::Sum(sum, _) => sum.clone(),
            _ => {
                let dim = self.dim_for(term, &Type::Unknown);
                match &self.dimension(dim).meaning {
                    Meaning::Sum(sum) => sum.clone(),
                    _ => Linear::of(dim),
                }
            }
        }
    }

    /// That the sum compares so with zero.
    ///
    /// Sums that differ only in their constant, or in their sign, share a dimension. So the solver
    /// needs no arithmetic to see that `a + b < 5` and `7 < b + a` exclude each other.
    pub(crate) fn sign_is(&mut self, sum: Linear, comparison: Comparison) -> Proposition {
        let Some((&first, factor)) = sum.terms.first_key_value() else {
            return Proposition::constant(comparison.accepts(sum.constant.cmp(&Number::zero())));
        };
        if factor.is_negative() {
            return self.sign_is(-sum, comparison.mirrored());
        }
        if let Some(truth) = self.sign_by_bounds(&sum, comparison) {
            return Proposition::constant(truth);
        }
        let dimension = self.dimension(first);
        if sum.terms.len() == 1
            && !dimension.domain.contains(&Value::Null)
            && let Some(values) =
                compared(dimension.ty.required(), comparison, &(-&sum.constant / factor))
        {
            return self.is_in(first, values);
        }
        let is_whole = |(dim, factor): (&Dim, &Number)| {
            factor.is_integer()
                && !matches!(self.dimension(*dim).ty.required(), Type::Decimal | Type::Text)
        };
        let ty = if sum.terms.iter().all(is_whole) { Type::Int } else { Type::Decimal };
        let (sum, ty, values) = match compared(&ty, comparison, &-&sum.constant) {
            Some(values) => (Linear { constant: Number::zero(), ..sum }, ty, values),
            None => (sum, Type::Decimal, ValueSet::compare(comparison, &Type::Decimal.zero())),
        };
        Proposition::In(self.intern(Meaning::Sum(sum), &ty).0, values)
    }

    /// That no term of the sum is `null`.
    pub(super) fn is_defined(&self, sum: &Linear) -> Proposition {
        Proposition::all(sum.terms.keys().map(|&dim| self.is_in(dim, ValueSet::not_null())))
    }
}

/// The values of the type that compare so with the number; `None` if no value marks the boundary.
pub(super) fn compared(ty: &Type, comparison: Comparison, number: &Number) -> Option<ValueSet> {
    use Comparison::*;
    if !is_countable(ty) || *ty == Type::Bool {
        return None;
    }
    let (comparison, number) = match comparison {
        _ if *ty == Type::Decimal || number.is_integer() => (comparison, number.clone()),
        Equal => return Some(ValueSet::empty()),
        NotEqual => return Some(ValueSet::all()),
        Less | LessOrEqual => (LessOrEqual, number.floor()),
        Greater | GreaterOrEqual => (Greater, number.floor()),
    };
    Some(ValueSet::compare(comparison, &number::to_value(&number, ty)?))
}

impl Neg for Linear {
    type Output = Self;

    fn neg(self) -> Self {
        self.times(&-Number::one())
    }
}
