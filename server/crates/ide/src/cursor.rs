//! What stands at an offset of the root file.

use std::ops::Range;

use tl_program::{FileId, Program, Reference, Symbol, Unit};
use tl_syntax::{Item, Span, Token, TokenKind};

use crate::{
    grid::{GridCursor, GridView},
    names,
};

/// A unit of the root file, and where it stands there.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'p> {
    pub(crate) program: &'p Program,
    pub(crate) unit: &'p Unit,
    pub(crate) start: usize,
}

impl<'p> Placed<'p> {
    pub(crate) fn all(program: &'p Program) -> impl Iterator<Item = Self> {
        let items = program.file(FileId::ROOT).source.document.items();
        let units = program.units(FileId::ROOT);
        units.zip(items).map(move |(unit, item)| Self { program, unit, start: item.start })
    }

    /// The units that touch `range`.
    pub(crate) fn within(program: &'p Program, range: Range<usize>) -> impl Iterator<Item = Self> {
        Self::all(program).filter(move |placed| touch(&placed.extent(), &range))
    }

    pub(crate) fn item(self) -> &'p Item {
        &self.unit.syntax
    }

    /// The item with the comments above it.
    pub(crate) fn extent(self) -> Range<usize> {
        self.start..self.start + self.item().text.len()
    }

    pub(crate) fn range(self, span: Span) -> Range<usize> {
        span.offset_by(self.start)
    }

    pub(crate) fn slice(self, span: Span) -> &'p str {
        self.item().slice(span)
    }

    pub(crate) fn grids(self) -> Vec<GridView<'p>> {
        GridView::all(self)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'p> {
    pub(crate) placed: Placed<'p>,
    /// From the item's start. It lies past the item's end where blanks follow the item.
    pub(crate) offset: u32,
}

impl<'p> Cursor<'p> {
    /// A cursor in an item, or on the line that ends it.
    pub(crate) fn at(program: &'p Program, offset: usize) -> Option<Self> {
        let placed = Placed::all(program).take_while(|placed| placed.start <= offset).last()?;
        let gap = root_text(program).get(placed.extent().end..offset).unwrap_or_default();
        (!gap.contains(LINE_ENDS))
            .then_some(Self { placed, offset: (offset - placed.start) as u32 })
    }

    pub(crate) fn reference(self) -> Option<Reference> {
        let unindexed =
            || names::unindexed(self.placed).into_iter().find(|it| it.span.touches(self.offset));
        self.placed.unit.index.reference_at(self.offset).copied().or_else(unindexed)
    }

    /// The reference under the cursor, and what it stands for.
    pub(crate) fn symbol(self) -> Option<(Reference, &'p Symbol)> {
        let reference = self.reference()?;
        Some((reference, self.placed.program.symbol(reference.target)?))
    }

    pub(crate) fn in_grid(self) -> Option<GridCursor<'p>> {
        GridCursor::at(self)
    }

    /// The tokens of the cell, or else of the innermost definition or item.
    pub(crate) fn tokens(self) -> &'p [Token] {
        if let Some(at) = self.in_grid() {
            return at.view.syntax.tokens_of(at.cell());
        }
        let item = self.placed.item();
        let inside = item.definitions.iter().find(|inner| inner.span.touches(self.offset));
        inside.map_or(&item.tokens, |definition| &definition.tokens)
    }

    /// The token under the cursor; between two, the later.
    pub(crate) fn token(self) -> Option<Token> {
        let touching = self.tokens().iter().rev().filter(|token| token.span.touches(self.offset));
        touching.copied().find(|token| is_written(*token))
    }

    /// The written tokens of this statement or cell that end at or before `end`.
    pub(crate) fn statement_before(self, end: u32) -> Vec<Token> {
        let tokens = self.tokens();
        let before = &tokens[..tokens.partition_point(|token| token.span.end <= end)];
        let mut depth = 0;
        let is_inside = |token: &&Token| {
            depth += i32::from(matches!(token.kind, TokenKind::Close(_)) && is_written(**token));
            depth -= i32::from(matches!(token.kind, TokenKind::Open { .. }));
            // The line end that follows the cursor has an empty span at the cursor.
            let ends = token.is_separator() && token.span.start < end;
            !(ends && depth <= 0 && !self.continues(before, **token))
        };
        let inside = before.iter().rev().take_while(is_inside);
        let mut statement: Vec<Token> = inside.copied().filter(|t| is_written(*t)).collect();
        statement.reverse();
        statement
    }

    /// Whether `separator` is a line end after a comma, an operator or an opening bracket.
    fn continues(self, tokens: &[Token], separator: Token) -> bool {
        let count = tokens.partition_point(|token| token.span.start < separator.span.start);
        let goes_on = |last: &Token| {
            matches!(last.kind, TokenKind::Open { .. })
                || last.continues_line(None, &self.placed.item().text)
        };
        separator.kind == TokenKind::LineEnd && tokens[..count].last().is_some_and(goes_on)
    }
}

pub(crate) const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// Whether the token is one piece of text: no line end, missing bracket, grid or definition.
pub(crate) fn is_written(token: Token) -> bool {
    !token.span.is_empty() && !matches!(token.kind, TokenKind::Grid(_) | TokenKind::Definition(_))
}

pub(crate) fn root_text(program: &Program) -> &str {
    program.file(FileId::ROOT).source.document.text()
}

/// The line that holds `offset`, without its line end.
pub(crate) fn line_at(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind(LINE_ENDS).map_or(0, |at| at + 1);
    start..text[offset..].find(LINE_ENDS).map_or(text.len(), |at| offset + at)
}

/// Whether two ranges overlap or meet.
pub(crate) fn touch(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start <= b.end && b.start <= a.end
}
