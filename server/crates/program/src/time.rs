//! Times of day and moments, as counts of seconds. Neither has a time zone.

use std::fmt;

use crate::Date;

const DAY: i64 = 24 * 60 * 60;

/// A time of day, from 00:00:00 to 23:59:59.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Time(u32);

/// A date with a time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DateTime {
    pub date: Date,
    pub time: Time,
}

impl Time {
    pub const MIN: Self = Self(0);
    pub const MAX: Self = Self(DAY as u32 - 1);

    pub fn new(hour: i64, minute: i64, second: i64) -> Option<Self> {
        let exists =
            (0..24).contains(&hour) && [minute, second].iter().all(|n| (0..60).contains(n));
        exists.then(|| Self((hour * 3600 + minute * 60 + second) as u32))
    }

    pub fn from_seconds(seconds: i64) -> Option<Self> {
        (0..DAY).contains(&seconds).then_some(Self(seconds as u32))
    }

    /// Since midnight.
    pub fn seconds(self) -> i64 {
        self.0.into()
    }

    pub fn hour(self) -> i64 {
        self.seconds() / 3600
    }

    pub fn minute(self) -> i64 {
        self.seconds() / 60 % 60
    }

    pub fn second(self) -> i64 {
        self.seconds() % 60
    }

    /// Goes round at midnight, as a clock does.
    pub fn add_seconds(self, seconds: i64) -> Self {
        Self(((self.seconds() + seconds.rem_euclid(DAY)) % DAY) as u32)
    }

    /// Reads `07:30` or `07:30:15`. Many programs add `.000`, which changes nothing.
    pub fn parse(text: &str) -> Option<Self> {
        let whole = match text.split_once('.') {
            None => text,
            Some((whole, fraction)) => {
                let is_zero = !fraction.is_empty() && fraction.bytes().all(|digit| digit == b'0');
                (is_zero && whole.len() == 8).then_some(whole)?
            }
        };
        let number = |digits: &str| {
            let is_plain = digits.len() == 2 && digits.bytes().all(|digit| digit.is_ascii_digit());
            digits.parse().ok().filter(|_| is_plain)
        };
        let mut parts = whole.splitn(3, ':').map(number);
        Self::new(parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?)
    }
}

impl DateTime {
    pub const EPOCH: Self = Self { date: Date::EPOCH, time: Time::MIN };
    pub const MIN: Self = Self { date: Date::MIN, time: Time::MIN };
    pub const MAX: Self = Self { date: Date::MAX, time: Time::MAX };

    pub fn from_seconds(seconds: i64) -> Option<Self> {
        let date = Date::from_days(seconds.div_euclid(DAY))?;
        Some(Self { date, time: Time::MIN.add_seconds(seconds) })
    }

    /// Since the start of 1970.
    pub fn seconds(self) -> i64 {
        self.date.days() * DAY + self.time.seconds()
    }

    /// Reads `2026-01-31T07:30:15`, with or without the seconds. A space may stand for the `T`.
    /// A date alone is its midnight.
    pub fn parse(text: &str) -> Option<Self> {
        let (date, time) = text.split_once(['T', ' ']).unwrap_or((text, "00:00"));
        Some(Self { date: Date::parse(date)?, time: Time::parse(time)? })
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}:{:02}", self.hour(), self.minute(), self.second())
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.date, self.time)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_read_only_if_nothing_is_lost() {
        for text in ["07:30", "07:30:00", "07:30:00.000"] {
            assert_eq!(Time::parse(text), Time::new(7, 30, 0), "{text}");
        }
        for text in ["7:30", "24:00", "07:60", "07", "07:30.0", "07:30:00.5", "07:30:00Z", "+7:30"]
        {
            assert_eq!(Time::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_moment_before_1970_keeps_its_day() {
        let moment = DateTime::from_seconds(-1).unwrap();
        assert_eq!((&*moment.to_string(), moment.seconds()), ("1969-12-31T23:59:59", -1));
    }
}
