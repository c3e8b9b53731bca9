//! Names, and the parts of what they stand for: `X[i]`, `T(1)`, `P.X` and `A(I, J)`.

use std::{borrow::Cow, sync::Arc};

use tl_syntax::Span;

use super::{
    Lowerer,
    convert::{described, required, widen},
    expr::{INFINITY_HELP, ShapedValue},
    frame::{Argument, Binding, Bound, Declared, Resolved},
    record::Targets,
    value::{self, broken},
};
use crate::{
    Code, FieldName, GlobalId, SymbolKind, Type, Value, advice,
    ast::{self, ExprKind as Syntax, Name},
    ir::{Builtin, Expr, ExprKind, VariableId},
    scope::Meaning,
    shape::{Field, Layout, Shape},
    wording::counted,
};

impl<'a> Lowerer<'a> {
    pub(super) fn name(&mut self, name: &Arc<str>, at: Span) -> ShapedValue {
        let span = self.span(at);
        match self.resolve(name) {
            Some(Resolved::Bound(Binding::Variable(declared))) => self.local(&declared, at),
            Some(Resolved::Bound(Binding::Argument(bound))) => self.argument(&bound, at),
            Some(Resolved::Bound(Binding::Counter(value))) => {
                value::constant(value, Type::Int, span).into()
            }
            Some(Resolved::Global(global)) => self.global(global, at),
            Some(Resolved::Bound(Binding::Current(current))) => self.current(current, at),
            Some(Resolved::Constant(item)) => self.named_constant(item, at),
            Some(Resolved::Phrase(id)) => self.word_phrase(id, at),
            Some(Resolved::Routine(item)) => {
                self.refer_to_routine(item, at);
                self.call(item, None, &[], at)
            }
            Some(Resolved::Bound(Binding::Formal(_))) => {
                let message = format!("`{name}` is still being declared, and has no value");
                self.text_error(
                    Code::UndefinedName,
                    at,
                    message,
                    "pass the value as another parameter",
                );
                broken(span).into()
            }
            None if &**name == "ascend" => self.ascend(at).into(),
            None if self.mode.allows_undefined && self.here().is_routine => {
                self.undefined_value(Arc::clone(name), span).into()
            }
            // A name that is only near this one would lead away from the cause.
            None if self.is_word_of_own_head(name) => {
                let help = "in a head, only a name that starts with a capital is a parameter";
                self.text_error(Code::UndefinedName, at, format!("`{name}` is not defined"), help);
                broken(span).into()
            }
            None => {
                let help = match &**name {
                    "inf" => INFINITY_HELP,
                    "result" if self.here().definition.is_some() => {
                        "give a phrase its value with `result(…)`"
                    }
                    _ if Type::of_word(name).is_some() && name.len() > 1 => {
                        "it is a type; declare a variable with `var name: type`"
                    }
                    "else" => "`then` takes one statement; put several in `[ ]`",

                    "ε" | "epsilon" => "it stands only for deletion, as in `X[1] = epsilon`",
                    _ if self.mode.cell.is_some_and(|cell| cell.contains(at)) => {
                        "declare it, or write a text in quotes"
                    }
                    _ => "declare it with `var`, or `use` the file that defines it",
                };
                self.undefined(name, at, help);
                broken(span).into()
            }
        }
    }

    fn is_word_of_own_head(&self, name: &str) -> bool {
        let id =
            self.here().definition.map(|index| ast::DefinitionId { item: self.here().item, index });
        id.is_some_and(|id| self.head(id).words().any(|word| *word.text == *name))
    }

    fn local(&mut self, declared: &Declared, at: Span) -> ShapedValue {
        self.refer(at, declared.kind, declared.target);
        self.preparations.extend(declared.sizing.get().cloned());
        self.variable(VariableId::Local(declared.id), &declared.shape, at)
    }

    fn global(&mut self, global: GlobalId, at: Span) -> ShapedValue {
        self.refer(at, SymbolKind::Global, self.world.scope.location(Meaning::Global(global)));
        if self.refuses_in_constant(at) {
            return broken(self.span(at)).into();
        }
        self.variable(VariableId::Global(global), &self.world.global_shape(global.item), at)
    }

    fn variable(&self, id: VariableId, shape: &Arc<Shape>, at: Span) -> ShapedValue {
        let span = self.span(at);
        let value = self.current_element(id, span);
        let value =
            value.unwrap_or_else(|| Expr::new(ExprKind::Variable(id), shape.ty.clone(), span));
        ShapedValue { value, shape: Some(Arc::clone(shape)) }
    }

    pub(super) fn refuses_in_constant(&mut self, at: Span) -> bool {
        if self.mode.needs_constant {
            let message = format!("`{}` is not a constant", self.excerpt(at));
            self.mismatch(
                at,
                message,
                "a type or a `const` is made of constants alone; declare this with `const`",
            );
        }
        self.mode.needs_constant
    }

    fn argument(&mut self, bound: &Bound<'a>, at: Span) -> ShapedValue {
        self.refer(at, SymbolKind::Parameter, bound.parameter);
        let ShapedValue { value, shape } =
            self.in_frame(bound.frame, |lowerer| match bound.argument {
                Argument::Value(value) => lowerer.shaped(value),
                Argument::List(values, span) => {
                    let values = lowerer.spliced(values);
                    lowerer.tuple(&values, lowerer.span(span)).into()
                }
                Argument::Statements(statements, span) => {
                    value::effect(lowerer.statements(statements), lowerer.span(span)).into()
                }
            });
        ShapedValue { value: widen(value, bound.ty.as_ref().unwrap_or(&Type::Unknown)), shape }
    }

    /// `X[i]`, and `cat[P, ".X"]`.
    pub(super) fn element(
        &mut self,
        set: &'a ast::Expr,
        indices: &'a [ast::Expr],
        whole: &'a ast::Expr,
    ) -> ShapedValue {
        if let Some((first, parts)) = self.catenated(whole) {
            let first = self.shaped(first);
            return parts.iter().fold(first, |value, part| self.part(value, part, whole.span));
        }
        let span = self.span(whole.span);
        let ShapedValue { value, shape } = self.shaped(set);
        let [index] = indices else {
            let help = "write `X[i][j]` for a set of sets";
            self.error(Code::SyntaxError, whole.span, "an element has one index".to_owned(), help);
            return broken(span).into();
        };
        let Some(set) = self.as_set(value, set) else {
            if !self.is_infinity(index) {
                self.expr(index);
            }
            return broken(span).into();
        };
        if let Some(Layout::Array { .. }) = shape.as_ref().map(|shape| &shape.layout) {
            return self.subscripted(ShapedValue { value: set, shape }, index, whole.span);
        }
        let index = match self.is_infinity(index) {
            true => value::plus(
                Expr::new(ExprKind::Builtin(Builtin::Card, vec![set.clone()]), Type::Int, span),
                1,
            ),
            false => self.expr_of(index, &Type::Int),
        };
        // A space or a bar has no char literal, so `" "[1]` must count as a constant.
        if let (Some(Value::Text(text)), Some(&Value::Int(index @ 1..))) =
            (set.constant(), index.constant())
            && let Some(found) = text.chars().nth(index as usize - 1)
        {
            return value::constant(Value::Char(found), Type::Char, span).into();
        }
        let ty = set.ty.element().cloned().unwrap_or(Type::Unknown);
        let shape = shape.and_then(|shape| shape.element().cloned());
        ShapedValue {
            value: Expr::new(ExprKind::Element(set.into(), index.into()), ty, span),
            shape,
        }
    }

    /// The value as a set with a type of elements. Anything else is reported.
    pub(super) fn as_set(&mut self, value: Expr, source: &'a ast::Expr) -> Option<Expr> {
        match value.ty.required().element() {
            Some(Type::Unknown) if value.constant().is_some() => {
                Some(widen(value, &Type::set_of(Type::Int)))
            }
            Some(_) => Some(required(value)),
            None if value.ty == Type::Unknown => None,
            None => {
                let is_tuple = matches!(value.ty, Type::Tuple(_));
                let help = if is_tuple {
                    "a tuple's component is `T(1)`"
                } else {
                    "a set is written `{1, 2}`"
                };
                self.report_unfit(&value.ty, source, "a set", help);
                None
            }
        }
    }

    /// The whole and the parts of `cat[P, ".X"]`.
    pub(super) fn catenated(
        &mut self,
        source: &'a ast::Expr,
    ) -> Option<(&'a ast::Expr, Vec<Name>)> {
        let Syntax::Index(operator, operands) = &source.kind else { return None };
        operator
            .name()
            .filter(|name| name.eq_ignore_ascii_case("cat") && self.resolve(name).is_none())?;
        let (first, suffixes) =
            operands.split_first().filter(|(_, suffixes)| !suffixes.is_empty())?;
        let mut parts = Vec::new();
        for suffix in suffixes {
            let (written, frame) = self.peel(suffix);
            let Syntax::Literal(Value::Text(text)) = &written.kind else { return None };
            let is_verbatim = frame == self.frame && written.span.range().len() == text.len() + 2;
            let mut start = written.span.start as usize + 2;
            for part in text.strip_prefix('.')?.split('.') {
                let span =
                    if is_verbatim { Span::new(start, start + part.len()) } else { suffix.span };
                parts.push(Name { text: part.into(), span });
                start += part.len() + 1;
            }
        }
        Some((first, parts))
    }

    pub(super) fn part(&mut self, whole: ShapedValue, part: &Name, at: Span) -> ShapedValue {
        let listed = |field: &Field| FieldName {
            text: Arc::clone(field.selector.name()),
            declared_at: field.declared_at,
        };
        let of_shape = whole.shape.as_ref().map_or(&[][..], |shape| shape.fields());
        // A value that was computed has no shape, but its type may still have names.
        let names: Cow<'_, [FieldName]> = match whole.value.ty.required() {
            Type::Tuple(types)
                if of_shape.is_empty()
                    && let Some(names) = types.names() =>
            {
                names.fields[..].into()
            }
            _ => of_shape.iter().map(listed).collect(),
        };
        if let Some(index) = names.iter().position(|name| name.text == part.text) {
            if let Some(target) = names[index].declared_at {
                self.refer(part.span, SymbolKind::Part, target);
            }
            return self.component(whole, index, at);
        }
        let ty = whole.value.ty.required();
        if *ty != Type::Unknown {
            let help = match ty.element() {
                _ if !names.is_empty() => {
                    Targets { names: &names, kind: SymbolKind::Part, owner: "" }.help(&part.text)
                }
                _ if let Some(help) = advice::for_part(&part.text, ty) => help.into(),
                Some(Type::Tuple(_)) => {
                    format!("for the field of each element, write `{{x.{} for x in S}}`", part.text)
                        .into()
                }
                _ => "only a record has fields".into(),
            };
            let message = format!("{} has no field `{}`", described(&whole.value.ty), part.text);
            self.error(Code::UndefinedName, part.span, message, help);
        }
        broken(self.span(at)).into()
    }

    fn component(
        &mut self,
        ShapedValue { value, shape }: ShapedValue,
        index: usize,
        at: Span,
    ) -> ShapedValue {
        let (value, span) = (required(value), self.span(at));

        let shape = shape.and_then(|shape| Some(Arc::clone(&shape.fields().get(index)?.shape)));
        ShapedValue { value: Expr { span, ..value::component(value, index) }, shape }
    }

    /// `T(1)` or `A(I)`.
    pub(super) fn subscripted(
        &mut self,
        whole: ShapedValue,
        index: &'a ast::Expr,
        at: Span,
    ) -> ShapedValue {
        let span = self.span(at);
        if let Some(Layout::Array { bounds, element }) =
            whole.shape.as_ref().map(|shape| &shape.layout)
        {
            let position = self.position(index, bounds);
            let value = ExprKind::Element(required(whole.value).into(), position.into());
            return ShapedValue {
                value: Expr::new(value, element.ty.clone(), span),
                shape: Some(Arc::clone(element)),
            };
        }
        let fields = whole.shape.as_ref().map_or(&[][..], |shape| shape.fields());
        let named = self.peel(index).0.name();
        let is_record =
            matches!(whole.value.ty.required(), Type::Tuple(types) if types.is_record());
        if let Some(field) =
            fields.iter().position(|field| !is_record && Some(&**field.selector.name()) == named)
        {
            return self.component(whole, field, at);
        }
        match whole.value.ty.required() {
            Type::Tuple(types) => match self.constant_int(index, "the number of a component") {
                Some(number) if (1..=types.len() as i64).contains(&number) => {
                    return self.component(whole, number as usize - 1, at);
                }
                Some(number) => {
                    let message =
                        format!("{} has no component {number}", described(&whole.value.ty));
                    self.mismatch(
                        at,
                        message,
                        format!("it has {}, counted from 1", counted(types.len(), "component")),
                    );
                }
                None => {}
            },
            Type::Unknown => drop(self.trial(index)),
            ty => {
                let help = if ty.element().is_some() {
                    "an element of a set is `X[i]`"
                } else if self.mode.cell == Some(index.span) {
                    "end the stub with `=` to assign the cell, or with an operator"
                } else {
                    "to multiply, write `*`"
                };
                self.mismatch(
                    at,
                    format!("{} has no components, and cannot be called", described(ty)),
                    help,
                );
            }
        }
        broken(span).into()
    }
}
