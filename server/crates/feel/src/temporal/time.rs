//! Times of day, and dates with a time.

use std::cmp::Ordering;
use std::fmt;

use super::{DAY, Date, Duration, HOUR, MINUTE, SECOND, Zone};
use super::{fraction, parse_fraction, two_digits};

/// Times keep nanoseconds, but the TCK compares them to the millisecond.
const RESOLUTION: i128 = SECOND / 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Time {
    nanoseconds: i64,
    pub zone: Zone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DateTime {
    pub date: Date,
    pub time: Time,
}

impl Time {
    /// The time so many nanoseconds after a midnight.
    pub fn new(nanoseconds: i128, zone: Zone) -> Self {
        Self { nanoseconds: nanoseconds.rem_euclid(DAY) as i64, zone }
    }

    /// Reads `13:20:00.5+02:00`.
    pub fn parse(text: &str) -> Option<Self> {
        parse_time(text).map(|(nanoseconds, zone)| Self::new(nanoseconds, zone))
    }

    /// Since midnight.
    pub fn nanoseconds(self) -> i128 {
        self.nanoseconds.into()
    }

    pub(crate) fn offset(self) -> Option<Duration> {
        Duration::new(self.zone.constant_offset()?)
    }

    /// The same time of day in `zone`, if it has no zone of its own.
    pub(crate) fn or_in(self, zone: Zone) -> Self {
        if self.zone == Zone::Local { Self { zone, ..self } } else { self }
    }

    pub(crate) fn add(self, duration: Duration) -> Self {
        Self::new(self.nanoseconds() + duration.nanoseconds(), self.zone)
    }

    /// Both times on one scale, if they have one.
    fn scaled(self, other: Self) -> Option<(i128, i128)> {
        let (left, right) = (self.nanoseconds(), other.nanoseconds());
        if self.zone == other.zone {
            return Some((left, right));
        }
        Some((left - self.zone.constant_offset()?, right - other.zone.constant_offset()?))
    }

    pub(crate) fn since(self, other: Self) -> Option<Duration> {
        self.scaled(other).and_then(|(left, right)| Duration::new(left - right))
    }

    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        self.scaled(other).map(|(left, right)| coarse(left).cmp(&coarse(right)))
    }

    /// The same for all times that compare as equal.
    pub(crate) fn fingerprint(self) -> i128 {
        coarse(self.nanoseconds() - self.zone.constant_offset().unwrap_or(0))
    }
}

impl DateTime {
    pub fn midnight(date: Date, zone: Zone) -> Self {
        Self { date, time: Time::new(0, zone) }
    }

    /// The moment so many nanoseconds after 1970-01-01T00:00:00Z, as `zone` shows it.
    pub fn at_instant(instant: i128, zone: Zone) -> Option<Self> {
        let offset = if zone == Zone::Local { 0 } else { zone.offset_at_instant(instant)? };
        Self::at_local(instant + offset, zone)
    }

    fn at_local(local: i128, zone: Zone) -> Option<Self> {
        Some(Self { date: Date::from_days(local.div_euclid(DAY))?, time: Time::new(local, zone) })
    }

    /// Reads `2024-01-31T13:20:00Z`. `T24:00:00` is the start of the next day.
    pub fn parse(text: &str) -> Option<Self> {
        let (date, time) = text.split_once('T')?;
        let (nanoseconds, zone) = parse_time(time)?;
        Self::at_local(i128::from(Date::parse(date)?.days()) * DAY + nanoseconds, zone)
    }

    fn local(self) -> i128 {
        i128::from(self.date.days()) * DAY + self.time.nanoseconds()
    }

    /// Nanoseconds since 1970-01-01T00:00:00Z. A local time counts as UTC.
    pub(crate) fn instant(self) -> i128 {
        let local = self.local();
        local - self.time.zone.offset_at_local(local).unwrap_or(0)
    }

    pub(crate) fn offset(self) -> Option<Duration> {
        Duration::new(self.time.zone.offset_at_local(self.local())?)
    }

    pub(crate) fn add(self, duration: Duration) -> Option<Self> {
        Self::at_instant(self.instant() + duration.nanoseconds(), self.time.zone)
    }

    /// A local time has no place among those with a zone.
    fn scaled(self, other: Self) -> Option<(i128, i128)> {
        let comparable = (self.time.zone == Zone::Local) == (other.time.zone == Zone::Local);
        comparable.then(|| (self.instant(), other.instant()))
    }

    pub(crate) fn since(self, other: Self) -> Option<Duration> {
        self.scaled(other).and_then(|(left, right)| Duration::new(left - right))
    }

    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        self.scaled(other).map(|(left, right)| coarse(left).cmp(&coarse(right)))
    }

    pub(crate) fn fingerprint(self) -> i128 {
        coarse(self.instant())
    }
}

fn coarse(nanoseconds: i128) -> i128 {
    nanoseconds.div_euclid(RESOLUTION)
}

/// Nanoseconds up to a whole day, and the zone.
fn parse_time(text: &str) -> Option<(i128, Zone)> {
    let end = text.find(|letter| !matches!(letter, '0'..='9' | ':' | '.')).unwrap_or(text.len());
    let (clock, zone) = text.split_at(end);
    let (clock, part) = clock.split_once('.').unwrap_or((clock, "0"));
    let (hour, rest) = clock.split_once(':')?;
    // The engines let the seconds be left out.
    let whole_minutes = (clock.len() == end).then_some((rest, "00"));
    let (minute, second) = rest.split_once(':').or(whole_minutes)?;
    let [hour, minute, second] = [hour, minute, second].map(|it| two_digits(it).map(i128::from));
    let total = hour? * HOUR + minute? * MINUTE + second? * SECOND + parse_fraction(part)?;
    let valid = minute? < 60 && second? < 60 && total <= DAY && !part.is_empty();
    valid.then_some((total, Zone::parse(zone)?))
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = self.nanoseconds();
        let (hour, minute, second) = (time / HOUR, time / MINUTE % 60, time / SECOND % 60);
        write!(f, "{hour:02}:{minute:02}:{second:02}{}{}", fraction(time), self.zone)
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.date, self.time)
    }
}
