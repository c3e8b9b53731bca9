//! Results as cells of CSV.

use std::io::{self, Write};

use tl_program::{Type, Value};

/// The heading of an output, or one for each field of a record. A comma follows each.
pub fn write_headings(name: &str, ty: &Type, out: &mut Vec<u8>) {
    if let Type::Tuple(types) = ty.required()
        && let Some(names) = types.record_names()
    {
        for (field, ty) in names.iter().zip(types.iter()) {
            write_headings(&format!("{name}.{field}"), ty, out);
        }
    } else {
        write_text(name, out);
        out.push(b',');
    }
}

/// The cells under [`write_headings`].
pub fn write_cells(value: &Value, ty: &Type, out: &mut Vec<u8>) -> io::Result<()> {
    match ty.required() {
        Type::Tuple(types) if types.is_record() => {
            let part = |index: usize| value.parts().get(index).unwrap_or(&Value::Null);
            types.iter().enumerate().try_for_each(|(index, ty)| write_cells(part(index), ty, out))
        }
        _ => write_value(value, out).map(|()| out.push(b',')),
    }
}

/// `null` is an empty cell, and a set or a tuple is JSON.
fn write_value(value: &Value, out: &mut Vec<u8>) -> io::Result<()> {
    match value {
        Value::Null => {}
        Value::Text(text) => write_text(text, out),
        Value::Char(c) => write_text(c.encode_utf8(&mut [0; 4]), out),
        Value::Tuple(_) | Value::Set(_) => write_text(&value.json().to_string(), out),
        Value::Date(_) | Value::Time(_) | Value::DateTime(_) => {
            out.extend_from_slice(value.plain_text().as_bytes());
        }
        Value::Any(_) => {
            let json = value.json().to_string();
            write_text(&serde_json::from_str(&json).unwrap_or(json.clone()), out);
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
