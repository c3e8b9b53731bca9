//! Conversions between types.

use tl_program::{ErrorCode, Type, Value, ir::Comparison};
use tl_syntax::Span;

use super::{Cause, Run};
use crate::model::{Operator, Term};

const SECONDS_PER_DAY: i64 = 86_400;

impl Run<'_, '_> {
    pub(super) fn convert(&mut self, term: Term, from: &Type, to: &Type, span: Span) -> Term {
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

    /// A conversion of which only `null` and the size of a set are followed.
    fn convert_unseen(&mut self, term: Term, from: &Type, to: &Type, span: Span) -> Term {
        // As `T?`, so that conversions of one value to `T` and to `T?` agree.
        let target = if *from == Type::Any { to.clone().optional() } else { to.clone() };
        let is_null = self.is_null(&term, from);
        let (dim, is_new) = self.space.apply(Operator::Convert, vec![term.clone()], &target);
        if is_new && matches!(target, Type::Optional(_) | Type::Any) {
            let stays_null = self.is_null(&Term::Dim(dim), &target);
            self.space.assume(
                dim,
                is_null
                    .clone()
                    .implies(stays_null.clone())
                    .and(stays_null.implies(is_null.clone())),
            );
        }
        if is_new && from.required().element().and(to.required().element()).is_some() {
            let card = self.space.card_sum(&term);
            self.space.relate_card(dim, Comparison::Equal, card);
        }
        if *from == Type::Any && !matches!(to, Type::Optional(_)) {
            self.fails_if(is_null.clone(), ErrorCode::BadInput, Cause::Null, span);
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
        (Type::Any, _) => true,
        (_, Type::Optional(to)) => *from != Type::Null && can_fail(from.required(), to),
        (Type::Optional(_), _) => true,
        (Type::Set(from), _) => to.element().is_some_and(|to| can_fail(from, to)),
        (Type::Tuple(from), Type::Tuple(to)) => {
            from.iter().zip(to.iter()).any(|(from, to)| can_fail(from, to))
        }
        _ => false,
    }
}
