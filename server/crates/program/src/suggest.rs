//! Finds the name that a misspelled one probably meant.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// The closest of `known`, if it is close. The order of `known` does not matter.
pub(crate) fn closest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    Dictionary::of(known).search(name)
}

/// Names among which many searches are made: a file may misspell thousands.
pub(crate) struct Dictionary<'a> {
    /// In alphabetical order.
    words: Vec<Word<'a>>,
    answers: Mutex<FxHashMap<Box<str>, Option<&'a str>>>,
}

struct Word<'a> {
    text: &'a str,
    length: usize,
    /// A bit for each of its characters in lower case. Some characters share one.
    characters: u128,
}

impl<'a> Dictionary<'a> {
    pub(crate) fn of(known: impl Iterator<Item = &'a str>) -> Self {
        let mut words: Vec<_> = known.map(Word::new).collect();
        words.sort_unstable_by_key(|word| word.text);
        Self { words, answers: Mutex::default() }
    }

    pub(crate) fn closest(&self, name: &str) -> Option<&'a str> {
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        *answers.entry(name.into()).or_insert_with(|| self.search(name))
    }

    fn search(&self, name: &str) -> Option<&'a str> {
        const LONGEST_NAME: usize = 100;
        let wanted = Some(Word::new(name)).filter(|word| word.length <= LONGEST_NAME)?;
        let (tolerance, folded) = ((wanted.length + 1) / 4, name.to_lowercase());
        let bounded =
            self.neighbours(name).iter().map(|word| (word.least_distance(&wanted), word.text));
        let mut near: Vec<_> =
            bounded.filter(|&(least, text)| least <= tolerance && text != name).collect();
        near.sort_unstable();
        let mut best = None;
        for (least, text) in near {
            if best.is_some_and(|best| best < (least, text)) {
                break;
            }
            let scored = (strsim::osa_distance(&folded, &text.to_lowercase()), text);
            if scored.0 <= tolerance && best.is_none_or(|best| scored < best) {
                best = Some(scored);
            }
        }
        best.map(|(_, text)| text)
    }

    /// All the words, or so many around `name` that searching for every name stays linear.
    fn neighbours(&self, name: &str) -> &[Word<'a>] {
        const MOST: usize = 2_000;
        let middle = self.words.partition_point(|word| word.text < name);
        let end = (middle + MOST / 2).max(MOST).min(self.words.len());
        &self.words[end.saturating_sub(MOST)..end]
    }
}

impl<'a> Word<'a> {
    fn new(text: &'a str) -> Self {
        let bits = text.chars().flat_map(char::to_lowercase).map(|c| 1 << (c as u32 % u128::BITS));
        Self { text, length: text.chars().count(), characters: bits.fold(0, |all, bit| all | bit) }
    }

    /// One edit changes the length by at most one, and removes or adds at most one character.
    fn least_distance(&self, other: &Word<'_>) -> usize {
        let (own, others) = (self.characters, other.characters);
        let differing = (own & !others).count_ones().max((others & !own).count_ones());
        self.length.abs_diff(other.length).max(differing as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn among_very_many_names_a_typo_at_the_end_is_still_found() {
        let names: Vec<_> = (0..10_000).map(|n| format!("n{n:04}_fee")).collect();
        let dictionary = Dictionary::of(names.iter().map(String::as_str));
        for number in ["0000", "5000", "9999"] {
            let found = dictionary.closest(&format!("n{number}_fe"));
            assert_eq!(found, Some(&*format!("n{number}_fee")));
        }
    }

    #[test]
    fn the_search_finds_what_measuring_every_name_finds() {
        let names: Vec<_> = (0..150).map(|n| format!("Price{}", n * 37)).collect();
        let dictionary = Dictionary::of(names.iter().map(String::as_str));
        for number in (0..6_000).step_by(97) {
            for name in ["Prise", "price", "Pirce", "Fee"].map(|stem| format!("{stem}{number}")) {
                let distance =
                    |known: &str| strsim::osa_distance(&name.to_lowercase(), &known.to_lowercase());
                let best = names.iter().map(|known| (distance(known), known.as_str())).min();
                let close = best.filter(|&(distance, _)| distance <= (name.len() + 1) / 4);
                assert_eq!(dictionary.closest(&name), close.map(|(_, known)| known), "{name}");
            }
        }
    }
}
