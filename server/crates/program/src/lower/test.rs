//! Tests: what a condition cell, a domain or the right side of `in` asks of a subject.
//!
//! A test is lowered in two steps, because a row's type is known only once all its cells are read:
//! first each operand with its own type, then all of them converted to the subject's.

use tl_syntax::{Span, Symbol};

use super::{
    Lowerer,
    convert::{described, fix, required, widen},
    draft::settle,
    operator::{ORDER_HELP, comparison_of, ordered},
    record::fields_of,
    value::{self, broken},
};
use crate::{
    Type, Value,
    ast::{self, ExprKind as Syntax, Unary},
    ir::{Bound, Comparison, Expr, ExprKind, Test, TextTest},
    text, vocabulary,
};

/// What is known of the value under test.
pub(super) struct Subject {
    /// As written. It decides what `Y` and `{1, 2}` mean.
    pub(super) own: Type,
    /// Widened to hold every operand so far.
    pub(super) joined: Type,
    /// In a cell, `Y` and `N` are marks.
    pub(super) in_cell: bool,
    /// Of the cells of its row that say yes or no, if there are any.
    pub(super) are_marks_capital: Option<bool>,
    /// Words of a draft, under which a bare word is a text.
    pub(super) is_undefined: bool,
}

impl Subject {
    pub(super) fn of(ty: &Type) -> Self {
        Self {
            own: ty.clone(),
            joined: ty.clone(),
            in_cell: false,
            are_marks_capital: None,
            is_undefined: false,
        }
    }
}

/// Converts every operand to the subject's final type.
pub(super) fn finish(test: Test, ty: &Type) -> Test {
    match test {
        Test::Compare(comparison, operand) => Test::Compare(comparison, widen(operand, ty)),
        Test::Range(bounds) => {
            Test::Range(bounds.map(|bound| Bound { value: widen(bound.value, ty), ..bound }).into())
        }
        Test::In(set) => Test::In(widen(set, &Type::set_of(ty.clone()))),
        Test::AnyOf(tests) => Test::AnyOf(tests.into_iter().map(|test| finish(test, ty)).collect()),
        Test::Not(test) => Test::Not(finish(*test, ty).into()),
        Test::Text(..) | Test::Holds(_) => test,
    }
}

impl<'a> Lowerer<'a> {
    /// `left in right`
    pub(super) fn passes(&mut self, left: &'a ast::Expr, right: &'a ast::Expr, span: Span) -> Expr {
        let value = self.expr(left);
        let mut subject = Subject::of(&value.ty);
        let Some(test) = self.containment(right, &mut subject) else { return broken(span) };
        let value = settle(value, &subject.joined);
        let Some(ty) = subject.joined.join(&value.ty).filter(|_| value.ty != Type::Unknown) else {
            return broken(span);
        };
        Expr::new(
            ExprKind::Passes(widen(value, &ty).into(), finish(test, &ty).into()),
            Type::Bool,
            span,
        )
    }

    /// `None` if the test has a fault, which was reported.
    pub(super) fn test(&mut self, source: &'a ast::Expr, subject: &mut Subject) -> Option<Test> {
        let is_number = subject.own.required().is_number();
        if (is_number || subject.is_undefined) && self.reports_dashed_range(source)
            || is_number
                && subject.in_cell
                && self.reports_mark_or_variable(source, subject.are_marks_capital)
        {
            return None;
        }
        self.step(source.span, |lowerer| {
            lowerer.peeled(source, |lowerer, source| lowerer.written_test(source, subject))
        })?
    }

    fn written_test(&mut self, source: &'a ast::Expr, subject: &mut Subject) -> Option<Test> {
        let negated = |test| Test::Not(Box::new(test));
        match &source.kind {
            Syntax::Group(inner) => self.test(inner, subject),
            Syntax::AnyOf(tests) => self.any_of(tests, subject),
            Syntax::Set(tests) if !self.is_value_of(source, tests, &subject.own) => {
                self.any_of(tests, subject)
            }
            Syntax::Unary(Unary::Not, inner) => match &inner.kind {
                Syntax::Tuple(tests) if !self.is_value_of(inner, tests, &subject.own) => {
                    self.any_of(tests, subject)
                }
                _ => self.test(inner, subject),
            }
            .map(negated),
            Syntax::Range(bounds, included) => {
                let [low, high] = bounds.each_ref().map(|bound| self.operand(bound, subject, true));
                let bound = |value, included| Bound { value, included };
                Some(Test::Range(Box::new([bound(low?, included[0]), bound(high?, included[1])])))
            }
            Syntax::TextTest(test, operand) => self.text_test(*test, operand, source.span, subject),
            Syntax::Test(Symbol::In, set) => self.containment(set, subject),
            Syntax::Test(Symbol::NotIn, set) => self.containment(set, subject).map(negated),
            Syntax::Test(symbol, operand) => {
                let Some(comparison) = comparison_of(*symbol) else {
                    let message = format!("`{}` must be the only test of its cell", symbol.ascii());
                    self.mismatch(source.span, message, "move it to a row of its own");
                    return None;
                };
                Some(Test::Compare(
                    comparison,
                    self.operand(operand, subject, comparison.is_order())?,
                ))
            }
            _ => self.mark_test(source, subject).or_else(|| {
                Some(Test::Compare(Comparison::Equal, self.operand(source, subject, false)?))
            }),
        }
    }

    fn text_test(
        &mut self,
        test: TextTest,
        source: &'a ast::Expr,
        at: Span,
        subject: &mut Subject,
    ) -> Option<Test> {
        let operand = settle(self.shaped_for(source, &Type::Text).value, &Type::Text);
        let joined = subject.joined.join(&Type::Text).filter(|ty| *ty.required() == Type::Text);
        let Some(joined) = joined else {
            let message =
                format!("`{}` tests a text, not {}", test.spelling(), described(&subject.joined));
            let help = match subject.joined.required() {
                Type::Set(_) => "to look for an element of a set, write `x in S`",
                _ => "make a text of it with `text(x)`",
            };
            self.mismatch(at, message, help);
            return None;
        };
        subject.joined = joined;
        let operand = value::folded(self.coerce(operand, source, &Type::Text));
        if let (TextTest::Matches, Some(Value::Text(pattern))) = (test, operand.constant())
            && let Err(fault) = text::pattern(pattern)
        {
            self.report_fault(
                fault,
                source.span,
                "to match a mark such as `(` itself, write `\\\\(`",
            );
            return None;
        }
        (operand.kind != ExprKind::Broken).then_some(Test::Text(test, operand))
    }

    fn any_of(&mut self, sources: &'a [ast::Expr], subject: &mut Subject) -> Option<Test> {
        let sources = self.spliced(sources).into_iter();
        let tests: Vec<_> = sources
            .map(|(source, frame)| self.in_frame(frame, |lowerer| lowerer.test(source, subject)))
            .collect();
        let mut tests: Vec<_> = tests.into_iter().collect::<Option<_>>()?;
        if tests.len() == 1 { tests.pop() } else { Some(Test::AnyOf(tests)) }
    }

    /// Whether brackets around `items` make one value of the subject's type, not a list of tests.
    fn is_value_of(&mut self, source: &'a ast::Expr, items: &[ast::Expr], ty: &Type) -> bool {
        let is_compound = matches!(ty.required(), Type::Set(_) | Type::Text | Type::Tuple(_));
        if !is_compound || items.iter().any(is_only_a_test) {
            return false;
        }
        let checkpoint = self.checkpoint();
        let found = self.shaped_for(source, ty).value.ty;
        self.undo(checkpoint);
        found != Type::Unknown && found.join(ty).is_some()
    }

    /// The right side of `in`: a set, or tests.
    pub(super) fn containment(
        &mut self,
        source: &'a ast::Expr,
        subject: &mut Subject,
    ) -> Option<Test> {
        let (written, frame) = self.peel(source);
        match &written.kind {
            Syntax::Tuple(items) if fields_of(written).is_none() => {
                return self.in_frame(frame, |lowerer| lowerer.any_of(items, subject));
            }
            Syntax::Set(items) if subject.is_undefined || items.iter().any(is_only_a_test) => {
                return self.in_frame(frame, |lowerer| lowerer.any_of(items, subject));
            }
            _ if is_only_a_test(written) => return self.test(source, subject),
            _ => {}
        }
        let literal = self.literal_for(source, &Type::set_of(subject.joined.clone()));
        let set = required(literal.unwrap_or_else(|| self.expr(source)));
        if set.ty == Type::Unknown {
            return None;
        }
        let Some(joined) = set.ty.element().and_then(|element| subject.joined.join(element)) else {
            let wanted = described(&Type::Set(subject.own.clone().into()));
            self.report_unfit(
                &set.ty,
                source,
                &wanted,
                "`in` looks for one element; `subset` compares two sets",
            );
            return None;
        };
        subject.joined = joined;
        Some(Test::In(set))
    }

    /// `Y` or `N`, under a stub that is a condition.
    fn mark_test(&mut self, source: &ast::Expr, subject: &mut Subject) -> Option<Test> {
        let name = source
            .name()
            .filter(|_| subject.in_cell && !self.text(source.span).starts_with('`'))?;
        let is_yes = vocabulary::limited_entry(name)?;
        let span = self.span(source.span);
        match subject.joined.required() {
            _ if *subject.own.required() == Type::Bool => {}
            Type::Unknown | Type::Bool => subject.joined = subject.joined.join(&Type::Bool)?,
            ty if ty.is_number() && self.resolve(name).is_none() => {
                let comparison = if is_yes { Comparison::NotEqual } else { Comparison::Equal };
                return Some(Test::Compare(comparison, value::int(0, span)));
            }
            _ => return None,
        }
        Some(Test::Compare(Comparison::Equal, value::truth(is_yes, span)))
    }

    fn operand(
        &mut self,
        source: &'a ast::Expr,
        subject: &mut Subject,
        needs_order: bool,
    ) -> Option<Expr> {
        let is_bare =
            |name: &&str| self.resolve(name).is_none() && !self.text(source.span).starts_with('`');
        let is_mark_due =
            subject.in_cell && subject.own == Type::Bool && !self.mode.allows_undefined;
        let value = match source.name().filter(|_| subject.is_undefined).filter(is_bare) {
            Some(word) if !needs_order => {
                value::constant(Value::Text(word.into()), Type::Text, self.span(source.span))
            }
            Some(_) => self.expr(source),
            None if let Some(word) = source.name().filter(is_bare).filter(|_| is_mark_due) => {
                self.undefined(word, source.span, "under a condition, write `Y` or `N`");
                return None;
            }
            None => self.shaped_for(source, &subject.joined).value,
        };
        if value.ty == Type::Unknown && !matches!(value.kind, ExprKind::Undefined(_)) {
            return None;
        }
        let Some(joined) = subject.joined.join(&value.ty) else {
            let is_member =
                value.ty.element().is_some_and(|element| subject.joined.join(element).is_some());
            let help = if is_member {
                "write `in` before a set".to_owned()
            } else {
                fix(&value.ty, &subject.joined)
            };
            self.report_unfit(&value.ty, source, &described(&subject.joined), help);
            return None;
        };
        let Some(joined) =
            ordered(&joined).filter(|_| needs_order).or((!needs_order).then(|| joined.clone()))
        else {
            let message = format!("{} has no order", described(&joined));
            self.mismatch(source.span, message, ORDER_HELP);
            return None;
        };
        subject.joined = joined;
        Some(value)
    }
}

fn is_only_a_test(source: &ast::Expr) -> bool {
    match &source.kind {
        Syntax::Range(..) | Syntax::Test(..) | Syntax::TextTest(..) | Syntax::AnyOf(_) => true,
        Syntax::Unary(Unary::Not, inner) => {
            is_only_a_test(inner) || matches!(inner.kind, Syntax::Group(_) | Syntax::Tuple(_))
        }
        Syntax::Group(inner) => is_only_a_test(inner),
        _ => false,
    }
}
