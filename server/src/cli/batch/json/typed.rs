//! JSON as values of a known type, with every number exact.

use std::borrow::Cow;

use rust_decimal::{Decimal, prelude::ToPrimitive};
use serde_json::value::RawValue;
use tl_program::{Type, Value};

/// `None` if the JSON, which must be sound, is not of that type.
#[inline]
pub fn value_of(json: &str, ty: &Type) -> Option<Value> {
    match (ty, json.parse()) {
        (Type::Int, Ok(number)) => Some(Value::Int(number)),
        _ => other_value_of(json, ty),
    }
}

fn other_value_of(json: &str, ty: &Type) -> Option<Value> {
    Some(match ty {
        Type::Optional(_) | Type::Null if json == "null" => Value::Null,
        Type::Optional(inner) => value_of(json, inner)?,
        Type::Bool => Value::Bool(json.parse().ok()?),
        Type::Int => Value::Int(decimal_of(json).filter(Decimal::is_integer)?.to_i64()?),
        Type::Decimal => Value::Decimal(decimal_of(json)?),
        Type::Char => Value::Char(text_of(json)?.parse().ok()?),
        Type::Date | Type::Time | Type::DateTime => ty.parse(&text_of(json)?)?,
        Type::Any => return None,
        Type::Text => Value::Text(text_of(json)?.into()),
        Type::Set(element) => Value::Set(
            items_of(json)?
                .iter()
                .map(|item| value_of(item.get(), element))
                .collect::<Option<_>>()?,
        ),
        Type::Tuple(types) => {
            let items = items_of(json).filter(|items| items.len() == types.len())?;
            let parts = items.iter().zip(types.iter()).map(|(item, ty)| value_of(item.get(), ty));
            Value::Tuple(parts.collect::<Option<_>>()?)
        }
        Type::Null | Type::Unknown => return None,
    })
}

pub fn text_of(json: &str) -> Option<Cow<'_, str>> {
    let inner = json.strip_prefix('"')?.strip_suffix('"')?;
    if inner.contains('\\') {
        serde_json::from_str(json).ok().map(Cow::Owned)
    } else {
        Some(inner.into())
    }
}

/// Digits past the 28th are rounded.
fn decimal_of(json: &str) -> Option<Decimal> {
    let number =
        if json.contains(['e', 'E']) { Decimal::from_scientific(json) } else { json.parse() };
    number.ok().map(|number| if number.is_zero() { number.abs() } else { number })
}

fn items_of(json: &str) -> Option<Vec<&RawValue>> {
    serde_json::from_str(json).ok()
}
