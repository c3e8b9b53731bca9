//! `{f(x) for x in S if C}`, `some x in S satisfies C` and `every …`.

use std::sync::Arc;

use tl_syntax::{Span, quote_name};

use super::{
    Lowerer,
    declare::spelled,
    expr::ShapedValue,
    frame::Binding,
    value::{self, broken},
};
use crate::{
    Code, Location, SymbolKind, Type,
    ast::{self, ExprKind as Syntax},
    ir::{Builtin, Expr, ExprKind, Iteration, IterationKind},
    shape::Shape,
};

/// The variable of an iteration.
#[derive(Clone)]
pub(super) struct Current {
    depth: usize,
    /// The routine whose iterations `depth` counts.
    owner: usize,
    pub(super) shape: Arc<Shape>,
    target: Location,
}

impl<'a> Lowerer<'a> {
    /// `element` is the type that the place needs of a collected value, or else `Unknown`.
    pub(super) fn iteration(
        &mut self,
        source: &'a ast::Iteration,
        element: &Type,
        at: Span,
    ) -> Expr {
        let ast::Iteration { kind, variable, filter, body, .. } = source;
        let (set, shape) = self.iterated_set(&source.set);
        let declaration = format!("{}: {}", quote_name(&variable.text), spelled(&shape));
        self.define_typed(SymbolKind::Local, variable, variable.span, &shape, declaration);
        if self.is_own_text()
            && let Some(symbol) = self.index.symbols.last_mut()
        {
            symbol.scope = Some(at);
        }

        let target = self.here().item.at(variable.span);
        let current = Current { depth: self.iteration_depth, owner: self.owner, shape, target };
        let frame = self.iteration_frame(Arc::clone(&variable.text), Binding::Current(current));
        self.iteration_depth += 1;
        let (filter, body) = self.in_frame(frame, |lowerer| {
            let filter = filter.as_ref().map(|filter| lowerer.condition(filter));
            match kind {
                IterationKind::Collect => (filter, lowerer.shaped_for(body, element).value),
                IterationKind::Some | IterationKind::Every => (filter, lowerer.condition(body)),
            }
        });
        self.iteration_depth -= 1;

        let span = self.span(at);
        let Some(set) = set.filter(|_| body.ty != Type::Unknown) else { return broken(span) };
        let ty = if *kind == IterationKind::Collect {
            Type::set_of(body.ty.clone())
        } else {
            Type::Bool
        };
        Expr::new(ExprKind::Iterate(Iteration { kind: *kind, set, filter, body }.into()), ty, span)
    }

    /// A set or a range of ints, and the shape of its elements.
    fn iterated_set(&mut self, source: &'a ast::Expr) -> (Option<Expr>, Arc<Shape>) {
        let (written, frame) = self.peel(source);
        if let Syntax::Range(bounds, included) = &written.kind {
            let bound = |(index, inward): (usize, i64)| {
                let bound =
                    self.in_frame(frame, |lowerer| lowerer.expr_of(&bounds[index], &Type::Int));
                if included[index] { bound } else { value::plus(bound, inward) }
            };
            let range = ExprKind::Builtin(Builtin::Range, [(0, 1), (1, -1)].map(bound).into());
            let range = Expr::new(range, Type::set_of(Type::Int), self.span(source.span));
            return (Some(range), Shape::plain(Type::Int));
        }
        let ShapedValue { value, shape } = self.shaped(source);
        let set = self.as_set(value, source);
        let ty = set.as_ref().and_then(|set| set.ty.element()).unwrap_or(&Type::Unknown);
        let shape =
            shape.and_then(|shape| shape.element().cloned()).filter(|shape| shape.ty == *ty);
        let shape = shape.unwrap_or_else(|| Shape::plain(ty.clone()));
        (set, shape)
    }

    pub(super) fn current(&mut self, current: Current, at: Span) -> ShapedValue {
        let Current { depth, owner, shape, target } = current;
        self.refer(at, SymbolKind::Local, target);
        let span = self.span(at);
        if owner != self.owner {
            let message =
                format!("a recursive phrase cannot reach `{}` from here", self.excerpt(at));
            self.error(Code::UndefinedName, at, message, "pass it to that phrase as an argument");
        }
        if owner != self.owner || shape.ty == Type::Unknown {
            return broken(span).into();
        }
        ShapedValue {
            value: Expr::new(ExprKind::Current(depth), shape.ty.clone(), span),
            shape: Some(shape),
        }
    }
}
