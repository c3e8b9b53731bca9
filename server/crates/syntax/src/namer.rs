//! Names for what is written, in any language.

use rustc_hash::FxHashMap;

/// Hands out the names of one scope, each once.
#[derive(Clone, Debug, Default)]
pub struct Namer {
    /// Each name in use, with the last suffix that it was given.
    taken: FxHashMap<String, usize>,
}

impl Namer {
    pub fn reserving<'name>(names: impl IntoIterator<Item = &'name str>) -> Self {
        Self { taken: names.into_iter().map(|name| (name.to_owned(), 1)).collect() }
    }

    /// `wanted`, or `wanted_2` and so on where it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains_key(&name) {
            let suffix = self.taken.entry(wanted.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    /// A name for each of `wanted`, a TL name and its identifier. Those that are spelled alike in
    /// both languages choose first, so that a name such as `a b` never displaces `a_b`.
    pub fn fresh_for_all(&mut self, wanted: &[(&str, String)]) -> Vec<String> {
        let mut order = Vec::from_iter(0..wanted.len());
        order.sort_by_key(|&index| wanted[index].0 != wanted[index].1);
        let mut names = vec![String::new(); wanted.len()];
        for index in order {
            names[index] = self.fresh(&wanted[index].1);
        }
        names
    }
}
