//! Arithmetic, logic and properties, for every kind of value. `None` is FEEL's `null`.

use crate::syntax::Operator;
use crate::temporal::{DAY, HOUR, MINUTE, SECOND};
use crate::{Date, DateTime, Duration, Months, Number, Time, Value, Zone};

/// The three-valued `and` of all, which stops at the first that is false.
pub fn all(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    any(truths.into_iter().map(|truth| truth.map(|truth| !truth))).map(|truth| !truth)
}

/// The three-valued `or` of all, which stops at the first that is true.
pub fn any(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(false);
    for truth in truths {
        match truth {
            Some(true) => return Some(true),
            Some(false) => {}
            None => result = None,
        }
    }
    result
}

#[inline]
pub fn calculate(operator: Operator, left: Number, right: Number) -> Option<Number> {
    match operator {
        Operator::Add => Some(left + right),
        Operator::Subtract => Some(left - right),
        Operator::Multiply => Some(left * right),
        Operator::Divide => left.checked_div(right),
        Operator::Power => left.pow(right),
    }
}

pub fn arithmetic(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    match (operator, left, right) {
        (_, Value::Number(left), Value::Number(right)) => {
            calculate(operator, *left, *right).map(Value::from)
        }
        (Operator::Add, Value::String(left), Value::String(right)) => {
            Some([&**left, &**right].concat().into())
        }
        (Operator::Add, ..) => add_duration(left, right).or_else(|| add_duration(right, left)),
        (Operator::Subtract, _, Value::Duration(_) | Value::Months(_)) => {
            add_duration(left, &negate(right)?)
        }
        (Operator::Subtract, Value::Time(left), Value::Time(right)) => {
            left.since(*right).map(Value::from)
        }
        (Operator::Subtract, ..) => moment(left)?.since(moment(right)?).map(Value::from),
        (Operator::Multiply, duration, Value::Number(factor))
        | (Operator::Multiply, Value::Number(factor), duration) => {
            with_length(duration, length(duration)? * *factor)
        }
        (Operator::Divide, duration, Value::Number(divisor)) => {
            with_length(duration, length(duration)?.checked_div(*divisor)?)
        }
        (Operator::Divide, ..) if left.type_name() == right.type_name() => {
            length(left)?.checked_div(length(right)?).map(Value::from)
        }
        _ => None,
    }
}

pub fn negate(value: &Value) -> Option<Value> {
    match value {
        Value::Number(number) => Some((-*number).into()),
        _ => with_length(value, -length(value)?),
    }
}

/// A duration's nanoseconds or months.
pub fn length(duration: &Value) -> Option<Number> {
    match duration {
        Value::Duration(duration) => Some(Number::new(duration.nanoseconds(), 0)),
        Value::Months(months) => Some(months.0.into()),
        _ => None,
    }
}

/// A duration of the same kind as `like`.
pub fn with_length(like: &Value, length: Number) -> Option<Value> {
    match like {
        Value::Duration(_) => Duration::new(length.truncated()?).map(Value::from),
        _ => Months::new(length.truncated()?).map(Value::from),
    }
}

/// In arithmetic, a date is its midnight in UTC.
fn moment(value: &Value) -> Option<DateTime> {
    match value {
        Value::Date(date) => Some(DateTime::midnight(*date, Zone::UTC)),
        Value::DateTime(moment) => Some(*moment),
        _ => None,
    }
}

fn add_duration(value: &Value, duration: &Value) -> Option<Value> {
    Some(match (value, duration) {
        (Value::Date(_), Value::Duration(duration)) => moment(value)?.add(*duration)?.date.into(),
        (Value::Date(date), Value::Months(months)) => date.add_months(*months)?.into(),
        (Value::Time(time), Value::Duration(duration)) => time.add(*duration).into(),
        (Value::DateTime(moment), Value::Duration(duration)) => moment.add(*duration)?.into(),
        (Value::DateTime(moment), Value::Months(months)) => {
            DateTime { date: moment.date.add_months(*months)?, ..*moment }.into()
        }
        (Value::Duration(_), Value::Duration(_)) | (Value::Months(_), Value::Months(_)) => {
            with_length(value, length(value)? + length(duration)?)?
        }
        _ => return None,
    })
}

/// `value.name`. On a list, it is the list of each item's.
pub fn property(value: &Value, name: &str) -> Option<Value> {
    let part = |count: i128| Some(Value::from(count as i64));
    match (value, name) {
        (Value::Context(context), _) => context.get(name).cloned(),
        (Value::List(items), _) => Some(items.iter().map(|item| property(item, name)).collect()),
        (Value::Date(date), _) => date_property(*date, name),
        (Value::Time(time), "time offset") => time.offset().map(Value::from),
        (Value::Time(time), _) => time_property(*time, name),
        (Value::DateTime(moment), "time offset") => moment.offset().map(Value::from),
        (Value::DateTime(DateTime { date, time }), _) => {
            date_property(*date, name).or_else(|| time_property(*time, name))
        }
        (Value::Duration(duration), "days") => part(duration.nanoseconds() / DAY),
        (Value::Duration(duration), "hours") => part(duration.nanoseconds() / HOUR % 24),
        (Value::Duration(duration), "minutes") => part(duration.nanoseconds() / MINUTE % 60),
        (Value::Duration(duration), "seconds") => part(duration.nanoseconds() / SECOND % 60),
        (Value::Months(months), "years") => part(months.count() / 12),
        (Value::Months(months), "months") => part(months.count() % 12),
        (Value::Range(range), "start") => Some(range.start().0.clone()),
        (Value::Range(range), "end") => Some(range.end().0.clone()),
        (Value::Range(range), "start included") => Some(range.start().1.into()),
        (Value::Range(range), "end included") => Some(range.end().1.into()),
        _ => None,
    }
}

fn date_property(date: Date, name: &str) -> Option<Value> {
    Some(Value::from(match name {
        "year" => date.year(),
        "month" => date.month(),
        "day" => date.day(),
        "weekday" => date.like().weekday().to_monday_one_offset().into(),
        _ => return None,
    }))
}

fn time_property(time: Time, name: &str) -> Option<Value> {
    let part = |count: i128| Some(Value::from(count as i64));
    match (name, time.zone) {
        ("hour", _) => part(time.nanoseconds() / HOUR),
        ("minute", _) => part(time.nanoseconds() / MINUTE % 60),
        ("second", _) => part(time.nanoseconds() / SECOND % 60),
        ("timezone", Zone::Named(id)) => Some(id.name().into()),
        _ => None,
    }
}
