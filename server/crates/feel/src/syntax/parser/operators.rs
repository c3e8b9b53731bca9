//! Operators, by precedence, and unary tests.

use super::{Parsed, Parser, advice, error, skip_trivia};
use crate::syntax::tree::*;
use crate::syntax::{Precedence, names};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.operators(Precedence::Or)
    }

    /// Arithmetic, as in the endpoint of a comparison.
    pub(super) fn sum(&mut self) -> Parsed<Expr> {
        self.operators(Precedence::Sum)
    }

    fn operators(&mut self, level: Precedence) -> Parsed<Expr> {
        let start = self.position;
        let mut left = self.nested(Self::operand)?;
        loop {
            let kind = if level <= Precedence::Or && self.eat_word("or") {
                ExprKind::Or(left.into(), self.operators(Precedence::And)?.into())
            } else if level <= Precedence::And && self.eat_word("and") {
                ExprKind::And(left.into(), self.operators(Precedence::Comparison)?.into())
            } else if level <= Precedence::Comparison
                && let Some(comparison) = self.comparison()
            {
                // `>= 1 < 5` would compare a range with 5, and so never hold.
                let is_bare = !self.text[start..].starts_with('(');
                if is_bare && matches!(left.kind, ExprKind::UnaryComparison(..)) {
                    let message = "two comparisons need `and` or a comma between them";
                    return Err(error(self.span_from(start), message));
                }
                ExprKind::Compare(
                    comparison,
                    left.into(),
                    self.operators(Precedence::Relation)?.into(),
                )
            } else if level <= Precedence::Relation && self.eat_word("between") {
                let low = self.sum()?.into();
                self.expect_word("and")?;
                ExprKind::Between { value: left.into(), low, high: self.sum()?.into() }
            } else if level <= Precedence::Relation && self.eat_word("in") {
                ExprKind::In { value: left.into(), tests: self.tests_after_in()? }
            } else if level <= Precedence::Relation && self.eat_word("instance") {
                self.expect_word("of")?;
                ExprKind::InstanceOf { value: left.into(), ty: self.ty()? }
            } else if let Some((operator, right)) = self.operator(level) {
                ExprKind::Arithmetic(operator, left.into(), self.operators(right)?.into())
            } else {
                return Ok(left);
            };
            left = self.node(start, kind)?;
        }
    }

    /// Takes an operator of at least `level`, and gives the level of its right operand.
    fn operator(&mut self, level: Precedence) -> Option<(Operator, Precedence)> {
        let operator = match self.rest().as_bytes() {
            [b'*', b'*', ..] => Operator::Power,
            [b'/', b'*', ..] => return None,
            [b'*', ..] => Operator::Multiply,
            [b'/', ..] => Operator::Divide,
            [b'+', ..] => Operator::Add,
            [b'-', ..] => Operator::Subtract,
            _ => return None,
        };
        let (own, right) = operator.precedences();
        (level <= own && self.eat(operator.symbol())).then_some((operator, right))
    }

    pub(super) fn comparison(&mut self) -> Option<Comparison> {
        use Comparison::*;
        if advice(self.rest()).is_some() {
            return None;
        }
        [LessOrEqual, GreaterOrEqual, NotEqual, Less, Greater, Equal]
            .into_iter()
            .find(|comparison| self.eat(comparison.symbol()))
    }

    /// A sign binds tighter than `**`, so `-3 ** 2` is 9.
    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.position;
        if self.eat("-") {
            let operand = self.nested(Self::operand)?;
            return self.node(start, ExprKind::Negate(operand.into()));
        }
        if self.at("+") && self.rest()[1..].starts_with(|next: char| next.is_ascii_digit()) {
            self.advance(1);
        }
        let mut value = self.atom()?;
        loop {
            let kind = if self.eat("(") {
                ExprKind::Call { callee: value.into(), arguments: self.arguments()? }
            } else if self.at_filter() && self.eat("[") {
                let condition = self.expression()?;
                self.expect("]")?;
                ExprKind::Filter(value.into(), condition.into())
            } else if !self.at("..") && self.eat(".") {
                ExprKind::Path(value.into(), self.name()?)
            } else {
                return Ok(value);
            };
            value = self.node(start, kind)?;
        }
    }

    /// A `[` that no operand follows closes a range, as in `[1..10[`.
    fn at_filter(&self) -> bool {
        self.rest().strip_prefix('[').map(skip_trivia).is_some_and(|rest| {
            rest.starts_with(|next| !",)]};=!<>".contains(next))
                && rest.strip_prefix('.').is_none_or(|path| path.starts_with(char::is_numeric))
                && !names::is_separator(names::word(rest))
        })
    }

    fn arguments(&mut self) -> Parsed<Arguments> {
        if !self.at_argument_name() {
            return self.separated(")", Self::expression).map(Arguments::Positional);
        }
        let pair = |parser: &mut Self| {
            let name = parser.declared_name()?;
            parser.expect(":")?;
            Ok((name, parser.expression()?))
        };
        self.separated(")", pair).map(Arguments::Named)
    }

    fn tests_after_in(&mut self) -> Parsed<Vec<Expr>> {
        let start = self.position;
        self.after_in = Some(start);
        let test = self.sum()?;
        let parenthesized = test.span.start == start && self.text[start..].starts_with('(');
        Ok(match test.kind {
            ExprKind::List(tests) if parenthesized => tests.into_iter().map(as_test).collect(),
            _ => vec![as_test(test)],
        })
    }

    /// Reads up to the end of the text, or to the `)` of a form that holds tests.
    pub(super) fn unary_tests(&mut self) -> Parsed<UnaryTests> {
        let ends = |rest: &str| rest.is_empty() || rest.starts_with(')');
        if ends(self.rest()) {
            return Ok(UnaryTests::Any);
        }
        if self.at("-") && ends(skip_trivia(&self.rest()[1..])) {
            self.advance(1);
            return Ok(UnaryTests::Any);
        }
        let start = self.position;
        if self.eat_word("not") && self.eat("(") {
            let tests = self.positive_tests()?;
            self.expect(")")?;
            if ends(self.rest()) {
                return Ok(UnaryTests::Negated(tests));
            }
        }
        self.position = start;
        self.positive_tests().map(UnaryTests::Positive)
    }

    fn positive_tests(&mut self) -> Parsed<Vec<Expr>> {
        let mut tests = vec![as_test(self.expression()?)];
        while self.eat(",") {
            tests.push(as_test(self.expression()?));
        }
        Ok(tests)
    }
}

/// Writes out the `?` that Camunda lets a test leave out: `> 1 and < 5` is `? > 1 and ? < 5`.
fn as_test(test: Expr) -> Expr {
    fn condition(part: Expr) -> Box<Expr> {
        let span = part.span;
        let input = Box::new(Expr::new(ExprKind::Input, Span { end: span.start, ..span }));
        Box::new(match part.kind {
            ExprKind::UnaryComparison(comparison, limit) => {
                Expr::new(ExprKind::Compare(comparison, input, limit), span)
            }
            ExprKind::Range { .. } => {
                Expr::new(ExprKind::In { value: input, tests: vec![part] }, span)
            }
            _ => with_room(|| as_test(part)),
        })
    }
    match test.kind {
        ExprKind::And(left, right) => {
            Expr::new(ExprKind::And(condition(*left), condition(*right)), test.span)
        }
        ExprKind::Or(left, right) => {
            Expr::new(ExprKind::Or(condition(*left), condition(*right)), test.span)
        }
        _ => test,
    }
}
