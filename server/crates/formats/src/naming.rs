//! Foreign names as TL names.

pub(crate) use tl_syntax::Namer;

/// Someone's words as a name of TL or a code span of Markdown, which nothing in them can end.
pub(crate) fn in_backticks(words: &str) -> String {
    format!("`{}`", tidy_name(words))
}

/// The name on one line, with single spaces, and without what would end its backticks.
pub(crate) fn tidy_name(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'`') {
        return name.to_owned();
    }
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || c == '\u{FEFF}';
    let words: Vec<_> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
    words.join(" ").replace('`', "'")
}
