//! Small constructors for the typed form, and constant folding.

use rust_decimal::Decimal;
use tl_syntax::Span;

use crate::{
    LocalId, Type, Value, fold,
    ir::{
        Arithmetic, Comparison, Expr, ExprKind, Logic, Node, Place, Projection, Stmt, StmtKind,
        VariableId,
    },
};

pub(super) fn broken(span: Span) -> Expr {
    Expr::new(ExprKind::Broken, Type::Unknown, span)
}

pub(super) fn constant(value: Value, ty: Type, span: Span) -> Expr {
    Expr::new(ExprKind::Constant(value), ty, span)
}

pub(super) fn int(value: i64, span: Span) -> Expr {
    constant(Value::Int(value), Type::Int, span)
}

pub(super) fn truth(value: bool, span: Span) -> Expr {
    constant(Value::Bool(value), Type::Bool, span)
}

/// Statements as an expression that gives nothing.
pub(super) fn effect(statements: Vec<Stmt>, span: Span) -> Expr {
    let nothing = constant(Value::Null, Type::Null, span);
    Expr::new(ExprKind::Block(statements, nothing.into()), Type::Null, span)
}

pub(super) fn not(operand: Expr) -> Expr {
    match operand.kind {
        ExprKind::Not(inner) => *inner,
        ExprKind::Constant(Value::Bool(value)) => truth(!value, operand.span),
        _ => {
            let span = operand.span;
            Expr::new(ExprKind::Not(operand.into()), Type::Bool, span)
        }
    }
}

pub(super) fn logic(operator: Logic, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    Expr::new(ExprKind::Logic(operator, left.into(), right.into()), Type::Bool, span)
}

pub(super) fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    Expr::new(ExprKind::Compare(comparison, left.into(), right.into()), Type::Bool, span)
}

/// Arithmetic on two ints, worked out now if it can be.
pub(super) fn on_ints(operator: Arithmetic, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    folded(Expr::new(ExprKind::Arithmetic(operator, left.into(), right.into()), Type::Int, span))
}

pub(super) fn plus(left: Expr, right: i64) -> Expr {
    let operator = if right < 0 { Arithmetic::Subtract } else { Arithmetic::Add };
    let right = int(right.abs(), left.span);
    on_ints(operator, left, right)
}

pub(super) fn local_place(id: LocalId, ty: Type) -> Place {
    Place { variable: VariableId::Local(id), path: Vec::new(), ty }
}

pub(super) fn assign_local(id: LocalId, value: Expr) -> Stmt {
    let span = value.span;
    Stmt::new(StmtKind::Assign(local_place(id, value.ty.clone()), value), span)
}

pub(super) fn when(condition: Expr, then: Vec<Stmt>, otherwise: Vec<Stmt>) -> Stmt {
    let span = condition.span;
    Stmt::new(StmtKind::If { condition, then, otherwise }, span)
}

/// Whether evaluating the expression may do more than give a value.
pub(super) fn may_act(expr: &Expr) -> bool {
    Node::Expr(expr).any(|node| {
        matches!(node, Node::Expr(Expr { kind: ExprKind::Call(_) | ExprKind::Block(..), .. }))
    })
}

/// The variable, or the part of one, that the expression reads.
pub(super) fn place_of(expr: &Expr) -> Option<Place> {
    let (base, step) = match &expr.kind {
        ExprKind::Variable(variable) => {
            return Some(Place { variable: *variable, path: Vec::new(), ty: expr.ty.clone() });
        }
        ExprKind::Component(base, index) => (place_of(base)?, Projection::Component(*index)),
        ExprKind::Element(base, index) => {
            (place_of(base)?, Projection::Element(Expr::clone(index)))
        }
        _ => return None,
    };
    let mut place = Place { ty: expr.ty.clone(), ..base };
    place.path.push(step);
    Some(place)
}

/// The expression as a constant, if it is made of constants and does not fail.
pub(super) fn folded(expr: Expr) -> Expr {
    match fold::value_of(&expr) {
        Ok(value) => constant(value, expr.ty, expr.span),
        Err(_) => expr,
    }
}

/// A part of a tuple. That of a constant record is a constant, as a cell may need it to be.
pub(super) fn component(tuple: Expr, index: usize) -> Expr {
    let span = tuple.span;
    let Type::Tuple(types) = &tuple.ty else { return broken(span) };
    let ty = types[index].clone();
    match tuple.constant().filter(|_| types.is_record()) {
        Some(record) => constant(record.parts()[index].clone(), ty, span),
        None => Expr::new(ExprKind::Component(tuple.into(), index), ty, span),
    }
}

pub(super) fn negated(value: &Value) -> Option<Value> {
    match value {
        Value::Int(number) => number.checked_neg().map(Value::Int),
        Value::Decimal(number) if number.is_zero() => Some(value.clone()),
        Value::Decimal(number) => Some(Value::Decimal(-*number)),
        _ => None,
    }
}

/// Whether the literal is one more than the largest int, and so an int only with a sign.
pub(super) fn is_smallest_int_unsigned(value: &Value) -> bool {
    matches!(value, Value::Decimal(number) if number.scale() == 0 && -*number == Decimal::from(i64::MIN))
}
