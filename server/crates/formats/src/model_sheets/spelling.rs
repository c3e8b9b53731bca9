//! A model's texts as the cells of a sheet, and back, with nothing lost.

use crate::import::xml::entity;

/// Writes as `&#xA0;` each character that a sheet's reader would drop or change, and those of
/// `also`.
pub(crate) fn escaped(text: &str, also: impl Fn(usize, char) -> bool) -> String {
    let mut safe = String::new();
    for (at, c) in text.char_indices() {
        let rest = &text[at + c.len_utf8()..];
        let is_at_risk = match c {
            ' ' | '\t' | '\n' => at == 0 || rest.is_empty(),
            '&' => rest.starts_with("#x"),
            // `#N/A` would be an error value.
            '#' => at == 0,
            '\u{200B}' | '\u{FEFF}' | '\u{FE0F}' => true,
            _ => c.is_whitespace() || c.is_control(),
        };
        if is_at_risk || also(at, c) {
            safe += &format!("&#x{:X};", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}

pub(crate) fn unescaped(mut text: &str) -> String {
    const LONGEST: usize = "&#x10FFFF;".len();
    let mut plain = String::new();
    while let Some(at) = text.find("&#x") {
        let spelt = &text[at..text.floor_char_boundary(at + LONGEST)];
        let (character, length) = entity(spelt).unwrap_or(('&', 1));
        plain.extend(text[..at].chars().chain([character]));
        text = &text[at + length..];
    }
    plain + text
}

/// Whether it looks like a text that lacks its quotes, as `gold` does. FEEL takes that for a name.
/// So in a column of strings it is refused, and a name is written `(gold)`.
pub(crate) fn is_bare(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || " ,-_".contains(c))
        && !["null", "true", "false"].contains(&text)
}

/// Whether it is bare words in any number of brackets. A cell has one pair more than the model.
pub(crate) fn is_bracketed_name(mut text: &str) -> bool {
    while let Some(inner) = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
        text = inner;
    }
    is_bare(text)
}

/// A cell in another language than FEEL is written `$juel: …`.
pub(crate) fn with_language(language: &str, text: &str) -> String {
    format!("${language}: {text}")
}

pub(crate) fn language_and_text(cell: &str) -> Option<(&str, &str)> {
    let rest = cell.strip_prefix('$').filter(|rest| rest.starts_with(char::is_alphabetic))?;
    let (language, text) = rest.split_once(' ')?;
    Some((language.strip_suffix(':')?, text))
}
