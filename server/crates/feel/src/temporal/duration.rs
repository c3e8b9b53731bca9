//! The two kinds of duration, which do not convert: a month has no fixed number of days.

use std::fmt;

use super::{DAY, HOUR, MINUTE, SECOND, digits, fraction, parse_fraction};

/// A days and time duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(Rust, packed(8))]
pub struct Duration(i128);

/// A years and months duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Months(pub(crate) i64);

impl Duration {
    pub fn new(nanoseconds: i128) -> Option<Self> {
        (nanoseconds.unsigned_abs() <= (i128::from(i64::MAX) * SECOND) as u128)
            .then_some(Self(nanoseconds))
    }

    /// Reads `-P1DT2H3M4.5S`.
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, mut rest) = split_start(text)?;
        let mut total = take(&mut rest, 'D') * DAY;
        if let Some(time) = rest.strip_prefix('T').filter(|time| !time.is_empty()) {
            rest = time;
            total += take(&mut rest, 'H') * HOUR + take(&mut rest, 'M') * MINUTE;
            if let Some(seconds) = rest.strip_suffix('S') {
                let (whole, part) = seconds.split_once('.').unwrap_or((seconds, ""));
                total += i128::from(digits(whole)?) * SECOND + parse_fraction(part)?;
                rest = "";
            }
        }
        Self::new(sign * total).filter(|_| rest.is_empty())
    }

    pub fn nanoseconds(self) -> i128 {
        self.0
    }
}

impl Months {
    pub fn new(months: i128) -> Option<Self> {
        (months.unsigned_abs() <= i64::MAX as u128).then_some(Self(months as i64))
    }

    /// Reads `-P1Y2M`.
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, mut rest) = split_start(text)?;
        let total = take(&mut rest, 'Y') * 12 + take(&mut rest, 'M');
        Self::new(sign * total).filter(|_| rest.is_empty())
    }

    pub fn count(self) -> i128 {
        self.0.into()
    }
}

/// The sign, and what follows the `P`.
fn split_start(text: &str) -> Option<(i128, &str)> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    Some((sign, text.strip_prefix('P').filter(|rest| !rest.is_empty())?))
}

/// Takes a count of `unit` from the start of the text, or gives zero.
fn take(text: &mut &str, unit: char) -> i128 {
    let found = text.split_once(unit).and_then(|(count, rest)| Some((digits(count)?, rest)));
    let Some((count, rest)) = found else { return 0 };
    *text = rest;
    count.into()
}

fn part(count: i128, unit: char) -> impl fmt::Display {
    fmt::from_fn(move |f| if count == 0 { Ok(()) } else { write!(f, "{count}{unit}") })
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.nanoseconds().abs());
        write!(f, "{sign}P{}", part(size / DAY, 'D'))?;
        if size % DAY != 0 || size == 0 {
            write!(f, "T{}{}", part(size / HOUR % 24, 'H'), part(size / MINUTE % 60, 'M'))?;
        }
        if size % MINUTE != 0 || size == 0 {
            write!(f, "{}{}S", size / SECOND % 60, fraction(size))?;
        }
        Ok(())
    }
}

impl fmt::Display for Months {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.count().abs());
        match size {
            0 => f.write_str("P0M"),
            _ => write!(f, "{sign}P{}{}", part(size / 12, 'Y'), part(size % 12, 'M')),
        }
    }
}
