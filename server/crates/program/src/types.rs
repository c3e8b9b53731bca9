//! Types, and which widens to which.

use std::{fmt, sync::Arc};

use crate::{Date, DateTime, Time, Tuple, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int,
    Decimal,
    Char,
    Date,
    Time,
    DateTime,
    /// A set of chars. Every set operation applies to it; `Set(Char)` never occurs.
    Text,
    /// Also a record.
    Tuple(Tuple<Type>),
    Set(Arc<Type>),
    /// Never of an optional, of `Any` or of `Null`.
    Optional(Arc<Type>),
    /// Holds every value, `null` too. Where another type is needed, the run checks the value.
    Any,
    /// The type of `null`, and of a call that gives nothing.
    Null,
    /// Fits every type: the elements of a `{}` that has no place, or something already reported.
    Unknown,
}

impl Type {
    /// The built-in type of this name.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "bool" => Self::Bool,
            "int" | "n" => Self::Int,
            "decimal" => Self::Decimal,
            "char" | "c" => Self::Char,
            "date" => Self::Date,
            "time" => Self::Time,
            "datetime" => Self::DateTime,
            "any" => Self::Any,
            "text" => Self::Text,
            _ => return None,
        })
    }

    /// The type that a word names where it could also be something else, as in the declaration
    /// `decimal X`. Programs use `time` and `any` as words of their own, so those two and
    /// `datetime` are types only where nothing but a type can stand.
    pub(crate) fn of_word(word: &str) -> Option<Self> {
        Self::named(word).filter(|ty| !matches!(ty, Self::Time | Self::DateTime | Self::Any))
    }

    /// Whether `null` is among its values.
    pub fn holds_null(&self) -> bool {
        matches!(self, Self::Optional(_) | Self::Any | Self::Null)
    }

    pub fn set_of(element: Self) -> Self {
        if element == Self::Char { Self::Text } else { Self::Set(element.into()) }
    }

    pub fn optional(self) -> Self {
        match self {
            Self::Optional(_) | Self::Any | Self::Null | Self::Unknown => self,
            _ => Self::Optional(self.into()),
        }
    }

    /// The type of a set's or a text's elements.
    pub fn element(&self) -> Option<&Self> {
        match self {
            Self::Text => Some(&Self::Char),
            Self::Set(element) => Some(element),
            _ => None,
        }
    }

    /// The type without its `?`.
    pub fn required(&self) -> &Self {
        if let Self::Optional(inner) = self { inner } else { self }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Int | Self::Decimal)
    }

    /// Whether `<` and ranges apply. Texts are ordered by code point.
    pub fn is_ordered(&self) -> bool {
        use Type::*;
        matches!(self.required(), Int | Decimal | Char | Date | Time | DateTime | Text | Unknown)
    }

    /// What a variable of this type starts as.
    pub fn zero(&self) -> Value {
        match self {
            Self::Bool => Value::Bool(false),
            Self::Int => Value::Int(0),
            Self::Decimal => Value::Decimal(0.into()),
            Self::Char => Value::Char('\0'),
            Self::Date => Value::Date(Date::EPOCH),
            Self::Time => Value::Time(Time::MIN),
            Self::DateTime => Value::DateTime(DateTime::EPOCH),
            Self::Text => Value::Text("".into()),
            Self::Tuple(parts) => Value::Tuple(parts.with_parts(parts.iter().map(Self::zero))),
            Self::Set(_) => Value::Set([].into()),
            Self::Optional(_) | Self::Any | Self::Null | Self::Unknown => Value::Null,
        }
    }

    /// Whether a value of this type can stand for one of `wanted`. Where a `T?` stands for a `T`,
    /// the run checks that it is not `null`.
    pub fn fits(&self, wanted: &Self) -> bool {
        let own = if matches!(wanted, Self::Optional(_)) { self } else { self.required() };
        own.widens_to(wanted)
    }

    fn widens_to(&self, wanted: &Self) -> bool {
        use Type::*;
        match (self, wanted) {
            (Unknown | Any, _)
            | (_, Unknown | Any)
            | (Null, Optional(_))
            | (Bool, Int)
            | (Bool | Int, Decimal) => true,
            (_, Optional(inner)) => self.required().widens_to(inner),
            (Tuple(a), Tuple(b)) => {
                a.corresponds(b) && a.iter().zip(b.iter()).all(|(a, b)| a.widens_to(b))
            }
            _ => {
                self.element().zip(wanted.element()).map_or(self == wanted, |(a, b)| a.widens_to(b))
            }
        }
    }

    /// The narrowest type that both widen to without loss.
    pub fn join(&self, other: &Self) -> Option<Self> {
        use Type::*;
        Some(match (self, other) {
            _ if self == other => self.clone(),
            (Unknown, ty) | (ty, Unknown) => ty.clone(),
            (Any, _) | (_, Any) => Any,
            (Null, ty) | (ty, Null) => ty.clone().optional(),
            (Optional(a), b) | (b, Optional(a)) => a.join(b.required())?.optional(),
            (Bool, Int) | (Int, Bool) => Int,
            (Bool | Int, Decimal) | (Decimal, Bool | Int) => Decimal,
            (Tuple(a), Tuple(b)) if a.corresponds(b) => {
                let parts: Option<Vec<_>> =
                    a.iter().zip(b.iter()).map(|(a, b)| a.join(b)).collect();
                Tuple(if b.is_record() && !a.is_record() { b } else { a }.with_parts(parts?))
            }
            _ => Self::set_of(self.element()?.join(other.element()?)?),
        })
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Int => f.write_str("int"),
            Self::Decimal => f.write_str("decimal"),
            Self::Char => f.write_str("char"),
            Self::Date => f.write_str("date"),
            Self::Text => f.write_str("text"),
            Self::Time => f.write_str("time"),
            Self::DateTime => f.write_str("datetime"),
            Self::Any => f.write_str("any"),
            Self::Tuple(parts) => parts.spelled(parts.iter()).fmt(f),
            Self::Set(element) if **element == Self::Unknown => f.write_str("{}"),
            Self::Set(element) => write!(f, "{{{element}}}"),
            Self::Optional(inner) => write!(f, "{inner}?"),
            Self::Null => f.write_str("null"),
            Self::Unknown => f.write_str("unknown"),
        }
    }
}
