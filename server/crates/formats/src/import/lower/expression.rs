//! FEEL's operators in TL's spelling.

use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::conditions::ValueTest;
use super::days::duration;
use super::term::{Term, Tightness, common, is_known, noun};
use super::variable::Source;
use crate::import::feel::{Expr, Operator, Test, Unsupported, unsupported};

type Lowered = Result<Term, Unsupported>;

impl Routine<'_> {
    pub(super) fn term(&mut self, expr: &Expr) -> Lowered {
        match expr {
            Expr::Constant(value) => Ok(Term::constant(value)),
            Expr::Path(path) => {
                let index = self.variable(path)?;
                let variable = &self.variables[index];
                let outputs_of = match variable.source {
                    Source::Result(decision) if matches!(variable.ty, Type::Tuple(_)) => {
                        Some(decision)
                    }
                    _ => None,
                };
                Ok(Term { outputs_of, ..variable.term() })
            }
            Expr::Subject => match self.subject.clone() {
                Some(subject) => self.charged(subject),
                None => unsupported("`?` stands for nothing here"),
            },
            Expr::Negate(operand) => {
                let operand = self.operand(operand, &Type::Decimal)?;
                let text = format!("-{}", operand.within(Tightness::Atom));
                let whole = operand.whole.and_then(i64::checked_neg);
                Ok(Term {
                    whole,
                    ..Term::new(text, operand.ty.required().clone(), Tightness::Power)
                })
            }
            Expr::Binary(operator, operands) => self.binary(*operator, operands),
            Expr::Passes(subject, tests) => {
                self.settle_by_tests(subject, tests);
                let subject = self.term(subject)?;
                self.passes(&subject, tests)
            }
            Expr::If(operands) => {
                let (condition, [chosen, other], ty) = self.choice(operands)?;
                let (chosen, other) = (chosen.text, other.text);
                let text = format!("(if {condition} then {chosen} else {other})");
                Ok(Term::new(text, ty, Tightness::Atom))
            }
            Expr::List(items) => {
                let (items, ty) = self.alike(items.iter())?;
                let texts: Vec<_> = items.into_iter().map(|item| item.text).collect();
                Ok(Term::new(
                    format!("{{{}}}", texts.join(", ")),
                    Type::set_of(ty),
                    Tightness::Atom,
                ))
            }
            Expr::Call(name, arguments) => self.call(name, arguments),
        }
    }

    /// The term of an expression that must be of the type `ty`.
    pub(super) fn typed(&mut self, expr: &Expr, ty: &Type) -> Lowered {
        self.settle(expr, ty.required());
        let term = self.term(expr)?;
        common(ty, &term.ty)?;
        Ok(term)
    }

    /// As [`Self::typed`], where TL takes no `null`.
    pub(super) fn operand(&mut self, expr: &Expr, ty: &Type) -> Lowered {
        let term = self.typed(expr, ty)?;
        if term.ty == Type::Null { unsupported("it computes with `null`") } else { Ok(term) }
    }

    /// Gives the type to the undeclared names whose value `expr` passes on.
    pub(super) fn settle(&mut self, expr: &Expr, ty: &Type) {
        match expr {
            Expr::Path(path) => {
                if let Ok(index) = self.variable(path) {
                    self.variables[index].settle(ty);
                }
            }
            Expr::Subject => {
                if let Some(heading) = self.heading.take() {
                    self.settle(&heading, ty);
                    self.heading = Some(heading);
                }
            }
            Expr::Binary(Operator::Add, operands) if *ty == Type::Text => {
                operands.iter().for_each(|operand| self.settle(operand, ty));
            }
            Expr::If(operands) => operands[1..].iter().for_each(|operand| self.settle(operand, ty)),
            _ => {}
        }
    }

    pub(super) fn settle_by_tests(&mut self, subject: &Expr, tests: &[Test]) {
        for value in Test::operands(tests).into_iter().filter_map(Expr::constant) {
            self.settle(subject, &super::term::type_of(value));
        }
    }

    /// The terms of expressions that must be of one type, and that type.
    pub(super) fn alike<'expr>(
        &mut self,
        exprs: impl Iterator<Item = &'expr Expr> + Clone,
    ) -> Result<(Vec<Term>, Type), Unsupported> {
        let terms: Vec<_> = exprs.clone().map(|expr| self.term(expr)).collect::<Result<_, _>>()?;
        let ty = terms.iter().try_fold(Type::Unknown, |ty, term| common(&ty, &term.ty))?;
        if is_known(&ty) {
            exprs.for_each(|expr| self.settle(expr, ty.required()));
        }
        Ok((terms, ty))
    }

    /// The condition of an `if`, its two branches, and their type.
    fn choice(&mut self, operands: &[Expr; 3]) -> Result<(String, [Term; 2], Type), Unsupported> {
        let condition = self.typed(&operands[0], &Type::Bool)?;
        let (branches, ty) = self.pair(&operands[1..])?;
        // FEEL takes the second branch for `null`.
        let is_optional = condition.ty != Type::Bool;
        let text = condition.within(if is_optional { Tightness::Sum } else { Tightness::Or });
        Ok((if is_optional { text + " = true" } else { text }, branches, ty))
    }

    fn pair(&mut self, operands: &[Expr]) -> Result<([Term; 2], Type), Unsupported> {
        let (terms, ty) = self.alike(operands.iter())?;
        terms.try_into().map(|terms| (terms, ty)).or_else(|_| unsupported("it needs two operands"))
    }

    fn binary(&mut self, operator: Operator, operands: &[Expr; 2]) -> Lowered {
        let (spelling, tightness) = match operator {
            Operator::Compare(comparison) => return self.comparison(comparison, operands),
            Operator::Or => ("or", Tightness::Or),
            Operator::And => ("and", Tightness::And),
            Operator::Add => ("+", Tightness::Sum),
            Operator::Subtract => ("-", Tightness::Sum),
            Operator::Multiply => ("*", Tightness::Product),
            Operator::Divide => ("/", Tightness::Product),
            Operator::Power => ("^", Tightness::Power),
        };
        let [first, second] = operands;
        let (mut left, right, mut ty) = match (tightness, duration(second)) {
            (Tightness::Or | Tightness::And, _) => {
                let (left, right) =
                    (self.typed(first, &Type::Bool)?, self.typed(second, &Type::Bool)?);
                match (&left.ty, &right.ty) {
                    (Type::Null, _) => return Ok(beside_null(&right, operator)),
                    (_, Type::Null) => return Ok(beside_null(&left, operator)),
                    _ => (left, right, Type::Bool),
                }
            }
            (Tightness::Sum, Some(days)) => {
                (self.operand(first, &Type::Date)?, Term::constant(&Value::Int(days)), Type::Date)
            }
            _ => {
                let ([left, right], ty) = self.pair(operands)?;
                let by_zero = operator == Operator::Divide && right.text == "0";
                if left.ty == Type::Null || right.ty == Type::Null || by_zero {
                    return Ok(Term::constant(&Value::Null));
                }
                match (ty.required(), operator) {
                    (Type::Date, Operator::Subtract) => return unsupported("TL has no durations"),
                    (Type::Text, Operator::Add) | (Type::Int | Type::Decimal, _) => {}
                    (Type::Unknown, _) => {
                        operands.iter().for_each(|o| self.settle(o, &Type::Decimal))
                    }
                    (ty, _) => {
                        return unsupported(format!("`{spelling}` does not apply to {}", noun(ty)));
                    }
                }
                let ty = if is_known(&ty) { ty.required().clone() } else { Type::Decimal };
                (left, right, ty)
            }
        };
        let folded = left.whole.zip(right.whole).map(|(left, right)| match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            _ => None,
        });
        let overflows = folded == Some(None);
        if ty == Type::Int && (overflows || matches!(operator, Operator::Divide | Operator::Power))
        {
            (left, ty) = (left.into_decimal(), Type::Decimal);
        }
        let (left_tightness, right_tightness) = match tightness {
            Tightness::Or => (tightness, Tightness::And),
            Tightness::And => (tightness, Tightness::Not),
            Tightness::Sum => (tightness, Tightness::Product),
            Tightness::Product => (tightness, Tightness::Power),
            _ => (Tightness::Atom, Tightness::Atom),
        };
        let (left, right) = (left.within(left_tightness), right.within(right_tightness));
        let text = format!("{left} {spelling} {right}");
        Ok(Term { whole: folded.flatten(), ..Term::new(text, ty, tightness) })
    }

    fn comparison(&mut self, comparison: Comparison, operands: &[Expr; 2]) -> Lowered {
        if operands.contains(&Expr::NULL) {
            operands.iter().for_each(|operand| self.settle(operand, &Type::Null));
        }
        let ([left, right], ty) = self.pair(operands)?;
        if comparison.is_order() && ty == Type::Unknown {
            operands.iter().for_each(|operand| self.settle(operand, &Type::Decimal));
        } else if comparison.is_order() && !ty.is_ordered() {
            return unsupported(format!("{} has no order", noun(&ty)));
        }
        let (left, right) = (left.within(Tightness::Sum), right.within(Tightness::Sum));
        let text = format!("{left} {} {right}", comparison.spelling());
        Ok(Term::new(text, Type::Bool, Tightness::Comparison))
    }

    /// Whether `subject` passes any of the tests, as one condition.
    pub(super) fn passes(&mut self, subject: &Term, tests: &[Test]) -> Lowered {
        let conditions = tests.iter().map(|test| self.passes_one(subject, test));
        let conditions: Vec<_> = conditions.collect::<Result<_, _>>()?;
        if let [only] = &conditions[..] {
            return Ok(only.clone());
        }
        let texts: Vec<_> = conditions.iter().map(|c| c.within(Tightness::Or)).collect();
        Ok(Term::new(texts.join(" or "), Type::Bool, Tightness::Or))
    }

    fn passes_one(&mut self, subject: &Term, test: &Test) -> Lowered {
        let cell = match test {
            Test::Not(tests) => return Ok(negation(&self.passes(subject, tests)?)),
            Test::Holds(condition) => {
                let outer = self.subject.replace(subject.clone());
                let condition = self.operand(condition, &Type::Bool);
                self.subject = outer;
                return condition;
            }
            Test::Compare(..) | Test::Range(_) => match self.value_test(test, &subject.ty)? {
                ValueTest::Cell(cell) => cell,
                ValueTest::Condition(condition) => return Ok(condition),
            },
        };
        let tested = self.charged(subject.clone())?.within(Tightness::Sum);
        let text = match test {
            Test::Range(_) => format!("{tested} in {{{cell}}}"),
            _ if cell.starts_with(['<', '>', '=', '!', 'i']) => format!("{tested} {cell}"),
            _ => format!("{tested} = {cell}"),
        };
        Ok(Term::new(text, Type::Bool, Tightness::Comparison))
    }
}

pub(super) fn negation(condition: &Term) -> Term {
    Term::new(format!("not {}", condition.within(Tightness::Atom)), Type::Bool, Tightness::Not)
}

/// `other and null` or `other or null`, which FEEL leaves `null` unless `other` settles it.
fn beside_null(other: &Term, operator: Operator) -> Term {
    if other.ty == Type::Null {
        return other.clone();
    }
    let (other, settling) = (other.within(Tightness::Sum), operator == Operator::Or);
    let text = format!("(if {other} = {settling} then {settling} else null)");
    Term::new(text, Type::Bool.optional(), Tightness::Atom)
}
