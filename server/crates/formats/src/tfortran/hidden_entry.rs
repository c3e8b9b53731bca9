//! A `!` starts a comment that runs to the end of the line, over the entries of later rules.

use super::grid::{Grid, RELATIONS};
use super::line::Line;
use crate::finding::{ImportFinding, excerpt};

impl Grid {
    /// The warning for a row whose comment holds what looks like an entry.
    pub fn hidden_entry(&self, line: Line<'_>) -> Option<ImportFinding> {
        let start = line.code().len();
        let comment = line.text.get(start..).filter(|comment| !comment.is_empty())?;
        let origin = line.piece(start..line.text.len()).origin;
        if comment.starts_with("!=") {
            let message = "`!` starts a comment, so `!=` hides the rest of this row";
            return Some(ImportFinding::warning(origin, message).with_help("write `NE` or `/=`"));
        }
        let words = line.all_columns().filter(|&(offset, _, c)| {
            offset > start
                && !c.is_whitespace()
                && c != '!'
                && line.text[..offset].ends_with([' ', '\t'])
        });
        let mut entries = words.filter_map(|(offset, column, _)| {
            let rule = self.columns.binary_search(&column).ok()?;
            let (before, rest) = line.text.split_at(offset);
            let entry = rest[..rest.floor_char_boundary(100)].split("  ").next()?;
            let entry = entry.split(['!', '\t']).next()?.trim_end();
            // Prose reaches a rule's column by chance, and then after a single space.
            let is_set_apart = before.ends_with("  ") || before.ends_with('\t');
            let has_own_comment = rest[entry.len()..].trim_start().starts_with('!');
            (is_set_apart || has_own_comment || is_entry(entry)).then_some((rule, entry))
        });
        let (rule, entry) = entries.next()?;
        let (entry, rule) = (excerpt(entry), excerpt(&self.rules[rule].text));
        let message = format!("the comment that `!` starts hides the entry {entry} of rule {rule}");
        Some(
            ImportFinding::warning(origin, message)
                .with_help("move the comment behind the last entry, or to a line of its own"),
        )
    }
}

fn is_entry(text: &str) -> bool {
    let text = text.to_ascii_uppercase();
    let is_relation = RELATIONS.iter().any(|(word, sign, _)| {
        [&format!("{word} "), &format!(".{word}."), *sign].iter().any(|it| text.starts_with(it))
    });
    is_relation || ["X", "Y", "N"].contains(&&*text) || text.parse::<f64>().is_ok()
}
