//! What each built-in function computes.

use rust_decimal::Decimal;

use super::Builtin;
use crate::{
    Date, DateTime, ErrorCode, Time, Type, Value,
    fault::{Fault, Result, abridged},
    fold,
    ir::Arithmetic,
    numbers::{self, Rounding},
};

/// The machine makes longer sets itself, against its budget of memory.
const LONGEST_MADE: i64 = 1 << 16;

impl Builtin {
    /// The result, which has the type `ty`. The arguments have the types that lowering gave them.
    pub fn apply(self, arguments: &[Value], ty: &Type) -> Result<Value> {
        let given = Arguments(arguments);
        let round = |how| numbers::round(given.decimal(0)?, given.int(1)?, how).map(Value::Decimal);
        let set = |elements: Vec<Value>| Value::set_of(ty.element().unwrap_or(ty), elements);
        Ok(match self {
            Self::Abs => match given.value(0)? {
                Value::Decimal(number) => Value::Decimal(number.abs()),
                Value::Int(number @ ..0) => {
                    Value::Int(numbers::int(Arithmetic::Subtract, 0, *number)?)
                }
                other => other.clone(),
            },
            Self::Min => extreme(arguments.iter().min())?,
            Self::Max => extreme(arguments.iter().rev().max())?,
            Self::Floor => Value::Int(numbers::to_int(given.decimal(0)?.floor())?),
            Self::Ceil => Value::Int(numbers::to_int(given.decimal(0)?.ceil())?),
            Self::RoundDown => round(Rounding::Down)?,
            Self::RoundUp => round(Rounding::Up)?,
            Self::Round => round(Rounding::HalfAwayFromZero)?,
            Self::RoundEven => round(Rounding::HalfToEven)?,
            Self::ParseDecimal => numbers::parse_decimal(given.text(0)?)
                .map(Value::Decimal)
                .ok_or_else(|| unreadable(&arguments[0], "number", "4.90"))?,

            Self::Card => Value::Int(given.elements()?.len() as i64),
            Self::Tail => set(given.elements()?.into_iter().skip(1).collect()),
            Self::Range => {
                let (low, high) = (given.int(0)?, given.int(1)?);
                short(high.saturating_sub(low))?;
                set((low..=high).map(Value::Int).collect())
            }
            Self::Sum => given.elements()?.iter().try_fold(ty.zero(), |sum, element| {
                fold::arithmetic(Arithmetic::Add, &sum, element, ty)
            })?,
            Self::Least => extreme(given.elements()?.iter().min())?,
            Self::Greatest => extreme(given.elements()?.iter().rev().max())?,
            Self::Sort => {
                let mut elements = given.elements()?;
                elements.sort();
                set(elements)
            }
            Self::Repeat => set(vec![given.value(0)?.clone(); short(given.int(1)?)?]),
            Self::Subscript => subscript(given.int(0)?, given.int(1)?, given.int(2)?)?,

            Self::Upper => Value::Text(given.text(0)?.to_uppercase().into()),
            Self::Lower => Value::Text(given.text(0)?.to_lowercase().into()),
            Self::Trim => Value::Text(given.text(0)?.trim().into()),
            Self::Substring => substring(given.text(0)?, given.int(1)?, given.int(2)?),
            Self::Text => Value::Text(given.value(0)?.plain_text().into()),

            Self::Date | Self::ParseTime | Self::ParseDateTime => {
                ty.parse(given.text(0)?).ok_or_else(|| {
                    unreadable(&arguments[0], &ty.to_string(), ty.example().unwrap_or_default())
                })?
            }
            Self::MakeDate => {
                let (year, month, day) = (given.int(0)?, given.int(1)?, given.int(2)?);
                Value::Date(Date::new(year, month, day).ok_or_else(|| {
                    Fault::bad_input(format!("there is no day {year:04}-{month:02}-{day:02}"))
                })?)
            }
            Self::MakeTime => {
                let (hour, minute, second) = (given.int(0)?, given.int(1)?, given.int(2)?);
                Value::Time(Time::new(hour, minute, second).ok_or_else(|| {
                    Fault::bad_input(format!("there is no time {hour:02}:{minute:02}:{second:02}"))
                })?)
            }
            Self::MakeDateTime => {
                Value::DateTime(DateTime { date: given.date(0)?, time: given.time(1)? })
            }
            Self::DateOf => Value::Date(given.date(0)?),
            Self::TimeOf => Value::Time(given.time(0)?),
            Self::Year => Value::Int(given.date(0)?.year()),
            Self::Month => Value::Int(given.date(0)?.month()),
            Self::Day => Value::Int(given.date(0)?.day()),
            Self::Weekday => Value::Int(given.date(0)?.weekday()),
            Self::Hour => Value::Int(given.time(0)?.hour()),
            Self::Minute => Value::Int(given.time(0)?.minute()),
            Self::Second => Value::Int(given.time(0)?.second()),
            Self::AddSeconds => Value::Time(given.time(0)?.add_seconds(given.int(1)?)),
            Self::AddMonths => Value::Date(
                given.date(0)?.add_months(given.int(1)?).ok_or_else(|| Fault::outside(ty))?,
            ),
            Self::YearsBetween => Value::Int(given.date(0)?.months_until(given.date(1)?) / 12),
            Self::MonthsBetween => Value::Int(given.date(0)?.months_until(given.date(1)?)),
        })
    }
}

/// One of another type than was asked for means that the call has an error.
struct Arguments<'values>(&'values [Value]);

impl Arguments<'_> {
    fn value(&self, index: usize) -> Result<&Value> {
        self.0.get(index).ok_or_else(Fault::broken)
    }

    fn int(&self, index: usize) -> Result<i64> {
        self.value(index)?.ordinal().ok_or_else(Fault::broken)
    }

    fn decimal(&self, index: usize) -> Result<Decimal> {
        if let Value::Decimal(number) = self.value(index)? {
            Ok(*number)
        } else {
            Err(Fault::broken())
        }
    }

    fn text(&self, index: usize) -> Result<&str> {
        if let Value::Text(text) = self.value(index)? { Ok(text) } else { Err(Fault::broken()) }
    }

    fn date(&self, index: usize) -> Result<Date> {
        match *self.value(index)? {
            Value::Date(date) | Value::DateTime(DateTime { date, .. }) => Ok(date),
            _ => Err(Fault::broken()),
        }
    }

    fn time(&self, index: usize) -> Result<Time> {
        match *self.value(index)? {
            Value::Time(time) | Value::DateTime(DateTime { time, .. }) => Ok(time),
            _ => Err(Fault::broken()),
        }
    }

    fn elements(&self) -> Result<Vec<Value>> {
        self.value(0)?.elements().ok_or_else(Fault::broken)
    }
}

/// Of equal decimals such as 1.0 and 1.00, callers pass the first.
fn extreme(found: Option<&Value>) -> Result<Value> {
    found.cloned().ok_or_else(|| {
        Fault::new(ErrorCode::IndexOutOfRange, "an empty set has no least or greatest element")
    })
}

fn short(count: i64) -> Result<usize> {
    match count {
        ..=LONGEST_MADE => Ok(count.max(0) as usize),
        _ => Err(Fault::limit(format!(
            "a set of more than {LONGEST_MADE} elements is made only in a run"
        ))),
    }
}

fn subscript(index: i64, low: i64, high: i64) -> Result<Value> {
    if !(low..=high).contains(&index) {
        return Err(Fault::bounds(index, low, high));
    }
    let offset = numbers::int(Arithmetic::Subtract, index, low)?;
    numbers::int(Arithmetic::Add, offset, 1).map(Value::Int)
}

/// The chars at those of the places `start..start + length` that the text has.
fn substring(text: &str, start: i64, length: i64) -> Value {
    let offset = |place: i128| usize::try_from((place - 1).max(0)).unwrap_or(usize::MAX);
    let (first, end) = (offset(start.into()), offset(i128::from(start) + i128::from(length)));
    Value::Text(text.chars().take(end).skip(first).collect::<String>().into())
}

fn unreadable(text: &Value, what: &str, example: &str) -> Fault {
    Fault::bad_input(format!("{} is not a {what} such as \"{example}\"", abridged(text)))
}
