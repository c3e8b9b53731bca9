//! Dates. FEEL's years have nine digits and `jiff`'s have four, but the calendar repeats every
//! 400 years, so each question is asked of the like date between 2000 and 2399.

use std::fmt;

use jiff::{SignedDuration, civil};

use super::{Months, digits, two_digits};

const MAX_YEAR: i64 = 999_999_999;
const DAYS_PER_CYCLE: i64 = 146_097;
const CYCLE_START: civil::Date = civil::date(2000, 1, 1);
/// From 1970-01-01 to the start of the cycle.
const DAYS_TO_CYCLE_START: i64 = 10_957;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: i32,
    month: i8,
    day: i8,
}

impl Date {
    pub const EPOCH: Self = Self { year: 1970, month: 1, day: 1 };

    pub fn new(year: i64, month: i64, day: i64) -> Option<Self> {
        let (month, day) = (month.try_into().ok()?, day.try_into().ok()?);
        let exists = civil::Date::new(like_year(year), month, day).is_ok();
        (exists && year.unsigned_abs() <= MAX_YEAR as u64).then_some(Self {
            year: year as i32,
            month,
            day,
        })
    }

    /// Reads `2024-01-31`. A year has at least four digits, and may be negative.
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (year, rest) = text.split_once('-')?;
        let (month, day) = rest.split_once('-')?;
        if year.len() < 4 || (year.len() > 4 && year.starts_with('0')) {
            return None;
        }
        Self::new(sign * digits(year)?, two_digits(month)?, two_digits(day)?)
    }

    pub fn year(self) -> i64 {
        self.year.into()
    }

    pub fn month(self) -> i64 {
        self.month.into()
    }

    pub fn day(self) -> i64 {
        self.day.into()
    }

    /// The date with the same weekday and the same place in its year, which `jiff` can hold.
    pub(crate) fn like(self) -> civil::Date {
        civil::date(like_year(self.year()), self.month, self.day)
    }

    /// The days since 1970-01-01.
    pub(crate) fn days(self) -> i64 {
        let cycles = (self.year() - 2000).div_euclid(400);
        let within = self.like().duration_since(CYCLE_START).as_hours() / 24;
        DAYS_TO_CYCLE_START + cycles * DAYS_PER_CYCLE + within
    }

    pub(crate) fn from_days(days: i128) -> Option<Self> {
        let days = i64::try_from(days).ok()?.checked_sub(DAYS_TO_CYCLE_START)?;
        let within = SignedDuration::from_hours(days.rem_euclid(DAYS_PER_CYCLE) * 24);
        let like = CYCLE_START.checked_add(within).ok()?;
        let year = i64::from(like.year()) + days.div_euclid(DAYS_PER_CYCLE) * 400;
        Self::new(year, like.month().into(), like.day().into())
    }

    /// A day that the new month lacks becomes its last.
    pub(crate) fn add_months(self, months: Months) -> Option<Self> {
        let count = (self.year() * 12 + self.month() - 1).checked_add(months.0)?;
        let last = Self::new(count.div_euclid(12), count.rem_euclid(12) + 1, 1)?.last_of_month();
        Some(Self { day: self.day.min(last.day), ..last })
    }

    pub(crate) fn last_of_month(self) -> Self {
        Self { day: self.like().days_in_month(), ..self }
    }

    /// The whole months from this date to `end`.
    pub(crate) fn months_until(self, end: Self) -> Months {
        let months = (end.year() - self.year()) * 12 + end.month() - self.month();
        let incomplete = (end.day() - self.day()).signum() == -months.signum();
        Months(if incomplete { months - months.signum() } else { months })
    }
}

fn like_year(year: i64) -> i16 {
    2000 + year.rem_euclid(400) as i16
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.year < 0 { "-" } else { "" };
        write!(f, "{sign}{:04}-{:02}-{:02}", self.year.abs(), self.month, self.day)
    }
}
