//! Evaluation, on small programs.

use super::*;

const TABLE: &str = "
    table Fare(age: int in 0..120, member: bool) -> (fee: decimal, paid: bool)
    |               | Child | Adult  | Member | Guest |
    |---------------|-------|--------|--------|-------|
    | 1: age        | <= 18 | 18..99 |        |       |
    | card: member  |       |        | Y      | N     |
    |---------------|-------|--------|--------|-------|
    | goto card     |       | X      |        |       |
    | fee =         | 1     |        | 2.5    | 4     |
    | 9: paid =     |       |        |        | true  |
    end";

/// `expected` is the call, its result, and each step.
#[track_caller]
fn check(entry: Option<&str>, inputs: &[&str], expected: &str) {
    let program = Program::of_text(TABLE);
    let inputs: Vec<String> = inputs.iter().map(|&input| input.into()).collect();
    let run = evaluate(&Analyzer::default(), &program, ("Fare", entry), &inputs, &false.into());
    let result = run.result.map_or_else(|failure| failure.code.to_string(), |it| it.to_string());
    let steps = run.steps.iter().map(|step| format!(" {}:{:?}", step.entry, step.rules));
    assert_eq!(format!("{} {result}{}", run.call, steps.collect::<String>()), expected);
}

#[test]
fn a_run_gives_its_value_and_each_selection() {
    check(None, &["20 + 20", "true"], "Fare(40, true) (2.5, false) 1:[1] card:[2]");
    check(Some("card"), &["1", "false"], "Fare@card(1, false) (4, true) card:[3]");
    check(Some("9"), &["1", "false"], "Fare@9(1, false) (0, true) 9:[3]");
}

#[test]
fn an_overlap_shows_its_rules_and_a_gap_none() {
    check(None, &["18", "true"], "Fare(18, true) ambiguous-rules 1:[0, 1]");
    check(None, &["100", "true"], "Fare(100, true) no-rule 1:[]");
}

#[test]
fn each_input_must_be_one_expression_of_its_type() {
    check(None, &["1, true) + Fare(1", "true"], "Fare(1, true) + Fare(1, true) bad-input");
    check(None, &["1.5", "true"], "Fare(1.5, true) bad-input");
    check(None, &["", "true"], "Fare(, true) bad-input");
    check(None, &["1"], "Fare(1) bad-input");
    check(Some("none"), &["1", "true"], "Fare@none(1, true) bad-input");
    check(None, &["121", "true"], "Fare(121, true) out-of-domain");
}
