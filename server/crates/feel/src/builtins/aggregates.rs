//! The functions that take a list, or its items one by one, and give one value.

use std::cmp::Ordering;

use crate::machine::SERIES_STEPS;
use crate::{Machine, Number, Value, operators};

fn items(arguments: &[Value]) -> Option<&[Value]> {
    if let [list] = arguments { list.items() } else { Some(arguments) }
}

fn numbers(arguments: &[Value]) -> Option<Vec<Number>> {
    items(arguments)?.iter().map(number).collect()
}

fn number(item: &Value) -> Option<Number> {
    if let Value::Number(number) = item { Some(*number) } else { None }
}

/// Combines the numbers of a list that is not empty. A result that is out of range stays so.
fn reduce(arguments: &[Value], combine: fn(Number, Number) -> Number) -> Option<Number> {
    let (first, rest) = items(arguments)?.split_first()?;
    rest.iter().try_fold(number(first)?, |total, item| {
        number(item).map(|item| if total.is_huge() { total } else { combine(total, item) })
    })
}

fn extreme(arguments: &[Value], wanted: Ordering) -> Option<Value> {
    let items = items(arguments)?;
    let best = items.iter().try_fold(items.first()?, |best, item| {
        Some(if item.order(best)? == wanted { item } else { best })
    });
    best.cloned()
}

pub fn min(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    extreme(arguments, Ordering::Less)
}

pub fn max(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    extreme(arguments, Ordering::Greater)
}

pub fn sum(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    reduce(arguments, |total, item| total + item).map(Value::from)
}

pub fn product(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    machine.spend(items(arguments)?.len())?;
    reduce(arguments, |total, item| total * item).map(Value::from)
}

fn average(arguments: &[Value]) -> Option<Number> {
    let count = items(arguments)?.len() as i64;
    reduce(arguments, |total, item| total + item)?.checked_div(count.into())
}

pub fn mean(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    average(arguments).map(Value::from)
}

fn sorted(machine: &mut Machine, arguments: &[Value]) -> Option<Vec<Number>> {
    let mut numbers = numbers(arguments)?;
    machine.spend(numbers.len() * 4)?;
    numbers.sort();
    Some(numbers)
}

pub fn median(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let numbers = sorted(machine, arguments)?;
    let upper = *numbers.get(numbers.len() / 2)?;
    match numbers.len() % 2 {
        1 => Some(upper.into()),
        _ => (numbers[numbers.len() / 2 - 1] + upper).checked_div(2.into()).map(Value::from),
    }
}

/// Of a sample.
pub fn stddev(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (numbers, mean) = (numbers(arguments)?, average(arguments)?);
    machine.spend(SERIES_STEPS + numbers.len() * 8)?;
    let squares = numbers.iter().map(|&number| (number - mean) * (number - mean));
    let total = squares.fold(Number::ZERO, |total, square| total + square);
    machine.number(total)?;
    total.checked_div((numbers.len() as i64 - 1).into())?.sqrt().map(Value::from)
}

pub fn mode(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let numbers = sorted(machine, arguments)?;
    let runs = || numbers.chunk_by(|left, right| left == right);
    let longest = runs().map(<[_]>::len).max();
    Some(runs().filter(|run| Some(run.len()) == longest).map(|run| run[0]).collect())
}

pub fn all(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    operators::all(items(arguments)?.iter().map(Value::truth)).map(Value::from)
}

pub fn any(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    operators::any(items(arguments)?.iter().map(Value::truth)).map(Value::from)
}
