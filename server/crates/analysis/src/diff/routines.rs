//! Pairs the routines of two programs, and judges each after those that it calls.

use std::{collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;
use tl_engine::Engine;
use tl_program::{
    FileId, Program, RoutineId, Severity,
    ir::{Routine, RoutineKind, Variable},
};

use super::{
    Change, ProofFailure, Verdict,
    common::Common,
    judge::{callees_of, judge},
    pairing::{NEW, OLD, Pair, in_turn},
    proof::{Strategy, prove},
};

/// Each table of the two root files, and each other routine that is not alike. Those of the new
/// file come first, in its order. Neither program may have errors.
pub fn compare(old: &Program, new: &Program) -> Vec<Change> {
    let programs = [old, new];
    let pairs = pairs_of(programs);
    let is_listed = |side: usize, id: RoutineId| {
        programs[side].file_of(id.item) == FileId::ROOT
            && programs[side].routine(id).kind.is_named()
    };
    let is_wanted =
        |pair: &Pair<'_>| is_listed(OLD, pair.ids[OLD]) || is_listed(NEW, pair.ids[NEW]);
    let mut verdicts = verdicts(programs, &pairs, is_wanted);

    let mut changes = Vec::new();
    for (index, pair) in pairs.iter().enumerate().filter(|(_, pair)| is_wanted(pair)) {
        let Some(verdict) = verdicts.remove(&index) else { continue };
        let routine = pair.routines[NEW];
        if decides(routine) || !matches!(verdict, Verdict::Alike { .. }) {
            changes.push(Change { name: routine.name.to_string(), verdict, notes: pair.notes() });
        }
    }
    for (side, verdict) in [(NEW, Verdict::Added), (OLD, Verdict::Removed)] {
        let paired: BTreeSet<_> = pairs.iter().map(|pair| pair.ids[side]).collect();
        let routines = programs[side].routines(FileId::ROOT);
        let lone = routines.filter(|(id, routine)| {
            !paired.contains(id) && routine.kind.is_named() && decides(routine)
        });
        let change = |routine: &Routine| Change {
            name: routine.name.to_string(),
            verdict: verdict.clone(),
            notes: Vec::new(),
        };
        changes.extend(lone.map(|(_, routine)| change(routine)));
    }
    changes
}

fn decides(routine: &Routine) -> bool {
    matches!(routine.kind, RoutineKind::Table { .. }) || !routine.grids().is_empty()
}

/// The routines that can be called, each under its owner's name and its own place in the unit.
fn callable(program: &Program) -> Vec<(RoutineId, (Arc<str>, u32))> {
    let routines = program.file(FileId::ROOT).sees.iter().flat_map(|&file| program.routines(file));
    let owner = |id: RoutineId| program.routine(RoutineId { index: 0, ..id });
    let named = routines.filter(|(id, _)| owner(*id).kind.is_named());
    named.map(|(id, _)| (id, (owner(id).name.clone(), id.index))).collect()
}

fn pairs_of(programs: [&Program; 2]) -> Vec<Pair<'_>> {
    let [old, new] = programs.map(callable);
    let mut partners = in_turn(old.iter().map(|(_, key)| key), new.iter().map(|(_, key)| key));
    // An imported table is named after its file, so two versions seldom share a name.
    let is_table =
        |side: usize, id| matches!(programs[side].routine(id).kind, RoutineKind::Table { .. });
    let paired: BTreeSet<_> = partners.iter().flatten().copied().collect();
    let gone = Vec::from_iter(
        (0..old.len()).filter(|at| !paired.contains(at) && is_table(OLD, old[*at].0)),
    );
    let come = Vec::from_iter(
        (0..new.len()).filter(|&at| partners[at].is_none() && is_table(NEW, new[at].0)),
    );
    if let ([gone], [come]) = (&*gone, &*come) {
        let [own, other] = [(OLD, old[*gone].0), (NEW, new[*come].0)]
            .map(|(side, id)| programs[side].routine(id).parameters());
        let is_shared = |input: &&Variable| other.iter().any(|known| known.name == input.name);
        if 2 * own.iter().filter(is_shared).count() >= own.len().max(other.len()) {
            partners[*come] = Some(*gone);
        }
    }
    let pair = |((id, _), partner): (&(RoutineId, _), Option<usize>)| {
        Some(Pair::new(programs, [old[partner?].0, *id]))
    };
    new.iter().zip(partners).filter_map(pair).collect()
}

/// By pair. Every pair is first taken to be alike, which lets recursion be proved; the callers of
/// one that turns out otherwise are judged again.
fn verdicts(
    programs: [&Program; 2],
    pairs: &[Pair<'_>],
    is_wanted: impl Fn(&Pair<'_>) -> bool,
) -> FxHashMap<usize, Verdict> {
    let engines = programs.map(Engine::new);
    let mut common = Common::of_globals(programs);
    pairs.iter().for_each(|pair| common.assume_alike(pair));
    let numbers: FxHashMap<_, _> =
        pairs.iter().enumerate().map(|(index, pair)| (pair.ids[NEW], index)).collect();
    let callees = |pair| {
        Vec::from_iter(callees_of(pair, NEW).iter().filter_map(|id| numbers.get(id).copied()))
    };
    let callees: Vec<_> = pairs.iter().map(callees).collect();

    let mut verdicts = FxHashMap::default();
    let mut pending: Vec<_> =
        (0..pairs.len()).rev().filter(|&index| is_wanted(&pairs[index])).collect();
    let mut is_opened = vec![false; pairs.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_opened[index], true) {
            pending.push(index);
            pending.extend(callees[index].iter().filter(|&&callee| !is_opened[callee]));
            continue;
        }
        if verdicts.contains_key(&index) {
            continue;
        }
        let lead = |callee: &usize| match verdicts.get(callee) {
            Some(Verdict::Differs(difference)) => Some(&**difference),
            _ => None,
        };
        let leads: Vec<_> = callees[index].iter().filter_map(lead).collect();
        let verdict = judge(&pairs[index], &common, &engines, &leads);
        if !matches!(verdict, Verdict::Alike { .. })
            && common.callees.remove(&pairs[index].ids[NEW]).is_some()
        {
            for caller in (0..pairs.len()).filter(|&caller| callees[caller].contains(&index)) {
                if matches!(verdicts.get(&caller), Some(Verdict::Alike { .. })) {
                    verdicts.remove(&caller);
                    pending.push(caller);
                }
            }
        }
        verdicts.insert(index, verdict);
    }
    verdicts
}

/// A program, and the same with some of its grids simplified.
pub(crate) struct Rewritten<'p> {
    programs: [&'p Program; 2],
    common: Common,
}

impl<'p> Rewritten<'p> {
    pub fn new(old: &'p Program, new: &'p Program) -> Self {
        let mut common = Common::of_globals([old, new]);
        pairs_of([old, new]).iter().for_each(|pair| common.assume_alike(pair));
        Self { programs: [old, new], common }
    }

    /// Whether the new routine has no error, and nothing suggests that it decides otherwise. The
    /// rules were shown equivalent as boxes, so a comparison that cannot finish is no objection.
    pub fn finds_no_fault(&self, ids: [RoutineId; 2]) -> bool {
        let findings = &self.programs[NEW].unit(ids[NEW].item).findings;
        if findings.iter().any(|finding| finding.severity == Severity::Error) {
            return false;
        }
        let pair = Pair::new(self.programs, ids);
        [Strategy::MergeStates, Strategy::EnumeratePaths].into_iter().any(|strategy| {
            let proof = prove(&pair, &self.common, strategy, &mut |suspect| suspect.is_harmless);
            !matches!(proof, Err(ProofFailure::Unconfirmed(_)))
        })
    }
}
