//! A variable starts as zero, outside its domain, and a call at a label skips its assignment.

use fastrand::Rng;
use tl_engine::{Budget, Engine, ErrorCode, Machine, Silent};
use tl_program::{Code, Program, Value};

use crate::{check, errors, findings};

/// Its rules overlap only where `k` is zero. `@` is the place for a label.
const PROBE: &str = "| rule | @k |\n|---|\n| Low | <= 3 |\n| Zero | 0, > 3 |";

const STATEMENTS: [&str; 10] = [
    "k = 2",
    "k = 2",
    "@k = 3",
    "@x = x",
    "if x = 0 then k = 4",
    "if x = 1 then goto last",
    "if x = 2 then return",
    "| rule | @x || k = |\n|---|\n| A | 0 || 1 |\n| B | > 0 || 2 |",
    "| rule | x || k = | @x = x |\n|---|\n| A | 0 || 1 | X |\n| B | > 0 || 2 | |",
    "| rule | x || k = |\n|---|\n| A | 0 || 1 |\n| B | > 0 || |",
];

/// `T` holds the probe among other statements, and `U` probes what `T` gives at one of its entries.
fn random_text(random: &mut Rng) -> String {
    let count = random.usize(1..4);
    let mut pieces = Vec::from_iter((0..count).map(|_| random.choice(STATEMENTS).unwrap()));
    pieces.insert(random.usize(1..=count), PROBE);
    let (mut body, mut entries) = (String::new(), vec![String::new()]);
    for (number, piece) in (1..).zip(pieces) {
        let has_label = piece.contains('@') && random.bool();
        entries.extend(has_label.then(|| format!("@{number}")));
        let label = if has_label { format!("{number}: ") } else { String::new() };
        body += &(piece.replace('@', &label) + "\n\n");
    }
    if body.contains("goto last") {
        body += "last: x = x\n";
    }
    let caller = PROBE.replace("@k", &format!("T{}(x)", random.choice(entries).unwrap()));
    format!(
        "table T(x: int in 0..3) -> (k: int in 1..5)\n{body}end\ntable U(x: int in 0..3)\n{caller}\nend\n"
    )
}

/// Whether some call of the table, at any entry, meets an ambiguity.
fn is_ambiguous(program: &Program, name: &str) -> bool {
    let (engine, table) = (Engine::new(program), program.routine_named(name).unwrap());
    let labels = ["1", "2", "3", "4"].map(|label| program.routine(table).label_named(label));
    let mut calls =
        labels.into_iter().chain([None]).flat_map(|at| (0..4).map(move |x| (at, [Value::Int(x)])));
    calls.any(|(entry, arguments)| {
        let run =
            Machine::new(&engine, Budget::steps(1_000)).call(table, entry, &arguments, &mut Silent);
        run.is_err_and(|error| error.code == ErrorCode::AmbiguousRules)
    })
}

#[test]
fn an_ambiguity_that_some_call_meets_is_reported() {
    let (mut met, mut ruled_out) = (0, 0);
    for seed in 0..300 {
        let text = random_text(&mut Rng::with_seed(seed));
        let found = findings(&text);
        assert_eq!(errors(&found), [""; 0], "{text}");
        // With its own probe made harmless, `T` lets `U` meet only the ambiguity of `U`.
        for (table, text) in [("T", text.clone()), ("U", text.replacen("0, > 3", "> 3", 1))] {
            let is_reported = found.iter().any(|finding| {
                finding.code == Code::AmbiguousRules
                    && finding.detail.as_ref().unwrap().table == table
            });
            let is_met = is_ambiguous(&Program::of_text(&text), table);
            assert!(is_reported || !is_met, "{table} in\n{text}");
            met += usize::from(is_met);
            ruled_out += usize::from(!is_reported);
        }
    }
    assert!(met > 100 && ruled_out > 100, "{met} were met, and {ruled_out} ruled out");
}

#[test]
fn only_an_assignment_that_no_call_skips_keeps_a_variable_in_its_domain() {
    let table = |opening: &str, label: &str| {
        format!("table T()\nvar k: int in 1..5{opening}\n{}\nend\n", PROBE.replace('@', label))
    };
    check(&table("\nk = 2", ""), &["dead-rule Zero"]);
    check(&table("\n1: k = 2", ""), &["unused-label"]);
    check(&table(" = 2", "1: "), &["unused-label"]);
    check(&table("\nk = 2", "1: "), &["ambiguous-rules@1 Low Zero", "unused-label"]);
    check(&table("\nk = 2\n1: write(1)", ""), &["ambiguous-rules Low Zero", "unused-label"]);
}
