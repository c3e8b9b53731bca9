use rustc_hash::{FxHashMap, FxHashSet};
use tl_feel::syntax::Scope;

use crate::naming::tidy_name;

/// The names that a model declares. FEEL cannot be read without them: `a-1` may be one name.
#[derive(Debug, Default)]
pub(in crate::import) struct Names {
    whole: FxHashSet<String>,
    /// Each name by its lower case; `None` where two share that.
    folded: FxHashMap<String, Option<String>>,
    pub(super) scope: Scope,
}

/// A longer name is still read, if it is made of plain words.
const LONGEST: usize = 256;

impl Names {
    pub fn insert(&mut self, name: &str) {
        let name = tidy_name(name);
        if name.len() > LONGEST || !name.contains(char::is_alphabetic) {
            return;
        }
        if self.whole.insert(name.clone()) {
            self.scope.insert(&name);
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
}
