//! Exact numbers, for the values that can stand in a sum.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rust_decimal::Decimal;
use tl_program::{Type, Value};

use super::End;

pub type Number = num_rational::BigRational;

pub fn whole(number: impl Into<BigInt>) -> Number {
    Number::from_integer(number.into())
}

pub fn of_value(value: &Value) -> Option<Number> {
    match *value {
        Value::Decimal(number) => {
            Some(Number::new(number.mantissa().into(), ten_to(number.scale())))
        }
        _ => value.ordinal().map(whole),
    }
}

/// `None` if the type has no value that is exactly this number.
pub fn to_value(number: &Number, ty: &Type) -> Option<Value> {
    let integer = || number.is_integer().then(|| number.to_integer().to_i64())?;
    Some(match ty.required() {
        Type::Bool => Value::Bool(!number.is_zero()),
        Type::Decimal => {
            let scaled = |scale| (number * ten_to(scale), scale);
            let mut scalings = (0..=Decimal::MAX_SCALE).map(scaled);
            let (digits, scale) = scalings.find(|(digits, _)| digits.is_integer())?;
            let digits = digits.to_integer().to_i128()?;
            Value::Decimal(Decimal::try_from_i128_with_scale(digits, scale).ok()?)
        }
        ty if ty.ordinals().is_some() => ty.value_at(integer()?)?,
        _ => Value::Int(integer()?),
    })
}

/// The number between the ends that has the fewest decimal places, and then is nearest to zero.
pub fn simplest(
    low: Option<&End<Number>>,
    high: Option<&End<Number>>,
    must_be_whole: bool,
) -> Option<Number> {
    let places = if must_be_whole { 0 } else { Decimal::MAX_SCALE };
    let with_places = |places| {
        let unit = ten_to(places);
        let first = low.map(|End { at, included }| match at * &unit {
            at if *included => at.ceil(),
            at => at.floor() + Number::one(),
        });
        let last = high.map(|End { at, included }| match at * &unit {
            at if *included => at.floor(),
            at => at.ceil() - Number::one(),
        });
        if first.is_some() && last.is_some() && first > last {
            return None;
        }
        let nearest = first.filter(Signed::is_positive).or(last.filter(Signed::is_negative));
        Some(nearest.unwrap_or_else(Number::zero) / unit)
    };
    (0..=places).find_map(with_places).or_else(|| {
        let (low, high) = low.zip(high).filter(|_| !must_be_whole)?;
        let has_room = low.at < high.at || low == high && low.included;
        has_room.then(|| (&low.at + &high.at) / whole(2))
    })
}

fn ten_to(power: u32) -> BigInt {
    BigInt::from(10).pow(power)
}

impl End<Value> {
    pub(crate) fn to_number(&self) -> Option<End<Number>> {
        Some(End { at: of_value(&self.at)?, included: self.included })
    }
}
