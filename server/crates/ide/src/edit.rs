//! Edits that leave alone what stays, and so the cursors and marks that an editor has there.

mod json;
mod padding;
pub(crate) mod signature;
mod table;
#[cfg(test)]
mod table_tests;
pub(crate) mod tl_grid;

use tl_program::Source;
use tl_syntax::format::Edit;

pub use self::json::table_edit_of_json;
pub(crate) use self::padding::with_padding;
pub use self::table::{GridId, edit_table};

/// The cell of an output that is still to be written.
pub(crate) const UNFINISHED: &str = "?";

/// The edits of one file, in order and without overlaps.
#[derive(Clone, Debug)]
pub struct FileEdit {
    pub source: Source,
    pub edits: Vec<Edit>,
}

pub(crate) fn insertion(offset: usize, text: impl Into<String>) -> Edit {
    Edit { range: offset..offset, text: text.into() }
}

/// Turns `old`, which starts at `start` in its file, into `new`: line by line if both have as many.
pub(crate) fn between(mut start: usize, old: &str, new: &str) -> Vec<Edit> {
    if old.matches('\n').count() != new.matches('\n').count() {
        return Edit::between(start, old, new).into_iter().collect();
    }
    let line = |(old, new): (&str, &str)| {
        let line_start = start;
        start += old.len() + 1;
        Edit::between(line_start, old, new)
    };
    old.split('\n').zip(new.split('\n')).filter_map(line).collect()
}

#[cfg(test)]
mod tests {
    use tl_syntax::format::apply;

    use super::*;

    #[test]
    fn only_the_lines_that_differ_are_edited() {
        let edits = between(10, "|a|\n|b|\n|c|", "|a |\n|b|\n|c |");
        assert_eq!(edits, [insertion(12, " "), insertion(20, " ")]);
    }

    #[test]
    fn the_edits_between_random_texts_lead_from_one_to_the_other() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = || -> String {
            let pieces = ["a", "é", "😀", " ", "|", "\n", "\r\n"];
            (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect()
        };
        for _ in 0..5_000 {
            let (old, new) = (text(), text());
            assert_eq!(apply(&old, &between(0, &old, &new)), new, "from {old:?}");
        }
    }
}
