//! FEEL's values. They never change, and a clone shares what it holds.

mod collections;
mod compare;
mod json;
mod text;

use std::slice;
use std::sync::Arc;

pub use collections::{Context, List};
pub(crate) use collections::{Extent, MAX_NESTING};
pub(crate) use compare::ByEquality;

use crate::builtins::Builtin;
use crate::code::Lambda;
use crate::syntax::Comparison;
use crate::{Date, DateTime, Duration, Months, Number, Time};

/// `==` is FEEL's `is`: it never gives `null`, and tells one zone from another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Value {
    #[default]
    Null,
    Boolean(bool),
    Number(Number),
    String(Arc<str>),
    Date(Date),
    Time(Time),
    DateTime(DateTime),
    Duration(Duration),
    Months(Months),
    List(List),
    Context(Context),
    Range(Arc<Range>),
    Function(Function),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Range {
    Interval {
        start: Value,
        start_included: bool,
        end: Value,
        end_included: bool,
    },
    /// `< 10`.
    Comparison(Comparison, Value),
}

#[derive(Clone, Debug)]
pub struct Function(pub(crate) Callable);

#[derive(Clone, Debug)]
pub(crate) enum Callable {
    Builtin(&'static Builtin),
    Closure(Arc<Closure>),
}

/// A function's code, and copies of the variables around it that it reads.
#[derive(Debug)]
pub(crate) struct Closure {
    pub lambda: Arc<Lambda>,
    pub captured: Box<[Value]>,
    extent: Extent,
}

impl Closure {
    pub fn new(lambda: Arc<Lambda>, captured: Box<[Value]>) -> Arc<Self> {
        // The functions of a model share those that they call, and nothing walks through them. So
        // only the largest counts, or layers of them would seem to double in size.
        let is_function = |value: &&Value| matches!(value, Value::Function(_));
        let data = captured.iter().filter(|value| !is_function(value));
        let largest = captured.iter().filter(is_function).max_by_key(|value| value.size());
        let bytes = Extent::around(data.chain(largest)).bytes;
        let extent = Extent { bytes, ..Extent::around(captured.iter()) };
        Arc::new(Self { lambda, captured, extent })
    }
}

impl Value {
    /// Reads the string of an `@"…"` literal.
    pub fn temporal(text: &str) -> Option<Self> {
        (Date::parse(text).map(Self::Date))
            .or_else(|| DateTime::parse(text).map(Self::DateTime))
            .or_else(|| Time::parse(text).map(Self::Time))
            .or_else(|| Duration::parse(text).map(Self::Duration))
            .or_else(|| Months::parse(text).map(Self::Months))
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Boolean(_) => "boolean",
            Self::Number(_) => "number",
            Self::String(_) => "string",
            Self::Date(_) => "date",
            Self::Time(_) => "time",
            Self::DateTime(_) => "date and time",
            Self::Duration(_) => "days and time duration",
            Self::Months(_) => "years and months duration",
            Self::List(_) => "list",
            Self::Context(_) => "context",
            Self::Range(_) => "range",
            Self::Function(_) => "function",
        }
    }

    /// About the bytes that the value would take if it shared nothing.
    pub fn size(&self) -> usize {
        self.extent().bytes
    }

    pub(crate) fn extent(&self) -> Extent {
        match self {
            Self::String(text) => Extent::leaf(text.len()),
            // It prints with that many zeros.
            Self::Number(number) => Extent::leaf(number.parts().1.unsigned_abs() as usize),
            Self::List(list) => list.extent(),
            Self::Context(context) => context.extent(),
            Self::Range(range) => match &**range {
                Range::Interval { start, end, .. } => Extent::around([start, end]),
                Range::Comparison(_, limit) => Extent::around([limit]),
            },
            Self::Function(Function(Callable::Closure(closure))) => closure.extent,
            _ => Extent::leaf(0),
        }
    }

    /// The bytes that the value holds itself, apart from what its items hold.
    pub(crate) fn own_size(&self) -> usize {
        match self {
            Self::String(text) => text.len(),
            Self::List(list) => size_of_val::<[Self]>(list) + size_of::<Self>(),
            Self::Context(context) => size_of_val(context.values()) + size_of::<Self>(),
            Self::Function(Function(Callable::Closure(closure))) => {
                size_of_val(&*closure.captured) + size_of::<Self>()
            }
            Self::Range(_) => size_of::<Range>(),
            _ => 0,
        }
    }

    /// The value as an operand of `and`, `or` and `if`.
    pub(crate) fn truth(&self) -> Option<bool> {
        if let Self::Boolean(truth) = self { Some(*truth) } else { None }
    }
}

/// The value as an argument. A list of one item stands for that item, and the other way round.
impl Value {
    pub(crate) fn single(&self) -> &Self {
        match self {
            Self::List(list) if list.len() == 1 => &list[0],
            _ => self,
        }
    }

    pub(crate) fn items(&self) -> Option<&[Self]> {
        match self {
            Self::Null => None,
            Self::List(list) => Some(list),
            _ => Some(slice::from_ref(self)),
        }
    }

    pub(crate) fn number(&self) -> Option<Number> {
        if let Self::Number(number) = self.single() { Some(*number) } else { None }
    }

    /// A position or a count, without its fraction.
    pub(crate) fn whole(&self) -> Option<i64> {
        let number = self.number()?;
        let farthest = if number.is_negative() { -i64::MAX } else { i64::MAX };
        Some(number.truncated().and_then(|it| it.try_into().ok()).unwrap_or(farthest))
    }

    pub(crate) fn string(&self) -> Option<&str> {
        if let Self::String(text) = self.single() { Some(text) } else { None }
    }

    pub(crate) fn context(&self) -> Option<&Context> {
        if let Self::Context(context) = self.single() { Some(context) } else { None }
    }

    pub(crate) fn function(&self) -> Option<&Function> {
        if let Self::Function(function) = self.single() { Some(function) } else { None }
    }

    /// A date, or the date of a date and time.
    pub(crate) fn date(&self) -> Option<Date> {
        match self.single() {
            Self::Date(date) | Self::DateTime(DateTime { date, .. }) => Some(*date),
            _ => None,
        }
    }
}

/// The index of a position that counts from 1, or backwards from -1.
pub(crate) fn index_of_position(position: i64, length: usize) -> Option<usize> {
    let distance = usize::try_from(position.unsigned_abs()).ok()?;
    let index = if position < 0 { length.checked_sub(distance) } else { distance.checked_sub(1) };
    index.filter(|&index| index < length)
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),* $(,)?) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Self {
                Self::$variant(source.into())
            }
        }
    )*};
}

value_from! {
    bool => Boolean, i64 => Number, Number => Number, &str => String, String => String,
    Date => Date, Time => Time, DateTime => DateTime, Duration => Duration, Months => Months,
    Vec<Value> => List, Context => Context, Range => Range,
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        items.into_iter().map(Into::into).collect::<Vec<Self>>().into()
    }
}
