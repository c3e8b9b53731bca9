//! Assignment, insertion and deletion.

use tl_syntax::Span;

use super::{
    Lowerer,
    array::filled,
    convert::convert,
    expr::ShapedValue,
    value::{self, place_of},
};
use crate::{
    Type,
    ast::{self, Edit, ExprKind as Syntax},
    ir::{Builtin, Expr, ExprKind, Place, Projection, Stmt, StmtKind},
    shape::Layout,
};

pub(crate) const CONVERTED_SET_HELP: &str =
    "loop over a set without `?`, with a variable of just its elements' type";

impl<'a> Lowerer<'a> {
    pub(super) fn edit(
        &mut self,
        edit: Edit,
        target: &'a ast::Expr,
        source: &'a ast::Expr,
        at: Span,
    ) -> Vec<Stmt> {
        let span = self.span(at);
        let is_deletion = edit == Edit::Replace && self.is_epsilon(source);
        let lowered = match self.target(target) {
            Some((place, ShapedValue { shape, .. })) if edit == Edit::Replace && !is_deletion => {
                let ShapedValue { value, shape: given } = self.shaped_for(source, &place.ty);
                let value = match &shape {
                    Some(shape) => {
                        self.check_lengths(shape, &value, given.as_deref(), at);
                        convert(value, &place.ty).or_else(|value| filled(shape, value))
                    }
                    None => Err(value),
                };
                let value = value.unwrap_or_else(|value| self.coerce(value, source, &place.ty));
                Some(vec![Stmt::new(StmtKind::Assign(place, value), span)])
            }
            Some((_, element)) => {
                self.resize(edit, element.value, target, (!is_deletion).then_some(source), span)
            }
            None => {
                if !is_deletion {
                    self.expr(source);
                }
                None
            }
        };
        lowered.unwrap_or_else(|| vec![Stmt::new(StmtKind::Broken, span)])
    }

    /// Inserts `source` beside the element, or without one deletes the element.
    fn resize(
        &mut self,
        edit: Edit,
        element: Expr,
        target: &'a ast::Expr,
        source: Option<&'a ast::Expr>,
        span: Span,
    ) -> Option<Vec<Stmt>> {
        let is_array = |lowerer: &mut Self| match &lowerer.peel(target) {
            (ast::Expr { kind: Syntax::Apply(..), .. }, _) => true,
            (ast::Expr { kind: Syntax::Index(set, _), .. }, frame) => {
                let shape = lowerer.in_frame(*frame, |lowerer| lowerer.trial(set)).shape;
                shape.is_some_and(|shape| matches!(shape.layout, Layout::Array { .. }))
            }
            _ => false,
        };
        let (ExprKind::Element(set, index), false) = (element.kind, is_array(self)) else {
            let message = format!("`{}` is not an element of a set", self.excerpt(target.span));
            self.mismatch(
                target.span,
                message,
                "insert and delete at `X[i]`, or at the variable of an element loop",
            );
            return None;
        };
        let is_last = edit == Edit::InsertBefore && is_past_the_end(&index, &set);
        let position = if edit == Edit::InsertAfter { value::plus(*index, 1) } else { *index };
        let set = place_of(&set)?;
        let kind = match source {
            Some(source) => StmtKind::Insert {
                set,
                position: (!is_last).then_some(position),
                value: self.expr_of(source, &element.ty),
            },
            None => StmtKind::Delete { set, position },
        };
        Some(self.with_cursors_moved(Stmt::new(kind, span)))
    }

    fn is_epsilon(&mut self, source: &'a ast::Expr) -> bool {
        self.peeled(source, |lowerer, source| {
            source.name().is_some_and(|name| {
                matches!(name, "ε" | "epsilon") && lowerer.resolve(name).is_none()
            })
        })
    }

    /// Lowers what is to be assigned. Anything but a variable or a part of one is reported.
    pub(super) fn target(&mut self, source: &'a ast::Expr) -> Option<(Place, ShapedValue)> {
        self.mark_assigned(source);
        self.peeled(source, |lowerer, source| {
            let target = lowerer.shaped(source);
            let place = place_of(&target.value);
            if place.is_none() && target.value.ty != Type::Unknown {
                let message = format!(
                    "`{}` is not a variable, and cannot be assigned",
                    lowerer.excerpt(source.span)
                );
                lowerer.mismatch(source.span, message, "assign a variable, or a part of one");
            } else if place.as_ref().is_some_and(|place| lowerer.is_in_converted_set(place)) {
                let message = format!(
                    "`{}` cannot be changed: its loop walks a converted copy of the set",
                    lowerer.excerpt(source.span)
                );
                lowerer.mismatch(source.span, message, CONVERTED_SET_HELP);
            }
            Some((place?, target))
        })
    }

    fn mark_assigned(&mut self, mut source: &'a ast::Expr) {
        while let Syntax::Apply(base, _) | Syntax::Index(base, _) | Syntax::Part(base, _) =
            &source.kind
        {
            source = base;
        }
        if self.is_own_text() {
            self.assigned.push(source.span);
        }
        let (written, frame) = self.peel(source);
        if frame != self.frame {
            self.in_frame(frame, |lowerer| lowerer.mark_assigned(written));
        }
    }

    /// Evaluates the place's indices now, so that it names the same part however often it is used.
    pub(super) fn freeze(&mut self, place: &mut Place, before: &mut Vec<Stmt>) {
        for step in &mut place.path {
            if let Projection::Element(index) = step {
                self.freeze_index(index, before);
            }
        }
    }

    pub(super) fn freeze_index(&mut self, index: &mut Expr, before: &mut Vec<Stmt>) {
        if index.constant().is_none() && !self.is_cursor(index) {
            *index = self.temporary("index", index.clone(), before);
        }
    }

    /// A new variable that holds `value`.
    pub(super) fn temporary(&mut self, name: &str, value: Expr, before: &mut Vec<Stmt>) -> Expr {
        let span = value.span;
        let local = self.hidden_local(name, value.ty.clone(), span);
        before.extend([Stmt::new(StmtKind::Reset(local), span), value::assign_local(local, value)]);
        self.local_value(local, span)
    }
}

/// Whether `index` is `card set + 1`.
fn is_past_the_end(index: &Expr, set: &Expr) -> bool {
    let card =
        Expr::new(ExprKind::Builtin(Builtin::Card, vec![set.clone()]), Type::Int, index.span);
    *index == value::plus(card, 1)
}
