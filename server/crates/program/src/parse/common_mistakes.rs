//! What people write as they would on paper, and TL would misread or could not explain.

use tl_syntax::{Span, Symbol, Token, TokenKind};

use super::{Parser, Tokens};
use crate::{
    Code, Finding,
    ast::{Expr, ExprKind, Unary},
    wording::without_commas,
};

impl Parser<'_> {
    /// `2020-01-01` would be two subtractions. `number` is the span of what may be its year.
    pub(super) fn reports_bare_date(&mut self, number: Span) -> bool {
        const FORM: &[u8] = b"0000-00-00";
        let rest = &self.item.text.as_bytes()[number.start as usize..];
        let fits = |(&byte, &due): (&u8, &u8)| byte == due || due == b'0' && byte.is_ascii_digit();
        let is_date = number.range().len() == 4
            && rest.len() >= FORM.len()
            && rest.iter().zip(FORM).all(fits)
            && !rest.get(FORM.len()).is_some_and(u8::is_ascii_digit);
        if is_date {
            let span = Span { end: number.start + FORM.len() as u32, ..number };
            let date = self.item.slice(span);
            let help = format!("write `date(\"{date}\")`; to subtract, put spaces around `-`");
            self.error(span, format!("`{date}` is a subtraction, not a date"), help);
        }
        is_date
    }

    /// Reports the first comma of a list that is more likely part of a number: in `>= 1,500` and
    /// `1..2,500`; in `1,000`, as nobody lists `000` by itself; and in `< 2,5`, whose writer would
    /// have put a space after a comma too. Gives the number.
    pub(super) fn misread_number(
        &mut self,
        range: Tokens,
        items: &[Expr],
        are_tests: bool,
    ) -> Option<Span> {
        let commas = self.outer(range).filter(|&at| self.is(at, Symbol::Comma));
        let is_misread = |&(comma, pair): &(usize, &[Expr])| {
            if !self.is_inside_number(comma) {
                return false;
            }
            let [before, after] = [comma - 1, comma + 1].map(|at| self.spelling(at));
            let groups_thousands = before.len() <= 3
                && !before.contains('.')
                && after.find('.').unwrap_or(after.len()) == 3;
            let is_bound = ends_with_bound(&pair[0]) || matches!(pair[1].kind, ExprKind::Range(..));
            let is_padded = matches!(after.as_bytes(), [b'0', b'0'..=b'9', ..]);
            let is_spaced_bound = matches!(pair[0].kind, ExprKind::Test(..))
                && self.item.slice(pair[0].span).contains(' ')
                && after.len() <= 2;
            groups_thousands && (is_bound || is_padded)
                || are_tests && (is_padded || is_spaced_bound)
        };
        let misread = items.windows(2).zip(commas).map(|(pair, at)| (at, pair)).find(is_misread);
        let (comma, _) = misread?;
        let span = self.number_around(comma);
        let two = if are_tests { "two tests" } else { "two values" };
        let message = format!("the comma makes {two} of `{}`", self.excerpt(span));
        let fix = without_commas(self.item.slice(span));
        self.error(span, message, format!("{fix}; for {two}, put a space after the comma"));
        Some(span)
    }

    /// Whether `at` is a comma that touches a number on each side.
    fn is_inside_number(&self, at: usize) -> bool {
        let is_number = |at| self.kind(at) == Some(TokenKind::Number);
        self.is(at, Symbol::Comma)
            && is_number(at.wrapping_sub(1))
            && is_number(at + 1)
            && self.span(at - 1..at).end + 1 == self.span(at + 1..at + 2).start
    }

    fn number_around(&self, comma: usize) -> Span {
        let after = (comma..).step_by(2).find(|&at| !self.is_inside_number(at));
        self.span(comma - 1..after.unwrap_or(comma))
    }

    /// Explains `4,90` and `15+`, where an expression stopped being readable at `at`.
    pub(super) fn misspelled_number(&self, range: Tokens, at: usize) -> Option<Finding> {
        let (span, help) = if at < range.end && self.is_inside_number(at) {
            let span = self.number_around(at);
            (span, without_commas(self.item.slice(span)))
        } else if range.len() == 2
            && self.kind(range.start) == Some(TokenKind::Number)
            && self.is(range.start + 1, Symbol::Plus)
            && self.span(range.clone()).range().len() == self.spelling(range.start).len() + 1
        {
            let number = self.spelling(range.start);
            (self.span(range), format!("in a cell, write `>= {number}` for {number} or more"))
        } else {
            return None;
        };
        let message = format!("`{}` is not a number", self.excerpt(span));
        Some(self.finding(Code::SyntaxError, span, message).with_help(help))
    }

    /// A curly quote that was meant to close a text, on the line of a quote that nothing closes.
    pub(super) fn curly_closer(&self, unclosed: Span) -> Option<Span> {
        let (text, at) = (&self.item.text, unclosed.start as usize);
        let start = text[..at].rfind(['\r', '\n']).map_or(0, |end| end + 1);
        let line = text[start..].split(['\r', '\n']).next()?;
        let mut is_open = false;
        let (offset, quote) = line.char_indices().find(|&(_, c)| {
            is_open ^= c == '"';
            is_open && matches!(c, '”' | '“' | '＂')
        })?;
        Some(Span::new(start + offset, start + offset + quote.len_utf8()))
    }

    /// A Markdown table has its stubs in the first row, so tests stand where a grid has stubs.
    pub(super) fn reports_plain_table(&mut self, grid: &tl_syntax::Grid) -> bool {
        let layout = &grid.layout;
        if layout.turned || !layout.actions.is_empty() || layout.conditions.is_empty() {
            return false;
        }
        let stubs = || layout.conditions.iter().map(|&line| grid.split_stub(line).1);
        let is_comparison = |stub: &[Token]| {
            use Symbol::{Greater, GreaterOrEqual, Less, LessOrEqual};
            let first = stub.first().map(|token| token.kind);
            matches!(first, Some(TokenKind::Symbol(Less | LessOrEqual | Greater | GreaterOrEqual)))
        };
        let is_constant = |stub: &[Token]| !stub.is_empty() && !stub.iter().any(|it| it.is_name());
        let corner = grid.rows[0].cell(0);
        let is_plain =
            !corner.is_blank() && (stubs().any(is_comparison) || stubs().all(is_constant));
        if is_plain {
            let message = "this grid has tests in its first column, where the stubs belong";
            let help = "for one rule a row, start with `| rule |` and put `||` before the outputs";
            self.report(self.finding(Code::MalformedGrid, corner.span, message).with_help(help));
        }
        is_plain
    }
}

fn ends_with_bound(test: &Expr) -> bool {
    match &test.kind {
        ExprKind::Test(..) | ExprKind::Range(..) => true,
        ExprKind::Unary(Unary::Not, inner) => ends_with_bound(inner),
        _ => false,
    }
}
