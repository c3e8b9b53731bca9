//! Frames: what each name stands for in one piece of text.

use std::{cell::OnceCell, mem, rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;
use tl_syntax::{DefinitionKind, Span};

use super::{Lowerer, iteration::Current};
use crate::{
    GlobalId, ItemId, LabelId, LocalId, Location, SymbolKind, Type, Value,
    ast::{self, Body, DefinitionId, ExprKind},
    ir::Stmt,
    scope::{Meaning, Viewpoint},
    shape::Shape,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FrameId(usize);

/// A routine's body, or one use of a definition.
pub(super) struct Frame<'a> {
    pub(super) item: ItemId,
    pub(super) definition: Option<u32>,
    pub(super) body: &'a Body,
    /// The frame of the text around the definition.
    pub(super) parent: Option<FrameId>,
    /// Where the definition is used; `None` where it is lowered for its own sake.
    pub(super) used_at: Option<(FrameId, Span)>,
    /// The place in the item that stands for this frame's text, if that lies in another item.
    pub(super) stand_in: Span,
    /// Whether it is the body of the item's own routine.
    pub(super) is_routine: bool,
    /// Whether it only adds the variable of an iteration to its parent.
    pub(super) is_iteration: bool,
    pub(super) names: FxHashMap<Arc<str>, Binding<'a>>,
    pub(super) labels: FxHashMap<Arc<str>, LabelId>,
    pub(super) outcome: Outcome,
    pub(super) nesting: Nesting<'a>,
}

/// The statements of a frame's own text that are open around the one being lowered.
#[derive(Clone, Copy, Default)]
pub(super) struct Nesting<'a> {
    pub(super) depth: usize,
    /// The statement after `else`. It stands beside the innermost, so a chain does not nest.
    pub(super) alternative: Option<&'a ast::Stmt>,
}

/// How a phrase ends.
#[derive(Default)]
pub(super) struct Outcome {
    /// Where `ascend` goes.
    pub(super) exit: Option<LabelId>,
    /// What `result` assigns. Its type widens with each, unless it is fixed.
    pub(super) result: Option<LocalId>,
    pub(super) is_given: bool,
    pub(super) has_widened: bool,
    /// The type of the value: from the head, or from an earlier try at a recursive phrase.
    pub(super) expected: Option<Type>,
    pub(super) is_fixed: bool,
    pub(super) recurs: bool,
}

#[derive(Clone)]
pub(super) enum Binding<'a> {
    Variable(Rc<Declared>),
    Argument(Bound<'a>),
    /// The counter of `REPEAT` or `REPRO`.
    Counter(Value),
    /// The variable that a form is declaring, with the place of that parameter.
    Formal(Location),
    Current(Current),
}

pub(super) struct Declared {
    pub(super) id: LocalId,
    pub(super) shape: Arc<Shape>,
    pub(super) kind: SymbolKind,
    pub(super) target: Location,
    /// Stands for any argument, while a definition is lowered for its own sake.
    pub(super) is_placeholder: bool,
    /// Reads the bounds of its arrays, the first time that it runs.
    pub(super) sizing: OnceCell<Stmt>,
}

#[derive(Clone)]
pub(super) struct Bound<'a> {
    pub(super) argument: Argument<'a>,
    pub(super) frame: FrameId,
    /// Where the parameter's class is a type, the argument's value has that type.
    pub(super) ty: Option<Type>,
    pub(super) parameter: Location,
}

#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    Value(&'a ast::Expr),
    List(&'a [ast::Expr], Span),
    Statements(&'a [ast::Stmt], Span),
}

pub(super) enum Resolved<'a> {
    Bound(Binding<'a>),
    Global(GlobalId),
    Constant(ItemId),
    Routine(ItemId),
    /// A phrase of one word.
    Phrase(DefinitionId),
}

impl FrameId {
    pub(super) const ITEM: Self = Self(0);
}

impl<'a> Frame<'a> {
    pub(super) fn of_item(item: ItemId, body: &'a Body) -> Self {
        Self {
            item,
            definition: None,
            body,
            parent: None,
            used_at: None,
            stand_in: Span::default(),
            is_routine: true,
            is_iteration: false,
            names: FxHashMap::default(),
            labels: FxHashMap::default(),
            outcome: Outcome::default(),
            nesting: Nesting::default(),
        }
    }

    pub(super) fn is_of(&self, id: DefinitionId) -> bool {
        self.item == id.item && self.definition == Some(id.index)
    }
}

impl<'a> Argument<'a> {
    pub(super) fn of(argument: &'a ast::Argument) -> Self {
        match argument {
            ast::Argument::Value(value) => Self::Value(value),
            ast::Argument::List(values, span) => Self::List(values, *span),
            ast::Argument::Statements(statements, span) => Self::Statements(statements, *span),
        }
    }

    pub(super) fn span(self) -> Span {
        match self {
            Self::Value(value) => value.span,
            Self::List(_, span) | Self::Statements(_, span) => span,
        }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn frame_at(&self, id: FrameId) -> &Frame<'a> {
        &self.frames[id.0]
    }

    pub(super) fn frame_at_mut(&mut self, id: FrameId) -> &mut Frame<'a> {
        &mut self.frames[id.0]
    }

    pub(super) fn here(&self) -> &Frame<'a> {
        self.frame_at(self.frame)
    }

    pub(super) fn here_mut(&mut self) -> &mut Frame<'a> {
        self.frame_at_mut(self.frame)
    }

    pub(super) fn viewpoint(&self) -> Viewpoint {
        Viewpoint { item: self.here().item, within: self.here().definition }
    }

    pub(super) fn in_frame<T>(&mut self, frame: FrameId, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.frame, frame);
        let result = lower(self);
        self.frame = outer;
        result
    }

    /// The current frame and those of the texts around it.
    pub(super) fn enclosing(&self) -> impl Iterator<Item = FrameId> {
        std::iter::successors(Some(self.frame), |&id| self.frame_at(id).parent)
    }

    /// The frame of the text that holds the definition.
    pub(super) fn frame_around(&self, id: DefinitionId) -> Option<FrameId> {
        let parent = self.head(id).parent;
        let holds_it = |frame: &Frame<'_>| {
            frame.item == id.item && frame.definition == parent && !frame.is_iteration
        };
        self.enclosing().find(|&frame| holds_it(self.frame_at(frame)))
    }

    /// A frame for the definition, used at `used_at` in the current frame.
    pub(super) fn open_frame(&mut self, id: DefinitionId, used_at: Option<Span>) -> FrameId {
        self.push_frame(Frame {
            definition: Some(id.index),
            parent: self.frame_around(id),
            used_at: used_at.map(|span| (self.frame, span)),
            stand_in: self.span(used_at.unwrap_or(self.head(id).span)),
            is_routine: false,
            ..Frame::of_item(id.item, &self.world.parsed(id.item).definitions[id.index as usize])
        })
    }

    /// The current text, with one more name.
    pub(super) fn frame_with(&mut self, name: Arc<str>, binding: Binding<'a>) -> FrameId {
        let &Frame { item, definition, body, used_at, stand_in, .. } = self.here();
        let names = FxHashMap::from_iter([(name, binding)]);
        let parent = Some(self.frame);
        self.push_frame(Frame {
            definition,
            parent,
            used_at,
            stand_in,
            names,
            is_routine: false,
            ..Frame::of_item(item, body)
        })
    }

    pub(super) fn iteration_frame(&mut self, name: Arc<str>, binding: Binding<'a>) -> FrameId {
        let frame = self.frame_with(name, binding);
        self.frame_at_mut(frame).is_iteration = true;
        frame
    }

    /// The frame of the whole body that `frame` is a part of.
    pub(super) fn body_frame(&self, frame: FrameId) -> FrameId {
        match self.frame_at(frame) {
            &Frame { is_iteration: true, parent: Some(parent), .. } => self.body_frame(parent),
            _ => frame,
        }
    }

    fn push_frame(&mut self, frame: Frame<'a>) -> FrameId {
        self.frames.push(frame);
        FrameId(self.frames.len() - 1)
    }

    /// Binds the parameters of `frame` to arguments that are written in the current frame.
    pub(super) fn bind_arguments(
        &mut self,
        frame: FrameId,
        arguments: impl IntoIterator<Item = (usize, Argument<'a>)>,
    ) {
        let &Frame { item, definition: Some(index), .. } = self.frame_at(frame) else { return };
        let parameters = &self.head(DefinitionId { item, index }).parameters;
        for (parameter, argument) in arguments {
            let name = &parameters[parameter].name;
            let bound =
                Bound { argument, frame: self.frame, ty: None, parameter: item.at(name.span) };
            self.frame_at_mut(frame).names.insert(Arc::clone(&name.text), Binding::Argument(bound));
        }
    }

    pub(super) fn binding(&self, name: &str) -> Option<&Binding<'a>> {
        self.enclosing().find_map(|frame| self.frame_at(frame).names.get(name))
    }

    pub(super) fn resolve(&self, name: &str) -> Option<Resolved<'a>> {
        match self.binding(name) {
            Some(binding) => Some(Resolved::Bound(binding.clone())),
            None => self.resolve_unbound(name),
        }
    }

    /// What `name` would stand for if no parameter or local hid it.
    pub(super) fn resolve_unbound(&self, name: &str) -> Option<Resolved<'a>> {
        let scope = self.world.scope;
        let is_it = |id: DefinitionId| {
            let head = scope.head(id);
            head.kind == DefinitionKind::Phrase && head.is_name() && head.first_word() == name
        };
        let nested = scope.nested(self.viewpoint()).map(|(id, _)| Meaning::Definition(id));
        nested.chain(scope.meanings(self.here().item, name)).find_map(|meaning| match meaning {
            Meaning::Global(global) => Some(Resolved::Global(global)),
            Meaning::Routine(item) => Some(Resolved::Routine(item)),
            Meaning::Constant(item) => Some(Resolved::Constant(item)),
            Meaning::Definition(id) => is_it(id).then_some(Resolved::Phrase(id)),
            Meaning::Type(_) => None,
        })
    }

    /// Follows parameters to the text that was written for them, and gives that text's frame.
    pub(super) fn peel(&mut self, mut expr: &'a ast::Expr) -> (&'a ast::Expr, FrameId) {
        let start = self.frame;
        while let ExprKind::Name(name) = &expr.kind
            && let Some(Binding::Argument(bound)) = self.binding(name)
            && let (Argument::Value(value) | Argument::List([value], _), frame) =
                (bound.argument, bound.frame)
        {
            self.refer(expr.span, SymbolKind::Parameter, bound.parameter);
            (expr, self.frame) = (value, frame);
        }
        (expr, mem::replace(&mut self.frame, start))
    }

    /// Lowers the text that `expr` stands for, in that text's frame.
    pub(super) fn peeled<T>(
        &mut self,
        expr: &'a ast::Expr,
        lower: impl FnOnce(&mut Self, &'a ast::Expr) -> T,
    ) -> T {
        let (expr, frame) = self.peel(expr);
        self.in_frame(frame, |lowerer| lower(lowerer, expr))
    }

    /// The items of a list, where a parameter that stands for a list gives all of its own.
    pub(super) fn spliced(&mut self, items: &'a [ast::Expr]) -> Vec<(&'a ast::Expr, FrameId)> {
        let mut all = Vec::with_capacity(items.len());
        for item in items {
            match item.name().and_then(|name| self.binding(name)) {
                Some(&Binding::Argument(Bound {
                    argument: Argument::List(values, _),
                    frame,
                    parameter,
                    ..
                })) => {
                    self.refer(item.span, SymbolKind::Parameter, parameter);
                    if self.spend(values.len(), item.span) {
                        all.extend(self.in_frame(frame, |lowerer| lowerer.spliced(values)));
                    }
                }
                _ => all.push((item, self.frame)),
            }
        }
        all
    }

    pub(super) fn is_placeholder(&self, name: &str) -> bool {
        matches!(self.binding(name), Some(Binding::Variable(declared)) if declared.is_placeholder)
    }
}
