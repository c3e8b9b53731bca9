//! Dates with a time, in a column whose input is a day.

use tl_program::ir::Comparison::*;
use tl_program::{Date, Value};

use crate::import::feel::{Expr, GIVE_DATES, Operator, Test};

/// The test that holds on the same days, if this one names a time. A day is its midnight.
pub(super) fn in_days(test: &Test) -> Option<Test> {
    match test {
        Test::Compare(comparison, operand) => {
            let (day, is_midnight) = day_of(operand)?;
            let comparison = match comparison {
                _ if is_midnight => *comparison,
                Less | LessOrEqual => LessOrEqual,
                Greater | GreaterOrEqual => Greater,
                Equal | NotEqual => return None,
            };
            Some(Test::Compare(comparison, day))
        }
        Test::Range(bounds) => {
            let [low, high] = &**bounds;
            let (first, from_midnight) = day_of(&low.value)?;
            let (last, to_midnight) = day_of(&high.value)?;
            Some(Test::range(
                (first, low.included && from_midnight),
                (last, high.included || !to_midnight),
            ))
        }
        Test::Not(_) | Test::Holds(_) => None,
    }
}

/// The day of a date with a time, and whether the time is midnight.
fn day_of(expr: &Expr) -> Option<(Expr, bool)> {
    let moment = expr.constant().filter(|value| matches!(value, Value::DateTime(_)))?.plain_text();
    let (day, time) = moment.split_once('T')?;
    Some((Expr::Constant(Value::Date(Date::parse(day)?)), time == "00:00:00"))
}

/// Whether its form shows that it gives a date, with or without a time.
pub(super) fn gives_date(expr: &Expr) -> bool {
    match expr {
        Expr::Call(name, _) => GIVE_DATES.contains(&name.as_str()),
        Expr::Binary(Operator::Add | Operator::Subtract, operands) => {
            operands[1].text_given_to("duration").is_some() && gives_date(&operands[0])
        }
        _ => false,
    }
}

/// The days of `duration("P30D")`.
pub(super) fn duration(expr: &Expr) -> Option<i64> {
    expr.text_given_to("duration")?.strip_prefix('P')?.strip_suffix('D')?.parse().ok()
}
