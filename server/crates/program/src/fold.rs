//! Works out an expression that is made of constants, with the results that a run would give.

use crate::{
    Type, Value,
    fault::{Fault, Result, abridged},
    ir::{Arithmetic, Expr, ExprKind, Logic, NodeMut, SetOperator},
    numbers,
};

/// Why an expression has no value before the run.
pub(crate) enum Unfolded {
    /// It reads a variable, calls a routine or runs statements.
    NotConstant,
    Fails(Fault),
}

impl From<Fault> for Unfolded {
    fn from(fault: Fault) -> Self {
        Self::Fails(fault)
    }
}

/// Constants that each double the last would otherwise outgrow any memory.
const LARGEST: usize = 1 << 20;

pub(crate) fn value_of(expr: &Expr) -> std::result::Result<Value, Unfolded> {
    let all =
        |exprs: &[Expr]| exprs.iter().map(value_of).collect::<std::result::Result<Vec<_>, _>>();
    let is_true = |condition| value_of(condition).map(|value| value == Value::Bool(true));
    let ty = &expr.ty;
    let value = match &expr.kind {
        ExprKind::Constant(value) => return Ok(value.clone()),
        ExprKind::Tuple(parts) => converted(&Value::Tuple(all(parts)?.into()), ty)?,
        ExprKind::Set(elements) => Value::set_of(ty.element().unwrap_or(ty), all(elements)?),
        ExprKind::Component(tuple, index) => match value_of(tuple)? {
            Value::Tuple(parts) => parts.get(*index).cloned().ok_or_else(Fault::broken)?,
            _ => return Err(Unfolded::NotConstant),
        },
        ExprKind::Element(set, index) => {
            let elements = value_of(set)?.elements().unwrap_or_default();
            let index = value_of(index)?.ordinal().unwrap_or_default();
            let found = usize::try_from(index.wrapping_sub(1)).ok().and_then(|at| elements.get(at));
            found.cloned().ok_or_else(|| Fault::index(index, elements.len()))?
        }
        ExprKind::Convert(operand) => converted(&value_of(operand)?, ty)?,
        ExprKind::Negate(operand) => {
            arithmetic(Arithmetic::Subtract, &ty.zero(), &value_of(operand)?, ty)?
        }
        ExprKind::Arithmetic(operator, left, right) => {
            arithmetic(*operator, &value_of(left)?, &value_of(right)?, ty)?
        }
        ExprKind::Not(operand) => Value::Bool(!is_true(operand)?),
        ExprKind::Logic(logic, left, right) => Value::Bool(match logic {
            Logic::And => is_true(left)? && is_true(right)?,
            Logic::Or => is_true(left)? || is_true(right)?,
            Logic::Implies => !is_true(left)? || is_true(right)?,
            Logic::Iff => is_true(left)? == is_true(right)?,
        }),
        ExprKind::Compare(comparison, left, right) => {
            Value::Bool(comparison.holds(&value_of(left)?, &value_of(right)?))
        }
        ExprKind::Passes(subject, test) => {
            let (subject, mut test) = (value_of(subject)?, (**test).clone());
            NodeMut::Test(&mut test).walk(&mut |node| {
                if let NodeMut::Expr(operand) = node
                    && let Ok(value) = value_of(operand)
                {
                    operand.kind = ExprKind::Constant(value);
                }
            });
            Value::Bool(test.accepts(&subject).ok_or(Unfolded::NotConstant)?)
        }
        ExprKind::Sets(operator, left, right) => {
            sets(*operator, &value_of(left)?, &value_of(right)?, ty)
        }
        ExprKind::Coalesce(left, right) => match value_of(left)? {
            Value::Null => value_of(right)?,
            value => value,
        },
        ExprKind::Builtin(builtin, arguments) => builtin.apply(&all(arguments)?, ty)?,
        ExprKind::Variable(_)
        | ExprKind::Current(_)
        | ExprKind::EqualOrEnd(..)
        | ExprKind::Iterate(_)
        | ExprKind::Feel(..)
        | ExprKind::Call(_)
        | ExprKind::Try(_)
        | ExprKind::Block(..)
        | ExprKind::Undefined(_)
        | ExprKind::Broken => return Err(Unfolded::NotConstant),
    };
    Ok(bounded(value)?)
}

/// On two numbers of one type, or on the ordinals of the calendar. The result is a `ty`.
pub(crate) fn arithmetic(operator: Arithmetic, a: &Value, b: &Value, ty: &Type) -> Result<Value> {
    if let (Value::Decimal(a), Value::Decimal(b)) = (a, b) {
        return numbers::decimal(operator, *a, *b).map(Value::Decimal);
    }
    let (a, b) = a.ordinal().zip(b.ordinal()).ok_or_else(Fault::broken)?;
    ty.value_at(numbers::int(operator, a, b)?).ok_or_else(|| Fault::outside(ty))
}

/// The value as a `ty`, as [`ExprKind::Convert`] makes it.
pub fn converted(value: &Value, ty: &Type) -> Result<Value> {
    value.widen(ty).ok_or_else(|| {
        Fault::bad_input(format!(
            "a value of type `{ty}` is needed here, not `{}`",
            abridged(value)
        ))
    })
}

pub(crate) fn bounded(value: Value) -> Result<Value> {
    fn room_after(value: &Value, room: usize) -> Option<usize> {
        match value {
            Value::Text(text) => room.checked_sub(1 + text.len() / 8),
            _ => value
                .parts()
                .iter()
                .try_fold(room.checked_sub(1)?, |room, part| room_after(part, room)),
        }
    }
    match room_after(&value, LARGEST) {
        Some(_) => Ok(value),
        None => Err(Fault::limit(format!("this constant has more than {LARGEST} parts"))),
    }
}

fn sets(operator: SetOperator, left: &Value, right: &Value, ty: &Type) -> Value {
    if let (SetOperator::Union, Value::Text(left), Value::Text(right)) = (operator, left, right) {
        return Value::Text([&**left, &**right].concat().into());
    }
    let [mut left, mut right] = [left, right].map(|set| set.elements().unwrap_or_default());
    if operator != SetOperator::Union {
        right.sort();
    }
    let occurs = |element: &Value| right.binary_search(element).is_ok();
    match operator {
        SetOperator::Union => left.append(&mut right),
        SetOperator::Intersection => left.retain(occurs),
        SetOperator::Difference => left.retain(|element| !occurs(element)),
        SetOperator::Subset => return Value::Bool(left.iter().all(occurs)),
    }
    Value::set_of(ty.element().unwrap_or(ty), left)
}
