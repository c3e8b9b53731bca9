//! A value of TL, made of terms.

use std::rc::Rc;

use tl_program::{Type, Value, ir::Comparison};

use super::graph::{Graph, Kind, Term, truth};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbolic {
    /// `null` is `NULL`.
    Scalar(Term),
    Tuple {
        is_null: Term,
        parts: Rc<[Self]>,
    },
    /// A set that the program has put together: the elements that it may have, in order, each
    /// with the condition that it has it.
    Set {
        is_null: Term,
        elements: Rc<[(Term, Self)]>,
    },
}

impl Kind {
    /// Of a scalar type.
    pub fn of(ty: &Type) -> Self {
        match ty.required() {
            Type::Bool => Self::Bool,
            Type::Int | Type::Date | Type::Time | Type::DateTime => Self::Int,
            Type::Decimal => Self::Decimal,
            _ => Self::Text,
        }
    }
}

impl Symbolic {
    pub fn tuple(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::Tuple { is_null: Term::FALSE, parts: parts.into_iter().collect() }
    }

    pub fn set(elements: impl IntoIterator<Item = (Term, Self)>) -> Self {
        Self::Set { is_null: Term::FALSE, elements: elements.into_iter().collect() }
    }

    /// The term of a scalar.
    pub fn term(&self) -> Term {
        let (Self::Scalar(term)
        | Self::Tuple { is_null: term, .. }
        | Self::Set { is_null: term, .. }) = self;
        *term
    }

    pub fn parts(&self) -> &[Self] {
        if let Self::Tuple { parts, .. } = self { parts } else { &[] }
    }

    pub fn elements(&self) -> &[(Term, Self)] {
        if let Self::Set { elements, .. } = self { elements } else { &[] }
    }

    pub fn with_null(mut self, condition: Term) -> Self {
        if let Self::Tuple { is_null, .. } | Self::Set { is_null, .. } = &mut self {
            *is_null = condition;
        }
        self
    }

    pub fn collect_terms(&self, terms: &mut Vec<Term>) {
        terms.push(self.term());
        self.parts().iter().for_each(|part| part.collect_terms(terms));
        for (is_there, element) in self.elements() {
            terms.push(*is_there);
            element.collect_terms(terms);
        }
    }
}

pub(super) fn element_type(set: &Type) -> &Type {
    set.required().element().unwrap_or(&Type::Unknown)
}

pub(super) fn part_types(tuple: &Type) -> &[Type] {
    if let Type::Tuple(types) = tuple.required() { types } else { &[] }
}

impl Graph {
    pub fn symbolic(&mut self, value: &Value, ty: &Type) -> Symbolic {
        let is_null = truth(*value == Value::Null);
        match ty.required() {
            Type::Tuple(types) => {
                let part = |(index, ty): (usize, &Type)| match value.parts().get(index) {
                    Some(part) => self.symbolic(part, ty),
                    None => self.symbolic(&ty.zero(), ty),
                };
                Symbolic::Tuple { is_null, parts: types.iter().enumerate().map(part).collect() }
            }
            Type::Set(ty) => {
                let elements = value.parts().iter().map(|it| (Term::TRUE, self.symbolic(it, ty)));
                Symbolic::Set { is_null, elements: elements.collect() }
            }
            _ => {
                let value = match value {
                    Value::Char(c) => Value::Text(c.to_string().into()),
                    Value::Date(_) | Value::Time(_) | Value::DateTime(_) => {
                        value.ordinal().map_or(Value::Null, Value::Int)
                    }
                    other => other.clone(),
                };
                Symbolic::Scalar(self.constant(value, Kind::of(ty)))
            }
        }
    }

    pub fn is_absent(&mut self, value: &Symbolic) -> Term {
        match *value {
            Symbolic::Scalar(term) => self.is_null(term),
            Symbolic::Tuple { is_null, .. } | Symbolic::Set { is_null, .. } => is_null,
        }
    }

    /// The value of the arm whose condition holds. There is an arm, and at most one holds.
    pub fn select(&mut self, arms: &[(Term, &Symbolic)]) -> Symbolic {
        let first = arms[0].1;
        if arms.iter().all(|arm| arm.1 == first) {
            return first.clone();
        }
        let term = self.select_term(Vec::from_iter(arms.iter().map(|arm| (arm.0, arm.1.term()))));
        match first {
            Symbolic::Scalar(_) => Symbolic::Scalar(term),
            Symbolic::Tuple { parts, .. } => {
                let part = |index: usize| {
                    let arms =
                        arms.iter().filter_map(|arm| Some((arm.0, arm.1.parts().get(index)?)));
                    self.select(&Vec::from_iter(arms))
                };
                Symbolic::tuple((0..parts.len()).map(part)).with_null(term)
            }
            Symbolic::Set { elements, .. } => {
                let is_shared = |&index: &usize| {
                    arms.iter().all(|arm| arm.1.elements().get(index) == elements.get(index))
                };
                let shared = (0..elements.len()).take_while(is_shared).count();
                let mut all = elements[..shared].to_vec();
                for &(condition, set) in arms {
                    for (is_there, element) in &set.elements()[shared..] {
                        all.push((self.and(&[condition, *is_there]), element.clone()));
                    }
                }
                Symbolic::set(all).with_null(term)
            }
        }
    }

    /// The commonest value needs no condition.
    pub fn select_term(&mut self, mut arms: Vec<(Term, Term)>) -> Term {
        let mut values = Vec::from_iter(arms.iter().map(|arm| arm.1));
        values.sort_unstable();
        let commonest = values.chunk_by(Term::eq).max_by_key(|alike| alike.len());
        let commonest = commonest.map_or(Term::FALSE, |alike| alike[0]);
        arms.retain(|arm| arm.1 != commonest);
        self.case(&arms, commonest)
    }

    pub fn select_either(
        &mut self,
        condition: Term,
        then: &Symbolic,
        other: &Symbolic,
    ) -> Symbolic {
        match condition {
            Term::TRUE => then.clone(),
            Term::FALSE => other.clone(),
            _ if let (&Symbolic::Scalar(then), &Symbolic::Scalar(other)) = (then, other) => {
                Symbolic::Scalar(self.case(&[(condition, then)], other))
            }
            _ => {
                let negation = self.not(condition);
                self.select(&[(condition, then), (negation, other)])
            }
        }
    }

    /// TL's comparison of two values of the type `ty`. `None` where it would have to line up the
    /// elements of two sets.
    pub fn compared(
        &mut self,
        comparison: Comparison,
        left: &Symbolic,
        right: &Symbolic,
        ty: &Type,
    ) -> Option<Term> {
        if comparison == Comparison::NotEqual
            && (ty.holds_null() || !matches!(left, Symbolic::Scalar(_)))
        {
            let equal = self.compared(Comparison::Equal, left, right, ty)?;
            return Some(self.not(equal));
        }
        let outcome = match (left, right) {
            (&Symbolic::Scalar(left), &Symbolic::Scalar(right)) => {
                self.compare(comparison, left, right, Kind::of(ty))
            }
            (Symbolic::Tuple { .. }, _) => {
                let pairs = left.parts().iter().zip(right.parts()).zip(part_types(ty));
                let equal = pairs.map(|((a, b), ty)| self.compared(Comparison::Equal, a, b, ty));
                let equal = equal.collect::<Option<Vec<_>>>()?;
                self.and(&equal)
            }
            _ if left.elements().is_empty() || right.elements().is_empty() => {
                let there = left.elements().iter().chain(right.elements()).map(|it| it.0);
                let has_any = self.or(&Vec::from_iter(there));
                self.not(has_any)
            }
            _ => return None,
        };
        if !ty.holds_null() {
            return Some(outcome);
        }
        let absent = [self.is_absent(left), self.is_absent(right)];
        let present = absent.map(|is_null| self.not(is_null));
        let outcome = self.and(&[present[0], present[1], outcome]);
        let both_absent = if comparison.is_order() { Term::FALSE } else { self.and(&absent) };
        Some(self.or(&[both_absent, outcome]))
    }
}
