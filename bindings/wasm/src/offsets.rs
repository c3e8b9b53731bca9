//! Offsets in UTF-8, as Rust counts them, and in UTF-16, as JavaScript does.

use std::ops::Range;

use tl_syntax::LineIndex;

pub struct Offsets<'text> {
    text: &'text str,
    lines: LineIndex<'text>,
    /// Both offsets of the start, and of the end of each character that is not ASCII. Between two
    /// of these they grow alike.
    marks: Vec<(usize, usize)>,
}

impl<'text> Offsets<'text> {
    pub fn new(text: &'text str) -> Self {
        let (mut marks, mut units) = (vec![(0, 0)], 0);
        for (start, c) in text.char_indices() {
            units += c.len_utf16();
            marks.extend((!c.is_ascii()).then(|| (start + c.len_utf8(), units)));
        }
        Self { text, lines: LineIndex::new(text), marks }
    }

    pub fn units(&self, byte: usize) -> usize {
        let byte = self.text.floor_char_boundary(byte);
        let (bytes, units) = self.marks[self.marks.partition_point(|it| it.0 <= byte) - 1];
        units + (byte - bytes)
    }

    pub fn byte(&self, unit: usize) -> usize {
        let (bytes, units) = self.marks[self.marks.partition_point(|it| it.1 <= unit) - 1];
        self.text.floor_char_boundary(bytes.saturating_add(unit - units))
    }

    pub fn bytes(&self, [from, to]: [usize; 2]) -> Range<usize> {
        self.byte(from)..self.byte(to.max(from))
    }

    /// The line, and the units before the byte in it, both from 0.
    pub fn position(&self, byte: usize) -> (u32, u32) {
        let line = self.lines.line_of(byte);
        let start = self.lines.line_range(line).start;
        (line as u32 - 1, (self.units(byte) - self.units(start)) as u32)
    }
}
