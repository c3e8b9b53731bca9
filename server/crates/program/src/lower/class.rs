//! What the name of a class means, and whether arguments are in the classes of their parameters.

use std::sync::Arc;

use tl_syntax::{DefinitionKind, Span};

use super::{
    Lowerer, Mode,
    frame::{Argument, Binding, FrameId},
    value::place_of,
};
use crate::{
    Code, Finding, SymbolKind, Type, Value,
    ast::{self, DefinitionId, ExprKind as Syntax, StmtKind},
    head::Class,
    ir::Expr,
    shape::Shape,
    wording::{counted, excerpt},
};

/// The known classes. Their names may be written in any letter case.
pub(super) const KNOWN: [(&str, Known); 19] = [
    ("identifier", Known::Identifier),
    ("id", Known::Identifier),
    ("constant", Known::Constant),
    ("variable", Known::Variable),
    ("formalvariable", Known::FormalVariable),
    ("label", Known::Label),
    ("factor", Known::Factor),
    ("expression", Known::Expression),
    ("expressionlist", Known::Anything),
    ("integerexpression", Known::IntegerExpression),
    ("statement", Known::Statement),
    ("statementstring", Known::Statement),
    ("setexpression", Known::SetExpression),
    ("a0star", Known::WithoutBrackets),
    ("astar", Known::Anything),
    ("bstar", Known::Anything),
    (
        "koperationkey",
        Known::Word(&[
            "+", "-", "*", "/", "MOVE", "JUMP", "JUMPTRUE", "MEMBER", "SETATR", "RESULT",
        ]),
    ),
    ("ksetsymbol", Known::ClassName),
    ("ksetfunction", Known::Word(&CLASS_OPERATORS)),
];

pub const CLASS_OPERATORS: [&str; 7] = ["AND", "OR", "NOT", "CAT", "REPEAT", "REPRO", "APPENDMOD"];

pub fn is_known_class(word: &str) -> bool {
    KNOWN.iter().any(|(known, _)| known.eq_ignore_ascii_case(word))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Known {
    Identifier,
    Constant,
    Variable,
    FormalVariable,
    Label,
    Factor,
    Expression,
    IntegerExpression,
    Statement,
    SetExpression,
    WithoutBrackets,
    Anything,
    Word(&'static [&'static str]),
    /// The names of the known classes.
    ClassName,
}

pub(super) enum Meaning<'a> {
    Known(Known),
    Type(Arc<Shape>),
    Form(DefinitionId),
    Defined(DefinitionId, &'a [ast::Expr]),
    /// One of [`CLASS_OPERATORS`].
    Operator(&'static str, &'a [ast::Expr]),
    /// A constant, or a name that is no class.
    Itself,
}

/// What lowering an argument showed. Its code is dropped: each use of it lowers it anew.
#[derive(Clone)]
pub(super) struct Trial {
    pub(super) ty: Type,
    pub(super) shape: Option<Arc<Shape>>,
    pub(super) constant: Option<Value>,
    /// The argument, if it is a variable or a part of one.
    pub(super) variable: Option<Expr>,
    pub(super) has_errors: bool,
}

impl<'a> Lowerer<'a> {
    /// Kept for each argument, or phrases nested in arguments would cost exponential time.
    pub(super) fn trial(&mut self, source: &'a ast::Expr) -> Trial {
        let key = (std::ptr::from_ref(source), self.frame);
        if let Some(known) = self.trials.get(&key) {
            return known.clone();
        }
        let checkpoint = self.checkpoint();
        let lowered = self.shaped(source);
        self.discard_code(checkpoint);
        let (value, has_errors) = (lowered.value, self.has_errors_since(checkpoint));
        let trial = Trial {
            ty: value.ty.clone(),
            shape: lowered.shape,
            constant: value.constant().cloned(),
            variable: place_of(&value).map(|_| value),
            has_errors,
        };
        // An unknown type may be that of a recursive call, which a later try will know.
        if trial.ty != Type::Unknown || has_errors {
            self.trials.insert(key, trial.clone());
        }
        trial
    }

    /// The meaning of `term`, which must not be a parameter.
    pub(super) fn class_meaning(&mut self, term: &'a ast::Expr) -> Meaning<'a> {
        let (name, arguments) = match &term.kind {
            Syntax::AnyOf(terms) => return Meaning::Operator("OR", terms),
            Syntax::Index(operator, operands) => {
                let is_it = |known: &&str| {
                    operator.name().is_some_and(|name| name.eq_ignore_ascii_case(known))
                };
                return CLASS_OPERATORS
                    .into_iter()
                    .find(is_it)
                    .map_or(Meaning::Itself, |known| Meaning::Operator(known, operands));
            }
            Syntax::Apply(name, arguments) => (&**name, &**arguments),
            _ => (term, &[][..]),
        };
        let Some(text) =
            name.name().filter(|text| !matches!(self.binding(text), Some(Binding::Counter(_))))
        else {
            return Meaning::Itself;
        };
        let (scope, from) = (self.world.scope, self.viewpoint());
        let form = scope.form(from, text);
        let defined = scope.definitions(from, DefinitionKind::Class, text).next();
        if let Some((id, _)) = defined {
            self.refer(name.span, SymbolKind::Class, id.item.at(self.head(id).span));
            return Meaning::Defined(id, arguments);
        } else if text.eq_ignore_ascii_case("integer")
            && form.is_none_or(|form| scope.is_prelude(form.item))
        {
            return Meaning::Type(Shape::plain(Type::Int));
        } else if let Some(id) = form {
            self.refer(name.span, SymbolKind::Form, id.item.at(self.head(id).span));
            return Meaning::Form(id);
        }
        let folded = text.to_ascii_lowercase();
        let known = KNOWN.into_iter().find(|(known, _)| *known == folded).map(|(_, known)| known);
        let is_word = Type::named(text) != Type::of_word(text)
            && self.is_in_class_definition()
            && scope.named_type(from.item, text).is_none();
        let ty = (!is_word)
            .then(|| self.type_named(text, name.span))
            .flatten()
            .or_else(|| Type::of_word(&folded).filter(|_| text.len() > 1).map(Shape::plain));
        ty.map(Meaning::Type)
            .or(known.map(Meaning::Known))
            .filter(|_| arguments.is_empty())
            .unwrap_or(Meaning::Itself)
    }

    /// In `μ[quantity …]`, `time` and `any` are words that stand for themselves, and no types.
    fn is_in_class_definition(&self) -> bool {
        let id = self.here().definition.map(|index| DefinitionId { item: self.here().item, index });
        self.mode.is_asking || id.is_some_and(|id| self.head(id).kind == DefinitionKind::Class)
    }

    /// The shape of the class's members, if it is a type or a form without parameters.
    pub(super) fn shape_of_class(&mut self, class: &'a Class) -> Option<Arc<Shape>> {
        let term = match class {
            Class::Type(ty) => return Some(self.shape(ty)),
            Class::Term(term) => term,
        };
        self.peeled(term, |lowerer, term| match lowerer.class_meaning(term) {
            Meaning::Type(shape) => Some(shape),
            Meaning::Known(Known::IntegerExpression) => Some(Shape::plain(Type::Int)),
            Meaning::Form(id)
                if lowerer.head(id).parameters.len() == 1
                    && lowerer.repetition_of(id).is_none() =>
            {
                let (checkpoint, mut sizing) = (lowerer.checkpoint(), Vec::new());
                let shape = lowerer.declared_by(term, &mut sizing);
                lowerer.discard_code(checkpoint);
                sizing.is_empty().then_some(shape)
            }
            _ => None,
        })
    }

    /// Checks the arguments that are bound in `frame`, and notes the types that they widen to.
    pub(super) fn check_classes(
        &mut self,
        id: DefinitionId,
        frame: FrameId,
    ) -> Result<(), Vec<Finding>> {
        let mut refusals = Vec::new();
        for parameter in &self.head(id).parameters {
            let bound = self.frame_at(frame).names.get(&parameter.name.text).cloned();
            let (Some(class), Some(Binding::Argument(mut bound))) = (&parameter.class, bound)
            else {
                continue;
            };
            let Argument::Value(argument) = bound.argument else { continue };
            let (argument, written_in) =
                self.in_frame(bound.frame, |lowerer| lowerer.peel(argument));
            let check = |lowerer: &mut Self| {
                lowerer.in_frame(frame, |lowerer| lowerer.is_in_class(argument, written_in, class))
            };
            if let Err(reason) = self.in_mode(Mode { is_expanding: true, ..self.mode }, check) {
                let class_text = excerpt(self.world.scope.item(id.item).syntax.slice(class.span()));
                refusals.push(self.in_frame(written_in, |lowerer| {
                    lowerer.refusal(id, argument.span, &class_text, class.span(), reason)
                }));
            }
            let is_form = |shape: &Arc<Shape>| !shape.forms.is_empty();
            bound.ty = self
                .in_frame(frame, |lowerer| lowerer.shape_of_class(class))
                .filter(|shape| !is_form(shape))
                .map(|shape| shape.ty.clone());
            self.frame_at_mut(frame)
                .names
                .insert(Arc::clone(&parameter.name.text), Binding::Argument(bound));
        }
        if refusals.is_empty() || self.is_exhausted { Ok(()) } else { Err(refusals) }
    }

    fn refusal(
        &self,
        id: DefinitionId,
        at: Span,
        class: &str,
        class_at: Span,
        reason: Refusal,
    ) -> Finding {
        let (argument, head) = (self.excerpt(at), &self.head(id).text);
        let finding = match reason {
            Refusal::Endless => {
                let finding = self.finding_at_use(
                    Code::LimitExceeded,
                    at,
                    format!("the class `{class}` refers to itself without end"),
                );
                finding.with_help("give it a member that does not depend on itself")
            }
            Refusal::Outside => {
                let message = format!(
                    "`{argument}` is not in the class `{class}`, which `{head}` needs here"
                );
                self.finding_at_use(Code::WrongClass, at, message)
                    .with_help(format!("pass a member of `{class}`, or widen the class"))
            }
        };
        if self.world.scope.is_prelude(id.item) {
            finding
        } else {
            finding.with_related(id.item.at(class_at), "the class is asked for here")
        }
    }

    /// A frame for the `μ` class, with its arguments bound and checked.
    pub(super) fn class_frame(
        &mut self,
        id: DefinitionId,
        term: &ast::Expr,
        arguments: &'a [ast::Expr],
    ) -> Option<FrameId> {
        let head = self.head(id);
        if arguments.len() != head.parameters.len() {
            let message = format!(
                "the class `{}` takes {}, but is given {}",
                head.text,
                counted(head.parameters.len(), "argument"),
                arguments.len()
            );
            self.text_error(
                Code::TypeMismatch,
                term.span,
                message,
                format!("write it as `{}`", head.text),
            );
            return None;
        }
        let frame = self.open_frame(id, Some(term.span));
        self.bind_arguments(frame, arguments.iter().map(Argument::Value).enumerate());
        self.check_classes(id, frame).map_err(|findings| self.findings.extend(findings)).ok()?;
        Some(frame)
    }

    /// The terms of the current frame, a class's. It is their union.
    pub(super) fn class_terms(&self) -> impl Iterator<Item = &'a ast::Expr> + use<'a> {
        self.here().body.statements.iter().filter_map(|statement| match &statement.kind {
            StmtKind::Evaluate(term) => Some(term),
            _ => None,
        })
    }

    /// The numbers that the counter of `REPEAT` or `REPRO` runs through.
    pub(super) fn counter_range(
        &mut self,
        from: &'a ast::Expr,
        to: &'a ast::Expr,
    ) -> Option<std::ops::RangeInclusive<i64>> {
        let [from, to] = [from, to].map(|bound| self.constant_int(bound, "the bound of a class"));
        Some(from?..=to?)
    }

    /// One frame for each value of the counter.
    pub(super) fn counter_frames(
        &mut self,
        counter: &ast::Expr,
        from: &'a ast::Expr,
        to: &'a ast::Expr,
    ) -> Option<Vec<FrameId>> {
        let range = self.counter_range(from, to)?;
        let Syntax::Name(name) = &counter.kind else {
            self.text_error(
                Code::SyntaxError,
                counter.span,
                "a counter is a name".to_owned(),
                "write `REPRO[I, 1, N, …]`",
            );
            return None;
        };
        self.spend(range.size_hint().0.saturating_mul(4), counter.span).then_some(())?;
        Some(
            range
                .map(|number| {
                    self.frame_with(Arc::clone(name), Binding::Counter(Value::Int(number)))
                })
                .collect(),
        )
    }
}

#[derive(Clone, Copy)]
pub(super) enum Refusal {
    Outside,
    Endless,
}
