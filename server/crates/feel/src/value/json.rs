//! Values as JSON. Numbers are read here, since `serde_json` would round them to binary floats.

use std::fmt::Write;
use std::sync::Arc;

use super::{Context, MAX_NESTING, Value};
use crate::Number;

impl Value {
    /// `None` if the text is not JSON, nests too deep, or holds a number beyond the range.
    pub fn from_json(text: &str) -> Option<Self> {
        let mut reader = Reader { rest: text };
        reader.value(MAX_NESTING).filter(|_| reader.next().is_none())
    }

    /// Temporal values, ranges and functions become strings.
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        self.write_json(&mut json);
        json
    }

    pub fn write_json(&self, json: &mut String) {
        match self {
            Self::Null | Self::Boolean(_) => _ = write!(json, "{self}"),
            Self::Number(number) => _ = write!(json, "{}", number.normalized()),
            Self::String(text) => write_string(text, json),
            Self::List(items) => {
                json.push('[');
                for (index, item) in items.iter().enumerate() {
                    json.push_str(if index == 0 { "" } else { "," });
                    item.write_json(json);
                }
                json.push(']');
            }
            Self::Context(context) => {
                json.push('{');
                for (index, (key, value)) in context.entries().enumerate() {
                    json.push_str(if index == 0 { "" } else { "," });
                    write_string(key, json);
                    json.push(':');
                    value.write_json(json);
                }
                json.push('}');
            }
            _ => write_string(&self.to_text(), json),
        }
    }
}

fn is_special(byte: u8) -> bool {
    matches!(byte, b'"' | b'\\' | ..0x20)
}

fn write_string(text: &str, json: &mut String) {
    if text.bytes().any(is_special) {
        _ = write!(json, "{}", serde_json::Value::from(text));
    } else {
        json.extend(["\"", text, "\""]);
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    /// Skips spaces, and looks at the next byte.
    fn next(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.bytes().next()
    }

    fn eat(&mut self, byte: u8) -> Option<()> {
        (self.next()? == byte).then(|| self.rest = &self.rest[1..])
    }

    fn value(&mut self, room: usize) -> Option<Value> {
        match self.next()? {
            b'"' => self.string().map(Value::String),
            b'[' => self.items(b']', |reader| reader.value(room.checked_sub(1)?)).map(Value::from),
            b'{' => {
                let entries = self.items(b'}', |reader| {
                    let key = reader.string()?;
                    reader.eat(b':')?;
                    Some((key, reader.value(room.checked_sub(1)?)?))
                });
                Some(Context::from_iter(entries?).into())
            }
            first => {
                let inside = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                let (word, rest) = self.rest.split_at(self.rest.bytes().take_while(inside).count());
                self.rest = rest;
                match word {
                    "null" => Some(Value::Null),
                    "true" | "false" => Some((first == b't').into()),
                    _ if matches!(first, b'+' | b'.') => None,
                    _ => Number::parse(word).filter(|number| !number.is_huge()).map(Value::from),
                }
            }
        }
    }

    fn items<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.rest = &self.rest[1..];
        let mut items = Vec::new();
        while self.eat(close).is_none() {
            if !items.is_empty() {
                self.eat(b',')?;
            }
            items.push(item(self)?);
        }
        Some(items)
    }

    fn string(&mut self) -> Option<Arc<str>> {
        self.next().filter(|&first| first == b'"')?;
        let bytes = self.rest.as_bytes();
        let (mut end, mut plain) = (1, true);
        while *bytes.get(end)? != b'"' {
            plain &= !is_special(bytes[end]);
            end += if bytes[end] == b'\\' { 2 } else { 1 };
        }
        let (literal, rest) = self.rest.split_at(end + 1);
        self.rest = rest;
        if plain {
            return Some(literal[1..end].into());
        }
        serde_json::from_str::<String>(literal).ok().map(Into::into)
    }
}
