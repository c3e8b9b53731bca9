//! A recursive phrase stops expanding at its first repetition, and is called from there on.

use std::{mem, sync::Arc};

use tl_syntax::Span;

use super::{
    Lowerer,
    expr::ShapedValue,
    frame::{Argument as Written, Binding, FrameId},
    value::{broken, place_of},
};
use crate::{
    Code, LocalId, RoutineId, Type,
    ast::DefinitionId,
    ir::{Argument, Call, Expr, ExprKind, Stmt, VariableId},
    shape::Shape,
};

/// The called form of a phrase, for one way of passing its arguments.
pub(super) struct Instance {
    key: Key,
    pub(super) name: Arc<str>,
    pub(super) span: Span,
    pub(super) parameters: Vec<LocalId>,
    pub(super) result: Option<LocalId>,
    pub(super) body: Vec<Stmt>,
}

#[derive(PartialEq, Eq)]
struct Key {
    phrase: DefinitionId,
    /// Its free names mean what they do in this frame.
    around: Option<FrameId>,
    arguments: Vec<Passing>,
    result: Type,
}

#[derive(PartialEq, Eq)]
enum Passing {
    /// The instance works on this very variable, so it may also reach it by another name.
    Shared(VariableId),
    /// A value; or a part or an inner variable, which is copied in and back.
    Parameter(Type),
}

impl<'a> Lowerer<'a> {
    /// The expansion of this phrase that the current text is part of, if there is one.
    pub(super) fn repetition_of(&self, id: DefinitionId) -> Option<FrameId> {
        let user = |&frame: &FrameId| Some(self.frame_at(frame).used_at?.0);
        std::iter::successors(Some(self.frame), user)
            .find(|&frame| self.frame_at(frame).is_of(id))
            .map(|frame| self.body_frame(frame))
    }

    /// `frame` has the arguments bound, and `first` is the expansion that it repeats.
    pub(super) fn recursive_call(
        &mut self,
        id: DefinitionId,
        frame: FrameId,
        first: FrameId,
        at: Span,
    ) -> Expr {
        let (head, span) = (self.head(id), self.span(at));
        self.frame_at_mut(first).outcome.recurs = true;
        let (mut arguments, mut passings) = (Vec::new(), Vec::new());
        for parameter in &head.parameters {
            let name = &parameter.name;
            let bound = self.frame_at(frame).names.get(&name.text);
            if !matches!(bound, Some(Binding::Argument(bound)) if matches!(bound.argument, Written::Value(_)))
            {
                let message = format!(
                    "`{}` uses itself, so it cannot take statements or a list as `{}`",
                    head.text, name.text
                );
                self.error(
                    Code::WrongClass,
                    at,
                    message,
                    "a recursive phrase is called at run time; repeat with a loop instead",
                );
                return broken(span);
            }
            let is_typed = matches!(bound, Some(Binding::Argument(bound)) if bound.ty.is_some());
            let argument = self.in_frame(frame, |lowerer| lowerer.name(&name.text, name.span));
            match argument.value.kind {
                ExprKind::Variable(variable) if !is_typed && self.outlives_calls(variable) => {
                    passings.push(Passing::Shared(variable));
                }
                _ => {
                    passings.push(Passing::Parameter(argument.value.ty.clone()));
                    arguments.push(argument);
                }
            }
        }
        let is_known = arguments.iter().all(|argument| argument.value.ty != Type::Unknown);
        let Some(result) = self.frame_at(first).outcome.expected.clone().filter(|_| is_known)
        else {
            return broken(span);
        };
        let key = Key {
            phrase: id,
            around: self.frame_at(frame).parent,
            arguments: passings,
            result: result.clone(),
        };
        let known = self.instances.iter().position(|instance| instance.key == key);
        let index = known.unwrap_or_else(|| {
            self.in_frame(frame, |lowerer| lowerer.instantiate(key, &arguments))
        });
        let argument = |ShapedValue { value, .. }| {
            place_of(&value).map_or(Argument::Value(value), Argument::InOut)
        };
        let routine = RoutineId { item: self.item, index: index as u32 + 1 };
        let call =
            Call { routine, entry: None, arguments: arguments.into_iter().map(argument).collect() };
        Expr::new(ExprKind::Call(call.into()), result, span)
    }

    /// There are only so many of these, so instances for them cannot multiply without end.
    fn outlives_calls(&self, variable: VariableId) -> bool {
        match variable {
            VariableId::Global(_) => true,
            VariableId::Local(local) => self.locals[local.0 as usize].owner == 0,
        }
    }

    fn instantiate(&mut self, key: Key, arguments: &[ShapedValue]) -> usize {
        let (id, index, result) = (key.phrase, self.instances.len(), key.result.clone());
        let head = self.head(id);
        let outer = (mem::replace(&mut self.owner, index + 1), mem::take(&mut self.element_loops));
        let iteration_depth = mem::take(&mut self.iteration_depth);
        let mut parameters = Vec::new();
        let passed = head.parameters.iter().zip(&key.arguments);
        let passed = passed.filter(|(_, passing)| matches!(passing, Passing::Parameter(_)));
        for ((parameter, _), ShapedValue { value, shape }) in passed.zip(arguments) {
            let name = &parameter.name;
            let local = self.hidden_local(&name.text, value.ty.clone(), self.span(name.span));
            let shape = shape
                .clone()
                .filter(|shape| shape.ty == value.ty)
                .unwrap_or_else(|| Shape::plain(value.ty.clone()));
            self.bind_placeholder(name, local, shape);
            parameters.push(local);
        }
        let (name, span) = (Arc::clone(&head.text), self.span(head.span));
        self.instances.push(Instance {
            key,
            name,
            span,
            parameters,
            result: None,
            body: Vec::new(),
        });
        let expansion = self.body(id, Some(result), true);
        let instance = &mut self.instances[index];
        (instance.body, instance.result) = (expansion.statements, expansion.result);
        (self.owner, self.element_loops) = outer;
        self.iteration_depth = iteration_depth;
        index
    }
}
