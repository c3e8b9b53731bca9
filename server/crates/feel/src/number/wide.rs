//! The operations on numbers that need more than 128 bits on the way.

use dashu_float::round::{Rounded, mode::HalfEven};
use dashu_float::{Context, FBig, Repr};

use super::{MAX_MAGNITUDE, Number, PRECISION, digits};

const CONTEXT: Context<HalfEven> = Context::new(PRECISION as usize);

/// `dashu-float` can miss the last digit of a difference or a root, so those are worked out with
/// room to spare, and rounded afterwards.
const ROOMY: Context<HalfEven> = Context::new(3 * PRECISION as usize);

/// `e` to a power beyond this is out of range, whatever its sign.
const MAX_LOGARITHM: i64 = 14_300;

impl Number {
    fn wide(self) -> Repr<10> {
        let (coefficient, exponent) = self.parts();
        Repr::new(coefficient.into(), exponent as isize)
    }

    pub(super) fn wide_sum(self, other: Self) -> Self {
        narrow(ROOMY.add(&self.wide(), &other.wide())).unwrap_or(Self::HUGE)
    }

    pub(super) fn wide_product(self, other: Self) -> Self {
        narrow(CONTEXT.mul(&self.wide(), &other.wide())).unwrap_or(Self::HUGE)
    }

    /// The remainder with the dividend's sign, where the exponents are far apart.
    pub(super) fn wide_remainder(self, divisor: Self) -> Self {
        if self.exponent < divisor.exponent {
            return self;
        }
        let ((mut remainder, mut exponent), (bottom, least)) = (self.parts(), divisor.parts());
        remainder %= bottom;
        while exponent > least {
            let count = (exponent - least).min((38 - digits(bottom)).into());
            remainder = remainder * 10_i128.pow(count as u32) % bottom;
            exponent -= count;
        }
        Self::new(remainder, least)
    }

    pub(crate) fn sqrt(self) -> Option<Self> {
        if self.is_negative() { None } else { narrow(ROOMY.sqrt(&self.wide())) }
    }

    pub(crate) fn ln(self) -> Option<Self> {
        if self <= Self::ZERO { None } else { narrow(CONTEXT.ln(&self.wide(), None)) }
    }

    pub(crate) fn exp(self) -> Option<Self> {
        if self.abs() > Self::from(MAX_LOGARITHM) {
            return Some(if self.is_negative() { Self::ZERO } else { Self::HUGE });
        }
        if self.is_zero() || self.magnitude() < -40 {
            return Some(Self::ONE);
        }
        narrow(CONTEXT.exp(&self.wide(), None))
    }

    /// `None` where the power is not a real number.
    pub(crate) fn pow(self, exponent: Self) -> Option<Self> {
        if exponent.is_zero() {
            return Some(Self::ONE);
        }
        if self.is_zero() {
            return (!exponent.is_negative()).then_some(Self::ZERO);
        }
        if let Some(count) = exponent.integer()
            && count.unsigned_abs() <= 10 * MAX_MAGNITUDE as u64
        {
            return self.whole_power(count);
        }
        if self.is_negative() {
            let odd = !exponent.modulo(2.into()).filter(|_| exponent.is_integer())?.is_zero();
            return self.abs().pow(exponent).map(|power| if odd { -power } else { power });
        }
        let logarithm = self.ln()? * exponent;
        if logarithm.abs() > Self::from(MAX_LOGARITHM) || logarithm.magnitude() < -40 {
            return logarithm.exp();
        }
        if logarithm.is_zero() {
            return Some(Self::ONE);
        }
        narrow(CONTEXT.powf(&self.wide(), &exponent.wide(), None))
    }

    fn whole_power(self, count: i64) -> Option<Self> {
        let (coefficient, exponent) = self.parts();
        let exact = coefficient.checked_pow(count.unsigned_abs() as u32);
        match exact.map(|power| (power, Self::new(power, exponent * count.abs()))) {
            Some((_, power)) if count > 0 => Some(power),
            Some((exact, power)) if power.parts().0 == exact && !power.is_huge() => {
                Self::ONE.checked_div(power)
            }
            _ => narrow(CONTEXT.powi(&self.wide(), count.into())),
        }
    }
}

fn narrow<E>(result: Result<Rounded<FBig<HalfEven, 10>>, E>) -> Option<Number> {
    let rounded = result.ok()?.value().with_precision(PRECISION as usize).value();
    let (significand, exponent) = rounded.into_repr().into_parts();
    Some(Number::new(significand.try_into().ok()?, exponent as i64))
}
