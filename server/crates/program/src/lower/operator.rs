//! The types of the built-in operators.

use tl_syntax::{Span, Symbol};

use super::{
    Lowerer,
    convert::{described, fix, numeric, required, widen},
    draft::settle,
    value::{self, broken, may_act},
};
use crate::{
    Type, Value,
    ast::{self, ExprKind as Syntax, Unary},
    ir::{Arithmetic, Builtin, Comparison, Expr, ExprKind, Logic, SetOperator},
};

pub(super) const ORDER_HELP: &str = "only numbers, chars, texts, dates and times have an order";

pub(super) fn comparison_of(symbol: Symbol) -> Option<Comparison> {
    Some(match symbol {
        Symbol::Equal => Comparison::Equal,
        Symbol::NotEqual => Comparison::NotEqual,
        Symbol::Less => Comparison::Less,
        Symbol::LessOrEqual => Comparison::LessOrEqual,
        Symbol::Greater => Comparison::Greater,
        Symbol::GreaterOrEqual => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

/// The type in which values of `ty` are ordered, if they are.
pub(super) fn ordered(ty: &Type) -> Option<Type> {
    match ty.required() {
        Type::Bool | Type::Null => ty.join(&Type::Int),
        Type::Any => None,
        _ => ty.is_ordered().then(|| ty.clone()),
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn unary(&mut self, operator: Unary, source: &'a ast::Expr, span: Span) -> Expr {
        let builtin = match operator {
            Unary::Not => return Expr { span, ..value::not(self.condition(source)) },
            Unary::Negate => return self.negation(source, span),
            Unary::Card => Builtin::Card,
            Unary::Tail => Builtin::Tail,
        };
        let operand = self.expr(source);
        if builtin == Builtin::Tail && operand.constant() == Some(&Value::Set([].into())) {
            return operand;
        }
        let Some(set) = self.as_set(operand, source) else { return broken(span) };
        let ty = if builtin == Builtin::Card { Type::Int } else { set.ty.clone() };
        Expr::new(ExprKind::Builtin(builtin, vec![set]), ty, span)
    }

    fn negation(&mut self, source: &'a ast::Expr, span: Span) -> Expr {
        if matches!(&source.kind, Syntax::Literal(value) if value::is_smallest_int_unsigned(value))
        {
            return value::int(i64::MIN, span);
        }
        let Some(operand) = self.number(source) else { return broken(span) };
        let ty = operand.ty.clone();
        match operand.constant().and_then(value::negated) {
            Some(value) => value::constant(value, ty, span),
            None => Expr::new(ExprKind::Negate(operand.into()), ty, span),
        }
    }

    /// Lowers an int or a decimal. Anything else is reported.
    pub(super) fn number(&mut self, source: &'a ast::Expr) -> Option<Expr> {
        let value = self.expr(source);
        self.as_number(value, source)
    }

    pub(super) fn as_number(&mut self, value: Expr, source: &'a ast::Expr) -> Option<Expr> {
        let value = numeric(settle(value, &Type::Decimal));
        if !value.ty.is_number() && value.ty != Type::Unknown {
            self.report_unfit(&value.ty, source, "a number", fix(&value.ty, &Type::Decimal));
        }
        value.ty.is_number().then_some(value)
    }

    pub(super) fn binary(
        &mut self,
        symbol: Symbol,
        [left, right]: &'a [ast::Expr; 2],
        at: Span,
    ) -> Expr {
        let span = self.span(at);
        let operator = match symbol {
            Symbol::And => Logic::And,
            Symbol::Or => Logic::Or,
            Symbol::Implies => Logic::Implies,
            Symbol::Iff => Logic::Iff,
            Symbol::In | Symbol::NotIn => {
                let passes = self.passes(left, right, span);
                return if symbol == Symbol::In { passes } else { value::not(passes) };
            }
            _ => {
                let left = self.expr(left);
                let right = self.shaped_for(right, &left.ty).value;
                return self.operate(symbol, left, right, at);
            }
        };
        Expr { span, ..value::logic(operator, self.condition(left), self.condition(right)) }
    }

    /// `left ?? right`
    pub(super) fn coalesce(&mut self, [first, second]: &'a [ast::Expr; 2], at: Span) -> Expr {
        let (left, span) = (self.expr(first), self.span(at));
        let right = settle(self.shaped_for(second, &left.ty).value, left.ty.required());
        let left = settle(left, &right.ty.clone().optional());
        if left.ty == Type::Unknown || right.ty == Type::Unknown {
            return broken(span);
        }
        if matches!(first.kind, Syntax::Binary(..) | Syntax::Unary(..)) && !left.ty.holds_null() {
            let message = format!(
                "`{}` is never `null`: `??` applies to all of it",
                self.excerpt(first.span)
            );
            self.mismatch(first.span, message, "add brackets, as in `a + (b ?? 0)`");
            return broken(span);
        }
        let present = if left.ty == Type::Null { &right.ty } else { left.ty.required() };
        let Some(ty) = present.join(&right.ty) else {
            self.report_unfit(&right.ty, second, &described(present), fix(&right.ty, present));
            return broken(span);
        };
        let left = widen(left, &ty.clone().optional());
        Expr::new(ExprKind::Coalesce(left.into(), widen(right, &ty).into()), ty, span)
    }

    /// An operator that evaluates both sides: arithmetic, a comparison, or one on sets.
    pub(super) fn operate(&mut self, symbol: Symbol, left: Expr, right: Expr, at: Span) -> Expr {
        let span = self.span(at);
        let left = settle(left, &right.ty);
        let right = settle(right, &left.ty);
        let types = [left.ty.clone(), right.ty.clone()];
        if types.contains(&Type::Unknown) {
            return broken(span);
        }
        let on_sets = types.iter().any(|ty| ty.required().element().is_some());
        let typed = match (comparison_of(symbol), symbol) {
            (Some(comparison), _) => compare(comparison, left, right),
            (_, Symbol::NotSubset) => sets(Symbol::Subset, left, right).map(value::not),
            (_, Symbol::Union | Symbol::Intersect | Symbol::Subset) => sets(symbol, left, right),
            (_, Symbol::Plus | Symbol::Minus) if on_sets => sets(symbol, left, right),
            (_, Symbol::Plus) if right.ty.required().is_calendar() => {
                self.days_plus_date(numeric(left), numeric(right))
            }
            _ => arithmetic(symbol, numeric(left), numeric(right)),
        };
        typed.map(|expr| Expr { span, ..expr }).unwrap_or_else(|| {
            let [left, right] = &types;
            let help = match (symbol, comparison_of(symbol)) {
                (_, Some(_)) if left.join(right).is_some() => {
                    ORDER_HELP.to_owned()
                }
                (_, Some(_)) => fix(right, left),
                (Symbol::Plus, _) if on_sets => {
                    "`+` adds numbers or joins two texts; `text(x)` makes a text, and `union` joins sets".to_owned()
                }
                (Symbol::Union | Symbol::Intersect | Symbol::Subset | Symbol::NotSubset, _)
                | (Symbol::Minus, _)
                    if on_sets || symbol != Symbol::Minus =>
                {
                    "both sides must be sets of one type; `{x}` is the set of one element"
                        .to_owned()
                }
                _ => "arithmetic works on numbers, and adds days to a date or seconds to a time".to_owned(),
            };
            let message = format!(
                "`{}` does not work on {} and {}",
                symbol.ascii(),
                described(left),
                described(right)
            );
            self.mismatch(at, message, help);
            broken(span)
        })
    }

    /// The typed form has the date first, so the days are worked out before if the order can show.
    fn days_plus_date(&mut self, days: Expr, date: Expr) -> Option<Expr> {
        let operands = [&days, &date];
        if operands.iter().any(|it| it.constant().is_some()) || !operands.into_iter().any(may_act) {
            return arithmetic(Symbol::Plus, date, days);
        }
        let (span, mut before) = (days.span, Vec::new());
        let sum = arithmetic(Symbol::Plus, date, self.temporary("days", days, &mut before))?;
        let ty = sum.ty.clone();
        Some(Expr::new(ExprKind::Block(before, sum.into()), ty, span))
    }
}

fn compare(comparison: Comparison, left: Expr, right: Expr) -> Option<Expr> {
    let ty = left.ty.join(&right.ty)?;
    let ty = if comparison.is_order() { ordered(&ty)? } else { ty };
    let (left, right) = (widen(left, &ty), widen(right, &ty));
    if comparison.is_order() || !may_be_end(&left) && !may_be_end(&right) {
        return Some(value::compare(comparison, left, right));
    }
    let span = left.span;
    let equal = Expr::new(ExprKind::EqualOrEnd(left.into(), right.into()), Type::Bool, span);
    Some(if comparison == Comparison::Equal { equal } else { value::not(equal) })
}

/// An array's element is checked against its bounds, and so is never an end.
fn may_be_end(operand: &Expr) -> bool {
    matches!(&operand.kind, ExprKind::Element(_, index) if !matches!(index.kind, ExprKind::Builtin(Builtin::Subscript, _)))
}

fn sets(symbol: Symbol, left: Expr, right: Expr) -> Option<Expr> {
    let as_text = |operand: Expr| match (symbol, &operand.ty) {
        (Symbol::Plus, Type::Char) => {
            Expr::new(ExprKind::Set(vec![operand.clone()]), Type::Text, operand.span)
        }
        _ => required(operand),
    };
    let (left, right) = (as_text(left), as_text(right));
    let ty = left.ty.join(&right.ty).filter(|ty| ty.element().is_some())?;
    let (operator, result) = match symbol {
        Symbol::Plus if ty != Type::Text => return None,
        Symbol::Plus | Symbol::Union => (SetOperator::Union, ty.clone()),
        Symbol::Intersect => (SetOperator::Intersection, ty.clone()),
        Symbol::Minus => (SetOperator::Difference, ty.clone()),
        _ => (SetOperator::Subset, Type::Bool),
    };
    let span = left.span;
    Some(Expr::new(
        ExprKind::Sets(operator, widen(left, &ty).into(), widen(right, &ty).into()),
        result,
        span,
    ))
}

fn arithmetic(symbol: Symbol, left: Expr, right: Expr) -> Option<Expr> {
    let operator = match symbol {
        Symbol::Plus => Arithmetic::Add,
        Symbol::Minus => Arithmetic::Subtract,
        Symbol::Times => Arithmetic::Multiply,
        Symbol::Slash => Arithmetic::Divide,
        Symbol::Mod => Arithmetic::Modulo,
        Symbol::Power => Arithmetic::Power,
        _ => return None,
    };
    let span = left.span;
    let (left, right, ty) = match (operator, &left.ty, &right.ty) {
        (Arithmetic::Add | Arithmetic::Subtract, Type::Time, Type::Int) => {
            let seconds = match operator {
                Arithmetic::Add => right,
                _ => value::folded(Expr::new(ExprKind::Negate(right.into()), Type::Int, span)),
            };
            return Some(value::folded(Expr::new(
                ExprKind::Builtin(Builtin::AddSeconds, vec![left, seconds]),
                Type::Time,
                span,
            )));
        }
        (Arithmetic::Add | Arithmetic::Subtract, ty, Type::Int) if ty.is_calendar() => {
            let ty = ty.clone();
            (left, right, ty)
        }
        (Arithmetic::Subtract, a, b) if a.is_calendar() && a == b => (left, right, Type::Int),
        _ => {
            let ty = left.ty.join(&right.ty).filter(Type::is_number)?;
            (widen(left, &ty), widen(right, &ty), ty)
        }
    };
    Some(Expr::new(ExprKind::Arithmetic(operator, left.into(), right.into()), ty, span))
}
