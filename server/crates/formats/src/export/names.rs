//! TL's names as FEEL's.

/// A word of FEEL within a name would end it, in one engine or another.
const KEYWORDS: &[&str] = &[
    "and",
    "or",
    "not",
    "in",
    "if",
    "then",
    "else",
    "for",
    "return",
    "some",
    "every",
    "satisfies",
    "between",
    "instance",
    "of",
    "true",
    "false",
    "null",
    "function",
    "external",
];

/// Whether every engine reads it as one name.
pub(super) fn is_plain(name: &str) -> bool {
    let is_word = |word: &str| {
        !word.is_empty()
            && word.chars().all(|c| c.is_alphanumeric() || c == '_')
            && !KEYWORDS.contains(&word)
    };
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.split(' ').all(is_word)
}

/// The name itself, or else its words joined by underscores: `Weight_kg` for `Weight (kg)`.
pub(super) fn plain(name: &str) -> String {
    if is_plain(name) { name.to_owned() } else { identifier(name) }
}

/// A name that is one word, in FEEL and in XML.
pub(super) fn identifier(name: &str) -> String {
    let words: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|it| !it.is_empty())
        .collect();
    let joined = words.join("_");
    if is_plain(&joined) { joined } else { format!("_{joined}") }
}

/// The name as a sheet's formula spells it.
pub(super) fn backticked(name: &str) -> String {
    if is_plain(name) { name.to_owned() } else { format!("`{name}`") }
}
