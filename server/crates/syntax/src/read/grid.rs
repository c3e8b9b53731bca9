//! The rows and cells of a grid.

use tree_sitter::TreeCursor;

use super::{Reader, leaf};
use crate::{
    Cell, Grid, Layout, Row, RowKind, Span, Symbol, Token, TokenKind, brackets, node::Kind,
};

impl Reader<'_> {
    pub(super) fn grid(&mut self, cursor: &mut TreeCursor<'_>) -> Grid {
        let whole = self.span(cursor.node());
        let (mut rows, mut tokens) = (Vec::new(), Vec::new());
        for_each_child(cursor, |cursor| {
            let row = if Kind::of(cursor.node()) == Kind::Row {
                self.row(cursor, &mut tokens)
            } else {
                let span = self.span(cursor.node());
                Row { kind: RowKind::Comment, span, cells: Vec::new(), comment: Some(span) }
            };
            self.item.comments.extend(row.comment);
            rows.push(row);
        });
        // Comments below the last row belong to what follows.
        while rows.pop_if(|row| row.kind == RowKind::Comment).is_some() {}
        let Some(last) = rows.last() else {
            return Grid { span: whole, rows, tokens, layout: Layout::default() };
        };
        let span = Span { start: whole.start, end: last.span.end };
        let layout = Layout::find(&rows, self.text, &mut self.item.syntax_errors);
        Grid { span, rows, tokens, layout }
    }

    fn row(&mut self, cursor: &mut TreeCursor<'_>, tokens: &mut Vec<Token>) -> Row {
        let (whole, first) = (self.span(cursor.node()), tokens.len());
        let text = self.text[whole.range()].trim_end_matches(['\r', '\n']);
        if let Some(row) = self.known.copy(text, whole.start, tokens) {
            self.note_brackets(&tokens[first..]);
            return row;
        }
        let span = Span::empty_at(whole.start);
        let mut row = Row { kind: RowKind::Cells, span, cells: Vec::new(), comment: None };
        let mut last_was_bar = false;
        for_each_child(cursor, |cursor| {
            let (kind, span) = (Kind::of(cursor.node()), self.span(cursor.node()));
            match kind {
                Kind::Bar if last_was_bar => {
                    row.cells.push(Cell::blank(Span { start: row.span.end, end: span.start }));
                }
                Kind::Cell => row.cells.push(self.cell(cursor, span, tokens)),
                Kind::Comment => row.comment = Some(span),
                _ => {}
            }
            last_was_bar = kind == Kind::Bar;
            row.span.end = span.end;
        });
        if is_dashes(&row.cells, tokens) {
            row.kind = RowKind::Dashes;
        }
        row
    }

    fn cell(&mut self, cursor: &mut TreeCursor<'_>, span: Span, tokens: &mut Vec<Token>) -> Cell {
        let first = tokens.len();
        for_each_child(cursor, |cursor| {
            let node = cursor.node();
            leaf::push_tokens(Kind::of(node), self.span(node), self.text, tokens);
        });
        brackets::pair(&mut tokens[first..]);
        self.note_brackets(&tokens[first..]);
        Cell { span, first_token: first as u32, token_count: (tokens.len() - first) as u32 }
    }

    fn note_brackets(&mut self, tokens: &[Token]) {
        let mut depth = self.open.len();
        for token in tokens {
            match token.kind {
                TokenKind::Open { .. } => depth += 1,
                TokenKind::Close(_) => depth -= 1,
                _ => {}
            }
            self.note_depth(depth, token.span);
        }
    }
}

fn for_each_child<'tree>(
    cursor: &mut TreeCursor<'tree>,
    mut visit: impl FnMut(&mut TreeCursor<'tree>),
) {
    if cursor.goto_first_child() {
        visit(cursor);
        while cursor.goto_next_sibling() {
            visit(cursor);
        }
        cursor.goto_parent();
    }
}

/// No stub or rule name is made of dashes, so the first cell tells, however the rest is typed.
fn is_dashes(cells: &[Cell], tokens: &[Token]) -> bool {
    let Some((column, first)) = cells.iter().enumerate().find(|(_, cell)| !cell.is_blank()) else {
        return false;
    };
    let marks = first.tokens(tokens);
    let dashes = marks.iter().filter(|token| token.is(Symbol::Minus)).count();
    let is_line = |cell: &Cell| cell.tokens(tokens).iter().all(|token| token.draws_line());
    // `-- actions --` is meant as one too, and its words are reported with the layout.
    let is_titled = matches!(marks, [a, b, ..] if a.is(Symbol::Minus) && b.is(Symbol::Minus))
        && cells[column + 1..].iter().all(is_line);
    is_line(first) && dashes > usize::from(column > 0) || is_titled
}
