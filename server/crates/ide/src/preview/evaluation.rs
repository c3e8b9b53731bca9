//! A run of one table, as docs/protocol.md describes it.

use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};
use tl_workspace::{Build, ChosenRules, Failure};

use super::{imported::rules_in_original, json::named_values};

/// `inputs` are TL expressions, and `entry` is a label.
pub fn evaluation(
    build: &Build,
    table: &str,
    entry: Option<&str>,
    inputs: &[String],
    cancel: &AtomicBool,
) -> Value {
    let mut run =
        tl_workspace::evaluate(&build.analyzer, &build.program, (table, entry), inputs, cancel);
    if let Some(original) = crate::original_of(&build.file) {
        rules_in_original(&build.program, original, table, &mut run.steps);
    }
    let step = |ChosenRules { grid, entry, rules }| json!({ "grid": grid, "entry": entry, "rules": rules });
    let mut answer = json!({
        "call": run.call,
        "output": run.lines,
        "steps": run.steps.into_iter().map(step).collect::<Value>(),
        "truncated": run.is_truncated,
    });
    match run.result {
        Ok(value) => {
            answer["value"] = value.to_string().into();
            answer["outputs"] = named_values(&run.outputs);
        }
        Err(Failure { code, message }) => {
            answer["error"] = json!({ "code": code.name(), "message": message });
        }
    }
    answer
}
