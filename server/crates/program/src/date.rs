//! Dates, as counts of days.

use std::fmt;

use jiff::{SignedDuration, civil};

/// A day of the Gregorian calendar, from 0001-01-01 to 9999-12-31.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Date(i32);

const CIVIL_EPOCH: civil::Date = civil::date(1970, 1, 1);

impl Date {
    /// 1970-01-01, from which days are counted.
    pub const EPOCH: Self = Self(0);
    pub const MIN: Self = Self(-719_162);
    pub const MAX: Self = Self(2_932_896);

    pub fn from_days(days: i64) -> Option<Self> {
        Some(Self(days.try_into().ok()?)).filter(|date| (Self::MIN..=Self::MAX).contains(date))
    }

    pub fn days(self) -> i64 {
        self.0.into()
    }

    /// Reads `2026-01-31`, and no other form.
    pub fn parse(text: &str) -> Option<Self> {
        let date: civil::Date = text.parse().ok().filter(|_| text.len() == 10)?;
        Self::of_civil(date)
    }

    /// `None` for a day that does not exist, such as 30 February.
    pub fn new(year: i64, month: i64, day: i64) -> Option<Self> {
        let date =
            civil::Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
        Self::of_civil(date.ok()?)
    }

    pub fn year(self) -> i64 {
        self.civil().year().into()
    }

    pub fn month(self) -> i64 {
        self.civil().month().into()
    }

    pub fn day(self) -> i64 {
        self.civil().day().into()
    }

    /// Monday is 1, and Sunday 7.
    pub fn weekday(self) -> i64 {
        self.civil().weekday().to_monday_one_offset().into()
    }

    /// The same day of another month, or the last of that month if it is shorter.
    pub fn add_months(self, months: i64) -> Option<Self> {
        let months = self.month_number().checked_add(months)?;
        let first = Self::new(months.div_euclid(12), months.rem_euclid(12) + 1, 1)?;
        Self::from_days(first.days() + self.day().min(first.civil().days_in_month().into()) - 1)
    }

    /// The whole months up to `later`, negative if that is earlier. A month is whole once its day
    /// comes round: from 31 January, that is on 1 March.
    pub fn months_until(self, later: Self) -> i64 {
        if later < self {
            return -later.months_until(self);
        }
        later.month_number() - self.month_number() - i64::from(later.day() < self.day())
    }

    fn month_number(self) -> i64 {
        self.year() * 12 + self.month() - 1
    }

    fn of_civil(date: civil::Date) -> Option<Self> {
        Self::from_days(date.duration_since(CIVIL_EPOCH).as_hours() / 24)
    }

    fn civil(self) -> civil::Date {
        CIVIL_EPOCH.saturating_add(SignedDuration::from_hours(self.days() * 24))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.civil().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_and_last_days_read_and_print_alike() {
        for (date, text) in [(Date::MIN, "0001-01-01"), (Date::MAX, "9999-12-31")] {
            assert_eq!(Date::parse(text), Some(date));
            assert_eq!(date.to_string(), text);
        }
        assert_eq!(Date::parse("2026-02-30"), None);
    }
}
