//! Declarations and declaration forms: what each declares, as paths below a variable.

use std::sync::Arc;

use tl_syntax::Span;

use super::{
    Lowerer, Mode,
    frame::{Argument, Binding},
    path::Path,
};
use crate::{
    Code, SymbolKind, Type,
    ast::{self, Declaration, Declarer, DefinitionId, ExprKind as Syntax, Name},
    ir::Stmt,
    shape::{Field, Selector, Shape},
    wording::counted,
};

/// One thing that a declaration declares.
pub(super) struct Piece {
    pub(super) path: Path,
    pub(super) shape: Arc<Shape>,
    /// Reads the bounds that are not constant.
    pub(super) sizing: Vec<Stmt>,
    pub(super) span: Span,
}

impl<'a> Lowerer<'a> {
    pub(super) fn declared(&mut self, declaration: &'a Declaration) -> Vec<Piece> {
        let (span, mut all) = (declaration.span, Vec::new());
        for ast::Declarator { variable, arguments } in &declaration.variables {
            let mut sizing = Vec::new();
            let shape = match &declaration.declarer {
                Declarer::Type(ty, _) => self.shape(ty),
                Declarer::Class { class, .. } => self.declared_by(class, &mut sizing),
                Declarer::Array(element) => {
                    let element = self.declared_by(element, &mut sizing);
                    self.array(element, arguments, &mut sizing)
                }
                Declarer::Form(id, words, leading) => {
                    let arguments: Vec<_> = leading.iter().chain(arguments).collect();
                    let mut spans: Vec<_> =
                        arguments.iter().map(|argument| argument.span).collect();
                    spans.insert(
                        self.head(*id).variable.unwrap_or(0).min(spans.len()),
                        variable.span,
                    );
                    self.note_use(*id, SymbolKind::Form, words, span, spans);
                    self.form(*id, &arguments, span, &mut sizing)
                }
            };
            let is_canonical =
                matches!(declaration.declarer, Declarer::Class { is_canonical: true, .. });
            for path in self.paths(variable, is_canonical) {
                if let Some((selector, Some(at))) = path.selectors.last() {
                    let name = Name { text: Arc::clone(selector.name()), span: at.span };
                    self.define_typed(SymbolKind::Part, &name, span, &shape, self.excerpt(span));
                }
                all.push(Piece { path, shape: Arc::clone(&shape), sizing: sizing.clone(), span });
            }
        }
        all
    }

    /// The shape of a variable that `class` declares: a type, or a form with its arguments.
    pub(super) fn declared_by(
        &mut self,
        class: &'a ast::Expr,
        sizing: &mut Vec<Stmt>,
    ) -> Arc<Shape> {
        self.peeled(class, |lowerer, class| {
            let (name, arguments) = match &class.kind {
                Syntax::Apply(name, arguments) => (&**name, &**arguments),
                _ => (class, &[][..]),
            };
            let text = name.name().unwrap_or(lowerer.text(class.span));
            if lowerer.is_placeholder(text) {
                lowerer.expr(name);
                return Shape::unknown();
            } else if let Some(form) = lowerer.world.scope.form(lowerer.viewpoint(), text) {
                return lowerer.form_by_name(form, arguments, [name.span, class.span], sizing);
            } else if let (true, [element, dimensions @ ..]) =
                (text.eq_ignore_ascii_case("array"), arguments)
            {
                let element = lowerer.declared_by(element, sizing);
                return lowerer.array(element, dimensions, sizing);
            }
            let is_shouted = !text.chars().any(char::is_lowercase);
            let shouted =
                Type::of_word(&text.to_ascii_lowercase()).filter(|_| is_shouted && text.len() > 1);
            let found = lowerer
                .type_named(text, name.span)
                .or(shouted.map(Shape::plain))
                .filter(|_| arguments.is_empty());
            found.unwrap_or_else(|| {
                lowerer.undefined_type(&Name {
                    text: lowerer.excerpt(class.span).into(),
                    span: class.span,
                });
                Shape::unknown()
            })
        })
    }

    pub(super) fn form_by_name(
        &mut self,
        id: DefinitionId,
        arguments: &'a [ast::Expr],
        [name, at]: [Span; 2],
        sizing: &mut Vec<Stmt>,
    ) -> Arc<Shape> {
        self.note_use(
            id,
            SymbolKind::Form,
            &[name],
            at,
            arguments.iter().map(|argument| argument.span).collect(),
        );
        self.form(id, &arguments.iter().collect::<Vec<_>>(), at, sizing)
    }

    fn form(
        &mut self,
        id: DefinitionId,
        arguments: &[&'a ast::Expr],
        at: Span,
        sizing: &mut Vec<Stmt>,
    ) -> Arc<Shape> {
        let head = self.head(id);
        if arguments.len() + 1 != head.parameters.len() {
            let message = format!(
                "`{}` takes {}, but is given {}",
                head.text,
                counted(head.parameters.len() - 1, "argument"),
                arguments.len()
            );
            self.mismatch(
                at,
                message,
                format!("as a class, write `{}(…)` with them in order", head.first_word()),
            );
            return Shape::unknown();
        } else if self.repetition_of(id).is_some() {
            let message = format!("`{}` declares a part by itself, without end", head.text);
            self.error(
                Code::LimitExceeded,
                at,
                message,
                "a variable cannot hold one of its own form",
            );
            return Shape::unknown();
        }
        let frame = self.open_frame(id, Some(at));
        let parameters = (0..head.parameters.len()).filter(|&index| Some(index) != head.variable);
        self.bind_arguments(
            frame,
            parameters.zip(arguments.iter().map(|argument| Argument::Value(argument))),
        );
        if let Err(findings) = self.check_classes(id, frame) {
            self.findings.extend(findings);
            return Shape::unknown();
        }
        let lower = |lowerer: &mut Self| {
            lowerer.step(at, |lowerer| {
                lowerer.in_frame(frame, |lowerer| lowerer.form_body(id, sizing))
            })
        };
        self.in_mode(Mode { is_expanding: true, ..self.mode }, lower).unwrap_or_else(Shape::unknown)
    }

    /// The shape that the current frame, a form's, gives its variable.
    pub(super) fn form_body(&mut self, id: DefinitionId, sizing: &mut Vec<Stmt>) -> Arc<Shape> {
        let head = self.head(id);
        let variable = &head.parameters[head.variable.unwrap_or(0)].name;
        self.here_mut()
            .names
            .insert(Arc::clone(&variable.text), Binding::Formal(id.item.at(variable.span)));
        let mut parts = Vec::new();
        for declaration in &self.here().body.declarations {
            if let Declarer::Type(_, Some(value)) = &declaration.declarer {
                let message = "a form cannot give a first value".to_owned();
                self.text_error(
                    Code::SyntaxError,
                    value.span,
                    message,
                    "assign the variable after declaring it",
                );
            }
            for mut part in self.declared(declaration) {
                if let Some(other) = &part.path.root {
                    let message = format!("`{}` is no part of `{}`", other.text, variable.text);
                    self.text_error(
                        Code::UndefinedName,
                        other.span,
                        message,
                        format!("write `{}.{}`", variable.text, other.text),
                    );
                } else {
                    sizing.append(&mut part.sizing);
                    parts.push(part);
                }
            }
        }
        if self.here().body.declarations.is_empty()
            && self.world.parsed(id.item).findings.is_empty()
        {
            let help = format!("declare a part, as in `integer {}.X`", variable.text);
            self.text_error(
                Code::SyntaxError,
                head.span,
                "this form declares nothing".to_owned(),
                help,
            );
        }
        self.check_nested_definitions(id);
        let mut shape = Shape::clone(&self.assemble(&parts.iter().collect::<Vec<_>>(), 0));
        shape.forms.push(id);
        shape.into()
    }

    /// The shape of what all these paths share, down to `level`.
    pub(super) fn assemble(&mut self, parts: &[&Piece], level: usize) -> Arc<Shape> {
        let Some(first) = parts.first() else { return Shape::unknown() };
        if parts.iter().any(|part| part.path.selectors.len() == level) {
            if let [_, second, ..] = parts {
                let (selector, root) = (second.path.selectors.last(), second.path.root.as_ref());
                let text =
                    selector.map(|(selector, _)| selector.name()).or(root.map(|root| &root.text));
                let span =
                    root.filter(|_| selector.is_none()).map_or(second.span, |root| root.span);
                self.duplicate(
                    "variable",
                    &Name { text: text.cloned().unwrap_or_default(), span },
                    first.span,
                );
            }
            return Arc::clone(&first.shape);
        } else if level >= self.world.limits.nesting {
            return self.within_limits(
                Shape { depth: usize::MAX, ..Shape::clone(&first.shape) },
                first.span,
            );
        }
        let mut groups: Vec<Vec<&Piece>> = Vec::new();
        let mut numbers = rustc_hash::FxHashMap::default();
        for &part in parts {
            let number = *numbers.entry(&part.path.selectors[level].0).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(part);
        }
        let field = |group: Vec<&Piece>| {
            let (selector, declared_at) = group[0].path.selectors[level].clone();
            Field { selector, declared_at, shape: self.assemble(&group, level + 1) }
        };
        let fields: Vec<_> = groups.into_iter().map(field).collect();
        let shape = match array_bounds(&fields) {
            Some(bounds) => {
                let bounds = bounds.map(|bound| super::value::int(bound, self.span(first.span)));
                Shape::of_elements(Arc::clone(&fields[0].shape), Some(bounds.into()))
            }
            None => Shape::of_parts(fields),
        };
        self.within_limits(shape, first.span)
    }
}

/// Parts that are numbered in a row and all alike are an array's elements.
fn array_bounds(fields: &[Field]) -> Option<[i64; 2]> {
    let number = |field: &Field| match &field.selector {
        Selector::Modifier(text) => text.parse::<i64>().ok(),
        Selector::Dot(_) => None,
    };
    let follows = |pair: &[Field]| {
        let is_alike =
            pair[0].shape.ty == pair[1].shape.ty && pair[0].shape.domain == pair[1].shape.domain;
        is_alike && number(&pair[0]).and_then(|number| number.checked_add(1)) == number(&pair[1])
    };
    Some([number(fields.first()?)?, number(fields.last()?)?])
        .filter(|_| fields.windows(2).all(follows))
}
