//! Where a name ends.
//!
//! A FEEL name may hold spaces, keywords and operators, so `Profit and Loss - tax` has no reading
//! of its own. A *plain* name is a run of words up to the next keyword or symbol, and needs no
//! help. Any other must be in the [`Scope`], or between backticks. The longest reading wins.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

/// The words that end a plain name.
const SEPARATORS: [&str; 9] =
    ["and", "or", "in", "between", "instance", "then", "else", "return", "satisfies"];

/// The words that start something else than a name.
const OPENERS: [&str; 8] = ["if", "for", "some", "every", "function", "true", "false", "null"];

/// The built-in functions whose names are not plain.
pub(super) const COMPOUND_FUNCTIONS: [&str; 3] =
    ["date and time", "years and months duration", "get or else"];

/// The built-in types whose names are not plain.
pub(super) const COMPOUND_TYPES: [&str; 3] =
    ["date and time", "years and months duration", "days and time duration"];

/// The names that a text may use: variables, functions, types and their fields, all in one set.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// The names that are not plain, by their first word.
    by_first_word: FxHashMap<String, BTreeSet<String>>,
}

impl Scope {
    pub fn insert(&mut self, name: impl AsRef<str>) {
        let name = name.as_ref();
        let trimmed = name.trim();
        let misleading = is_keyword(trimmed)
            || trimmed.starts_with(|first| "-+*/=<>!()[]{},.:;\"`".contains(first))
            || !trimmed.contains(|letter| letter != '?' && is_name_start(letter));
        if !misleading && !is_plain(name) {
            let names = self.by_first_word.entry(first_word(trimmed).to_owned()).or_default();
            names.insert(name.to_owned());
        }
    }

    /// The longest name that `text` starts with, and its length there.
    pub(super) fn longest(&self, text: &str) -> Option<(&str, usize)> {
        let names = self.by_first_word.get(first_word(text))?;
        let found = names.iter().filter_map(|name| Some((name.as_str(), spelled(name, text)?)));
        found.max_by_key(|&(name, length)| (length, name == &text[..length]))
    }
}

impl<S: AsRef<str>> Extend<S> for Scope {
    fn extend<I: IntoIterator<Item = S>>(&mut self, names: I) {
        names.into_iter().for_each(|name| self.insert(name));
    }
}

impl<S: AsRef<str>> FromIterator<S> for Scope {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut scope = Self::default();
        scope.extend(names);
        scope
    }
}

/// The name as it must be written to be read without a scope.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    if is_plain(name) { name.into() } else { format!("`{}`", name.replace('`', "``")).into() }
}

pub(super) fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{180E}' | '\u{200B}' | '\u{FEFF}')
}

pub(super) fn is_name_start(letter: char) -> bool {
    !is_space(letter)
        && matches!(letter, '?' | '_' | 'A'..='Z' | 'a'..='z' | '\u{C0}'..='\u{D6}'
            | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}'
            | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
            | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}'
            | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

pub(super) fn is_name_part(letter: char) -> bool {
    is_name_start(letter)
        || matches!(letter, '0'..='9' | '\'' | '’' | '\u{B7}' | '\u{300}'..='\u{36F}'
            | '\u{203F}'..='\u{2040}')
}

/// The run of name characters that `text` starts with.
pub(super) fn word(text: &str) -> &str {
    &text[..text.find(|letter| !is_name_part(letter)).unwrap_or(text.len())]
}

fn first_word(text: &str) -> &str {
    match word(text) {
        "" => &text[..text.chars().next().map_or(0, char::len_utf8)],
        word => word,
    }
}

pub(super) fn is_separator(word: &str) -> bool {
    SEPARATORS.contains(&word)
}

fn is_keyword(word: &str) -> bool {
    is_separator(word) || OPENERS.contains(&word)
}

/// The length of the run of words that `text` starts with, up to the next separator.
pub(super) fn plain_length(text: &str) -> usize {
    if !text.starts_with(is_name_start) {
        return 0;
    }
    let mut end = word(text).len();
    loop {
        let rest = text[end..].trim_start_matches(is_space);
        let next = word(rest);
        let after = rest[next.len()..].trim_start_matches(is_space);
        let separates = is_separator(next) && (next != "instance" || word(after) == "of");
        if separates || !next.starts_with(|first: char| is_name_start(first) || first.is_numeric())
        {
            return end;
        }
        end = text.len() - rest.len() + next.len();
    }
}

fn is_plain(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('?')
        && !is_keyword(word(name))
        && plain_length(name) == name.len()
        && name == with_single_spaces(name)
}

pub(super) fn with_single_spaces(text: &str) -> String {
    text.split(is_space).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The length of `name` at the start of `text`, where the spaces between its parts may differ.
pub(super) fn spelled(name: &str, text: &str) -> Option<usize> {
    let (mut name, mut rest) = (name.trim_matches(is_space), text);
    while !name.is_empty() {
        let part = first_word(name);
        rest = rest.trim_start_matches(is_space);
        if first_word(rest) != part {
            return None;
        }
        rest = &rest[part.len()..];
        name = name[part.len()..].trim_start_matches(is_space);
    }
    Some(text.len() - rest.len())
}
