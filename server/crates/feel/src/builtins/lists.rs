//! The functions that search and rearrange lists.

use rustc_hash::{FxHashMap, FxHashSet};

use super::optional;
use crate::value::{ByEquality, index_of_position};
use crate::{Machine, Value};

/// The list, and the index of the position in the second argument. Camunda takes a position
/// outside the list for its nearer end, so there the index may be the length.
fn list_and_index(arguments: &[Value], camunda: bool) -> Option<(&[Value], usize)> {
    let (items, position) = (arguments[0].items()?, arguments[1].whole()?);
    let nearer_end = camunda.then_some(if position < 0 { 0 } else { items.len() });
    Some((items, index_of_position(position, items.len()).or(nearer_end)?))
}

pub fn contains(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Some(arguments[0].items()?.iter().any(|item| item.equals(&arguments[1]) == Some(true)).into())
}

pub fn index_of(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let items = (1_i64..).zip(arguments[0].items()?);
    let found = items.filter(|(_, item)| item.equals(&arguments[1]) == Some(true));
    Some(found.map(|(position, _)| position).collect())
}

pub fn replace(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let new = &arguments[2];
    let Some(matches) = arguments[1].function() else {
        let (items, index) = list_and_index(arguments, false)?;
        return Some([&items[..index], &arguments[2..], &items[index + 1..]].concat().into());
    };
    let replaced = |item| {
        let replace = machine.apply(matches, &[item, new])?.truth()?;
        Some(if replace { new } else { item }.clone())
    };
    arguments[0].items()?.iter().map(replaced).collect()
}

pub fn sublist(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (items, start) = list_and_index(arguments, machine.camunda)?;
    let part = match optional(arguments, 2) {
        Some(length) => {
            let length = u64::try_from(length.whole()?).ok()?.try_into().unwrap_or(usize::MAX);
            items[start..].get(..length).or(machine.camunda.then(|| &items[start..]))?
        }
        None => &items[start..],
    };
    Some(part.to_vec().into())
}

pub fn append(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Some([arguments[0].items()?, &arguments[1..]].concat().into())
}

fn joined(machine: &mut Machine, lists: &[Value]) -> Option<Vec<Value>> {
    machine.reserve(lists.iter().map(Value::own_size).fold(0, usize::saturating_add))?;
    // To Camunda, `null` is an item like any other.
    let items = |list| Value::items(list).or(machine.camunda.then_some(&[Value::Null]));
    Some(lists.iter().map(items).collect::<Option<Vec<_>>>()?.concat())
}

pub fn concatenate(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    joined(machine, arguments).map(Value::from)
}

pub fn insert_before(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (items, index) = list_and_index(arguments, machine.camunda)?;
    Some([&items[..index], &arguments[2..], &items[index..]].concat().into())
}

pub fn remove(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (items, index) = list_and_index(arguments, machine.camunda)?;
    Some([&items[..index], items.get(index + 1..).unwrap_or_default()].concat().into())
}

/// The first of each run of equal items, wherever they stand.
pub fn distinct(items: &[Value]) -> impl Iterator<Item = &Value> {
    let mut seen = FxHashSet::default();
    items.iter().filter(move |item| seen.insert(ByEquality(item)))
}

pub fn union(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let items = joined(machine, arguments)?;
    machine.spend(items.len() * 2)?;
    Some(distinct(&items).cloned().collect())
}

pub fn duplicates(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let items = arguments[0].items()?;
    machine.spend(items.len() * 4)?;
    let mut counts = FxHashMap::<_, usize>::default();
    items.iter().for_each(|item| *counts.entry(ByEquality(item)).or_default() += 1);
    Some(distinct(items).filter(|item| counts[&ByEquality(item)] > 1).cloned().collect())
}

pub fn flatten(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    fn gather(items: &[Value], flat: &mut Vec<Value>) {
        for item in items {
            match item {
                Value::List(inner) => gather(inner, flat),
                _ => flat.push(item.clone()),
            }
        }
    }
    let mut flat = Vec::new();
    gather(arguments[0].items()?, &mut flat);
    Some(flat.into())
}

pub fn partition(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let size = usize::try_from(arguments[1].whole()?).ok().filter(|&size| size > 0)?;
    arguments[0].items()?.chunks(size).map(|part| machine.made(part.to_vec().into())).collect()
}

/// Without a function, the order is that of `<`.
pub fn sort(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let mut items: Vec<&Value> = arguments[0].items()?.iter().collect();
    match optional(arguments, 1) {
        Some(precedes) => {
            let precedes = precedes.function()?;
            merge_sort(&mut items, &mut |left, right| {
                let answer = machine.apply(precedes, &[left, right]);
                machine.spend(0).map(|()| answer == Some(true.into()))
            })?;
        }
        None => merge_sort(&mut items, &mut |left, right| {
            machine.scan(left)?;
            Some(left.order(right)?.is_lt())
        })?,
    }
    Some(items.into_iter().cloned().collect())
}

/// A stable sort. The standard library's may panic on a function that is not an order.
fn merge_sort<T: Copy>(
    items: &mut [T],
    precedes: &mut impl FnMut(T, T) -> Option<bool>,
) -> Option<()> {
    if items.len() < 2 {
        return Some(());
    }
    let mut right = items.len() / 2;
    merge_sort(&mut items[..right], precedes)?;
    merge_sort(&mut items[right..], precedes)?;
    let (lower, mut next) = (items[..right].to_vec(), 0);
    for left in lower {
        while right < items.len() && precedes(items[right], left)? {
            items[next] = items[right];
            (next, right) = (next + 1, right + 1);
        }
        items[next] = left;
        next += 1;
    }
    Some(())
}
