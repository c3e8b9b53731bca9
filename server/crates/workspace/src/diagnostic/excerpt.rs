//! The parts of a line that a report shows. A line of a grid can hold thousands of rules, so only
//! its start, with the stub, and the surroundings of each place are kept.

use std::ops::Range;

use crate::printable;

/// A line of at most this many characters is shown whole.
const WHOLE_LINE: usize = 140;
/// How many characters of a longer line are shown at its start, and on each side of a place.
const CONTEXT: usize = 24;
/// How many characters of a place in a longer line are shown.
const LONGEST_MARK: usize = 80;

/// What one place shows of its line. Offsets count bytes in the line.
#[derive(Clone, Debug)]
pub struct Line {
    /// Each with its offset.
    pieces: Vec<(usize, Box<str>)>,
    marked: Range<usize>,
    length: usize,
}

impl Line {
    /// A place that runs over several lines is marked on its first.
    pub(super) fn around(text: &str, line: Range<usize>, place: Range<usize>) -> Self {
        let in_line = |offset: usize| offset.clamp(line.start, line.end) - line.start;
        let (mut marked, text) = (in_line(place.start)..in_line(place.end), &text[line.clone()]);
        let after = |from: usize, count: usize| {
            text[from..].char_indices().nth(count).map_or(text.len(), |(at, _)| from + at)
        };
        let piece = |bytes: Range<usize>| (bytes.start, text[bytes].into());
        if after(0, WHOLE_LINE) == text.len() {
            return Self { pieces: vec![piece(0..text.len())], marked, length: text.len() };
        }
        marked.end = marked.end.min(after(marked.start, LONGEST_MARK));
        let before = text[..marked.start].char_indices().nth_back(CONTEXT).map_or(0, |(at, _)| at);
        let pieces = vec![piece(0..after(0, CONTEXT)), piece(before..after(marked.end, CONTEXT))];
        Self { pieces, marked, length: text.len() }
    }
}

/// One printable line for several places on it, and the bytes of each place there.
pub fn join(lines: &[&Line]) -> (String, Vec<Range<usize>>) {
    let mut pieces: Vec<_> = lines.iter().flat_map(|line| &line.pieces).collect();
    pieces.sort_by_key(|(start, _)| *start);
    let mut joined = String::new();
    // Where each stretch starts, in the line and in `joined`.
    let mut stretches = Vec::new();
    let mut shown_to = 0;
    for (start, text) in pieces {
        if *start > shown_to {
            joined.push('…');
        }
        let from = shown_to.max(*start);
        stretches.push((from, joined.len()));
        joined.push_str(text.get(from - start..).unwrap_or_default());
        shown_to = from.max(start + text.len());
    }
    let shown = |offset: usize| {
        let (from, to) = stretches[stretches.partition_point(|&(from, _)| from <= offset) - 1];
        printable(&joined[..to + offset - from]).len()
    };
    let marks = lines.iter().map(|line| shown(line.marked.start)..shown(line.marked.end)).collect();
    let rest = if lines.iter().any(|line| line.length > shown_to) { "…" } else { "" };
    (format!("{}{rest}", printable(&joined)), marks)
}
