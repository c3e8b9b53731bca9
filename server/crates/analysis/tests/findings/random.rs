//! Small random tables, against a rule-by-rule reading over all inputs.

mod condition;
mod table;

use std::{collections::BTreeSet, sync::LazyLock};

use fastrand::Rng;
use tl_analysis::narrowings;
use tl_engine::{Budget, Engine, ErrorCode, Machine, Silent};
use tl_program::{Code, Detail, Finding, Program, Severity};

use self::table::Table;
use crate::{errors, findings};

/// By seed. `TL_TABLES=10000` makes a longer run.
static FINDINGS: LazyLock<Vec<Vec<Finding>>> = LazyLock::new(|| {
    let count = std::env::var("TL_TABLES").map_or(120, |count| count.parse().unwrap());
    (0..count).map(|seed| findings(&Table::random(&mut Rng::with_seed(seed)).text())).collect()
});

fn for_tables(test: impl Fn(&Table, &str, &[Finding])) {
    for (seed, found) in (0..).zip(&*FINDINGS) {
        let table = Table::random(&mut Rng::with_seed(seed));
        let text = format!("seed {seed}\n{}", table.text());
        assert_eq!(errors(found), [""; 0], "{text}");
        test(&table, &text, found);
    }
}

fn with_code(findings: &[Finding], code: Code) -> impl Iterator<Item = (&Finding, &Detail)> {
    let chosen = findings.iter().filter(move |finding| finding.code == code);
    chosen.map(|finding| (finding, &**finding.detail.as_ref().unwrap()))
}

/// The overlaps as an entry and two rules, and the gaps as an entry and none.
fn faults(findings: &[Finding], at_least: Severity) -> BTreeSet<(String, Vec<String>)> {
    let faults =
        with_code(findings, Code::AmbiguousRules).chain(with_code(findings, Code::MissingRule));
    let faults = faults.filter(|(finding, _)| finding.severity >= at_least);
    faults.map(|(_, detail)| (detail.entry.clone().unwrap(), detail.rules.clone())).collect()
}

#[test]
fn no_fault_is_missed_or_invented_and_none_in_reach_is_a_hint() {
    for_tables(|table, text, found| {
        assert_eq!(faults(found, Severity::Hint), table.faults(table.all_states()), "{text}");
        let reached = table.faults(table.reached_states());
        assert!(reached.is_subset(&faults(found, Severity::Warning)), "{text}");
        assert_eq!(with_code(found, Code::AnalysisIncomplete).count(), 0, "{text}");

        let dead = with_code(found, Code::DeadRule).map(|(_, detail)| detail.rules[0].clone());
        assert_eq!(dead.collect::<BTreeSet<_>>(), table.dead_rules(), "{text}");
        assert!(with_code(found, Code::EndlessLoop).next().is_none() || table.can_loop(), "{text}");
    });
}

#[test]
fn every_witness_fails_that_way_when_run() {
    for_tables(|table, text, found| {
        let program = Program::of_text(&table.text());
        let codes = [
            (Code::AmbiguousRules, ErrorCode::AmbiguousRules),
            (Code::MissingRule, ErrorCode::NoRule),
        ];
        for (code, run_code) in codes {
            for (finding, detail) in with_code(found, code) {
                let call =
                    detail.replay.as_ref().unwrap_or_else(|| panic!("{text}{}", finding.message));
                let (program, eval) = program.with_expression(call);
                let engine = Engine::new(&program);
                let result =
                    Machine::new(&engine, Budget::steps(10_000)).call(eval, None, &[], &mut Silent);
                let error = result.expect_err(text);
                assert_eq!((error.code, &error.entry), (run_code, &detail.entry), "{text}{call}");
                assert!(detail.rules.iter().all(|rule| error.rules.contains(rule)), "{text}{call}");
            }
        }
    });
}

#[test]
fn the_missing_rules_fill_the_gaps_and_overlap_nothing() {
    for_tables(|table, text, found| {
        let gaps: Vec<_> = with_code(found, Code::MissingRule).map(|(_, detail)| detail).collect();
        let Some(entry) = gaps.last().and_then(|gap| gap.entry.clone()) else { return };
        let here = gaps.iter().filter(|gap| gap.entry.as_ref() == Some(&entry));
        let Some(rules) = here.map(|gap| gap.missing_cells.clone()).collect::<Option<Vec<_>>>()
        else {
            return assert!(table.has_open_stub(), "{text}");
        };
        let filled = table.text_with(&rules);
        let after = findings(&filled);
        assert_eq!(errors(&after), [""; 0], "{text}{filled}");
        for (at, rules) in faults(&after, Severity::Hint) {
            let is_old = rules.last().is_some_and(|rule| !rule.starts_with("New"));
            assert!(at != entry || is_old, "{text}{filled}{rules:?}");
        }
    });
}

#[test]
fn a_narrowing_parts_its_rules() {
    for_tables(|table, text, found| {
        let Some((finding, detail)) = with_code(found, Code::AmbiguousRules).last() else { return };
        let fault = (detail.entry.clone().unwrap(), detail.rules.clone());
        let gap = (fault.0.clone(), Vec::new());
        let program = Program::of_text(&table.text());
        for narrowing in narrowings(&program, finding) {
            let mut fixed = table.text();
            fixed.replace_range(program.resolve(narrowing.cell).1, &narrowing.text);
            let after = findings(&fixed);
            let (before, left) = (faults(found, Severity::Hint), faults(&after, Severity::Hint));
            assert!(errors(&after).is_empty() && !left.contains(&fault), "{text}{fixed}");
            assert!(
                narrowing.leaves_gap || before.contains(&gap) || !left.contains(&gap),
                "{text}{fixed}"
            );
        }
    });
}
