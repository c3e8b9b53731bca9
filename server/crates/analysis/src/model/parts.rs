//! Components of tuples, and the size and the elements of sets.

use tl_program::{
    Type, Value,
    ir::{Builtin, Comparison, Domain, SetOperator},
};

use super::{Declared, Dim, Linear, Meaning, Operator, Proposition, Space, Term, ValueSet};

/// An index into a longer list of constants gives an unknown one of them.
const LONGEST_LOOKUP: usize = 128;

impl Space<'_> {
    /// The component at `index`, which has the type `ty`.
    pub(crate) fn component(&mut self, whole: &Term, index: usize, ty: &Type) -> Term {
        match whole {
            Term::Tuple(parts) if let Some(part) = parts.get(index) => return part.clone(),
            Term::Constant(Value::Tuple(parts)) if let Some(part) = parts.get(index) => {
                return Term::Constant(part.clone());
            }
            Term::Constant(_) => return Term::Constant(ty.zero()),
            _ => {}
        }
        if let Some(arms) = self.arms(whole) {
            return self.map_arms(&arms, ty, |space, whole| space.component(whole, index, ty));
        }
        let (dim, is_new) = self.apply(Operator::Component(index), vec![whole.clone()], ty);
        let Term::Dim(parent) = *whole else { return Term::Dim(dim) };
        let Some(declared) = self.dimension(parent).declared.clone().filter(|_| is_new) else {
            return Term::Dim(dim);
        };
        match &*declared.domain {
            Domain::Components(domains) if let Some(Some(domain)) = domains.get(index) => {
                self.declare(dim, Declared { domain: domain.clone(), ..declared });
            }
            // A list of whole tuples ties their components to each other.
            Domain::Test(test) => {
                let ty = self.dimension(parent).ty.clone();
                let mut axiom =
                    self.passes_constants(whole, &ty, test).unwrap_or(Proposition::TRUE);
                if declared.may_be_zero {
                    axiom = axiom.or(self.compare(
                        Comparison::Equal,
                        whole,
                        &Term::Constant(ty.zero()),
                        &ty,
                    ));
                }
                self.assume(dim, axiom);
            }
            Domain::Components(_) | Domain::Elements(_) => {}
        }
        Term::Dim(dim)
    }

    /// The number of elements of a set or a text.
    pub(crate) fn card(&mut self, set: &Term) -> Term {
        match set {
            Term::Set(parts) => return Term::int(parts.len() as i64),
            Term::Constant(Value::Set(parts)) => return Term::int(parts.len() as i64),
            Term::Constant(Value::Text(text)) => return Term::int(text.chars().count() as i64),
            Term::Constant(_) => return Term::int(0),
            _ => {}
        }
        if let Some(arms) = self.arms(set) {
            return self.map_arms(&arms, &Type::Int, Self::card);
        }
        let (dim, is_new) =
            self.apply(Operator::Builtin(Builtin::Card), vec![set.clone()], &Type::Int);
        if is_new {
            self.dimension_mut(dim).domain =
                ValueSet::compare(Comparison::GreaterOrEqual, &Value::Int(0));
            if let Term::Dim(set) = *set {
                let axiom = self.card_axiom(set, dim);
                self.assume(dim, axiom);
            }
        }
        Term::Dim(dim)
    }

    fn card_axiom(&mut self, set: Dim, card: Dim) -> Proposition {
        let empty = ValueSet::of(&self.dimension(set).ty.required().zero());
        let (is_empty, is_null) =
            (self.is_in(set, empty), self.is_in(set, ValueSet::of(&Value::Null)));
        let has_none = self.is_in(card, ValueSet::of(&Value::Int(0)));
        is_empty.clone().implies(has_none.clone()).and(has_none.implies(is_empty.or(is_null)))
    }

    /// Says how the size of a new set compares with a sum.
    pub(crate) fn relate_card(&mut self, set: Dim, how: Comparison, other: Linear) {
        let Term::Dim(card) = self.card(&Term::Dim(set)) else { return };
        let is_defined = self.is_defined(&other);
        let axiom = is_defined.implies(self.sign_is(Linear::of(card).minus(other), how));
        self.assume(card, axiom);
    }

    pub(crate) fn card_sum(&mut self, set: &Term) -> Linear {
        let card = self.card(set);
        self.linear(&card)
    }

    /// The element at `index`, which has the type `ty`.
    pub(crate) fn element(&mut self, set: &Term, index: &Term, ty: &Type) -> Term {
        if let Some(elements) = written_out(set).filter(|own| own.len() <= LONGEST_LOOKUP) {
            let arm = |(at, element)| {
                (self.compare(Comparison::Equal, index, &Term::int(at), &Type::Int), element)
            };
            let arms = (1..).zip(elements).map(arm).collect();
            return self.choice(arms, ty);
        }
        let (dim, is_new) = self.apply(Operator::Element, vec![set.clone(), index.clone()], ty);
        if is_new {
            if let Term::Dim(set) = set
                && let Some(declared) = &self.dimension(*set).declared
                && let Domain::Elements(domain) = &*declared.domain
            {
                self.declare(dim, Declared { domain: domain.clone(), may_be_zero: false });
            }
            if let Some(values) = self.element_values(set, ty).filter(|own| !own.is_empty()) {
                self.dimension_mut(dim).domain = values;
            }
        }
        Term::Dim(dim)
    }

    /// Values among which are all the set's elements, which have the type `ty`.
    pub(crate) fn element_values(&self, set: &Term, ty: &Type) -> Option<ValueSet> {
        if let Term::Dim(dim) = set {
            let dimension = self.dimension(*dim);
            return dimension
                .elements
                .clone()
                .filter(|_| dimension.ty.required().element() == Some(ty));
        }
        let each =
            written_out(set)?.into_iter().map(|own| self.values(&own, ty, &Proposition::TRUE));
        Some(ValueSet::union_of(&each.collect::<Vec<_>>()))
    }

    /// An operation on two sets of the type `ty`.
    pub(crate) fn combine(
        &mut self,
        operator: SetOperator,
        left: Term,
        right: Term,
        ty: &Type,
    ) -> Term {
        if operator == SetOperator::Subset {
            return self.unknown(Operator::Sets(operator), vec![left, right], &Type::Bool);
        }
        let element = ty.element().unwrap_or(&Type::Unknown);
        if operator == SetOperator::Union
            && let Some((mut all, more)) = written_out(&left).zip(written_out(&right))
            && all.len() + more.len() <= LONGEST_LOOKUP
        {
            all.extend(more);
            return Term::set_of(all, element);
        }
        let (dim, is_new) =
            self.apply(Operator::Sets(operator), vec![left.clone(), right.clone()], ty);
        if is_new {
            let (mut values, mut card) =
                (self.element_values(&left, element), self.card_sum(&left));
            let mut how = Comparison::LessOrEqual;
            if operator == SetOperator::Union {
                values = values.zip(self.element_values(&right, element)).map(|(a, b)| a.union(&b));
                (how, card) = (Comparison::Equal, card.plus(self.card_sum(&right)));
            }
            self.dimension_mut(dim).elements = values;
            self.relate_card(dim, how, card);
        }
        Term::Dim(dim)
    }

    /// The set, of type `ty`, with one element replaced by a value within its domain.
    pub(crate) fn update(&mut self, set: &Term, index: Term, value: Term, ty: &Type) -> Term {
        let (dim, is_new) = self.apply(Operator::Update, vec![set.clone(), index, value], ty);
        if is_new {
            let card = self.card_sum(set);
            self.relate_card(dim, Comparison::Equal, card);
        }
        Term::Dim(dim)
    }

    /// The dimensions of the set's elements that have been read, each with its index.
    pub(crate) fn read_elements<'d>(
        &self,
        set: Dim,
        among: impl Iterator<Item = &'d Dim>,
    ) -> Vec<(&Term, Dim)> {
        let own = |&dim: &Dim| match &self.dimension(dim).meaning {
            Meaning::Apply(Operator::Element, operands) if operands[0] == Term::Dim(set) => {
                Some((&operands[1], dim))
            }
            _ => None,
        };
        among.filter_map(own).collect()
    }
}

impl Term {
    pub fn set_of(elements: Vec<Self>, element: &Type) -> Self {
        match elements.iter().map(|own| own.constant().cloned()).collect::<Option<Vec<_>>>() {
            Some(values) => Self::Constant(Value::set_of(element, values)),
            None => Self::Set(elements.into()),
        }
    }

    pub fn tuple_of(parts: Vec<Self>, ty: &Type) -> Self {
        let values: Option<Vec<_>> = parts.iter().map(|own| own.constant().cloned()).collect();
        let whole = values.and_then(|values| Value::Tuple(values.into_iter().collect()).widen(ty));
        whole.map_or_else(|| Self::Tuple(parts.into()), Self::Constant)
    }
}

/// The elements of a set that is written out.
pub(super) fn written_out(set: &Term) -> Option<Vec<Term>> {
    match set {
        Term::Set(elements) => Some(elements.to_vec()),
        Term::Constant(Value::Set(values)) => {
            Some(values.iter().cloned().map(Term::Constant).collect())
        }
        Term::Constant(Value::Text(text)) => {
            Some(text.chars().map(|c| Term::Constant(Value::Char(c))).collect())
        }
        _ => None,
    }
}
