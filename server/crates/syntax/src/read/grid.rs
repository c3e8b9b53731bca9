//! The rows and cells of a grid.

use super::{Reader, leaf, row};
use crate::{
    Cell, Grid, Layout, Row, RowKind, Span, Symbol, Token, TokenKind, brackets, lines::lines_of,
    node::Kind,
};

impl Reader<'_> {
    pub(super) fn grid(&mut self, whole: Span) -> Grid {
        let (mut rows, mut tokens) = (Vec::<Row>::new(), Vec::new());
        let start = whole.start as usize;
        for line in lines_of(&self.text[whole.range()]) {
            let line = Span::new(start + line.start, start + line.end);
            let width = rows.last().map_or(0, |above| above.cells.len());
            if let Some(row) = self.row(line, width, &mut tokens) {
                self.item.comments.extend(row.comment);
                rows.push(row);
            }
        }
        // Comments below the last row belong to what follows.
        while rows.pop_if(|row| row.kind == RowKind::Comment).is_some() {}
        let Some(last) = rows.last() else {
            return Grid { span: whole, rows, tokens, layout: Layout::default() };
        };
        let span = Span { start: whole.start, end: last.span.end };
        let layout = Layout::find(&rows, self.text, &mut self.item.syntax_errors);
        Grid { span, rows, tokens, layout }
    }

    /// `None` for a blank line. `width` is how many cells it is likely to have.
    fn row(&mut self, line: Span, width: usize, tokens: &mut Vec<Token>) -> Option<Row> {
        let mut rest = self.text[line.range()].trim_start_matches(row::is_space);
        let offset = |rest: &str| line.end - rest.len() as u32;
        let start = offset(rest);
        if !rest.starts_with('|') {
            let span = Span { start, end: line.end };
            let row = Row { kind: RowKind::Comment, span, cells: Vec::new(), comment: Some(span) };
            return (!span.is_empty()).then_some(row);
        }
        let (mut cells, mut comment) = (Vec::with_capacity(width), None);
        // Where the last leaf ends, and the first token after the last bar.
        let (mut end, mut first) = (start + 1, tokens.len());
        rest = rest[1..].trim_start_matches(row::is_space);
        while let Some((kind, length)) = row::next_leaf(rest, first == tokens.len()) {
            let span = Span { start: offset(rest), end: offset(&rest[length..]) };
            match kind {
                Kind::Bar => {
                    let blank = Cell::blank(Span { start: end, end: span.start });
                    cells.push(self.cell(tokens, first).unwrap_or(blank));
                    first = tokens.len();
                }
                Kind::Comment => comment = Some(span),
                _ => leaf::push_tokens(kind, span, self.text, tokens),
            }
            end = span.end;
            rest = rest[length..].trim_start_matches(row::is_space);
        }
        cells.extend(self.cell(tokens, first));
        let kind = if is_dashes(&cells, tokens) { RowKind::Dashes } else { RowKind::Cells };
        Some(Row { kind, span: Span { start, end }, cells, comment })
    }

    /// The cell of the tokens from `first` on, if there are any.
    fn cell(&mut self, tokens: &mut [Token], first: usize) -> Option<Cell> {
        let own = &mut tokens[first..];
        let span = own.first()?.span.cover(own.last()?.span);
        brackets::pair(own);
        self.note_brackets(own);
        Some(Cell { span, first_token: first as u32, token_count: own.len() as u32 })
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
