//! Unary tests: as a cell of TL where that says the same, and else as a whole condition.

use std::borrow::Cow;

use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::builtin::TEXT_TESTS;
use super::days::in_days;
use super::term::{Native, Obstacle, Term, Tightness, common, constant_text, no_equal, type_of};
use crate::import::feel::{Bound, Expr, Operator, Test, Unsupported, cell_text};

/// The tests with each list that is written out replaced by its items.
pub(super) fn flattened(tests: &[Test]) -> Cow<'_, [Test]> {
    let is_list = |operand: &&Expr| matches!(operand, Expr::List(items) if !items.is_empty());
    if !Test::operands(tests).iter().any(is_list) {
        return tests.into();
    }
    let items = tests.iter().flat_map(|test| match test {
        Test::Compare(Comparison::Equal, Expr::List(items))
            if !items.is_empty() && items.iter().all(|item| item.constant().is_some()) =>
        {
            items.iter().cloned().map(Test::equal).collect()
        }
        Test::Not(inner) => vec![Test::Not(flattened(inner).into_owned())],
        _ => vec![test.clone()],
    });
    items.collect()
}

impl Routine<'_> {
    /// The tests as a cell under a stub of the type `ty`, if TL's own cell says the same.
    pub(super) fn plain_tests(&mut self, tests: &[Test], ty: &Type) -> Option<String> {
        if let [only] = tests {
            return self.plain_test(only, ty);
        }
        let cells: Option<Vec<_>> = tests.iter().map(|test| self.plain_test(test, ty)).collect();
        Some(cells?.join(", "))
    }

    fn plain_test(&mut self, test: &Test, ty: &Type) -> Option<String> {
        if *ty.required() == Type::Date
            && let Some(test) = in_days(test)
        {
            return self.plain_test(&test, ty);
        }
        let is_ordered = ty.is_ordered();
        Some(match test {
            Test::Holds(condition) => {
                let (name, part) = text_test(condition).filter(|_| *ty.required() == Type::Text)?;
                format!("{name} {part}")
            }
            Test::Not(tests) => {
                let cell = self.plain_tests(tests, ty)?;
                let is_equality =
                    |it: &Test| matches!(it, Test::Compare(how, _) if !how.is_order());
                let is_settled = |it: &Test| it.is_constant() || matches!(it, Test::Holds(_));
                if self.model.dialect.is_none() || tests.iter().all(is_equality) {
                    return Some(format!("not({cell})"));
                }
                // In FEEL, an order test with `null` on either side is `null`, and so is its negation.
                if self.model.passes_null && !tests.iter().all(is_settled) {
                    return None;
                }
                format!("not({cell}{})", if ty.holds_null() { ", null" } else { "" })
            }
            Test::Range(bounds) if is_ordered => {
                let [low, high] = &**bounds;
                let (from, to) = (self.bound(&low.value, ty)?, self.bound(&high.value, ty)?);
                let open = if low.included { '[' } else { '(' };
                format!("{open}{from}..{to}{}", if high.included { ']' } else { ')' })
            }
            Test::Compare(Comparison::Equal, Expr::Constant(value)) => constant_of(value, ty)?,
            Test::Compare(Comparison::Equal, operand) => {
                if operand.is_condition() && *ty.required() != Type::Bool {
                    return None;
                }
                self.guess(operand, ty.required());
                let value = self.value(operand).ok()?;
                let text = value.within(Tightness::Sum);
                match &value.ty {
                    // A name alone could be taken for `Y` or `N`.
                    other
                        if common(ty, other).is_some()
                            && !matches!(ty.required(), Type::Set(_)) =>
                    {
                        format!("= {text}")
                    }
                    Type::Set(element)
                        if common(ty, element).is_some() && !self.model.passes_null =>
                    {
                        format!("in {text}")
                    }
                    _ => return None,
                }
            }
            Test::Compare(Comparison::NotEqual, Expr::Constant(Value::Null)) => {
                "!= null".to_owned()
            }
            Test::Compare(how, operand) if is_ordered || !how.is_order() => {
                format!("{} {}", how.spelling(), self.bound(operand, ty)?)
            }
            _ => return None,
        })
    }

    fn bound(&mut self, operand: &Expr, ty: &Type) -> Option<String> {
        match operand {
            Expr::Constant(Value::Null) => None,
            Expr::Constant(value) => constant_of(value, ty),
            _ => Some(self.typed(operand, ty).ok()?.closed().within(Tightness::Sum)),
        }
    }

    /// Whether the value under test passes a whole cell, as a condition that is never `null`.
    pub(super) fn cell_condition(&mut self, tests: &[Test]) -> Result<Term, Unsupported> {
        let (alternatives, is_negated) = match tests {
            [Test::Not(inner)] => (&inner[..], true),
            _ => (tests, false),
        };
        let mut terms = Vec::new();
        for test in alternatives {
            terms.push(match self.cell_test(test) {
                Ok(term) => term,
                Err(Obstacle::Unsupported(why)) => return Err(why),
                Err(Obstacle::NoEqual(_)) => self.test_by_feel(test, is_negated)?,
            });
        }
        let any = terms.into_iter().reduce(|any, next| any.or(&next));
        Ok(any.map_or_else(|| Term::constant(&Value::Bool(is_negated)), |any| any.is(!is_negated)))
    }

    /// A test that has no equal in TL. Unless `is_negated`, only where it is true matters.
    fn test_by_feel(&mut self, test: &Test, is_negated: bool) -> Result<Term, Unsupported> {
        // `>= x` is written as the negation of `< x`, so that the two never seem to overlap.
        if let Test::Compare(how, limit) = test
            && how.is_order()
        {
            let asked = match how {
                Comparison::Less | Comparison::GreaterOrEqual => Comparison::Less,
                _ => Comparison::LessOrEqual,
            };
            let is_below = Expr::binary(Operator::Compare(asked), Expr::Subject, limit.clone());
            let is_below = self.opaque(&is_below, &Type::Bool)?;
            return Ok(if asked == *how { is_below } else { is_below.negated() });
        }
        let mut matches = |tests: &[Test]| {
            let text = format!("$matches(?, {})", cell_text(tests));
            self.evaluated(&text, &Type::Bool).map(|term| term.is(true))
        };
        let holds = matches(std::slice::from_ref(test))?;
        if !is_negated {
            return Ok(holds);
        }
        // The first part keeps a test and its negation from ever overlapping.
        Ok(holds.or(&matches(&[Test::Not(vec![test.clone()])])?.negated()))
    }

    fn cell_test(&mut self, test: &Test) -> Native {
        let is_own_condition =
            |routine: &Self, operand: &Expr| operand.is_condition() && !routine.tests_booleans;
        match test {
            Test::Holds(condition) if condition.is_condition() => self.boolean(condition),
            Test::Compare(Comparison::Equal, condition) if is_own_condition(self, condition) => {
                self.boolean(condition)
            }
            Test::Holds(condition) => {
                let term = self.value(condition)?;
                if *term.ty.required() == Type::Bool { Ok(term) } else { no_equal(Type::Bool) }
            }
            _ => {
                let subject = self.subject()?;
                if let Test::Compare(Comparison::Equal, operand @ Expr::Path(_)) = test {
                    let value = self.value(operand)?;
                    if *value.ty.required() == Type::Bool && !self.tests_booleans {
                        return Ok(value);
                    }
                }
                match self.passes(&subject, std::slice::from_ref(test)) {
                    Err(_) if self.can_never_pass(&subject.ty, test) => {
                        Ok(Term::constant(&Value::Null))
                    }
                    passed => passed,
                }
            }
        }
    }

    /// Whether a test of constants of one type meets a value of another.
    fn can_never_pass(&mut self, ty: &Type, test: &Test) -> bool {
        let operands = Test::operands(std::slice::from_ref(test));
        let Some(constant) = operands.first().and_then(|operand| operand.constant()) else {
            return false;
        };
        let is_scalar = !matches!(ty.required(), Type::Any | Type::Set(_) | Type::Unknown);
        let is_strange = is_scalar
            && !(ty.required().is_calendar() && type_of(constant).is_calendar())
            && common(ty, &type_of(constant)).is_none()
            && !matches!(test, Test::Compare(Comparison::NotEqual, _) | Test::Not(_));
        if is_strange {
            self.note_strange(constant, ty);
        }
        is_strange
    }

    /// Whether `subject` passes any of the tests, as FEEL's `in` has it.
    pub(super) fn passes(&mut self, subject: &Term, tests: &[Test]) -> Native {
        if matches!(subject.ty.required(), Type::Any | Type::Set(_) | Type::Null) {
            return match tests {
                [Test::Compare(how, Expr::Constant(Value::Null))] if !how.is_order() => {
                    self.compared(*how, subject, &Term::constant(&Value::Null))
                }
                _ => no_equal(Type::Bool),
            };
        }
        let mut any: Option<Term> = None;
        for test in flattened(tests).iter() {
            let subject = self.charged(subject.clone())?;
            let term = self.passes_one(&subject, test).map_err(|obstacle| match obstacle {
                Obstacle::NoEqual(_) => Obstacle::NoEqual(Type::Bool),
                unsupported => unsupported,
            })?;
            any = Some(any.map_or_else(|| term.clone(), |any| any.or(&term)));
        }
        any.ok_or(Obstacle::NoEqual(Type::Bool))
    }

    fn passes_one(&mut self, subject: &Term, test: &Test) -> Native {
        let in_days = in_days(test).filter(|_| *subject.ty.required() == Type::Date);
        match in_days.as_ref().unwrap_or(test) {
            Test::Not(tests) => Ok(self.passes(subject, tests)?.negated()),
            Test::Holds(condition) => self.boolean(condition),
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let ends =
                    [self.typed(&low.value, &subject.ty)?, self.typed(&high.value, &subject.ty)?];
                let is_sure = |end: &Term| end.guards.is_empty() && !end.ty.holds_null();
                if !subject.ty.is_ordered() || ends.iter().any(|end| end.ty == Type::Null) {
                    return no_equal(Type::Bool);
                }
                if !ends.iter().all(is_sure) {
                    return self.between(subject, [low, high], &ends);
                }
                let [from, to] = ends.map(|end| end.within(Tightness::Sum));
                let (open, close) =
                    (if low.included { '[' } else { '(' }, if high.included { ']' } else { ')' });
                let spelled = |[subject]: [&Term; 1]| {
                    let text = format!(
                        "{} in {{{open}{from}..{to}{close}}}",
                        subject.within(Tightness::Sum)
                    );
                    Term::condition(text, Tightness::Comparison)
                };
                Ok(self.predicate([subject], spelled, true))
            }
            Test::Compare(how, operand) => {
                self.guess(operand, subject.ty.required());
                let value = self.term(operand)?;
                match (how, value.ty.required()) {
                    (Comparison::Equal, Type::Set(_)) => {
                        let (item, list) = (subject.clone().closed(), value.closed());
                        let has = self.membership(&item, &list)?;
                        if !list.ty.holds_null() {
                            return Ok(has);
                        }
                        // A list that is `null` is a value to compare with.
                        let null = Term::constant(&Value::Null);
                        let is_missing = self.compared(Comparison::Equal, &list, &null)?;
                        let both =
                            is_missing.and(&self.compared(Comparison::Equal, &item, &null)?);
                        Ok(is_missing.negated().and(&has).or(&both))
                    }
                    _ => self.compared(*how, subject, &value),
                }
            }
        }
    }

    /// A range whose ends may be `null`, which makes the test `null`.
    fn between(&self, subject: &Term, [low, high]: [&Bound; 2], [from, to]: &[Term; 2]) -> Native {
        let spelled = |[subject, from, to]: [&Term; 3]| {
            let [subject, from, to] = [subject, from, to].map(|it| it.within(Tightness::Sum));
            let [above, below] = [low, high].map(|end| if end.included { "<=" } else { "<" });
            Term::condition(
                format!("{from} {above} {subject} and {subject} {below} {to}"),
                Tightness::And,
            )
        };
        Ok(self.predicate([subject, from, to], spelled, true))
    }
}

/// A constant under a stub of this type. A day stands for its midnight among dates with times.
fn constant_of(value: &Value, ty: &Type) -> Option<String> {
    match (value, ty.required()) {
        (Value::Null, _) => Some("null".to_owned()),
        (Value::Date(_), Type::DateTime) => Some(constant_text(&value.widen(&Type::DateTime)?)),
        (_, Type::Set(_)) => None,
        _ => common(ty, &type_of(value)).map(|_| constant_text(value)),
    }
}

/// The function and the constant of `starts with(?, "A")`.
fn text_test(condition: &Expr) -> Option<(&'static str, &Value)> {
    TEXT_TESTS.into_iter().find_map(|name| match condition.arguments_of(name)?[..] {
        [Expr::Subject, Expr::Constant(part @ Value::Text(_))] => Some((name, part)),
        _ => None,
    })
}
