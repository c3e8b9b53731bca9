//! Pairs the routines of two programs, and judges each after those that it calls.

use std::{collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;
use tl_engine::Engine;
use tl_program::{
    FileId, Program, RoutineId, Severity,
    ir::{Routine, RoutineKind, Variable},
};

use super::{
    Change, ChangedRegion, Difference, ProofFailure, Verdict,
    common::Common,
    judge::{callees_of, judge},
    pairing::{NEW, OLD, Pair, in_turn},
    probe::{Machines, Probe},
    proof::{Strategy, prove},
    regions::{Listing, MOST_REGIONS, Regions},
};
use crate::symbolic::Shortfall;

/// To run each table of a longer chain on the engine would take time by the square of its length.
const DEEPEST_RUN: usize = 50;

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
        let Some(Judgement { verdict, regions, shortfall }) = verdicts.remove(&index) else {
            continue;
        };
        let routine = pair.routines[NEW];
        if decides(routine) || !matches!(verdict, Verdict::Alike { .. }) {
            let note = match shortfall {
                Some(Shortfall::TooMany) => {
                    Some(format!("the search for changed regions stopped after {MOST_REGIONS}"))
                }
                Some(Shortfall::OutOfBudget) => {
                    Some("the search for changed regions ran out of its budget".to_owned())
                }
                Some(Shortfall::Inexact) | None => None,
            };
            changes.push(Change {
                name: routine.name.to_string(),
                verdict,
                notes: pair.notes().into_iter().chain(note).collect(),
                breaks_callers: pair.breaks_callers(),
                regions,
                has_all_regions: shortfall.is_none(),
            });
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
            breaks_callers: side == OLD,
            regions: Vec::new(),
            has_all_regions: false,
        };
        changes.extend(lone.map(|(_, routine)| change(routine)));
    }
    changes
}

pub(super) fn decides(routine: &Routine) -> bool {
    matches!(routine.kind, RoutineKind::Table { .. }) || !routine.grids().is_empty()
}

/// The routines that can be called, each under its owner's name and its own place in the unit.
fn callable(program: &Program) -> Vec<(RoutineId, (Arc<str>, u32))> {
    let routines = program.file(FileId::ROOT).sees.iter().flat_map(|&file| program.routines(file));
    let owner = |id: RoutineId| program.routine(RoutineId { index: 0, ..id });
    let named = routines.filter(|(id, _)| owner(*id).kind.is_named());
    named.map(|(id, _)| (id, (owner(id).name.clone(), id.index))).collect()
}

pub(super) fn pairs_of(programs: [&Program; 2]) -> Vec<Pair<'_>> {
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

struct Judgement {
    verdict: Verdict,
    regions: Vec<ChangedRegion>,
    /// Why inputs outside the regions may differ too.
    shortfall: Option<Shortfall>,
}

/// The regions, and the verdict that they give if they give one: a difference that a run shows, or
/// that there is none.
fn by_regions<'p>(
    pair: &Pair<'p>,
    regions: &mut Regions<'p>,
    machines: &mut Machines<'_>,
) -> (Option<Verdict>, Vec<ChangedRegion>, Option<Shortfall>) {
    let Some(Listing { regions: listed, shortfall }) = regions.of(pair) else {
        return (None, Vec::new(), Some(Shortfall::Inexact));
    };
    // The regions are those of a call at the start.
    let shortfall = shortfall.or((pair.ways().len() > 1).then_some(Shortfall::Inexact));
    if listed.is_empty() {
        return (
            shortfall.is_none().then_some(Verdict::Alike { fixed: None }),
            Vec::new(),
            shortfall,
        );
    }
    let (mut probe, is_deep) = (Probe::new(pair, machines), regions.depth_of(pair) > DEEPEST_RUN);
    for (_, values) in &listed {
        if probe.is_done() {
            break;
        }
        match [OLD, NEW].map(|side| is_deep.then(|| regions.evaluate(pair, side, values)).flatten())
        {
            [Some(old), Some(new)] => probe.consider([None; 2], values, [old, new]),
            _ => probe.try_input([None; 2], values),
        }
    }
    let Some((_, difference)) = probe.found else {
        return (None, Vec::new(), shortfall.or(Some(Shortfall::Inexact)));
    };
    let listed = listed.into_iter().map(|(region, _)| region).collect();
    (Some(Verdict::Differs(difference.into())), listed, shortfall)
}

/// `leads` are differences in the routines that it calls.
fn judgement<'p>(
    pair: &Pair<'p>,
    (calls_changed, leads): (bool, &[&Difference]),
    common: &Common,
    regions: &mut Regions<'p>,
    machines: &mut Machines<'_>,
) -> Judgement {
    // The proof side by side cannot see into a changed call, and would only waste its budget.
    let first = (!calls_changed).then(|| judge(pair, common, machines, leads));
    if let Some(verdict @ Verdict::Alike { .. }) = first {
        return Judgement { verdict, regions: Vec::new(), shortfall: None };
    }
    let (second, regions, shortfall) = by_regions(pair, regions, machines);
    let verdict = match (first, second) {
        (None | Some(Verdict::Unknown(_)), Some(verdict)) | (Some(verdict), _) => verdict,
        (None, None) => judge(pair, common, machines, leads),
    };
    let shortfall = match verdict {
        Verdict::Alike { .. } => None,
        _ => shortfall.or(regions.is_empty().then_some(Shortfall::Inexact)),
    };
    Judgement { verdict, regions, shortfall }
}

/// By pair. Every pair is first taken to be alike, which lets recursion be proved; the callers of
/// one that turns out otherwise are judged again.
fn verdicts<'p>(
    programs: [&'p Program; 2],
    pairs: &[Pair<'p>],
    is_wanted: impl Fn(&Pair<'_>) -> bool,
) -> FxHashMap<usize, Judgement> {
    let Some(first) = pairs.first() else { return FxHashMap::default() };
    let engines = programs.map(Engine::new);
    let (mut machines, mut regions) =
        (Machines::new(&engines), Regions::new(programs, first.ids[OLD]));
    let mut common = Common::of_globals(programs);
    pairs.iter().for_each(|pair| common.assume_alike(pair));
    let numbers: FxHashMap<_, _> =
        pairs.iter().enumerate().map(|(index, pair)| (pair.ids[NEW], index)).collect();
    let callees = |pair| {
        Vec::from_iter(callees_of(pair, NEW).iter().filter_map(|id| numbers.get(id).copied()))
    };
    let callees: Vec<_> = pairs.iter().map(callees).collect();
    let mut callers = vec![Vec::new(); pairs.len()];
    for (caller, callees) in callees.iter().enumerate() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }

    let mut verdicts = FxHashMap::<usize, Judgement>::default();
    let mut pending: Vec<_> =
        (0..pairs.len()).rev().filter(|&index| is_wanted(&pairs[index])).collect();
    let mut settled = BTreeSet::new();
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
        let lead = |callee: &usize| match verdicts.get(callee).map(|own| &own.verdict) {
            Some(Verdict::Differs(difference)) => Some(&**difference),
            _ => None,
        };
        let leads: Vec<_> = callees[index].iter().filter_map(lead).collect();
        let pair = &pairs[index];
        let is_changed = |callee: &usize| {
            verdicts.get(callee).is_some_and(|own| !matches!(own.verdict, Verdict::Alike { .. }))
        };
        let calls = (callees[index].iter().any(is_changed), &*leads);
        let judgement = judgement(pair, calls, &common, &mut regions, &mut machines);
        // A verdict that rests on a recursion's assumption may yet be taken back.
        let is_final =
            callees[index].iter().all(|callee| *callee == index || settled.contains(callee));
        settled.extend(is_final.then_some(index));
        if is_final
            && judgement.verdict == (Verdict::Alike { fixed: None })
            && !pair.breaks_callers()
        {
            regions.are_alike(pair);
        }
        if !matches!(judgement.verdict, Verdict::Alike { .. })
            && common.callees.remove(&pairs[index].ids[NEW]).is_some()
        {
            for &caller in &callers[index] {
                if verdicts
                    .get(&caller)
                    .is_some_and(|own| matches!(own.verdict, Verdict::Alike { .. }))
                {
                    verdicts.remove(&caller);
                    pending.push(caller);
                }
            }
        }
        verdicts.insert(index, judgement);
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
