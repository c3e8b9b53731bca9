//! Expressions.

use std::sync::Arc;

use tl_syntax::Span;

use super::{
    Lowerer,
    convert::{described, widen},
    frame::FrameId,
    record::fields_of,
    value::{self, broken},
};
use crate::{
    Code, Type, Value,
    ast::{self, ExprKind as Syntax},
    ir::{Expr, ExprKind},
    shape::Shape,
};

/// A value, and its shape if a declaration gave it one.
pub(super) struct ShapedValue {
    pub(super) value: Expr,
    pub(super) shape: Option<Arc<Shape>>,
}

impl From<Expr> for ShapedValue {
    fn from(value: Expr) -> Self {
        Self { value, shape: None }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn expr(&mut self, source: &'a ast::Expr) -> Expr {
        self.shaped(source).value
    }

    pub(super) fn shaped(&mut self, source: &'a ast::Expr) -> ShapedValue {
        let lowered = self.step(source.span, |lowerer| match &source.kind {
            Syntax::Name(name) => lowerer.name(name, source.span),
            Syntax::Group(inner) => lowerer.shaped(inner),
            Syntax::Apply(callee, arguments) => lowerer.apply(callee, arguments, source.span),
            Syntax::Index(set, indices) => lowerer.element(set, indices, source),
            Syntax::Part(whole, part) => {
                let whole = lowerer.shaped(whole);
                lowerer.part(whole, part, source.span)
            }
            Syntax::Phrase(used) => lowerer.phrase(used),
            _ => lowerer.plain(source).into(),
        });
        lowered.unwrap_or_else(|| broken(self.span(source.span)).into())
    }

    fn plain(&mut self, source: &'a ast::Expr) -> Expr {
        let span = self.span(source.span);
        let (what, help) = match &source.kind {
            Syntax::Literal(value) => {
                return value::constant(
                    value.clone(),
                    value.scalar_type().unwrap_or(Type::Unknown),
                    span,
                );
            }
            _ if let Some(fields) = fields_of(source) => return self.record(fields, span),
            Syntax::Coalesce(sides) => return self.coalesce(sides, source.span),
            Syntax::Iterate(iteration) => {
                return self.iteration(iteration, &Type::Unknown, source.span);
            }
            Syntax::Tuple(parts) => {
                let parts = self.spliced(parts);
                return tuple_of(self.values(&parts), span);
            }
            Syntax::Set(elements) => return self.set(elements, &Type::Unknown, span),
            Syntax::Unary(operator, operand) => return self.unary(*operator, operand, span),
            Syntax::Binary(symbol, operands) => return self.binary(*symbol, operands, source.span),
            Syntax::Block(statements, None) => {
                return value::effect(self.statements(statements), span);
            }
            Syntax::Block(statements, Some(value)) => {
                let mut statements = self.statements(statements);
                let value = self.prepared(&mut statements, |lowerer| lowerer.expr(value));
                let ty = value.ty.clone();
                return Expr::new(ExprKind::Block(statements, value.into()), ty, span);
            }
            Syntax::Words(words) => return self.undefined_value(Arc::clone(words), span),
            Syntax::Range(..) | Syntax::Test(..) | Syntax::TextTest(..) | Syntax::AnyOf(_) => {
                ("is a test, not a value", "a test stands in a condition cell, or after `in`")
            }
            Syntax::Bounds(_) => {
                ("is not a value", "bounds stand only in the declaration of an array")
            }
            Syntax::Symbols => ("is not a value", "only a class, as in `MEMBER`, can look at it"),
            Syntax::At(..) => ("is not called", "add the arguments: `Name@label(…)`"),
            Syntax::Mark(tl_syntax::Symbol::Infinity) => ("is not a value", INFINITY_HELP),
            Syntax::Mark(_) => ("is not a value", "add its operands"),
            _ => return broken(span),
        };
        let message = format!("`{}` {what}", self.excerpt(source.span));
        self.error(Code::SyntaxError, source.span, message, help);
        broken(span)
    }

    pub(super) fn values(&mut self, sources: &[(&'a ast::Expr, FrameId)]) -> Vec<Expr> {
        sources
            .iter()
            .map(|&(source, frame)| self.in_frame(frame, |lowerer| lowerer.expr(source)))
            .collect()
    }

    /// One value as itself, and several as a tuple.
    pub(super) fn tuple(&mut self, sources: &[(&'a ast::Expr, FrameId)], span: Span) -> Expr {
        let mut parts = self.values(sources);
        if parts.len() <= 1 {
            return parts.pop().unwrap_or(broken(span));
        }
        tuple_of(parts, span)
    }

    /// `wanted` is the type that the place needs of the elements, or else `Unknown`.
    pub(super) fn set(&mut self, sources: &'a [ast::Expr], wanted: &Type, span: Span) -> Expr {
        if let Some(field) = sources.iter().find(|source| source.as_named().is_some()) {
            let message = format!("`{}` cannot stand in a set", self.excerpt(field.span));
            self.error(
                Code::SyntaxError,
                field.span,
                message,
                "write a record in round brackets: `(a: 1, b: 2)`",
            );
            return broken(span);
        }
        let sources = self.spliced(sources);
        let mut elements: Vec<Expr> = Vec::with_capacity(sources.len());
        for &(source, frame) in &sources {
            // Without a type from the place, the first record says in which order the fields go.
            let first =
                elements.first().map(|first| &first.ty).filter(|_| *wanted == Type::Unknown);
            elements.push(self.in_frame(frame, |lowerer| match first {
                Some(first) => {
                    let element = lowerer.expr(source);
                    lowerer.rearranged(element, first)
                }
                None => lowerer.shaped_for(source, wanted).value,
            }));
        }
        let mut ty = Type::Unknown;
        for (element, &(source, frame)) in elements.iter().zip(&sources) {
            let Some(joined) = ty.join(&element.ty) else {
                let help = "the elements of a set have one type; a tuple, `(…)`, may mix types";
                self.in_frame(frame, |lowerer| {
                    lowerer.report_unfit(&element.ty, source, &described(&ty), help)
                });
                return broken(span);
            };
            ty = joined;
        }
        if ty == Type::Unknown && !elements.is_empty() {
            return broken(span);
        }
        let elements: Vec<_> = elements.into_iter().map(|element| widen(element, &ty)).collect();
        match elements.iter().map(|element| element.constant().cloned()).collect::<Option<Vec<_>>>()
        {
            Some(values) => value::constant(Value::set_of(&ty, values), Type::set_of(ty), span),
            None => Expr::new(ExprKind::Set(elements), Type::set_of(ty), span),
        }
    }

    /// Whether `source` is `∞`, in either spelling.
    pub(super) fn is_infinity(&mut self, source: &'a ast::Expr) -> bool {
        self.peeled(source, |lowerer, source| match &source.kind {
            Syntax::Mark(symbol) => *symbol == tl_syntax::Symbol::Infinity,
            _ => source.name() == Some("inf") && lowerer.resolve("inf").is_none(),
        })
    }
}

pub(super) const INFINITY_HELP: &str =
    "it stands for the end of a set, `X[inf]`, or of a loop, `(I = 1, inf)`";

pub(super) fn tuple_of(parts: Vec<Expr>, span: Span) -> Expr {
    let ty = Type::Tuple(parts.iter().map(|part| part.ty.clone()).collect());
    match parts.iter().map(|part| part.constant().cloned()).collect() {
        Some(values) => value::constant(Value::Tuple(values), ty, span),
        None => Expr::new(ExprKind::Tuple(parts), ty, span),
    }
}
