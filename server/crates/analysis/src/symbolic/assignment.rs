//! Changes to variables and their parts.

use std::sync::Arc;

use tl_program::{
    ErrorCode, Type,
    ir::{Comparison, Domain, Expr, Place, Projection, Variable},
};
use tl_syntax::Span;

use super::{Cause, Run};
use crate::model::{Declared, Dim, Space, Term};

/// A step from a value to one of its parts.
enum Step {
    Component(usize),
    Element(Term),
}

/// Gives a part's new value from its old one and its domain, and says whether that is to be checked.
type Make<'c, 'r, 'p> =
    dyn FnMut(&mut Run<'r, 'p>, Term, Option<&Arc<Domain>>) -> (Term, bool) + 'c;

/// A change of one part of a variable.
struct Change<'c, 'r, 'p> {
    place: &'c Place,
    /// Where a failure is shown.
    span: Span,
    make: &'c mut Make<'c, 'r, 'p>,
}

impl Space<'_> {
    /// Any value that the variable can hold.
    pub(super) fn unknown_value_of(&mut self, variable: &Variable, may_be_zero: bool) -> Dim {
        self.unknown_within(&variable.ty, variable.domain.as_ref(), may_be_zero)
    }

    fn unknown_within(
        &mut self,
        ty: &Type,
        domain: Option<&Arc<Domain>>,
        may_be_zero: bool,
    ) -> Dim {
        let dim = self.fresh(ty);
        if let Some(domain) = domain.cloned() {
            self.declare(dim, Declared { domain, may_be_zero });
        }
        dim
    }
}

impl<'r, 'p> Run<'r, 'p> {
    pub(super) fn assign(
        &mut self,
        place: &Place,
        span: Span,
        value: impl FnOnce(&mut Self) -> Term,
    ) {
        let steps = self.steps(place);
        let value = value(self);
        self.change(&steps, Change { place, span, make: &mut |_, _, _| (value.clone(), true) });
    }

    /// Gives the place a value from outside the run: one within `source`, or else one that is
    /// taken to keep to the place's own domain, as what `read` gets is no input of the routine.
    pub(super) fn receive(&mut self, place: &Place, source: Option<&Variable>, span: Span) {
        let steps = self.steps(place);
        let make = &mut |run: &mut Self, _, domain: Option<&Arc<Domain>>| {
            let domain = source.map_or(domain, |source| source.domain.as_ref());
            (Term::Dim(run.space.unknown_within(&place.ty, domain, false)), source.is_some())
        };
        self.change(&steps, Change { place, span, make });
    }

    pub(super) fn insert(
        &mut self,
        set: &Place,
        position: Option<&Expr>,
        value: &Expr,
        span: Span,
    ) {
        let steps = self.steps(set);
        let (position, element) = (position.map(|own| self.value(own)), self.value(value));
        let make = &mut |run: &mut Self, old: Term, domain: Option<&Arc<Domain>>| {
            position.iter().for_each(|position| run.must_index(&old, position, [0, 1], span));
            if let Some(Domain::Elements(domain)) = domain.map(|own| &**own) {
                run.must_lie_in(&element, &value.ty, domain, set, span);
            }
            run.resized(&old, 1, &set.ty, domain)
        };
        self.change(&steps, Change { place: set, span, make });
    }

    pub(super) fn delete(&mut self, set: &Place, position: &Expr, span: Span) {
        let (steps, position) = (self.steps(set), self.value(position));
        let make = &mut |run: &mut Self, old: Term, domain: Option<&Arc<Domain>>| {
            run.must_index(&old, &position, [0, 0], span);
            run.resized(&old, -1, &set.ty, domain)
        };
        self.change(&steps, Change { place: set, span, make });
    }

    /// An unknown set with so many more elements, and whether its domain is still to be checked.
    fn resized(
        &mut self,
        old: &Term,
        by: i64,
        ty: &Type,
        domain: Option<&Arc<Domain>>,
    ) -> (Term, bool) {
        let of_elements = domain.filter(|own| matches!(***own, Domain::Elements(_)));
        let (new, card) = (
            self.space.unknown_within(ty, of_elements, false),
            self.space.card_sum(old).shifted(by),
        );
        let is_possible = self.space.sign_is(card.clone(), Comparison::GreaterOrEqual);
        let own = self.space.card_sum(&Term::Dim(new));
        let has_card = self.space.sign_is(own.minus(card), Comparison::Equal);
        self.assume(is_possible.implies(has_card));
        (Term::Dim(new), of_elements.is_none())
    }

    fn steps(&mut self, place: &Place) -> Vec<Step> {
        let step = |step: &Projection| match step {
            Projection::Component(index) => Step::Component(*index),
            Projection::Element(index) => Step::Element(self.value(index)),
        };
        place.path.iter().map(step).collect()
    }

    fn change(&mut self, steps: &[Step], mut change: Change<'_, 'r, 'p>) {
        let (id, variable) = (change.place.variable, self.variable(change.place.variable));
        let old = self.read(id);
        let new = self.changed(old, &variable.ty, variable.domain.as_ref(), steps, &mut change);
        let new = self.space.shared(new);
        self.path.set(id, new);
    }

    /// Only the smallest part around the place that has a domain of its own is checked.
    fn changed(
        &mut self,
        old: Term,
        ty: &Type,
        domain: Option<&Arc<Domain>>,
        steps: &[Step],
        change: &mut Change<'_, 'r, 'p>,
    ) -> Term {
        let is_of_whole = matches!(domain.map(|own| &**own), Some(Domain::Test(_)));
        if !steps.is_empty() {
            self.must_be_present(&old, ty, change.span);
        }
        let (new, is_checked) = match (steps, ty.required()) {
            ([], _) => (change.make)(self, old, domain),
            ([Step::Component(changed), rest @ ..], Type::Tuple(types)) => {
                let part = |(index, ty)| {
                    let part = self.space.component(&old, index, ty);
                    let domain = match domain.map(|own| &**own) {
                        Some(Domain::Components(domains)) => {
                            domains.get(index).and_then(Option::as_ref)
                        }
                        _ => None,
                    };
                    if index == *changed {
                        self.changed(part, ty, domain, rest, change)
                    } else {
                        part
                    }
                };
                (Term::tuple_of(types.iter().enumerate().map(part).collect(), ty), is_of_whole)
            }
            ([Step::Element(index), rest @ ..], set) if let Some(element) = set.element() => {
                self.must_index(&old, index, [0, 0], change.span);
                let inner = if let Some(Domain::Elements(inner)) = domain.map(|own| &**own) {
                    Some(inner)
                } else {
                    None
                };
                let part = self.space.element(&old, index, element);
                let part = self.changed(part, element, inner, rest, change);
                (self.space.update(&old, index.clone(), part, set), is_of_whole)
            }
            _ => (Term::Dim(self.space.fresh(ty)), false),
        };
        if let Some(domain) = domain.filter(|_| is_checked) {
            self.must_lie_in(&new, ty, domain, change.place, change.span);
        }
        new
    }

    fn must_lie_in(&mut self, value: &Term, ty: &Type, domain: &Domain, place: &Place, span: Span) {
        if self.start != super::Start::Anywhere {
            let is_outside = !self.space.within(value, ty, domain);
            self.fails_if(
                is_outside,
                ErrorCode::OutOfDomain,
                Cause::Assignment(place.variable),
                span,
            );
        }
    }
}
