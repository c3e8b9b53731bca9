//! A host's value, and how it becomes one of a wanted type.
//!
//! The rules are those of JSON in `tl batch`: `3.0` is an int, a text may spell a date, and nothing
//! else is converted. So `true` is no int, and `"3"` is no number.

use std::{fmt, sync::Arc};

use rust_decimal::{Decimal, prelude::ToPrimitive};
use tl_program::{Tuple, Type, Value, any::Any, clip};

use crate::records::{expected, intended};

#[derive(Clone, Debug)]
pub enum Given {
    /// Null, a bool, a number, a text, or a value of the calendar.
    Scalar(Value),
    /// A text from a host without decimals, where a text is how an exact number is written.
    TextOrNumber(Arc<str>),
    List(Vec<Given>),
    Fields(Vec<(String, Given)>),
    /// What TL has no value for, as a message would name it: `a datetime with a time zone`.
    Unusable(String),
}

/// What is wrong with a value, and the way to the part that is to blame, such as `.lines[2]`.
pub(super) struct Mismatch {
    path: String,
    complaint: String,
}

impl Given {
    /// How deep a host should follow lists and records, which may hold themselves.
    pub const DEEPEST: usize = 64;

    pub const NULL: Self = Self::Scalar(Value::Null);

    pub fn too_deep() -> Self {
        Self::Unusable(format!("nested more than {} deep", Self::DEEPEST))
    }

    /// The number that `12.50` or `1e-3` spells. Digits past the 28th are rounded.
    pub fn number(digits: &str) -> Self {
        match decimal_of(digits) {
            Some(number) => Self::Scalar(Value::Decimal(number)),
            None => Self::Unusable(format!("{}, which no decimal can hold", clip(digits, 60))),
        }
    }

    /// The shortest decimal that rounds to the float, which is what its author wrote: 0.1 is 0.1.
    pub fn float(number: impl fmt::Display) -> Self {
        Self::number(&number.to_string())
    }

    #[inline]
    pub(super) fn into_value(self, ty: &Type) -> Result<Value, Mismatch> {
        match (self, ty.required()) {
            (Self::Scalar(value @ Value::Int(_)), Type::Int)
            | (Self::Scalar(value @ Value::Text(_)), Type::Text)
            | (Self::Scalar(value @ Value::Bool(_)), Type::Bool)
            | (Self::Scalar(value @ Value::Decimal(_)), Type::Decimal) => Ok(value),
            (given, _) => given.convert(ty),
        }
    }

    fn convert(self, ty: &Type) -> Result<Value, Mismatch> {
        match (self, ty.required()) {
            (Self::Scalar(Value::Null), _) if ty.holds_null() => Ok(Value::Null),
            (given, Type::Any) => Ok(Any::wrap(&given.into_untyped()?)),
            (Self::List(items), Type::Set(element)) => {
                let items = items.into_iter().zip(1..).map(|(item, at)| item.at(at, element));
                Ok(Value::Set(items.collect::<Result<_, _>>()?))
            }
            (Self::List(items), Type::Tuple(types)) if items.len() == types.len() => {
                let parts = items.into_iter().zip(1..).map(|(it, at)| it.at(at, &types[at - 1]));
                Ok(Value::Tuple(types.with_parts(parts.collect::<Result<Vec<_>, _>>()?)))
            }
            (Self::Fields(fields), Type::Tuple(types)) if types.names().is_some() => {
                record(fields, types)
            }
            (given, wanted) => given.scalar(wanted).ok_or_else(|| {
                Mismatch::new(format!("must be {}, but is {given}", expected(wanted)))
            }),
        }
    }

    /// `index` counts from 1, as TL does.
    fn at(self, index: usize, ty: &Type) -> Result<Value, Mismatch> {
        self.into_value(ty).map_err(|mismatch| mismatch.inside(format_args!("[{index}]")))
    }

    fn scalar(&self, ty: &Type) -> Option<Value> {
        match (self, ty) {
            (Self::TextOrNumber(text), Type::Int | Type::Decimal) => Self::number(text).scalar(ty),
            (Self::TextOrNumber(text), Type::Text) => Some(Value::Text(Arc::clone(text))),
            (Self::TextOrNumber(text) | Self::Scalar(Value::Text(text)), _) => ty.parse(text),
            (Self::Scalar(Value::Decimal(number)), Type::Int) if number.is_integer() => {
                number.to_i64().map(Value::Int)
            }
            (Self::Scalar(Value::Int(number)), Type::Decimal) => {
                Some(Value::Decimal((*number).into()))
            }
            // pandas has no column of dates: it keeps each as its midnight.
            (Self::Scalar(Value::DateTime(moment)), Type::Date) if moment.time.seconds() == 0 => {
                Some(Value::Date(moment.date))
            }
            (Self::Scalar(date @ Value::Date(_)), Type::DateTime) => date.widen(ty),
            (Self::Scalar(value), _) if value.scalar_type().as_ref() == Some(ty) => {
                Some(value.clone())
            }
            _ => None,
        }
    }

    /// As in FEEL, a path such as `code` through a list gives the `code` of each element.
    pub(super) fn at_path(&self, path: &str) -> Self {
        let inside = |(name, part): &(String, Self)| match path.strip_prefix(name.as_str())? {
            "" => Some(part.clone()),
            rest => Some(part.at_path(rest.strip_prefix('.')?)),
        };
        match self {
            Self::List(items) => Self::List(items.iter().map(|item| item.at_path(path)).collect()),
            Self::Fields(fields) => fields.iter().find_map(inside).unwrap_or(Self::NULL),
            Self::Unusable(_) => self.clone(),
            Self::Scalar(_) | Self::TextOrNumber(_) => Self::NULL,
        }
    }

    fn into_untyped(self) -> Result<Value, Mismatch> {
        Ok(match self {
            Self::Scalar(value) => value,
            Self::TextOrNumber(text) => Value::Text(text),
            Self::List(items) => {
                let items = items.into_iter().zip(1..).map(|(item, at)| item.at(at, &Type::Any));
                Value::Set(items.collect::<Result<_, _>>()?)
            }
            Self::Fields(fields) => {
                let names = Vec::from_iter(fields.iter().map(|(name, _)| name.clone()));
                let parts = fields.into_iter().map(|(name, part)| field(&name, part, &Type::Any));
                Value::Tuple(Tuple::record(names, parts.collect::<Result<Vec<_>, _>>()?))
            }
            Self::Unusable(what) => return Err(Mismatch::new(format!("cannot be {what}"))),
        })
    }
}

fn field(name: &str, given: Given, ty: &Type) -> Result<Value, Mismatch> {
    given.into_value(ty).map_err(|mismatch| mismatch.inside(format_args!(".{name}")))
}

/// Fields that the type lacks are ignored, and an optional one that is left out is `null`, unless
/// the one looks like a misspelling of the other.
fn record(fields: Vec<(String, Given)>, types: &Tuple<Type>) -> Result<Value, Mismatch> {
    let (mut parts, mut unknown) = (vec![None; types.len()], Vec::new());
    for (name, given) in fields {
        match types.position(&name) {
            Some(index) => parts[index] = Some(field(&name, given, &types[index])?),
            None => unknown.push(name),
        }
    }
    let absent = |index: usize| {
        let name = types.name(index).unwrap_or_default();
        let complaint = match unknown.iter().find(|it| intended(it, [name].into_iter()).is_some()) {
            Some(near_miss) => format!("is missing; the record has `{near_miss}`"),
            None if types[index].holds_null() => return Ok(Value::Null),
            None => "is missing".to_owned(),
        };
        Err(Mismatch::new(complaint).inside(format_args!(".{name}")))
    };
    let parts = parts.into_iter().zip(0..).map(|(part, at)| part.map_or_else(|| absent(at), Ok));
    Ok(Value::Tuple(types.with_parts(parts.collect::<Result<Vec<_>, _>>()?)))
}

fn decimal_of(digits: &str) -> Option<Decimal> {
    let is_plain = |c: char| c.is_ascii_digit() || "+-.eE".contains(c);
    let digits = Some(digits).filter(|digits| digits.chars().all(is_plain))?;
    let number =
        if digits.contains(['e', 'E']) { Decimal::from_scientific(digits) } else { digits.parse() };
    number.ok().map(|number| if number.is_zero() { number.abs() } else { number })
}

impl Mismatch {
    fn new(complaint: impl Into<String>) -> Self {
        Self { path: String::new(), complaint: complaint.into() }
    }

    fn inside(self, step: fmt::Arguments<'_>) -> Self {
        Self { path: format!("{step}{}", self.path), ..self }
    }

    pub(super) fn message(&self, input: &str) -> String {
        format!("`{input}{}` {}", self.path, self.complaint)
    }
}

/// As a message names it.
impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar(value) => f.write_str(&clip(&value.to_string(), 60)),
            Self::TextOrNumber(text) => Self::Scalar(Value::Text(Arc::clone(text))).fmt(f),
            Self::List(items) => write!(f, "a list of {}", items.len()),
            Self::Fields(_) => f.write_str("a record"),
            Self::Unusable(what) => f.write_str(what),
        }
    }
}
