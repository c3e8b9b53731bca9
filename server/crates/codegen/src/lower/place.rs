//! Changes to variables and their parts, and the domains that they must stay in.

use tl_program::{
    Type, Value,
    ir::{self, Comparison, Domain, Expr, Place, VariableId},
};

use super::{Lowering, expr::Operand};
use crate::{code::Code, dialect::Dialect, steps::Step};

/// The smallest part around a place that has a domain of its own.
#[derive(Clone, Copy)]
struct Guard<'program> {
    /// How much of the place's path leads to it.
    depth: usize,
    ty: &'program Type,
    domain: &'program Domain,
}

impl<'program> Guard<'program> {
    /// The domain of each element of `set`, if that is all that the guard asks.
    fn of_elements(self, set: &Place) -> Option<&'program Domain> {
        match self.domain {
            Domain::Elements(inner) if self.depth == set.path.len() => Some(inner),
            _ => None,
        }
    }
}

impl<'program, D: Dialect> Lowering<'_, 'program, D> {
    /// Evaluates the place's path, as positions from 1, and then `others`.
    pub(super) fn path(&mut self, place: &Place, others: &[&Expr]) -> (Vec<Code>, Vec<Code>) {
        let mut operands = Vec::new();
        for step in &place.path {
            operands.push(match step {
                ir::Projection::Element(index) => self.operand(index),
                ir::Projection::Component(index) => {
                    Operand { steps: Vec::new(), code: Code::fixed(index + 1), ty: Type::Int }
                }
            });
        }
        operands.extend(others.iter().map(|expr| self.operand(expr)));
        let mut path = self.in_order(operands);
        let others = path.split_off(place.path.len());
        (path, others)
    }

    /// A path that leads to the same place even after variables have changed.
    fn lasting(&mut self, path: &[Code]) -> Vec<Code> {
        path.iter().map(|index| self.hold(index.clone(), "index", &Type::Int)).collect()
    }

    fn part(&self, variable: VariableId, path: &[Code]) -> Code {
        let part = |whole, index: &Code| D::helper("element", &[whole, index.clone()]);
        path.iter().fold(self.variable(variable), part)
    }

    /// The value at a place, and its lasting path.
    pub(super) fn fetch(&mut self, place: &Place) -> (Code, Vec<Code>) {
        let path = self.path(place, &[]).0;
        let path = self.lasting(&path);
        (self.part(place.variable, &path), path)
    }

    pub(super) fn assign(&mut self, place: &Place, value: &Expr) {
        let (path, mut value) = self.path(place, &[value]);
        self.store(place, &path, value.remove(0));
    }

    pub(super) fn store(&mut self, place: &Place, path: &[Code], value: Code) {
        let value = D::owned(value, &place.ty);
        if !path.is_empty() {
            let guard = self.guard(place);
            let path = if guard.is_some() { self.lasting(path) } else { path.to_vec() };
            return self.edit("stored", place, &path, vec![value], guard);
        }
        let variable = self.variable(place.variable).text;
        if variable != value.text {
            self.push(Step::Assign(variable, value.text));
        }
        self.check_domain(place.variable);
    }

    pub(super) fn insert(&mut self, set: &Place, position: Option<&Expr>, value: &Expr) {
        let exprs = Vec::from_iter(position.into_iter().chain([value]));
        let (mut path, mut codes) = self.path(set, &exprs);
        let mut guard = self.guard(set);
        if guard.is_some() {
            path = self.lasting(&path);
            codes = codes
                .into_iter()
                .zip(exprs)
                .map(|(code, e)| self.hold(code, "value", &e.ty))
                .collect();
        }
        let Some(element) = codes.pop() else { return };
        if let Some(domain) = guard.and_then(|guard| guard.of_elements(set)) {
            self.check_part(set.variable, &element, &value.ty, domain);
            guard = None;
        }
        let position = codes.pop().unwrap_or_else(|| D::constant(&Value::Null));
        self.edit("inserted", set, &path, vec![position, D::owned(element, &value.ty)], guard);
    }

    pub(super) fn delete(&mut self, set: &Place, position: &Expr) {
        let (path, position) = self.path(set, &[position]);
        let guard = self.guard(set).filter(|guard| guard.of_elements(set).is_none());
        let path = if guard.is_some() { self.lasting(&path) } else { path };
        self.edit("deleted", set, &path, position, guard);
    }

    pub(super) fn read(&mut self, place: &Place) {
        let path = self.path(place, &[]).0;
        self.store(place, &path, D::helper("read", &[Self::text(&place.ty.to_string())]));
    }

    /// Gives the variable what a function of the runtime makes of it.
    fn edit(
        &mut self,
        helper: &str,
        place: &Place,
        path: &[Code],
        rest: Vec<Code>,
        guard: Option<Guard<'_>>,
    ) {
        let variable = self.variable(place.variable);
        let arguments = Vec::from_iter([&variable].into_iter().chain(path).cloned().chain(rest));
        self.push(Step::Assign(variable.text, D::helper(helper, &arguments).text));
        if let Some(Guard { depth, ty, domain }) = guard {
            self.check_part(place.variable, &self.part(place.variable, &path[..depth]), ty, domain);
        }
    }

    /// Other parts are not checked: they may still be the zero that lies outside their domain.
    fn guard(&self, place: &Place) -> Option<Guard<'program>> {
        let variable = self.declaration(place.variable);
        let (mut ty, mut domain) = (&variable.ty, variable.domain.as_deref()?);
        for (depth, step) in place.path.iter().enumerate() {
            (ty, domain) = match (domain, step, ty.required()) {
                (Domain::Elements(inner), _, set) => (set.element()?, &**inner),
                (
                    Domain::Components(inner),
                    ir::Projection::Component(index),
                    Type::Tuple(types),
                ) => (types.get(*index)?, inner.get(*index)?.as_deref()?),
                _ => return Some(Guard { depth, ty, domain }),
            };
        }
        Some(Guard { depth: place.path.len(), ty, domain })
    }

    pub(super) fn check_domain(&mut self, variable: VariableId) {
        let declared = self.declaration(variable);
        if let Some(domain) = &declared.domain {
            let failure = Self::failure(
                "out-of-domain",
                &format!("`{}` is outside its domain `{}`", declared.name, domain.abridged()),
            );
            self.check(&self.variable(variable), &declared.ty, domain, &failure);
        }
    }

    fn check_part(&mut self, variable: VariableId, part: &Code, ty: &Type, domain: &Domain) {
        let message = format!(
            "a part of `{}` is outside its domain `{}`",
            self.declaration(variable).name,
            domain.abridged()
        );
        self.check(part, ty, domain, &Self::failure("out-of-domain", &message));
    }

    /// A long enumeration is written once, however many variables it is the domain of.
    fn long_enumeration(&mut self, test: &ir::Test, ty: &Type) -> Option<String> {
        const LONGEST_CHAIN: usize = 12;
        let key = std::ptr::from_ref(test);
        if let Some(known) = self.dialect.lists().get(&key) {
            return known.clone();
        }
        let values: Option<Vec<_>> = test.listed().collect();
        let values =
            values.filter(|values| values.len() > LONGEST_CHAIN && ty.required().is_ordered());
        let list = values.map(|mut values| {
            values.sort();
            values.dedup();
            self.dialect.list(&values, ty)
        });
        self.dialect.lists().insert(key, list.clone());
        list
    }

    fn check(&mut self, value: &Code, ty: &Type, domain: &Domain, failure: &Step) {
        let element = |index: Code| D::helper("element", &[value.clone(), index]);
        match (domain, ty) {
            (Domain::Test(test), _) => {
                let is_outside = match self.long_enumeration(test, ty) {
                    Some(list) => D::not(&D::is_listed(&list, value, ty)),
                    None => self.test(value, ty, test, false),
                };
                self.push(Step::If(is_outside.text, vec![failure.clone()], Vec::new()));
            }
            (_, Type::Optional(inner)) => {
                let is_given =
                    D::compare(Comparison::NotEqual, value, &D::constant(&Value::Null), ty);
                let (steps, ()) = self.apart(|this| this.check(value, inner, domain, failure));
                self.push(Step::If(is_given.text, steps, Vec::new()));
            }
            (Domain::Elements(domain), _) => {
                let counter = self.temporary("index", &Type::Int);
                let (part, ty) = (element(Code::fixed(&counter)), ty.element().unwrap_or(ty));
                let (body, ()) = self.apart(|this| this.check(&part, ty, domain, failure));
                let last = Code::call("len", std::slice::from_ref(value)).text;
                self.push(Step::Count { counter, first: "1".into(), last, body });
            }
            (Domain::Components(domains), Type::Tuple(types)) => {
                for (index, (domain, ty)) in domains.iter().zip(types.iter()).enumerate() {
                    if let Some(domain) = domain {
                        self.check(&element(Code::fixed(index + 1)), ty, domain, failure);
                    }
                }
            }
            (Domain::Components(_), _) => {}
        }
    }
}
