//! Foreign names as TL names.

pub(crate) use tl_syntax::Namer;

/// The name on one line, with single spaces, and without what would end its backticks.
pub(crate) fn tidy_name(name: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || c == '\u{FEFF}';
    let words: Vec<_> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
    words.join(" ").replace('`', "'")
}
