//! Expressions.

use tl_program::{
    ErrorCode, Type, Value,
    ir::{Arithmetic, Comparison, Expr, ExprKind, Logic},
};
use tl_syntax::Span;

use super::{
    frame::{Frame, Result},
    graph::{Kind, Term},
    symbolic::Symbolic,
};

impl Frame<'_> {
    /// Of a scalar.
    pub fn term(&mut self, expr: &Expr) -> Result<Term> {
        self.expr(expr).map(|value| value.term())
    }

    pub fn expr(&mut self, expr: &Expr) -> Result<Symbolic> {
        let (ty, span) = (&expr.ty, expr.span);
        let term = match &expr.kind {
            ExprKind::Feel(..) => return self.refuse(span, "uses FEEL that has no equal in TL"),
            _ if *ty == Type::Any => return self.refuse(span, "uses the type `any`"),
            ExprKind::Constant(value) => return Ok(self.graph.symbolic(value, ty)),
            ExprKind::Variable(id) => return self.variable(*id, span),
            ExprKind::Current(depth) => match self.currents.get(depth) {
                Some(value) => return Ok(value.clone()),
                None => return self.refuse(span, "has an error"),
            },
            ExprKind::Tuple(parts) => return self.all(parts).map(Symbolic::tuple),
            ExprKind::Set(chars) if *ty == Type::Text => {
                let chars = Vec::from_iter(self.all(chars)?.iter().map(Symbolic::term));
                self.graph.balanced("$0 || $1", &chars).unwrap_or_else(|| self.graph.text(""))
            }
            ExprKind::Set(elements) => {
                return Ok(Symbolic::set(
                    self.all(elements)?.into_iter().map(|it| (Term::TRUE, it)),
                ));
            }
            ExprKind::Component(tuple, index) => match self.expr(tuple)?.parts().get(*index) {
                Some(part) => return Ok(part.clone()),
                None => return self.refuse(span, "has an error"),
            },
            ExprKind::Element(set, index) => {
                let (set, index) = (self.expr(set)?, self.term(index)?);
                return Ok(self.element(&set, index, ty));
            }
            ExprKind::Convert(operand) => {
                let value = self.expr(operand)?;
                return self.converted(value, &operand.ty, ty, span);
            }
            ExprKind::Negate(operand) => {
                let (zero, operand) = (self.graph.symbolic(&ty.zero(), ty), self.term(operand)?);
                self.arithmetic(Arithmetic::Subtract, zero.term(), operand, ty, span)?
            }
            ExprKind::Arithmetic(operator, left, right) => {
                let (left, right) = (self.term(left)?, self.term(right)?);
                self.arithmetic(*operator, left, right, ty, span)?
            }
            ExprKind::Not(operand) => {
                let operand = self.term(operand)?;
                self.graph.not(operand)
            }
            ExprKind::Logic(logic, left, right) => self.logic(*logic, left, right)?,
            ExprKind::Compare(comparison, left, right) => {
                let subject = self.expr(left)?;
                self.compare(*comparison, &subject, &left.ty, right)?
            }
            ExprKind::EqualOrEnd(..) => return self.refuse(span, "compares the ends of sets"),
            ExprKind::Passes(subject, test) => {
                let value = self.expr(subject)?;
                self.test(&value, &subject.ty, test, span)?
            }
            ExprKind::Sets(operator, left, right) => {
                return self.sets(*operator, left, right, span);
            }
            ExprKind::Builtin(builtin, arguments) => {
                return self.builtin(*builtin, arguments, expr);
            }
            ExprKind::Coalesce(left, right) => {
                let value = self.expr(left)?;
                let is_null = self.graph.is_absent(&value);
                let other = self.guarded(is_null, |this| this.expr(right))?;
                let value = value.with_null(Term::FALSE);
                return Ok(self.graph.select_either(
                    is_null,
                    other.as_ref().unwrap_or(&value),
                    &value,
                ));
            }
            ExprKind::Iterate(iteration) => return self.iterate(iteration, expr),
            ExprKind::Call(call) => {
                let (value, error) = self.call(call, span)?;
                let fails = self.graph.is_not_null(error);
                self.fail_with(fails, error);
                return Ok(value);
            }
            ExprKind::Try(operand) => return self.attempt(operand, ty),
            ExprKind::Block(statements, value) => {
                self.enclosed(statements)?;
                return self.expr(value);
            }
            ExprKind::Undefined(words) => {
                return self.refuse(span, format!("has not defined `{words}`"));
            }
            ExprKind::Broken => return self.refuse(span, "has an error"),
        };
        Ok(Symbolic::Scalar(term))
    }

    pub fn all(&mut self, exprs: &[Expr]) -> Result<Vec<Symbolic>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// The result is a `ty`.
    pub fn arithmetic(
        &mut self,
        operator: Arithmetic,
        a: Term,
        b: Term,
        ty: &Type,
        span: Span,
    ) -> Result<Term> {
        Ok(match (operator, ty) {
            (Arithmetic::Power, _) => self.power(a, b, ty, span)?,
            (_, Type::Decimal) => self.decimal_arithmetic(operator, a, b),
            (_, Type::Int) => self.int_arithmetic(operator, a, b),
            _ => {
                let ordinal = self.int_arithmetic(operator, a, b);
                let within = self.graph.within_calendar(ordinal, ty);
                self.checked_over(within, &[ordinal], ErrorCode::Overflow)
            }
        })
    }

    /// By squaring, as the engine does it, so that it overflows and rounds at the same places.
    fn power(&mut self, mut base: Term, exponent: Term, ty: &Type, span: Span) -> Result<Term> {
        let whole = match self.graph.value(exponent) {
            Some(&Value::Int(whole)) => u8::try_from(whole).ok(),
            Some(Value::Decimal(whole)) if whole.is_integer() => u8::try_from(*whole).ok(),
            _ => None,
        };
        let Some(mut exponent) = whole else {
            return self.refuse(span, "has a power whose exponent is no constant from 0 to 255");
        };
        let mut power = None;
        while exponent > 0 {
            if exponent % 2 == 1 {
                let product =
                    power.map(|power| self.arithmetic(Arithmetic::Multiply, power, base, ty, span));
                power = Some(product.transpose()?.unwrap_or(base));
            }
            exponent /= 2;
            if exponent > 0 {
                base = self.arithmetic(Arithmetic::Multiply, base, base, ty, span)?;
            }
        }
        let one = Value::Int(1).widen(ty).unwrap_or(Value::Null);
        Ok(power.unwrap_or_else(|| self.graph.constant(one, Kind::of(ty))))
    }

    fn logic(&mut self, logic: Logic, left: &Expr, right: &Expr) -> Result<Term> {
        let left = self.term(left)?;
        let opposite = self.graph.not(left);
        let goes_on = match logic {
            Logic::And | Logic::Implies => left,
            Logic::Or => opposite,
            Logic::Iff => Term::TRUE,
        };
        let right = self.guarded(goes_on, |this| this.term(right))?.unwrap_or(Term::FALSE);
        Ok(match logic {
            Logic::And => self.graph.and(&[left, right]),
            Logic::Or => self.graph.or(&[left, right]),
            Logic::Implies => self.graph.or(&[opposite, right]),
            Logic::Iff => self.graph.compare(Comparison::Equal, left, right, Kind::Bool),
        })
    }
}
