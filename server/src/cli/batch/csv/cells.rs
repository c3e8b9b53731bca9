//! The cells of one record, in and out.

use std::{
    borrow::Cow,
    io::{self, Write},
};

use tl_program::Value;

use crate::cli::batch::quotes::closing_quote;

/// A cell without quotes is trimmed. `None` if a quote is not closed at its cell's end.
pub fn cells(record: &str, delimiter: u8) -> Option<Vec<Cow<'_, str>>> {
    let mut cells = Vec::with_capacity(16);
    let mut rest = Some(record);
    let split = |text: &'_ str| text.bytes().position(|byte| byte == delimiter);
    while let Some(text) = rest {
        let (quoted, text) = match text.trim_start_matches(' ').strip_prefix('"') {
            Some(text) => text
                .split_at_checked(closing_quote(text.as_bytes())?)
                .map(|(inner, after)| (Some(inner), &after[1..]))?,
            None => (None, text),
        };
        let end = split(text);
        let plain = text[..end.unwrap_or(text.len())].trim();
        rest = end.map(|end| &text[end + 1..]);
        cells.push(match quoted {
            Some(_) if !plain.is_empty() => return None,
            Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
            Some(inner) => inner.into(),
            None => plain.into(),
        });
    }
    Some(cells)
}

/// `null` is an empty cell, and a set or a tuple is JSON.
pub fn write_value(value: &Value, out: &mut Vec<u8>) -> io::Result<()> {
    match value {
        Value::Null => {}
        Value::Text(text) => write_text(text, out),
        Value::Char(c) => write_text(c.encode_utf8(&mut [0; 4]), out),
        Value::Tuple(_) | Value::Set(_) => write_text(&value.json().to_string(), out),
        Value::Date(_) | Value::Time(_) | Value::DateTime(_) | Value::Any(_) => {
            write!(out, "{}", value.plain_text())?
        }
        Value::Bool(_) | Value::Int(_) | Value::Decimal(_) => write!(out, "{value}")?,
    }
    Ok(())
}

/// A text that a spreadsheet would take for a formula gets an apostrophe, which keeps it a text.
pub fn write_text(text: &str, out: &mut Vec<u8>) {
    let is_number = |text: &str| {
        text.len() > 1 && text[1..].bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
    };
    let is_formula = text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
            && !(text.starts_with('-') && is_number(text));
    // A spreadsheet in another locale splits at semicolons or tabs.
    let needs_quotes = text.contains([',', ';', '\t', '"', '\n', '\r']) || text.trim() != text;
    out.extend(needs_quotes.then_some(b'"'));
    out.extend(is_formula.then_some(b'\''));
    for piece in text.split_inclusive('"') {
        out.extend_from_slice(piece.as_bytes());
        out.extend(piece.ends_with('"').then_some(b'"'));
    }
    out.extend(needs_quotes.then_some(b'"'));
}
