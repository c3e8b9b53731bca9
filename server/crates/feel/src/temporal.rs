//! Dates, times, zones and durations, in the forms of XML Schema.

mod date;
mod duration;
mod time;
mod zone;

pub use date::Date;
pub use duration::{Duration, Months};
pub use time::{DateTime, Time};
pub use zone::Zone;

/// Nanoseconds in each unit.
pub const SECOND: i128 = 1_000_000_000;
pub const MINUTE: i128 = 60 * SECOND;
pub const HOUR: i128 = 60 * MINUTE;
pub const DAY: i128 = 24 * HOUR;

/// A run of digits, and nothing else.
fn digits(text: &str) -> Option<i64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

fn two_digits(text: &str) -> Option<i64> {
    digits(text).filter(|_| text.len() == 2)
}

/// The nanoseconds of the digits after a decimal point. Finer digits are dropped.
fn parse_fraction(text: &str) -> Option<i128> {
    let kept = text.bytes().chain(std::iter::repeat(b'0')).take(9);
    let valid = text.bytes().all(|byte| byte.is_ascii_digit());
    valid.then(|| kept.fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0')))
}

/// The part of a second, such as `.25`, or nothing.
fn fraction(nanoseconds: i128) -> String {
    match nanoseconds % SECOND {
        0 => String::new(),
        part => format!(".{part:09}").trim_end_matches('0').to_owned(),
    }
}
