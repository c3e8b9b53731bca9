use rust_decimal::prelude::ToPrimitive;
use tl_program::{
    Date, Type, Value,
    ir::{Comparison, Test},
};

use super::Ranges;

/// A set of values of one type. `null` is the lowest point of every type's line.
pub type ValueSet = Ranges<Cut>;

/// A place between values. Each has one form only (after 5 is before 6), so that a range between
/// two different cuts always holds a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cut {
    value: Value,
    is_after: bool,
}

/// Values next to each other, none of them `null`. A missing end is the end of the type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<End<Value>>,
    pub high: Option<End<Value>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct End<T> {
    pub at: T,
    pub included: bool,
}

impl Default for Cut {
    fn default() -> Self {
        Self { value: Value::Null, is_after: false }
    }
}

impl Cut {
    const AFTER_NULL: Self = Self { value: Value::Null, is_after: true };

    fn before(value: &Value) -> Self {
        if is_lowest(value) {
            Self::AFTER_NULL
        } else {
            Self { value: value.clone(), is_after: false }
        }
    }

    /// `None` after the highest value of a type.
    fn after(value: &Value) -> Option<Self> {
        if is_discrete(value) {
            step(value, 1).map(|value| Self { value, is_after: false })
        } else {
            Some(Self { value: value.clone(), is_after: true })
        }
    }

    fn as_low(&self) -> Option<End<Value>> {
        let end = || End { at: self.value.clone(), included: !self.is_after };
        (self.value != Value::Null).then(end)
    }

    fn as_high(&self) -> End<Value> {
        match step(&self.value, -1) {
            Some(at) => End { at, included: true },
            None => End { at: self.value.clone(), included: self.is_after },
        }
    }
}

impl ValueSet {
    pub fn of(value: &Value) -> Self {
        Self::between(Cut::before(value), Cut::after(value))
    }

    pub fn not_null() -> Self {
        Self::between(Cut::AFTER_NULL, None)
    }

    pub fn of_type(ty: &Type) -> Self {
        match ty {
            Type::Optional(_) | Type::Any => Self::all(),
            Type::Null => Self::of(&Value::Null),
            _ => Self::not_null(),
        }
    }

    /// The values that compare so with `operand`.
    pub fn compare(comparison: Comparison, operand: &Value) -> Self {
        let from = |cut: Option<Cut>| cut.map_or_else(Self::empty, |cut| Self::between(cut, None));
        match comparison {
            Comparison::Equal => Self::of(operand),
            Comparison::NotEqual => Self::of(operand).complement(),
            _ if *operand == Value::Null => Self::empty(),
            Comparison::Less => Self::between(Cut::AFTER_NULL, Some(Cut::before(operand))),
            Comparison::LessOrEqual => Self::between(Cut::AFTER_NULL, Cut::after(operand)),
            Comparison::Greater => from(Cut::after(operand)),
            Comparison::GreaterOrEqual => from(Some(Cut::before(operand))),
        }
    }

    /// The values that pass; `None` unless every operand is constant, and they are ranges.
    pub fn passing(test: &Test) -> Option<Self> {
        Some(match test {
            Test::Compare(comparison, operand) => Self::compare(*comparison, operand.constant()?),
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let above = Self::compare(low.order().mirrored(), low.value.constant()?);
                above.intersect(&Self::compare(high.order(), high.value.constant()?))
            }
            Test::In(set) => {
                let elements: Vec<_> = match set.constant()? {
                    Value::Text(text) => text.chars().map(|c| Self::of(&Value::Char(c))).collect(),
                    Value::Set(elements) => elements.iter().map(Self::of).collect(),
                    _ => return None,
                };
                Self::union_of(&elements)
            }
            Test::AnyOf(tests) => {
                Self::union_of(&tests.iter().map(Self::passing).collect::<Option<Vec<_>>>()?)
            }
            Test::Not(test) => Self::passing(test)?.complement(),
            Test::Text(kind, operand) => {
                super::comparison::text_values(*kind, operand.constant()?)?
            }
            Test::Holds(_) => return None,
        })
    }

    pub fn contains(&self, value: &Value) -> bool {
        self.holds_at(&Cut::before(value))
    }

    /// The set without `null`, in order.
    pub fn intervals(&self) -> impl Iterator<Item = Interval> {
        let ranges = self.ranges().filter(|(_, end)| *end != Some(&Cut::AFTER_NULL));
        ranges.map(|(start, end)| Interval { low: start.as_low(), high: end.map(Cut::as_high) })
    }

    /// The values of `ty` that widen to members of this set.
    pub(crate) fn narrowed(&self, ty: &Type) -> Self {
        let is_wider = |cut: &Cut| {
            matches!(
                (ty.required(), &cut.value),
                (Type::Int | Type::Bool, Value::Decimal(_)) | (Type::Bool, Value::Int(_))
            )
        };
        if !self.boundaries().last().is_some_and(is_wider) {
            return self.clone();
        }
        let highest = if *ty.required() == Type::Bool { 1 } else { i128::from(i64::MAX) };
        let narrow = |cut: &Cut| {
            let next = match cut.value {
                Value::Decimal(number) if cut.is_after => number.floor().to_i128()? + 1,
                Value::Decimal(number) => number.ceil().to_i128()?,
                Value::Int(number) => number.into(),
                _ => return Some(cut.clone()),
            };
            let value = match ty.required() {
                Type::Bool => Value::Bool(next > 0),
                _ => Value::Int(next.try_into().unwrap_or(i64::MIN)),
            };
            (next <= highest).then(|| Cut::before(&value))
        };
        let range = |(start, end): (_, Option<_>)| Some((narrow(start)?, end.and_then(narrow)));
        Self::of_ranges(self.ranges().filter_map(range).collect())
    }
}

impl Interval {
    /// Its value, if it has only one.
    pub fn point(&self) -> Option<&Value> {
        match (&self.low, &self.high) {
            (Some(low), Some(high)) if low == high => Some(&low.at),
            (None, Some(high)) if is_lowest(&high.at) => Some(&high.at),
            (Some(low), None) if Cut::after(&low.at).is_none() => Some(&low.at),
            _ => None,
        }
    }
}

/// The value just above (`by` is 1) or just below (-1), where the type has such neighbours.
pub(super) fn step(value: &Value, by: i32) -> Option<Value> {
    Some(match *value {
        Value::Bool(flag) if flag != (by > 0) => Value::Bool(!flag),
        Value::Int(number) => Value::Int(number.checked_add(by.into())?),
        Value::Date(date) => Value::Date(Date::from_days(date.days() + i64::from(by))?),
        Value::Time(_) | Value::DateTime(_) => value.stepped(by.into())?,
        Value::Char(c) if by > 0 => Value::Char((c..=char::MAX).nth(1)?),
        Value::Char(c) => Value::Char((char::MIN..c).next_back()?),
        _ => return None,
    })
}

fn is_discrete(value: &Value) -> bool {
    value.ordinal().is_some()
}

fn is_lowest(value: &Value) -> bool {
    match value {
        Value::Text(text) => text.is_empty(),
        Value::Set(elements) => elements.is_empty(),
        _ => is_discrete(value) && step(value, -1).is_none(),
    }
}
