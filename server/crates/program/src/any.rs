//! The type `any`, whose values are FEEL's and carry their own types.
//!
//! | TL | FEEL |
//! |---|---|
//! | `int`, `decimal` | number; digits past the 28th are rounded on the way back |
//! | `char`, `text` | string |
//! | `date`, `time`, `datetime` | the same, without a zone and in whole seconds |
//! | a set, or a tuple without names | list |
//! | a record, or several outputs | context |

mod code;

use std::{fmt, sync::Arc, time::Duration};

use rust_decimal::Decimal;
use tl_feel::{self as feel, Number, Zone};

pub use self::code::FeelCode;
use crate::{
    Date, DateTime, Time, Type, Value, converted,
    fault::{Fault, Result, abridged},
};

/// What FEEL's `now()` gives.
pub type Moment = feel::DateTime;

/// The moment so long after the start of 1970, in UTC and to the millisecond.
pub fn moment_after_epoch(elapsed: Duration) -> Moment {
    let nanoseconds = elapsed.as_millis() as i128 * (NANOSECONDS / 1000);
    Moment::at_instant(nanoseconds, Zone::UTC)
        .unwrap_or(Moment::midnight(feel::Date::EPOCH, Zone::UTC))
}

/// Reads a date and time, with or without a zone. A date alone is its midnight in UTC.
pub fn parse_moment(text: &str) -> Option<Moment> {
    Moment::parse(text).or_else(|| Some(Moment::midnight(feel::Date::parse(text)?, Zone::UTC)))
}

const NANOSECONDS: i128 = 1_000_000_000;

/// A value of the type `any`, other than `null`, which is [`Value::Null`] there too.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Any(Arc<feel::Value>);

/// Why a FEEL value is not one of a TL type.
enum Misfit {
    /// It is another kind of value.
    Kind,
    /// It is the right kind, but too large or too precise, or it has a zone.
    Range,
}

impl Any {
    /// The value as one of the type `any`.
    pub fn wrap(value: &Value) -> Value {
        match value {
            Value::Any(_) => value.clone(),
            _ => Self::of_feel(to_feel(value)),
        }
    }

    pub fn of_feel(value: feel::Value) -> Value {
        if value.is_null() { Value::Null } else { Value::Any(Self(value.into())) }
    }

    /// Any JSON, as a value of the type `any`. A string stays a string, even if it spells a date.
    pub fn of_json(json: &str) -> Option<Value> {
        feel::Value::from_json(json).map(Self::of_feel)
    }

    pub fn feel(&self) -> &feel::Value {
        &self.0
    }

    /// The value as a `ty`, if it is one.
    pub fn to_value(&self, ty: &Type) -> Option<Value> {
        from_feel(&self.0, ty).ok()
    }

    pub fn json(&self) -> String {
        self.0.to_json()
    }
}

/// As a TL expression that converts to this value.
impl fmt::Display for Any {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ty = match &*self.0 {
            feel::Value::Boolean(_) => Type::Bool,
            feel::Value::Number(_) => Type::Decimal,
            feel::Value::Date(_) => Type::Date,
            feel::Value::Time(_) => Type::Time,
            feel::Value::DateTime(_) => Type::DateTime,
            _ => Type::Text,
        };
        match self.to_value(&ty).filter(|value| to_feel(value) == *self.0) {
            Some(Value::Decimal(number)) => number.normalize().fmt(f),
            Some(value) => value.fmt(f),
            None => write!(f, "feel({})", Value::Text(self.0.to_string().into())),
        }
    }
}

/// A value of the type `any`, where a `ty` is needed. As in DMN, another kind of value is `null`
/// where the type allows that, and a condition holds only if it is `true`.
pub fn convert(value: &Value, ty: &Type) -> Result<Value> {
    let misfit = match value {
        Value::Any(any) => match from_feel(&any.0, ty) {
            Ok(value) => return Ok(value),
            Err(misfit) => misfit,
        },
        _ => Misfit::Kind,
    };
    match misfit {
        Misfit::Kind if *ty == Type::Bool => Ok(Value::Bool(false)),
        Misfit::Kind if ty.holds_null() => Ok(Value::Null),
        Misfit::Kind => converted(value, ty),
        Misfit::Range => Err(Fault::new(
            crate::ErrorCode::Overflow,
            format!("the type `{}` cannot hold {}", ty.required(), abridged(value)),
        )),
    }
}

pub fn to_feel(value: &Value) -> feel::Value {
    let date = |date: &Date| feel::Date::new(date.year(), date.month(), date.day());
    let time = |time: &Time| feel::Time::new(i128::from(time.seconds()) * NANOSECONDS, Zone::Local);
    match value {
        Value::Null => feel::Value::Null,
        Value::Bool(flag) => (*flag).into(),
        Value::Int(number) => (*number).into(),
        Value::Decimal(number) => Number::new(number.mantissa(), -i64::from(number.scale())).into(),
        Value::Char(c) => c.to_string().into(),
        Value::Text(text) => feel::Value::String(text.clone()),
        Value::Date(day) => date(day).into(),
        Value::Time(of_day) => time(of_day).into(),
        Value::DateTime(moment) => {
            date(&moment.date).map(|date| Moment { date, time: time(&moment.time) }).into()
        }
        Value::Tuple(parts) if let Some(names) = parts.names() => {
            feel::Context::from_iter(names.iter().zip(parts.iter().map(to_feel))).into()
        }
        Value::Tuple(_) | Value::Set(_) => value.parts().iter().map(to_feel).collect(),
        Value::Any(any) => (*any.0).clone(),
    }
}

fn from_feel(value: &feel::Value, ty: &Type) -> std::result::Result<Value, Misfit> {
    use feel::Value as Feel;
    let date = |date: &feel::Date| Date::new(date.year(), date.month(), date.day());
    let time = |time: &feel::Time| {
        let plain = time.zone == Zone::Local && time.nanoseconds() % NANOSECONDS == 0;
        Time::from_seconds((time.nanoseconds() / NANOSECONDS) as i64).filter(|_| plain)
    };
    let in_range = match (value, ty.required()) {
        (Feel::Null, _) => return ty.holds_null().then_some(Value::Null).ok_or(Misfit::Kind),
        (_, Type::Any | Type::Unknown) => Some(Any::of_feel(value.clone())),
        (Feel::Boolean(flag), Type::Bool) => Some(Value::Bool(*flag)),
        (Feel::Number(number), Type::Int) if number.is_integer() => {
            number.integer().map(Value::Int)
        }
        (Feel::Number(number), Type::Decimal) => decimal(*number).map(Value::Decimal),
        (Feel::String(text), Type::Text) => Some(Value::Text(text.clone())),
        (Feel::String(text), ty) => return ty.parse(text).ok_or(Misfit::Kind),
        (Feel::Date(day), Type::Date) => date(day).map(Value::Date),
        (Feel::Date(day), Type::DateTime) => date(day).and_then(|day| Value::Date(day).widen(ty)),
        (Feel::Time(of_day), Type::Time) => time(of_day).map(Value::Time),
        (Feel::DateTime(moment), Type::DateTime) => (date(&moment.date).zip(time(&moment.time)))
            .map(|(date, time)| Value::DateTime(DateTime { date, time })),
        (Feel::List(items), Type::Set(element)) => {
            let elements = items.iter().map(|item| from_feel(item, element));
            Some(Value::Set(elements.collect::<std::result::Result<_, _>>()?))
        }
        (Feel::List(items), Type::Tuple(types)) if items.len() == types.len() => {
            let parts = items.iter().zip(types.iter()).map(|(item, ty)| from_feel(item, ty));
            Some(Value::Tuple(types.with_parts(parts.collect::<std::result::Result<Vec<_>, _>>()?)))
        }
        (Feel::Context(context), Type::Tuple(types)) if let Some(names) = types.names() => {
            let field = |(name, ty)| from_feel(context.get(name).unwrap_or(&Feel::Null), ty);
            let parts = names.iter().zip(types.iter()).map(field);
            Some(Value::Tuple(types.with_parts(parts.collect::<std::result::Result<Vec<_>, _>>()?)))
        }
        _ => return Err(Misfit::Kind),
    };
    in_range.ok_or(Misfit::Range)
}

/// The nearest decimal, which keeps as many places as fit.
fn decimal(number: Number) -> Option<Decimal> {
    let places = (-number.parts().1).clamp(0, Decimal::MAX_SCALE.into());
    (0..=places).rev().find_map(|places| {
        let rounded = number.round_half_even(places as i32) * Number::new(1, places);
        Decimal::try_from_i128_with_scale(rounded.truncated()?, places as u32).ok()
    })
}
