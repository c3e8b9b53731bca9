//! Runs both versions side by side on terms, through every choice that they can make.

use std::{
    collections::{BTreeSet, VecDeque},
    ops::Range,
    rc::Rc,
};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{
    LocalId, Value,
    ir::{Expr, VariableId},
};

use super::{
    ProofFailure,
    choices::{Choices, Classes},
    common::Common,
    pairing::{NEW, OLD, Pair, Way},
    run::{End, Run, Runner, Where},
    steps::Steps,
    terms::Terms,
};
use crate::{
    Budget,
    model::{Region, Space},
    unassigned::{Calls, Unassigned},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    /// Takes rules that read alike together, and forgets the past wherever the versions are in
    /// step. It ends on loops and is quick on large tables, but may doubt what cannot happen.
    MergeStates,
    /// Follows each path from the start, so that every doubt comes with its input. It cannot get
    /// to the end of a loop.
    EnumeratePaths,
}

/// How many choices the exact manner follows a path through.
const LONGEST_PATH: usize = 40;
/// How many states may wait before the exact manner stops taking short paths first.
const WAITING: usize = 20_000;

/// Both runs, for the inputs of a region.
#[derive(Clone)]
pub(super) struct State {
    pub region: Region,
    pub runs: [Run; 2],
    pub way: Way,
    pub choices_made: usize,
    /// Whether the last choice was of rules that read alike.
    pub is_in_step: bool,
    /// Whether the old version has failed on a repeated rule, and is followed as if it had not.
    pub is_excused: bool,
}

/// Inputs on which the versions may differ.
pub(super) struct CandidateDifference {
    pub way: Way,
    /// One for each parameter of the old version.
    pub arguments: Vec<Value>,
    /// Whether only the old version's failure on a repeated rule makes them differ.
    pub is_harmless: bool,
}

/// Where the runs stood when their past was forgotten, and the new variables that differed.
pub(super) type Meeting = ([Where; 2], [Vec<Range<usize>>; 2], BTreeSet<VariableId>);

pub(super) struct Proof<'a> {
    pub terms: Terms<'a>,
    pub space: Space<'a>,
    pub steps: &'a [Steps<'a>; 2],
    pub strategy: Strategy,
    pub budget: &'a Budget<'a>,
    pending: VecDeque<State>,
    pub meetings: FxHashSet<Meeting>,
    /// By side and grid, the variables that its conditions read.
    pub reads: FxHashMap<(usize, usize), BTreeSet<VariableId>>,
    /// By side, step and the terms of those variables.
    pub known_choices: FxHashMap<(usize, usize, Vec<Expr>), Rc<Choices>>,
    pub known_classes: FxHashMap<[Option<usize>; 2], Rc<Classes>>,
    /// Why the proof has failed, if it has. The search for suspects goes on.
    pub failure: Option<ProofFailure>,
}

/// Shows that the two decide alike at every way in. `examine` says whether to go on.
pub(super) fn prove(
    pair: &Pair<'_>,
    common: &Common,
    strategy: Strategy,
    examine: &mut dyn FnMut(CandidateDifference) -> bool,
) -> Result<(), ProofFailure> {
    let steps = pair.routines.map(Steps::of);
    let grids = steps.iter().flat_map(|steps| &steps.grids);
    let cells: usize =
        grids.map(|own| own.grid.rules.len() * (own.grid.conditions.len().min(12) + 1)).sum();
    let budget = Budget::new(30_000_000 + 5_000 * cells as u64);
    let start = |way: Way| State {
        region: Region::all(),
        runs: [OLD, NEW].map(|side| Run::new(side, way[side])),
        way,
        choices_made: 0,
        is_in_step: false,
        is_excused: false,
    };
    let mut proof = Proof {
        terms: Terms::new(pair, common),
        space: Space::new(pair.programs[OLD], pair.ids[OLD]),
        steps: &steps,
        strategy,
        budget: &budget,
        pending: pair.ways().into_iter().rev().map(start).collect(),
        meetings: FxHashSet::default(),
        reads: FxHashMap::default(),
        known_choices: FxHashMap::default(),
        known_classes: FxHashMap::default(),
        failure: None,
    };
    proof.space.seen_as_zero = seen_as_zero(&proof.terms);
    let mut has_shown_excuse = false;
    while let Some(mut state) = proof.pending.pop_back() {
        let suspect = match proof.go_on(&mut state) {
            Ok(Some(region)) => proof.suspect(&state, &region, false),
            Ok(None) if state.is_excused && !std::mem::replace(&mut has_shown_excuse, true) => {
                proof.suspect(&state, &state.region, true)
            }
            Ok(None) => None,
            Err(failure) => {
                proof.failure.get_or_insert(failure);
                None
            }
        };
        if suspect.is_some_and(|suspect| !examine(suspect)) {
            break;
        }
        if budget.spend(1).is_err() {
            proof.failure.get_or_insert(ProofFailure::TooLarge);
            break;
        }
    }
    proof.failure.map_or(Ok(()), Err)
}

/// The old variables whose zero may count though the old version does not read it: a term names
/// one for its partner too, and outputs are compared.
fn seen_as_zero(terms: &Terms<'_>) -> BTreeSet<VariableId> {
    let pair = terms.pair;
    let is_seen = |side: usize, id: VariableId| {
        let routine = pair.routines[side];
        let unassigned = Unassigned::of(pair.programs[side], routine, id, Calls::Anywhere);
        let is_output = routine.outputs.iter().any(|&own| VariableId::Local(own) == id);
        unassigned.is_read || unassigned.is_left && is_output
    };
    let locals = (0..).map(LocalId).zip(&pair.routines[OLD].locals);
    let locals = locals.skip(pair.routines[OLD].parameter_count);
    let bounded =
        locals.filter(|(_, own)| own.domain.is_some()).map(|(id, _)| VariableId::Local(id));
    let is_seen_by_either =
        |id: &_| is_seen(OLD, *id) || terms.heirs.get(id).is_some_and(|&heir| is_seen(NEW, heir));
    bounded.filter(is_seen_by_either).collect()
}

impl<'a> Proof<'a> {
    pub fn runner(&mut self, side: usize) -> Runner<'_, 'a> {
        Runner { terms: &mut self.terms, steps: &self.steps[side], budget: self.budget }
    }

    pub fn postpone(&mut self, state: State) {
        if self.strategy == Strategy::EnumeratePaths && self.pending.len() < WAITING {
            self.pending.push_front(state);
        } else {
            self.pending.push_back(state);
        }
    }

    /// Takes the state one choice further. Gives the inputs on which its runs end differently.
    fn go_on(&mut self, state: &mut State) -> Result<Option<Region>, ProofFailure> {
        for run in &mut state.runs {
            self.runner(run.side).advance(run)?;
        }
        let ends = state.runs.each_ref().map(|run| match run.at {
            Where::End(end) => Some(end),
            _ => None,
        });
        if let [Some(old), Some(new)] = ends {
            if old != new {
                return Ok(Some(state.region.clone()));
            }
            let results = if old == End::Return { self.results(state) } else { Some(Vec::new()) };
            return Ok(match results {
                Some(results) => self.difference(state, &results),
                None => Some(state.region.clone()),
            });
        }
        if self.strategy == Strategy::MergeStates
            && ends == [None, None]
            && self.has_met_before(state)
        {
            return Ok(None);
        }
        if state.choices_made == LONGEST_PATH {
            return Err(ProofFailure::Loop);
        }
        state.choices_made += 1;
        self.choose(state)?;
        Ok(None)
    }

    fn suspect(
        &mut self,
        state: &State,
        region: &Region,
        is_harmless: bool,
    ) -> Option<CandidateDifference> {
        let count = self.terms.pair.routines[OLD].parameter_count as u32;
        let inputs: Vec<_> = (0..count).map(|id| VariableId::Local(LocalId(id))).collect();
        let arguments = self.space.witness(region, &inputs, self.budget)?;
        let rules = state.runs.each_ref().map(|run| run.last_rule.clone());
        if !is_harmless {
            self.failure = Some(ProofFailure::Unconfirmed(rules));
        }
        Some(CandidateDifference { way: state.way, arguments, is_harmless })
    }
}
