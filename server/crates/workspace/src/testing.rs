//! Runs the `test` lines of a file, and proves its properties.

mod coverage;
mod examples;
mod test_cases;

use std::sync::atomic::AtomicBool;

use tl_analysis::{property, property_finding};
use tl_engine::{Budget, Engine, Machine, Verdict};
use tl_program::{
    Code, FileId, Finding, Program, RoutineId, Severity, Value,
    any::Moment,
    ir::{Comparison, RoutineKind},
};

pub use self::coverage::{Coverage, RuleCounts};
use crate::{Build, Diagnostic, Workspace};

/// What came of the tests of one file or several.
#[derive(Default)]
pub struct TestResults {
    pub passed: usize,
    pub failures: Vec<Diagnostic>,
    /// The properties that were neither proved nor refuted. They do not count as failures.
    pub undecided: Vec<Diagnostic>,
    pub coverage: Coverage,
}

impl TestResults {
    pub fn merge(&mut self, other: Self) {
        self.passed += other.passed;
        self.failures.extend(other.failures);
        self.undecided.extend(other.undecided);
        self.coverage.merge(other.coverage);
    }
}

impl Workspace {
    /// Each test may take so many `steps`.
    pub fn test(&self, build: &Build, steps: u64, now: Option<Moment>) -> TestResults {
        let (program, locator) = (&build.program, build.locator());
        let engine = Engine::new(program);
        let mut machine = Machine::new(&engine, Budget::steps(steps));
        let (mut results, mut reached) = (TestResults::default(), RuleCounts::new(now));
        let tests =
            program.routines(FileId::ROOT).filter(|(_, routine)| routine.kind == RoutineKind::Test);
        for (id, test) in tests {
            match machine.test(id, &mut reached) {
                Ok(Verdict::Passed) => results.passed += 1,
                Ok(Verdict::DidNotFail(code, value)) => {
                    let value = tl_program::clip(&value.to_string(), 200);
                    let message = format!("the test expects `{code}`, but the run gives {value}");
                    let finding = Finding::new(Code::TestFailed, id.item.at(test.span), message);
                    results.failures.push(locator.diagnostic(&finding))
                }
                Ok(Verdict::Failed(sides)) => {
                    results.failures.push(locator.diagnostic(&failed(program, id, sides)))
                }
                Err(error) => {
                    let mut diagnostic = locator.run_error(&error);
                    let mut places =
                        error.related.iter().map(|mark| mark.location).chain([error.location]);
                    if places.all(|place| place.item != id.item) {
                        diagnostic.related.insert(0, locator.place(id.item.at(test.span)));
                    }
                    results.failures.push(diagnostic);
                }
            }
        }
        for (id, _) in program
            .routines(FileId::ROOT)
            .filter(|(_, routine)| routine.kind == RoutineKind::Property)
        {
            let verdict = property::verdict(&engine, id, &AtomicBool::new(false));
            match property_finding(program, id, &verdict) {
                None => results.passed += 1,
                Some(finding) if finding.code == Code::PropertyUndecided => {
                    results.undecided.push(locator.diagnostic(&finding))
                }
                Some(finding) => results
                    .failures
                    .push(locator.diagnostic(&Finding { severity: Severity::Error, ..finding })),
            }
        }
        self.test_examples(build, &mut machine, &mut reached, &mut results);
        results.coverage = Coverage::of(program, &locator, &reached, self.files());
        results
    }
}

fn failed(
    program: &Program,
    test: RoutineId,
    sides: Option<(Value, Comparison, Value)>,
) -> Finding {
    let message = match sides {
        None => "the test is false".to_owned(),
        Some((left, Comparison::Equal, right)) => {
            format!("the left side is {left}, but the right is {right}")
        }
        Some((left, comparison, right)) => {
            format!("{left} {} {right} is false", comparison.spelling())
        }
    };
    Finding::new(Code::TestFailed, test.item.at(program.routine(test).span), message)
}
