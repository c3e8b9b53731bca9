use rustc_hash::{FxHashMap, FxHashSet};

use crate::naming::tidy_name;

/// The names that a model declares. FEEL cannot be read without them: `a-1` may be one name.
#[derive(Debug, Default)]
pub(in crate::import) struct Names {
    whole: FxHashSet<String>,
    /// Every name up to each of its word boundaries, so that a search knows when to give up.
    beginnings: FxHashSet<String>,
    /// Each name by its lower case; `None` where two share that.
    folded: FxHashMap<String, Option<String>>,
}

/// A longer name is still read, if it is made of plain words.
const LONGEST: usize = 256;

impl Names {
    pub fn insert(&mut self, name: &str) {
        let name = tidy_name(name);
        if name.len() > LONGEST || !name.contains(char::is_alphabetic) {
            return;
        }
        let boundaries = name.char_indices().filter(|&(_, c)| !is_word_part(c));
        self.beginnings.extend(boundaries.map(|(at, _)| name[..at].to_owned()));
        if self.whole.insert(name.clone()) {
            self.folded
                .entry(name.to_lowercase())
                .and_modify(|it| *it = None)
                .or_insert(Some(name));
        }
    }

    /// The one name that differs from this at most in the case of its letters.
    pub fn in_any_case(&self, name: &str) -> Option<&str> {
        self.folded.get(&name.to_lowercase())?.as_deref()
    }

    pub fn contains(&self, name: &str) -> bool {
        self.whole.contains(name)
    }

    /// The length of the longest name that `text` starts with, however it is spaced.
    pub fn longest_at(&self, text: &str) -> Option<usize> {
        let (mut read, mut longest) = (String::new(), None);
        for (at, c) in text.char_indices().chain([(text.len(), '\0')]) {
            if c.is_whitespace() && read.ends_with(' ') {
                continue;
            }
            let at_boundary = !is_word_part(c) || !read.ends_with(is_word_part);
            if at_boundary && self.whole.contains(&read) {
                longest = Some(at);
            }
            if read.len() > LONGEST || !is_word_part(c) && !self.beginnings.contains(&read) {
                break;
            }
            read.push(if c.is_whitespace() { ' ' } else { c });
        }
        longest
    }
}

pub(super) fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
