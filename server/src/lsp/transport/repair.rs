//! Fixes what real clients send and the protocol's types refuse. A refused notification is lost
//! in silence, and with it the agreement on a document's text.

use std::{collections::HashMap, str::FromStr, sync::Mutex};

use serde_json::{Value, json};
use tower_lsp_server::ls_types::Uri;

use crate::lsp::{address, lock};

/// The addresses that had to be escaped, and how the client wrote them; both as JSON strings.
#[derive(Default)]
pub(super) struct Spellings(Mutex<HashMap<String, String>>);

impl Spellings {
    /// A client may know a document only by the address that it gave.
    pub(super) fn restore(&self, json: String) -> String {
        lock(&self.0).iter().fold(json, |json, (escaped, raw)| json.replace(escaped, raw))
    }

    fn escape(&self, address: &mut String) {
        let quoted = |text: &str| Value::from(text).to_string();
        if Uri::from_str(address).is_ok() {
            lock(&self.0).remove(&quoted(address));
        } else {
            let raw = std::mem::replace(address, address::escape(address));
            lock(&self.0).insert(quoted(address), quoted(&raw));
        }
    }
}

/// `None` if the bytes are not JSON.
pub(super) fn read(bytes: &[u8], spellings: &Spellings) -> Option<Value> {
    let mut message: Value = serde_json::from_slice(bytes)
        .or_else(|_| {
            serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(bytes)))
        })
        .ok()?;
    if message["method"] == "shutdown" {
        message.as_object_mut()?.remove("params");
    }
    let is_initialize = message["method"] == "initialize";
    if let Some(parameters) = message.get_mut("params") {
        fix(parameters, spellings);
        if is_initialize {
            *parameters = essentials(parameters);
        }
    }
    Some(message)
}

/// What the server reads of `initialize`. One capability of an unknown shape would fail the whole,
/// so they all pass untyped, as `experimental`.
fn essentials(parameters: &Value) -> Value {
    let listed = parameters["workspaceFolders"].as_array().into_iter().flatten();
    let addresses = listed.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
    let roots = addresses.filter_map(|address| Uri::from_str(address.as_str()?).ok());
    let roots = roots.chain(parameters["rootPath"].as_str().and_then(address::uri_named));
    json!({
        "processId": parameters["processId"].as_u64().and_then(|id| u32::try_from(id).ok()),
        "workspaceFolders": roots.map(|uri| json!({ "uri": uri, "name": "" })).collect::<Value>(),
        "capabilities": { "experimental": parameters["capabilities"] },
    })
}

fn fix(value: &mut Value, spellings: &Spellings) {
    match value {
        Value::Array(values) => values.iter_mut().for_each(|value| fix(value, spellings)),
        Value::Object(fields) => {
            for (key, value) in fields {
                match (key.as_str(), value) {
                    ("uri" | "rootUri", Value::String(address)) => spellings.escape(address),
                    // Clients write "the end of the line" as the greatest number that they have.
                    ("line" | "character" | "rangeLength", Value::Number(number)) => {
                        *number = (number.as_f64().unwrap_or_default() as u32).into();
                    }
                    (_, value) => fix(value, spellings),
                }
            }
        }
        _ => {}
    }
}

/// An editor's text may hold half of a surrogate pair. U+FFFD takes its place, and is as wide.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let is_low = |text: &str| unit(text).is_some_and(|unit| (0xDC00..0xE000).contains(&unit));
    let (mut repaired, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        repaired += &rest[..at];
        rest = &rest[at..];
        let (length, replacement) = match unit(rest) {
            Some(0xD800..0xDC00) if is_low(&rest[6..]) => (12, None),
            Some(0xD800..0xE000) => (6, Some("\\ufffd")),
            _ => (rest.ceil_char_boundary(2), None),
        };
        repaired += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    repaired + rest
}
