//! Values as JSON in which no number passes through a float. `js/values.ts` is the other side.
//!
//! `null`, a bool, a text and an int of at most 53 bits stand for themselves. All else is an array
//! that starts with a tag: `["number", "12.50"]`, `["list", 1, 2]`, `["record", "age", 61]`.

use serde_json::{Value as Json, json};
use tl_program::Value;
use tl_workspace::{
    Diagnostic,
    call::{CallError, Given},
};

const GREATEST_SAFE_INTEGER: u64 = (1 << 53) - 1;

pub fn given(json: Json) -> Given {
    let unknown = || Given::Unusable("a value that was sent wrongly".into());
    let mut items = match json {
        Json::Null => return Given::NULL,
        Json::Bool(flag) => return Given::Scalar(Value::Bool(flag)),
        Json::String(text) => return Given::TextOrNumber(text.into()),
        Json::Number(number) => {
            return number.as_i64().map_or_else(unknown, |it| Given::Scalar(Value::Int(it)));
        }
        Json::Array(items) => items.into_iter(),
        Json::Object(_) => return unknown(),
    };
    let text = |item: Option<Json>| Some(item?.as_str()?.to_owned());
    match text(items.next()).as_deref() {
        Some("list") => Given::List(items.map(given).collect()),
        Some("record") => {
            let field = || Some((text(items.next())?, given(items.next()?)));
            Given::Fields(std::iter::from_fn(field).collect())
        }
        Some("number") => text(items.next()).map_or_else(unknown, |it| Given::number(&it)),
        _ => text(items.next()).map_or_else(unknown, Given::Unusable),
    }
}

pub fn value(value: &Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Bool(flag) => (*flag).into(),
        Value::Int(number) if number.unsigned_abs() <= GREATEST_SAFE_INTEGER => (*number).into(),
        Value::Int(number) => json!(["bigint", number.to_string()]),
        Value::Decimal(number) => json!(["number", number.to_string()]),
        Value::Char(_) | Value::Text(_) | Value::Date(_) | Value::Time(_) | Value::DateTime(_) => {
            value.plain_text().into()
        }
        Value::Tuple(parts) if let Some(names) = parts.record_names() => {
            record(names.iter().zip(parts.iter()))
        }
        Value::Tuple(_) | Value::Set(_) => {
            ["list".into()].into_iter().chain(value.parts().iter().map(self::value)).collect()
        }
        Value::Any(any) => json!(["json", any.json()]),
    }
}

pub fn record<'a>(fields: impl Iterator<Item = (&'a str, &'a Value)>) -> Json {
    let fields = fields.flat_map(|(name, part)| [name.into(), value(part)]);
    ["record".into()].into_iter().chain(fields).collect()
}

fn named_values(named: &[(String, Value)]) -> Json {
    record(named.iter().map(|(name, value)| (name.as_str(), value)))
}

/// As `tl check --format json` gives them, but for their witnesses.
pub fn findings(found: &[Diagnostic]) -> Json {
    let finding = |diagnostic: &Diagnostic| {
        let mut json = json!(diagnostic);
        if let Some(witness) = diagnostic.detail.as_ref().and_then(|it| it.witness.as_deref()) {
            json["witness"] = named_values(witness);
        }
        json
    };
    found.iter().map(finding).collect()
}

pub fn call_error(error: &CallError) -> Json {
    let mut json = json!({
        "code": error.code.name(),
        "message": error.message,
        "table": error.table,
        "rules": error.rules,
        "values": named_values(&error.values),
    });
    if let Some(entry) = &error.entry {
        json["entry"] = entry.as_str().into();
    }
    if let Some(place) = &error.place {
        json["file"] = (*place.file).into();
        json["line"] = place.start.line.into();
        json["column"] = place.start.column.into();
    }
    json
}
