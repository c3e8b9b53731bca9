//! The answer as one JSON object.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::value::RawValue;
use tl_analysis::formula::ObjectProgram;

use super::{Answer, LISTED};

/// An arithmetic formula has `null` for what needs a truth value.
#[derive(Serialize)]
struct Object<'a> {
    variables: &'a [String],
    verdict: Option<&'static str>,
    /// It may be past any machine's integers.
    false_count: Option<Box<RawValue>>,
    false_rows: Option<Vec<Vec<bool>>>,
    code: Vec<String>,
    temporaries: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<JsonStep<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xor_and: Option<Vec<String>>,
}

#[derive(Serialize)]
struct JsonStep<'a> {
    action: &'a str,
    stack: &'a [String],
    output: Option<String>,
}

pub fn write(answer: &Answer, out: &mut impl Write) -> io::Result<()> {
    let lines = |code: &ObjectProgram| code.instructions.iter().map(ToString::to_string).collect();
    let truth = answer.truth.as_ref();
    let steps = answer.steps.as_ref().map(|steps| {
        let steps = steps.iter().map(|step| JsonStep {
            action: &step.action,
            stack: &step.stack,
            output: step.output.as_ref().map(ToString::to_string),
        });
        steps.collect()
    });
    let object = Object {
        variables: answer.formula.variables(),
        verdict: truth.map(|truth| truth.verdict().name()),
        false_count: truth
            .map(|truth| RawValue::from_string(truth.false_count().to_string()))
            .transpose()?,
        false_rows: truth
            .map(|truth| truth.false_rows().take(LISTED).map(|row| row.values).collect()),
        code: lines(answer.formula.code()),
        temporaries: answer.formula.code().temporaries(),
        steps,
        xor_and: answer.xor_and.as_ref().map(lines),
    };
    writeln!(out, "{}", serde_json::to_string(&object)?)
}
