//! `const` items. A use of one is replaced by its value, so nothing after lowering knows of them.

use std::sync::Arc;

use tl_syntax::{Span, quote_name};

use super::{
    Lowerer,
    convert::{convert, required},
    expr::ShapedValue,
    value::{self, broken},
    world::TypeFault,
};
use crate::{
    Code, ErrorCode, ItemId, SymbolKind, Type, Value,
    ast::{self, Header},
    fault::{Fault, abridged},
    fold::{self, Unfolded},
    ir::{Builtin, Expr, ExprKind, Node},
    scope::Meaning,
    shape::Shape,
};

#[derive(Clone)]
pub(super) struct Constant {
    /// `None` if the item has an error.
    pub(super) value: Option<(Value, Arc<Shape>)>,
    /// The longest chain of constants that it is made of.
    pub(super) depth: usize,
}

impl<'a> Lowerer<'a> {
    pub(super) fn named_constant(&mut self, item: ItemId, at: Span) -> ShapedValue {
        self.refer(at, SymbolKind::Constant, self.world.scope.location(Meaning::Constant(item)));
        let span = self.span(at);
        let Some(constant) = self.defined_elsewhere(|world| world.constant(item)) else {
            return broken(span).into();
        };
        self.constant_depth = self.constant_depth.max(constant.depth);
        constant.value.map_or(broken(span).into(), |(value, shape)| ShapedValue {
            value: value::constant(value, shape.ty.clone(), span),
            shape: Some(shape),
        })
    }

    /// Lowers the item for its own sake: its findings, and its symbol.
    pub(super) fn constant_item(&mut self) {
        let Some(name) = self.own_name() else { return };
        let value = match self.world.define_constant(self) {
            Ok(constant) => constant.value,
            Err(TypeFault::Cycle(item)) if item != self.item => None,
            Err(TypeFault::Cycle(_)) => {
                let message = format!("the value of `{}` depends on itself", name.text);
                self.error(
                    Code::UndefinedName,
                    name.span,
                    message,
                    "give one of the constants a value of its own",
                );
                None
            }
            Err(TypeFault::TooDeep) => {
                let limit = self.world.limits.nesting;
                self.exhaust(
                    name.span,
                    format!("this ends a chain of more than {limit} constants"),
                    "nesting",
                );
                None
            }
        };
        let (shape, declaration) = match value {
            Some((value, shape)) => {
                // `null` and `{}` alone have no type that can be written.
                let is_open = shape.ty == Type::Null || shape.ty == Type::set_of(Type::Unknown);
                let ty = if is_open {
                    String::new()
                } else {
                    format!(
                        ": {}",
                        crate::print::type_with_domain(&shape.ty, shape.domain.as_deref())
                    )
                };
                (shape, format!("const {}{ty} = {value}", quote_name(&name.text)))
            }
            None => (Shape::unknown(), self.text(self.extent()).to_owned()),
        };
        self.define_typed(SymbolKind::Constant, name, self.extent(), &shape, declaration);
    }

    pub(super) fn own_constant(&mut self) -> Option<(Value, Arc<Shape>)> {
        let Header::Constant(ty, source) = &self.world.parsed(self.item).header else {
            return None;
        };
        let declared = ty.as_ref().map(|ty| self.shape(ty));
        let ShapedValue { value, shape } = self.as_constant(|lowerer| match &declared {
            Some(shape) => {
                ShapedValue { value: lowerer.input_of(source, &shape.ty), shape: declared.clone() }
            }
            None => lowerer.shaped(source),
        });
        let shape =
            shape.filter(|it| it.ty == value.ty).unwrap_or_else(|| Shape::plain(value.ty.clone()));
        let value = self.value_now(&value, source)?;
        if let Some(domain) = shape.domain.as_ref().filter(|domain| !domain.contains(&value)) {
            let message =
                format!("{} is outside the domain {}", abridged(&value), abridged(domain));
            self.mismatch(source.span, message, "change the value, or widen the domain");
            return None;
        }
        Some((value, shape))
    }

    /// Lowers `source` as a `ty`, where a text constant may also spell a date, a time or a char.
    pub(super) fn input_of(&mut self, source: &'a ast::Expr, ty: &Type) -> Expr {
        let value = self.shaped_for(source, ty).value;
        convert(value, ty)
            .or_else(|value| self.read_as(value, source, ty))
            .unwrap_or_else(|value| self.coerce(value, source, ty))
    }

    /// JSON writes a date or a char as a text. A call takes them so, and a witness can be pasted in.
    /// It also takes a date for the datetime at its start.
    pub(super) fn read_as(
        &mut self,
        value: Expr,
        source: &'a ast::Expr,
        ty: &Type,
    ) -> Result<Expr, Expr> {
        if *ty.required() == Type::DateTime && *value.ty.required() == Type::Date {
            let (span, midnight) =
                (value.span, value::constant(Type::Time.zero(), Type::Time, value.span));
            let moment = ExprKind::Builtin(Builtin::MakeDateTime, vec![required(value), midnight]);
            return convert(value::folded(Expr::new(moment, Type::DateTime, span)), ty);
        }
        let Some(Value::Text(text)) = value.constant() else { return Err(value) };
        match (ty.required().parse(text), ty.required().example()) {
            (Some(parsed), _) => Ok(value::constant(parsed, ty.clone(), value.span)),
            (None, Some(example)) if ty.required().is_calendar() => {
                let message = format!("`{}` is not a {}", self.excerpt(source.span), ty.required());
                self.mismatch(
                    source.span,
                    message,
                    format!("write one that exists, such as \"{example}\""),
                );
                Ok(broken(value.span))
            }
            _ => Err(value),
        }
    }

    fn value_now(&mut self, value: &Expr, source: &ast::Expr) -> Option<Value> {
        if Node::Expr(value)
            .any(|node| matches!(node, Node::Expr(it) if it.kind == ExprKind::Broken))
        {
            return None;
        }
        match fold::value_of(value).and_then(|value| Ok(fold::bounded(value)?)) {
            Ok(value) => return Some(value),
            Err(Unfolded::Fails(fault)) => self.report_fault(fault, source.span, "change the value"),
            Err(Unfolded::NotConstant) => self.mismatch(
                source.span,
                format!("`{}` is not a constant", self.excerpt(source.span)),
                "a constant is made of literals, operators, built-in functions and other constants; \
                 for anything else, write `var NAME: type = …`",
            ),
        }
        None
    }

    /// Reports now what every run would fail with.
    pub(super) fn report_fault(&mut self, fault: Fault, at: Span, help: &str) {
        let (code, message) = fault.into_parts();
        let code =
            if code == ErrorCode::LimitExceeded { Code::LimitExceeded } else { Code::TypeMismatch };
        self.error(code, at, message, help);
    }
}
