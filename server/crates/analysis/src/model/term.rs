//! Symbolic values.

use std::{rc::Rc, sync::Arc};

use tl_program::{
    LabelId, RoutineId, Type, Value,
    ir::{Arithmetic, Builtin, Comparison, Domain, Expr, SetOperator, TextTest},
};
use tl_syntax::Span;

use super::{Dim, Linear, Meaning, Proposition, Space, ValueSet, number};

/// The value of an expression, in terms of the dimensions of a space.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Constant(Value),
    /// Its type may be narrower than the expression's, or optional where that is not.
    Dim(Dim),
    Sum(Linear, Type),
    Truth(Proposition),
    Tuple(Rc<[Term]>),
    /// A set that is written out.
    Set(Rc<[Term]>),
}

/// A function that is not linear. It gives the same value wherever its operands are the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Arithmetic(Arithmetic),
    Builtin(Builtin),
    /// The whole number of steps that goes with a remainder or a rounded value.
    Quotient,
    Component(usize),
    Element,
    /// `(set, index, value)`: the set with one element replaced.
    Update,
    Sets(SetOperator),
    /// `(element, set)`.
    Member,
    Compare(Comparison),
    Text(TextTest),
    Convert,
    /// Whether a value can be converted to the type.
    Fits(Type),
    Within(Domain),
    /// Its one operand, which is no dimension by itself.
    Identity,
    /// The result of a call that is not seen through, in one version of the program.
    Call(u8, RoutineId, Option<LabelId>),
    /// An expression with its variables numbered in the order of its operands.
    Code(u8, Arc<Expr>),
    /// What FEEL's `today()` gives. It is one more input of every routine.
    Today,
    /// Whether the evaluation of its operand ends without a failure.
    Succeeds,
}

impl Term {
    pub const NULL: Self = Self::Constant(Value::Null);

    pub fn int(number: i64) -> Self {
        Self::Constant(Value::Int(number))
    }

    pub fn of_truth(proposition: Proposition) -> Self {
        match proposition.as_constant() {
            Some(truth) => Self::Constant(Value::Bool(truth)),
            None => Self::Truth(proposition),
        }
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }

    /// A constant as a value of `ty`. Any other term may have a narrower type than its place.
    pub fn widened(self, ty: &Type) -> Self {
        self.constant().and_then(|own| own.widen(ty)).map_or(self, Self::Constant)
    }

    /// A set that is written out, with elements of the type that they turn out to have.
    pub fn set_of_any(parts: Vec<Self>) -> Self {
        let element = parts.first().and_then(|own| own.constant()?.scalar_type());
        Self::set_of(parts, &element.unwrap_or(Type::Unknown))
    }

    /// That the term, a bool, is true.
    pub fn holds(&self) -> Proposition {
        match self {
            Self::Truth(proposition) => proposition.clone(),
            Self::Dim(dim) => Proposition::is_true(*dim),
            other => Proposition::constant(other.constant() == Some(&Value::Bool(true))),
        }
    }

    pub fn dims(&self) -> Vec<Dim> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Dim(dim) => vec![*dim],
            Self::Sum(sum, _) => sum.terms.keys().copied().collect(),
            Self::Truth(proposition) => proposition.dims(),
            Self::Tuple(parts) | Self::Set(parts) => parts.iter().flat_map(Self::dims).collect(),
        }
    }
}

impl Space<'_> {
    /// The dimension that has the term's value, perhaps in a narrower type than `ty`.
    pub(crate) fn dim_for(&mut self, term: &Term, ty: &Type) -> Dim {
        match term {
            Term::Dim(dim) => *dim,
            Term::Sum(sum, ty) => self.intern(Meaning::Sum(sum.clone()), ty).0,
            Term::Truth(proposition) => self.truth(proposition.clone()),
            Term::Constant(_) | Term::Tuple(_) | Term::Set(_) => {
                let (dim, _) = self.apply(Operator::Identity, vec![term.clone()], ty);
                self.dimension_mut(dim).domain =
                    term.constant().map_or_else(ValueSet::not_null, ValueSet::of);
                dim
            }
        }
    }

    /// The dimension of the operator's value, and whether it is new.
    pub(crate) fn apply(
        &mut self,
        operator: Operator,
        operands: Vec<Term>,
        ty: &Type,
    ) -> (Dim, bool) {
        self.intern(Meaning::Apply(operator, operands), ty)
    }

    /// The operator's value, of which nothing is known but its type.
    pub(crate) fn unknown(&mut self, operator: Operator, operands: Vec<Term>, ty: &Type) -> Term {
        Term::Dim(self.apply(operator, operands, ty).0)
    }

    /// The dimension of `today()`, if a run has met that.
    pub(crate) fn today(&self) -> Option<Dim> {
        self.find(Meaning::Apply(Operator::Today, Vec::new()), &Type::Date)
    }

    /// A value that equals no other for certain.
    pub(crate) fn fresh(&mut self, ty: &Type) -> Dim {
        self.intern(Meaning::Fresh(self.dimension_count()), ty).0
    }

    /// The Boolean dimension that is true where the proposition holds.
    pub(crate) fn truth(&mut self, proposition: Proposition) -> Dim {
        self.intern(Meaning::Truth(proposition), &Type::Bool).0
    }

    /// The same proposition in a form that is cheap to copy.
    pub(crate) fn named(&mut self, proposition: Proposition) -> Proposition {
        match proposition {
            Proposition::In(dim, values) => self.is_in(dim, values),
            _ if proposition.as_constant().is_some() => proposition,
            _ => Proposition::is_true(self.truth(proposition)),
        }
    }

    /// The same term in a form that does not grow when it is used twice.
    pub(crate) fn shared(&mut self, term: Term) -> Term {
        match term {
            Term::Truth(proposition) => Term::of_truth(self.named(proposition)),
            other => other,
        }
    }

    /// The sum as a value of `ty`.
    pub(crate) fn of_sum(&self, sum: Linear, ty: &Type) -> Term {
        if let Some(value) = sum.as_constant().and_then(|own| number::to_value(own, ty)) {
            return Term::Constant(value);
        }
        let is_it = |dim: &Dim| {
            sum == Linear::of(*dim) && self.dimension(*dim).ty.required() == ty.required()
        };
        let only_term = sum.terms.keys().next().copied().filter(is_it);
        only_term.map_or_else(|| Term::Sum(sum, ty.required().clone()), Term::Dim)
    }

    /// Gives the dimension the text that first wrote it, unless it has one.
    pub(crate) fn written_at(&mut self, dim: Dim, span: Span) {
        let own = &mut self.dimension_mut(dim).span;
        if *own == Span::default() {
            *own = span;
        }
    }
}
