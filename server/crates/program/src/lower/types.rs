//! Types and their domains.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_syntax::Span;

use super::{
    Lowerer, Mode,
    convert::{described, fix},
    frame::{Argument, Binding, Resolved},
    test::{Subject, finish},
    value,
    world::{TypeFault, World},
};
use crate::{
    Code, Help, SymbolKind, Type, Value,
    ast::{self, Name, TypeExpr, TypeKind},
    ir::{Comparison, Domain, Expr, NodeMut, Test},
    scope::ExpectedWord,
    scope::Meaning,
    shape::{Field, Selector, Shape},
    suggest::closest,
};

impl<'a> Lowerer<'a> {
    pub(super) fn shape(&mut self, source: &'a TypeExpr) -> Arc<Shape> {
        self.as_constant(|lowerer| {
            let shape = lowerer.unrestricted(source);
            source
                .domain
                .as_ref()
                .and_then(|domain| lowerer.restricted(&shape, domain))
                .unwrap_or(shape)
        })
    }

    /// Lowers what is made of constants alone. A phrase in it leaves no variable behind, which
    /// would stand among the parameters.
    pub(super) fn as_constant<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let checkpoint = self.checkpoint();
        let result = self.in_mode(Mode { needs_constant: true, ..self.mode }, lower);
        self.discard_code(checkpoint);
        result
    }

    fn unrestricted(&mut self, source: &'a TypeExpr) -> Arc<Shape> {
        let shape = match &source.kind {
            TypeKind::Named(name) => return self.named_shape(name),
            TypeKind::Group(inner) => return self.shape(inner),
            TypeKind::Tuple(parts) => {
                let field = |(number, part): (usize, &'a TypeExpr)| Field {
                    selector: Selector::Modifier(number.to_string().into()),
                    shape: self.shape(part),
                    declared_at: None,
                };
                Shape::of_parts((1..).zip(parts).map(field).collect())
            }
            TypeKind::Record(fields) => Shape::of_record(self.fields(fields)),
            TypeKind::Set(element) => Shape::of_elements(self.shape(element), None),
            TypeKind::Optional(inner) => self.optional_shape(inner, source.span),
            TypeKind::Broken => return Shape::unknown(),
        };
        self.within_limits(shape, source.span)
    }

    fn fields(&mut self, sources: &'a [ast::Typed]) -> Vec<Field> {
        let (mut fields, mut seen) = (Vec::new(), FxHashMap::default());
        for ast::Typed { names, ty } in sources {
            let shape = self.shape(ty);
            for name in names {
                if let Some(first) = seen.insert(&name.text, name.span) {
                    self.duplicate("field", name, first);
                    continue;
                }
                let declaration =
                    format!("{}: {}", tl_syntax::quote_name(&name.text), self.text(ty.span));
                self.define_typed(
                    SymbolKind::Part,
                    name,
                    name.span.cover(ty.span),
                    &shape,
                    declaration,
                );
                let (selector, declared_at) =
                    (Selector::Dot(Arc::clone(&name.text)), Some(self.here().item.at(name.span)));
                fields.push(Field { selector, shape: Arc::clone(&shape), declared_at });
            }
        }
        fields
    }

    pub(super) fn within_limits(&mut self, shape: Shape, at: Span) -> Arc<Shape> {
        let limits = self.world.limits;
        let (message, setting) = if shape.depth > limits.nesting {
            (format!("this type nests more than {} deep", limits.nesting), "nesting")
        } else if shape.size > limits.expansion_nodes / 16 {
            (
                format!("this type has more than {} parts", limits.expansion_nodes / 16),
                "expansion-nodes",
            )
        } else {
            return shape.into();
        };
        self.error(
            Code::LimitExceeded,
            at,
            message,
            format!("use a set or an array, or raise `{setting}` in tl.toml"),
        );
        Shape::unknown()
    }

    fn named_shape(&mut self, name: &Name) -> Arc<Shape> {
        if let Some(Binding::Argument(bound)) = self.binding(&name.text).cloned()
            && let Argument::Value(class) = bound.argument
        {
            self.refer(name.span, SymbolKind::Parameter, bound.parameter);
            return self
                .in_frame(bound.frame, |lowerer| lowerer.declared_by(class, &mut Vec::new()));
        }
        let found = self.type_named(&name.text, name.span).or_else(|| {
            let form = self.world.scope.form(self.viewpoint(), &name.text)?;
            Some(self.form_by_name(form, &[], [name.span; 2], &mut Vec::new()))
        });
        found.unwrap_or_else(|| {
            if !self.is_placeholder(&name.text) {
                self.undefined_type(name);
            }
            Shape::unknown()
        })
    }

    /// A built-in type, or one that a `type` item names.
    pub(super) fn type_named(&mut self, name: &str, at: Span) -> Option<Arc<Shape>> {
        let Some(item) = self.world.scope.named_type(self.here().item, name) else {
            let is_free = || self.world.scope.form(self.viewpoint(), name).is_none();
            return Type::of_word(name)
                .or_else(|| Type::named(name).filter(|_| is_free()))
                .map(Shape::plain);
        };
        self.refer(at, SymbolKind::Type, self.world.scope.location(Meaning::Type(item)));
        Some(self.defined_elsewhere(|world| world.named_type(item)).unwrap_or_else(Shape::unknown))
    }

    /// Asks for a type or a constant, and notes a fault for the item that is being defined.
    pub(super) fn defined_elsewhere<T>(
        &mut self,
        ask: impl FnOnce(&'a World<'a>) -> Result<T, TypeFault>,
    ) -> Option<T> {
        // After one fault, looking further would only find it again by every other way.
        let earlier = self.type_fault.filter(|_| self.world.is_defining_type());
        earlier
            .map_or_else(|| ask(self.world), Err)
            .map_err(|fault| self.type_fault = Some(fault))
            .ok()
    }

    pub(super) fn undefined_type(&mut self, name: &Name) {
        let defined = self.world.scope.closest(self.here().item, &name.text, ExpectedWord::Type);
        let near = match name.text.to_ascii_lowercase().as_str() {
            "string" | "str" => Some("text"),
            "boolean" => Some("bool"),
            "timestamp" => Some("datetime"),
            "float" | "double" | "number" | "real" => Some("decimal"),
            _ => closest(
                &name.text,
                defined
                    .into_iter()
                    .chain(["int", "decimal", "bool", "char", "text", "date", "time", "datetime"]),
            ),
        };
        let help = near.map_or(
            "the types are int, decimal, bool, char, text, date, time and datetime".into(),
            Help::did_you_mean,
        );
        self.text_error(
            Code::UndefinedName,
            name.span,
            format!("the type `{}` is not defined", name.text),
            help,
        );
    }

    fn restricted(&mut self, shape: &Shape, source: &'a ast::Expr) -> Option<Arc<Shape>> {
        let ty = &shape.ty;
        let mut subject = Subject::of(ty);
        // `text in TIERS`, where that constant is a set of texts.
        let is_named_set = source
            .name()
            .is_some_and(|name| matches!(self.resolve(name), Some(Resolved::Constant(_))))
            && {
                let own = self.trial(source).ty;
                own.element().is_some() && own.join(ty).is_none()
            };
        let test = if is_named_set {
            self.containment(source, &mut subject)
        } else {
            self.test(source, &mut subject)
        };
        let test = test.filter(|_| *ty != Type::Unknown)?;
        if subject.joined != *ty {
            let message =
                format!("this domain holds {}, but the type is `{ty}`", described(&subject.joined));
            let found = if subject.joined.required() == ty { &Type::Null } else { &subject.joined };
            self.mismatch(source.span, message, fix(found, ty));
            return None;
        }
        let (mut test, mut is_constant) = (finish(test, ty), true);
        NodeMut::Test(&mut test).walk(&mut |node| {
            if let NodeMut::Expr(operand) = node {
                *operand = value::folded(Expr::clone(operand));
                is_constant &= operand.constant().is_some();
            }
        });
        if !is_constant {
            if !self.mentions_placeholder(source) {
                self.mismatch(
                    source.span,
                    "a domain is made of constants alone".to_owned(),
                    "test the rest in a condition",
                );
            }
            return None;
        }
        let not = |test| Test::Not(Box::new(test));
        let test = match shape.domain.as_deref() {
            None => test,
            Some(Domain::Test(wider)) => not(Test::AnyOf(vec![not(Test::clone(wider)), not(test)])),
            Some(_) => {
                let message =
                    "a type whose parts have domains cannot have one of its own".to_owned();
                self.mismatch(source.span, message, "restrict either the parts or the whole");
                return None;
            }
        };
        let domain = Some(Domain::Test(or_null(test, ty, self.span(source.span)).into()).into());
        Some(Shape { domain, ..shape.clone() }.into())
    }
}

impl<'a> Lowerer<'a> {
    /// All uses of `T?` for a named `T` share one domain, which may be a long enumeration.
    fn optional_shape(&mut self, source: &'a ast::TypeExpr, span: Span) -> Shape {
        let inner = Shape::clone(&self.shape(source));
        let ty = inner.ty.optional();
        let Some(Domain::Test(test)) = inner.domain.as_deref() else {
            return Shape { ty, ..inner };
        };
        let widened =
            || Arc::new(Domain::Test(or_null(finish(Test::clone(test), &ty), &ty, span).into()));
        let named = match (&source.kind, &source.domain) {
            (TypeKind::Named(name), None) => {
                self.world.scope.named_type(self.here().item, &name.text)
            }
            _ => None,
        };
        let domain = match named {
            Some(item) => {
                self.world.optional_domains.borrow_mut().entry(item).or_insert_with(widened).clone()
            }
            None => widened(),
        };
        Shape { ty, domain: Some(domain), ..inner }
    }
}

/// The domain of an optional type always lets `null` pass.
fn or_null(test: Test, ty: &Type, span: Span) -> Test {
    if !matches!(ty, Type::Optional(_)) || test.accepts(&Value::Null) == Some(true) {
        return test;
    }
    let mut tests = if let Test::AnyOf(tests) = test { tests } else { vec![test] };
    tests.push(Test::Compare(Comparison::Equal, value::constant(Value::Null, ty.clone(), span)));
    Test::AnyOf(tests)
}
