//! Values as FEEL text.

use std::fmt::{self, Display, Formatter};

use super::{Callable, Function, Range, Value};
use crate::syntax::{quote_name, quote_string};

impl Value {
    /// What `string()` gives: the literal, but a string or a temporal value has no quotes.
    pub fn to_text(&self) -> String {
        match self {
            Self::String(text) => text.to_string(),
            Self::Date(date) => date.to_string(),
            Self::Time(time) => time.to_string(),
            Self::DateTime(moment) => moment.to_string(),
            Self::Duration(duration) => duration.to_string(),
            Self::Months(months) => months.to_string(),
            _ => self.to_string(),
        }
    }
}

/// A literal that evaluates to the value, unless it holds a function.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { ", " };
        match self {
            Self::Null => f.write_str("null"),
            Self::Boolean(truth) => write!(f, "{truth}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::String(text) => f.write_str(&quote_string(text)),
            Self::Date(_)
            | Self::Time(_)
            | Self::DateTime(_)
            | Self::Duration(_)
            | Self::Months(_) => write!(f, "@\"{}\"", self.to_text()),
            Self::List(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma(index))?;
                }
                f.write_str("]")
            }
            Self::Context(context) => {
                f.write_str("{")?;
                for (index, (key, value)) in context.entries().enumerate() {
                    let key = if quote_name(key) == **key { key } else { &*quote_string(key) };
                    write!(f, "{}{key}: {value}", comma(index))?;
                }
                f.write_str("}")
            }
            Self::Range(range) => match &**range {
                Range::Comparison(comparison, limit) => {
                    write!(f, "{} {limit}", comparison.symbol())
                }
                Range::Interval { start, start_included, end, end_included } => {
                    let open = if *start_included { '[' } else { '(' };
                    write!(f, "{open}{start}..{end}{}", if *end_included { ']' } else { ')' })
                }
            },
            Self::Function(Function(Callable::Builtin(builtin))) => f.write_str(builtin.name),
            Self::Function(Function(Callable::Closure(closure))) => {
                let names = closure.lambda.parameters.iter().map(|parameter| &*parameter.name);
                write!(f, "function({})", names.collect::<Vec<_>>().join(", "))
            }
        }
    }
}
