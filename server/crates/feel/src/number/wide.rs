//! The operations on numbers that need more than 128 bits on the way.
//!
//! Sums and products keep 37 digits, and in a 38th whether anything was dropped, which is all that
//! rounding to 34 needs.

use dashu_float::round::{Rounded, mode::HalfEven};
use dashu_float::{Context, FBig, Repr};

use super::{MAX_MAGNITUDE, Number, POWERS_OF_TEN, PRECISION, digits};

const CONTEXT: Context<HalfEven> = Context::new(PRECISION as usize);

/// `dashu-float` can miss the last digit of a root, so that is worked out with room to spare, and
/// rounded afterwards.
const ROOMY: Context<HalfEven> = Context::new(3 * PRECISION as usize);

/// `e` to a power beyond this is out of range, whatever its sign.
const MAX_LOGARITHM: i64 = 14_300;

impl Number {
    fn wide(self) -> Repr<10> {
        let (coefficient, exponent) = self.parts();
        Repr::new(coefficient.into(), exponent as isize)
    }

    /// The sum, where the exponents are too far apart to be aligned.
    pub(super) fn wide_sum(self, other: Self) -> Self {
        let (large, small) =
            if self.exponent > other.exponent { (self, other) } else { (other, self) };
        let ((large, exponent), (small, least)) = (large.parts(), small.parts());
        let padding = 37 - digits(large);
        let exponent = exponent - i64::from(padding);
        let (kept, dropped) = match POWERS_OF_TEN.get((exponent - least) as usize) {
            Some(&power) => (small / power, small % power),
            None => (0, small),
        };
        let sum = large * POWERS_OF_TEN[padding as usize] + kept;
        Self::new(sum * 10 + dropped.signum(), exponent - 1)
    }

    /// The product, where it has more than 38 digits. It is long multiplication in base 10^17.
    pub(super) fn wide_product(self, other: Self) -> Self {
        const BASE: i128 = POWERS_OF_TEN[17];
        let halves = |number: i128| (number / BASE, number % BASE);
        let ((left, left_exponent), (right, right_exponent)) = (self.parts(), other.parts());
        let ((left_high, left_low), (right_high, right_low)) = (halves(left), halves(right));
        let (carry, last) = halves(left_low * right_low);
        let (carry, middle) = halves(left_high * right_low + left_low * right_high + carry);
        let (high, low) = (left_high * right_high + carry, middle * BASE + last);
        let taken = 37 - digits(high) as usize;
        let power = POWERS_OF_TEN[34 - taken];
        let kept = high * POWERS_OF_TEN[taken] + low / power;
        let exponent = left_exponent + right_exponent + 33 - taken as i64;
        Self::new(kept * 10 + (low % power).signum(), exponent)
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
