//! The functions of contexts.

use std::sync::Arc;

use crate::{Context, Machine, Value};

/// The key may be a list of keys, which is a path.
pub fn get(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let keys = arguments[1].items().filter(|keys| !keys.is_empty())?;
    let found = keys.iter().try_fold(&arguments[0], |value, key| {
        machine.read(value.single().own_size())?;
        value.context()?.get(key.string()?)
    });
    found.cloned()
}

pub fn entries(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let keys: Arc<[Arc<str>]> = ["key".into(), "value".into()].into();
    let entry = |(key, value)| {
        machine.made(Context::with_keys(keys.clone(), [Value::String(key), value].into()).into())
    };
    arguments[0].context()?.cloned_entries().map(entry).collect()
}

/// A repeated key makes the result `null`.
pub fn of_entries(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let entries = arguments[0].items()?;
    let pairs = entries.iter().map(|entry| {
        let entry = entry.context()?;
        Some((entry.get("key")?.string()?, entry.get("value")?.clone()))
    });
    let context = pairs.collect::<Option<Context>>()?;
    (context.values().len() == entries.len()).then(|| context.into())
}

pub fn put(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    put_at(machine, arguments[0].context()?, arguments[1].items()?, &arguments[2])
}

pub fn put_one(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    if matches!(arguments[1], Value::String(_)) { put(machine, arguments) } else { None }
}

fn put_at(machine: &mut Machine, context: &Context, path: &[Value], new: &Value) -> Option<Value> {
    let [Value::String(key), rest @ ..] = path else { return None };
    let value = match (rest, context.get(key)) {
        ([], _) => new.clone(),
        (_, Some(Value::Context(inner))) => put_at(machine, inner, rest, new)?,
        // Camunda makes the contexts that the path lacks.
        _ if machine.camunda && rest.len() < crate::value::MAX_NESTING => {
            put_at(machine, &Context::with_keys([].into(), [].into()), rest, new)?
        }
        _ => return None,
    };
    machine.made(Context::from_iter(context.cloned_entries().chain([(key.clone(), value)])).into())
}

pub fn merge(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let contexts = if let [list] = arguments { list.items()? } else { arguments };
    let contexts = contexts.iter().map(Value::context).collect::<Option<Vec<_>>>()?;
    Some(Context::from_iter(contexts.into_iter().flat_map(Context::cloned_entries)).into())
}
