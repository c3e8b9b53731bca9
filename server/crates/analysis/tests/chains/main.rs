//! Random chains of tables, run on every input and held against what the analysis says of them.

#![cfg(test)]

mod chain;
mod changes;
mod findings;
mod generated;
mod large;
mod mixed;

use tl_engine::{Budget, Engine, Machine, Recorder, RunError};
use tl_program::{Program, Value};

/// How many chains each test draws. `TL_CHAINS` asks for more.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TL_CHAINS").map_or(usual, |count| count.parse().unwrap())
}

fn program(text: &str) -> Program {
    let program = Program::of_text(text);
    assert!(!program.has_errors(), "{text}\n{:?}", program.findings().next());
    program
}

fn evaluate(program: &Program, expression: &str) -> Result<Value, RunError> {
    let (program, id) = program.with_expression(expression);
    assert!(!program.has_errors(), "{expression}: {:?}", program.findings().next());
    Machine::new(&Engine::new(&program), Budget::UNLIMITED).call(
        id,
        None,
        &[],
        &mut Recorder::default(),
    )
}

/// A table's result on each of its inputs, with the rules that it went through.
fn runs(
    program: &Program,
    table: &str,
    inputs: &chain::Inputs,
) -> Vec<(Vec<Value>, Result<Value, RunError>, Recorder)> {
    let (engine, id) = (Engine::new(program), program.routine_named(table).unwrap());
    let mut machine = Machine::new(&engine, Budget::UNLIMITED);
    let run = |arguments: Vec<Value>| {
        let mut recorder = Recorder::default();
        let result = machine.call(id, None, &arguments, &mut recorder);
        (arguments, result, recorder)
    };
    (inputs.values)().into_iter().map(run).collect()
}
