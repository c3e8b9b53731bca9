//! Whether a `property` holds for all inputs.
//!
//! The solver is asked for inputs on which the symbolic run does not end with `true`. If there are
//! none, the property is proved. Any that it finds count only once the engine has borne them out.

use std::{fmt, sync::atomic::AtomicBool};

use tl_engine::{Engine, ErrorCode, RunError};
use tl_program::{RoutineId, Value, counted};

use crate::{
    Budget,
    model::{Meaning, Operator, Space, Term},
    solve::Model,
    symbolic::{Version, assigned_globals},
    trials::Trials,
};

const STEPS: u64 = 200_000_000;
/// How many inputs near the solver's are tried, if its own are no counterexample.
const GUESSES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// By the solver, or by running every input.
    Proved,
    Fails(Counterexample),
    Undecided {
        reason: String,
        inputs_tried: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    pub inputs: Vec<(String, Value)>,
    /// An expression that repeats it.
    pub call: String,
    /// The error that the run ends with, if it does not give `false`.
    pub error: Option<RunError>,
}

/// `id` must be a property of the engine's program.
pub fn verdict(engine: &Engine, id: RoutineId, cancel: &AtomicBool) -> Verdict {
    let version = Version::new(engine.program(), assigned_globals(engine.program()).into());
    verdict_in(version, engine, id, cancel)
}

pub(crate) fn verdict_in(
    version: Version<'_>,
    engine: &Engine,
    id: RoutineId,
    cancel: &AtomicBool,
) -> Verdict {
    let reads_state = version.reads_state(engine.program().routine(id));
    let mut space = Space::of(version.thorough(), id);
    let run = space.execute(None);
    let is_broken = [!run.end.condition().and(run.result.holds())];
    let answer = space.example(&is_broken, &Budget::cancellable(STEPS, cancel));
    if matches!(answer, Ok(None)) && !run.trace.has_loops {
        return Verdict::Proved;
    }

    let model = answer.clone().ok().flatten().unwrap_or_default();
    let mut trials = Trials::new(engine, id, None, cancel);
    let refutes = |result: &Result<Value, RunError>| match result {
        Ok(value) => *value == Value::Bool(false),
        Err(error) => {
            use ErrorCode::{BrokenCode, Cancelled, LimitExceeded, Overflow};
            let is_refused = error.code == ErrorCode::OutOfDomain
                && error.related.is_empty()
                && error.location.item == id.item;
            !is_refused && !matches!(error.code, Overflow | LimitExceeded | BrokenCode | Cancelled)
        }
    };
    let solved = space.arguments_at(&model.point, &run.inputs);
    let found = trials
        .find_near(&solved, GUESSES, |_, result| refutes(result))
        .map(|(arguments, _)| arguments)
        .or_else(|| {
            let survey = trials.survey();
            let failure = survey.failures.iter().find(|(_, error)| refutes(&Err(error.clone())));
            survey.denial.clone().or(failure.map(|(arguments, _)| arguments.clone()))
        });
    if let Some(mut arguments) = found {
        trials.shrink(&mut arguments, refutes);
        let error = trials.run(&arguments).err();
        return Verdict::Fails(Counterexample {
            inputs: trials.named(&arguments),
            call: trials.call(&arguments),
            error,
        });
    }
    let survey = trials.survey();
    let reason = match answer {
        _ if survey.is_exhaustive && !reads_state => return Verdict::Proved,
        Err(_) => "the proof ran out of its budget".to_owned(),
        _ if run.trace.has_loops => "it has a loop".to_owned(),
        _ if reads_state => "it reads a global that may change, or input".to_owned(),
        _ => unknown_in(&space, &model),
    };
    Verdict::Undecided { reason, inputs_tried: survey.count }
}

/// Names what the solver has taken liberties with.
fn unknown_in(space: &Space<'_>, model: &Model) -> String {
    let describe = |&dim| match &space.dimension(dim).meaning {
        Meaning::Apply(Operator::Call(_, routine, _), _) => {
            let name = &space.program.routine(*routine).name;
            Some(format!(
                "it calls `{name}`, which has a loop, is recursive or is too large to follow"
            ))
        }
        Meaning::Apply(
            Operator::Arithmetic(_) | Operator::Builtin(_) | Operator::Code(..) | Operator::Element,
            _,
        ) => {
            let written = Some(space.name(dim).into_owned()).filter(|own| !own.is_empty());
            let text = space.printed(&Term::Dim(dim)).or(written)?;
            Some(format!("`{text}` is not known exactly"))
        }
        _ => None,
    };
    let cone = space.cone(model.sets.keys().copied().collect());
    cone.iter()
        .rev()
        .find_map(describe)
        .unwrap_or_else(|| "it depends on a value that is not known exactly".to_owned())
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proved => f.write_str("proved for all inputs"),
            Self::Fails(Counterexample { call, error: None, .. }) => write!(f, "{call} is false"),
            Self::Fails(Counterexample { call, error: Some(error), .. }) => {
                write!(f, "{call} fails with {error}")
            }
            Self::Undecided { reason, inputs_tried } => {
                write!(
                    f,
                    "undecided: {reason}; it held for the {} tried",
                    counted(*inputs_tried, "input")
                )
            }
        }
    }
}
