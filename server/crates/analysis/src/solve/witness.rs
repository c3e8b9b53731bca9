//! Real values for variables, out of the solver's values for dimensions.

use num_traits::Zero;
use tl_program::{
    Type, Value,
    ir::{Builtin, Domain, VariableId},
};

use super::Point;
use crate::{
    Budget,
    model::{Dim, Meaning, Operator, Region, Space, Term, number, values_of},
};

/// A witness has no longer set.
const LONGEST_SET: i64 = 1_000;

impl Space<'_> {
    /// A value for each variable, meant to lie in the region; `None` if that is proved impossible.
    ///
    /// Where the region depends on unknown values, or is too hard, only a run can show that it does.
    pub fn witness(
        &self,
        region: &Region,
        variables: &[VariableId],
        budget: &Budget<'_>,
    ) -> Option<Vec<Value>> {
        let point = self.solve(region, budget).unwrap_or_else(|_| Some(Point::new()))?;
        Some(self.values_at(&point, variables))
    }

    pub(crate) fn values_at(&self, point: &Point, variables: &[VariableId]) -> Vec<Value> {
        let value = |&id: &VariableId| {
            let variable = self.variable(id);
            let dim = self.find(Meaning::Variable(id), &variable.ty);
            self.assembled(dim, &variable.ty, variable.domain.as_deref(), point)
        };
        variables.iter().map(value).collect()
    }

    /// The value of each of a routine's inputs, and after them that of `today()` if it matters.
    pub(crate) fn arguments_at(&self, point: &Point, inputs: &[Dim]) -> Vec<Value> {
        let value = |&dim: &Dim| {
            let dimension = self.dimension(dim);
            self.assembled(
                Some(dim),
                &dimension.ty,
                dimension.declared.as_ref().map(|own| &*own.domain),
                point,
            )
        };
        let today = self.today().and_then(|dim| point.get(&dim).cloned());
        inputs.iter().map(value).chain(today).collect()
    }

    /// What the point says of the dimension and its parts, and plain values for the rest.
    fn assembled(
        &self,
        dim: Option<Dim>,
        ty: &Type,
        domain: Option<&Domain>,
        point: &Point,
    ) -> Value {
        let known = dim.and_then(|dim| point.get(&dim)).cloned();
        let part =
            |operator, ty: &Type| self.find(Meaning::Apply(operator, vec![Term::Dim(dim?)]), ty);
        let whole = match ty.required() {
            _ if known == Some(Value::Null) => None,
            Type::Tuple(types) => {
                let component = |(index, ty)| {
                    let domain = match domain {
                        Some(Domain::Components(domains)) => {
                            domains.get(index).and_then(Option::as_deref)
                        }
                        _ => None,
                    };
                    self.assembled(part(Operator::Component(index), ty), ty, domain, point)
                };
                Some(Value::Tuple(types.iter().enumerate().map(component).collect()))
            }
            Type::Set(element) => {
                let card = part(Operator::Builtin(Builtin::Card), &Type::Int)
                    .and_then(|card| point.get(&card)?.ordinal());
                let inner =
                    if let Some(Domain::Elements(inner)) = domain { Some(&**inner) } else { None };
                dim.and_then(|dim| self.assembled_set(dim, card, (element, inner), point))
            }
            _ => None,
        };
        let is_allowed = |value: &Value| domain.is_none_or(|domain| domain.contains(value));
        let plain = || {
            let picked = values_of(domain, ty, false).pick(ty).filter(is_allowed);
            picked.or_else(|| domain?.member(ty, ty.zero()))
        };
        let value = whole.filter(is_allowed).or(known).or_else(plain).unwrap_or_else(|| ty.zero());
        value.widen(ty).unwrap_or(value)
    }

    /// `None` if the point says nothing of the set's size or its elements.
    fn assembled_set(
        &self,
        set: Dim,
        card: Option<i64>,
        (ty, domain): (&Type, Option<&Domain>),
        point: &Point,
    ) -> Option<Value> {
        let cone = self.cone(point.keys().copied().collect());
        let read = self.read_elements(set, cone.iter()).into_iter();
        let read: Vec<_> =
            read.map(|(index, element)| (self.index_at(index, point), element)).collect();
        let card =
            card.or_else(|| read.iter().map(|(index, _)| *index).max())?.clamp(0, LONGEST_SET);
        let element = |place| {
            let dim = read.iter().find(|(index, _)| *index == place).map(|(_, element)| *element);
            self.assembled(dim, ty, domain, point)
        };
        Some(Value::Set((1..=card).map(element).collect()))
    }

    fn index_at(&self, index: &Term, point: &Point) -> i64 {
        let value = match index {
            Term::Dim(dim) => point.get(dim).cloned(),
            Term::Sum(sum, _) => {
                let number =
                    |dim| point.get(dim).and_then(number::of_value).unwrap_or_else(Zero::zero);
                let total = sum
                    .terms
                    .iter()
                    .fold(sum.constant.clone(), |total, (dim, by)| total + number(dim) * by);
                number::to_value(&total, &Type::Int)
            }
            other => other.constant().cloned(),
        };
        value.and_then(|own| own.ordinal()).unwrap_or(1)
    }
}
