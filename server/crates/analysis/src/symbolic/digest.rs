//! What is worked out once about a routine, for all its callers in whichever file.
//!
//! It is kept with the routine's unit, which is replaced whenever a routine that it calls changes.

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{
    GlobalId, RoutineId,
    ir::{Routine, RoutineKind, VariableId},
};

use super::{Version, summary::Summary};
use crate::{
    access,
    model::ValueSet,
    unassigned::{Calls, Unassigned},
};

/// A routine with so many levels of calls below it gets a summary, if it has at most so many cases.
/// Most rule sets are shallower, and never pay for one.
const SUMMARIZED_LEVELS: usize = 4;
const MOST_CASES: usize = 300;
/// Right above summaries of up to so many cases, the next is cheap, and is tried at once.
const FEW_CASES: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Digest {
    /// How many levels of calls a call of it runs. A summary runs none.
    levels: usize,
    /// How many levels of calls lie below it, with those that summaries stand for.
    depth: usize,
    /// Whether it is or calls a draft, whose undefined actions a run passes over.
    has_draft: bool,
    /// Whether it, or a routine below it, calls itself.
    has_recursion: bool,
    pub summary: Option<Summary>,
    /// The globals that were not taken for constants; `None` if it reads none.
    assigned: Option<Arc<BTreeSet<GlobalId>>>,
}

/// By the routine's number in its unit.
#[derive(Default)]
struct Kept {
    digests: FxHashMap<u32, Arc<Digest>>,
    /// Also by whether the call enters at a label.
    results: FxHashMap<(u32, bool), Option<ValueSet>>,
}

impl<'p> Version<'p> {
    pub(super) fn digest(&self, id: RoutineId) -> Arc<Digest> {
        if let Some(known) = self.known_digest(id) {
            return known;
        }
        // From the bottom up, and without recursion, since a chain may have any length.
        let (mut pending, mut opened) = (vec![(id, None::<Vec<_>>)], FxHashSet::default());
        while let Some((id, callees)) = pending.pop() {
            if let Some(callees) = callees {
                let digest = Arc::new(self.new_digest(id, &callees));
                self.kept(id).into_iter().for_each(|mut kept| {
                    kept.digests.insert(id.index, digest.clone());
                });
            } else if self.known_digest(id).is_none() && opened.insert(id) {
                let callees = access::callees(self.program.routine(id));
                pending.push((id, Some(callees.clone())));
                pending.extend(callees.into_iter().map(|callee| (callee, None)));
            }
        }
        self.known_digest(id).unwrap_or_default()
    }

    /// How many levels of calls a run of the routine goes through.
    pub fn levels_below(&self, id: RoutineId) -> usize {
        self.below(id).map(|own| own.levels + 1).max().unwrap_or(0)
    }

    /// The same, if there were no summaries.
    pub fn depth_below(&self, id: RoutineId) -> usize {
        self.below(id).map(|own| own.depth + 1).max().unwrap_or(0)
    }

    /// Whether it is or calls a draft.
    pub fn has_draft(&self, id: RoutineId) -> bool {
        is_draft(self.program.routine(id)) || self.below(id).any(|own| own.has_draft)
    }

    fn below(&self, id: RoutineId) -> impl Iterator<Item = Arc<Digest>> {
        access::callees(self.program.routine(id)).into_iter().map(|callee| self.digest(callee))
    }

    fn new_digest(&self, id: RoutineId, callees: &[RoutineId]) -> Digest {
        let routine = self.program.routine(id);
        let below: Vec<_> = callees.iter().filter_map(|&own| self.known_digest(own)).collect();
        let has_recursion =
            below.len() < callees.len() || below.iter().any(|own| own.has_recursion);
        let levels = below.iter().map(|own| own.levels + 1).max().filter(|_| !has_recursion);
        let cases = below.iter().filter_map(|own| Some(own.summary.as_ref()?.case_count())).max();
        // Above a routine that has too many cases, it would be in vain to try at each level.
        let most = match (levels, cases) {
            (Some(SUMMARIZED_LEVELS), _) => Some(MOST_CASES),
            (Some(1), Some(..=FEW_CASES)) => Some(2 * FEW_CASES),
            _ => None,
        };
        let summary = most.and_then(|most| Summary::of(&self.plain(), id, most));
        Digest {
            levels: levels.filter(|_| summary.is_none()).unwrap_or(0),
            depth: below.iter().map(|own| own.depth + 1).max().unwrap_or(0),
            has_draft: is_draft(routine) || below.iter().any(|own| own.has_draft),
            has_recursion,
            summary,
            assigned: self.assigned.clone().filter(|_| !routine.effects.read_globals.is_empty()),
        }
    }

    fn known_digest(&self, id: RoutineId) -> Option<Arc<Digest>> {
        let known = self.kept(id)?.digests.get(&id.index).cloned();
        known.filter(|own| own.assigned.is_none() || own.assigned == self.assigned)
    }

    /// The values of the routine's one output, if only constants are assigned to it.
    pub(super) fn listed_results(&self, id: RoutineId, at_label: bool) -> Option<ValueSet> {
        let find = || self.find_listed_results(self.program.routine(id), at_label);
        self.kept(id)?.results.entry((id.index, at_label)).or_insert_with(find).clone()
    }

    fn find_listed_results(&self, routine: &Routine, at_label: bool) -> Option<ValueSet> {
        let [output] = *routine.outputs else { return None };
        let id = VariableId::Local(output);
        let mut sets: Vec<_> =
            access::assigned_constants(routine, id)?.into_iter().map(ValueSet::of).collect();
        let calls = if at_label { Calls::Anywhere } else { Calls::AtStart };
        if Unassigned::of(self.program, routine, id, calls).is_left {
            sets.push(ValueSet::of(&routine.local(output).ty.zero()));
        }
        Some(ValueSet::union_of(&sets))
    }

    fn kept(&self, id: RoutineId) -> Option<MutexGuard<'p, Kept>> {
        let kept = self.program.unit(id.item).derived::<Mutex<Kept>>()?;
        Some(kept.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

fn is_draft(routine: &Routine) -> bool {
    routine.kind == RoutineKind::Table { draft: true }
}
