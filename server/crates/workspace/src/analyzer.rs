//! The findings and the values of one file, kept from version to version.

use std::sync::{Arc, Mutex, MutexGuard, atomic::AtomicBool};

use rustc_hash::FxHashMap;
use tl_analysis::Checker;
use tl_engine::{Engine, Recorder};
use tl_program::{FileId, Finding, ItemId, Program, Unit, any::Moment};
use tl_syntax::ItemKind;

use crate::{
    cache::lock,
    outcome::{Outcome, STEPS},
};

/// Errors are shown only once every test has run. So when the runs of one pass have taken this many
/// steps, each of the rest gets [`FEW_STEPS`].
const STEPS_OF_A_PASS: u64 = 3 * STEPS;
const FEW_STEPS: u64 = STEPS / 100;

/// Threads may share it, each with its own version of the program.
#[derive(Default)]
pub struct Analyzer {
    checker: Checker,
    runs: Mutex<Runs>,
}

#[derive(Default)]
struct Runs {
    engine: Option<Arc<Engine>>,
    now: Option<Moment>,
    /// By the item, and the steps that it was allowed.
    outcomes: FxHashMap<(ItemId, u64), CachedOutcome>,
}

/// An outcome holds while its unit and those that make the fresh state are the same.
struct CachedOutcome {
    units: Vec<Arc<Unit>>,
    outcome: Option<Arc<Outcome>>,
}

/// The work was stopped by its cancel flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl Analyzer {
    /// The findings of `tl check`, in the order of the text.
    pub fn check(&self, program: &Program, cancel: &AtomicBool) -> Result<Vec<Finding>, Cancelled> {
        self.checker.check(program, cancel).ok_or(Cancelled)
    }

    /// The findings of `tl check` and the tests that fail, in the order of the text.
    pub fn findings(
        &self,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Vec<Finding>, Cancelled> {
        let mut findings = self.check(program, cancel)?;
        let tests = program.units(FileId::ROOT).filter(|unit| unit.syntax.kind == ItemKind::Test);
        for (_, outcome) in self.outcomes(program, tests, cancel)? {
            findings.extend(outcome.failure.clone());
        }
        findings.sort_by_key(|finding| program.resolve(finding.place.location).1.start);
        Ok(findings)
    }

    /// The outcome of each `eval`, `test`, `formula` and `property` among `units` that has one.
    pub fn outcomes<'p>(
        &self,
        program: &Program,
        units: impl Iterator<Item = &'p Arc<Unit>>,
        cancel: &AtomicBool,
    ) -> Result<Vec<(ItemId, Arc<Outcome>)>, Cancelled> {
        use ItemKind::{Eval, Formula, Property, Test};
        let mut units = units
            .filter(|unit| matches!(unit.syntax.kind, Eval | Test | Formula | Property))
            .peekable();
        if units.peek().is_none() {
            return Ok(Vec::new());
        }
        let engine = self.engine(program);
        let state: Vec<_> = program.initializers().iter().map(|id| program.unit(id.item)).collect();
        let (mut outcomes, mut taken) = (Vec::new(), 0);
        for unit in units {
            let steps = if taken < STEPS_OF_A_PASS { STEPS } else { FEW_STEPS };
            let inputs = || [unit].into_iter().chain(state.iter().copied());
            let holds = |kept: &&CachedOutcome| {
                kept.units.iter().map(Arc::as_ptr).eq(inputs().map(Arc::as_ptr))
            };
            let kept = self
                .runs()
                .outcomes
                .get(&(unit.id, steps))
                .filter(holds)
                .map(|it| it.outcome.clone());
            let outcome = match kept {
                Some(outcome) => outcome,
                None => {
                    let outcome =
                        Outcome::of(&engine, unit, steps, self.recorder(), cancel)?.map(Arc::new);
                    let kept = CachedOutcome {
                        units: inputs().cloned().collect(),
                        outcome: outcome.clone(),
                    };
                    self.runs().outcomes.insert((unit.id, steps), kept);
                    outcome
                }
            };
            // A kept outcome counts too, so that no result depends on what was kept.
            taken += outcome.as_ref().map_or(0, |outcome| outcome.steps);
            outcomes.extend(outcome.map(|outcome| (unit.id, outcome)));
        }
        Ok(outcomes)
    }

    /// The engine of `program`. What was kept for units that it lacks is dropped.
    pub fn engine(&self, program: &Program) -> Arc<Engine> {
        let mut runs = self.runs();
        let engine =
            runs.engine.as_ref().map_or_else(|| Engine::new(program), |old| old.updated(program));
        let live: FxHashMap<_, _> = program.units(FileId::ROOT).map(|it| (it.id, it)).collect();
        runs.outcomes
            .retain(|(id, _), kept| live.get(id).is_some_and(|it| Arc::ptr_eq(it, &kept.units[0])));
        Arc::clone(runs.engine.insert(Arc::new(engine)))
    }

    pub(crate) fn set_now(&self, now: Option<Moment>) {
        self.runs().now = now;
    }

    /// What FEEL's `now()` gives in the editor's runs.
    pub fn now(&self) -> Option<Moment> {
        self.runs().now
    }

    /// A recorder that knows the time.
    pub(crate) fn recorder(&self) -> Recorder {
        Recorder { now: self.now(), ..Recorder::default() }
    }

    fn runs(&self) -> MutexGuard<'_, Runs> {
        lock(&self.runs)
    }
}

#[cfg(test)]
mod tests {
    use tl_program::{Code, Severity};

    use super::*;

    fn failures(text: &str) -> Vec<(Severity, String)> {
        let findings =
            Analyzer::default().findings(&Program::of_text(text), &false.into()).unwrap();
        let failures = findings.into_iter().filter(|finding| finding.code == Code::TestFailed);
        failures.map(|finding| (finding.severity, finding.message)).collect()
    }

    #[test]
    fn a_test_that_fails_shows_both_sides() {
        let message = "this test fails: `2 = 3` does not hold".to_owned();
        assert_eq!(failures("test 1 + 1 = 2\ntest 1 + 1 = 3"), [(Severity::Error, message)]);
    }

    #[test]
    fn a_test_that_ends_in_an_error_names_it() {
        let [(severity, message)] = &failures("var zero: int\ntest 1 / zero = 1")[..] else {
            panic!()
        };
        assert!(*severity == Severity::Error && message.contains("division-by-zero"), "{message}");
    }

    #[test]
    fn a_test_of_broken_code_adds_nothing_to_its_errors() {
        assert_eq!(failures("table T() -> (a: int)\n a = nobody\nend\ntest T() = 1\ntest x"), []);
    }

    #[test]
    fn long_tests_leave_few_steps_to_those_after_them_whatever_was_kept() {
        let table = "table Copy(n: int) -> (s: {int})\n s = repeated(0, 1000000)\n \
            var i: int\n (i = 1, n) s = repeated(i, 1000000)\nend\n";
        let text = format!("{table}{}test 1 = 1", "test Copy(1000) = {}\n".repeat(4));
        let (analyzer, program) = (Analyzer::default(), Program::of_text(&text));
        for _ in 0..2 {
            let findings = analyzer.findings(&program, &false.into()).unwrap();
            let limits: Vec<_> =
                findings.iter().map(|it| it.message.rsplit(' ').nth(1).unwrap()).collect();
            assert_eq!(limits, ["10000000", "10000000", "10000000", "100000"]);
            assert!(findings.iter().all(|finding| finding.severity == Severity::Warning));
        }
    }

    #[test]
    fn only_a_limit_of_the_editors_own_makes_a_failure_a_warning() {
        let severity = |text| failures(text)[0].0;
        assert_eq!(severity("table F() -> (a: int)\n a = F()\nend\ntest F() = 1"), Severity::Error);
        assert_eq!(severity("test repeated(1, 20000000) = {}"), Severity::Warning);
    }

    #[test]
    fn a_cancelled_run_is_not_kept() {
        let (analyzer, program) = (Analyzer::default(), Program::of_text("test false"));
        assert_eq!(analyzer.findings(&program, &true.into()), Err(Cancelled));
        assert_eq!(analyzer.findings(&program, &false.into()).unwrap().len(), 1);
    }
}
