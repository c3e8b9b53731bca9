//! The functions that make one kind of value from another.

use super::optional;
use crate::syntax::{Arguments, Expr, ExprKind, Scope, parse_expression};
use crate::temporal::{HOUR, MINUTE, SECOND};
use crate::{Date, DateTime, Duration, Machine, Months, Number, Range, Time, Value, Zone};

pub fn date(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let Some(text) = arguments[0].string() else { return arguments[0].date().map(Value::from) };
    // Drools also takes the date of a text that has a time.
    let of_moment = || DateTime::parse(text).filter(|_| !machine.camunda).map(|it| it.date);
    Date::parse(text).or_else(of_moment).map(Value::from)
}

pub fn date_of_parts(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Date::new(arguments[0].whole()?, arguments[1].whole()?, arguments[2].whole()?).map(Value::from)
}

pub fn date_and_time(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let moment = match arguments[0].single() {
        Value::String(text) => DateTime::parse(text)
            .or_else(|| Some(DateTime::midnight(Date::parse(text)?, Zone::Local)))
            .or_else(|| java_date_and_time(text).filter(|_| machine.camunda))?,
        Value::Date(date) => DateTime::midnight(*date, Zone::UTC),
        Value::DateTime(moment) => *moment,
        _ => return None,
    };
    Some(moment.into())
}

/// Reads `2024-01-31T13:20:00+01:00[Europe/Paris]`, which Camunda accepts.
fn java_date_and_time(text: &str) -> Option<DateTime> {
    let (moment, zone) = text.strip_suffix(']')?.split_once('[')?;
    DateTime::at_instant(DateTime::parse(moment)?.instant(), Zone::named(zone)?)
}

/// A date and a time; or, as in Camunda, a date and time and the zone to show it in.
pub fn date_and_time_of_parts(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let moment = match (arguments[0].single(), arguments[1].single()) {
        (date, Value::Time(time)) => DateTime { date: date.date()?, time: *time },
        (Value::DateTime(moment), Value::String(name)) => {
            let zone = Zone::named(name).or_else(|| Zone::parse(name))?;
            match (moment.time.zone, zone) {
                (_, Zone::Local) => return None,
                (Zone::Local, _) => DateTime { time: moment.time.or_in(zone), ..*moment },
                _ => DateTime::at_instant(moment.instant(), zone)?,
            }
        }
        _ => return None,
    };
    Some(moment.into())
}

pub fn time(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let time = match arguments[0].single() {
        Value::String(text) if machine.camunda => Time::parse(text.trim_start_matches('T'))?,
        Value::String(text) => Time::parse(text)?,
        Value::Time(time) | Value::DateTime(DateTime { time, .. }) => *time,
        Value::Date(_) => Time::new(0, Zone::UTC),
        _ => return None,
    };
    Some(time.into())
}

pub fn time_of_parts(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let hour = arguments[0].whole().filter(|hour| (0..24).contains(hour))?;
    let minute = arguments[1].whole().filter(|minute| (0..60).contains(minute))?;
    let second = (arguments[2].number()? * Number::new(SECOND, 0)).truncated()?;
    let zone = match optional(arguments, 3).map(Value::single) {
        None => Zone::Local,
        Some(Value::Duration(offset)) => Zone::offset(offset.nanoseconds() / SECOND)?,
        Some(_) => return None,
    };
    let start = i128::from(hour) * HOUR + i128::from(minute) * MINUTE;
    (0..MINUTE).contains(&second).then(|| Time::new(start + second, zone).into())
}

pub fn duration(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    match arguments[0].single() {
        Value::String(text) => {
            Duration::parse(text).map(Value::from).or_else(|| Months::parse(text).map(Value::from))
        }
        duration @ (Value::Duration(_) | Value::Months(_)) => Some(duration.clone()),
        _ => None,
    }
}

pub fn number(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let separator = |index, allowed: &[&str]| match optional(arguments, index) {
        Some(given) => given.string().filter(|given| allowed.contains(given)).map(Some),
        None => Some(None),
    };
    let (grouping, point) = (separator(1, &[" ", ",", "."])?, separator(2, &[",", "."])?);
    let mut text = arguments[0].string()?.to_owned();
    if let Some(grouping) = grouping {
        text = (point != Some(grouping)).then(|| text.replace(grouping, ""))?;
    }
    if let Some(point) = point {
        text = text.replace(point, ".");
    }
    Number::parse(&text).map(Value::from)
}

pub fn string(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    match &arguments[0] {
        Value::Null => None,
        text @ Value::String(_) => Some(text.clone()),
        Value::Number(number) if machine.camunda => Some(number.normalized().to_string().into()),
        value => Some(value.to_text().into()),
    }
}

pub fn from_json(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let text = arguments[0].string()?;
    // At worst, each two bytes are a value.
    machine.allocate(text.len().saturating_mul(size_of::<Value>() / 2))?;
    Value::from_json(text)
}

/// Reads a range whose endpoints are literals, and in order.
pub fn range(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let text = arguments[0].string()?;
    machine.spend(4 * text.len())?;
    machine.reserve(text.len().saturating_mul(size_of::<Expr>()))?;
    let ExprKind::Range { start, start_included, end, end_included } =
        parse_expression(text, &Scope::default()).ok()?.kind
    else {
        return None;
    };
    let (start, end) = (literal(machine, &start)?, literal(machine, &end)?);
    let ordered = start.order(&end)?.is_le();
    ordered.then(|| Range::Interval { start, start_included, end, end_included }.into())
}

fn literal(machine: &mut Machine, expr: &Expr) -> Option<Value> {
    match &expr.kind {
        ExprKind::Number(digits) => machine.number(Number::parse(digits)?),
        ExprKind::Negate(number) if matches!(number.kind, ExprKind::Number(_)) => {
            Some((-literal(machine, number)?.number()?).into())
        }
        ExprKind::String(text) => Some(text.as_str().into()),
        ExprKind::Temporal(text) => Value::temporal(text),
        ExprKind::Call { callee, arguments: Arguments::Positional(arguments) } => {
            let (ExprKind::Name(name), [Expr { kind: ExprKind::String(text), .. }]) =
                (&callee.kind, arguments.as_slice())
            else {
                return None;
            };
            let convert = match name.as_str() {
                "date" => date,
                "time" => time,
                "date and time" => date_and_time,
                "duration" => duration,
                _ => return None,
            };
            convert(machine, &[text.as_str().into()])
        }
        _ => None,
    }
}
