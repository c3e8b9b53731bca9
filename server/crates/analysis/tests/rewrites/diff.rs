//! What a comparison says of chosen changes.

use tl_analysis::diff::{Change, Observation, Verdict, compare};

use crate::{program, simplified, table};

fn brief(Change { name, verdict, notes, .. }: Change) -> String {
    let run = |run: &Observation| match &run.result {
        Ok(value) => value.to_string(),
        Err(error) => error.code.to_string(),
    };
    let verdict = match verdict {
        Verdict::Alike { fixed } => {
            format!("alike{}", if fixed.is_some() { ", fixed" } else { "" })
        }
        Verdict::Differs(found) => {
            format!("{}: {} -> {}", found.old.call, run(&found.old), run(&found.new))
        }
        Verdict::Unknown(why) => format!("unknown: {why}"),
        other => format!("{other:?}").to_lowercase(),
    };
    format!("{name} {verdict}{}", notes.iter().map(|note| format!(" ({note})")).collect::<String>())
}

#[track_caller]
fn check(old: &str, new: &str, expected: &[&str]) {
    let found: Vec<_> = compare(&program(old), &program(new)).into_iter().map(brief).collect();
    assert_eq!(found, expected, "\n{old}\n{new}");
}

/// Compares a text with the same after one replacement.
#[track_caller]
fn check_edit(old: &str, from: &str, to: &str, expected: &[&str]) {
    assert!(old.contains(from));
    check(old, &old.replace(from, to), expected);
}

fn adult() -> String {
    table("(age: int in 0..120) -> (y: int)", "age || y =", &["< 18 || 0", ">= 18 || 1"])
}

#[test]
fn a_moved_boundary_gives_the_one_input() {
    check_edit(&adult().replace(">= 18", "not(< 18)"), "< 18", "<= 18", &["T T(18): 1 -> 0"]);
    check_edit(&adult(), ">= 18", "> 18", &["T T(18): 1 -> no-rule"]);
    check_edit(&adult(), "< 18", "<= 18", &["T T(18): 1 -> ambiguous-rules"]);
}

#[test]
fn the_same_decisions_in_other_words_are_alike() {
    let head = "(age: int in 0..120) -> (y: int)";
    for new in [
        table(head, "age > 17 || y =", &["Y || 1", "N || 0"]),
        table(&format!("{head} hit first"), "age || y =", &["18..120 || 1", "||"]),
        table(head, "age <= || y =", &["17 || 1 - 1", "else | || 1"]),
        format!("table T{head}\nif age >= 18 then y = 1\nend\n"),
    ] {
        check(&adult(), &new, &["T alike"]);
    }
}

#[test]
fn actions_are_compared_by_their_values() {
    let old = table(
        "(x: decimal, b: bool) -> (p: decimal, q: int)",
        "b || p = | q =",
        &["Y || x * 0.1 | 1", "N || x | 2"],
    );
    let new = table(
        "(x: decimal, b: bool) -> (p: decimal, q: int)",
        "b || q = | p =",
        &["N || 2 | x", "Y || 1 | x / 10"],
    );
    check(&old, &new, &["T alike"]);
    let changes = compare(&program(&old), &program(&new.replace("x / 10", "x / 20")));
    assert!(matches!(changes[0].verdict, Verdict::Differs(_)), "{changes:?}");
}

#[test]
fn a_changed_domain_or_type_differs() {
    check_edit(&adult(), "0..120", "0..130", &["T T(121): out-of-domain -> 1"]);
    check_edit(&adult(), "0..120", "1..120", &["T T(0): 0 -> out-of-domain"]);
    check_edit(&adult(), "0..120", "{0..9, 10..120}", &["T alike"]);
    check_edit(&adult(), "age: int", "age: decimal", &["T T(0.1): bad-input -> 0"]);
    let doubled = "table T(x: int in 0..51) -> (y: int in 0..100)\ny = 2 * x\nend\n";
    check_edit(doubled, "0..100", "0..200", &["T T(51): out-of-domain -> 102"]);
}

#[test]
fn inputs_and_outputs_are_matched_by_name() {
    let old = table("(a: bool, n: int) -> (p: int, q: int)", "a || p = | q =", &["Y || n | 1"]);
    let notes = "(the inputs are in another order, and were matched by name) \
                 (the outputs are in another order, and were matched by name)";
    check_edit(
        &old,
        "(a: bool, n: int) -> (p: int, q: int)",
        "(n: int, a: bool) -> (q: int, p: int)",
        &[&format!("T alike {notes}")],
    );
    check_edit(&adult(), "age", "years", &["T alike (the input `age` is now `years`)"]);
    check_edit(&adult(), "120)", "120, b: bool)", &["T alike (the input `b` is new)"]);
}

#[test]
fn tables_come_go_and_are_renamed() {
    let other = table("(b: bool)", "b", &["Y"]).replace("table T", "table U");
    check(&adult(), &(adult() + &other), &["T alike", "U added"]);
    check(&adult(), &other, &["U added", "T removed"]);
    check_edit(&adult(), "table T", "table V", &["V alike (it was `T`)"]);
}

#[test]
fn a_change_that_only_a_label_reaches_is_found_there() {
    let old =
        table("(a: bool, b: bool) -> (y: int)", "1: a | 2: b || y =", &["- | || 1", "| Y || 2"]);
    check_edit(&old, "|| 2", "|| 3", &["T T@2(false, true): 2 -> 3"]);
}

#[test]
fn a_change_shows_in_the_callers_that_it_reaches() {
    let caller = table(
        "(b: bool, years: int in 0..120) -> (y: int)",
        "b | T(years) || y =",
        &["Y | 1 || 5", "else | | || 6"],
    );
    let old = adult() + &caller.replace("table T", "table Caller");
    check_edit(&old, "|| 5", "|| 2 + 3", &["T alike", "Caller alike"]);
    check_edit(&old, "18", "19", &["T T(18): 1 -> 0", "Caller Caller(true, 18): 5 -> 6"]);
}

#[test]
fn a_changed_global_or_phrase_is_a_change() {
    let old = format!(
        "var limit: int = 1000\n{}",
        table("(x: int) -> (y: int)", "x || y =", &["< limit || 0", "else | || 1"])
    );
    check_edit(&old, "1000", "1001", &["T T(1000): 1 -> 0"]);
    let phrase = "λ[A is grown\nχ expression,expression\n  result(A >= 18)\n]\n";
    let old = phrase.to_owned()
        + &table("(x: int) -> (y: int)", "x is grown || y =", &["Y || 1", "N || 0"]);
    check_edit(&old, ">= 18", "> 17", &["T alike"]);
    check_edit(&old, ">= 18", "> 18", &["T T(18): 1 -> 0"]);
}

#[test]
fn loops_and_recursion_are_proved_alike() {
    let head = "(a: int in >= 1, b: int in >= 1) -> (g: int)";
    let rules = ["> b || a - b | | | 1", "< b || | b - a | | 1", "= b || | | a |"];
    let old = table(head, "1: a || a = | b = | g = | goto", &rules);
    check_edit(&old, "| = b", "| b..b", &["T alike"]);
    let old = table("(n: int in >= 0) -> (y: int)", "n || y =", &["0 || 1", "> 0 || n * T(n - 1)"]);
    check_edit(&old, "> 0 ||", ">= 1 ||", &["T alike"]);
    check_edit(&old, "0 || 1", "0 || 2", &["T T(0): 1 -> 2"]);
}

#[test]
fn a_guard_that_is_gone_is_a_difference() {
    let old = table(
        "(m: int in 0..9) -> (y: int) hit first",
        "m | 6 / m || y =",
        &["0 | || 0", "> 0 | > 2 || 1", "| || 2"],
    );
    check_edit(&old, "> 0 |", "|", &["T T(0): 0 -> division-by-zero"]);
}

#[test]
fn a_call_that_is_gone_differs_where_it_failed() {
    let positive = table("(x: int)", "x", &["> 0"]);
    let old = format!("{positive}table U(x: int) -> (y: int)\nT(x)\ny = 1\nend\n");
    check_edit(&old, "T(x)\n", "", &["T alike", "U U(0): no-rule -> 1"]);
}

#[test]
fn dropping_a_repeated_rule_is_alike_and_adding_one_is_not() {
    let repeated = adult().replace("end", "| R3 | 18 || 1 |\nend");
    check(&repeated, &adult(), &["T alike, fixed"]);
    check(&adult(), &repeated, &["T T(18): 1 -> ambiguous-rules"]);
}

#[test]
fn what_is_neither_proved_nor_shown_is_unknown() {
    let old = table(
        "(x: int in 0..99, z: int in 0..99) -> (y: int)",
        "x * z >= 0 || y =",
        &["Y || 1", "N || 2"],
    );
    let changes =
        compare(&program(&old), &program(&old.replace("x * z >= 0", "x * x * z * z != 2")));
    assert!(matches!(changes[0].verdict, Verdict::Unknown(_)), "{changes:?}");

    let draft = "draft table D\n| | R1 | R2 |\n|---|\n| it is late | Y | N |\n|---|\n| call them | X | |\nend\n";
    check_edit(draft, "R1", "First", &["D alike"]);
    let why = "the old rule `R2` and the new rule `R2` may act differently, but a draft cannot be run to show it";
    check_edit(draft, "X | |", "X | X |", &[&format!("D unknown: {why}")]);
}

#[test]
fn one_cell_among_thousands_of_rules_is_found() {
    let rule = |at: usize| format!("{0}0..{0}9 | {1} || {at}", at / 40, at % 40);
    let rules: Vec<_> = (40..2_040).map(rule).collect();
    let head = "(a: int, b: int) -> (y: int)";
    let old = table(head, "a | b || y =", &rules);
    check(&old, &table(head, "a | b || y =", &Vec::from_iter(rules.iter().rev())), &["T alike"]);
    check_edit(&old, "310..319 | 7 ", "310..318 | 7 ", &["T T(319, 7): 1247 -> no-rule"]);
}

#[test]
fn a_rule_for_a_variable_that_a_label_leaves_unassigned_counts() {
    let head = "() -> (y: int)\nvar k: int in 1..5\nk = 2\n2: y = 1";
    let old = table(head, "k || y =", &["0 || 7", ">= 1 || 1"]);
    check_edit(&old, "| R1 | 0 || 7 |\n", "", &["T T@2(): 7 -> no-rule"]);
    assert_eq!(simplified(&program(&old)), old);
}

#[test]
fn an_unassigned_variable_counts_where_only_the_new_version_reads_it() {
    let head = "(b: bool) -> (y: int)\nvar k: int in 1..5";
    let old = table(head, "b || write", &["Y || 1", "N || 2"])
        .replace("end", "if b then write(3)\nk = 1\ny = 1\nend");
    check_edit(&old, "k = 1\ny = 1", "y = min(k, 1)\nk = 1", &["T T(true): 1 -> 0"]);
}

#[test]
fn an_assignment_to_a_domain_needs_its_guard() {
    let phrase = "λ[flag V\nχ expression,expression\n  bit B\n  B = V\n  result(B = 1)\n]\n";
    let version = |stubs, rule| {
        phrase.to_owned() + &table("(x: int in 0..2) -> (y: int)", stubs, &[rule, "else | | || 9"])
    };
    let old = version("x | flag x || y =", "0..1 | Y || 1");
    check(&old, &version("flag x | x || y =", "Y | 0..1 || 1"), &["T T(2): 9 -> out-of-domain"]);
}

#[test]
fn a_failure_keeps_its_place_among_the_effects() {
    let version = |body: &str| format!("table T(x: int) -> (y: int)\n{body}\nend\n");
    let [late, early, twice] =
        ["write(1)\ny = 10 / x", "y = 10 / x\nwrite(1)", "y = 10 / x\nwrite(1)\ny = 10 / x"]
            .map(version);
    for (old, new) in [(&late, &early), (&early, &late), (&late, &twice), (&twice, &late)] {
        check(old, new, &["T T(0): division-by-zero -> division-by-zero"]);
    }
    check(&early, &twice, &["T alike"]);
}
