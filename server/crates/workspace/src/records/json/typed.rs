//! JSON as values of a known type, with every number exact.

use std::{borrow::Cow, fmt};

use rust_decimal::{Decimal, prelude::ToPrimitive};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use tl_program::{Tuple, Type, Value, any::Any};

use crate::records::{NearMiss, intended, mismatch_message};

/// How many arrays and objects a path may lead through.
const DEEPEST: usize = 64;

/// Why JSON is no value of some type.
#[derive(Clone, Debug)]
pub struct Mismatch(Box<(String, Cause)>);

#[derive(Clone, Debug)]
enum Cause {
    Type {
        wanted: Type,
        found: String,
    },
    Missing {
        near_miss: Option<String>,
    },
    /// As an `any`.
    Unreadable,
}

/// The JSON must be sound. A field that misspells an absent optional one is a mismatch too.
pub fn value_of_json(json: &str, ty: &Type) -> Result<Value, Mismatch> {
    let mut near_misses = Vec::new();
    let value = read(json.trim(), ty, "", &mut near_misses)?;
    match near_misses.pop() {
        Some(miss) => Err(Mismatch::missing(miss.field.rsplit('.').next()).within(&miss.meant)),
        None => Ok(value),
    }
}

/// `name` is that of the whole, for the near misses.
#[inline]
pub fn read(
    json: &str,
    ty: &Type,
    name: &str,
    near_misses: &mut Vec<NearMiss>,
) -> Result<Value, Mismatch> {
    match (ty, json.parse()) {
        (Type::Int, Ok(number)) => Ok(Value::Int(number)),
        _ => read_other(json, ty, name, near_misses),
    }
}

fn read_other(
    json: &str,
    ty: &Type,
    name: &str,
    near_misses: &mut Vec<NearMiss>,
) -> Result<Value, Mismatch> {
    let mut item = |(index, (item, ty)): (usize, (&RawValue, &Type))| {
        let value = read(item.get(), ty, name, near_misses);
        value.map_err(|mismatch| mismatch.within(&format!("[{}]", index + 1)))
    };
    let value = match ty {
        _ if json == "null" && ty.holds_null() => Some(Value::Null),
        Type::Optional(inner) => return read(json, inner, name, near_misses),
        Type::Any => return Any::of_json(json).ok_or_else(|| Mismatch::of(Cause::Unreadable)),
        Type::Bool => json.parse().ok().map(Value::Bool),
        Type::Int => {
            decimal_of(json).filter(Decimal::is_integer).and_then(|it| it.to_i64()).map(Value::Int)
        }
        Type::Decimal => decimal_of(json).map(Value::Decimal),
        Type::Char | Type::Date | Type::Time | Type::DateTime => {
            text_of(json).and_then(|text| ty.parse(&text))
        }
        Type::Text => text_of(json).map(|text| Value::Text(text.into())),
        Type::Tuple(types) if types.names().is_some() && json.starts_with('{') => {
            let fields = fields_of(json).ok_or_else(|| Mismatch::of_type(ty, json))?;
            return record(&fields, types, name, near_misses);
        }
        Type::Tuple(types) => match items_of(json).filter(|items| items.len() == types.len()) {
            Some(items) => {
                let parts = items.into_iter().zip(types.iter()).enumerate().map(&mut item);
                Some(Value::Tuple(types.with_parts(parts.collect::<Result<Vec<_>, _>>()?)))
            }
            None => None,
        },
        Type::Set(element) => match items_of(json) {
            Some(items) => {
                let items = items.into_iter().map(|item| (item, &**element));
                Some(Value::Set(items.enumerate().map(&mut item).collect::<Result<_, _>>()?))
            }
            None => None,
        },
        Type::Null | Type::Unknown => None,
    };
    value.ok_or_else(|| Mismatch::of_type(ty, json))
}

/// Fields that the type lacks are ignored, as they are among the inputs.
fn record(
    fields: &[(String, &RawValue)],
    types: &Tuple<Type>,
    name: &str,
    near_misses: &mut Vec<NearMiss>,
) -> Result<Value, Mismatch> {
    let part = |(index, ty): (usize, &Type)| {
        let own = types.name(index).unwrap_or_default();
        let within = |mismatch: Mismatch| mismatch.within(&format!(".{own}"));
        if let Some((_, json)) = fields.iter().rfind(|(key, _)| key == own) {
            let is_scalar = !matches!(ty.required(), Type::Tuple(_) | Type::Set(_));
            let name = if is_scalar { String::new() } else { format!("{name}.{own}") };
            return read(json.get(), ty, &name, near_misses).map_err(within);
        }
        let mut unknown =
            fields.iter().map(|(key, _)| &**key).filter(|key| types.position(key).is_none());
        let near_miss = unknown.find(|key| intended(key, [own].into_iter()).is_some());
        if !ty.holds_null() {
            return Err(within(Mismatch::missing(near_miss)));
        }
        let miss = |key| NearMiss::new(&format!("{name}.{key}"), &format!("{name}.{own}"));
        near_misses.extend(near_miss.map(miss));
        Ok(Value::Null)
    };
    let parts = types.iter().enumerate().map(part).collect::<Result<Vec<_>, _>>()?;
    Ok(Value::Tuple(types.with_parts(parts)))
}

/// As in FEEL, a path such as `parties.code` through an array gives the `code` of each element.
pub fn any_at_path(json: &str, path: &str) -> Result<Value, Mismatch> {
    fn follow(json: &str, path: &str, room: usize) -> Option<String> {
        let room = room.checked_sub(1)?;
        if let Some(items) = items_of(json) {
            let values = items.iter().map(|item| follow(item.get(), path, room));
            return Some(format!("[{}]", values.collect::<Option<Vec<_>>>()?.join(",")));
        }
        for (key, part) in fields_of(json).unwrap_or_default().iter().rev() {
            match path.strip_prefix(key).map(|rest| (rest, rest.strip_prefix('.'))) {
                Some(("", _)) => return Some(part.get().to_owned()),
                Some((_, Some(rest))) => return follow(part.get(), rest, room),
                _ => {}
            }
        }
        Some("null".to_owned())
    }
    let value = follow(json, path, DEEPEST).and_then(|json| Any::of_json(&json));
    value.ok_or_else(|| Mismatch::of(Cause::Unreadable))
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

fn fields_of(json: &str) -> Option<Vec<(String, &RawValue)>> {
    serde_json::from_str(json).ok().map(|Object(fields)| fields)
}

/// An object's fields in their order, each still as its text.
#[derive(Default)]
struct Object<'json>(Vec<(String, &'json RawValue)>);

impl<'json> Deserialize<'json> for Object<'json> {
    fn deserialize<D: Deserializer<'json>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'json> Visitor<'json> for Object<'json> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'json>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

impl Mismatch {
    /// `name` is that of the whole value.
    pub fn message(&self, name: &str) -> String {
        let (path, cause) = &*self.0;
        let name = format!("{name}{path}");
        match cause {
            Cause::Type { wanted, found } => mismatch_message(&name, wanted, found),
            Cause::Missing { near_miss: None } => format!("the field `{name}` is missing"),
            Cause::Missing { near_miss: Some(field) } => {
                format!("the field `{name}` is missing; the record has `{field}`")
            }
            Cause::Unreadable => format!("`{name}` nests too deep, or has too large a number"),
        }
    }

    /// Whether it is about a part, and not the value as a whole.
    pub fn is_of_part(&self) -> bool {
        !self.0.0.is_empty()
    }

    pub(super) fn missing(near_miss: Option<&str>) -> Self {
        Self::of(Cause::Missing { near_miss: near_miss.map(str::to_owned) })
    }

    #[cold]
    fn of_type(wanted: &Type, json: &str) -> Self {
        let found = json[..json.floor_char_boundary(100)].to_owned();
        Self::of(Cause::Type { wanted: wanted.clone(), found })
    }

    fn of(cause: Cause) -> Self {
        Self(Box::new((String::new(), cause)))
    }

    fn within(mut self, step: &str) -> Self {
        self.0.0.insert_str(0, step);
        self
    }
}
