//! What an `eval`, a `test`, a `formula` or a `property` comes to, in words.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;
use tl_analysis::{formula::Formula, property};
use tl_engine::{Budget, Engine, ErrorCode, Machine, Recorder, RunError, Spent, Verdict};
use tl_program::{
    Code, Finding, Location, Program, RoutineId, Severity, Type, Unit, clip, ir::RoutineKind,
};

use crate::Cancelled;

/// What one run may take in the editor: little enough to repeat at a keystroke.
pub(crate) const STEPS: u64 = 10_000_000;

pub fn budget(cancel: &AtomicBool) -> Budget<'_> {
    Budget { steps: STEPS, value_bytes: 64 << 20, cancel: Some(cancel) }
}

#[derive(Debug, Default)]
pub struct Outcome {
    /// One short line.
    pub summary: String,
    /// Lines of plain text, for what the summary leaves out.
    pub details: Option<String>,
    /// Of a test that does not pass, or a property that is not proved.
    pub failure: Option<Finding>,
    /// Whether it needs code that has errors, and so has no result.
    pub is_blocked: bool,
    /// How many the run took.
    pub(crate) steps: u64,
}

impl Outcome {
    /// `None` for an item with an error of its own, which says all that there is to say.
    pub(crate) fn of(
        engine: &Engine,
        unit: &Unit,
        steps: u64,
        mut record: Recorder,
        cancel: &AtomicBool,
    ) -> Result<Option<Self>, Cancelled> {
        let is_broken = unit.findings.iter().any(|finding| finding.severity == Severity::Error);
        let Some((id, routine)) = unit.routines().next().filter(|_| !is_broken) else {
            return Ok(None);
        };
        let (program, place) = (engine.program(), unit.id.at(routine.span));
        let mut machine = Machine::new(engine, Budget { steps, ..budget(cancel) });
        let result = match routine.kind {
            RoutineKind::Formula => return Ok(Self::of_formula(program, id)),
            RoutineKind::Property => {
                let verdict = property::verdict(engine, id, cancel);
                let is_cancelled = cancel.load(Ordering::Relaxed);
                return if is_cancelled {
                    Err(Cancelled)
                } else {
                    Ok(Some(Self::of_property(&verdict, place)))
                };
            }
            RoutineKind::Test => machine.test(id, &mut record).map(|it| Self::of_test(it, place)),
            _ => machine.call(id, None, &[], &mut record).map(|value| {
                let gives_nothing = routine.result_type() == Type::Null && record.line_count > 0;
                Self::saying(if gives_nothing { String::new() } else { format!("= {value}") })
            }),
        };
        let spent = machine.spent();
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(error) if error.code == ErrorCode::Cancelled => return Err(Cancelled),
            Err(error) if error.code == ErrorCode::BrokenCode => {
                let outcome = Self::saying("not run: it needs code that has errors");
                return Ok(Some(Self { steps: spent.steps, is_blocked: true, ..outcome }));
            }
            Err(error) => {
                let failure =
                    (routine.kind == RoutineKind::Test).then(|| stopped(&error, place, spent));
                Self { failure, ..Self::saying(format!("✗ {error}")) }
            }
        };
        Ok(Some(Self { steps: spent.steps, ..outcome.with_record(program, &record) }))
    }

    fn saying(summary: impl Into<String>) -> Self {
        Self { summary: summary.into(), ..Self::default() }
    }

    fn of_formula(program: &Program, id: RoutineId) -> Option<Self> {
        Some(Self::saying(match Formula::of_routine(program, id)?.truth()? {
            Ok(truth) => truth.to_string(),
            Err(too_complex) => format!("{}: {too_complex}", Code::LimitExceeded),
        }))
    }

    fn of_property(verdict: &property::Verdict, place: Location) -> Self {
        let (mark, code, severity) = match verdict {
            property::Verdict::Proved => return Self::saying(format!("✓ {verdict}")),
            property::Verdict::Fails(_) => ("✗", Code::PropertyFails, Severity::Error),
            property::Verdict::Undecided { .. } => {
                ("?", Code::PropertyUndecided, Severity::Warning)
            }
        };
        let failure = Finding { severity, ..Finding::new(code, place, verdict.to_string()) };
        Self { failure: Some(failure), ..Self::saying(clip(&format!("{mark} {verdict}"), 160)) }
    }

    fn of_test(verdict: Verdict, place: Location) -> Self {
        let reason = match verdict {
            Verdict::Passed => return Self::saying("✓ pass"),
            Verdict::DidNotFail(code, value) => {
                format!("it gives {}, and not `{code}`", clip(&value.to_string(), 200))
            }
            Verdict::Failed(None) => "it is false".to_owned(),
            Verdict::Failed(Some((left, comparison, right))) => {
                let [left, right] = [left, right].map(|side| clip(&side.to_string(), 200));
                format!("`{left} {} {right}` does not hold", comparison.spelling())
            }
        };
        let failure = Finding::new(Code::TestFailed, place, format!("this test fails: {reason}"));
        Self {
            failure: Some(failure),
            ..Self::saying(format!("✗ fail: {}", reason.replace('`', "")))
        }
    }

    /// Adds what the run wrote and the rules that it went through.
    fn with_record(self, program: &Program, record: &Recorder) -> Self {
        const SHOWN: usize = 8;
        let path = path(program, record);
        let mut summary = vec![clip(&self.summary, 120)];
        let mut details = vec![clip(&self.summary, 2_000)];
        if record.line_count > 0 {
            summary.push(format!("writes {}", clip(&record.output.join(" ⏎ "), 60)));
            details.push(format!("Wrote:\n{}", first(&record.output, record.line_count)));
        }
        if !path.is_empty() {
            let rules: Vec<&str> = path.iter().take(SHOWN).map(|(rule, _)| rule.as_str()).collect();
            let rest = record.choice_count - rules.len() as u64;
            let more = if rest > 0 { format!(" → … ({rest} more)") } else { String::new() };
            summary.push(format!("via {}{more}", rules.join(" → ")));
            let steps: Vec<_> =
                path.iter().map(|(rule, place)| format!("{place}: {rule}")).collect();
            details.push(format!("Rules:\n{}", first(&steps, record.choice_count)));
        }
        summary.retain(|part| !part.is_empty());
        let details = details.join("\n\n").trim_start().to_owned();
        Self { summary: summary.join("  "), details: Some(details), ..self }
    }
}

/// The editor's budget is small, so a test that runs out of it may yet pass in `tl test`.
fn stopped(error: &RunError, test: Location, spent: Spent) -> Finding {
    let finding = Finding::new(Code::TestFailed, test, format!("this test ends in {error}"))
        .with_related(error.location, "the run ended here");
    if !spent.has_run_out {
        return finding;
    }
    let help = "the editor allows a run less than `tl test` does";
    Finding { severity: Severity::Warning, ..finding.with_help(help) }
}

/// Each rule that ran, and where it was chosen.
fn path(program: &Program, record: &Recorder) -> Vec<(String, String)> {
    let mut grids = FxHashMap::default();
    let mut path = Vec::new();
    for choice in &record.path {
        let routine = program.routine(choice.grid.routine);
        let grid =
            grids.entry(choice.grid.routine).or_insert_with(|| routine.grids())[choice.grid.index];
        let label = choice.entry.and_then(|entry| grid.entries[entry].label);
        let entry = label.map(|label| format!("@{}", routine.label(label).name));
        let place = format!("{}{}", routine.name, entry.unwrap_or_default());
        path.push((grid.rules[choice.rule].name.to_string(), place));
    }
    path
}

fn first(lines: &[String], count: u64) -> String {
    let mut shown = lines[..lines.len().min(30)].to_vec();
    let rest = count - shown.len() as u64;
    shown.extend((rest > 0).then(|| format!("… and {rest} more")));
    shown.join("\n")
}
