//! The regions of inputs whose result has changed.
//!
//! Both versions are run symbolically on the same inputs, through their calls, and the inputs on
//! which they end differently are cut into [pieces](crate::symbolic::Piece).

use std::{collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;
use tl_engine::ErrorCode;
use tl_program::{
    Program, RoutineId, Type, Value,
    ir::{Comparison, Domain, Routine, RoutineKind, Variable},
};
use tl_syntax::quote_name;

use super::{
    ChangedRegion, Ending,
    judge::callees,
    pairing::{Input, NEW, OLD, Pair},
};
use crate::{
    Budget,
    checks::clause,
    model::{Declared, Dim, Proposition, Space, Term, ValueSet, values_of},
    symbolic::{Outcome, Piece, Version, assigned_globals},
};

const MOST_REGIONS: usize = 1_000;
/// Of one grid. The solver's time grows much faster than the rules, and its depth with them.
const MOST_RULES: usize = 100;
const STEPS: u64 = 400_000_000;
/// A routine with so many levels of calls below it gets a summary.
const SUMMARIZED_HEIGHT: usize = 3;

pub(super) struct Regions<'p> {
    space: Space<'p>,
    versions: [Version<'p>; 2],
    /// By side, how many levels of calls are run below each routine that has been prepared.
    heights: [FxHashMap<RoutineId, usize>; 2],
    /// By side, the prepared routines that are [beyond listing](Self::is_beyond_listing).
    beyond_listing: [BTreeSet<RoutineId>; 2],
}

/// Each region with one of its inputs; and whether no other input has changed.
pub(super) type Listing = (Vec<(ChangedRegion, Vec<Value>)>, bool);

impl<'p> Regions<'p> {
    /// `any` is a routine of the old program.
    pub fn new(programs: [&'p Program; 2], any: RoutineId) -> Self {
        let version = |side: usize| {
            let version = Version::new(programs[side], Arc::new(assigned_globals(programs[side])));
            Version { number: side as u8, ..version.thorough() }
        };
        let versions = [OLD, NEW].map(version);
        let (heights, beyond_listing) = Default::default();
        Self { space: Space::of(versions[OLD].clone(), any), versions, heights, beyond_listing }
    }

    /// A call of the new routine is then the very same as one of the old, even if it is not run.
    pub fn are_alike(&mut self, pair: &Pair<'_>) {
        let [old, new] = pair.routines;
        let is_closed = |side: usize| !self.versions[side].reads_state(pair.routines[side]);
        if is_closed(OLD) && is_closed(NEW) && old.result_type() == new.result_type() {
            self.space.memory.old_routines.insert(pair.ids[NEW], pair.ids[OLD]);
        }
    }

    /// `None` if the routine does more than give a result, is beyond listing, or its versions have
    /// different types.
    pub fn of(&mut self, pair: &Pair<'p>) -> Option<Listing> {
        let is_pure = |side: usize| {
            let (routine, effects) = (pair.routines[side], &pair.routines[side].effects);
            let acts =
                effects.writes_output || effects.stops || !effects.assigned_globals.is_empty();
            !acts && !self.versions[side].reads_state(routine) && !changes_arguments(routine)
        };
        (is_pure(OLD) && is_pure(NEW)).then_some(())?;
        let inputs: Vec<_> =
            pair.inputs.iter().map(|input| self.input(input)).collect::<Option<_>>()?;
        let [old, new] = [OLD, NEW].map(|side| self.outcome(pair, side, &inputs));
        let (old, mut new) = (old?, new?);
        let places = pair.outputs.as_ref()?;
        let ty = match &**places {
            [] | [_] => pair.routines[NEW].result_type(),
            _ => {
                let types: Vec<_> = places
                    .iter()
                    .map(|&place| {
                        pair.routines[NEW].local(pair.routines[NEW].outputs[place]).ty.clone()
                    })
                    .collect();
                let parts = places
                    .iter()
                    .zip(&types)
                    .map(|(&place, ty)| self.space.component(&new.result, place, ty));
                new.result = Term::Tuple(parts.collect());
                Type::Tuple(types.into())
            }
        };
        let differs = self.differs([&old, &new], [&pair.routines[OLD].result_type(), &ty])?;
        let pieces =
            self.space.pieces(&inputs, &differs, &[&old, &new], MOST_REGIONS, &Budget::new(STEPS));
        let regions: Vec<_> = pieces
            .list
            .iter()
            .filter_map(|piece| Some((self.worded(piece, pair)?, piece.arguments.clone())))
            .collect();
        let is_complete = pieces.is_complete && regions.len() == pieces.list.len();
        Some((regions, is_complete))
    }

    /// The dimension of an input, with the values that either version takes.
    fn input(&mut self, input: &Input<'p>) -> Option<Dim> {
        let variables: Vec<&Variable> = input.iter().flatten().map(|(_, own)| *own).collect();
        let last = *variables.last()?;
        variables.iter().all(|own| own.ty == last.ty).then_some(())?;
        let dim = self.space.fresh(&last.ty);
        self.space.labels.insert(dim, quote_name(&last.name).into());
        match last.domain.clone().filter(|_| variables.iter().all(|own| own.domain == last.domain))
        {
            Some(domain) => self.space.declare(dim, Declared { domain, may_be_zero: false }),
            None => {
                let each: Vec<_> = variables
                    .iter()
                    .map(|own| values_of(own.domain.as_deref(), &own.ty, false))
                    .collect();
                self.space.dimension_mut(dim).domain = ValueSet::union_of(&each);
            }
        }
        Some(dim)
    }

    /// What one version does, where an input that it refuses is `out-of-domain`.
    fn outcome(&mut self, pair: &Pair<'p>, side: usize, inputs: &[Dim]) -> Option<Outcome> {
        self.prepare_callees(side, pair.ids[side]);
        if self.is_beyond_listing(side, pair.ids[side]) {
            return None;
        }
        let (mut arguments, mut is_admitted) =
            (vec![Term::NULL; pair.routines[side].parameter_count], Proposition::TRUE);
        for (input, &dim) in pair.inputs.iter().zip(inputs) {
            if let Some((place, variable)) = input[side] {
                arguments[place] = Term::Dim(dim);
                let within =
                    |domain: &Arc<Domain>| self.space.within(&Term::Dim(dim), &variable.ty, domain);
                is_admitted =
                    is_admitted.and(variable.domain.as_ref().map_or(Proposition::TRUE, within));
            }
        }
        let own = self.space.outcome(&self.versions[side], pair.ids[side], arguments);
        let is_taken = self.space.named(is_admitted.and(own.is_allowed.clone()));
        let failures = own
            .failures
            .as_ref()?
            .iter()
            .map(|(code, fails)| (*code, is_taken.clone().and(fails.clone())));
        let failures = failures.chain([(ErrorCode::OutOfDomain, !is_taken.clone())]).collect();
        let returns = is_taken.clone().and(own.returns.clone());
        Some(Outcome {
            result: own.result.clone(),
            is_allowed: is_taken,
            returns,
            failures: Some(failures),
        })
    }

    /// Summarizes, from the bottom up, the routines below this one that head a long chain.
    fn prepare_callees(&mut self, side: usize, id: RoutineId) {
        let program = self.versions[side].program;
        let mut pending: Vec<_> =
            callees(program.routine(id)).into_iter().map(|callee| (side, callee, false)).collect();
        let mut opened = BTreeSet::new();
        while let Some((side, id, is_ready)) = pending.pop() {
            let (side, id) = self.original(side, id);
            if self.heights[side].contains_key(&id) {
                continue;
            }
            let below = callees(self.versions[side].program.routine(id));
            if !is_ready {
                if opened.insert((side, id)) {
                    pending.push((side, id, true));
                    pending.extend(below.into_iter().map(|callee| (side, callee, false)));
                }
                continue;
            }
            let height = |callee| {
                let (side, callee) = self.original(side, callee);
                self.heights[side].get(&callee).map_or(0, |height| height + 1)
            };
            let mut height = below.into_iter().map(height).max().unwrap_or(0);
            if self.is_beyond_listing(side, id) {
                self.beyond_listing[side].insert(id);
                height = SUMMARIZED_HEIGHT + 1;
            }
            // Above a routine that is too rich for a summary, trying again at each level is in vain.
            if height == SUMMARIZED_HEIGHT && self.space.summarize(&self.versions[side], id) {
                height = 0;
            }
            self.heights[side].insert(id, height);
        }
    }

    /// Whether it has or calls a grid of too many rules, or a draft, whose undefined actions the run
    /// passes over. Its callees must have been prepared.
    fn is_beyond_listing(&self, side: usize, id: RoutineId) -> bool {
        let routine = self.versions[side].program.routine(id);
        let mut below = callees(routine).into_iter().map(|callee| self.original(side, callee));
        routine.kind == (RoutineKind::Table { draft: true })
            || routine.grids().iter().any(|grid| grid.rules.len() > MOST_RULES)
            || below.any(|(side, callee)| self.beyond_listing[side].contains(&callee))
    }

    fn original(&self, side: usize, id: RoutineId) -> (usize, RoutineId) {
        let old = self.space.memory.old_routines.get(&id).filter(|_| side == NEW);
        old.map_or((side, id), |&old| (OLD, old))
    }

    fn differs(&mut self, [old, new]: [&Outcome; 2], types: [&Type; 2]) -> Option<Proposition> {
        let ty = types[OLD].join(types[NEW])?;
        let [a, b] = [old, new].map(|own| match &own.result {
            Term::Constant(value) => value.widen(&ty).map_or(own.result.clone(), Term::Constant),
            other => other.clone(),
        });
        let gives_other = self.space.compare(Comparison::NotEqual, &a, &b, &ty);
        let mut differs = old.returns.clone().and(new.returns.clone()).and(gives_other);
        let failures = || [old, new].into_iter().flat_map(|own| own.failures.iter().flatten());
        let mut codes: Vec<_> = failures().map(|(code, _)| *code).collect();
        codes.sort_by_key(|code| code.name());
        codes.dedup();
        for code in codes {
            let [a, b] = [old, new].map(|own| {
                Proposition::any(
                    own.failures
                        .iter()
                        .flatten()
                        .filter(|own| own.0 == code)
                        .map(|own| own.1.clone()),
                )
            });
            if a != b {
                differs = differs.or(!self.space.agree(a, b));
            }
        }
        Some(differs)
    }

    fn worded(&self, piece: &Piece, pair: &Pair<'_>) -> Option<ChangedRegion> {
        let condition = |(dim, values)| {
            Some((self.space.printed(&Term::Dim(dim))?, self.space.dimension(dim).cell(values)?))
        };
        let conditions: Vec<_> = piece.region.iter().map(condition).collect::<Option<_>>()?;
        let clauses: Vec<_> =
            conditions.iter().map(|(subject, cell)| clause(subject, cell)).collect();
        let [old, new] = [OLD, NEW].map(|side| match &piece.endings[side] {
            Ok(result) => Ending::Gives(
                self.space.printed(result).unwrap_or_else(|| "a computed value".to_owned()),
            ),
            Err(code) => Ending::Fails(*code),
        });
        let names = pair
            .inputs
            .iter()
            .filter_map(|&[old, new]| old.or(new))
            .map(|(_, own)| own.name.to_string());
        let inputs = names.zip(piece.arguments.iter().cloned()).collect();
        Some(ChangedRegion { conditions, when: clauses.join(" and "), old, new, inputs })
    }
}

/// Whether its caller sees a change of an argument. A table's inputs are its own.
fn changes_arguments(routine: &Routine) -> bool {
    !matches!(routine.kind, RoutineKind::Table { .. })
        && !routine.effects.assigned_parameters.is_empty()
}
