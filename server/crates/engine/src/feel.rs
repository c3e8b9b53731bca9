//! Evaluates `feel("…", a, b)`.

use tl_feel::Failure;
use tl_program::{
    ErrorCode, Value,
    any::{self, Any, FeelCode, Moment},
};

use crate::{
    budget::Meter,
    fault::{Fault, Result},
};

/// How many of FEEL's steps count as one of ours.
const FEEL_STEPS_PER_STEP: u64 = 4;

/// FEEL has no loop that is meant to run on, so one expression ends even where a run has no limit.
const MOST_FEEL_STEPS: u64 = 400_000_000;

/// There is one argument for each of the code's names. The result is of the type `any`.
pub fn evaluate(
    code: &FeelCode,
    arguments: &[Value],
    now: Option<Moment>,
    meter: &mut Meter,
) -> Result<Value> {
    let program = code.program().map_err(|_| Fault::broken())?;
    let budget = tl_feel::Budget {
        steps: meter.steps_left().saturating_mul(FEEL_STEPS_PER_STEP).min(MOST_FEEL_STEPS),
        bytes: meter.room(),
        cancel: meter.cancel_flag(),
        ..tl_feel::Budget::default()
    };
    let mut machine = tl_feel::Machine::new(budget, now);
    let result = machine.evaluate(program, arguments.iter().map(any::to_feel));
    meter.spend(1 + (machine.steps() / FEEL_STEPS_PER_STEP) as usize)?;
    result.map(Any::of_feel).map_err(|failure| {
        let code = match failure {
            Failure::Memory => return meter.out_of_memory(),
            Failure::Steps
            | Failure::CallDepth
            | Failure::Nesting
            | Failure::HugeNumber
            | Failure::Pattern => ErrorCode::LimitExceeded,
            Failure::Cancelled => ErrorCode::Cancelled,
            Failure::NoClock | Failure::Unsupported(_) => ErrorCode::BadInput,
            Failure::Assertion(_) => ErrorCode::OutOfDomain,
        };
        Fault::new(code, failure.to_string())
    })
}
