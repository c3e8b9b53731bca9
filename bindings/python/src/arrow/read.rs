//! The cells of an Arrow column, as values for a table.

use std::{fmt::Display, ops::Range};

use arrow_array::{Array, ArrowPrimitiveType, OffsetSizeTrait, cast::AsArray, types::*};
use arrow_buffer::NullBuffer;
use arrow_schema::{DataType, TimeUnit};
use rust_decimal::Decimal;
use tl_program::{Date, DateTime, Time, Value};
use tl_workspace::call::Given;

/// Reads the cell of a row that is not null.
type Read<'array> = Box<dyn Fn(usize) -> Given + 'array>;

/// The column's type is looked at once, and not for each cell.
pub struct Column<'array> {
    nulls: Option<NullBuffer>,
    read: Read<'array>,
}

impl<'array> Column<'array> {
    pub fn of(array: &'array dyn Array) -> Self {
        Self { nulls: array.logical_nulls(), read: reader(array) }
    }

    #[inline]
    pub fn at(&self, row: usize) -> Given {
        let is_null = self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(row));
        if is_null { Given::NULL } else { (self.read)(row) }
    }
}

fn reader(array: &dyn Array) -> Read<'_> {
    use TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    match array.data_type() {
        DataType::Boolean => {
            let flags = array.as_boolean();
            Box::new(|row| Given::Scalar(Value::Bool(flags.value(row))))
        }
        DataType::Int8 => each::<Int8Type>(array, int),
        DataType::Int16 => each::<Int16Type>(array, int),
        DataType::Int32 => each::<Int32Type>(array, int),
        DataType::Int64 => each::<Int64Type>(array, int),
        DataType::UInt8 => each::<UInt8Type>(array, int),
        DataType::UInt16 => each::<UInt16Type>(array, int),
        DataType::UInt32 => each::<UInt32Type>(array, int),
        DataType::UInt64 => each::<UInt64Type>(array, |it| decimal(it, 0)),
        DataType::Float32 => each::<Float32Type>(array, Given::float),
        DataType::Float64 => each::<Float64Type>(array, Given::float),
        &DataType::Decimal32(_, scale) => {
            each::<Decimal32Type>(array, move |it| decimal(it, scale))
        }
        &DataType::Decimal64(_, scale) => {
            each::<Decimal64Type>(array, move |it| decimal(it, scale))
        }
        &DataType::Decimal128(_, scale) => {
            each::<Decimal128Type>(array, move |it| decimal(it, scale))
        }
        &DataType::Decimal256(_, scale) => {
            each::<Decimal256Type>(array, move |it| long_decimal(it, scale))
        }
        DataType::Utf8 => {
            let texts = array.as_string::<i32>();
            Box::new(|row| text(texts.value(row)))
        }
        DataType::LargeUtf8 => {
            let texts = array.as_string::<i64>();
            Box::new(|row| text(texts.value(row)))
        }
        DataType::Utf8View => {
            let texts = array.as_string_view();
            Box::new(|row| text(texts.value(row)))
        }
        DataType::Date32 => each::<Date32Type>(array, |it| date(it.into())),
        DataType::Date64 => each::<Date64Type>(array, |it| date(it.div_euclid(86_400_000))),
        DataType::Time32(Second) => each::<Time32SecondType>(array, |it| time(it.into(), 1)),
        DataType::Time32(_) => each::<Time32MillisecondType>(array, |it| time(it.into(), 1_000)),
        DataType::Time64(Microsecond) => {
            each::<Time64MicrosecondType>(array, |it| time(it, 1_000_000))
        }
        DataType::Time64(_) => each::<Time64NanosecondType>(array, |it| time(it, 1_000_000_000)),
        DataType::Timestamp(unit, None) => match unit {
            Second => each::<TimestampSecondType>(array, |it| moment(it, 1)),
            Millisecond => each::<TimestampMillisecondType>(array, |it| moment(it, 1_000)),
            Microsecond => each::<TimestampMicrosecondType>(array, |it| moment(it, 1_000_000)),
            Nanosecond => each::<TimestampNanosecondType>(array, |it| moment(it, 1_000_000_000)),
        },
        DataType::Timestamp(_, Some(_)) => unusable("a timestamp with a time zone".into()),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let values = Column::of(dictionary.values());
            let is_empty = dictionary.values().is_empty();
            let keys = if is_empty { Vec::new() } else { dictionary.normalized_keys() };
            Box::new(move |row| keys.get(row).map_or(Given::NULL, |&key| values.at(key)))
        }
        DataType::List(_) => list_with_offsets::<i32>(array),
        DataType::LargeList(_) => list_with_offsets::<i64>(array),
        DataType::FixedSizeList(..) => {
            let lists = array.as_fixed_size_list();
            let length = lists.value_length() as usize;
            list(lists.values(), move |row| row * length..(row + 1) * length)
        }
        DataType::Struct(fields) => {
            let parts = array.as_struct().columns().iter().map(|part| Column::of(part));
            let parts = Vec::from_iter(fields.iter().map(|field| field.name()).zip(parts));
            Box::new(move |row| {
                Given::Fields(
                    parts.iter().map(|(name, it)| ((*name).clone(), it.at(row))).collect(),
                )
            })
        }
        other => unusable(format!("of the Arrow type `{other}`")),
    }
}

fn each<'array, T: ArrowPrimitiveType>(
    array: &'array dyn Array,
    given: impl Fn(T::Native) -> Given + 'array,
) -> Read<'array> {
    let values: &[T::Native] = array.as_primitive::<T>().values();
    Box::new(move |row| given(values[row]))
}

fn list_with_offsets<Offset: OffsetSizeTrait>(array: &dyn Array) -> Read<'_> {
    let lists = array.as_list::<Offset>();
    let offsets = lists.value_offsets();
    list(lists.values(), |row| offsets[row].as_usize()..offsets[row + 1].as_usize())
}

fn list<'array>(
    items: &'array dyn Array,
    range: impl Fn(usize) -> Range<usize> + 'array,
) -> Read<'array> {
    let items = Column::of(items);
    Box::new(move |row| Given::List(range(row).map(|index| items.at(index)).collect()))
}

fn unusable<'array>(what: String) -> Read<'array> {
    Box::new(move |_| Given::Unusable(what.clone()))
}

fn int(number: impl Into<i64>) -> Given {
    Given::Scalar(Value::Int(number.into()))
}

fn text(text: &str) -> Given {
    Given::Scalar(Value::Text(text.into()))
}

/// The zeros that pad a value to its column's scale are dropped: they would use up its 28 digits.
fn decimal(digits: impl Into<i128>, scale: i8) -> Given {
    let digits = digits.into();
    match u32::try_from(scale).map(|scale| Decimal::try_from_i128_with_scale(digits, scale)) {
        Ok(Ok(number)) => Given::Scalar(Value::Decimal(number.normalize())),
        _ => long_decimal(digits, scale),
    }
}

fn long_decimal(digits: impl Display, scale: i8) -> Given {
    let digits = digits.to_string();
    let Ok(scale) = usize::try_from(scale) else {
        return Given::number(&format!("{digits}{}", "0".repeat(scale.unsigned_abs().into())));
    };
    let (sign, digits) = digits.split_at(digits.starts_with('-').into());
    let digits = format!("{digits:0>0$}", scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    let number = format!("{sign}{whole}.{}", fraction.trim_end_matches('0'));
    Given::number(number.trim_end_matches('.'))
}

fn date(days: i64) -> Given {
    within_range(Date::from_days(days).map(Value::Date))
}

fn time(ticks: i64, per_second: i64) -> Given {
    whole_seconds(ticks, per_second, |seconds| Time::from_seconds(seconds).map(Value::Time))
}

fn moment(ticks: i64, per_second: i64) -> Given {
    whole_seconds(ticks, per_second, |it| DateTime::from_seconds(it).map(Value::DateTime))
}

fn whole_seconds(ticks: i64, per_second: i64, value_at: fn(i64) -> Option<Value>) -> Given {
    if ticks % per_second != 0 {
        return Given::Unusable("a time with a fraction of a second".into());
    }
    within_range(value_at(ticks / per_second))
}

fn within_range(value: Option<Value>) -> Given {
    value.map_or_else(|| Given::Unusable("outside the years 1 to 9999".into()), Given::Scalar)
}
