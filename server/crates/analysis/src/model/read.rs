//! Expressions and tests, read as propositions about dimensions.

use tl_program::{
    Type, Value,
    ir::{Comparison, Expr, ExprKind, Logic, Test, VariableId},
};
use tl_syntax::Span;

use super::{Dim, Linear, Meaning, Proposition, Region, Space, ValueSet, linear::is_countable};

impl Space<'_> {
    /// The dimension that has the expression's value, perhaps in a narrower type.
    pub fn dim_of(&mut self, expr: &Expr) -> Dim {
        if let Some((id, path)) = variable_path(expr) {
            return self.variable_dim(id, path, expr);
        }
        match &expr.kind {
            ExprKind::Convert(operand) if keeps_values(&operand.ty, &expr.ty) => {
                self.dim_of(operand)
            }
            ExprKind::Component(whole, index) if is_spelled_out(whole) => {
                self.dim_of(&component(whole, *index))
            }
            ExprKind::Arithmetic(..) | ExprKind::Negate(_) if is_countable(&expr.ty) => {
                let sum = self.linear(expr);
                self.sum(sum, &expr.ty, expr.span)
            }
            ExprKind::Not(_)
            | ExprKind::Logic(..)
            | ExprKind::Compare(..)
            | ExprKind::Passes(..) => {
                let proposition = self.proposition(expr);
                self.truth(proposition, expr.span)
            }
            _ => match self.outcomes(expr).as_deref() {
                Some([only]) => self.dim_of(&only.value),
                outcomes => self.one_of(expr, outcomes),
            },
        }
    }

    /// The box in which a Boolean expression has this truth.
    pub fn region_where(&mut self, condition: &Expr, truth: bool) -> Region {
        let dim = self.dim_of(condition);
        let mut region = Region::all();
        region.restrict(self, dim, &ValueSet::of(&Value::Bool(truth)));
        self.tightened(&region)
    }

    /// The Boolean dimension that is true where the proposition holds.
    pub(super) fn truth(&mut self, proposition: Proposition, span: Span) -> Dim {
        self.intern(Meaning::Truth(proposition), &Type::Bool, span).0
    }

    pub(crate) fn proposition(&mut self, condition: &Expr) -> Proposition {
        match &condition.kind {
            ExprKind::Constant(value) => Proposition::constant(*value == Value::Bool(true)),
            ExprKind::Not(operand) => !self.proposition(operand),
            ExprKind::Logic(Logic::And, a, b) => self.proposition(a).and(self.proposition(b)),
            ExprKind::Logic(Logic::Or, a, b) => self.proposition(a).or(self.proposition(b)),
            ExprKind::Logic(Logic::Implies, a, b) => (!self.proposition(a)).or(self.proposition(b)),
            ExprKind::Logic(Logic::Iff, a, b) => self.agree(a, b),
            ExprKind::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            ExprKind::Passes(subject, test) => self.passes(subject, test),
            _ => Proposition::is_true(self.dim_of(condition)),
        }
    }

    pub(super) fn passes(&mut self, subject: &Expr, test: &Test) -> Proposition {
        if let Some(values) = ValueSet::passing(test).filter(|_| !is_tuple(subject)) {
            return self.member(subject, &values);
        }
        match test {
            Test::Compare(comparison, operand) => self.compare(*comparison, subject, operand),
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let above = self.compare(low.order(), &low.value, subject);
                above.and(self.compare(high.order(), subject, &high.value))
            }
            Test::In(set) => match elements(set, &subject.ty) {
                Some(elements) => {
                    let equal = |element| self.compare(Comparison::Equal, subject, element);
                    Proposition::Any(elements.iter().map(equal).collect())
                }
                None => {
                    let kind = ExprKind::Passes(subject.clone().into(), test.clone().into());
                    Proposition::is_true(self.unknown(&Expr::new(kind, Type::Bool, set.span)))
                }
            },
            Test::AnyOf(tests) => {
                Proposition::Any(tests.iter().map(|test| self.passes(subject, test)).collect())
            }
            Test::Not(test) => !self.passes(subject, test),
            Test::Holds(condition) => self.proposition(condition),
            Test::Text(_, operand) => {
                let kind = ExprKind::Passes(subject.clone().into(), test.clone().into());
                Proposition::is_true(self.unknown(&Expr::new(kind, Type::Bool, operand.span)))
            }
        }
    }

    pub(super) fn compare(&mut self, how: Comparison, left: &Expr, right: &Expr) -> Proposition {
        if how == Comparison::NotEqual {
            return !self.compare(Comparison::Equal, left, right);
        }
        match (&left.ty, left.constant(), right.constant()) {
            (Type::Tuple(parts), ..) if how == Comparison::Equal => {
                let equal = |i| self.compare(how, &component(left, i), &component(right, i));
                Proposition::All((0..parts.len()).map(equal).collect())
            }
            (_, _, Some(value)) => self.member(left, &ValueSet::compare(how, value)),
            (_, Some(value), _) => self.member(right, &ValueSet::compare(how.mirrored(), value)),
            (Type::Optional(_), ..) => {
                let null = ValueSet::of(&Value::Null);
                let nulls = [left, right].map(|side| self.member(side, &null)).to_vec();
                let present = self.compare(how, &required(left), &required(right));
                let present = (!Proposition::Any(nulls.clone())).and(present);
                if how.is_order() { present } else { Proposition::All(nulls).or(present) }
            }
            (Type::Bool, ..) if how == Comparison::Equal => self.agree(left, right),
            (Type::Text, ..) => {
                let [left, right] = [left, right].map(|side| Linear::of(self.dim_of(side)));
                self.sign_is(left.minus(right), how)
            }
            (ty, ..) if is_countable(ty) => {
                let difference = self.linear(left).minus(self.linear(right));
                self.sign_is(difference, how)
            }
            _ if left == right && how == Comparison::Equal => Proposition::constant(true),
            _ => {
                let is_mirrored = self.dim_of(left) > self.dim_of(right);
                let (how, a, b) =
                    if is_mirrored { (how.mirrored(), right, left) } else { (how, left, right) };
                let kind = ExprKind::Compare(how, a.clone().into(), b.clone().into());
                let span = left.span.cover(right.span);
                Proposition::is_true(self.unknown(&Expr::new(kind, Type::Bool, span)))
            }
        }
    }

    fn member(&mut self, subject: &Expr, values: &ValueSet) -> Proposition {
        if let Some(value) = subject.constant() {
            return Proposition::constant(values.contains(value));
        }
        let dim = self.dim_of(subject);
        Proposition::In(dim, values.narrowed(&self.dimension(dim).ty))
    }

    /// Each side is named by a dimension, as it is needed twice and may itself be an `iff`.
    fn agree(&mut self, left: &Expr, right: &Expr) -> Proposition {
        let both = [left, right].map(|side| Proposition::is_true(self.dim_of(side))).to_vec();
        Proposition::All(both.clone()).or(!Proposition::Any(both))
    }
}

pub(super) fn is_tuple(expr: &Expr) -> bool {
    matches!(expr.ty, Type::Tuple(_))
}

/// Whether a conversion leaves values as they are, or only makes numbers wider.
fn keeps_values(from: &Type, to: &Type) -> bool {
    from.required() == to.required() || is_countable(from.required()) || *from == Type::Null
}

fn variable_path(expr: &Expr) -> Option<(VariableId, Vec<usize>)> {
    match &expr.kind {
        ExprKind::Variable(id) => Some((*id, Vec::new())),
        ExprKind::Component(whole, index) => {
            let (id, mut path) = variable_path(whole)?;
            path.push(*index);
            Some((id, path))
        }
        _ => None,
    }
}

fn is_spelled_out(tuple: &Expr) -> bool {
    matches!(tuple.kind, ExprKind::Tuple(_) | ExprKind::Constant(Value::Tuple(_)))
}

pub(super) fn component(tuple: &Expr, index: usize) -> Expr {
    let types = if let Type::Tuple(types) = &tuple.ty { &**types } else { &[] };
    let kind = match &tuple.kind {
        ExprKind::Tuple(parts) => return parts[index].clone(),
        ExprKind::Constant(Value::Tuple(parts)) => ExprKind::Constant(parts[index].clone()),
        ExprKind::Convert(operand) if is_tuple(operand) => {
            ExprKind::Convert(component(operand, index).into())
        }
        _ => ExprKind::Component(tuple.clone().into(), index),
    };
    Expr::new(kind, types.get(index).cloned().unwrap_or(Type::Unknown), tuple.span)
}

/// The value of an optional expression, where it is not `null`.
fn required(optional: &Expr) -> Expr {
    let ty = optional.ty.required();
    match &optional.kind {
        ExprKind::Convert(operand) if operand.ty == *ty => (**operand).clone(),
        _ => Expr::new(ExprKind::Convert(optional.clone().into()), ty.clone(), optional.span),
    }
}

/// The elements of a set that is written out.
fn elements(set: &Expr, ty: &Type) -> Option<Vec<Expr>> {
    let constant =
        |value: &Value| Expr::new(ExprKind::Constant(value.clone()), ty.clone(), set.span);
    match &set.kind {
        ExprKind::Set(elements) => Some(elements.clone()),
        ExprKind::Constant(Value::Set(values)) => Some(values.iter().map(constant).collect()),
        _ => None,
    }
}
