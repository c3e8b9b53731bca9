//! One value out of a set, chosen to read well in a message.

use tl_program::{Date, Type, Value};

use super::{End, Interval, ValueSet, number};

impl ValueSet {
    /// `None` if the set is empty, or so thin that no value of it was found.
    pub fn pick(&self, ty: &Type) -> Option<Value> {
        let plain = || plain_values(ty.required()).find(|value| self.contains(value));
        let inside = |interval| inside(&interval, ty.required()).filter(|v| self.contains(v));
        let value = match ty.required() {
            Type::Date | Type::DateTime => self.intervals().find_map(inside).or_else(plain),
            _ => plain().or_else(|| self.intervals().find_map(inside)),
        };
        value.or_else(|| self.contains(&Value::Null).then_some(Value::Null))
    }
}

/// The values to try first, where a set leaves much choice.
fn plain_values(ty: &Type) -> Box<dyn Iterator<Item = Value> + '_> {
    match ty {
        Type::Bool => Box::new([false, true].map(Value::Bool).into_iter()),
        Type::Char => Box::new(('A'..='Z').chain('a'..='z').map(Value::Char)),
        Type::Date => Box::new(Date::parse("2000-01-01").map(Value::Date).into_iter()),
        Type::DateTime => Box::new(ty.parse("2000-01-01T00:00:00").into_iter()),
        Type::Any => Box::new(Value::Int(0).widen(ty).into_iter()),
        Type::Text | Type::Unknown => Box::new([Value::Text("other".into())].into_iter()),
        Type::Optional(inner) => plain_values(inner),
        Type::Set(element) => {
            let element = plain_values(element).next().unwrap_or(Value::Null);
            Box::new((0..16).map(move |count| Value::Set(vec![element.clone(); count].into())))
        }
        Type::Tuple(parts) => Box::new((0..16).map(|nth| {
            let part = |ty| plain_values(ty).take(nth + 1).last().unwrap_or(Value::Null);
            Value::Tuple(parts.iter().map(part).collect())
        })),
        Type::Int | Type::Decimal | Type::Time | Type::Null => Box::new([ty.zero()].into_iter()),
    }
}

fn inside(interval: &Interval, ty: &Type) -> Option<Value> {
    let Interval { low, high } = interval;
    let end = low.as_ref().or(high.as_ref())?;
    match &end.at {
        Value::Int(_) | Value::Decimal(_) => {
            let ty = if matches!(end.at, Value::Int(_)) { &Type::Int } else { &Type::Decimal };
            let [low, high] = [low, high].map(|end| end.as_ref().and_then(End::to_number));
            let simplest = number::simplest(low.as_ref(), high.as_ref(), *ty == Type::Int)?;
            number::to_value(&simplest, ty)
        }
        value if end.included => Some(value.clone()),
        _ if low.is_none() => Some(ty.zero()),
        Value::Text(text) => {
            let high = high.as_ref().map(|high| &high.at);
            text_between(text, high, 0)
        }
        _ => high.as_ref().filter(|high| high.included).map(|high| high.at.clone()),
    }
}

/// A text above `low` and below `high`. A greater `nth` gives a greater one.
pub(crate) fn text_between(low: &str, high: Option<&Value>, nth: usize) -> Option<Value> {
    let extended =
        |filler: &str, count| Value::Text((low.to_owned() + &filler.repeat(count)).into());
    let fits = |filler: &&str| high.is_none_or(|high| extended(filler, nth + 64) < *high);
    ["a", "0", " ", "\0"].into_iter().find(fits).map(|filler| extended(filler, nth + 1))
}
