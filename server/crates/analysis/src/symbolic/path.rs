//! The state of a run at one place, and how two states become one.

use std::{
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use tl_program::ir::{Variable, VariableId};

use super::{Run, Start};
use crate::model::{Proposition, Term};

/// The conditions under which control gets to a place. Paths share those that they have in common.
#[derive(Clone, Default)]
pub(crate) struct Reach(Option<Rc<Link>>);

struct Link {
    condition: Proposition,
    earlier: Reach,
    length: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Path {
    pub reach: Reach,
    /// A local that is missing is still zero, and a global as it was at the start.
    store: Rc<BTreeMap<VariableId, Slot>>,
    /// Whether control never gets here.
    pub is_dead: bool,
}

#[derive(Clone, PartialEq)]
pub(super) struct Slot {
    pub value: Term,
    pub is_assigned: Proposition,
}

impl Reach {
    /// The latest first.
    pub fn conditions(&self) -> impl Iterator<Item = &Proposition> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.earlier.0.as_deref());
        links.map(|link| &link.condition)
    }

    /// The conditions that were added to `earlier`, which must be a start of this, in order.
    pub fn since(&self, earlier: &Self) -> Proposition {
        let added: Vec<_> = self.conditions().take(self.len() - earlier.len()).cloned().collect();
        Proposition::all(added.into_iter().rev())
    }

    pub fn whole(&self) -> Proposition {
        self.since(&Self::default())
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    fn common_start(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self, other);
        while let (Some(own), Some(theirs)) = (&a.0, &b.0) {
            if Rc::ptr_eq(own, theirs) {
                return a.clone();
            }
            if own.length >= theirs.length { a = &own.earlier } else { b = &theirs.earlier }
        }
        Self::default()
    }
}

impl Drop for Link {
    /// Without recursion, since a routine may have any number of statements.
    fn drop(&mut self) {
        let mut next = self.earlier.0.take();
        while let Some(mut link) = next.and_then(Rc::into_inner) {
            next = link.earlier.0.take();
        }
    }
}

impl Path {
    pub fn dead() -> Self {
        Self { is_dead: true, ..Self::default() }
    }

    /// That control gets here.
    pub fn condition(&self) -> Proposition {
        if self.is_dead { Proposition::FALSE } else { self.reach.whole() }
    }

    pub fn value(&self, id: VariableId) -> Option<&Term> {
        self.store.get(&id).map(|slot| &slot.value)
    }

    pub fn is_assigned(&self, id: VariableId) -> Proposition {
        self.store.get(&id).map_or(Proposition::FALSE, |slot| slot.is_assigned.clone())
    }

    pub(super) fn set(&mut self, id: VariableId, value: Term) {
        self.put(id, Slot { value, is_assigned: Proposition::TRUE });
    }

    pub(super) fn put(&mut self, id: VariableId, slot: Slot) {
        Rc::make_mut(&mut self.store).insert(id, slot);
    }

    pub(super) fn forget(&mut self, id: VariableId) {
        if self.store.contains_key(&id) {
            Rc::make_mut(&mut self.store).remove(&id);
        }
    }
}

impl<'p> Run<'_, 'p> {
    pub(super) fn variable(&self, id: VariableId) -> &'p Variable {
        match id {
            VariableId::Local(id) => self.routine.local(id),
            VariableId::Global(id) => self.version.program.global(id),
        }
    }

    pub(super) fn read(&mut self, id: VariableId) -> Term {
        self.path.value(id).cloned().unwrap_or_else(|| self.starting_value(id))
    }

    fn starting_value(&mut self, id: VariableId) -> Term {
        match id {
            VariableId::Global(global) => match self.constant(global) {
                Some(value) => Term::Constant(value),
                None if self.version.number == 0 => Term::Dim(self.space.variable_dim(id)),
                None => Term::Dim(self.space.fresh(&self.variable(id).ty)),
            },
            VariableId::Local(_) if self.start == Start::Anywhere => {
                Term::Dim(self.space.variable_dim(id))
            }
            VariableId::Local(_) => Term::Constant(self.variable(id).ty.zero()),
        }
    }

    /// Goes on only where the condition holds.
    pub(super) fn assume(&mut self, condition: Proposition) {
        match self.space.named(condition) {
            condition if condition == Proposition::TRUE => {}
            condition if condition == Proposition::FALSE => self.path.is_dead = true,
            condition => {
                let earlier = std::mem::take(&mut self.path.reach);
                let length = earlier.len() + 1;
                self.path.reach = Reach(Some(Rc::new(Link { condition, earlier, length })));
            }
        }
    }

    /// Takes the path away, so that what follows is not reached by it.
    pub(super) fn leave(&mut self) -> Path {
        std::mem::replace(&mut self.path, Path::dead())
    }

    /// Runs `work` with true where the condition holds and with false elsewhere, then merges.
    pub(super) fn branch<T>(
        &mut self,
        condition: Proposition,
        mut work: impl FnMut(&mut Self, bool) -> T,
    ) -> [T; 2] {
        let (condition, before) = (self.space.named(condition), self.path.clone());
        let mut ends = Vec::new();
        let results = [true, false].map(|truth| {
            self.path = before.clone();
            self.assume(if truth { condition.clone() } else { !condition.clone() });
            let result = work(self, truth);
            ends.push(self.leave());
            result
        });
        self.path = self.merged(ends);
        results
    }

    /// One path for all of these, of which no two can be taken together.
    pub(super) fn merged(&mut self, mut paths: Vec<Path>) -> Path {
        paths.retain(|path| !path.is_dead);
        let [first, others @ ..] = &*paths else { return Path::dead() };
        if others.is_empty() {
            return first.clone();
        }
        let common =
            others.iter().fold(first.reach.clone(), |own, path| own.common_start(&path.reach));
        let guards: Vec<_> =
            paths.iter().map(|path| self.space.named(path.reach.since(&common))).collect();
        let mut merged = Path { reach: common, ..first.clone() };

        let changed = others.iter().filter(|path| !Rc::ptr_eq(&path.store, &first.store));
        let changed = changed.flat_map(|path| path.store.keys().chain(first.store.keys()));
        for id in changed.copied().collect::<BTreeSet<_>>() {
            if others.iter().all(|path| path.store.get(&id) == first.store.get(&id)) {
                continue;
            }
            let mut arm = |(guard, path): (&Proposition, &Path)| {
                (guard.clone(), path.value(id).cloned().unwrap_or_else(|| self.starting_value(id)))
            };
            let arms = guards.iter().zip(&paths).map(&mut arm).collect();
            let value = self.space.choice(arms, &self.variable(id).ty);
            let is_missing = guards
                .iter()
                .zip(&paths)
                .map(|(guard, path)| guard.clone().and(!path.is_assigned(id)));
            let is_assigned = !self.space.named(Proposition::any(is_missing));
            merged.put(id, Slot { value, is_assigned });
        }

        let is_total = matches!(&*guards, [a, b] if *a == !b.clone());
        let outer = std::mem::replace(&mut self.path, merged);
        if !is_total {
            self.assume(Proposition::any(guards));
        }
        std::mem::replace(&mut self.path, outer)
    }
}
