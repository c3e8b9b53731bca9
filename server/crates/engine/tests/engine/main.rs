//! The engine from outside: TL text in, values and errors out.
#![expect(clippy::unwrap_used, clippy::panic, reason = "the helpers fail their test")]

mod calls;
mod grids;
mod input;
mod limits;
mod operators;
mod random_records;
mod random_sets;
mod random_tables;

use tl_engine::{Budget, Engine, Host, Machine, RunError, Silent};
use tl_program::{Limits, Program, Severity, Source, Value};

#[track_caller]
fn sound(program: Program) -> Program {
    if let Some(error) = program.findings().find(|finding| finding.severity == Severity::Error) {
        let text = program.files()[0].source.document.text();
        panic!("{} at `{}` in\n{text}", error.message, program.text(error.place.location));
    }
    program
}

/// A program, and the terms on which its expressions are evaluated.
struct Case {
    program: Program,
    budget: Budget<'static>,
}

impl Case {
    #[track_caller]
    fn new(source: &str) -> Self {
        Self::limited(source, &Limits::default())
    }

    #[track_caller]
    fn limited(source: &str, limits: &Limits) -> Self {
        let program = Program::build(Source::new("main.tl", source), &Vec::new(), limits, None);
        Self { program: sound(program), budget: Budget::steps(2_000_000) }
    }

    #[track_caller]
    fn run_on(&self, expression: &str, host: &mut dyn Host) -> Result<Value, RunError> {
        let (program, routine) = self.program.with_expression(expression);
        Machine::new(&Engine::new(&sound(program)), self.budget).call(routine, None, &[], host)
    }

    /// Asserts the value's literal, or the error's code and message.
    #[track_caller]
    fn gives(&self, expression: &str, expected: &str) -> &Self {
        let result = self.run_on(expression, &mut Silent);
        let found = result.map_or_else(|error| error.to_string(), |value| value.to_string());
        assert_eq!(found, expected, "{expression}");
        self
    }

    #[track_caller]
    fn fails(&self, expression: &str, code: &str) -> RunError {
        let error = self.run_on(expression, &mut Silent).unwrap_err();
        assert_eq!(error.code.name(), code, "{expression}: {}", error.message);
        error
    }
}

fn pick<T: Clone>(chance: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[chance.usize(..choices.len())].clone()
}
