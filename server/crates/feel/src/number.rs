//! FEEL's numbers: decimals of 34 digits, rounded half to even, as in IEEE 754 decimal128.
//!
//! A number is `coefficient × 10^exponent`, and needs no allocation. The four operations, which are
//! most of a model's work, are done in 128 bits. Roots, powers and logarithms go to `dashu-float`.

mod text;
mod wide;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};

const PRECISION: u32 = 34;
/// The exponents of the leading digits of decimal128's largest and smallest numbers.
const MAX_MAGNITUDE: i64 = 6144;
const MIN_MAGNITUDE: i64 = -6176;

const POWERS_OF_TEN: [i128; 39] = {
    let mut powers = [1; 39];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// Trailing zeros are kept for printing, as in `1.50`, and ignored by comparisons.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(8))]
pub struct Number {
    coefficient: i128,
    exponent: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    HalfEven,
    HalfUp,
    HalfDown,
    /// Away from zero.
    Up,
    /// Toward zero.
    Down,
    Floor,
    Ceiling,
}

impl Number {
    pub const ZERO: Self = Self { coefficient: 0, exponent: 0 };
    pub const ONE: Self = Self { coefficient: 1, exponent: 0 };
    /// Stands for every result beyond the range.
    const HUGE: Self = Self { coefficient: 1, exponent: 1_000_000 };

    /// `coefficient × 10^exponent`, rounded to 34 digits.
    #[inline]
    pub fn new(coefficient: i128, exponent: i64) -> Self {
        let fits = coefficient.unsigned_abs() < POWERS_OF_TEN[PRECISION as usize] as u128;
        if fits && (-6000..6000).contains(&exponent) {
            Self { coefficient, exponent: exponent as i32 }
        } else {
            Self::rounded(coefficient, exponent)
        }
    }

    fn rounded(coefficient: i128, exponent: i64) -> Self {
        let magnitude = exponent.saturating_add(i64::from(digits(coefficient)) - 1);
        if coefficient == 0 || magnitude < MIN_MAGNITUDE {
            return Self::ZERO;
        }
        if magnitude > MAX_MAGNITUDE {
            return Self { coefficient: coefficient.signum(), ..Self::HUGE };
        }
        match digits(coefficient).saturating_sub(PRECISION) {
            0 => Self { coefficient, exponent: exponent as i32 },
            excess => Self::new(
                drop_digits(coefficient, excess, Rounding::HalfEven),
                exponent + i64::from(excess),
            ),
        }
    }

    /// The coefficient and the exponent.
    pub fn parts(self) -> (i128, i64) {
        (self.coefficient, self.exponent.into())
    }

    /// Whether the number lies beyond 10^6145, so that its value is lost.
    pub fn is_huge(self) -> bool {
        self.exponent == Self::HUGE.exponent
    }

    pub fn is_zero(self) -> bool {
        self.coefficient == 0
    }

    pub fn is_negative(self) -> bool {
        self.coefficient < 0
    }

    pub fn is_integer(self) -> bool {
        self.exponent >= 0 || self.round(0, Rounding::Down) == self
    }

    pub fn abs(self) -> Self {
        Self { coefficient: self.coefficient.abs(), ..self }
    }

    /// The same number without trailing zeros.
    pub fn normalized(self) -> Self {
        if self.is_zero() { Self::ZERO } else { self.without_zeros(i64::MAX) }
    }

    fn without_zeros(mut self, greatest_exponent: i64) -> Self {
        for count in [32, 16, 8, 4, 2, 1] {
            let power = POWERS_OF_TEN[count as usize];
            if i64::from(self.exponent + count) <= greatest_exponent
                && self.coefficient.trailing_zeros() >= count as u32
                && self.coefficient % power == 0
            {
                self =
                    Self { coefficient: self.coefficient / power, exponent: self.exponent + count };
            }
        }
        self
    }

    /// The whole part, if it fits.
    pub fn truncated(self) -> Option<i128> {
        if self.exponent == 0 {
            return Some(self.coefficient);
        }
        let whole = self.round(0, Rounding::Down);
        scale_up(whole.coefficient, whole.exponent)
    }

    /// The number itself, if it is whole and fits.
    pub fn integer(self) -> Option<i64> {
        self.truncated().filter(|_| self.is_integer())?.try_into().ok()
    }

    pub fn round_half_even(self, places: i32) -> Self {
        self.round(places, Rounding::HalfEven)
    }

    /// Rounds to so many places after the point, and pads with zeros where they fit.
    pub(crate) fn round(self, places: i32, rounding: Rounding) -> Self {
        let exponent = -i64::from(places);
        match self.exponent + places {
            missing @ 0.. => match scale_up(self.coefficient, missing) {
                Some(padded) if digits(padded) <= PRECISION => Self::new(padded, exponent),
                _ => self,
            },
            excess => {
                Self::new(drop_digits(self.coefficient, excess.unsigned_abs(), rounding), exponent)
            }
        }
    }

    /// Both coefficients at the smaller exponent, and that exponent.
    #[inline]
    fn aligned(self, other: Self) -> Option<(i128, i128, i32)> {
        let (left, right) = (self.coefficient, other.coefficient);
        match self.exponent - other.exponent {
            0 => Some((left, right, self.exponent)),
            gap @ 1.. => Some((scale_up(left, gap)?, right, other.exponent)),
            gap => Some((left, scale_up(right, -gap)?, self.exponent)),
        }
    }

    /// `None` for a zero divisor.
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        let (top, bottom) = (self.coefficient.abs(), divisor.coefficient.abs());
        let (mut quotient, mut remainder) = (top.checked_div(bottom)?, top % bottom);
        let preferred = i64::from(self.exponent - divisor.exponent);
        let mut exponent = preferred;
        // Long division, by as many digits at a time as 128 bits allow.
        while remainder != 0 && digits(quotient) <= PRECISION {
            let count = (38 - digits(bottom)).min(36 - digits(quotient));
            let power = POWERS_OF_TEN[count as usize];
            let next = remainder * power / bottom;
            (quotient, remainder) = (quotient * power + next, remainder * power - next * bottom);
            exponent -= i64::from(count);
        }
        let sign = if self.is_negative() == divisor.is_negative() { 1 } else { -1 };
        Some(match remainder {
            0 => Self::new(sign * quotient, exponent).without_zeros(preferred),
            // A last digit that is not zero keeps what lies just above a half from being a tie.
            _ => Self::new(sign * (quotient * 10 + 1), exponent - 1),
        })
    }

    /// The remainder, which has the sign of the divisor.
    pub(crate) fn modulo(self, divisor: Self) -> Option<Self> {
        let remainder = match self.aligned(divisor) {
            _ if divisor.is_zero() => return None,
            Some((left, right, exponent)) => Self::new(left.checked_rem(right)?, exponent.into()),
            None => self.wide_remainder(divisor),
        };
        let opposed = !remainder.is_zero() && remainder.is_negative() != divisor.is_negative();
        Some(if opposed { remainder + divisor } else { remainder })
    }

    /// The exponent of the leading digit.
    fn magnitude(self) -> i64 {
        i64::from(self.exponent) + i64::from(digits(self.coefficient)) - 1
    }
}

fn digits(coefficient: i128) -> u32 {
    coefficient.unsigned_abs().checked_ilog10().map_or(0, |log| log + 1)
}

#[inline]
fn scale_up(coefficient: i128, count: i32) -> Option<i128> {
    match POWERS_OF_TEN.get(count as usize) {
        Some(&power) => product(coefficient, power),
        None => (coefficient == 0).then_some(0),
    }
}

#[inline]
fn product(left: i128, right: i128) -> Option<i128> {
    match (i64::try_from(left), i64::try_from(right)) {
        (Ok(left), Ok(right)) => Some(i128::from(left) * i128::from(right)),
        _ => left.checked_mul(right),
    }
}

fn drop_digits(coefficient: i128, count: u32, rounding: Rounding) -> i128 {
    let (kept, dropped, against_half) = match POWERS_OF_TEN.get(count as usize) {
        Some(&power) => {
            let kept = coefficient / power;
            let dropped = (coefficient - kept * power).abs();
            (kept, dropped, dropped.cmp(&(power - dropped)))
        }
        None => (0, coefficient, Ordering::Less),
    };
    let away = match rounding {
        Rounding::HalfEven => against_half.is_gt() || (against_half.is_eq() && kept & 1 == 1),
        Rounding::HalfUp => against_half.is_ge(),
        Rounding::HalfDown => against_half.is_gt(),
        Rounding::Up => true,
        Rounding::Down => false,
        Rounding::Floor => coefficient < 0,
        Rounding::Ceiling => coefficient > 0,
    };
    if away && dropped != 0 { kept + coefficient.signum() } else { kept }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self { coefficient: integer.into(), exponent: 0 }
    }
}

impl Add for Number {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if let Some((left, right, exponent)) = self.aligned(other)
            && let Some(sum) = left.checked_add(right)
        {
            return Self::new(sum, exponent.into());
        }
        self.wide_sum(other)
    }
}

impl Sub for Number {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Number {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        match product(self.coefficient, other.coefficient) {
            Some(product) => Self::new(product, self.exponent.add(other.exponent).into()),
            None => self.wide_product(other),
        }
    }
}

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self { coefficient: -self.coefficient, ..self }
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(*other) {
            Some((left, right, _)) => left.cmp(&right),
            // The one that could not be aligned is the farther from zero.
            None if self.exponent > other.exponent => self.parts().0.cmp(&0),
            None => 0.cmp(&other.parts().0),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.normalized().parts().hash(state);
    }
}
