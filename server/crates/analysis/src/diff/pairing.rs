//! What in the new version stands for what in the old.

use std::{collections::VecDeque, hash::Hash};

use rustc_hash::FxHashMap;
use tl_program::{
    LabelId, LocalId, Program, RoutineId,
    ir::{Domain, Grid, Routine, Variable, VariableId},
};

use crate::model::ValueSet;

pub(super) const OLD: usize = 0;
pub(super) const NEW: usize = 1;

/// The two versions of one routine.
pub(super) struct Pair<'p> {
    pub programs: [&'p Program; 2],
    pub ids: [RoutineId; 2],
    pub routines: [&'p Routine; 2],
    pub grids: [Vec<&'p Grid>; 2],
    /// Those of the old version in order, then those that only the new one has.
    pub inputs: Vec<Input<'p>>,
    /// For each output of the old version, its place in the new. `None` if the numbers differ.
    pub outputs: Option<Vec<usize>>,
    /// For each local of the new version, the old one of the same type.
    pub locals: Vec<Option<LocalId>>,
}

/// For each version, its place among the parameters and its declaration.
pub(super) type Input<'p> = [Option<(usize, &'p Variable)>; 2];

/// A way in that both versions have: for each, the label if it is not the start.
pub(super) type Way = [Option<LabelId>; 2];

impl<'p> Pair<'p> {
    pub fn new(programs: [&'p Program; 2], ids: [RoutineId; 2]) -> Self {
        let routines = [OLD, NEW].map(|side| programs[side].routine(ids[side]));
        let [old, new] = routines;
        let places =
            by_name_or_place(&Vec::from_iter(old.parameters()), &Vec::from_iter(new.parameters()));
        let at = |routine: &'p Routine, place: usize| (place, &routine.locals[place]);
        let shared = places
            .iter()
            .enumerate()
            .map(|(own, place)| [Some(at(old, own)), place.map(|p| at(new, p))]);
        let added = (0..new.parameter_count).filter(|&place| !places.contains(&Some(place)));
        let inputs: Vec<_> =
            shared.chain(added.map(|place| [None, Some(at(new, place))])).collect();

        let [old_outputs, new_outputs] = routines
            .map(|routine| Vec::from_iter(routine.outputs.iter().map(|&id| routine.local(id))));
        let outputs =
            by_name_or_place(&old_outputs, &new_outputs).into_iter().collect::<Option<Vec<_>>>();
        let outputs = outputs.filter(|_| old_outputs.len() == new_outputs.len());

        let mut pair = Self {
            programs,
            ids,
            routines,
            grids: routines.map(Routine::grids),
            inputs,
            outputs,
            locals: Vec::new(),
        };
        pair.locals = pair.paired_locals();
        pair
    }

    fn paired_locals(&self) -> Vec<Option<LocalId>> {
        let [old, new] = self.routines;
        let mut locals = vec![None; new.locals.len()];
        let mut is_taken = vec![false; old.locals.len()];
        let inputs = self.inputs.iter().filter_map(|&[own, other]| Some((own?.0, other?.0)));
        let outputs = old.outputs.iter().zip(self.outputs.iter().flatten());
        let outputs = outputs.map(|(own, &place)| (own.0 as usize, new.outputs[place].0 as usize));
        let [olds, news] = self.routines.map(|routine| &routine.locals[routine.parameter_count..]);
        let others = in_turn(olds.iter().map(|own| &own.name), news.iter().map(|own| &own.name));
        let others = others.into_iter().enumerate().filter_map(|(other, own)| {
            Some((own? + old.parameter_count, other + new.parameter_count))
        });
        for (own, other) in inputs.chain(outputs).chain(others) {
            let starts_alike = (own < old.parameter_count) == (other < new.parameter_count);
            if starts_alike
                && old.locals[own].ty == new.locals[other].ty
                && !is_taken[own]
                && locals[other].is_none()
            {
                (locals[other], is_taken[own]) = (Some(LocalId(own as u32)), true);
            }
        }
        locals
    }

    pub fn variable(&self, side: usize, id: VariableId) -> &'p Variable {
        match id {
            VariableId::Local(id) => self.routines[side].local(id),
            VariableId::Global(id) => self.programs[side].global(id),
        }
    }

    /// The start, then each label that both have.
    pub fn ways(&self) -> Vec<Way> {
        let [old, new] = self.routines;
        let labels = (0..).map(LabelId).zip(&old.labels).filter(|(_, label)| !label.is_hidden);
        let shared =
            labels.filter_map(|(id, label)| Some([Some(id), Some(new.label_named(&label.name)?)]));
        [[None; 2]].into_iter().chain(shared).collect()
    }

    /// An input that both have, but not for the same values.
    pub fn changed_input(&self) -> Option<[&'p Variable; 2]> {
        let mut shared = self.inputs.iter().filter_map(|&[old, new]| Some([old?.1, new?.1]));
        shared.find(|[old, new]| old.ty != new.ty || !have_one_domain(old, new))
    }

    /// Whether an input, an output or an entry is gone, new, renamed or in another place.
    pub fn breaks_callers(&self) -> bool {
        let is_kept = |input: &Input<'_>| matches!(input, [Some(old), Some(new)] if old.0 == new.0 && old.1.name == new.1.name);
        let mut entries = self.routines[OLD].labels.iter().filter(|label| !label.is_hidden);
        !self.inputs.iter().all(is_kept)
            || !self.outputs.as_ref().is_some_and(|places| places.is_sorted())
            || entries.any(|label| self.routines[NEW].label_named(&label.name).is_none())
    }

    /// What a caller would notice, even where the two decide alike.
    pub fn notes(&self) -> Vec<String> {
        let [old, new] = self.routines;
        let mut notes =
            Vec::from_iter((old.name != new.name).then(|| format!("it was `{}`", old.name)));
        notes.extend(self.inputs.iter().filter_map(|input| {
            match input.map(|own| own.map(|(_, v)| &v.name)) {
                [Some(old), Some(new)] => {
                    (old != new).then(|| format!("the input `{old}` is now `{new}`"))
                }
                [Some(old), None] => Some(format!("the input `{old}` is gone")),
                [None, new] => new.map(|new| format!("the input `{new}` is new")),
            }
        }));
        if !self
            .inputs
            .iter()
            .filter_map(|&[old, new]| old.and(new))
            .map(|(place, _)| place)
            .is_sorted()
        {
            notes.push("the inputs are in another order, and were matched by name".into());
        }
        if self.outputs.as_ref().is_some_and(|places| !places.is_sorted()) {
            notes.push("the outputs are in another order, and were matched by name".into());
        }
        for (own, other, outcome) in [(old, new, "gone"), (new, old, "new")] {
            let labels = own.labels.iter().filter(|label| !label.is_hidden);
            let lone = labels.filter(|label| other.label_named(&label.name).is_none());
            notes.extend(lone.map(|label| format!("the entry `{}` is {outcome}", label.name)));
        }
        notes
    }
}

/// For each of `new`, the first of `old` that is equal to it and not yet taken.
pub(super) fn in_turn<Key: Eq + Hash>(
    old: impl Iterator<Item = Key>,
    new: impl Iterator<Item = Key>,
) -> Vec<Option<usize>> {
    let mut waiting = FxHashMap::<Key, VecDeque<usize>>::default();
    old.enumerate().for_each(|(index, key)| waiting.entry(key).or_default().push_back(index));
    new.map(|key| waiting.get_mut(&key)?.pop_front()).collect()
}

/// For each of `old`, the one of `new` with its name; or else, as renamed, the one in its place.
fn by_name_or_place(old: &[&Variable], new: &[&Variable]) -> Vec<Option<usize>> {
    let mut places = in_turn(new.iter().map(|own| &own.name), old.iter().map(|own| &own.name));
    for place in 0..old.len().min(new.len()) {
        if places[place].is_none() && !places.contains(&Some(place)) {
            places[place] = Some(place);
        }
    }
    places
}

fn have_one_domain(old: &Variable, new: &Variable) -> bool {
    let values = |variable: &Variable| {
        let passing = match variable.domain.as_deref() {
            None => ValueSet::all(),
            Some(Domain::Test(test)) => test.derived(ValueSet::passing)?.narrowed(&variable.ty),
            Some(_) => return None,
        };
        Some(passing.intersect(&ValueSet::of_type(&variable.ty)))
    };
    old.domain == new.domain || values(old).is_some_and(|own| Some(own) == values(new))
}
