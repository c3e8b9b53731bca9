use std::collections::BTreeSet;

use fastrand::Rng;
use tl_analysis::property::{self, Verdict};
use tl_engine::{Engine, ErrorCode, RunError};
use tl_program::{Code, Finding, Program, Severity, Value, ir::StmtKind};

use crate::{
    chain::{self, Inputs, Table},
    evaluate, mixed, program, runs, seeds,
};

/// The table that must answer for a failure of a call of `table`, unless that call was refused.
fn blamed(program: &Program, table: &str, error: &RunError) -> Option<String> {
    let owner = |item| &program.unit(item).routines[0];
    let failed = owner(error.location.item);
    let requirements = failed
        .prologue
        .iter()
        .filter(|own| matches!(own.kind, StmtKind::Require(_)))
        .map(|own| own.span);
    let is_refusal = error.code == ErrorCode::OutOfDomain
        && failed
            .parameters()
            .iter()
            .map(|own| own.span)
            .chain(requirements)
            .any(|span| span.contains(error.location.span));
    let name =
        if is_refusal { &owner(error.related.first()?.location.item).name } else { &failed.name };
    (**name == *table).then(|| table.to_owned())
}

fn failure_of(finding: &Finding) -> Option<&'static str> {
    match finding.code {
        Code::MissingRule => Some("no-rule"),
        Code::UnassignedOutput if finding.severity == Severity::Warning => Some("out-of-domain"),
        code @ (Code::AmbiguousRules
        | Code::DivisionByZero
        | Code::OutOfDomain
        | Code::BadInput
        | Code::IndexOutOfRange) => Some(code.name()),
        _ => None,
    }
}

#[test]
fn each_failure_is_reported_and_each_warning_replays() {
    let (mut failing, mut clean, mut dead) = (0, 0, 0);
    for seed in seeds(16) {
        let mut random = Rng::with_seed(seed);
        // A long chain has summaries. Only its top may fail, or no input would get there.
        let tame = if seed % 8 == 7 { 7 } else { 0 };
        let mut tables = chain::draw(&mut random, tame + 2 + seed as usize % 3, false);
        tables.splice(..tame, chain::draw(&mut random, tame, true));
        let counts = check_findings(&tables, &chain::INPUTS, seed);
        (failing, clean, dead) = (failing + counts.0, clean + counts.1, dead + counts.2);
    }
    assert!(
        failing > 10 && clean > 5 && dead > 3,
        "{failing} failures, {clean} clean tables, {dead} dead rules"
    );
}

#[test]
fn so_is_each_failure_of_decimals_texts_nulls_and_dates() {
    let counts = seeds(12).map(|seed| {
        let tables = mixed::draw(&mut Rng::with_seed(seed), if seed % 6 == 5 { 7 } else { 3 });
        check_findings(&tables, &mixed::INPUTS, seed)
    });
    let (failing, dead) = counts.fold((0, 0), |sums, own| (sums.0 + own.0, sums.1 + own.2));
    assert!(failing > 5 && dead > 5, "{failing} failures, {dead} dead rules");
}

/// Holds the findings against runs. Gives the numbers of failures, clean tables and dead rules.
fn check_findings(tables: &[Table], inputs: &Inputs, seed: u64) -> (usize, usize, usize) {
    let mut dead = 0;
    let text = chain::text(tables);
    let program = program(&text);
    let findings = tl_analysis::check(&program);
    let (mut reported, mut called_dead) = (BTreeSet::new(), BTreeSet::new());
    for finding in &findings {
        assert_ne!(finding.code, Code::AnalysisIncomplete, "seed {seed}\n{text}");
        let detail = finding.detail.clone().unwrap_or_default();
        called_dead.extend(
            (finding.code == Code::DeadRule)
                .then(|| (detail.table.clone(), detail.rules[0].clone())),
        );
        let Some(code) = failure_of(finding) else { continue };
        let context = format!("seed {seed}: {}\n{text}", finding.message);
        assert_eq!(
            (finding.severity, detail.certain),
            (Severity::Warning, Some(true)),
            "{context}"
        );
        let error =
            evaluate(&program, detail.replay.as_ref().expect(&context)).expect_err(&context);
        assert_eq!(
            (error.code.name(), blamed(&program, &detail.table, &error)),
            (code, Some(detail.table.clone())),
            "{context}"
        );
        reported.insert((detail.table, code));
    }

    let mut met = BTreeSet::new();
    for table in tables {
        let (id, runs) =
            (program.routine_named(&table.name).unwrap(), runs(&program, &table.name, inputs));
        let errors: Vec<_> =
            runs.iter().filter_map(|(_, result, _)| result.as_ref().err()).collect();
        met.extend(
            errors.iter().filter_map(|error| {
                Some((blamed(&program, &table.name, error)?, error.code.name()))
            }),
        );
        let own = runs
            .iter()
            .flat_map(|(.., recorder)| &recorder.path)
            .filter(|choice| choice.grid.routine == id);
        let chosen: BTreeSet<_> = own.map(|choice| choice.rule).collect();
        for (rule, cells) in table.rules.iter().enumerate() {
            let clashes = errors.iter().any(|error| {
                error.table.as_ref() == Some(&table.name) && error.rules.contains(&cells[0])
            });
            let is_dead = !chosen.contains(&rule) && !clashes;
            // Where nothing gets to the grid, the cause is reported and not each rule.
            let is_reported = called_dead.contains(&(table.name.clone(), cells[0].clone()));
            assert!(
                is_reported == is_dead || is_dead && (chosen.is_empty() || !inputs.are_all),
                "seed {seed}: {} {}\n{text}",
                table.name,
                cells[0]
            );
            dead += usize::from(is_reported);
        }
    }
    assert!(
        reported == met || !inputs.are_all && met.is_subset(&reported),
        "seed {seed}: {reported:?} against {met:?}\n{text}"
    );
    let clean = tables.iter().filter(|own| met.iter().all(|(table, _)| *table != own.name));
    (met.len(), clean.count(), dead)
}

#[test]
fn a_property_is_proved_just_if_it_is_true() {
    let mut verdicts = [0; 2];
    for seed in seeds(24) {
        let mut random = Rng::with_seed(seed);
        let tables = chain::draw(&mut random, 3, seed % 4 > 0);
        let (call, bound) = ("T2(a, b, kind, spare)", random.i32(0..30));
        let claims = [
            format!("{call} <= {bound}"),
            format!("{call} != {}", bound / 3),
            format!("a > 6 and b = 1 implies {call} >= T2(a - 1, b, kind, spare)"),
        ];
        let text = format!(
            "{}property P({}): {}\n",
            chain::text(&tables),
            chain::INPUTS.heading,
            claims[seed as usize % 3]
        );
        let program = program(&text);
        let is_true = runs(&program, "P", &chain::INPUTS)
            .iter()
            .all(|(_, result, _)| *result == Ok(Value::Bool(true)));
        match property::verdict(
            &Engine::new(&program),
            program.routine_named("P").unwrap(),
            &false.into(),
        ) {
            Verdict::Proved => assert!(is_true, "seed {seed}\n{text}"),
            Verdict::Fails(example) => assert_ne!(
                evaluate(&program, &example.call),
                Ok(Value::Bool(true)),
                "seed {seed}\n{text}"
            ),
            undecided => panic!("seed {seed}: {undecided}\n{text}"),
        }
        verdicts[usize::from(is_true)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 2), "{verdicts:?}");
}
