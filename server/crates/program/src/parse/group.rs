//! Operands: literals, and what brackets hold.

use rust_decimal::Decimal;
use tl_syntax::{Bracket, Span, Symbol, TokenKind};

use super::{Parser, Tokens, route::infix_priority};
use crate::{
    Value,
    ast::{Expr, ExprKind, Unary},
    translation::Move,
    vocabulary,
};

impl Parser<'_> {
    pub(super) fn operand(&mut self, at: usize) -> Expr {
        let (text, span) = (self.spelling(at), self.span(at..self.after(at)));
        let literal = match (self.kind(at), text) {
            (Some(TokenKind::Open { bracket, .. }), _) => return self.group(at, bracket, span),
            (Some(TokenKind::Symbol(symbol)), _) => return Expr::new(ExprKind::Mark(symbol), span),
            (Some(TokenKind::Number), _) => self.number(text, span),
            (Some(TokenKind::Text), _) => self.text(text, span),
            (Some(TokenKind::Chars), _) => Some(match text[1..].parse() {
                Ok(only) => Value::Char(only),
                Err(_) => Value::Text(text[1..].into()),
            }),
            (Some(TokenKind::Name), "true" | "false") => Some(Value::Bool(text == "true")),
            (Some(TokenKind::Name), "null") => Some(Value::Null),
            _ => {
                self.record(|_| Move::Variable(text.to_owned()));
                return self.name(at).into();
            }
        };
        self.record(|_| Move::Constant(text.to_owned()));
        Expr::new(literal.map_or(ExprKind::Broken, ExprKind::Literal), span)
    }

    /// `20%` is the decimal 0.2.
    pub(super) fn percentage(&mut self, at: usize, span: Span) -> Expr {
        let written = self.spelling(at);
        self.record(|_| Move::Constant(format!("{written}%")));
        let fraction = Decimal::from_str_exact(written).ok().and_then(|mut number| {
            number.set_scale(number.scale() + 2).ok().map(|()| number.normalize())
        });
        if fraction.is_none() {
            self.error(span, "this number has too many digits", "a decimal holds 28 digits");
        }
        Expr::new(
            fraction.map_or(ExprKind::Broken, |it| ExprKind::Literal(Value::Decimal(it))),
            span,
        )
    }

    /// A whole number beyond 64 bits is a decimal.
    pub(super) fn number(&mut self, digits: &str, span: Span) -> Option<Value> {
        if self.reports_bare_date(span) {
            return None;
        }
        let whole =
            digits.parse().or_else(|_| digits.replace('_', "").parse()).map(Value::Int).ok();
        let number = whole.or_else(|| Decimal::from_str_exact(digits).map(Value::Decimal).ok());
        if number.is_none() {
            self.error(span, "this number has too many digits", "a decimal holds 28 digits");
        }
        number
    }

    pub(super) fn text(&mut self, quoted: &str, span: Span) -> Option<Value> {
        if !quoted.contains('\\') {
            return Some(Value::Text(quoted[1..quoted.len() - 1].into()));
        }
        let text = serde_json::from_str::<String>(&quoted.replace('\t', "\\t")).ok();
        if text.is_none() {
            let help = r#"double it, as in the pattern "\\d+"; the escapes are \" \\ \/ \b \f \n \r \t and \u0000"#;
            self.error(span, "this text has a `\\` that starts no escape", help);
        }
        text.map(|text| Value::Text(text.into()))
    }

    fn group(&mut self, open: usize, bracket: Bracket, span: Span) -> Expr {
        let inside = self.inside(open);
        let last_semicolon = self
            .outer(inside.clone())
            .filter(|&at| self.kind(at) == Some(TokenKind::Semicolon))
            .last();
        if let (Bracket::Round, Some(at)) = (bracket, last_semicolon) {
            self.check_closer(open);
            let statements = self.statements(inside.start..at);
            let value = self.expression(at + 1..inside.end);
            return self.node(ExprKind::Block(statements, Some(value.into())), span);
        }
        if bracket == Bracket::Curly
            && let Some(kind) = self.comprehension(inside.clone())
        {
            return self.node(kind, span);
        }
        self.record(|_| Move::Open);
        let listed = self.without_last_comma(inside.clone());
        let is_single = bracket != Bracket::Curly && listed == inside;
        let mut items = self.list(listed);
        self.record(|_| Move::Close);
        let is_bare_range = |item: &Expr| matches!(item.kind, ExprKind::Range(..));
        let is_implied = self.span(open..open + 1).is_empty();
        let holds_range = self.find(inside.clone(), Symbol::DotDot).is_some();
        // In `not(1..5)` the brackets are those of `not`, and both ends are included.
        let belongs_to_not = bracket == Bracket::Round
            && self.kind(inside.end) == Some(TokenKind::Close(Bracket::Round))
            && open.checked_sub(1).is_some_and(|before| self.is(before, Symbol::Not));
        let only = if items.len() == 1 && is_single { items.pop() } else { None };
        let kind = match only {
            Some(only) if is_implied => return only,
            Some(Expr { kind: ExprKind::Broken, .. }) => ExprKind::Broken,
            Some(mut only) if holds_range && is_bare_range(&only) && !belongs_to_not => {
                let closer = self.kind(inside.end);
                if let ExprKind::Range(_, included) = &mut only.kind {
                    *included = [
                        bracket == Bracket::Square,
                        closer == Some(TokenKind::Close(Bracket::Square)),
                    ];
                }
                return Expr { span, ..only };
            }
            _ if !matches!(bracket, Bracket::Round | Bracket::Curly) => {
                let help = "write a set in braces, `{1, 2}`, or a range as `[1..2]`";
                self.error(span, "square brackets around a value must hold a range", help);
                ExprKind::Broken
            }
            Some(only) => ExprKind::Group(only.into()),
            None if bracket == Bracket::Curly => ExprKind::Set(items),
            None if items.is_empty() => {
                self.error(span, "these brackets hold nothing", "put a value inside them");
                ExprKind::Broken
            }
            None => ExprKind::Tuple(items),
        };
        if !matches!(kind, ExprKind::Broken) {
            self.check_closer(open);
        }
        self.node(kind, span)
    }

    /// Only a range may close with another kind of bracket than it opened with.
    pub(super) fn check_closer(&mut self, open: usize) {
        let close = self.after(open) - 1;
        if let (Some(TokenKind::Open { bracket, .. }), Some(TokenKind::Close(closer))) =
            (self.kind(open), self.kind(close))
            && bracket != closer
        {
            let message = format!("`{}` is closed by `{}`", bracket.opening(), closer.closing());
            let help = format!("write `{}`", bracket.closing());
            self.error(self.span(close..close + 1), message, help);
        }
    }

    /// Items apart by commas.
    pub(super) fn list(&mut self, range: Tokens) -> Vec<Expr> {
        self.items(range, false)
    }

    /// The content of a condition cell, or a domain.
    pub(super) fn tests(&mut self, range: Tokens) -> Expr {
        if self.find(range.clone(), Symbol::Comma).is_none() {
            return self.list_item(range);
        }
        let tests = self.items(range.clone(), true);
        self.node(ExprKind::AnyOf(tests), self.span(range))
    }

    fn items(&mut self, range: Tokens, are_tests: bool) -> Vec<Expr> {
        let parts = self.split_at_commas(range.clone());
        let mut items: Vec<_> = parts.into_iter().map(|item| self.list_item(item)).collect();
        if let Some(number) = self.misread_number(range, &items, are_tests) {
            // As one item, it leaves the list as long as it was meant to be.
            let first = items.partition_point(|item| item.span.end <= number.start);
            let end = items.partition_point(|item| item.span.start < number.end);
            items.splice(first..end.max(first), [Expr::new(ExprKind::Broken, number)]);
        }
        items
    }

    /// An expression, or one of the forms that only a test, a class or an array has.
    fn list_item(&mut self, range: Tokens) -> Expr {
        let span = self.span(range.clone());
        if range.is_empty() {
            return self.expression(range);
        }
        let kind =
            if let (1, Some(TokenKind::Symbol(symbol))) = (range.len(), self.kind(range.start)) {
                ExprKind::Mark(symbol)
            } else if let Some((symbol, operand)) = self.comparison(range.clone()) {
                ExprKind::Test(symbol, self.expression(operand..range.end).into())
            } else if let Some((test, operand)) = self.text_test(range.clone()) {
                ExprKind::TextTest(test, self.expression(operand..range.end).into())
            } else if self.is(range.start, Symbol::Not)
                && (self.comparison(range.start + 1..range.end).is_some()
                    || self.text_test(range.start + 1..range.end).is_some())
            {
                ExprKind::Unary(Unary::Not, self.list_item(range.start + 1..range.end).into())
            } else if let Some(colon) = self.find(range.clone(), Symbol::Colon) {
                let bounds = [range.start..colon, colon + 1..range.end];
                ExprKind::Bounds(Box::new(bounds.map(|bound| self.expression(bound))))
            } else {
                return self.expression(range);
            };
        self.node(kind, span)
    }

    /// The comparison that opens a test, and where its operand starts.
    fn comparison(&self, range: Tokens) -> Option<(Symbol, usize)> {
        let at = range.start;
        let has_space = self.span(at..at + 1).end < self.span(at + 1..at + 2).start;
        let found = match vocabulary::comparison(self.word(at)).filter(|_| has_space) {
            Some(symbol) => (symbol, at + 1),
            None => self.operator(at).filter(|&(symbol, _)| infix_priority(symbol) == Some(2.0))?,
        };
        // A comparison spelled as a name is that name, if an operator follows it.
        let follows_name = self.is_name(at) && !self.is(found.1, Symbol::Minus);
        let is_operand = follows_name && matches!(self.kind(found.1), Some(TokenKind::Symbol(_)));
        (found.1 < range.end && !is_operand).then_some(found)
    }
}
