//! The value of a variable where several paths meet.

use rustc_hash::FxHashMap;
use tl_program::{Type, Value, ir::Comparison};

use super::{Dim, Linear, Meaning, Proposition, Space, Term, ValueSet, linear::is_countable};

impl Space<'_> {
    /// The value of the arm whose guard holds. No two guards may hold together. Where none does,
    /// the run has failed or gone elsewhere, and the value means nothing.
    pub(crate) fn choice(&mut self, arms: Vec<(Proposition, Term)>, ty: &Type) -> Term {
        let arms = self.grouped(arms);
        match (&*arms, ty) {
            ([], _) => return Term::Constant(ty.zero()),
            ([(_, only)], _) => return only.clone(),
            ([a, b], _)
                if let Some(dim) = self.only_restated(a, b).or(self.only_restated(b, a)) =>
            {
                return Term::Dim(dim);
            }
            (_, Type::Bool) => {
                let holds = arms.into_iter().map(|(guard, value)| guard.and(value.holds()));
                return self.shared(Term::of_truth(Proposition::any(holds)));
            }
            (_, Type::Tuple(types)) => {
                let part = |(index, ty)| {
                    self.map_arms(&arms, ty, |space, whole| space.component(whole, index, ty))
                };
                return Term::Tuple(types.iter().enumerate().map(part).collect());
            }
            _ => {}
        }
        let (dim, is_new) = self.intern(Meaning::Choice(arms.clone()), ty);
        if is_new {
            let sets: Vec<_> =
                arms.iter().map(|(guard, value)| self.values(value, ty, guard)).collect();
            let domain = ValueSet::union_of(&sets);
            if !domain.is_empty() {
                self.dimension_mut(dim).domain = domain;
            }
            if let Some(element) = ty.required().element() {
                let each: Option<Vec<_>> =
                    arms.iter().map(|(_, set)| self.element_values(set, element)).collect();
                self.dimension_mut(dim).elements = each.map(|each| ValueSet::union_of(&each));
            }
            let cases =
                arms.iter().map(|(guard, value)| guard.clone().implies(self.has_value(dim, value)));
            let axiom = Proposition::all(cases);
            self.assume(dim, axiom);
        }
        Term::Dim(dim)
    }

    /// `x`, if the arms are those of `if x = null then null else x`, or the like for another constant.
    fn only_restated(
        &self,
        (guard, constant): &(Proposition, Term),
        (_, other): &(Proposition, Term),
    ) -> Option<Dim> {
        let Proposition::In(dim, values) = guard else { return None };
        let values = values.intersect(&self.dimension(*dim).domain);
        let is_exact = !matches!(constant.constant()?, Value::Decimal(_));
        (*other == Term::Dim(*dim) && is_exact && values == ValueSet::of(constant.constant()?))
            .then_some(*dim)
    }

    /// The choice among what `map` makes of each arm.
    pub(super) fn map_arms(
        &mut self,
        arms: &[(Proposition, Term)],
        ty: &Type,
        mut map: impl FnMut(&mut Self, &Term) -> Term,
    ) -> Term {
        let present = arms.iter().filter(|(_, value)| *value != Term::NULL);
        let arms = present.map(|(guard, value)| (guard.clone(), map(self, value))).collect();
        self.choice(arms, ty)
    }

    /// The arms of a choice that is not too deep to take apart again.
    pub(super) fn arms(&self, term: &Term) -> Option<Vec<(Proposition, Term)>> {
        let Term::Dim(dim) = term else { return None };
        let Meaning::Choice(arms) = &self.dimension(*dim).meaning else { return None };
        let mut size = 0;
        let mut pending: Vec<_> = arms.iter().collect();
        while let Some((_, value)) = pending.pop() {
            size += 1;
            (size < 48).then_some(())?;
            if let Term::Dim(inner) = value
                && let Meaning::Choice(arms) = &self.dimension(*inner).meaning
            {
                pending.extend(arms);
            }
        }
        Some(arms.clone())
    }

    /// One arm for each different value.
    fn grouped(&mut self, arms: Vec<(Proposition, Term)>) -> Vec<(Proposition, Term)> {
        let mut places = FxHashMap::default();
        let mut groups: Vec<(Vec<Proposition>, Term)> = Vec::new();
        for (guard, value) in arms.into_iter().filter(|(guard, _)| *guard != Proposition::FALSE) {
            let place = *places.entry(value.clone()).or_insert(groups.len());
            if place == groups.len() {
                groups.push((Vec::new(), value));
            }
            groups[place].0.push(guard);
        }
        if groups.len() == 1 {
            return groups.into_iter().map(|(_, value)| (Proposition::TRUE, value)).collect();
        }
        groups
            .into_iter()
            .map(|(guards, value)| (self.named(Proposition::any(guards)), value))
            .collect()
    }

    fn has_value(&mut self, dim: Dim, value: &Term) -> Proposition {
        let ty = self.dimension(dim).ty.clone();
        if let Some(value) = value.constant() {
            return self.is_in(dim, ValueSet::of(value));
        }
        let same = match ty.required() {
            own if is_countable(own) || *own == Type::Text && matches!(value, Term::Dim(_)) => {
                let other = self.linear(value);
                let is_defined = self.is_defined(&other);
                let difference = Linear::of(dim).minus(other);
                is_defined.implies(self.sign_is(difference, Comparison::Equal))
            }
            _ => Proposition::TRUE,
        };
        if !matches!(ty, Type::Optional(_) | Type::Any) {
            return same;
        }
        let [is_null, stays_null] =
            [value, &Term::Dim(dim)].map(|own| self.member(own, &ty, &ValueSet::of(&Value::Null)));
        is_null.clone().implies(stays_null.clone()).and(is_null.or((!stays_null).and(same)))
    }
}
