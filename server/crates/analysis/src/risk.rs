//! Whether evaluating a piece of a program can end the run.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use tl_program::{
    ErrorCode, Program, RoutineId, Type, Value,
    ir::{
        Argument, Arithmetic, Call, Domain, Expr, ExprKind, Node, Place, Routine, StmtKind,
        VariableId,
    },
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Risk {
    None,
    /// Only with numbers near the ends of their types.
    Overflow,
    /// An index, a divisor, a `null`, a domain, a table without a rule, a loop.
    Failure,
}

/// A chain of calls that is longer counts as a risk.
const CALL_DEPTH: usize = 3;

/// Rates the pieces of one routine.
pub(crate) struct Risks<'p> {
    program: &'p Program,
    routine: &'p Routine,
    /// By routine and the depth of its call.
    callees: RefCell<FxHashMap<(RoutineId, usize), Risk>>,
}

impl<'p> Risks<'p> {
    pub fn new(program: &'p Program, routine: &'p Routine) -> Self {
        Self { program, routine, callees: RefCell::default() }
    }

    /// The words of a draft are no risk: no run gets past them anyway.
    pub fn of(&self, node: Node<'_>) -> Risk {
        self.within(self.routine, node, 0)
    }

    fn within(&self, routine: &Routine, node: Node<'_>, depth: usize) -> Risk {
        let mut risk = Risk::None;
        node.walk(&mut |node| {
            if risk < Risk::Failure {
                risk = risk.max(self.of_node_alone(routine, node, depth));
            }
        });
        risk
    }

    fn of_node_alone(&self, routine: &Routine, node: Node<'_>, depth: usize) -> Risk {
        match node {
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Call(call) => self.of_call(routine, call, depth),
                _ => Risk::of_operation(expr),
            },
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::Assign(place, value) => match self.domain(routine, place) {
                    Some(domain) if !value.constant().is_some_and(|own| domain.contains(own)) => {
                        Risk::Failure
                    }
                    _ => Risk::None,
                },
                StmtKind::Reset(_)
                | StmtKind::Evaluate(_)
                | StmtKind::If { .. }
                | StmtKind::Return => Risk::None,
                _ => Risk::Failure,
            },
            Node::Place(place) if !place.path.is_empty() => Risk::Failure,
            Node::Place(_) | Node::Test(_) => Risk::None,
        }
    }

    fn of_call(&self, caller: &Routine, call: &Call, depth: usize) -> Risk {
        let is_checked_on_return = |argument: &Argument| matches!(argument, Argument::InOut(place) if self.domain(caller, place).is_some());
        let routine = self.program.routine(call.routine);
        if depth == CALL_DEPTH
            || call.arguments.iter().any(is_checked_on_return)
            || routine.parameters().iter().any(|input| input.domain.is_some())
        {
            return Risk::Failure;
        }
        if let Some(&known) = self.callees.borrow().get(&(call.routine, depth)) {
            return known;
        }
        let body = routine.prologue.iter().chain(&routine.body);
        let risks = body.map(|stmt| self.within(routine, Node::Stmt(stmt), depth + 1));
        let risk = risks.fold(Risk::None, Risk::max);
        self.callees.borrow_mut().insert((call.routine, depth), risk);
        risk
    }

    fn domain<'r>(&'r self, routine: &'r Routine, place: &Place) -> Option<&'r Domain> {
        match place.variable {
            VariableId::Local(id) => routine.local(id).domain.as_deref(),
            VariableId::Global(id) => self.program.global(id).domain.as_deref(),
        }
    }
}

impl Risk {
    fn of_operation(expr: &Expr) -> Self {
        let is_positive = |operand: &Expr| match operand.constant() {
            Some(Value::Int(number)) => *number > 0,
            Some(Value::Decimal(number)) => *number > 0.into(),
            _ => false,
        };
        match &expr.kind {
            ExprKind::Arithmetic(operator, _, right) => match operator {
                Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => Self::Overflow,
                _ if !is_positive(right) => Self::Failure,
                Arithmetic::Modulo | Arithmetic::Divide if expr.ty == Type::Int => Self::None,
                Arithmetic::Power if expr.ty != Type::Int => Self::Failure,
                _ => Self::Overflow,
            },
            ExprKind::Convert(operand) if drops_null(&operand.ty, &expr.ty) => Self::Failure,
            ExprKind::Negate(_) => Self::Overflow,
            ExprKind::Builtin(builtin, _) => match builtin.failure() {
                None => Self::None,
                Some(ErrorCode::Overflow) => Self::Overflow,
                Some(_) => Self::Failure,
            },
            ExprKind::Element(..) | ExprKind::Broken => Self::Failure,
            _ => Self::None,
        }
    }
}

fn drops_null(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (_, Type::Optional(to)) => drops_null(from.required(), to),
        (Type::Optional(_), _) => true,
        (Type::Set(from), Type::Set(to)) => drops_null(from, to),
        (Type::Tuple(from), Type::Tuple(to)) => {
            from.iter().zip(to.iter()).any(|(from, to)| drops_null(from, to))
        }
        _ => false,
    }
}
