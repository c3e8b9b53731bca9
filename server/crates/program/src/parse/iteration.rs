//! `{f(x) for x in S if C}`, `some x in S satisfies C` and `every …`. None of their words is reserved.

use tl_syntax::Symbol;

use super::{Parser, Tokens};
use crate::{
    ast::{Expr, ExprKind, Iteration},
    ir::IterationKind,
};

impl Parser<'_> {
    /// Whether `x in` stands at `at`.
    fn binds(&self, at: usize) -> bool {
        self.is_name(at) && self.is(at + 1, Symbol::In)
    }

    /// The end of `some x in S satisfies`, which is a prefix operator.
    pub(super) fn quantifier_end(&mut self, at: usize) -> Option<usize> {
        (matches!(self.word(at), "some" | "every") && self.binds(at + 1)).then_some(())?;
        let ends = self.expression_ends(at + 3);
        ends.iter().find(|&&end| self.word(end) == "satisfies").map(|end| end + 1)
    }

    /// `prefix` runs from `some` or `every` to `satisfies`.
    pub(super) fn quantified(&mut self, prefix: Tokens, body: Expr) -> Expr {
        let at = prefix.start;
        let kind = if self.word(at) == "some" { IterationKind::Some } else { IterationKind::Every };
        let (variable, set) = (self.new_name(at + 1), self.expression(at + 3..prefix.end - 1));
        let span = self.span(prefix).cover(body.span);
        self.node(
            ExprKind::Iterate(Iteration { kind, variable, set, filter: None, body }.into()),
            span,
        )
    }

    /// What stands between the braces, unless a user's phrase reads it.
    pub(super) fn comprehension(&mut self, inside: Tokens) -> Option<ExprKind> {
        let is_for = |&at: &usize| self.word(at) == "for" && self.binds(at + 1);
        let at = self.outer(inside.clone()).skip(1).find(is_for)?;
        let is_taken = self.expression_ends(inside.start).last().is_some_and(|&end| end > at);
        if is_taken || self.find(inside.start..at, Symbol::Comma).is_some() {
            return None;
        }
        let filter = self.outer(at + 3..inside.end).skip(1).find(|&at| self.word(at) == "if");
        let (body, variable) = (self.expression(inside.start..at), self.new_name(at + 1));
        let set = self.expression(at + 3..filter.unwrap_or(inside.end));
        let filter = filter.map(|at| self.expression(at + 1..inside.end));
        let kind = IterationKind::Collect;
        Some(ExprKind::Iterate(Iteration { kind, variable, set, filter, body }.into()))
    }
}
