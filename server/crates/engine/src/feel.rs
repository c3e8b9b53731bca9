//! Evaluates `feel("…", a, b)`.

use tl_program::{Value, any::FeelCode};

use crate::{
    budget::Meter,
    fault::{Fault, Result},
};

/// There is one argument for each of the code's names. The result is of the type `any`.
pub fn evaluate(code: &FeelCode, _arguments: &[Value], _meter: &mut Meter) -> Result<Value> {
    Err(Fault::bad_input(format!("the FEEL expression `{}` cannot be evaluated", code.source())))
}
