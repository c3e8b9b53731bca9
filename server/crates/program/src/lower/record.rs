//! Record literals, and values that are given by name.
//!
//! Where its place has a type, `(count: 2, item: "tea")` is put in that type's order, and an optional
//! field that it leaves out is `null`. Elsewhere it has the fields that it lists.

use std::sync::Arc;

use tl_syntax::Span;

use super::{
    Lowerer,
    convert::{convert, widen},
    expr::tuple_of,
    frame::FrameId,
    value::{self, broken},
};
use crate::{
    Code, FieldName, Help, SymbolKind, Tuple, Type, Value,
    ast::{self, ExprKind as Syntax},
    ir::{Expr, ExprKind},
    suggest::closest,
    wording::excerpt,
};

/// Some text, and the frame that it was written in.
pub(super) type Source<'a> = (&'a ast::Expr, FrameId);

/// What values are given for.
pub(super) struct Targets<'names> {
    pub(super) names: &'names [FieldName],
    /// [`SymbolKind::Part`] or [`SymbolKind::Parameter`].
    pub(super) kind: SymbolKind,
    /// What has them, for messages.
    pub(super) owner: &'names str,
}

/// The fields of a record literal.
pub(super) fn fields_of(source: &ast::Expr) -> Option<&[ast::Expr]> {
    let items = match &source.kind {
        Syntax::Tuple(items) => items,
        _ => std::slice::from_ref(source),
    };
    items.iter().any(|item| item.as_named().is_some()).then_some(items)
}

fn holds_record_literal(source: &ast::Expr) -> bool {
    match &source.kind {
        _ if fields_of(source).is_some() => true,
        Syntax::Group(inner) => holds_record_literal(inner),
        Syntax::Set(items) | Syntax::Tuple(items) => items.iter().any(holds_record_literal),
        Syntax::Iterate(iteration) => holds_record_literal(&iteration.body),
        _ => false,
    }
}

impl<'a> Lowerer<'a> {
    /// Lowers a literal with records in it, each as its place in `ty` needs it. `None` for any other.
    pub(super) fn literal_for(&mut self, source: &'a ast::Expr, ty: &Type) -> Option<Expr> {
        matches!(ty.required(), Type::Tuple(_) | Type::Set(_)).then_some(())?;
        self.peeled(source, |lowerer, source| {
            holds_record_literal(source).then_some(())?;
            let span = lowerer.span(source.span);
            Some(match (&source.kind, ty.required(), fields_of(source)) {
                (_, Type::Tuple(types), Some(fields)) if types.names().is_some() => {
                    lowerer.record_of(fields, types, "this record", source.span)
                }
                (Syntax::Group(inner), ..) => return lowerer.literal_for(inner, ty),
                (Syntax::Tuple(parts), Type::Tuple(types), None) if parts.len() == types.len() => {
                    let parts = parts.iter().zip(types.iter());
                    tuple_of(
                        parts.map(|(part, ty)| lowerer.shaped_for(part, ty).value).collect(),
                        span,
                    )
                }
                (Syntax::Set(elements), Type::Set(element), _) => {
                    lowerer.set(elements, element, span)
                }
                (Syntax::Iterate(iteration), Type::Set(element), _) => {
                    lowerer.iteration(iteration, element, source.span)
                }
                _ => return None,
            })
        })
    }

    /// A literal whose place has no type.
    pub(super) fn record(&mut self, fields: &'a [ast::Expr], span: Span) -> Expr {
        let (mut names, mut values) = (Vec::<ast::Name>::new(), Vec::new());
        for field in fields {
            let Some((name, source)) = field.as_named() else {
                let message = format!("`{}` has no name", self.excerpt(field.span));
                self.error(
                    Code::SyntaxError,
                    field.span,
                    message,
                    "name every field of a record: `(a: 1, b: 2)`",
                );
                return broken(span);
            };
            if let Some(first) = names.iter().find(|first| first.text == name.text) {
                self.duplicate("field", &name, first.span);
            }
            names.push(name);
            values.push(self.expr(source));
        }
        let types = Tuple::record(
            names.into_iter().map(|name| name.text),
            values.iter().map(|it| it.ty.clone()),
        );
        widen(tuple_of(values, span), &Type::Tuple(types))
    }

    /// A literal of a type that has names, or the arguments of `Order(…)`.
    pub(super) fn record_of(
        &mut self,
        fields: &'a [ast::Expr],
        types: &Tuple<Type>,
        owner: &str,
        at: Span,
    ) -> Expr {
        let (span, sources) = (self.span(at), self.spliced(fields));
        let names = types.names().map_or(&[][..], |names| &names.fields);
        let targets = Targets { names, kind: SymbolKind::Part, owner };
        let Some(sources) = self.arranged(&sources, &targets) else { return broken(span) };
        let is_missing = |&index: &usize| sources[index].is_none() && !types[index].holds_null();
        let missing: Vec<_> = (0..names.len()).filter(is_missing).collect();
        let part = |(source, ty): (&Option<Source<'a>>, &Type)| match *source {
            Some((source, frame)) => self.in_frame(frame, |lowerer| lowerer.input_of(source, ty)),
            None => value::constant(Value::Null, ty.clone(), span),
        };
        let parts = sources.iter().zip(types.iter()).map(part).collect();
        if !missing.is_empty() {
            self.report_missing(&missing, &targets, at);
            return broken(span);
        }
        widen(tuple_of(parts, span), &Type::Tuple(types.clone()))
    }

    /// Finds the source of each target. Those without a name come first, and go by position.
    pub(super) fn arranged(
        &mut self,
        sources: &[Source<'a>],
        targets: &Targets<'_>,
    ) -> Option<Vec<Option<Source<'a>>>> {
        let (mut arranged, mut has_names, mut is_sound) =
            (vec![None; targets.names.len()], false, true);
        for (position, &(source, frame)) in sources.iter().enumerate() {
            if let Syntax::Binary(tl_syntax::Symbol::Equal, sides) = &source.kind
                && let Some(name) =
                    sides[0].name().filter(|name| targets.names.iter().any(|it| *it.text == **name))
                && self.in_frame(frame, |lowerer| lowerer.resolve(name).is_none())
            {
                let message =
                    format!("`=` compares, and does not name the {} `{name}`", targets.noun());
                self.in_frame(frame, |lowerer| {
                    lowerer.error(
                        Code::SyntaxError,
                        source.span,
                        message,
                        format!("write `{name}: …`"),
                    )
                });
                return None;
            }
            let named = source.as_named();
            has_names |= named.is_some();
            let value = named.as_ref().map_or(source, |(_, value)| value);
            self.in_frame(frame, |lowerer| {
                let index = match &named {
                    Some((name, _)) => lowerer.target_named(name, targets),
                    None => lowerer.target_at(position, has_names, source.span, targets),
                };
                match index {
                    Some(index) if arranged[index].is_none() => {
                        return arranged[index] = Some((value, frame));
                    }
                    Some(index) => {
                        let message = format!("`{}` is given twice", targets.names[index].text);
                        lowerer.error(
                            Code::DuplicateName,
                            source.span,
                            message,
                            "remove one of the two",
                        );
                    }
                    None => {}
                }
                lowerer.expr(value);
                is_sound = false;
            });
        }
        is_sound.then_some(arranged)
    }

    fn target_named(&mut self, name: &ast::Name, targets: &Targets<'_>) -> Option<usize> {
        let index = targets.names.iter().position(|known| known.text == name.text);
        match index.map(|index| targets.names[index].declared_at) {
            Some(Some(target)) => self.refer(name.span, targets.kind, target),
            Some(None) => {}
            None => {
                let message =
                    format!("{} has no {} `{}`", targets.owner, targets.noun(), name.text);
                self.error(Code::UndefinedName, name.span, message, targets.help(&name.text));
            }
        }
        index
    }

    fn target_at(
        &mut self,
        position: usize,
        follows_name: bool,
        at: Span,
        targets: &Targets<'_>,
    ) -> Option<usize> {
        let (text, noun) = (self.excerpt(at), targets.noun());
        if follows_name {
            let message = format!("`{text}` has no name, but follows a value that has one");
            self.error(
                Code::SyntaxError,
                at,
                message,
                format!("write the {noun}'s name and `:` before it"),
            );
        } else if position >= targets.names.len() {
            self.mismatch(
                at,
                format!("{} has no {noun} left for `{text}`", targets.owner),
                targets.help(""),
            );
        } else {
            return Some(position);
        }
        None
    }

    pub(super) fn report_missing(&mut self, missing: &[usize], targets: &Targets<'_>, at: Span) {
        let names: Vec<_> =
            missing.iter().map(|&index| format!("`{}`", targets.names[index].text)).collect();
        let message =
            format!("{} is given no value for {}", targets.owner, excerpt(&names.join(", ")));
        self.mismatch(at, message, format!("add `{}: …`", targets.names[missing[0]].text));
    }

    /// A record as one of `ty`, which has its fields in another order, or further optional ones.
    pub(super) fn rearranged(&mut self, value: Expr, ty: &Type) -> Expr {
        let (Type::Tuple(own), Type::Tuple(wanted)) = (&value.ty, ty.required()) else {
            return value;
        };
        let (Some(own_names), Some(names)) = (own.record_names(), wanted.names()) else {
            return value;
        };
        if own.corresponds(wanted) || own_names.iter().any(|name| wanted.position(name).is_none()) {
            return value;
        }
        let (span, checkpoint, mut before) = (value.span, self.checkpoint(), Vec::new());
        let whole = match value.kind {
            ExprKind::Constant(_) | ExprKind::Variable(_) | ExprKind::Current(_) => value.clone(),
            _ => self.temporary("record", value.clone(), &mut before),
        };
        let part = |(name, ty): (&str, &Type)| match own.position(name) {
            Some(index) => convert(value::component(whole.clone(), index), ty).ok(),
            None => ty.holds_null().then(|| value::constant(Value::Null, ty.clone(), span)),
        };
        let Some(parts) = names.iter().zip(wanted.iter()).map(part).collect() else {
            self.discard_code(checkpoint);
            return value;
        };
        let ty = Type::Tuple(Tuple::new(Some(Arc::clone(names)), wanted.iter().cloned()));
        let record = widen(tuple_of(parts, span), &ty);
        if before.is_empty() {
            record
        } else {
            Expr::new(ExprKind::Block(before, record.into()), ty, span)
        }
    }
}

impl Targets<'_> {
    fn noun(&self) -> &'static str {
        if self.kind == SymbolKind::Part { "field" } else { "parameter" }
    }

    pub(super) fn help(&self, misspelt: &str) -> Help {
        let names = || self.names.iter().map(|name| &*name.text);
        match closest(misspelt, names()).filter(|_| !misspelt.is_empty()) {
            Some(near) => Help::did_you_mean(near),
            None if self.names.is_empty() => "remove it".into(),
            None => format!(
                "its {}s are {}",
                self.noun(),
                excerpt(&names().collect::<Vec<_>>().join(", "))
            )
            .into(),
        }
    }
}
