//! Quotes, brackets and lists within a cell.

pub(super) fn inside(text: &str, open: char, close: char) -> Option<&str> {
    Some(text.strip_prefix(open)?.strip_suffix(close)?.trim())
}

pub(super) fn is_numeric_range(text: &str) -> bool {
    let is_number = |end: &str| {
        end.trim_matches(['[', ']', '(', ')', ' ']).parse::<rust_decimal::Decimal>().is_ok()
    };
    text.split_once("..").is_some_and(|(low, high)| is_number(low) && is_number(high))
}

/// What follows `in`, as in `in [1..5]` and `in ("a", "b")`. `in stock` is a text.
pub(super) fn listed(text: &str) -> Option<&str> {
    let rest = crate::import::sheet::words::after(text, &["in", "∈"])
        .filter(|rest| rest.starts_with(['(', '[', '{', ']']))?;
    if rest.contains("..") && !rest.contains(',') {
        return Some(inside(rest, '{', '}').unwrap_or(rest));
    }
    [('(', ')'), ('[', ']'), ('{', '}')]
        .into_iter()
        .find_map(|(open, close)| inside(rest, open, close))
}

/// The text inside straight or curly quotes, or behind the marks that keep it a text in Excel.
pub(in crate::import::sheet) fn unquoted(text: &str) -> Option<String> {
    if let Some(code) = text
        .strip_prefix('\'')
        .filter(|code| !code.is_empty() && code.bytes().all(|b| b.is_ascii_digit()))
    {
        return Some(code.to_owned());
    }
    let text = text.strip_prefix('=').unwrap_or(text);
    let inner = text.strip_prefix(['"', '“', '„'])?.strip_suffix(['"', '”', '“'])?;
    let is_one = !inner.replace("\\\"", "").contains(['"', '“', '”']);
    is_one.then(|| inner.replace("\\\"", "\""))
}

/// The parts between those marks that stand outside quotes and round brackets.
pub(super) fn split(text: &str, is_mark: impl Fn(usize, char) -> bool) -> Vec<&str> {
    let (mut parts, mut start, mut quoted, mut depth) = (Vec::new(), 0, false, 0usize);
    for (at, c) in text.char_indices() {
        match c {
            '"' | '“' | '”' | '„' if !text[..at].ends_with('\\') => quoted = !quoted,
            _ if quoted => {}
            // A bracket after a word opens a call or an aside. Any other may open a range.
            '(' if depth > 0 || text[..at].trim_end().ends_with(char::is_alphabetic) => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 && is_mark(at, c) => {
                parts.push(text[start..at].trim());
                start = at + c.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}
