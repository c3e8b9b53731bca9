//! A file's tests and properties one by one, and the rules that its tests reach.

use std::{ops::Range, sync::atomic::AtomicBool};

use tl_engine::{GridId, Machine};
use tl_program::{ItemId, Program, RoutineId, Severity, clip};
use tl_syntax::ItemKind;
use tl_workspace::{Build, Cancelled, testing::RuleCounts};

use crate::{Place, cursor::Placed};

#[derive(Clone, Debug)]
pub struct TestItem {
    pub id: ItemId,
    /// Its text, on one short line.
    pub name: String,
    pub range: Range<usize>,
}

/// All but `Passed` come with the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TestStatus {
    Passed,
    Failed(String),
    /// A property that was neither proved nor refuted, or a test that outran the editor's budget.
    Undecided(String),
    Broken(String),
}

#[derive(Clone, Debug)]
pub struct RuleCoverage {
    /// Of the rule's name.
    pub place: Place,
    /// How often the tests chose it.
    pub count: u64,
}

pub fn test_items(program: &Program) -> Vec<TestItem> {
    let tests = Placed::all(program)
        .filter(|it| matches!(it.item().kind, ItemKind::Test | ItemKind::Property));
    let item = |placed: Placed<'_>| {
        let words = placed.slice(placed.item().span).split_whitespace();
        let name = clip(&Vec::from_iter(words.skip_while(|word| *word == "test")).join(" "), 120);
        TestItem { id: placed.unit.id, name, range: placed.range(placed.item().span) }
    };
    tests.map(item).collect()
}

pub fn test_status(
    build: &Build,
    id: ItemId,
    cancel: &AtomicBool,
) -> Result<TestStatus, Cancelled> {
    let (program, unit) = (&build.program, build.program.unit(id));
    if let Some(error) = unit.findings.iter().find(|finding| finding.severity == Severity::Error) {
        return Ok(TestStatus::Broken(error.message.clone()));
    }
    let outcome = build.analyzer.outcomes(program, [unit].into_iter(), cancel)?.pop();
    Ok(match outcome.as_ref().map(|(_, outcome)| (&outcome.failure, outcome)) {
        Some((Some(failure), _)) if failure.severity == Severity::Error => {
            TestStatus::Failed(failure.message.clone())
        }
        Some((Some(failure), _)) => TestStatus::Undecided(failure.message.clone()),
        Some((None, outcome)) if !outcome.is_blocked => TestStatus::Passed,
        _ => TestStatus::Broken("it needs code that has errors".into()),
    })
}

/// Every rule of the file and of those that it uses, after a run of these tests.
pub fn rule_coverage(build: &Build, tests: &[ItemId], cancel: &AtomicBool) -> Vec<RuleCoverage> {
    let program = &build.program;
    let (engine, mut counts) =
        (build.analyzer.engine(program), RuleCounts::new(build.analyzer.now()));
    for &item in tests.iter().filter(|&&it| program.unit(it).syntax.kind == ItemKind::Test) {
        // A test that fails has reached its rules all the same.
        let _ = Machine::new(&engine, tl_workspace::editor_budget(cancel))
            .test(RoutineId { item, index: 0 }, &mut counts);
    }
    let mut coverage = Vec::new();
    for (routine, table) in program.all_units().flat_map(|unit| unit.routines()) {
        let source = &program.file(program.file_of(routine.item)).source;
        let grids = table.grids().into_iter().enumerate();
        for (index, grid) in grids
            .filter(|(_, grid)| grid.source.is_some() && build.file_named(&source.name).is_some())
        {
            coverage.extend(grid.rules.iter().enumerate().map(|(number, rule)| RuleCoverage {
                place: Place::of(program, routine.item.at(rule.span)),
                count: counts.get(GridId { routine, index }, number),
            }));
        }
    }
    coverage
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tl_workspace::{Audience, MemoryFiles, ReadOptions, Workspace, call};

    use super::*;

    #[test]
    fn a_test_that_reads_the_clock_reaches_its_rules() {
        let text = "table Era(year: int) -> (era: int)\n| rule | year || era = |\n|-|-||-|\n\
            | Old | < 2000 || 1 |\n| New | >= 2000 || 2 |\nend\ntest Era(feel(\"today().year\")) = 2";
        let files = Arc::new(MemoryFiles::from_iter([("a.tl", text)]));
        let now = call::moment("2026-01-31T09:00:00Z").unwrap();
        let workspace = Workspace::new(files, Audience::Editor).with_time(now);
        let build = workspace.build("a.tl".as_ref(), &ReadOptions::default()).unwrap();
        let test = test_items(&build.program)[0].id;
        assert_eq!(test_status(&build, test, &false.into()), Ok(TestStatus::Passed));
        let rules = rule_coverage(&build, &[test], &false.into());
        assert_eq!(Vec::from_iter(rules.iter().map(|rule| rule.count)), [0, 1]);
    }
}
