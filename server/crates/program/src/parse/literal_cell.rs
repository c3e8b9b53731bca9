//! Shortcuts for the cells that most of a large table consists of: `5`, `"EU"` and `[1..5)`.
//!
//! Each gives the tree that the search for readings would give, or leaves the cell to that search.

use tl_syntax::{Bracket, Symbol, Token, TokenKind};

use super::Parser;
use crate::ast::{Edit, Expr, ExprKind, Name, Stmt, StmtKind};

impl Parser<'_> {
    /// A condition cell that is one literal, or a range of two in brackets.
    pub(super) fn literal_test(&mut self, cell: &[Token]) -> Option<Expr> {
        match *cell {
            [only] => self.sound_literal(only),
            [open, low, dots, high, close]
                if open.width() == cell.len()
                    && !open.opens(Bracket::Curly)
                    && dots.is(Symbol::DotDot)
                    && self.phrases_starting_with(dots).is_empty() =>
            {
                let bounds = Box::new([self.sound_literal(low)?, self.sound_literal(high)?]);
                let included =
                    [open.opens(Bracket::Square), close.kind == TokenKind::Close(Bracket::Square)];
                Some(Expr::new(ExprKind::Range(bounds, included), open.span.cover(close.span)))
            }
            _ => None,
        }
    }

    /// The variable of a stub such as `fee =`, unless a phrase might read the stub otherwise.
    pub(super) fn assigned_name(&mut self, stub: &[Token]) -> Option<Name> {
        let &[target, equals] = stub else { return None };
        let text = target.spelling(&self.item.text);
        let is_plain = (target.kind == TokenKind::QuotedName
            || target.kind == TokenKind::Name && tl_syntax::quote_name(text) == text)
            && equals.is(Symbol::Equal)
            && stub.iter().all(|&token| self.phrases_starting_with(token).is_empty());
        is_plain.then(|| Name { text: text.into(), span: target.span })
    }

    /// An action cell that is one literal, below the stub that assigns `target`.
    pub(super) fn literal_assignment(&mut self, target: &Name, cell: &[Token]) -> Option<Stmt> {
        let &[only] = cell else { return None };
        let sides = Box::new([target.clone().into(), self.sound_literal(only)?]);
        Some(Stmt {
            kind: StmtKind::Assign(Edit::Replace, sides),
            span: target.span.cover(only.span),
        })
    }

    fn sound_literal(&mut self, token: Token) -> Option<Expr> {
        let text = self.item.slice(token.span);
        let value = self.attempt(|parser| match token.kind {
            TokenKind::Number => parser.number(text, token.span),
            TokenKind::Text => parser.text(text, token.span),
            _ => None,
        });
        Some(Expr::new(ExprKind::Literal(value.ok()??), token.span))
    }
}

#[cfg(test)]
mod tests {
    use tl_syntax::Document;

    use super::*;
    use crate::{ItemId, Limits};

    #[test]
    fn a_shortcut_gives_what_the_search_gives() {
        let cells = [
            "5",
            "1_000",
            "2.50",
            "\"a\"",
            "\"\\n\"",
            "[1..5]",
            "(1..5]",
            "]1..5[",
            "[ 1 .. 2.5 )",
            "[\"a\"..\"b\"]",
            "{1..5}",
            "[1..5}",
            "\"\\q\"",
            "[1..x]",
            "x",
            "(1..5)",
        ];
        let stubs = ["y =", "`a b` =", "null =", "true =", "after =", "var =", "goto =", "y +"];
        let mut taken = 0;
        for (stub, cell) in stubs.iter().flat_map(|stub| cells.map(|cell| (stub, cell))) {
            let document =
                Document::parse(format!("table T\n| | R |\n|-|\n| {stub} | {cell} |\nend"));
            let (item, limits) = (&document.items()[0].item, Limits::default());
            let grid = &item.grids[0];
            let [stub, cell] = [grid.stub(2), grid.cell(2, 0)].map(|it| grid.tokens_of(it));
            let mut parser = Parser::new(ItemId { module: 0, index: 0 }, item, &limits, None);
            if let Some(test) = parser.literal_test(cell) {
                let searched = parser.read(cell.to_vec(), Parser::tests).unwrap();
                assert_eq!(format!("{test:?}"), format!("{searched:?}"));
                taken += 1;
            }
            let target = parser.assigned_name(stub);
            if let Some(action) = target.and_then(|it| parser.literal_assignment(&it, cell)) {
                let searched = parser.read_together(stub, cell, Parser::statements).unwrap();
                assert_eq!(format!("{:?}", [action]), format!("{searched:?}"));
                taken += 1;
            }
        }
        assert_eq!(taken, stubs.len() * 12 + 4 * 5);
    }
}
