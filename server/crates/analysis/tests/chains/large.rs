//! Grids that are too large to be run whole, and chains that are too long for it.

use fastrand::Rng;
use tl_analysis::diff::compare;
use tl_program::{Code, Severity};

use crate::{chain::INPUTS, changes::check_regions, program, seeds};

/// A rule for each input, or wide rules that overlap. The last cell of each is its result.
fn rules(random: &mut Rng, is_partition: bool) -> Vec<[String; 4]> {
    let rule = |index: i32| {
        let (a, b, kind) = match is_partition {
            true => (index / 18, index % 6 - 2, index as usize / 6 % 3),
            false => (random.i32(0..10), random.i32(-2..4), random.usize(..3)),
        };
        let mut cells = [a.to_string(), b.to_string(), format!("{:?}", ["x", "y", "z"][kind])];
        if !is_partition {
            cells[0] = format!("{a}..{}", a + random.i32(0..2));
            cells[random.usize(1..3)] = ["", "-"][random.usize(..2)].to_owned();
        }
        let result = match random.u8(..12) {
            0 => "a + b".to_owned(),
            1 => "6 / b".to_owned(),
            _ => random.i32(0..9).to_string(),
        };
        let [a, b, kind] = cells;
        [a, b, kind, result]
    };
    (0..180).map(rule).collect()
}

fn text(rules: &[[String; 4]], seed: u64) -> String {
    let (hit, action) =
        [("unique", "r ="), ("first", "r ="), ("all", "r = r +")][seed as usize % 3];
    let second = ["b", "Same(a, b)", "b"][(seed + seed / 3) as usize % 3];
    let row = |(number, [a, b, kind, r]): (usize, &[String; 4])| {
        format!("| R{number} | {a} | {b} | {kind} || {r} |\n")
    };
    let rows: String = rules.iter().enumerate().map(row).collect();
    let inputs = INPUTS.heading;
    format!(
        "table Same(a: int, b: int) -> (r: int in -2..3)
r = b + 0 * (1 / (a - 4))
end
table Big({inputs}) -> (r: int) hit {hit}
| rule | a | {second} | kind || {action} |
|---|
{rows}end
table Top({inputs}) -> (r: int)
| rule | Big(max(9 - a, b), b, kind, spare) || r = |
|---|
| Low  | < 4  || 0 |
| High | >= 4 || Big(a, b, \"x\", 0) + 1 |
end
"
    )
}

#[test]
fn the_regions_of_a_large_grid_are_exactly_the_inputs_that_changed() {
    let mut differing = 0;
    for seed in seeds(3) {
        let mut random = Rng::with_seed(seed);
        let old = rules(&mut random, seed % 3 != 1);
        let mut new = old.clone();
        let mut place = || random.usize(..100);
        new[place()][3] = "20".to_owned();
        new[place()][0] = "3..4".to_owned();
        new.remove(place());
        let moved = new.remove(place());
        new.insert(place() / 10, moved);
        new.insert(place(), ["7", "< 0", "", "30"].map(str::to_owned));
        differing +=
            check_regions(&text(&old, seed), &text(&new, seed), &["Big", "Top"], &INPUTS).0;
    }
    assert!(differing >= 5, "{differing} tables differ");
}

#[test]
fn a_lookup_table_of_any_size_lists_its_changes() {
    let version = |changed: usize| {
        let row = |key| format!("| R{key} | {key} || {} |\n", key + usize::from(key == changed));
        let rows: String = (0..3_000).map(row).collect();
        program(&format!(
            "table T(key: int) -> (r: int)\n| rule | key || r = |\n|---|\n{rows}end\n"
        ))
    };
    let [change] = &*compare(&version(17), &version(2_500)) else { panic!() };
    let regions = Vec::from_iter(change.regions.iter().map(|region| &*region.when));
    assert_eq!((regions, change.has_all_regions), (vec!["key = 17", "key = 2500"], true));
}

/// `T0` gives 1 or 2, and each further table gives `step` of the one before. `Top` tests the last.
fn long_chain(length: usize, step: &str, limit: i32) -> String {
    let mut text = format!(
        "table T0(x: int, y: int) -> (r: int)
| rule | x || r = |
|---|
| A | < {limit} || 1 |
| B | >= {limit} || 2 |
end
"
    );
    for index in 1..length {
        let value =
            step.replace('@', &format!("T{}(x, y)", index - 1)).replace('#', &index.to_string());
        text += &format!("table T{index}(x: int, y: int) -> (r: int)\nr = {value}\nend\n");
    }
    text + &format!(
        "table Top(x: int, y: int) -> (r: int)
| rule  | T{}(x, y) || r = |
|---|
| One   | 1 || 10 / (x - 7) |
| Two   | 2 || 10 / (x - 7) |
| Three | 3 || 0 |
end
",
        length - 1
    )
}

fn findings(text: &str) -> Vec<(Code, Severity, String)> {
    let findings = tl_analysis::check(&program(text)).into_iter();
    let findings =
        findings.filter(|own| !matches!(own.code, Code::Simplifiable | Code::UnusedInput));
    findings.map(|own| (own.code, own.severity, own.detail.unwrap().rules.join(" "))).collect()
}

/// No formula of a summary can hold this, as it doubles at each level.
const RICH_STEP: &str = "(if y * y * y * y = # then 3 - @ else @)";

#[test]
fn a_long_chain_is_known_to_its_end() {
    let expected = [(Code::DivisionByZero, "One"), (Code::DeadRule, "Three")]
        .map(|(code, rule)| (code, Severity::Warning, rule.to_owned()));
    assert_eq!(findings(&long_chain(200, "3 - (3 - @)", 30)), expected);
}

#[test]
fn what_depends_on_a_chain_that_is_too_deep_is_a_hint() {
    let found = findings(&long_chain(45, RICH_STEP, 30));
    let is_said = |code, rules: &str| found.contains(&(code, Severity::Hint, rules.to_owned()));
    assert!(is_said(Code::AnalysisIncomplete, "Three"), "{found:?}");
    let warnings = found.iter().filter(|own| own.1 == Severity::Warning);
    assert_eq!(
        Vec::from_iter(warnings.map(|own| (own.0, &*own.2))),
        ["One", "Two"].map(|rule| (Code::DivisionByZero, rule))
    );
}

#[test]
fn the_example_at_the_top_of_a_long_chain_is_what_a_run_gives() {
    let [old, new] = [30, 31].map(|limit| {
        program(
            &long_chain(80, "3 - (3 - @)", limit)
                .replace("2 || 10 / (x - 7)", "2 || 5")
                .replace("10 / (x - 7)", "4"),
        )
    });
    let top = compare(&old, &new).pop().unwrap();
    let tl_analysis::diff::Verdict::Differs(found) = top.verdict else { panic!("{top:?}") };
    for (program, seen, rule) in [(&old, &found.old, "Two"), (&new, &found.new, "One")] {
        assert_eq!(
            (&seen.result, &*seen.rules),
            (&crate::evaluate(program, &seen.call), &[rule.into()][..])
        );
    }
    assert_eq!(
        (&*top.regions[0].when, top.regions.len(), top.has_all_regions),
        ("x = 30", 1, true)
    );
}
