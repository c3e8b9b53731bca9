//! Picks from a target's runtime what a program calls.

use rustc_hash::FxHashSet;

use super::names::identifiers_in;

/// Definitions with two blank lines between them, each above those that need it.
pub(super) struct Runtime {
    pub files: &'static [&'static str],
    /// How the name of each definition starts.
    pub prefix: &'static str,
}

impl Runtime {
    /// Each definition with its name. What stands above a file's first is left out.
    fn definitions(&self) -> impl DoubleEndedIterator<Item = (&'static str, &'static str)> {
        let named = |text: &'static str| {
            let text = text.trim_end();
            let mut names = identifiers_in(text).filter(|word| word.starts_with(self.prefix));
            // A `typedef` has its name last.
            Some((if text.ends_with(';') { names.last() } else { names.next() }?, text))
        };
        let texts = self.files.iter().flat_map(|file| file.split("\n\n\n").skip(1));
        Vec::from_iter(texts.filter_map(named)).into_iter()
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.definitions().map(|(name, _)| name)
    }

    /// The definitions that `code` needs, itself or through others, in order.
    pub fn needed_by<'code>(&self, code: impl Iterator<Item = &'code str>) -> Vec<&'static str> {
        let mut wanted: FxHashSet<&str> =
            code.filter(|word| word.starts_with(self.prefix)).collect();
        let mut needed = Vec::new();
        for (name, text) in self.definitions().rev() {
            if wanted.contains(name) {
                wanted.extend(identifiers_in(text));
                needed.push(text);
            }
        }
        needed.reverse();
        needed
    }
}
