//! Runs both versions on the engine. Only what is seen here is reported as a difference.

use rust_decimal::prelude::ToPrimitive;
use tl_engine::{Budget, Choice, Engine, ErrorCode, Machine, Recorder};
use tl_program::{Type, Value, ir::Variable};

use super::{
    Difference, Observation,
    pairing::{NEW, OLD, Pair, Way},
};
use crate::{
    model::TODAY,
    trials::{call_text, start_of},
};

const STEPS: u64 = 10_000;
/// For a run that seems endless while the other ends.
const PATIENT_STEPS: u64 = 2_000_000;
const VALUE_BYTES: usize = 64 << 20;
/// How many runs may use up their steps, and how many of those get the patient ones.
const LONG_RUNS: usize = 100;
const PATIENT_RUNS: usize = 4;

/// What the runs of one pair may take in all, so that a long chain of calls gets fewer.
const ALL_STEPS: u64 = 2_000_000;

/// A machine for each version. All pairs share them, as a machine links each routine that it meets.
pub(super) struct Machines<'e> {
    engines: &'e [Engine; 2],
    quick: [Machine<'e>; 2],
}

impl<'e> Machines<'e> {
    pub fn new(engines: &'e [Engine; 2]) -> Self {
        Self { engines, quick: engines.each_ref().map(|engine| machine(engine, STEPS)) }
    }
}

pub(super) struct Probe<'a, 'e> {
    pair: &'a Pair<'a>,
    machines: &'a mut Machines<'e>,
    steps: u64,
    long_runs: usize,
    patient_runs: usize,
    /// The most telling so far.
    pub found: Option<(Weight, Difference)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    /// The old version fails in a way that a simplification may put an end to.
    Fixed,
    /// Only one version takes the input at all.
    Refused,
    Decided,
}

impl<'a, 'e> Probe<'a, 'e> {
    pub fn new(pair: &'a Pair<'a>, machines: &'a mut Machines<'e>) -> Self {
        Self { pair, machines, steps: 0, long_runs: 0, patient_runs: 0, found: None }
    }

    /// Whether it has found the best kind of difference, or has waited long enough.
    pub fn is_done(&self) -> bool {
        self.weight() == Some(Weight::Decided)
            || self.long_runs > LONG_RUNS
            || self.steps > ALL_STEPS
    }

    pub fn weight(&self) -> Option<Weight> {
        self.found.as_ref().map(|(weight, _)| *weight)
    }

    /// Tries one value for each of the pair's inputs, and perhaps one more for `today()`.
    pub fn try_input(&mut self, way: Way, values: &[Value]) {
        let mut seen = [OLD, NEW].map(|side| {
            observe(
                self.pair,
                side,
                &mut self.machines.quick[side],
                way,
                values,
                &mut Recorder::default(),
            )
        });
        self.steps += self.machines.quick.iter().map(|own| own.spent().steps).sum::<u64>();
        let is_cut_off = |seen: &Observation| seen.code() == Some(ErrorCode::LimitExceeded);
        if let Some(side) = seen.iter().position(is_cut_off) {
            self.long_runs += 1;
            if seen.iter().all(is_cut_off) || self.patient_runs == PATIENT_RUNS {
                return;
            }
            self.patient_runs += 1;
            seen[side] = observe(
                self.pair,
                side,
                &mut machine(&self.machines.engines[side], PATIENT_STEPS),
                way,
                values,
                &mut Recorder::default(),
            );
        }
        self.consider(way, values, seen);
    }

    /// Keeps what both versions did with the values, if that is the most telling so far.
    pub fn consider(&mut self, way: Way, values: &[Value], seen: [Observation; 2]) {
        let weight = self.weigh(&seen, values);
        if let Some(weight) = weight.filter(|_| weight > self.weight()) {
            let names = self.pair.inputs.iter().filter_map(|&[old, new]| old.or(new));
            let inputs = names
                .map(|(_, input)| input.name.to_string())
                .chain([TODAY.to_owned()])
                .zip(values.iter().cloned())
                .collect();
            let entry = way[OLD].map(|label| self.pair.routines[OLD].label(label).name.to_string());
            let [old, new] = seen;
            self.found = Some((weight, Difference { entry, inputs, old, new }));
        }
    }

    fn weigh(&self, seen @ [old, _]: &[Observation; 2], values: &[Value]) -> Option<Weight> {
        if end_alike(self.pair, seen) {
            return None;
        }
        let is_refused = |side| {
            self.pair.inputs.iter().zip(values).any(|(input, value)| !takes(input[side], value))
        };
        Some(match old.code() {
            _ if is_refused(OLD) && is_refused(NEW) => return None,
            _ if is_refused(OLD) || is_refused(NEW) => Weight::Refused,
            None | Some(ErrorCode::NoRule | ErrorCode::OutOfDomain | ErrorCode::LimitExceeded) => {
                Weight::Decided
            }
            Some(_) => Weight::Fixed,
        })
    }
}

pub(super) fn end_alike(pair: &Pair<'_>, [old, new]: &[Observation; 2]) -> bool {
    old.output == new.output
        && match (&old.result, &new.result, pair.outputs.as_deref()) {
            (Ok(Value::Tuple(old)), Ok(Value::Tuple(new)), Some(places @ [_, _, ..])) => {
                old.iter().zip(places).all(|(own, &place)| are_equal(own, &new[place]))
            }
            (Ok(old), Ok(new), _) => are_equal(old, new),
            _ => old.code() == new.code(),
        }
}

/// Whether a version's input, if it has this one, admits the value.
pub(super) fn takes(input: Option<(usize, &Variable)>, value: &Value) -> bool {
    input.is_none_or(|(_, input)| {
        let value = as_type(value, &input.ty);
        value
            .is_some_and(|value| input.domain.as_ref().is_none_or(|domain| domain.contains(&value)))
    })
}

/// A whole number fits an `int`, however it was made.
fn as_type(value: &Value, ty: &Type) -> Option<Value> {
    match (value, ty.required()) {
        (Value::Decimal(number), Type::Int) if number.is_integer() => {
            number.to_i64().map(Value::Int)
        }
        _ => value.widen(ty),
    }
}

/// An `int` equals the `decimal` that it widens to.
fn are_equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Int(whole), Value::Decimal(number))
        | (Value::Decimal(number), Value::Int(whole)) => *number == (*whole).into(),
        (Value::Tuple(_), Value::Tuple(_)) | (Value::Set(_), Value::Set(_)) => {
            let (a, b) = (a.parts(), b.parts());
            a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| are_equal(a, b))
        }
        _ => a == b,
    }
}

fn machine(engine: &Engine, steps: u64) -> Machine<'_> {
    Machine::new(engine, Budget { value_bytes: VALUE_BYTES, ..Budget::steps(steps) })
}

pub(super) fn observe(
    pair: &Pair<'_>,
    side: usize,
    machine: &mut Machine<'_>,
    way: Way,
    values: &[Value],
    recorder: &mut Recorder,
) -> Observation {
    let routine = pair.routines[side];
    let mut arguments = vec![Value::Null; routine.parameter_count];
    for (input, value) in pair.inputs.iter().zip(values) {
        if let Some((place, input)) = input[side] {
            arguments[place] = as_type(value, &input.ty).unwrap_or_else(|| value.clone());
        }
    }
    recorder.now = recorder.now.or_else(|| start_of(values.get(pair.inputs.len())));
    let result = machine.call(pair.ids[side], way[side], &arguments, recorder);
    let own = recorder.path.iter().filter(|choice| choice.grid.routine == pair.ids[side]);
    let name =
        |choice: &Choice| pair.grids[side][choice.grid.index].rules[choice.rule].name.clone();
    Observation {
        call: call_text(routine, way[side], &arguments),
        result,
        rules: own.map(name).collect(),
        output: std::mem::take(&mut recorder.output),
    }
}
