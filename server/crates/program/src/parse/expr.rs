//! Hotaka's translator: one stack of operands and one of operators, reduced by priority.

use std::rc::Rc;

use tl_syntax::{Bracket, Span, Symbol};

use super::{
    Parser, Tokens,
    matching::Match,
    route::{COALESCE, COMPARISON, Piece, QUANTIFIER, SUFFIX, prefix_priority},
};
use crate::{
    Code,
    ast::{Expr, ExprKind, Unary},
    ir::TextTest,
    translation::Move,
};

enum Operator<'a> {
    Prefix(Unary, Span),
    Infix(Symbol),
    Phrase(Rc<Match<'a>>),
    Coalesce,
    /// With the place of its words.
    TextTest(TextTest, Span),
    Quantifier(Tokens),
}

#[derive(Default)]
struct Stack<'a> {
    /// Each with the operator that made it, unless brackets have closed around that.
    operands: Vec<(Expr, Option<Symbol>)>,
    operators: Vec<(Operator<'a>, f64)>,
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self, range: Tokens) -> Expr {
        if self.is_lone_operand(range.clone()) {
            return self.operand(range.start);
        }
        let span = self.span(range.clone());
        if let Some(dots) = self.plain_range(range.clone()) {
            let bounds = Box::new([range.start, dots + 1].map(|at| self.operand(at)));
            return self.node(ExprKind::Range(bounds, [true; 2]), span);
        }
        let Some(pieces) = self.best_route(range.clone()) else {
            self.report_expression(range);
            return Expr::new(ExprKind::Broken, span);
        };
        let mut stack = Stack::default();
        for (piece, tokens) in pieces {
            self.shift(&mut stack, piece, tokens);
        }
        self.reduce(&mut stack, f64::NEG_INFINITY, None);
        stack.pop(span).0
    }

    /// The dots of `low..high`. Large tables are mostly such ranges, and they need no stacks.
    fn plain_range(&self, range: Tokens) -> Option<usize> {
        let dots = self.after(range.start);
        let is_plain = self.is(dots, Symbol::DotDot)
            && self.moves.is_none()
            && self.is_lone_operand(range.start..dots)
            && self.is_lone_operand(dots + 1..range.end)
            && self.phrases_at(dots).is_empty();
        is_plain.then_some(dots)
    }

    fn best_route(&mut self, range: Tokens) -> Option<Vec<(Piece<'a>, Tokens)>> {
        let stops = self.explore(range.clone());
        let mut stop = stops.last().filter(|stop| stop.at == range.end && !stop.wants_operand)?;
        let mut pieces = Vec::new();
        while let Some((before, piece)) = &stop.via {
            if let Some([first, second]) = &stop.rivals {
                self.report_ambiguity(range.clone(), first, second);
            }
            pieces.push((piece.clone(), stops[*before].at..stop.at));
            stop = &stops[*before];
        }
        pieces.reverse();
        Some(pieces)
    }

    fn shift(&mut self, stack: &mut Stack<'a>, piece: Piece<'a>, tokens: Tokens) {
        let span = self.span(tokens.clone());
        let operand = match piece {
            Piece::Operand => self.operand(tokens.start),
            Piece::Percentage => self.percentage(tokens.start, span),
            Piece::Coalesce => {
                self.reduce(stack, COALESCE, None);
                return stack.operators.push((Operator::Coalesce, COALESCE));
            }
            Piece::TextTest(test) => {
                self.reduce(stack, COMPARISON, None);
                return stack.operators.push((Operator::TextTest(test, span), COMPARISON));
            }
            Piece::Quantifier => {
                return stack.operators.push((Operator::Quantifier(tokens), QUANTIFIER));
            }
            Piece::Canonical(symbol) => {
                let operands = self.list(self.inside(tokens.start + 1)).into_iter();
                let apply = |a, b| self.node(ExprKind::Binary(symbol, Box::new([a, b])), span);
                operands.reduce(apply).unwrap_or(Expr::new(ExprKind::Broken, span))
            }
            Piece::Suffix => {
                self.reduce(stack, SUFFIX, None);
                let operand = stack.pop(span).0;
                self.suffix(operand, tokens)
            }
            Piece::Prefix(operator) => {
                let symbol = if operator == Unary::Not { Symbol::Not } else { Symbol::Minus };
                self.record(|_| Move::Operator { symbol, operands: 1 });
                let priority = prefix_priority(operator);
                return stack.operators.push((Operator::Prefix(operator, span), priority));
            }
            Piece::Infix(symbol, priority) => {
                self.reduce(stack, priority, Some(symbol));
                self.record(|_| Move::Operator { symbol, operands: 2 });
                return stack.operators.push((Operator::Infix(symbol), priority));
            }
            Piece::Phrase(found) => {
                let priority = found.head.priority;
                if found.head.leading().is_some() {
                    self.reduce(stack, priority, None);
                }
                if found.head.takes_right_operand() {
                    return stack.operators.push((Operator::Phrase(found), priority));
                }
                self.apply_phrase(stack, &found, None)
            }
        };
        stack.operands.push((operand, None));
    }

    /// Applies the waiting operators that bind at least as tightly as what comes `next`.
    fn reduce(&mut self, stack: &mut Stack<'a>, priority: f64, next: Option<Symbol>) {
        while let Some((operator, _)) = stack.operators.pop_if(|(_, top)| *top >= priority) {
            self.record(|_| Move::Reduce { next });
            let right = stack.pop(Span::default()).0;
            let reduced = match operator {
                Operator::Prefix(operator, span) => {
                    let span = span.cover(right.span);
                    let sign = (operator == Unary::Negate).then_some(Symbol::Minus);
                    (self.node(ExprKind::Unary(operator, right.into()), span), sign)
                }
                Operator::Infix(symbol) => {
                    let (left, made_by) = stack.pop(right.span);
                    self.warn_if_unclear(&left, made_by, symbol, &right);
                    let (span, operands) = (left.span.cover(right.span), Box::new([left, right]));
                    let kind = match symbol {
                        Symbol::DotDot => ExprKind::Range(operands, [true; 2]),
                        _ => ExprKind::Binary(symbol, operands),
                    };
                    (self.node(kind, span), Some(symbol))
                }
                Operator::Phrase(found) => (self.apply_phrase(stack, &found, Some(right)), None),
                Operator::Coalesce => {
                    let left = stack.pop(right.span).0;
                    let span = left.span.cover(right.span);
                    (self.node(ExprKind::Coalesce(Box::new([left, right])), span), None)
                }
                Operator::TextTest(test, words) => {
                    let (left, span) = (stack.pop(right.span).0, words.cover(right.span));
                    let test = self.node(ExprKind::TextTest(test, right.into()), span);
                    let span = left.span.cover(span);
                    (self.node(ExprKind::Binary(Symbol::In, Box::new([left, test])), span), None)
                }
                Operator::Quantifier(prefix) => (self.quantified(prefix, right), None),
            };
            stack.operands.push(reduced);
        }
    }

    fn apply_phrase(
        &mut self,
        stack: &mut Stack<'a>,
        found: &Match<'a>,
        right: Option<Expr>,
    ) -> Expr {
        let left = found.head.leading().map(|_| stack.pop(Span::default()).0);
        let used = self.phrase_use(found, left, right);
        let span = used.span;
        self.node(ExprKind::Phrase(used), span)
    }

    fn suffix(&mut self, operand: Expr, tokens: Tokens) -> Expr {
        let (at, span) = (tokens.start, operand.span.cover(self.span(tokens)));
        let operand = Box::new(operand);
        let kind = if self.is(at, Symbol::Dot) {
            ExprKind::Part(operand, self.name(at + 1))
        } else if self.is(at, Symbol::At) {
            ExprKind::At(operand, self.name(at + 1))
        } else if let (Some("MEMBER"), Some(comma)) = (operand.name(), self.last_comma(at)) {
            self.check_closer(at);
            let subject = self.symbols(at + 1..comma);
            ExprKind::Apply(operand, vec![subject, self.tests(comma + 1..self.inside(at).end)])
        } else {
            self.check_closer(at);
            let make =
                if self.opens(at, Bracket::Round) { ExprKind::Apply } else { ExprKind::Index };
            make(operand, self.list(self.inside(at)))
        };
        self.node(kind, span)
    }

    fn last_comma(&self, open: usize) -> Option<usize> {
        self.outer(self.inside(open)).skip(1).filter(|&at| self.is(at, Symbol::Comma)).last()
    }

    /// A long chain of operators nests without any bracket, so depth is checked here too.
    pub(super) fn node(&mut self, kind: ExprKind, span: Span) -> Expr {
        let node = Expr::new(kind, span);
        let limit = self.limits.tree_depth();
        if node.depth <= limit {
            return node;
        }
        let message = format!("this expression is more than {limit} operators deep");
        let finding = self.finding(Code::LimitExceeded, span, message);
        self.report(finding.with_help("split it, or raise `nesting` in tl.toml"));
        Expr::new(ExprKind::Broken, span)
    }

    fn warn_if_unclear(
        &mut self,
        left: &Expr,
        made_by: Option<Symbol>,
        symbol: Symbol,
        right: &Expr,
    ) {
        let reason = match (made_by, symbol) {
            (Some(Symbol::Implies), Symbol::Implies) | (Some(Symbol::Power), Symbol::Power) => {
                "equal priorities group to the left"
            }
            (Some(Symbol::Minus), Symbol::Power) => "the sign binds tighter than the power",
            _ => return,
        };
        let rest = Span { start: left.span.end, end: right.span.end.max(left.span.end) };
        let [first, rest] = [left.span, rest].map(|span| self.excerpt(span));
        let message = format!("this means `({first}) {rest}`: {reason}");
        let finding = self.finding(Code::UnclearPrecedence, left.span.cover(right.span), message);
        self.report(finding.with_help("add brackets to say which you mean"));
    }

    pub(super) fn record(&mut self, made: impl FnOnce(&Self) -> Move) {
        if let Some(mut moves) = self.moves.take() {
            moves.push(made(self));
            self.moves = Some(moves);
        }
    }
}

impl Stack<'_> {
    /// A route always supplies the operand; `span` only serves the case that cannot arise.
    fn pop(&mut self, span: Span) -> (Expr, Option<Symbol>) {
        self.operands.pop().unwrap_or((Expr::new(ExprKind::Broken, span), None))
    }
}
