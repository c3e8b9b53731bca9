//! `tl check` on random tables, against what gfortran makes of them.
//!
//! Each table has two rules on one expression. The program counts the rules that hold on many
//! values, among them every bound and its neighbours, so it meets each overlap and gap there is.

use std::{collections::BTreeSet, fmt::Write};

use fastrand::Rng;

use super::{compiled, run};
use crate::support::Folder;

const DECLARATIONS: &str = "      INTEGER, PARAMETER :: DP = KIND(1.0D0); REAL(DP) D
      INTEGER(KIND=4) A; REAL(SELECTED_REAL_KIND(5)) K
      REAL(DP), PARAMETER :: TENTH = 0.1
";

/// Expressions that take every value of their type near the bounds, on the values that are tried.
const SUBJECTS: [&str; 20] = [
    "N",
    "A",
    "X",
    "K",
    "D",
    "SIGN(N, A)",
    "SIGN(X, K)",
    "INT(X)",
    "NINT(D)",
    "CEILING(K)",
    "AINT(X)",
    "ANINT(D)",
    "REAL(N)",
    "DBLE(X)",
    "MAX(X, -9.0)",
    "MIN(N, A, 9)",
    "N ** 1",
    "D ** 1",
    "MERGE(X, K, N > 0)",
    "IOR(N, 0)",
];

/// In each group the bounds are equal or close.
const BOUNDS: [&[&str]; 4] = [
    &["0.1", "0.1D0", "0.1_DP", "TENTH", "1. / 10", "DBLE(0.1)", "1D-1"],
    &["0.7", "0.7D0", "7 / 10.", "SNGL(.7D0)"],
    &["2", "3", "2.0", "2.5", "2.5D0", "5 / 2", "2 ** 1", "INT(3.9)"],
    &["-2", "-1", "-1.5", "-1 ** 2", "-3 / 2"],
];

/// Sets the variables to many values, and runs the statements on each.
fn sweep(statements: &str) -> String {
    format!(
        "      REAL(DP) SEEDS(21)
      SEEDS = [(I / 2D0, I = -8, 8), 0.1D0, DBLE(0.1), 0.7D0,
     & DBLE(0.7)]
      DO 9 I = 1, 21
      DO 9 J = -1, 1
      D = SEEDS(I); X = REAL(D); N = INT(D)
      IF (J /= 0) D = NEAREST(D, DBLE(J))
      IF (J /= 0) X = NEAREST(X, REAL(J))
      K = X; A = N
{statements}    9 CONTINUE
      END
"
    )
}

#[test]
fn random_tables_have_the_overlaps_and_gaps_that_gfortran_meets() {
    let mut rng = Rng::with_seed(1977);
    let (mut tables, mut counts, mut rows) = (String::new(), String::new(), Vec::new());
    for number in 0..400 {
        let subject = rng.choice(SUBJECTS).unwrap();
        let bounds = rng.choice(BOUNDS).unwrap();
        let relations = [["LT", "LE", "LT", "LE", "EQ"], ["GT", "GE", "GT", "GE", "NE"]];
        let pick = rng.usize(0..5);
        let tests = relations.map(|words| {
            let word = if pick == 4 { words[4] } else { words[rng.usize(0..4)] };
            (word, *rng.choice(bounds).unwrap())
        });
        let [first, second] = tests.map(|(word, bound)| format!("{word} {bound}"));
        let row = format!("      {subject:24}{first:20}{second}");
        writeln!(tables, "@ TABLE T{number}\n{:28}/ {:20}R2\n{row}\n@ END", "@ CONDITION", "R1")
            .unwrap();
        let [first, second] = tests.map(|(word, bound)| format!("{subject} .{word}. {bound}"));
        writeln!(counts, "      PRINT *, {number}, COUNT([\n     & {first},\n     & {second}])")
            .unwrap();
        rows.push(row);
    }

    let output = run(&compiled(&format!("{DECLARATIONS}{}", sweep(&counts))), "").exits(0).stdout;
    let met = output.lines().filter_map(|line| {
        let numbers = Vec::from_iter(line.split_whitespace().map(|n| n.parse::<usize>().unwrap()));
        let code = ["missing-rule", "", "ambiguous-rules"][numbers[1]];
        (!code.is_empty()).then(|| (rows[numbers[0]].as_str(), code.to_owned()))
    });
    let met = BTreeSet::from_iter(met);

    let folder = Folder::with("p.tf", format!("{DECLARATIONS}{tables}      END\n"));
    let report = folder.tl(&["check", "p.tf", "--format", "json"]).json();
    let found = report["findings"].as_array().unwrap().iter().filter_map(|finding| {
        let code = finding["code"].as_str().unwrap();
        assert_ne!(finding["severity"], "error", "{finding}");
        let line = finding["line"].as_u64().unwrap() as usize - DECLARATIONS.lines().count();
        let is_compared = ["missing-rule", "ambiguous-rules"].contains(&code);
        is_compared.then(|| (rows[(line - 1) / 4].as_str(), code.to_owned()))
    });
    let found = BTreeSet::from_iter(found);

    let (missed, invented) = (met.difference(&found), found.difference(&met));
    let (missed, invented) = (Vec::from_iter(missed), Vec::from_iter(invented));
    assert!(missed.is_empty() && invented.is_empty(), "missed {missed:#?}\ninvented {invented:#?}");
    assert!((100..380).contains(&met.len()), "{} faults", met.len());
}
