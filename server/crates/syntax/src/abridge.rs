//! The text that Tree-sitter is given: the file, less the inner rows of its grids.
//!
//! Nearly all of a large file is rows, and building their nodes would take longer than all the
//! analysis. But a line that starts with `|` below a row is always one more row, so the structure
//! is the same without it. Of the rows `| a |`, `| b |`, `| c |` and `| d |`, only the first and the
//! last are kept. The grid's node then tells where the grid lies, and `read::row` reads its lines.

use std::{ops::Range, sync::Arc};

use tree_sitter::Node;

use crate::lines::lines_of;

#[derive(Debug)]
pub(crate) struct Abridged {
    pub text: Arc<str>,
    cuts: Vec<Cut>,
}

#[derive(Debug)]
struct Cut {
    /// Where the lines are missing from the abridged text.
    at: usize,
    /// The lines in the whole text, with their line ends.
    lines: Range<usize>,
}

impl Abridged {
    pub(crate) fn of(whole: &Arc<str>) -> Self {
        let (mut cuts, mut left_out) = (Vec::new(), 0);
        // The starts of the second and of the last line, in a run of lines that start with a bar.
        let (mut run_length, mut inner) = (0, 0..0);
        let after_the_last = whole.len()..whole.len();
        for line in lines_of(whole).chain([after_the_last]) {
            if whole[line.clone()].trim_ascii_start().starts_with('|') {
                run_length += 1;
                inner = if run_length == 2 { line.start } else { inner.start }..line.start;
            } else if std::mem::take(&mut run_length) > 2 {
                cuts.push(Cut { at: inner.start - left_out, lines: inner.clone() });
                left_out += inner.len();
            }
        }
        if cuts.is_empty() {
            return Self::whole(whole);
        }
        let (mut text, mut start) = (String::with_capacity(whole.len() - left_out), 0);
        for cut in &cuts {
            text.push_str(&whole[start..cut.lines.start]);
            start = cut.lines.end;
        }
        text.push_str(&whole[start..]);
        Self { text: text.into(), cuts }
    }

    pub(crate) fn whole(text: &Arc<str>) -> Self {
        Self { text: Arc::clone(text), cuts: Vec::new() }
    }

    /// The bytes of the whole text that were taken for rows.
    pub(crate) fn left_out(&self) -> impl Iterator<Item = Range<usize>> {
        self.cuts.iter().map(|cut| cut.lines.clone())
    }

    /// Where a node of the abridged text lies in the whole.
    pub(crate) fn bytes(&self, node: Node<'_>) -> Range<usize> {
        self.offset(node.start_byte())..self.offset(node.end_byte())
    }

    fn offset(&self, abridged: usize) -> usize {
        let before = &self.cuts[..self.cuts.partition_point(|cut| cut.at <= abridged)];
        before.last().map_or(abridged, |cut| cut.lines.end + (abridged - cut.at))
    }
}
