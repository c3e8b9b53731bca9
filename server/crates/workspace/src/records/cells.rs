//! The cells of one record of CSV.

use std::borrow::Cow;

use super::quotes::closing_quote;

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
