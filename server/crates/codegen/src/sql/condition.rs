//! What a cell or a domain tests, as a condition on its subject.

use tl_program::{
    Type, Value,
    ir::{Comparison, Expr, Test, TextTest},
};
use tl_syntax::Span;

use super::{
    Unsupported,
    frame::{Frame, Result},
    graph::{Kind, Term},
    pattern,
    symbolic::Symbolic,
};

impl Frame<'_> {
    pub fn test(&mut self, subject: &Symbolic, ty: &Type, test: &Test, span: Span) -> Result<Term> {
        if let Some(constants) = equal_constants(test).filter(|constants| constants.len() > 1) {
            let elements =
                constants.into_iter().map(|it| (Term::TRUE, self.graph.symbolic(it, ty)));
            let set = Symbolic::set(elements);
            return self.occurs(subject, ty, &set, span);
        }
        Ok(match test {
            Test::Compare(comparison, operand) => {
                self.compare(*comparison, subject, ty, operand)?
            }
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let above = self.compare(low.order().mirrored(), subject, ty, &low.value)?;
                let below = self
                    .guarded(above, |this| this.compare(high.order(), subject, ty, &high.value))?;
                self.graph.and(&[above, below.unwrap_or(Term::FALSE)])
            }
            Test::In(text) if text.ty == Type::Text => {
                let text = self.term(text)?;
                let occurs = self.graph.text_test(TextTest::Contains, text, subject.term());
                self.unless_null(subject, ty, occurs)
            }
            Test::In(set) => {
                let set = self.expr(set)?;
                self.occurs(subject, ty, &set, span)?
            }
            Test::Text(kind, operand) => {
                let operand = match (kind, operand.constant()) {
                    (TextTest::Matches, Some(Value::Text(source))) => {
                        let translated = pattern::translated(source, self.graph.dialect);
                        let translated = translated
                            .or_else(|Unsupported(why)| self.refuse(operand.span, why))?;
                        self.graph.text(&translated)
                    }
                    (TextTest::Matches, _) => {
                        return self.refuse(operand.span, "has a pattern that is no constant");
                    }
                    _ => self.term(operand)?,
                };
                let holds = self.graph.text_test(*kind, subject.term(), operand);
                self.unless_null(subject, ty, holds)
            }
            Test::AnyOf(tests) => {
                let mut holds = Term::FALSE;
                for test in tests {
                    let is_open = self.graph.not(holds);
                    let next = self.guarded(is_open, |this| this.test(subject, ty, test, span))?;
                    holds = self.graph.or(&[holds, next.unwrap_or(Term::FALSE)]);
                }
                holds
            }
            Test::Not(test) => {
                let holds = self.test(subject, ty, test, span)?;
                self.graph.not(holds)
            }
            Test::Holds(condition) => self.term(condition)?,
        })
    }

    pub fn compare(
        &mut self,
        comparison: Comparison,
        subject: &Symbolic,
        ty: &Type,
        operand: &Expr,
    ) -> Result<Term> {
        let value = self.expr(operand)?;
        match self.graph.compared(comparison, subject, &value, ty) {
            Some(holds) => Ok(holds),
            None => self.refuse(operand.span, "compares two sets"),
        }
    }

    /// Whether the subject, a `ty`, is an element of the set.
    pub fn occurs(
        &mut self,
        subject: &Symbolic,
        ty: &Type,
        set: &Symbolic,
        span: Span,
    ) -> Result<Term> {
        self.check_size(span)?;
        let (mut constants, mut ways) = (Vec::new(), Vec::new());
        for (is_there, element) in set.elements() {
            if let (Term::TRUE, &Symbolic::Scalar(term)) = (*is_there, element)
                && self.graph.value(term).is_some_and(|value| *value != Value::Null)
            {
                constants.push(term);
                continue;
            }
            let Some(is_equal) = self.graph.compared(Comparison::Equal, subject, element, ty)
            else {
                return self.refuse(span, "compares two sets");
            };
            ways.push(self.graph.and(&[*is_there, is_equal]));
        }
        let is_constant = self.graph.is_among(subject.term(), &constants, Kind::of(ty));
        ways.insert(0, self.unless_null(subject, ty, is_constant));
        Ok(self.graph.or(&ways))
    }

    /// SQL's conditions are `NULL` for `NULL`, and TL's false.
    fn unless_null(&mut self, subject: &Symbolic, ty: &Type, condition: Term) -> Term {
        let is_null = if ty.holds_null() { self.graph.is_absent(subject) } else { Term::FALSE };
        let is_present = self.graph.not(is_null);
        self.graph.and(&[is_present, condition])
    }
}

/// The values that pass, if the test only lists constants.
pub(super) fn equal_constants(test: &Test) -> Option<Vec<&Value>> {
    match test {
        Test::Compare(Comparison::Equal, operand) => Some(vec![operand.constant()?]),
        Test::In(set) if set.ty != Type::Text => Some(set.constant()?.parts().iter().collect()),
        Test::AnyOf(tests) => {
            Some(tests.iter().map(equal_constants).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
