//! `f(…)`: decides what is applied, and lowers the calls of routines.

use std::sync::Arc;

use tl_syntax::{ItemKind, Span};

use super::{
    Lowerer,
    convert::{convert, described, fix},
    expr::ShapedValue,
    frame::{Binding, Resolved},
    statement::label_help,
    value::{self, broken, place_of},
};
use crate::{
    Code, Date, ItemId, LabelId, RoutineId, SymbolKind, Type, Value,
    ast::{self, ExprKind as Syntax, Name},
    ir::{Argument, Call, Expr, ExprKind},
    scope::Meaning,
    shape::{Layout, Shape},
    wording::{counted, excerpt},
};

impl<'a> Lowerer<'a> {
    pub(super) fn apply(
        &mut self,
        callee: &'a ast::Expr,
        arguments: &'a [ast::Expr],
        at: Span,
    ) -> ShapedValue {
        let (callee, entry) = match &callee.kind {
            Syntax::At(callee, label) => (&**callee, Some(label)),
            _ => (callee, None),
        };
        let (written, frame) = self.peel(callee);
        let called = self.in_frame(frame, |lowerer| {
            let name =
                written.name().filter(|name| entry.is_some() || !lowerer.has_components(name))?;
            Some((name, lowerer.resolve_unbound(name), lowerer.binding(name).is_some()))
        });
        let applied = match (called, entry) {
            (Some((_, Some(Resolved::Routine(item)), _)), _) => {
                self.in_frame(frame, |lowerer| lowerer.refer_to_routine(item, written.span));
                return self.call(item, entry, arguments, at);
            }
            (Some((_, Some(Resolved::Phrase(id)), false)), None)
                if arguments.is_empty() && frame == self.frame =>
            {
                return self.word_phrase(id, written.span);
            }
            (Some((name, ..)), None) => {
                self.kernel(name, arguments, at).or_else(|| self.builtin(name, arguments, at))
            }
            _ => None,
        };
        if let Some(value) = applied {
            return value.into();
        }
        let whole = self.shaped(callee);
        if let Some(label) = entry.filter(|_| whole.value.ty != Type::Unknown) {
            let message = format!("`{}` has no labels to enter at", self.excerpt(callee.span));
            self.mismatch(label.span, message, "only a table or a procedure is called with `@`");
            return broken(self.span(at)).into();
        }
        if arguments.is_empty() && whole.value.ty != Type::Unknown {
            self.mismatch(
                at,
                format!("`{}` cannot be called", self.excerpt(callee.span)),
                "remove the brackets",
            );
        }
        let indices = self.spliced(arguments).into_iter();
        indices.fold(whole, |whole, (index, frame)| match frame == self.frame {
            true => self.subscripted(whole, index, at),
            false => self.in_frame(frame, |lowerer| lowerer.subscripted(whole, index, index.span)),
        })
    }

    /// Whether `name(…)` picks a part of a variable. A procedure's own name is still a call.
    pub(super) fn has_components(&self, name: &str) -> bool {
        let is_compound = |shape: &Shape| {
            matches!(shape.ty.required(), Type::Tuple(_) | Type::Unknown)
                || matches!(shape.layout, Layout::Array { .. })
        };
        match self.resolve(name) {
            Some(Resolved::Bound(Binding::Variable(declared))) => {
                let is_own_name = matches!(self.resolve_unbound(name), Some(Resolved::Routine(item)) if item == self.item);
                is_compound(&declared.shape)
                    && !(is_own_name && declared.kind != SymbolKind::Parameter)
            }
            Some(Resolved::Global(global)) => {
                self.mode.needs_constant || is_compound(&self.world.global_shape(global.item))
            }
            _ => false,
        }
    }

    pub(super) fn refer_to_routine(&mut self, item: ItemId, at: Span) {
        let kind = match self.world.scope.item(item).syntax.kind {
            ItemKind::Define => SymbolKind::Procedure,
            ItemKind::Formula => SymbolKind::Formula,
            _ => SymbolKind::Table,
        };
        self.refer(at, kind, self.world.scope.location(Meaning::Routine(item)));
    }

    pub(super) fn call(
        &mut self,
        item: ItemId,
        entry: Option<&Name>,
        sources: &'a [ast::Expr],
        at: Span,
    ) -> ShapedValue {
        let span = self.span(at);
        if self.refuses_in_constant(at) {
            return broken(span).into();
        }
        let (signature, callee) = (self.world.signature(item), self.world.scope.item(item));
        let name = &callee.outline.names[0].text;
        let entry = entry.map(|label| self.entry(item, name, label));
        let sources = self.spliced(sources);
        let form = || {
            let names: Vec<_> = signature.parameters.iter().map(|(name, _)| &**name).collect();
            format!("{name}({})", excerpt(&names.join(", ")))
        };
        let is_named = |&(source, frame): &(&'a ast::Expr, _)| {
            self.in_frame(frame, |lowerer| {
                lowerer.reports_named_argument(source, &signature.parameters, form)
            })
        };
        if sources.iter().any(is_named) {
            return broken(span).into();
        } else if sources.len() != signature.parameters.len() {
            self.values(&sources);
            let wanted = counted(signature.parameters.len(), "argument");
            let help = format!("call it as `{}`", form());
            self.mismatch(
                at,
                format!("`{name}` takes {wanted}, but is given {}", sources.len()),
                help,
            );
            return broken(span).into();
        }
        let copies_back = callee.syntax.kind == ItemKind::Define;
        let argument = |(&(source, frame), (parameter, shape)): (
            &(&'a ast::Expr, _),
            &(Arc<str>, Arc<Shape>),
        )| {
            let value = self.in_frame(frame, |lowerer| {
                lowerer.call_argument(source, name, parameter, &shape.ty)
            });
            place_of(&value).filter(|_| copies_back).map_or(Argument::Value(value), Argument::InOut)
        };
        let arguments: Vec<_> = sources.iter().zip(&signature.parameters).map(argument).collect();
        for (index, argument) in arguments.iter().enumerate() {
            if matches!(argument, Argument::InOut(place) if self.is_in_converted_set(place)) {
                self.passed_copies.insert((span, index));
            }
        }
        let kind = match entry {
            Some(None) => ExprKind::Broken,
            _ => ExprKind::Call(
                Call { routine: RoutineId { item, index: 0 }, entry: entry.flatten(), arguments }
                    .into(),
            ),
        };
        ShapedValue {
            value: Expr::new(kind, signature.result.ty.clone(), span),
            shape: Some(Arc::clone(&signature.result)),
        }
    }

    fn call_argument(
        &mut self,
        source: &'a ast::Expr,
        routine: &str,
        parameter: &str,
        ty: &Type,
    ) -> Expr {
        let value = self.shaped_for(source, ty).value;
        convert(value, ty).or_else(|value| from_json_text(&value, ty).ok_or(value)).unwrap_or_else(
            |value| {
                let wanted = format!("for `{parameter}` of `{routine}` {}", described(ty));
                self.report_unfit(&value.ty, source, &wanted, fix(&value.ty, ty));
                broken(value.span)
            },
        )
    }

    fn entry(&mut self, item: ItemId, routine: &str, label: &Name) -> Option<LabelId> {
        let labels = &self.world.parsed(item).body.labels;
        let Some(index) = labels.iter().position(|known| known.text == label.text) else {
            let help = label_help(&label.text, &labels.iter().collect::<Vec<_>>());
            self.text_error(
                Code::UndefinedLabel,
                label.span,
                format!("`{routine}` has no label `{}`", label.text),
                help,
            );
            return None;
        };
        self.refer(label.span, SymbolKind::Label, item.at(labels[index].span));
        Some(LabelId(index as u32))
    }
}

/// JSON writes a date or a char as a text. A call takes them so, and a witness can be pasted in.
fn from_json_text(value: &Expr, ty: &Type) -> Option<Expr> {
    let Value::Text(text) = value.constant()? else { return None };
    let parsed = match ty.required() {
        Type::Date => Value::Date(Date::parse(text)?),
        Type::Char => Value::Char(text.parse().ok()?),
        _ => return None,
    };
    Some(value::constant(parsed, ty.clone(), value.span))
}
