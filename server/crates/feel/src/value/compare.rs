//! Equality and order. Values that cannot be compared give `None`, which is FEEL's `null`.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Callable, Context, Function, Range, Value};
use crate::DateTime;
use crate::syntax::Comparison;

impl Value {
    /// FEEL's `=`.
    #[inline]
    pub fn equals(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::String(left), Self::String(right)) => Some(left == right),
            (Self::Number(left), Self::Number(right)) => Some(left == right),
            (Self::Boolean(left), Self::Boolean(right)) => Some(left == right),
            (Self::Null, other) | (other, Self::Null) => Some(other.is_null()),
            _ => self.equals_in_depth(other),
        }
    }

    fn equals_in_depth(&self, other: &Self) -> Option<bool> {
        let same = |(left, right): (&Self, &Self)| left.equals(right) == Some(true);
        match (self, other) {
            (Self::List(left), Self::List(right)) => {
                Some(left.len() == right.len() && left.iter().zip(right.iter()).all(same))
            }
            (Self::Context(left), Self::Context(right)) => {
                Some(left.paired(right).is_some_and(|pairs| pairs.into_iter().all(same)))
            }
            (Self::Range(left), Self::Range(right)) => Some(match (&**left, &**right) {
                (Range::Comparison(kind, left), Range::Comparison(other, right)) => {
                    kind == other && same((left, right))
                }
                (Range::Interval { .. }, Range::Interval { .. }) => {
                    let ends = [(left.start(), right.start()), (left.end(), right.end())];
                    ends.into_iter()
                        .all(|(left, right)| left.1 == right.1 && same((left.0, right.0)))
                }
                _ => false,
            }),
            (Self::Function(left), Self::Function(right)) => Some(left == right),
            _ => self.order(other).map(Ordering::is_eq),
        }
    }

    /// The order behind FEEL's `<`.
    #[inline]
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(left), Self::Number(right)) => Some(left.cmp(right)),
            (Self::String(left), Self::String(right)) => Some(left.cmp(right)),
            (Self::Date(left), Self::Date(right)) => Some(left.cmp(right)),
            (Self::Time(left), Self::Time(right)) => left.compare(*right),
            (Self::DateTime(left), Self::DateTime(right)) => left.compare(*right),
            (Self::Duration(left), Self::Duration(right)) => Some(left.cmp(right)),
            (Self::Months(left), Self::Months(right)) => Some(left.cmp(right)),
            _ => None,
        }
    }

    /// FEEL's comparison operators. With `lenient`, as in Drools, values that differ only in form
    /// are compared too.
    #[inline]
    pub(crate) fn compare(
        &self,
        comparison: Comparison,
        other: &Self,
        lenient: bool,
    ) -> Option<bool> {
        let strict = match comparison {
            Comparison::Equal => self.equals(other),
            Comparison::NotEqual => self.equals(other).map(|equal| !equal),
            Comparison::Less => self.order(other).map(Ordering::is_lt),
            Comparison::LessOrEqual => self.order(other).map(Ordering::is_le),
            Comparison::Greater => self.order(other).map(Ordering::is_gt),
            Comparison::GreaterOrEqual => self.order(other).map(Ordering::is_ge),
        };
        if strict.is_none() && lenient { self.compare_alike(comparison, other) } else { strict }
    }

    /// A list of one item equals that item, and a local time takes the other's zone.
    #[cold]
    fn compare_alike(&self, comparison: Comparison, other: &Self) -> Option<bool> {
        let alike = |value: &Self, other: &Self| match (value, other) {
            (Self::List(_), _)
                if matches!(comparison, Comparison::Equal | Comparison::NotEqual) =>
            {
                value.single().clone()
            }
            (Self::Time(time), Self::Time(other)) => time.or_in(other.zone).into(),
            (Self::DateTime(moment), Self::DateTime(other)) => {
                DateTime { time: moment.time.or_in(other.time.zone), ..*moment }.into()
            }
            _ => value.clone(),
        };
        alike(self, other).compare(comparison, &alike(other, self), false)
    }
}

impl Range {
    pub(crate) fn contains(&self, value: &Value, lenient: bool) -> Option<bool> {
        let up_to = |included| if included { Comparison::LessOrEqual } else { Comparison::Less };
        match self {
            Self::Comparison(comparison, limit) => value.compare(*comparison, limit, lenient),
            Self::Interval { start, start_included, end, end_included } => Some(
                start.compare(up_to(*start_included), value, lenient)?
                    & value.compare(up_to(*end_included), end, lenient)?,
            ),
        }
    }

    /// The lower endpoint, which is `null` if there is none, and whether it is included.
    pub(crate) fn start(&self) -> (&Value, bool) {
        match self {
            Self::Interval { start, start_included, .. } => (start, *start_included),
            Self::Comparison(Comparison::Greater, limit) => (limit, false),
            Self::Comparison(Comparison::GreaterOrEqual | Comparison::Equal, it) => (it, true),
            Self::Comparison(..) => (&Value::Null, false),
        }
    }

    pub(crate) fn end(&self) -> (&Value, bool) {
        match self {
            Self::Interval { end, end_included, .. } => (end, *end_included),
            Self::Comparison(Comparison::Less, limit) => (limit, false),
            Self::Comparison(Comparison::LessOrEqual | Comparison::Equal, it) => (it, true),
            Self::Comparison(..) => (&Value::Null, false),
        }
    }
}

impl Function {
    /// A function equals only itself.
    fn address(&self) -> usize {
        match &self.0 {
            Callable::Builtin(builtin) => std::ptr::from_ref(*builtin).addr(),
            Callable::Closure(closure) => Arc::as_ptr(closure).addr(),
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl Eq for Function {}

/// An order of all values that agrees with `==`, and with FEEL's `<` where that has an answer.
impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        fn sorted(context: &Context) -> Vec<(&Arc<str>, &Value)> {
            let mut entries: Vec<_> = context.entries().collect();
            entries.sort_by_key(|(key, _)| *key);
            entries
        }
        let by_text = || self.to_text().cmp(&other.to_text());
        match (self, other) {
            (Self::Boolean(left), Self::Boolean(right)) => left.cmp(right),
            (Self::Time(left), Self::Time(right)) => {
                left.fingerprint().cmp(&right.fingerprint()).then_with(by_text)
            }
            (Self::DateTime(left), Self::DateTime(right)) => {
                left.fingerprint().cmp(&right.fingerprint()).then_with(by_text)
            }
            (Self::List(left), Self::List(right)) => left[..].cmp(right),
            (Self::Context(left), Self::Context(right)) => sorted(left).cmp(&sorted(right)),
            (Self::Range(left), Self::Range(right)) => left.cmp(right),
            (Self::Function(left), Self::Function(right)) => left.address().cmp(&right.address()),
            _ => self.order(other).unwrap_or_else(|| self.type_name().cmp(other.type_name())),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Agrees with FEEL's `=`, and so with the stricter `==` too.
impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        discriminant(self).hash(state);
        match self {
            Self::Null => {}
            Self::Boolean(truth) => truth.hash(state),
            Self::Number(number) => number.hash(state),
            Self::String(text) => text.hash(state),
            Self::Date(date) => date.hash(state),
            Self::Time(time) => time.fingerprint().hash(state),
            Self::DateTime(moment) => moment.fingerprint().hash(state),
            Self::Duration(duration) => duration.hash(state),
            Self::Months(months) => months.hash(state),
            Self::List(list) => list[..].hash(state),
            Self::Context(context) => {
                let entries = context.entries().map(|entry| FxBuildHasher.hash_one(entry));
                entries.fold(0, u64::wrapping_add).hash(state);
            }
            Self::Range(range) => match &**range {
                Range::Interval { start, end, .. } => (start, end).hash(state),
                Range::Comparison(comparison, limit) => (comparison, limit).hash(state),
            },
            Self::Function(function) => function.address().hash(state),
        }
    }
}

/// A key that is compared with FEEL's `=`.
#[derive(Clone, Copy)]
pub struct ByEquality<'a>(pub &'a Value);

impl PartialEq for ByEquality<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(other.0) == Some(true)
    }
}

impl Eq for ByEquality<'_> {}

impl Hash for ByEquality<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
