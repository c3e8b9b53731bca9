//! Conversions between types.

use tl_program::{ErrorCode, Type, Value, any, ir::Comparison};
use tl_syntax::Span;

use super::{Cause, Run};
use crate::model::{Operator, Proposition, Term};

const SECONDS_PER_DAY: i64 = 86_400;

impl Run<'_, '_> {
    pub(super) fn convert(&mut self, term: Term, from: &Type, to: &Type, span: Span) -> Term {
        if *from == Type::Any && *to != Type::Any {
            return self.convert_any(term, to, span);
        }
        if !matches!(to, Type::Optional(_) | Type::Any | Type::Unknown | Type::Null) {
            self.must_be_present(&term, from, span);
        }
        if let Some(value) = term.constant().and_then(|own| own.widen(to)) {
            return Term::Constant(value);
        }
        let is_number = |ty: &Type| matches!(ty, Type::Bool | Type::Int | Type::Decimal);
        let is_optional = matches!(from, Type::Optional(_)) && matches!(to, Type::Optional(_));
        match (from.required(), to.required(), &term) {
            (.., Term::Constant(Value::Null))
            | (Type::Unknown | Type::Null, ..)
            | (_, Type::Unknown, _) => term,
            (from, to, _) if from == to || is_number(from) && is_number(to) => term,
            (Type::Date, Type::DateTime, _) => self.where_present(&term, from, to, |run| {
                let seconds = run.space.linear(&term).scaled(SECONDS_PER_DAY);
                run.space.of_sum(seconds, &Type::DateTime)
            }),
            (Type::Tuple(own), Type::Tuple(wanted), _) if !is_optional || !can_fail(from, to) => {
                self.where_present(&term, from, to, |run| {
                    let part = |(index, (own, wanted))| {
                        let part = run.space.component(&term, index, own);
                        run.convert(part, own, wanted, span)
                    };
                    Term::tuple_of(
                        own.iter().zip(wanted.iter()).enumerate().map(part).collect(),
                        to,
                    )
                })
            }
            (own, wanted, Term::Set(elements))
                if let Some((own, wanted)) = own.element().zip(wanted.element()) =>
            {
                Term::set_of(
                    elements
                        .iter()
                        .map(|element| self.convert(element.clone(), own, wanted, span))
                        .collect(),
                    wanted,
                )
            }
            _ => self.convert_unseen(term, from, to, span),
        }
    }

    /// `null` if the term is and may stay so, and else what `present` gives.
    fn where_present(
        &mut self,
        term: &Term,
        from: &Type,
        to: &Type,
        present: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let value = present(self);
        if !matches!((from, to), (Type::Optional(_), Type::Optional(_))) {
            return value;
        }
        let is_null = self.is_null(term, from);
        self.space.choice(vec![(!is_null.clone(), value), (is_null, Term::NULL)], to)
    }

    /// A value of another kind is `null` where the type allows that, and false as a condition.
    fn convert_any(&mut self, term: Term, to: &Type, span: Span) -> Term {
        if let Some(Ok(value)) = term.constant().map(|own| any::convert(own, to)) {
            return Term::Constant(value);
        }
        // As `T?`, so that conversions of one value to `T` and to `T?` agree.
        let (target, is_null) = (to.clone().optional(), self.is_null(&term, &Type::Any));
        let (dim, is_new) = self.space.apply(Operator::Convert, vec![term], &target);
        let gives_null = self.is_null(&Term::Dim(dim), &target);
        if is_new {
            self.space.assume(dim, is_null.implies(gives_null.clone()));
        }
        if *to == Type::Bool {
            return Term::Truth(Proposition::is_true(dim));
        }
        if can_fail(&Type::Any, to) {
            self.fails_if(gives_null, ErrorCode::BadInput, Cause::Conversion, span);
        }
        Term::Dim(dim)
    }

    /// A conversion of which only `null` and the size of a set are followed.
    fn convert_unseen(&mut self, term: Term, from: &Type, to: &Type, span: Span) -> Term {
        let is_null = self.is_null(&term, from);
        let (dim, is_new) = self.space.apply(Operator::Convert, vec![term.clone()], to);
        if is_new && to.holds_null() {
            let stays_null = self.is_null(&Term::Dim(dim), to);
            let axiom = self.space.agree(is_null.clone(), stays_null);
            self.space.assume(dim, axiom);
        }
        if is_new && from.required().element().and(to.required().element()).is_some() {
            let card = self.space.card_sum(&term);
            self.space.relate_card(dim, Comparison::Equal, card);
        }
        if can_fail(from.required(), to.required()) {
            let fits =
                self.space.unknown(Operator::Fits(to.required().clone()), vec![term], &Type::Bool);
            self.fails_if(
                (!is_null).and(!fits.holds()),
                ErrorCode::BadInput,
                Cause::Conversion,
                span,
            );
        }
        Term::Dim(dim)
    }
}

/// Whether some value of the one type is not a value of the other.
pub(super) fn can_fail(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (_, Type::Any | Type::Unknown) => false,
        (Type::Any, _) => !to.holds_null() && *to != Type::Bool,
        (_, Type::Optional(to)) => *from != Type::Null && can_fail(from.required(), to),
        (Type::Optional(_), _) => true,
        (Type::Set(from), _) => to.element().is_some_and(|to| can_fail(from, to)),
        (Type::Tuple(from), Type::Tuple(to)) => {
            from.iter().zip(to.iter()).any(|(from, to)| can_fail(from, to))
        }
        _ => false,
    }
}
