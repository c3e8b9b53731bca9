//! A document's text, and the way between its bytes and the protocol's positions.

use std::ops;

use ropey::Rope;
use tl_syntax::format::Edit;
use tower_lsp_server::ls_types::{Position, Range, TextDocumentContentChangeEvent, TextEdit};

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub(super) fn length_of(self, text: &str) -> u32 {
        let length = match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        };
        length as u32
    }
}

/// Cheap to clone: versions share what they have in common.
#[derive(Clone)]
pub(super) struct Text {
    rope: Rope,
    encoding: Encoding,
}

impl Text {
    pub(super) fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    pub(super) fn len(&self) -> usize {
        self.rope.len_bytes()
    }

    /// Enough to tell a file's kind.
    pub(super) fn start(&self) -> String {
        self.rope.chars().take(4096).collect()
    }

    /// Without the byte-order mark that a client may have left, as an import counts its bytes.
    pub(super) fn as_imported(&self) -> Self {
        let mut text = self.clone();
        if text.rope.get_char(0) == Some('\u{feff}') {
            text.rope.remove(..1);
        }
        text
    }

    pub(super) fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub(super) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let bytes = change.range.map_or(0..self.len(), |range| self.bytes(range));
        let start = self.rope.byte_to_char(bytes.start);
        self.rope.remove(start..self.rope.byte_to_char(bytes.end));
        self.rope.insert(start, &change.text);
    }

    /// A position past the end of its line or of the text is that end, and one inside a character
    /// is its start.
    pub(super) fn offset(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else { return self.len() };
        let is_line_end = |c: &char| matches!(c, '\r' | '\n');
        let ending = line.chars_at(line.len_chars()).reversed().take_while(is_line_end).count();
        let line = line.slice(..line.len_chars() - ending);
        let units = position.character as usize;
        let chars = match self.encoding {
            Encoding::Utf8 => line.byte_to_char(units.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(units.min(line.len_utf16_cu())),
            Encoding::Utf32 => units.min(line.len_chars()),
        };
        self.rope.line_to_byte(position.line as usize) + line.char_to_byte(chars)
    }

    /// A range may come with its ends the wrong way round.
    pub(super) fn bytes(&self, range: Range) -> ops::Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.len());
        let line = self.rope.byte_to_line(offset);
        let units_before = |offset: usize| match self.encoding {
            _ if self.rope.len_chars() == self.len() => offset,
            Encoding::Utf8 => offset,
            Encoding::Utf16 => self.rope.char_to_utf16_cu(self.rope.byte_to_char(offset)),
            Encoding::Utf32 => self.rope.byte_to_char(offset),
        };
        let character = units_before(offset) - units_before(self.rope.line_to_byte(line));
        Position::new(line as u32, character as u32)
    }

    pub(super) fn range(&self, bytes: ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    pub(super) fn edits(&self, edits: impl IntoIterator<Item = Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.range), edit.text)).collect()
    }
}
