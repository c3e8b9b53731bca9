//! A cell's text as a value of its input's type.

use rust_decimal::{Decimal, prelude::ToPrimitive};
use tl_formats::import::{Ambiguity, DateOrder, Marks, boolean};
use tl_program::{Date, DateTime, Time, Type, Value, any::Any};

use super::{mismatch_message, value_of_json};

/// How one file writes its numbers and dates.
pub struct Conventions {
    marks: Marks,
    order: DateOrder,
}

/// The cells of a record, each with its type.
pub type Sample<'row> = Vec<(Option<&'row str>, &'row Type)>;

impl Conventions {
    /// The two ways to read both numbers and dates.
    const EXTREMES: [Self; 2] = [
        Self { marks: Marks::POINT, order: DateOrder::MONTH_FIRST },
        Self { marks: Marks::COMMA, order: DateOrder::DAY_FIRST },
    ];

    /// As the options say, or else as the first records show. A record that fails however it is
    /// read has no say, and neither has one cell against several.
    pub fn new(
        marks: Option<Marks>,
        order: Option<DateOrder>,
        delimiter: u8,
        samples: &[Sample<'_>],
    ) -> Self {
        let mut marks = marks.unwrap_or(Marks::new(Some(delimiter)));
        let mut order = order.unwrap_or_default();
        // The cells that only one of the two ways can read.
        let (mut numbers, mut dates) = ([vec![], vec![]], [vec![], vec![]]);
        for sample in samples {
            let readings = Vec::from_iter(sample.iter().map(|&(cell, ty)| {
                Self::EXTREMES.map(|extreme| extreme.value(cell, "", ty).is_ok())
            }));
            if readings.contains(&[false; 2]) {
                continue;
            }
            for (&(cell, ty), [first, second]) in sample.iter().zip(readings) {
                let cell = cell.unwrap_or_default();
                match ty.required() {
                    _ if first == second => {}
                    Type::Int | Type::Decimal => numbers[usize::from(second)].push(cell),
                    _ => dates[usize::from(second)].push(cell),
                }
            }
        }
        credible(&numbers).for_each(|cell| marks.learn(cell, false));
        credible(&dates).for_each(|cell| order.learn(cell));
        Self { marks, order }
    }

    /// `cell` is `None` where the record ends before it.
    pub fn value(&self, cell: Option<&str>, name: &str, ty: &Type) -> Result<Value, String> {
        let is_optional = ty.holds_null();
        let Some(cell) = cell.or(is_optional.then_some("")) else {
            return Err(format!("the record ends before `{name}`"));
        };
        // `="0800"` is how a spreadsheet is made to keep a text as it is.
        let cell = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
        let doubtful = |ambiguity: Ambiguity, option| {
            format!("`{name}`: {}; {}, or see `{option}`", ambiguity.why, ambiguity.help)
        };
        let settled = |number: Option<Result<Decimal, Ambiguity>>| {
            number.transpose().map_err(|ambiguity| doubtful(ambiguity, "--decimal-mark"))
        };
        let date = |word: &str| {
            let date = Date::parse(word).map(Ok).or_else(|| self.order.date(word));
            date.transpose().map_err(|ambiguity| doubtful(ambiguity, "--date-order"))
        };
        let value = match (ty.required(), cell.trim()) {
            (_, "") if is_optional => Some(Value::Null),
            (Type::Text, _) => Some(Value::Text(cell.into())),
            (Type::Char, _) => cell.parse().ok().map(Value::Char),
            (_, word) if is_optional && word.eq_ignore_ascii_case("null") => Some(Value::Null),
            (Type::Set(_), "") => Some(Value::Set([].into())),
            (_, "") => return Err(format!("`{name}` is empty")),
            (Type::Bool, digit @ ("0" | "1")) => Some(Value::Bool(digit == "1")),
            (Type::Bool, word) => boolean(word).map(Value::Bool),
            (Type::Int, word) => match word.parse() {
                Ok(number) => Some(Value::Int(number)),
                Err(_) => settled(self.marks.whole_number(word))?
                    .filter(Decimal::is_integer)
                    .and_then(|it| it.to_i64())
                    .map(Value::Int),
            },
            (Type::Decimal, word) => settled(self.decimal(word))?.map(Value::Decimal),
            (Type::Date, word) => date(word)?.map(Value::Date),
            (Type::Time, word) => time(word).map(Value::Time),
            (Type::DateTime, word) if let Some(moment) = Type::DateTime.parse(word) => Some(moment),
            (Type::DateTime, word) => {
                // The time starts after the last space before its first colon.
                let start = word.find(':').and_then(|colon| word[..colon].rfind(' '));
                let (day, clock) = start.map_or((word, "0:00"), |start| word.split_at(start));
                let moment = date(day.trim_end_matches([' ', ',']))?.zip(time(clock.trim()));
                moment.map(|(date, time)| Value::DateTime(DateTime { date, time }))
            }
            (Type::Any, word) if word.starts_with(['[', '{']) && is_json(word) => {
                Some(value_of_json(word, ty).map_err(|mismatch| mismatch.message(name))?)
            }
            (Type::Any, word) => {
                let flag = word.to_ascii_lowercase().parse().ok().map(Value::Bool);
                let number = settled(self.marks.number(word))?.map(Value::Decimal);
                Some(Any::wrap(&flag.or(number).unwrap_or_else(|| Value::Text(cell.into()))))
            }
            (ty, word) => match value_of_json(word, ty) {
                Ok(value) => Some(value),
                Err(_) if let Ok(value) = tl_engine::parse_literal(word, ty) => Some(value),
                Err(mismatch) if mismatch.is_of_part() => return Err(mismatch.message(name)),
                Err(_) => None,
            },
        };
        value.ok_or_else(|| mismatch_message(name, ty, &format!("`{cell}`")))
    }

    fn decimal(&self, word: &str) -> Option<Result<Decimal, Ambiguity>> {
        // Only a point before three digits can be anything but a decimal point.
        let is_plain = word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
            && word.split_once('.').is_none_or(|(_, fraction)| {
                fraction.len() != 3 && self.marks.allows_decimal_point()
            });
        word.parse().ok().filter(|_| is_plain).map(Ok).or_else(|| self.marks.number(word))
    }
}

fn is_json(text: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

/// Also as spreadsheets write it: `7:30` or `7:30:00 PM`.
fn time(word: &str) -> Option<Time> {
    let word = word.to_ascii_uppercase();
    let half = [("AM", 0), ("PM", 12)].into_iter();
    let half = half.filter_map(|(mark, hours)| Some((word.strip_suffix(mark)?, hours))).next();
    let clock = half.map_or(&*word, |(clock, _)| clock.trim_end());
    let padding = if clock.find(':') == Some(1) { "0" } else { "" };
    let time = Time::parse(&format!("{padding}{clock}"))?;
    match (half, time.hour()) {
        (None, _) => Some(time),
        (Some((_, hours)), hour @ 1..=12) => {
            Time::new(hour % 12 + hours, time.minute(), time.second())
        }
        _ => None,
    }
}

/// The cells of both sides, but for a single one that several contradict.
fn credible<'row>(sides: &[Vec<&'row str>; 2]) -> impl Iterator<Item = &'row str> {
    let is_outvoted = |side: usize| sides[side].len() == 1 && sides[1 - side].len() > 1;
    (0..2).filter(move |&side| !is_outvoted(side)).flat_map(|side| sides[side].iter().copied())
}
