//! The values that a variable can have, and whether a term lies in a domain.

use std::sync::Arc;

use tl_program::{
    RoutineId, Type,
    ir::{Builtin, Comparison, Domain, SetOperator, VariableId},
};

use super::{Dim, Meaning, Operator, Proposition, Space, Term, ValueSet};
use crate::unassigned::{Calls, Unassigned};

/// The domain of a declaration.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub domain: Arc<Domain>,
    /// A variable starts as zero, whatever its domain.
    pub may_be_zero: bool,
}

impl Space<'_> {
    /// The value that a variable of the space's routine has, wherever that is read.
    pub(crate) fn variable_dim(&mut self, id: VariableId) -> Dim {
        let variable = self.variable(id);
        let (dim, is_new) = self.intern(Meaning::Variable(id), &variable.ty);
        if let Some(domain) = variable.domain.clone().filter(|_| is_new) {
            self.declare(dim, Declared { domain, may_be_zero: !self.is_within_domain(id) });
        }
        dim
    }

    /// Limits a new dimension, and the parts that it will get, to a domain.
    pub(crate) fn declare(&mut self, dim: Dim, declared: Declared) {
        let dimension = self.dimension_mut(dim);
        dimension.domain = values_of(Some(&declared.domain), &dimension.ty, declared.may_be_zero);
        if let (Domain::Elements(inner), Some(element)) =
            (&*declared.domain, dimension.ty.required().element())
        {
            dimension.elements = Some(values_of(Some(inner), element, false));
        }
        dimension.declared = Some(declared);
    }

    /// Whether the variable is in its domain wherever it is read. It starts as zero, whatever its
    /// domain, unless it is an input.
    pub(crate) fn is_within_domain(&self, id: VariableId) -> bool {
        match id {
            VariableId::Local(local) if (local.0 as usize) < self.routine().parameter_count => true,
            VariableId::Local(_) => {
                !self.seen_as_zero.contains(&id)
                    && !self.unassigned(self.routine_id, id, Calls::Anywhere).is_read
            }
            VariableId::Global(global) => {
                self.program.unit(global.item).routines().any(|(initializer, _)| {
                    let unassigned = self.unassigned(initializer, id, Calls::AtStart);
                    !unassigned.is_read && !unassigned.is_left
                })
            }
        }
    }

    fn unassigned(&self, routine: RoutineId, id: VariableId, calls: Calls) -> Unassigned {
        let walk = || Unassigned::of(self.program, self.program.routine(routine), id, calls);
        *self.unassigned.borrow_mut().entry((routine, id, calls)).or_insert_with(walk)
    }

    /// That a term of type `ty` lies in the domain.
    pub(crate) fn within(&mut self, term: &Term, ty: &Type, domain: &Domain) -> Proposition {
        if let Some(value) = term.constant() {
            return Proposition::constant(domain.contains(value));
        }
        if let Term::Dim(dim) = term
            && let Some(declared) = &self.dimension(*dim).declared
            && *declared.domain == *domain
            && (!declared.may_be_zero || domain.contains(&ty.zero()))
        {
            return Proposition::TRUE;
        }
        let present = match (domain, ty.required()) {
            (Domain::Test(test), _) => match self.passes_constants(term, ty, test) {
                Some(passes) => return passes,
                None => None,
            },
            (Domain::Components(domains), Type::Tuple(types)) => {
                let parts = domains.iter().zip(types.iter()).enumerate();
                Some(Proposition::all(parts.filter_map(|(index, (domain, ty))| {
                    let (domain, part) = (domain.as_ref()?, self.component(term, index, ty));
                    Some(self.within(&part, ty, domain))
                })))
            }
            (Domain::Elements(inner), set) => self.elements_within(term, set, domain, inner),
            (Domain::Components(_), _) => None,
        };
        let present = present.unwrap_or_else(|| {
            self.unknown(Operator::Within(domain.clone()), vec![term.clone()], &Type::Bool).holds()
        });
        self.compare(Comparison::Equal, term, &Term::NULL, &ty.clone().optional()).or(present)
    }

    fn elements_within(
        &mut self,
        set: &Term,
        ty: &Type,
        domain: &Domain,
        inner: &Domain,
    ) -> Option<Proposition> {
        let element = ty.element()?;
        let dimension = match set {
            Term::Set(parts) => {
                return Some(Proposition::all(
                    parts.iter().map(|own| self.within(own, element, inner)),
                ));
            }
            Term::Dim(dim) => self.dimension(*dim),
            _ => return None,
        };
        if let (Some(own), Domain::Test(test)) = (&dimension.elements, inner)
            && ValueSet::passing(test).is_some_and(|allowed| own.is_subset(&allowed))
        {
            return Some(Proposition::TRUE);
        }
        let Meaning::Apply(operator, operands) = dimension.meaning.clone() else { return None };
        let is_declared = |space: &Self, set: &Term| match set {
            Term::Dim(dim) => {
                space.dimension(*dim).declared.as_ref().is_some_and(|own| *own.domain == *domain)
            }
            _ => true,
        };
        match (operator, &*operands) {
            (Operator::Sets(SetOperator::Union), [a, b])
                if is_declared(self, a) && is_declared(self, b) =>
            {
                Some(self.within(a, ty, domain).and(self.within(b, ty, domain)))
            }
            (Operator::Builtin(Builtin::Repeat), [value, _]) => {
                Some(self.within(value, element, inner))
            }
            (
                Operator::Builtin(Builtin::Tail | Builtin::Sort)
                | Operator::Sets(SetOperator::Intersection | SetOperator::Difference),
                [source, ..],
            ) if is_declared(self, source) => {
                Some(self.within(source, ty, domain)).filter(|own| *own == Proposition::TRUE)
            }
            _ => None,
        }
    }
}

pub(crate) fn values_of(domain: Option<&Domain>, ty: &Type, may_be_zero: bool) -> ValueSet {
    let passing =
        if let Some(Domain::Test(test)) = domain { test.derived(ValueSet::passing) } else { None };
    let mut values = passing.map_or_else(ValueSet::all, |values| values.narrowed(ty));
    if may_be_zero {
        values = values.union(&ValueSet::of(&ty.zero()));
    }
    values.intersect(&ValueSet::of_type(ty))
}
