//! `f(…)`: decides what is applied, and lowers the calls of routines.

use std::sync::Arc;

use tl_syntax::{ItemKind, Span, quote_name};

use super::{
    Lowerer,
    convert::{convert, described, fix},
    expr::ShapedValue,
    frame::{Binding, Resolved},
    record::{Source, Targets},
    statement::label_help,
    value::{broken, place_of},
    world::Signature,
};
use crate::{
    Code, ItemId, LabelId, RoutineId, SymbolKind, Type, advice,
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
            (Some((name, ..)), None) => self
                .kernel(name, arguments, at)
                .or_else(|| self.function(name, (written, frame), arguments, at)),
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

    /// Makes a record of the type `name`, or calls the built-in function. `None` if it is neither.
    fn function(
        &mut self,
        name: &str,
        (callee, frame): Source<'a>,
        arguments: &'a [ast::Expr],
        at: Span,
    ) -> Option<Expr> {
        let meaning = self.in_frame(frame, |lowerer| lowerer.resolve(name));
        if matches!(meaning, Some(Resolved::Phrase(_)))
            && matches!(self.in_frame(frame, |lowerer| lowerer.trial(callee)).ty, Type::Tuple(_))
        {
            return None;
        }
        if meaning.is_none()
            && self.world.scope.named_type(self.frame_at(frame).item, name).is_some()
            && let Some(shape) =
                self.in_frame(frame, |lowerer| lowerer.type_named(name, callee.span))
            && let Type::Tuple(types) = &shape.ty
            && types.is_record()
        {
            return Some(self.record_of(arguments, types, &format!("`{name}`"), at));
        }
        self.builtin(name, arguments, at).or_else(|| {
            let is_open = self.mode.allows_undefined || frame != self.frame;
            let help = advice::for_function(name).filter(|_| meaning.is_none() && !is_open)?;
            self.text_error(
                Code::UndefinedName,
                callee.span,
                format!("`{name}` is not defined"),
                help,
            );
            Some(broken(self.span(at)))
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
            Some(Resolved::Bound(Binding::Current(current))) => is_compound(&current.shape),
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
            ItemKind::Property => SymbolKind::Property,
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
        let Some(sources) = self.arguments_in_order(sources, name, &signature, at) else {
            return broken(span).into();
        };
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

    /// `try(Table(arguments))`
    pub(super) fn tried_call(&mut self, arguments: &'a [ast::Expr], at: Span) -> Expr {
        let call = if let [only] = arguments { Some(self.expr(only)) } else { None };
        let is_table = |call: &Call| {
            call.routine.index == 0
                && matches!(
                    self.world.scope.item(call.routine.item).syntax.kind,
                    ItemKind::Table { .. }
                )
        };
        match call {
            Some(call) if matches!(&call.kind, ExprKind::Call(call) if is_table(call)) => {
                let ty = call.ty.clone().optional();
                return Expr::new(ExprKind::Try(call.into()), ty, self.span(at));
            }
            Some(Expr { kind: ExprKind::Broken, .. }) => {}
            _ => self.mismatch(
                at,
                "`try` takes one call of a table".to_owned(),
                "write `try(Table(…))`",
            ),
        }
        broken(self.span(at))
    }

    /// One argument for each parameter, whether it was given by position or by name.
    fn arguments_in_order(
        &mut self,
        sources: &'a [ast::Expr],
        routine: &str,
        signature: &Signature,
        at: Span,
    ) -> Option<Vec<Source<'a>>> {
        let (sources, parameters) = (self.spliced(sources), &signature.parameters);
        let is_misnamed = |&(source, frame): &Source<'a>| {
            self.in_frame(frame, |lowerer| lowerer.reports_named_argument(source, parameters))
        };
        if sources.iter().any(is_misnamed) {
            return None;
        } else if sources.iter().any(|(source, _)| source.as_named().is_some()) {
            let owner = &format!("`{routine}`");
            let targets = Targets { names: &signature.names, kind: SymbolKind::Parameter, owner };
            let arranged = self.arranged(&sources, &targets)?;
            let missing: Vec<_> =
                (0..arranged.len()).filter(|&index| arranged[index].is_none()).collect();
            if !missing.is_empty() {
                self.values(&arranged.iter().flatten().copied().collect::<Vec<_>>());
                self.report_missing(&missing, &targets, at);
            }
            return arranged.into_iter().collect();
        } else if sources.len() != parameters.len() {
            self.values(&sources);
            let names: Vec<_> = parameters.iter().map(|(name, _)| &**name).collect();
            let wanted = counted(parameters.len(), "argument");
            let message = format!("`{routine}` takes {wanted}, but is given {}", sources.len());
            self.mismatch(
                at,
                message,
                format!("call it as `{}({})`", quote_name(routine), excerpt(&names.join(", "))),
            );
            return None;
        }
        Some(sources)
    }

    fn call_argument(
        &mut self,
        source: &'a ast::Expr,
        routine: &str,
        parameter: &str,
        ty: &Type,
    ) -> Expr {
        let value = self.shaped_for(source, ty).value;
        convert(value, ty).or_else(|value| self.read_as(value, source, ty)).unwrap_or_else(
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
