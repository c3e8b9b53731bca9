//! The functions of numbers.

use crate::machine::SERIES_STEPS;
use crate::number::Rounding;
use crate::{Machine, Number, Value, operators};

pub fn round(arguments: &[Value], rounding: Rounding) -> Option<Value> {
    let scale = arguments.get(1).map_or(Some(0), Value::whole)?;
    let number = arguments[0].number().filter(|_| (-6111..=6176).contains(&scale))?;
    Some(number.round(scale as i32, rounding).into())
}

pub fn abs(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    match arguments[0].single() {
        Value::Number(number) => Some(number.abs().into()),
        duration => operators::with_length(duration, operators::length(duration)?.abs()),
    }
}

pub fn modulo(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    arguments[0].number()?.modulo(arguments[1].number()?).map(Value::from)
}

pub fn series(
    machine: &mut Machine,
    arguments: &[Value],
    function: fn(Number) -> Option<Number>,
) -> Option<Value> {
    machine.spend(SERIES_STEPS)?;
    function(arguments[0].number()?).map(Value::from)
}

pub fn is_even(value: &Value) -> Option<bool> {
    Some(value.number().filter(|number| number.is_integer())?.modulo(2.into())?.is_zero())
}
