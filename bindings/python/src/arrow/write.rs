//! A table's results as Arrow columns.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, Decimal128Array, Decimal256Array, Int64Array, ListArray,
    NullArray, StringArray, StructArray, Time64MicrosecondArray, TimestampMicrosecondArray,
};
use arrow_buffer::{NullBuffer, OffsetBuffer, i256};
use arrow_schema::{ArrowError, DataType, Field, FieldRef, Fields, TimeUnit};
use rust_decimal::{Decimal, RoundingStrategy};
use tl_program::{Type, Value};

const DIGITS_128: u8 = 38;
const DIGITS_256: u8 = 76;
const MICROSECONDS: i64 = 1_000_000;

/// How a type is laid out in Arrow.
pub enum Shape {
    Null,
    Bool,
    Int,
    Decimal(DecimalColumn),
    Text,
    Date,
    Time,
    DateTime,
    /// A column has one type, so a value of the type `any` is its JSON.
    Json,
    List(Box<Shape>),
    Struct(Vec<(String, Shape)>),
}

pub struct DecimalColumn {
    scale: u8,
    /// Whether the caller chose the scale. If not, the column grows until it holds every value.
    is_fixed: bool,
    largest: Decimal,
}

impl Shape {
    pub fn of(ty: &Type, scale: Option<u8>) -> Self {
        match ty {
            Type::Null | Type::Unknown => Self::Null,
            Type::Bool => Self::Bool,
            Type::Int => Self::Int,
            Type::Decimal => Self::Decimal(DecimalColumn {
                scale: scale.unwrap_or(0),
                is_fixed: scale.is_some(),
                largest: Decimal::ZERO,
            }),
            Type::Char | Type::Text => Self::Text,
            Type::Date => Self::Date,
            Type::Time => Self::Time,
            Type::DateTime => Self::DateTime,
            Type::Any => Self::Json,
            Type::Optional(inner) => Self::of(inner, scale),
            Type::Set(element) => Self::List(Self::of(element, scale).into()),
            Type::Tuple(parts) => {
                let name = |at| parts.name(at).map_or_else(|| format!("_{}", at + 1), Into::into);
                let fields = parts.iter().zip(0..).map(|(ty, at)| (name(at), Self::of(ty, scale)));
                Self::Struct(fields.collect())
            }
        }
    }

    pub fn make_room_for(&mut self, values: &[Value]) {
        match self {
            Self::Decimal(column) if !column.is_fixed => {
                for number in values.iter().filter_map(decimal) {
                    column.scale = column.scale.max(number.scale() as u8);
                    column.largest = column.largest.max(number.abs());
                }
            }
            Self::List(element) => values.iter().for_each(|it| element.make_room_for(it.parts())),
            Self::Struct(fields) => {
                for value in values {
                    let parts = fields.iter_mut().zip(value.parts().chunks(1));
                    parts.for_each(|((_, shape), part)| shape.make_room_for(part));
                }
            }
            _ => {}
        }
    }

    pub fn may_overflow(&self) -> bool {
        match self {
            Self::Decimal(column) => column.is_fixed,
            Self::List(element) => element.may_overflow(),
            Self::Struct(fields) => fields.iter().any(|(_, shape)| shape.may_overflow()),
            _ => false,
        }
    }

    /// A number in the value that its column cannot hold.
    pub fn overflow_in(&self, value: &Value) -> Option<Decimal> {
        match self {
            Self::Decimal(column) => decimal(value).filter(|&it| column.narrow(it).is_none()),
            Self::List(element) => value.parts().iter().find_map(|it| element.overflow_in(it)),
            Self::Struct(fields) => {
                fields.iter().zip(value.parts()).find_map(|((_, shape), it)| shape.overflow_in(it))
            }
            _ => None,
        }
    }

    pub fn data_type(&self) -> DataType {
        match self {
            Self::Null => DataType::Null,
            Self::Bool => DataType::Boolean,
            Self::Int => DataType::Int64,
            Self::Decimal(column) => column.data_type(),
            Self::Text | Self::Json => DataType::Utf8,
            Self::Date => DataType::Date32,
            Self::Time => DataType::Time64(TimeUnit::Microsecond),
            Self::DateTime => DataType::Timestamp(TimeUnit::Microsecond, None),
            Self::List(element) => DataType::List(element.field("item")),
            Self::Struct(fields) => DataType::Struct(struct_fields(fields)),
        }
    }

    fn field(&self, name: &str) -> FieldRef {
        Field::new(name, self.data_type(), true).into()
    }

    pub fn array(&self, values: &[Value]) -> Result<ArrayRef, ArrowError> {
        let ordinals = || values.iter().map(Value::ordinal);
        let microseconds = || ordinals().map(|seconds| Some(seconds? * MICROSECONDS));
        let nulls = || Some(NullBuffer::from_iter(values.iter().map(|it| *it != Value::Null)));
        Ok(match self {
            Self::Null => Arc::new(NullArray::new(values.len())),
            Self::Bool => Arc::new(BooleanArray::from_iter(ordinals().map(|it| Some(it? == 1)))),
            Self::Int => Arc::new(Int64Array::from_iter(ordinals())),
            Self::Decimal(column) => column.array(values),
            Self::Text => texts(values, |value| match value {
                Value::Text(text) => (**text).into(),
                other => other.plain_text().into(),
            })?,
            Self::Json => texts(values, |value| value.json().to_string().into())?,
            Self::Date => Arc::new(Date32Array::from_iter(ordinals().map(|it| Some(it? as i32)))),
            Self::Time => Arc::new(Time64MicrosecondArray::from_iter(microseconds())),
            Self::DateTime => Arc::new(TimestampMicrosecondArray::from_iter(microseconds())),
            Self::List(element) => {
                let items = Vec::from_iter(values.iter().flat_map(Value::parts).cloned());
                check_offset(items.len())?;
                let offsets = OffsetBuffer::from_lengths(values.iter().map(|it| it.parts().len()));
                let items = element.array(&items)?;
                Arc::new(ListArray::try_new(element.field("item"), offsets, items, nulls())?)
            }
            Self::Struct(fields) => {
                let parts = fields.iter().enumerate().map(|(index, (_, shape))| {
                    let part = |it: &Value| it.parts().get(index).cloned().unwrap_or(Value::Null);
                    shape.array(&Vec::from_iter(values.iter().map(part)))
                });
                let (fields, parts) = (struct_fields(fields), parts.collect::<Result<_, _>>()?);
                Arc::new(StructArray::try_new_with_length(fields, parts, nulls(), values.len())?)
            }
        })
    }
}

impl DecimalColumn {
    /// Whether 128 bits are too few, as they are for 10000000000 beside 1/3.
    fn is_wide(&self) -> bool {
        self.narrow(self.largest).is_none()
    }

    fn data_type(&self) -> DataType {
        if self.is_wide() {
            DataType::Decimal256(DIGITS_256, self.scale as i8)
        } else {
            DataType::Decimal128(DIGITS_128, self.scale as i8)
        }
    }

    /// The number's digits, and how many zeros follow them. It is rounded as by TL's `round`.
    fn digits(&self, number: Decimal) -> (i128, u32) {
        let scale = self.scale.into();
        let number = number.round_dp_with_strategy(scale, RoundingStrategy::MidpointAwayFromZero);
        (number.mantissa(), scale - number.scale())
    }

    fn narrow(&self, number: Decimal) -> Option<i128> {
        let (digits, zeros) = self.digits(number);
        let digits = digits.checked_mul(10_i128.checked_pow(zeros)?)?;
        Some(digits).filter(|digits| digits.unsigned_abs() < 10_u128.pow(DIGITS_128.into()))
    }

    fn array(&self, values: &[Value]) -> ArrayRef {
        let numbers = values.iter().map(decimal);
        if !self.is_wide() {
            let digits = numbers.map(|number| self.narrow(number?));
            return Arc::new(Decimal128Array::from_iter(digits).with_data_type(self.data_type()));
        }
        let digits = numbers.map(|number| {
            let (digits, zeros) = self.digits(number?);
            Some(i256::from_i128(digits) * i256::from_i128(10_i128.pow(zeros)))
        });
        Arc::new(Decimal256Array::from_iter(digits).with_data_type(self.data_type()))
    }
}

fn decimal(value: &Value) -> Option<Decimal> {
    if let Value::Decimal(number) = value { Some(*number) } else { None }
}

fn struct_fields(fields: &[(String, Shape)]) -> Fields {
    fields.iter().map(|(name, shape)| shape.field(name)).collect()
}

fn texts(
    values: &[Value],
    text_of: impl Fn(&Value) -> std::borrow::Cow<'_, str>,
) -> Result<ArrayRef, ArrowError> {
    let texts = Vec::from_iter(values.iter().map(|it| (*it != Value::Null).then(|| text_of(it))));
    check_offset(texts.iter().flatten().map(|text| text.len()).sum())?;
    Ok(Arc::new(StringArray::from_iter(texts)))
}

/// Arrow's builders panic past 32 bits.
fn check_offset(end: usize) -> Result<(), ArrowError> {
    i32::try_from(end).map(drop).map_err(|_| ArrowError::OffsetOverflowError(end))
}
