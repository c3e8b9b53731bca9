//! A phrase's body, lowered for one use.

use std::sync::Arc;

use tl_syntax::Span;

use super::{
    Lowerer, Mode,
    convert::widen,
    expr::ShapedValue,
    frame::{FrameId, Outcome},
    value::{self, broken},
};
use crate::{
    Code, LabelId, LocalId, Type,
    ast::DefinitionId,
    ir::{Expr, ExprKind, Logic, Node, NodeMut, Stmt, StmtKind, VariableId},
    shape::Shape,
};

/// A phrase's body, lowered.
pub(super) struct Expansion {
    pub(super) statements: Vec<Stmt>,
    pub(super) result: Option<LocalId>,
    pub(super) exit: LabelId,
}

impl<'a> Lowerer<'a> {
    pub(super) fn expand(&mut self, id: DefinitionId, frame: FrameId, at: Span) -> ShapedValue {
        let (span, shape) =
            (self.span(at), self.in_frame(frame, |lowerer| lowerer.result_shape(id)));
        if let Some(first) = self.repetition_of(id) {
            return ShapedValue { value: self.recursive_call(id, frame, first, at), shape };
        } else if !self.admits_expansion(id, at) {
            return broken(span).into();
        }
        let lower = |lowerer: &mut Self| {
            lowerer.in_frame(frame, |lowerer| lowerer.expansion(id, shape.as_deref()))
        };
        let Expansion { mut statements, result, exit } =
            self.in_mode(Mode { is_expanding: true, ..self.mode }, lower);
        if self.has_syntax_errors(id) {
            // The definition reports its own faults; what is left of it would mislead the analysis.
            statements.push(Stmt::new(StmtKind::Broken, span));
        }
        let Some(result) = result else { return value::effect(statements, span).into() };
        let ty = self.locals[result.0 as usize].variable.ty.clone();
        let value =
            match as_value(&statements.iter().collect::<Vec<_>>(), result, exit, &ty, &mut 8) {
                _ if ty == Type::Unknown => broken(span),
                Some(value) => Expr { span, ..value },
                None => {
                    statements.insert(0, Stmt::new(StmtKind::Reset(result), span));
                    Expr::new(
                        ExprKind::Block(statements, self.local_value(result, span).into()),
                        ty,
                        span,
                    )
                }
            };
        ShapedValue { value, shape }
    }

    /// Lowers the current frame's body. A recursive phrase without a type for its class is tried
    /// again, until the type that its recursive calls were given is the type that it gives.
    pub(super) fn expansion(&mut self, id: DefinitionId, declared: Option<&Shape>) -> Expansion {
        const TRIES: usize = 4;
        let (head, parameters) = (self.head(id), self.here().names.clone());
        let mut expected = if head.is_statement {
            Some(Type::Null)
        } else {
            declared.map(|shape| shape.ty.clone())
        };
        let mut is_fixed = expected.is_some();
        let mut tries = 0;
        loop {
            tries += 1;
            let checkpoint = self.checkpoint();
            let expansion = self.body(id, expected.clone(), is_fixed);
            let found = expansion
                .result
                .map_or(Type::Null, |result| self.locals[result.0 as usize].variable.ty.clone());
            if !self.here().outcome.recurs || is_fixed || expected.as_ref() == Some(&found) {
                return expansion;
            } else if found == Type::Unknown {
                if !self.has_errors_since(checkpoint) && !self.mode.is_checking {
                    let message =
                        format!("the type of `{}` cannot be told from its results", head.text);
                    self.mismatch(
                        head.span,
                        message,
                        "add a result that does not recur, or name a type first on its `χ` line",
                    );
                }
                return expansion;
            }
            self.undo(checkpoint);
            self.here_mut().names.clone_from(&parameters);
            (expected, is_fixed) = (Some(found), tries >= TRIES);
        }
    }

    pub(super) fn body(
        &mut self,
        id: DefinitionId,
        expected: Option<Type>,
        is_fixed: bool,
    ) -> Expansion {
        let head = self.head(id);
        let span = self.span(head.span);
        self.here_mut().labels.clear();
        self.declare_labels();
        let exit = self.add_label("done".into(), span, true);
        let first_type = expected.clone().unwrap_or(Type::Unknown);
        let result = (!head.is_statement).then(|| self.hidden_local("result", first_type, span));
        self.here_mut().outcome =
            Outcome { exit: Some(exit), result, expected, is_fixed, ..Outcome::default() };
        let mut statements = self.declare_variables();
        statements.extend(self.statements(&self.here().body.statements));
        statements.pop_if(|last| last.kind == StmtKind::Goto(exit));
        statements.push(Stmt::new(StmtKind::Label(exit), span));
        if let Some(result) = result {
            self.finish_results(id, result, &mut statements);
        }
        self.check_nested_definitions(id);
        Expansion { statements, result, exit }
    }

    /// Converts the earlier results to the type that the later ones have widened the phrase to.
    fn finish_results(&mut self, id: DefinitionId, result: LocalId, statements: &mut [Stmt]) {
        if !self.here().outcome.is_given
            && !self.has_syntax_errors(id)
            && self.membership_count == 0
        {
            let message = format!("`{}` has a class, but never gives a value", self.head(id).text);
            let help = "add `result(…)`, or leave the first class blank for a statement: `χ ,…`";
            self.text_error(Code::TypeMismatch, self.head(id).span, message, help);
        }
        let ty = self.locals[result.0 as usize].variable.ty.clone();
        for statement in statements.iter_mut().filter(|_| self.here().outcome.has_widened) {
            NodeMut::Stmt(statement).walk(&mut |node| {
                if let NodeMut::Stmt(Stmt { kind: StmtKind::Assign(place, value), span }) = node
                    && place.variable == VariableId::Local(result)
                {
                    place.ty = ty.clone();
                    *value = widen(std::mem::replace(value, broken(*span)), &ty);
                }
            });
        }
    }

    /// The shape that the phrase's class gives its value, if the class is a type or a form.
    pub(super) fn result_shape(&mut self, id: DefinitionId) -> Option<Arc<Shape>> {
        self.shape_of_class(self.head(id).class.as_ref()?)
    }

    fn has_syntax_errors(&self, id: DefinitionId) -> bool {
        let extent = self.world.scope.item(id.item).syntax.definitions[id.index as usize].span;
        let mut findings = self.world.parsed(id.item).findings.iter();
        findings.any(|finding| {
            finding.severity == crate::Severity::Error
                && extent.contains(finding.place.location.span)
        })
    }
}

/// The expression that the statements compute, if they only choose a result. The analysis can
/// reason about that, where a block would be an unknown value. `choices` bounds its growth.
fn as_value(
    statements: &[&Stmt],
    result: LocalId,
    exit: LabelId,
    ty: &Type,
    choices: &mut usize,
) -> Option<Expr> {
    let start =
        statements.iter().position(|statement| !matches!(statement.kind, StmtKind::Label(_)));
    let Some(start) = start else {
        return statements
            .last()
            .filter(|_| *ty == Type::Bool)
            .map(|end| value::truth(false, end.span));
    };
    let rest = &statements[start + 1..];
    let is_closed = |value: &Expr| {
        !Node::Expr(value).any(|node| match node {
            Node::Stmt(Stmt { kind: StmtKind::Goto(label), .. }) => *label == exit,
            Node::Place(place) => place.variable == VariableId::Local(result),
            _ => false,
        })
    };
    match &statements[start].kind {
        StmtKind::Assign(place, value)
            if place.variable == VariableId::Local(result) && is_closed(value) =>
        {
            let next = rest.iter().find(|statement| !matches!(statement.kind, StmtKind::Label(_)));
            next.is_none_or(|next| next.kind == StmtKind::Goto(exit)).then(|| value.clone())
        }
        StmtKind::If { condition, then, otherwise } if *ty == Type::Bool => {
            *choices = choices.checked_sub(1)?;
            (!value::may_act(condition)).then_some(())?;
            let mut branch = |branch: &[Stmt], condition: Expr| {
                let statements: Vec<_> = branch.iter().chain(rest.iter().copied()).collect();
                Some(value::logic(
                    Logic::And,
                    condition,
                    as_value(&statements, result, exit, ty, choices)?,
                ))
            };
            Some(value::logic(
                Logic::Or,
                branch(then, condition.clone())?,
                branch(otherwise, value::not(condition.clone()))?,
            ))
        }
        _ => None,
    }
}
