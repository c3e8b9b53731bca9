//! Expressions and tests.

use tl_program::{
    ErrorCode, Type, Value,
    ir::{Arithmetic, Builtin, Comparison, Expr, ExprKind, Logic, Node, Test, TextTest},
};
use tl_syntax::Span;

use super::{Cause, Run, hazard::own_failure};
use crate::model::{Operator, Proposition, Term, ValueSet};

/// What a test is applied to. A test that is a whole condition has none.
pub(super) type Subject<'s> = Option<(&'s Term, &'s Type)>;

impl Run<'_, '_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Term {
        if self.path.is_dead {
            return Term::Constant(expr.ty.zero());
        }
        let term = self.unnamed_value(expr);
        if let (Term::Dim(dim), true) = (&term, self.is_outermost()) {
            self.space.written_at(*dim, expr.span);
        }
        term
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Proposition {
        self.value(expr).holds()
    }

    pub(super) fn values(&mut self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|own| self.value(own)).collect()
    }

    fn unnamed_value(&mut self, expr: &Expr) -> Term {
        let ty = &expr.ty;
        match &expr.kind {
            ExprKind::Constant(value) => Term::Constant(value.clone()),
            ExprKind::Variable(id) => self.read(*id),
            ExprKind::Tuple(parts) => Term::tuple_of(self.values(parts), ty),
            ExprKind::Set(parts) => {
                Term::set_of(self.values(parts), ty.element().unwrap_or(&Type::Unknown))
            }
            ExprKind::Component(whole, index) => {
                let term = self.value(whole);
                self.must_be_present(&term, &whole.ty, whole.span);
                self.space.component(&term, *index, ty)
            }
            ExprKind::Element(set, index) => {
                let (set, index) = (self.value(set), self.value(index));
                self.must_index(&set, &index, [0, 0], expr.span);
                self.space.element(&set, &index, ty)
            }
            ExprKind::Convert(operand)
                if *ty.required() == Type::Date
                    && matches!(&operand.kind, ExprKind::Feel(code, _) if code.is_today()) =>
            {
                self.space.unknown(Operator::Today, Vec::new(), &Type::Date)
            }
            ExprKind::Convert(operand) => {
                let term = self.value(operand);
                self.convert(term, &operand.ty, ty, operand.span)
            }
            ExprKind::Negate(operand) => {
                let term = self.value(operand);
                self.space.arithmetic(Arithmetic::Subtract, &Term::int(0), &term, ty)
            }
            ExprKind::Arithmetic(operator, left, right) => {
                self.arithmetic(*operator, [left, right], expr)
            }
            ExprKind::Not(operand) => Term::of_truth(!self.condition(operand)),
            ExprKind::Logic(logic, left, right) => Term::of_truth(self.logic(*logic, left, right)),
            ExprKind::Compare(how, left, right) => {
                let (a, b) = (self.value(left), self.value(right));
                Term::of_truth(self.space.compare(*how, &a, &b, &left.ty))
            }
            ExprKind::EqualOrEnd(left, right) => {
                [left, right].into_iter().for_each(|side| self.element_or_end(side));
                self.opaque(expr)
            }
            ExprKind::Passes(subject, test) => {
                let term = self.value(subject);
                Term::of_truth(self.passes(Some((&term, &subject.ty)), test))
            }
            ExprKind::Sets(operator, left, right) => {
                let (a, b) = (self.value(left), self.value(right));
                self.space.combine(*operator, a, b, &left.ty)
            }
            ExprKind::Builtin(builtin, operands) => {
                let operands = self.values(operands);
                self.builtin(*builtin, operands, expr)
            }
            ExprKind::Coalesce(left, right) => self.coalesce(left, right, ty),
            ExprKind::Call(call) => self.call(call, expr),
            ExprKind::Try(operand) => self.attempt(operand, ty),
            ExprKind::Block(body, value) => self.block(body, value, expr),
            ExprKind::Iterate(iteration) => self.iterate(iteration, expr),
            ExprKind::Current(depth) if let Some(element) = self.elements.get(*depth) => {
                element.clone()
            }
            ExprKind::Feel(_, operands) => {
                self.values(operands);
                self.opaque(expr)
            }
            ExprKind::Current(_) | ExprKind::Undefined(_) | ExprKind::Broken => self.opaque(expr),
        }
    }

    fn logic(&mut self, logic: Logic, left: &Expr, right: &Expr) -> Proposition {
        let first = self.condition(left);
        let goes_on = |_: &mut Self| match logic {
            Logic::And | Logic::Implies => first.clone(),
            Logic::Or => !first.clone(),
            Logic::Iff => Proposition::TRUE,
        };
        let second = self.guarded(Node::Expr(right), goes_on, |run| Some(run.condition(right)));
        let second = second.unwrap_or(Proposition::FALSE);
        match logic {
            Logic::And => first.and(second),
            Logic::Or => first.or(second),
            Logic::Implies => first.implies(second),
            Logic::Iff => self.space.agree(first, second),
        }
    }

    fn coalesce(&mut self, left: &Expr, right: &Expr, ty: &Type) -> Term {
        let first = self.value(left);
        let is_null = self.is_null(&first, &left.ty);
        let second =
            self.guarded(Node::Expr(right), |_| is_null.clone(), |run| Some(run.value(right)));
        self.space
            .choice(vec![(!is_null.clone(), first), (is_null, second.unwrap_or(Term::NULL))], ty)
    }

    fn arithmetic(&mut self, operator: Arithmetic, operands: [&Expr; 2], expr: &Expr) -> Term {
        let [left, right] = operands.map(|own| self.value(own));
        let sign = |run: &mut Self, term: &Term, how| {
            let sum = run.space.linear(term);
            run.space.sign_is(sum, how)
        };
        match operator {
            _ if self.start == super::Start::Anywhere => {}
            Arithmetic::Divide | Arithmetic::Modulo => {
                let is_zero = sign(self, &right, Comparison::Equal);
                self.fails_if(
                    is_zero,
                    ErrorCode::DivisionByZero,
                    Cause::Divisor(operands[1].span),
                    expr.span,
                );
            }
            Arithmetic::Power if expr.ty == Type::Int => {
                let is_negative = sign(self, &right, Comparison::Less);
                self.fails_if(is_negative, ErrorCode::BadInput, Cause::Power, expr.span);
            }
            Arithmetic::Power => {
                let divides =
                    sign(self, &left, Comparison::Equal).and(sign(self, &right, Comparison::Less));
                self.fails_if(
                    divides,
                    ErrorCode::DivisionByZero,
                    Cause::Divisor(operands[0].span),
                    expr.span,
                );
                let whole = self.space.builtin(Builtin::Floor, vec![right.clone()], &Type::Int);
                let is_root =
                    self.space.arithmetic(Arithmetic::Subtract, &right, &whole, &Type::Decimal);
                let is_unreal = sign(self, &left, Comparison::Less).and(sign(
                    self,
                    &is_root,
                    Comparison::NotEqual,
                ));
                self.fails_if(is_unreal, ErrorCode::BadInput, Cause::Power, expr.span);
            }
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => {}
        }
        self.space.arithmetic(operator, &left, &right, &expr.ty)
    }

    fn builtin(&mut self, builtin: Builtin, operands: Vec<Term>, expr: &Expr) -> Term {
        let term = self.space.builtin(builtin, operands.clone(), &expr.ty);
        let Some(code) = own_failure(builtin).filter(|_| self.start != super::Start::Anywhere)
        else {
            return term;
        };
        let mut is_between = |term: &Term, low: &Term, high: &Term| {
            let above = self.space.compare(Comparison::LessOrEqual, low, term, &Type::Int);
            above.and(self.space.compare(Comparison::LessOrEqual, term, high, &Type::Int))
        };
        let mut are_within = |bounds: [(i64, i64); 3]| {
            let each = operands.iter().zip(bounds);
            Proposition::all(
                each.map(|(term, (low, high))| is_between(term, &Term::int(low), &Term::int(high))),
            )
        };
        let succeeds = match (builtin, &*operands) {
            (Builtin::MakeTime, _) => are_within([(0, 23), (0, 59), (0, 59)]),
            (Builtin::MakeDate, _) if term.constant().is_none() => {
                let [surely, perhaps] =
                    [28, 31].map(|days| are_within([(1, 9999), (1, 12), (1, days)]));
                surely.or(perhaps.and(self.succeeds(&term)))
            }
            (Builtin::Subscript, [index, low, high]) => is_between(index, low, high),
            (Builtin::Least | Builtin::Greatest, [set]) => {
                let card = self.space.card(set);
                self.space.compare(Comparison::Greater, &card, &Term::int(0), &Type::Int)
            }
            _ if term.constant().is_some() => Proposition::TRUE,
            _ => self.succeeds(&term),
        };
        self.fails_if(!succeeds, code, Cause::Builtin(builtin), expr.span);
        term
    }

    /// That the evaluation which gives the term does not fail. Nothing is known of that.
    pub(super) fn succeeds(&mut self, term: &Term) -> Proposition {
        self.space.unknown(Operator::Succeeds, vec![term.clone()], &Type::Bool).holds()
    }

    pub(super) fn is_null(&mut self, term: &Term, ty: &Type) -> Proposition {
        match term {
            Term::Dim(_) | Term::Constant(_) => {
                self.space.member(term, ty, &ValueSet::of(&Value::Null))
            }
            Term::Sum(..) | Term::Truth(_) | Term::Tuple(_) | Term::Set(_) => Proposition::FALSE,
        }
    }

    pub(super) fn must_be_present(&mut self, term: &Term, ty: &Type, span: Span) {
        if matches!(ty, Type::Optional(_) | Type::Null) {
            let is_null = self.is_null(term, ty);
            self.fails_if(is_null, ErrorCode::BadInput, Cause::Null, span);
        }
    }

    /// The index must lie within the set, or at most so far `beyond` its first and last element.
    pub(super) fn must_index(&mut self, set: &Term, index: &Term, beyond: [i64; 2], span: Span) {
        if self.start != super::Start::Anywhere {
            let (index, last) =
                (self.space.linear(index), self.space.card_sum(set).shifted(beyond[1]));
            let is_below =
                self.space.sign_is(index.clone().shifted(beyond[0] - 1), Comparison::Less);
            let is_outside =
                is_below.or(self.space.sign_is(index.minus(last), Comparison::Greater));
            self.fails_if(is_outside, ErrorCode::IndexOutOfRange, Cause::Index, span);
        }
    }

    fn element_or_end(&mut self, expr: &Expr) {
        let ExprKind::Element(set, index) = &expr.kind else { return drop(self.value(expr)) };
        let (set, index) = (self.value(set), self.value(index));
        self.must_index(&set, &index, [1, 1], expr.span);
    }

    pub(super) fn passes(&mut self, subject: Subject<'_>, test: &Test) -> Proposition {
        let (term, ty) = subject.unwrap_or((&Term::NULL, &Type::Unknown));
        if let Some(passes) = self.space.passes_constants(term, ty, test) {
            return passes;
        }
        match test {
            Test::Compare(how, operand) => {
                let operand = self.value(operand);
                self.space.compare(*how, term, &operand, ty)
            }
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let from = self.value(&low.value);
                let above = self.space.compare(low.order(), &from, term, ty);
                let to = self.guarded(
                    Node::Expr(&high.value),
                    |_| above.clone(),
                    |run| Some(run.value(&high.value)),
                );
                above.and(self.space.compare(high.order(), term, &to.unwrap_or(Term::NULL), ty))
            }
            Test::In(set) => {
                let set = self.value(set);
                self.space.occurs(term, ty, &set)
            }
            Test::Text(kind, operand) => {
                let text = self.value(operand);
                if *kind == TextTest::Matches && text.constant().is_none() {
                    let pattern =
                        self.space.unknown(Operator::Text(*kind), vec![text.clone()], &Type::Bool);
                    self.fails_if(
                        !pattern.holds(),
                        ErrorCode::BadInput,
                        Cause::Pattern,
                        operand.span,
                    );
                }
                self.space.has_text(*kind, term, &text)
            }
            Test::AnyOf(tests) => tests.iter().fold(Proposition::FALSE, |earlier, test| {
                let own = self.guarded(
                    Node::Test(test),
                    |_| !earlier.clone(),
                    |run| Some(run.passes(subject, test)),
                );
                earlier.or(own.unwrap_or(Proposition::FALSE))
            }),
            Test::Not(test) => !self.passes(subject, test),
            Test::Holds(condition) => self.condition(condition),
        }
    }
}
