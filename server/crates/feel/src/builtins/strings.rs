//! The functions of strings. Positions and lengths count code points.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{optional, optional_string};
use crate::value::index_of_position;
use crate::{Machine, Value};

pub fn test(arguments: &[Value], holds: fn(&str, &str) -> bool) -> Option<Value> {
    Some(holds(arguments[0].string()?, arguments[1].string()?).into())
}

/// What comes before and after the first match. Without one, both are empty.
pub fn around(arguments: &[Value]) -> Option<(&str, &str)> {
    Some(arguments[0].string()?.split_once(arguments[1].string()?).unwrap_or_default())
}

pub fn substring(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let text = arguments[0].string()?;
    let (position, count) = (arguments[1].whole()?, text.chars().count());
    let at_end = (machine.camunda && position == count as i64 + 1).then_some(count);
    let start = index_of_position(position, count).or(at_end)?;
    let length = match optional(arguments, 2) {
        Some(length) => u64::try_from(length.whole()?).ok()?.try_into().unwrap_or(usize::MAX),
        None => usize::MAX,
    };
    let offset = |text: &str, count| text.char_indices().nth(count).map_or(text.len(), |it| it.0);
    let rest = &text[offset(text, start)..];
    Some(rest[..offset(rest, length)].into())
}

/// Leaves out the items that are `null`.
pub fn join(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let items = arguments[0].items()?.iter().filter(|item| !item.is_null());
    let parts = items.map(Value::string).collect::<Option<Vec<_>>>()?;
    let [delimiter, prefix, suffix] = [1, 2, 3].map(|index| optional_string(arguments, index));
    machine.reserve(delimiter?.len().saturating_mul(parts.len()))?;
    Some([prefix?, &parts.join(delimiter?), suffix?].concat().into())
}

pub fn to_base64(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    Some(BASE64_STANDARD.encode(arguments[0].string()?).into())
}

pub fn from_base64(_: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let bytes = BASE64_STANDARD.decode(arguments[0].string()?).ok()?;
    String::from_utf8(bytes).ok().map(Value::from)
}
