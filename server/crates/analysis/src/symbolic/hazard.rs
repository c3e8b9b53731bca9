//! The places where a run may fail.

use std::sync::Arc;

use tl_program::{
    ErrorCode, LocalId, RoutineId, Type,
    ir::{Arithmetic, Builtin, Expr, ExprKind, Node, Test, TextTest, VariableId},
};
use tl_syntax::Span;

use super::{Reach, Run, Start, conversion::can_fail};
use crate::model::Proposition;

/// The run fails here, if it gets here and the condition holds.
#[derive(Clone)]
pub(crate) struct Hazard {
    pub code: ErrorCode,
    pub cause: Cause,
    pub span: Span,
    /// The rule in whose cell it lies, and that cell.
    pub rule: Option<(Arc<str>, Span)>,
    pub reach: Reach,
    pub condition: Proposition,
    /// Whether a loop came before it, so that the run knows little of its operands.
    pub follows_loop: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    /// With the divisor's place.
    Divisor(Span),
    Power,
    Null,
    /// A value of the type `any`, or a set with a `null` in it.
    Conversion,
    Index,
    Builtin(Builtin),
    Pattern,
    Assignment(VariableId),
    /// With the number of the parameter, and the place of the whole call.
    Argument(RoutineId, usize, Span),
    /// A `require` of the called routine.
    Requirement(RoutineId),
    /// An output is left at a zero that its domain does not have.
    Output(LocalId),
    /// Something inside a recursive phrase.
    Recursion,
    /// Not a failure: a phrase ends without a result, and gives zero.
    NoResult,
    /// No rule holds, or several do. The checks of the grid report that.
    Selection,
    /// Something that is reported elsewhere, such as a failure inside a called routine.
    Elsewhere,
}

impl Hazard {
    /// That the run fails here.
    pub fn happens(&self) -> Proposition {
        self.reach.whole().and(self.condition.clone())
    }
}

impl Run<'_, '_> {
    /// Notes that the run fails where the condition holds, and goes on where it does not.
    pub(super) fn fails_if(
        &mut self,
        condition: Proposition,
        code: ErrorCode,
        cause: Cause,
        span: Span,
    ) {
        if self.start != Start::Anywhere {
            let condition = self.space.named(condition);
            self.note(condition.clone(), code, cause, span);
            self.assume(!condition);
        }
    }

    pub(super) fn note(
        &mut self,
        condition: Proposition,
        code: ErrorCode,
        cause: Cause,
        span: Span,
    ) {
        if !self.path.is_dead && condition != Proposition::FALSE {
            let (rule, reach) = (self.rule.clone(), self.path.reach.clone());
            let follows_loop = self.trace.has_loops;
            self.trace.hazards.push(Hazard {
                code,
                cause,
                span,
                rule,
                reach,
                condition,
                follows_loop,
            });
        }
    }

    /// Runs `work`, which evaluates `node`, only where `guard` holds. The guard is not asked for
    /// unless the evaluation can make a difference.
    pub(super) fn guarded<T: Default>(
        &mut self,
        node: Node<'_>,
        guard: impl FnOnce(&mut Self) -> Proposition,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.start == Start::Anywhere || !node.any(may_fail) {
            return work(self);
        }
        let (guard, mut work) = (guard(self), Some(work));
        let [result, _] = self.branch(guard, |run, _| work.take().map(|work| work(run)));
        result.unwrap_or_default()
    }
}

/// Whether evaluating the node, apart from its children, may fail or change a variable.
pub(crate) fn may_fail(node: Node<'_>) -> bool {
    matches!(node, Node::Expr(Expr { kind: ExprKind::Call(_) | ExprKind::Block(..), .. }))
        || likely_failure(node).is_some()
}

/// The error that the node itself may end a run with.
pub(super) fn likely_failure(node: Node<'_>) -> Option<ErrorCode> {
    let expr = match node {
        Node::Expr(expr) => expr,
        Node::Test(Test::Text(TextTest::Matches, pattern)) => {
            return pattern.constant().is_none().then_some(ErrorCode::BadInput);
        }
        Node::Stmt(_) | Node::Place(_) | Node::Test(_) => return None,
    };
    match &expr.kind {
        ExprKind::Arithmetic(Arithmetic::Divide | Arithmetic::Modulo, _, by) => by
            .constant()
            .is_none_or(|own| *own == by.ty.zero())
            .then_some(ErrorCode::DivisionByZero),
        ExprKind::Arithmetic(Arithmetic::Power, ..) => Some(ErrorCode::BadInput),
        ExprKind::Convert(operand) => {
            can_fail(&operand.ty, &expr.ty).then_some(ErrorCode::BadInput)
        }
        ExprKind::Component(whole, _) => {
            matches!(whole.ty, Type::Optional(_)).then_some(ErrorCode::BadInput)
        }
        ExprKind::Builtin(builtin, _) => own_failure(*builtin),
        ExprKind::Element(..) => Some(ErrorCode::IndexOutOfRange),
        _ => None,
    }
}

/// The function's failure, overflow and limits aside.
pub(super) fn own_failure(builtin: Builtin) -> Option<ErrorCode> {
    builtin.failure().filter(|code| !matches!(code, ErrorCode::Overflow | ErrorCode::LimitExceeded))
}
