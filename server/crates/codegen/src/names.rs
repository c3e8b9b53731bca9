//! Users' names as identifiers, and their words as comments.

use std::fmt::Write;

/// `name` in letters, digits and `_`, starting with a letter. A letter outside ASCII that is not
/// `kept` becomes its code point.
pub(super) fn identifier(name: &str, kept: fn(char) -> bool) -> String {
    let mut text = String::new();
    for c in name.chars() {
        if c.is_ascii_alphanumeric() || c == '_' || kept(c) {
            text.push(c);
        } else if c.is_alphanumeric() {
            let _ = write!(text, "u{:04X}", u32::from(c));
        } else if !text.is_empty() && !text.ends_with('_') {
            text.push('_');
        }
    }
    if text.starts_with(char::is_alphabetic) { text } else { format!("v{text}") }
}

/// `text` on one short line, without a character that could end or reorder a comment.
pub(super) fn comment(text: &str) -> String {
    const LONGEST: usize = 200;
    let words =
        text.split(|c: char| c.is_whitespace() || is_invisible(c)).filter(|w| !w.is_empty());
    let line = Vec::from_iter(words.take(LONGEST)).join(" ");
    match line.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}...", &line[..cut]),
        None => line,
    }
}

/// Controls, and the marks that break or reorder a line.
pub(super) fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// The identifiers of generated code, but none inside a quoted text.
pub(super) fn identifiers_in(code: &str) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let separates = move |c: char| {
        is_quoted = c != '\n' && is_quoted != (c == '"' && !is_escaped);
        is_escaped = c == '\\' && !is_escaped;
        is_quoted || !(c.is_alphanumeric() || c == '_')
    };
    code.split(separates).filter(|word| !word.is_empty())
}
