use fastrand::Rng;
use tl_analysis::generate;
use tl_engine::{Budget, Engine, Machine, Silent, Verdict};
use tl_program::{FileId, ir::RoutineKind};

use crate::{chain, program, runs, seeds};

fn all_pass(text: &str) -> bool {
    let program = program(text);
    let engine = Engine::new(&program);
    let mut machine = Machine::new(&engine, Budget::UNLIMITED);
    let mut tests = program.routines(FileId::ROOT).filter(|(_, own)| own.kind == RoutineKind::Test);
    tests.all(|(id, _)| machine.test(id, &mut Silent) == Ok(Verdict::Passed))
}

#[test]
fn generated_tests_pass_and_notice_a_changed_cell() {
    let (mut changes, mut missed) = (0, Vec::new());
    for seed in seeds(12) {
        let mut random = Rng::with_seed(seed);
        let tables = chain::draw(&mut random, 2, true);
        let (text, mut tests) = (chain::text(&tables), String::new());
        let old = program(&text);
        for table in &tables {
            let lines = generate::tests(
                &Engine::new(&old),
                old.routine_named(&table.name).unwrap(),
                &false.into(),
            )
            .lines;
            let tested = table
                .rules
                .iter()
                .flat_map(|rule| &rule[1..3])
                .filter(|cell| !cell.is_empty())
                .count();
            assert!(lines.len() <= table.rules.len() + 2 * tested, "seed {seed}\n{text}");
            tests += &(lines.join("\n") + "\n");
        }
        assert!(all_pass(&format!("{text}{tests}")), "seed {seed}\n{text}{tests}");
        for round in 0..16 {
            let mut changed = tables.clone();
            changed[round % 2].change(&mut random);
            let changed = chain::text(&changed);
            let [before, after] = [&old, &program(&changed)].map(|own| {
                Vec::from_iter(
                    runs(own, &tables[round % 2].name, &chain::INPUTS)
                        .into_iter()
                        .map(|(_, result, _)| result.ok()),
                )
            });
            if before != after {
                changes += 1;
                missed.extend(
                    all_pass(&format!("{changed}{tests}"))
                        .then(|| format!("{text}{changed}{tests}")),
                );
            }
        }
    }
    assert!(
        changes > 100 && missed.len() * 50 <= changes,
        "{} of {changes} were missed, such as\n{}",
        missed.len(),
        missed[..missed.len().min(3)].join("\n")
    );
}
