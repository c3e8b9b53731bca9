//! The functions of dates.

use crate::{Machine, Value};

const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
];

pub fn day_of_week(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Some(WEEKDAYS[arguments[0].date()?.like().weekday().to_monday_zero_offset() as usize].into())
}

pub fn month_of_year(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Some(MONTHS[arguments[0].date()?.month() as usize - 1].into())
}

pub fn week_of_year(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Some(i64::from(arguments[0].date()?.like().iso_week_date().week()).into())
}

/// Only the dates count, and not the times of day.
pub fn months_between(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Some(arguments[0].date()?.months_until(arguments[1].date()?).into())
}
