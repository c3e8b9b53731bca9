//! The types whose values can be counted off in order.
//!
//! Each such value has an *ordinal*: a char its code point, a date its days since 1970. The machine
//! keeps that in a word, and the analysis reasons about it as about an int. So a new type of this
//! kind needs its lines here, and little else.

use std::ops::RangeInclusive;

use crate::{Date, DateTime, Time, Type, Value};

impl Type {
    /// The ordinals of the least and the greatest value, if the type's values have ordinals.
    pub fn ordinals(&self) -> Option<RangeInclusive<i64>> {
        Some(match self {
            Self::Bool => 0..=1,
            Self::Int => i64::MIN..=i64::MAX,
            Self::Char => 0..=u32::from(char::MAX).into(),
            Self::Date => Date::MIN.days()..=Date::MAX.days(),
            Self::Time => Time::MIN.seconds()..=Time::MAX.seconds(),
            Self::DateTime => DateTime::MIN.seconds()..=DateTime::MAX.seconds(),
            Self::Decimal
            | Self::Text
            | Self::Tuple(_)
            | Self::Set(_)
            | Self::Optional(_)
            | Self::Any
            | Self::Null
            | Self::Unknown => return None,
        })
    }

    /// The value that has this ordinal, if the type has one.
    pub fn value_at(&self, ordinal: i64) -> Option<Value> {
        Some(match self {
            Self::Bool if matches!(ordinal, 0 | 1) => Value::Bool(ordinal == 1),
            Self::Int => Value::Int(ordinal),
            Self::Char => Value::Char(char::from_u32(ordinal.try_into().ok()?)?),
            Self::Date => Value::Date(Date::from_days(ordinal)?),
            Self::Time => Value::Time(Time::from_seconds(ordinal)?),
            Self::DateTime => Value::DateTime(DateTime::from_seconds(ordinal)?),
            _ => return None,
        })
    }

    /// Whether it is `date`, `time` or `datetime`. The difference of two such values is an int.
    pub fn is_calendar(&self) -> bool {
        matches!(self, Self::Date | Self::Time | Self::DateTime)
    }

    /// Reads a value that JSON writes as a text, but which is none: a char or one of the calendar.
    pub fn parse(&self, text: &str) -> Option<Value> {
        Some(match self {
            Self::Char => Value::Char(text.parse().ok()?),
            Self::Date => Value::Date(Date::parse(text)?),
            Self::Time => Value::Time(Time::parse(text)?),
            Self::DateTime => Value::DateTime(DateTime::parse(text)?),
            _ => return None,
        })
    }

    /// A text that [`Self::parse`] reads, for messages.
    pub fn example(&self) -> Option<&'static str> {
        Some(match self {
            Self::Char => "A",
            Self::Date => "2026-01-31",
            Self::Time => "07:30:00",
            Self::DateTime => "2026-01-31T07:30:00",
            _ => return None,
        })
    }
}

impl Value {
    pub fn ordinal(&self) -> Option<i64> {
        Some(match *self {
            Self::Bool(flag) => flag.into(),
            Self::Int(number) => number,
            Self::Char(c) => u32::from(c).into(),
            Self::Date(date) => date.days(),
            Self::Time(time) => time.seconds(),
            Self::DateTime(moment) => moment.seconds(),
            Self::Null
            | Self::Decimal(_)
            | Self::Text(_)
            | Self::Tuple(_)
            | Self::Set(_)
            | Self::Any(_) => return None,
        })
    }

    /// The value's type; `None` for a tuple or a set, which does not know that of its parts.
    pub fn scalar_type(&self) -> Option<Type> {
        Some(match self {
            Self::Null => Type::Null,
            Self::Bool(_) => Type::Bool,
            Self::Int(_) => Type::Int,
            Self::Decimal(_) => Type::Decimal,
            Self::Char(_) => Type::Char,
            Self::Date(_) => Type::Date,
            Self::Time(_) => Type::Time,
            Self::DateTime(_) => Type::DateTime,
            Self::Text(_) => Type::Text,
            Self::Any(_) => Type::Any,
            Self::Tuple(_) | Self::Set(_) => return None,
        })
    }

    /// The value so many places later in its type's order, if there is one.
    pub fn stepped(&self, by: i64) -> Option<Self> {
        self.scalar_type()?.value_at(self.ordinal()?.checked_add(by)?)
    }

    /// What `text(x)` gives, and a cell of CSV holds: the value without quotes or a type's name.
    pub fn plain_text(&self) -> String {
        match self {
            Self::Char(c) => c.to_string(),
            Self::Date(date) => date.to_string(),
            Self::Time(time) => time.to_string(),
            Self::DateTime(moment) => moment.to_string(),
            Self::Text(text) => text.to_string(),
            other => other.to_string(),
        }
    }
}
