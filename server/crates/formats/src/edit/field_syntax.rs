//! Lines of fields, as CSV, Markdown and TL's grids write them.

use std::ops::Range;

use tl_syntax::display_width;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldSyntax {
    /// CSV or TSV, with its separator.
    Delimited(u8),
    Markdown,
    Tl,
}

#[derive(Clone, Debug)]
pub struct FieldLine {
    /// Without the line end, and with any comment lines above that belong to it.
    pub extent: Range<usize>,
    /// All that stands between the separators, padding and quotes too. Empty for a line that
    /// edits leave alone, such as a title.
    pub fields: Vec<Range<usize>>,
    pub is_dashes: bool,
}

impl FieldSyntax {
    pub(super) fn separator(self) -> char {
        match self {
            Self::Delimited(separator) => separator.into(),
            Self::Markdown | Self::Tl => '|',
        }
    }

    /// A field that holds `text`, and is padded and quoted as the field `model` is.
    pub(super) fn field(self, text: &str, model: &str) -> String {
        let (text, old) = (text.trim(), model.trim());
        let content = match self {
            Self::Delimited(_) => {
                let indentation = &model[..model.len() - model.trim_start_matches(' ').len()];
                let is_aligned = model.ends_with(' ') && !old.is_empty();
                let width = if is_aligned { display_width(model) } else { 0 };
                return padded(format!("{indentation}{}", self.content(text, old)), width);
            }
            _ if text.is_empty() => return padded(String::new(), display_width(model)),
            _ => self.content(text, old),
        };
        let is_tight = self == Self::Markdown && !old.is_empty() && model == old;
        if is_tight { content } else { padded(format!(" {content} "), display_width(model)) }
    }

    /// `text` with the escapes that it needs, and the quotes that `old` has.
    pub(super) fn content(self, text: &str, old: &str) -> String {
        let is_between = |mark| old.len() > 1 && old.starts_with(mark) && old.ends_with(mark);
        let one_line = || text.replace("\r\n", " ").replace(['\r', '\n'], " ");
        match self {
            Self::Delimited(_) => {
                let marks = [self.separator(), '"', '\r', '\n'];
                let is_habit = is_between('"') && !old[1..old.len() - 1].contains(marks);
                if is_habit || text.contains(marks) {
                    format!("\"{}\"", text.replace('"', "\"\""))
                } else {
                    text.to_owned()
                }
            }
            Self::Markdown if is_between('`') && !text.is_empty() && !text.contains('`') => {
                format!("`{}`", one_line().replace('|', "\\|"))
            }
            Self::Markdown => escape_markdown(&one_line()),
            Self::Tl => one_line(),
        }
    }
}

fn padded(mut text: String, width: usize) -> String {
    text.extend(std::iter::repeat_n(' ', width.saturating_sub(display_width(&text))));
    text
}

/// Escapes what would end the cell or become markup, and no more: `< 5` and `a_b` stay as they are.
fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let is_in_word = before.ends_with(char::is_alphanumeric);
        let is_markup = match c {
            '|' | '`' | '\\' => true,
            '*' | '~' => text.matches(c).count() > 1 && !after.starts_with(' '),
            '_' => text.matches(c).count() > 1 && !is_in_word,
            '<' => after.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c)),
            '&' => after.contains(';'),
            '(' => before.ends_with(']'),
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\'));
        escaped.push(c);
    }
    escaped
}
