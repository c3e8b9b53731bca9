//! Values, and how they are written as TL and as JSON.

use std::{fmt, sync::Arc};

use rust_decimal::Decimal;

use crate::{Date, DateTime, Time, Tuple, Type, any::Any};

/// A value outside the machine: a constant, an argument, a result or a witness.
///
/// Values of one type compare as they do in TL. `Display` writes the TL literal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Null,
    Bool(bool),
    Int(i64),
    Decimal(Decimal),
    Char(char),
    Date(Date),
    Time(Time),
    DateTime(DateTime),
    /// Every set of chars, the empty one too.
    Text(Arc<str>),
    /// It has the names of its type's fields once it has been [widened](Self::widen) to that.
    Tuple(Tuple<Value>),
    Set(Arc<[Value]>),
    Any(Any),
}

impl Value {
    /// The set of `elements`, which are of the type `element`.
    pub fn set_of(element: &Type, elements: impl IntoIterator<Item = Self>) -> Self {
        let elements = elements.into_iter();
        if *element != Type::Char {
            return Self::Set(elements.collect());
        }
        let char_of = |value| if let Self::Char(c) = value { Some(c) } else { None };
        Self::Text(elements.filter_map(char_of).collect::<String>().into())
    }

    /// The components of a tuple, or the elements of a set that is no text.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Tuple(parts) => parts,
            Self::Set(elements) => elements,
            _ => &[],
        }
    }

    /// The elements of a set or a text.
    pub fn elements(&self) -> Option<Vec<Self>> {
        match self {
            Self::Text(text) => Some(text.chars().map(Self::Char).collect()),
            Self::Set(elements) => Some(elements.to_vec()),
            _ => None,
        }
    }

    /// The value as one of type `ty`, if TL would widen it to that.
    pub fn widen(&self, ty: &Type) -> Option<Self> {
        Some(match (self, ty) {
            (_, Type::Unknown) | (Self::Null, Type::Optional(_) | Type::Null) => self.clone(),
            (_, Type::Optional(inner)) => self.widen(inner)?,
            (_, Type::Any) => Any::wrap(self),
            (Self::Any(any), _) => any.to_value(ty)?,
            (Self::Bool(flag), Type::Int | Type::Decimal) => Self::Int((*flag).into()).widen(ty)?,
            (&Self::Date(date), Type::DateTime) => {
                Self::DateTime(DateTime { date, time: Time::MIN })
            }
            (Self::Int(number), Type::Decimal) => Self::Decimal((*number).into()),
            (Self::Bool(_), Type::Bool)
            | (Self::Int(_), Type::Int)
            | (Self::Decimal(_), Type::Decimal)
            | (Self::Char(_), Type::Char)
            | (Self::Date(_), Type::Date)
            | (Self::Time(_), Type::Time)
            | (Self::DateTime(_), Type::DateTime)
            | (Self::Text(_), Type::Text) => self.clone(),
            (Self::Text(text), Type::Set(_)) => {
                Self::Set(text.chars().map(Self::Char).collect()).widen(ty)?
            }
            (Self::Tuple(parts), Type::Tuple(types)) if parts.len() == types.len() => {
                let parts = parts.iter().zip(types.iter()).map(|(part, ty)| part.widen(ty));
                Self::Tuple(types.with_parts(parts.collect::<Option<Vec<_>>>()?))
            }
            (Self::Set(elements), _) => {
                let element = ty.element()?;
                let elements: Option<Vec<_>> = elements.iter().map(|e| e.widen(element)).collect();
                Self::set_of(element, elements?)
            }
            _ => return None,
        })
    }

    /// Writes the value as JSON, with every number exact.
    pub fn json(&self) -> impl fmt::Display {
        Json(self)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(flag) => flag.fmt(f),
            Self::Int(number) => number.fmt(f),
            Self::Decimal(number) => number.fmt(f),
            Self::Char(c) if c.is_alphanumeric() || c.is_ascii_punctuation() && *c != '|' => {
                write!(f, "#{c}")
            }
            // A space, a bar or a control character has no literal of its own.
            Self::Char(_) => write!(f, "{}[1]", self.json()),
            Self::Date(date) => write!(f, "date(\"{date}\")"),
            Self::Text(_) => self.json().fmt(f),
            Self::Time(time) => write!(f, "time(\"{time}\")"),
            Self::DateTime(moment) => write!(f, "datetime(\"{moment}\")"),
            Self::Any(any) => any.fmt(f),
            Self::Tuple(parts) => parts.spelled(parts.iter()).fmt(f),
            Self::Set(elements) => write_list(f, ["{", ", ", "}"], elements.iter()),
        }
    }
}

struct Json<'value>(&'value Value);

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Char(c) => serde_json::Value::from(c.to_string()).fmt(f),
            Value::Text(text) => serde_json::Value::from(&**text).fmt(f),
            Value::Date(date) => write!(f, "\"{date}\""),
            Value::Time(time) => write!(f, "\"{time}\""),
            Value::DateTime(moment) => write!(f, "\"{moment}\""),
            Value::Any(any) => any.json().fmt(f),
            Value::Tuple(parts) if let Some(names) = parts.record_names() => {
                let field =
                    |(name, part)| format!("{}:{}", serde_json::Value::from(name), Json(part));
                write_list(f, ["{", ",", "}"], names.iter().zip(parts.iter()).map(field))
            }
            Value::Tuple(_) | Value::Set(_) => {
                write_list(f, ["[", ",", "]"], self.0.parts().iter().map(Json))
            }
            plain => plain.fmt(f),
        }
    }
}

pub(crate) fn write_list(
    f: &mut fmt::Formatter<'_>,
    [open, separator, close]: [&str; 3],
    items: impl Iterator<Item = impl fmt::Display>,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { separator })?;
    }
    f.write_str(close)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tuple_of_one_component_keeps_its_comma_but_in_json() {
        let value = Value::Set([Value::Tuple([Value::Int(0)].into())].into());
        assert_eq!([value.to_string(), value.json().to_string()], ["{(0,)}", "[[0]]"]);
    }
}
