//! Expressions.

use tl_program::{
    ErrorCode, Type, Value,
    ir::{
        Argument, Arithmetic, Call, Comparison, Expr, ExprKind, Iteration, IterationKind, Logic,
        SetOperator,
    },
};
use tl_syntax::Span;

use super::{
    frame::{Frame, Result},
    graph::{Kind, Term},
    symbolic::{Symbolic, element_type, part_types},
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

    fn converted(
        &mut self,
        value: Symbolic,
        from: &Type,
        to: &Type,
        span: Span,
    ) -> Result<Symbolic> {
        if from.holds_null() && !to.holds_null() {
            let is_null = self.graph.is_absent(&value);
            self.fail_if(is_null, ErrorCode::BadInput);
            return self.converted(value.with_null(Term::FALSE), from.required(), to, span);
        }
        let term = value.term();
        let term = match (from.required(), to.required()) {
            (from, to) if from == to => return Ok(value),
            (Type::Null | Type::Unknown, _) => return Ok(self.graph.symbolic(&to.zero(), to)),
            (Type::Bool, Type::Int) => {
                self.graph.sql("CAST(CAST($0 AS INTEGER) AS BIGINT)", &[term])
            }
            (Type::Bool, Type::Decimal) => {
                let whole = self.graph.sql("CAST(CAST($0 AS INTEGER) AS BIGINT)", &[term]);
                self.graph.int_to_decimal(whole)
            }
            (Type::Int, Type::Decimal) => self.graph.int_to_decimal(term),
            (Type::Date, Type::DateTime) => self.graph.sql("CAST($0 AS BIGINT) * 86400", &[term]),
            (Type::Tuple(_), Type::Tuple(_)) | (Type::Set(_), Type::Set(_)) => {
                let is_present = self.graph.not(term);
                let converted =
                    self.guarded(is_present, |this| this.converted_parts(&value, from, to, span))?;
                let converted = converted.unwrap_or_else(|| self.graph.symbolic(&to.zero(), to));
                return Ok(converted.with_null(term));
            }
            (Type::Set(_), Type::Text) if value.elements().is_empty() => self.graph.text(""),
            _ => return self.refuse(span, format!("converts `{from}` to `{to}`")),
        };
        Ok(Symbolic::Scalar(term))
    }

    fn converted_parts(
        &mut self,
        value: &Symbolic,
        from: &Type,
        to: &Type,
        span: Span,
    ) -> Result<Symbolic> {
        if let Symbolic::Tuple { parts, .. } = value {
            let parts = parts.iter().zip(part_types(from).iter().zip(part_types(to)));
            let parts =
                parts.map(|(part, (from, to))| self.converted(part.clone(), from, to, span));
            return parts.collect::<Result<Vec<_>>>().map(Symbolic::tuple);
        }
        let (from, to, mut elements) = (element_type(from), element_type(to), Vec::new());
        for (is_there, element) in value.elements() {
            let element =
                self.guarded(*is_there, |this| this.converted(element.clone(), from, to, span))?;
            elements.extend(element.map(|element| (*is_there, element)));
        }
        Ok(Symbolic::set(elements))
    }

    /// The element is a `ty`.
    fn element(&mut self, set: &Symbolic, index: Term, ty: &Type) -> Symbolic {
        let count = self.count(set);
        let is_within = self.graph.sql("$0 BETWEEN 1 AND $1", &[index, count]);
        self.fail_unless(is_within, ErrorCode::IndexOutOfRange);
        if let Symbolic::Scalar(text) = *set {
            let one = self.graph.int(1);
            return Symbolic::Scalar(self.graph.substring(text, index, one));
        }
        let (zero, mut position, mut arms) =
            (self.graph.symbolic(&ty.zero(), ty), self.graph.int(0), Vec::new());
        for (is_there, element) in set.elements() {
            position = match (self.graph.int_value(position), *is_there) {
                (Some(before), Term::TRUE) => self.graph.int(before + 1),
                _ => self.graph.sql("$0 + CAST($1 AS INTEGER)", &[position, *is_there]),
            };
            let is_at = self.graph.compare(Comparison::Equal, index, position, Kind::Int);
            arms.push((self.graph.and(&[*is_there, is_at]), element));
        }
        if arms.is_empty() { zero } else { self.graph.select(&arms) }
    }

    /// Of a set or a text.
    pub fn count(&mut self, set: &Symbolic) -> Term {
        if let Symbolic::Scalar(text) = *set {
            return self.graph.sql("length($0)", &[text]);
        }
        let (certain, others): (Vec<Term>, Vec<_>) =
            set.elements().iter().map(|element| element.0).partition(|&it| it == Term::TRUE);
        let mut counts =
            Vec::from_iter(others.iter().map(|&it| self.graph.sql("CAST($0 AS INTEGER)", &[it])));
        counts.push(self.graph.int(certain.len() as i64));
        self.graph.balanced("$0 + $1", &counts).unwrap_or(counts[0])
    }

    fn sets(
        &mut self,
        operator: SetOperator,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Result<Symbolic> {
        let (a, b) = (self.expr(left)?, self.expr(right)?);
        match (operator, left.ty == Type::Text) {
            (SetOperator::Union, true) => {
                return Ok(Symbolic::Scalar(self.graph.sql("$0 || $1", &[a.term(), b.term()])));
            }
            (_, true) => return self.refuse(span, "takes a text for a set of chars"),
            (SetOperator::Union, false) => {
                return Ok(Symbolic::set([a.elements(), b.elements()].concat()));
            }
            (_, false) => {}
        }
        let mut kept = Vec::new();
        for (is_there, element) in a.elements() {
            let occurs = self.occurs(element, element_type(&left.ty), &b, span)?;
            let wanted =
                if operator == SetOperator::Intersection { occurs } else { self.graph.not(occurs) };
            kept.push((self.graph.and(&[*is_there, wanted]), element.clone()));
        }
        if operator != SetOperator::Subset {
            return Ok(Symbolic::set(kept));
        }
        let has_other = self.graph.or(&Vec::from_iter(kept.iter().map(|element| element.0)));
        Ok(Symbolic::Scalar(self.graph.not(has_other)))
    }

    fn iterate(&mut self, iteration: &Iteration, expr: &Expr) -> Result<Symbolic> {
        let Iteration { kind, set, filter, body } = iteration;
        if set.ty == Type::Text || expr.ty == Type::Text {
            return self.refuse(expr.span, "has a loop over the chars of a text");
        }
        let (set, mut is_open, mut results) = (self.expr(set)?, Term::TRUE, Vec::new());
        let depth = (0..).find(|depth| !self.currents.contains_key(depth)).unwrap_or_default();
        for (is_there, element) in set.elements() {
            self.check_size(expr.span)?;
            self.currents.insert(depth, element.clone());
            let mut is_taken = self.graph.and(&[is_open, *is_there]);
            if let Some(filter) = filter {
                let passes = self.guarded(is_taken, |this| this.term(filter))?;
                is_taken = self.graph.and(&[is_taken, passes.unwrap_or(Term::FALSE)]);
            }
            let Some(value) = self.guarded(is_taken, |this| this.expr(body))? else { continue };
            let decides = match kind {
                IterationKind::Collect => Term::FALSE,
                IterationKind::Some => value.term(),
                IterationKind::Every => self.graph.not(value.term()),
            };
            let has_decided = self.graph.and(&[is_taken, decides]);
            let goes_on = self.graph.not(has_decided);
            is_open = self.graph.and(&[is_open, goes_on]);
            results.push((is_taken, value));
        }
        self.currents.remove(&depth);
        Ok(match kind {
            IterationKind::Collect => Symbolic::set(results),
            IterationKind::Some => Symbolic::Scalar(self.graph.not(is_open)),
            IterationKind::Every => Symbolic::Scalar(is_open),
        })
    }

    /// The call's value and its error.
    fn call(&mut self, call: &Call, span: Span) -> Result<(Symbolic, Term)> {
        let mut arguments = Vec::new();
        for argument in &call.arguments {
            arguments.push(match argument {
                Argument::Value(value) => self.expr(value)?,
                Argument::InOut(place) => self.load(place, span)?,
            });
        }
        let outcome = self.request(call, arguments, span)?;
        for (argument, value) in call.arguments.iter().zip(&outcome.locals) {
            if let (Argument::InOut(place), Some(value)) = (argument, value) {
                // The callee's failure comes before any of the copy.
                let fails = self.graph.is_not_null(outcome.error);
                self.fail_with(fails, outcome.error);
                self.assign(place, value.clone(), span)?;
            }
        }
        let outputs = Vec::from_iter(outcome.outputs(self.program.routine(call.routine)).cloned());
        let value = match &outputs[..] {
            [] => Symbolic::Scalar(self.graph.null(Kind::Text)),
            [only] => only.clone(),
            _ => Symbolic::tuple(outputs),
        };
        Ok((value, outcome.error))
    }

    /// `try(T(…))`.
    fn attempt(&mut self, operand: &Expr, ty: &Type) -> Result<Symbolic> {
        let ExprKind::Call(call) = &operand.kind else {
            return self.refuse(operand.span, "has an error");
        };
        let (value, error) = self.call(call, operand.span)?;
        let refusals = ErrorCode::expectable().filter(|code| code.is_refusal());
        let refusals = Vec::from_iter(refusals.map(|code| self.graph.text(code.name())));
        let (has_failed, is_refusal) =
            (self.graph.is_not_null(error), self.graph.is_among(error, &refusals, Kind::Text));
        let is_other = self.graph.not(is_refusal);
        let fails = self.graph.and(&[has_failed, is_other]);
        self.fail_with(fails, error);
        let null = self.graph.symbolic(&Value::Null, ty);
        Ok(self.graph.select_either(has_failed, &null, &value))
    }
}
