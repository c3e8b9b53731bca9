//! TL's tests as the cells of a DMN table or a sheet.
//!
//! A sheet's cell of constants is written as people write it: `gold, silver`, `< 2026-01-31`. Any
//! other is FEEL, with brackets around each formula so that it cannot be taken for a text.

use tl_program::ir::{Comparison, Expr, Test, TextTest};
use tl_program::{Type, Value};

use super::Target;
use super::feel::{Level, Term};
use super::statements::{Outcome, State};
use crate::import::sheet::is_bare_text;

impl State<'_> {
    /// The cell that tests a subject of this type.
    pub(super) fn cell(&self, test: &Test, ty: &Type) -> Outcome<String> {
        let plain = (self.target != Target::Dmn && *ty != Type::Any)
            .then(|| self.listed(test, true))
            .transpose()?
            .flatten();
        let text = match plain {
            // A spreadsheet takes `-1, 2` for a formula.
            Some(text) if text.starts_with('-') && text.contains(',') => {
                return Ok(format!("{{{text}}}"));
            }
            Some(text) => return Ok(text),
            None => self.listed(test, false)?,
        };
        text.map_or_else(
            || {
                Ok(format!(
                    "({})",
                    self.condition(&Term::new("?", Level::Atom), ty.holds_null(), test)?.text
                ))
            },
            Ok,
        )
    }

    /// The test as a list of comparisons and ranges, or the negation of one. With `is_plain`, only
    /// if each operand is a constant that has a plain spelling.
    fn listed(&self, test: &Test, is_plain: bool) -> Outcome<Option<String>> {
        let negated = match test {
            Test::Not(inner) => self.alternatives(inner, is_plain)?,
            Test::Compare(Comparison::NotEqual, operand) => self.operand(operand, is_plain)?,
            _ => return self.alternatives(test, is_plain),
        };
        Ok(negated.map(|list| format!("not({list})")))
    }

    fn alternatives(&self, test: &Test, is_plain: bool) -> Outcome<Option<String>> {
        let parts: Vec<Option<String>> = match test {
            // In FEEL a cell that gives true holds, whatever its subject is.
            Test::Compare(Comparison::Equal, operand)
                if *operand.ty.required() == Type::Bool && operand.constant().is_none() =>
            {
                vec![None]
            }
            Test::Compare(Comparison::Equal, operand) => vec![self.operand(operand, is_plain)?],
            Test::Compare(Comparison::NotEqual, _) | Test::Not(_) | Test::Holds(_) => vec![None],
            Test::Compare(comparison, operand) => {
                // Among texts, `< a` would be a text itself.
                let operand = self
                    .operand(operand, is_plain && *operand.ty.required() != Type::Text)?
                    .filter(|_| !is_plain || *operand.ty.required() != Type::Text);
                vec![operand.map(|operand| format!("{} {operand}", comparison.spelling()))]
            }
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let ends =
                    self.operand(&low.value, is_plain)?.zip(self.operand(&high.value, is_plain)?);
                let (open, close) =
                    (if low.included { '[' } else { '(' }, if high.included { ']' } else { ')' });
                let ends = ends.filter(|_| !is_plain || *low.value.ty.required() != Type::Text);
                vec![ends.map(|(low, high)| format!("{open}{low}..{high}{close}"))]
            }
            Test::AnyOf(tests) => tests
                .iter()
                .map(|test| self.alternatives(test, is_plain))
                .collect::<Outcome<_>>()?,
            Test::In(set) => match self.term(set)?.items.filter(|items| !items.is_empty()) {
                Some(items) => items.iter().map(|item| self.spelled(item, is_plain)).collect(),
                None => vec![None],
            },
            Test::Text(..) if is_plain => vec![None],
            Test::Text(kind, operand) => vec![Some(
                text_test(*kind, &Term::new("?", Level::Atom), self.term(operand)?)
                    .text
                    .to_string(),
            )],
        };
        // A sheet reads `>= 5, < 10` as one range.
        let bounds = parts.iter().flatten().filter(|part| part.starts_with(['<', '>'])).count();
        let is_range = is_plain && parts.len() == 2 && bounds == 2 && !is_outside(test);
        Ok(parts
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .filter(|_| !is_range)
            .map(|parts| parts.join(", ")))
    }

    fn operand(&self, expr: &Expr, is_plain: bool) -> Outcome<Option<String>> {
        Ok(self.spelled(&self.term(expr)?, is_plain))
    }

    fn spelled(&self, term: &Term, is_plain: bool) -> Option<String> {
        match (&term.constant, self.target) {
            (constant, _) if is_plain => self.plain(constant.as_ref()?),
            (Some(Value::Text(_)), _) | (Some(_), Target::Dmn) => Some(term.text.to_string()),
            (None, Target::Dmn) => Some(term.within(Level::Sum)),
            _ => Some(format!("({})", term.text)),
        }
    }

    /// The cell of an output.
    pub(super) fn result(&self, term: &Term, ty: &Type) -> String {
        let plain =
            term.constant.as_ref().filter(|_| *ty != Type::Any).and_then(|value| self.plain(value));
        let is_bare = ty.required().is_number()
            && term.text.starts_with(char::is_alphanumeric)
            && !term.text.contains(['(', '"', '[', '`'])
            && !term.text.starts_with("if ");
        match plain {
            _ if self.target == Target::Dmn => term.text.to_string(),
            Some(text) => text,
            None if is_bare || term.constant.is_some() && term.text.starts_with('"') => {
                term.text.to_string()
            }
            None => format!("({})", term.text),
        }
    }

    /// A constant as people write it in a sheet.
    pub(super) fn plain(&self, value: &Value) -> Option<String> {
        match value {
            // `1.250` could be a thousand.
            Value::Decimal(number) if number.scale() == 3 => Some(format!("{number}0")),
            Value::Null | Value::Bool(_) | Value::Int(_) | Value::Decimal(_) => {
                Some(value.to_string())
            }
            Value::Date(_) | Value::Time(_) | Value::DateTime(_) => Some(value.plain_text()),
            Value::Text(text) => is_bare_text(text).then(|| text.to_string()),
            _ => None,
        }
    }

    /// The test as an expression about `subject`, which is never `null` itself.
    pub(super) fn condition(
        &self,
        subject: &Term,
        is_optional: bool,
        test: &Test,
    ) -> Outcome<Term> {
        let compared = |comparison: Comparison, operand: &Expr| {
            Ok(Term::binary(
                subject,
                comparison.spelling(),
                &self.term(operand)?,
                Level::Comparison,
            ))
        };
        let guarded =
            |test: Term| if is_optional { self.unless_null(subject, &test) } else { test };
        Ok(match test {
            Test::Compare(comparison, operand) if comparison.is_order() => {
                guarded(compared(*comparison, operand)?)
            }
            Test::Compare(comparison, operand) => compared(*comparison, operand)?,
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let (from, to) = (
                    compared(low.order().mirrored(), &low.value)?,
                    compared(high.order(), &high.value)?,
                );
                guarded(Term::binary(&from, "and", &to, Level::And))
            }
            Test::In(set) => Term::call("list contains", &[self.term(set)?, subject.clone()]),
            Test::Text(kind, operand) => guarded(text_test(*kind, subject, self.term(operand)?)),
            Test::AnyOf(tests) => {
                let parts = tests
                    .iter()
                    .map(|test| self.condition(subject, is_optional, test))
                    .collect::<Outcome<Vec<_>>>()?;
                let either = parts
                    .into_iter()
                    .reduce(|left, right| Term::binary(&left, "or", &right, Level::Or));
                either.unwrap_or_else(|| Term::new("false", Level::Atom))
            }
            Test::Not(inner) => Term::call("not", &[self.condition(subject, is_optional, inner)?]),
            Test::Holds(condition) => self.term(condition)?,
        })
    }
}

fn text_test(kind: TextTest, subject: &Term, operand: Term) -> Term {
    let function = match kind {
        TextTest::StartsWith => "starts with",
        TextTest::EndsWith => "ends with",
        TextTest::Contains => "contains",
        TextTest::Matches => "matches",
    };
    Term::call(function, &[subject.clone(), operand])
}

/// Whether two bounds leave something out between them, as `< 5, > 10` does.
fn is_outside(test: &Test) -> bool {
    let Test::AnyOf(tests) = test else { return false };
    let [first @ Test::Compare(_, low), second @ Test::Compare(_, high)] = &tests[..] else {
        return false;
    };
    let misses = |test: &Test, value: &Expr| {
        value.constant().and_then(|value| test.accepts(value)) == Some(false)
    };
    misses(first, high) && misses(second, low)
}
