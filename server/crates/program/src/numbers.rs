//! Arithmetic on ints and decimals, with every failure named.

use std::{cmp::Ordering, fmt::Display};

use rust_decimal::{Decimal, MathematicalOps, RoundingStrategy, prelude::ToPrimitive};

use crate::{
    fault::{Fault, Result},
    ir::Arithmetic,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    HalfAwayFromZero,
    HalfToEven,
    Down,
    Up,
}

#[inline(always)]
pub fn int(operator: Arithmetic, a: i64, b: i64) -> Result<i64> {
    let result = match operator {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        Arithmetic::Divide => a.checked_div(b),
        Arithmetic::Modulo => (b != 0).then(|| {
            let rest = a.wrapping_rem(b);
            if rest != 0 && (rest ^ b) < 0 { rest + b } else { rest }
        }),
        Arithmetic::Power => return int_power(a, b),
    };
    result.ok_or_else(|| failure(operator, a, b, "an int"))
}

fn int_power(base: i64, exponent: i64) -> Result<i64> {
    if exponent < 0 {
        let message = format!("{base} ^ {exponent} is no int: write the base as {base}.0");
        return Err(Fault::bad_input(message));
    }
    // Past 64, only the exponent's parity can matter.
    let bounded = if exponent > 64 { 64 + exponent % 2 } else { exponent };
    let power = base.checked_pow(bounded as u32);
    power.ok_or_else(|| failure(Arithmetic::Power, base, exponent, "an int"))
}

pub fn decimal(operator: Arithmetic, a: Decimal, b: Decimal) -> Result<Decimal> {
    let result = match operator {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => product(a, b),
        Arithmetic::Divide => quotient(a, b),
        Arithmetic::Modulo => a.checked_rem(b).and_then(|rest| {
            let has_wrong_sign = !rest.is_zero() && rest.is_sign_negative() != b.is_sign_negative();
            if has_wrong_sign { rest.checked_add(b) } else { Some(rest) }
        }),
        Arithmetic::Power if a.is_zero() && b < Decimal::ZERO => {
            return Err(Fault::division_by_zero(1));
        }
        Arithmetic::Power if a < Decimal::ZERO && !b.is_integer() => {
            return Err(Fault::bad_input(format!("{a} ^ {b} is not a real number")));
        }
        Arithmetic::Power => decimal_power(a, b),
    };
    result.map(without_negative_zero).ok_or_else(|| failure(operator, a, b, "a decimal"))
}

/// One that is too small to hold is a plain zero, however far it falls short.
fn product(a: Decimal, b: Decimal) -> Option<Decimal> {
    a.checked_mul(b).map(|product| if product.is_zero() { Decimal::ZERO } else { product })
}

/// Keeps only the trailing zeros that the operands call for: `5.00 / 2` is `2.50`, `5 / 2.0` is `2.5`.
fn quotient(a: Decimal, b: Decimal) -> Option<Decimal> {
    let mut quotient = a.checked_div(b)?.normalize();
    quotient.rescale(quotient.scale().max(a.scale().saturating_sub(b.scale())));
    Some(quotient)
}

fn decimal_power(base: Decimal, exponent: Decimal) -> Option<Decimal> {
    // A power below one keeps few of its digits, which its reciprocal would show.
    if exponent < Decimal::ZERO && base.abs() < Decimal::ONE {
        return decimal_power(quotient(Decimal::ONE, base)?, -exponent);
    }
    let size = exponent.abs();
    let mut power = whole_power(base, size.trunc().to_u128()?);
    if !size.is_integer() {
        let root = match size.fract() {
            fraction if fraction == Decimal::new(5, 1) => base.sqrt(),
            fraction => base.checked_powd(fraction),
        };
        power = power.and_then(|power| Some(power.checked_mul(root?)?.normalize()));
    }
    match power {
        _ if exponent >= Decimal::ZERO => power,
        Some(power) => quotient(Decimal::ONE, power),
        // The reciprocal of what is too large to hold is too small to tell from zero.
        None => Some(Decimal::ZERO),
    }
}

fn whole_power(mut base: Decimal, mut exponent: u128) -> Option<Decimal> {
    let mut power = Decimal::ONE;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = product(power, base)?;
        }
        exponent /= 2;
        if exponent > 0 {
            base = product(base, base)?;
        }
    }
    Some(power)
}

/// Rounds to so many places, which may be negative.
pub fn round(number: Decimal, places: i64, rounding: Rounding) -> Result<Decimal> {
    if places >= 0 {
        let strategy = match rounding {
            Rounding::HalfAwayFromZero => RoundingStrategy::MidpointAwayFromZero,
            Rounding::HalfToEven => RoundingStrategy::MidpointNearestEven,
            Rounding::Down => RoundingStrategy::ToNegativeInfinity,
            Rounding::Up => RoundingStrategy::ToPositiveInfinity,
        };
        let places = places.min(Decimal::MAX_SCALE.into()) as u32;
        return Ok(without_negative_zero(number.round_dp_with_strategy(places, strategy)));
    }
    // No decimal reaches half of 10^30.
    let unit = 10_i128.pow(places.unsigned_abs().min(30) as u32);
    let (whole, has_fraction) =
        (number.floor().to_i128().unwrap_or_default(), !number.is_integer());
    let (units, rest) = (whole.div_euclid(unit), whole.rem_euclid(unit));
    let goes_up = match (rounding, (2 * rest, has_fraction).cmp(&(unit, false))) {
        (Rounding::Down, _) => false,
        (Rounding::Up, _) => rest > 0 || has_fraction,
        (Rounding::HalfAwayFromZero, Ordering::Equal) => whole > 0,
        (Rounding::HalfToEven, Ordering::Equal) => units % 2 != 0,
        (_, against_half) => against_half.is_gt(),
    };
    Decimal::try_from_i128_with_scale((units + i128::from(goes_up)) * unit, 0)
        .map_err(|_| Fault::overflow(format_args!("round({number}, {places})"), "a decimal"))
}

/// Reads digits with an optional sign and decimal point, and no other form.
pub fn parse_decimal(text: &str) -> Option<Decimal> {
    let mut groups = text.strip_prefix(['+', '-']).unwrap_or(text).splitn(2, '.');
    let is_plain =
        groups.all(|group| !group.is_empty() && group.bytes().all(|b| b.is_ascii_digit()));
    Decimal::from_str_exact(text).ok().filter(|_| is_plain).map(without_negative_zero)
}

/// A whole decimal as an int.
pub fn to_int(whole: Decimal) -> Result<i64> {
    whole.to_i64().ok_or_else(|| Fault::overflow(whole, "an int"))
}

pub fn without_negative_zero(number: Decimal) -> Decimal {
    if number.is_zero() { number.abs() } else { number }
}

#[cold]
#[inline(never)]
fn failure<N: Display + Default + PartialEq>(operator: Arithmetic, a: N, b: N, ty: &str) -> Fault {
    let symbol = match operator {
        Arithmetic::Divide | Arithmetic::Modulo if b == N::default() => {
            return Fault::division_by_zero(a);
        }
        Arithmetic::Add => "+",
        Arithmetic::Subtract => "-",
        Arithmetic::Multiply => "*",
        Arithmetic::Divide => "/",
        Arithmetic::Modulo => "mod",
        Arithmetic::Power => "^",
    };
    Fault::overflow(format_args!("{a} {symbol} {b}"), ty)
}
