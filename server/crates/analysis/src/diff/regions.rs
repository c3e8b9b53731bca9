//! The regions of inputs whose result has changed.
//!
//! Both versions are run symbolically on the same inputs, through their calls, and the inputs on
//! which they end differently are cut into [pieces](Piece). Where that meets a large grid, it is
//! done for one [part of the inputs](Focus) after another.

use std::sync::Arc;

use tl_engine::ErrorCode;
use tl_program::{
    Program, RoutineId, Type, Value,
    ir::{Comparison, Routine, RoutineKind, Variable},
};
use tl_syntax::quote_name;

use super::{
    ChangedRegion, Ending, Observation,
    pairing::{Input, NEW, OLD, Pair},
    unequal::differ,
};
use crate::{
    Budget,
    checks::clause,
    model::{
        Declared, Dim, Meaning, Proposition, Replace, Space, Substitution, TODAY, Term, ValueSet,
        orders_in, values_of,
    },
    symbolic::{Crowd, Focus, Outcome, Piece, Shortfall, Version, assigned_globals},
    trials::call_text,
};

pub(super) const MOST_REGIONS: usize = 1_000;
/// What one routine's regions may cost, and what it costs to run both versions within a focus.
const STEPS: u64 = 400_000_000;
const STEPS_PER_FOCUS: usize = 100_000;

pub(super) struct Regions<'p> {
    space: Space<'p>,
    versions: [Version<'p>; 2],
}

/// Both versions, run within one focus.
struct Runs {
    outcomes: [Outcome; 2],
    crowds: [Vec<Crowd>; 2],
    /// As [`differ`] gives it.
    differ: [Proposition; 2],
}

pub(super) struct Listing {
    /// Each with one of its inputs.
    pub regions: Vec<(ChangedRegion, Vec<Value>)>,
    /// Why other inputs may have changed too.
    pub shortfall: Option<Shortfall>,
}

impl<'p> Regions<'p> {
    /// `any` is a routine of the old program.
    pub fn new(programs: [&'p Program; 2], any: RoutineId) -> Self {
        let version = |side: usize| {
            let version = Version::new(programs[side], Arc::new(assigned_globals(programs[side])));
            Version { number: side as u8, ..version.thorough() }
        };
        let versions = [OLD, NEW].map(version);
        Self { space: Space::of(versions[OLD].clone(), any), versions }
    }

    /// A call of the new routine is then the very same as one of the old, even if it is not run.
    pub fn are_alike(&mut self, pair: &Pair<'_>) {
        let [old, new] = pair.routines;
        let is_closed = |side: usize| !self.versions[side].reads_state(pair.routines[side]);
        if is_closed(OLD) && is_closed(NEW) && old.result_type() == new.result_type() {
            self.space.memory.old_routines.insert(pair.ids[NEW], pair.ids[OLD]);
        }
    }

    /// `None` if the routine does more than give a result, has a loop, is or calls a draft, or if its
    /// versions have different types.
    pub fn of(&mut self, pair: &Pair<'p>) -> Option<Listing> {
        let is_pure = |side: usize| {
            let (routine, effects) = (pair.routines[side], &pair.routines[side].effects);
            let acts =
                effects.writes_output || effects.stops || !effects.assigned_globals.is_empty();
            let version = &self.versions[side];
            !(acts
                || version.reads_state(routine)
                || changes_arguments(routine)
                || version.has_draft(pair.ids[side]))
        };
        (is_pure(OLD) && is_pure(NEW)).then_some(())?;
        let inputs: Vec<_> =
            pair.inputs.iter().map(|input| self.input(input)).collect::<Option<_>>()?;

        let (mut pieces, shortfall) = self.pieces(pair, &inputs)?;
        pieces.sort_by(|a, b| a.arguments.cmp(&b.arguments));
        let worded = |piece: &Piece| Some((self.worded(piece, pair)?, piece.arguments.clone()));
        let regions: Vec<_> = pieces.iter().filter_map(worded).collect();
        let shortfall = shortfall.or((regions.len() < pieces.len()).then_some(Shortfall::Inexact));
        Some(Listing { regions, shortfall })
    }

    fn pieces(
        &mut self,
        pair: &Pair<'p>,
        inputs: &[Dim],
    ) -> Option<(Vec<Piece>, Option<Shortfall>)> {
        let (mut pending, budget) = (vec![Focus::default()], Budget::new(STEPS));
        let (mut pieces, mut shortfall) = (Vec::new(), None);
        while let Some(mut focus) = pending.pop().filter(|_| shortfall <= Some(Shortfall::Inexact))
        {
            let Runs { outcomes, crowds, differ } = self.run(pair, inputs, &mut focus)?;
            let wanted = differ.map(|own| [&*focus.conditions, &[own]].concat());
            if budget.spend(STEPS_PER_FOCUS).is_err() {
                shortfall = Some(Shortfall::OutOfBudget);
            } else if crowds.iter().all(Vec::is_empty) {
                let room = MOST_REGIONS - pieces.len();
                let (found, why) = self.space.pieces(
                    inputs,
                    wanted.each_ref().map(Vec::as_slice),
                    &outcomes.each_ref(),
                    room,
                    &budget,
                );
                found.into_iter().for_each(|piece| self.space.join(&mut pieces, piece));
                shortfall = shortfall.max(why);
            } else if !matches!(self.space.satisfy(&wanted[1], &budget), Ok(None)) {
                pending.extend(self.space.split(&focus, &crowds).into_iter().flatten().rev());
            }
        }
        Some((pieces, shortfall))
    }

    /// What a version does with one input, worked out through the summaries of the routines that it
    /// calls. `None` unless it plainly gives a value.
    pub fn evaluate(&self, pair: &Pair<'p>, side: usize, values: &[Value]) -> Option<Observation> {
        let version = Version { number: 0, ..self.versions[side].clone() };
        let mut space = Space::of(version, pair.ids[side]);
        let run = space.execute(None);
        let mut arguments = vec![Value::Null; run.inputs.len()];
        for (input, value) in pair.inputs.iter().zip(values) {
            input[side].into_iter().for_each(|(place, _)| arguments[place] = value.clone());
        }
        let mut parameters = pair.routines[side].parameters().iter().zip(&arguments);
        parameters
            .all(|(own, value)| own.domain.iter().all(|it| it.contains(value)))
            .then_some(())?;
        let constants = arguments.iter().cloned().map(Term::Constant);
        let mut values = Substitution::new(run.inputs.iter().copied().zip(constants));
        let result = values.term(&mut space, &run.result).constant().cloned();
        let mut holds = |own: &Proposition| values.truth(&mut space, own).as_constant();
        holds(&run.end.condition())?.then_some(())?;
        let mut rules = Vec::new();
        for visit in &run.trace.visits {
            let grid = pair.grids[side].iter().find(|grid| visit.is_of(grid))?;
            for (rule, is_chosen) in &visit.chosen {
                let is_chosen = holds(&visit.path.condition().and(is_chosen.clone()))?;
                rules.extend(is_chosen.then(|| grid.rules[*rule].name.clone()));
            }
        }
        let result = Ok(result?.widen(&pair.routines[side].result_type())?);
        let call = call_text(pair.routines[side], None, &arguments);
        Some(Observation { call, result, rules, output: Vec::new() })
    }

    /// How many levels of calls lie below the new version.
    pub fn depth_of(&self, pair: &Pair<'_>) -> usize {
        self.versions[NEW].depth_below(pair.ids[NEW])
    }

    fn run(&mut self, pair: &Pair<'p>, inputs: &[Dim], focus: &mut Focus) -> Option<Runs> {
        let (old, old_crowds) = self.outcome(pair, OLD, inputs, focus)?;
        let (mut new, new_crowds) = self.outcome(pair, NEW, inputs, focus)?;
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
        let ty = pair.routines[OLD].result_type().join(&ty)?;
        let differ = differ(&mut self.space, [&old, &new], &ty);
        Some(Runs { outcomes: [old, new], crowds: [old_crowds, new_crowds], differ })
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
    fn outcome(
        &mut self,
        pair: &Pair<'p>,
        side: usize,
        inputs: &[Dim],
        focus: &mut Focus,
    ) -> Option<(Outcome, Vec<Crowd>)> {
        let (mut arguments, mut is_admitted) =
            (vec![Term::NULL; pair.routines[side].parameter_count], Proposition::TRUE);
        for (input, &dim) in pair.inputs.iter().zip(inputs) {
            if let Some((place, variable)) = input[side] {
                arguments[place] = Term::Dim(dim);
                let within =
                    |domain: &Arc<_>| self.space.within(&Term::Dim(dim), &variable.ty, domain);
                is_admitted =
                    is_admitted.and(variable.domain.as_ref().map_or(Proposition::TRUE, within));
            }
        }
        let (own, crowds) =
            self.space.outcome_within(focus, &self.versions[side], pair.ids[side], arguments);
        let is_taken = self.space.named(is_admitted.and(own.is_allowed.clone()));
        let failures = own
            .failures
            .as_ref()?
            .iter()
            .map(|(code, fails)| (*code, is_taken.clone().and(fails.clone())));
        let failures = failures.chain([(ErrorCode::OutOfDomain, !is_taken.clone())]).collect();
        let returns = is_taken.clone().and(own.returns.clone());
        let result = own.result.clone();
        Some((Outcome { result, is_allowed: is_taken, returns, failures: Some(failures) }, crowds))
    }

    /// An expression of the inputs, and the cell that it passes.
    fn condition(&self, dim: Dim, values: &ValueSet) -> Option<(String, String)> {
        let dimension = self.space.dimension(dim);
        if let Meaning::Sum(sum) = &dimension.meaning
            && let Some([a, b]) = self.space.compared_texts(sum)
        {
            use Comparison::*;
            let how = match *orders_in(values, &dimension.ty) {
                [only] => only,
                [Less, Equal] => LessOrEqual,
                [Equal, Greater] => GreaterOrEqual,
                [Less, Greater] => NotEqual,
                _ => return None,
            };
            let (a, b) = (self.space.printed(&a)?, self.space.printed(&b)?);
            return Some((format!("({a} {} {b})", how.spelling()), "Y".to_owned()));
        }
        Some((self.space.printed(&Term::Dim(dim))?, dimension.cell(values)?))
    }

    fn worded(&self, piece: &Piece, pair: &Pair<'_>) -> Option<ChangedRegion> {
        let condition = |(dim, values)| self.condition(dim, values);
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
        let inputs = names.chain([TODAY.to_owned()]).zip(piece.arguments.iter().cloned()).collect();
        Some(ChangedRegion { conditions, when: clauses.join(" and "), old, new, inputs })
    }
}

/// Whether its caller sees a change of an argument. A table's inputs are its own.
fn changes_arguments(routine: &Routine) -> bool {
    !matches!(routine.kind, RoutineKind::Table { .. })
        && !routine.effects.assigned_parameters.is_empty()
}
