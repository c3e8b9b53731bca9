//! Jumps, calls and loops.

use crate::{check, findings};

/// `Van` and `Letter` overlap below 5. `Pass` does the action, then jumps.
fn parcel(action: &str) -> String {
    format!(
        "table Parcel(weight: int, other: int)
| rule   | 1: weight > 10 and other > 0 | 2: weight || {action} | goto 2 |
|--------|---|---|---|---|---|
| Light  | N |       || | |
| Pass   | Y |       || X | X |
| Van    |   | <= 50 || | |
| Lorry  |   | > 50  || | |
| Letter |   | < 5   || | |
end
"
    )
}

const REACHED: [&str; 1] = ["ambiguous-rules@2 Van Letter"];
const NOT_REACHED: [&str; 1] = ["hint ambiguous-rules@2 Van Letter"];

#[test]
fn a_jump_carries_what_its_actions_leave_alone() {
    check(&parcel("other = other - 9"), &NOT_REACHED);
    check(&parcel("weight = 30"), &NOT_REACHED);
    check(&parcel("weight = 3"), &REACHED);
    check(&parcel("weight = weight - 20"), &REACHED);
    check(&parcel("read(weight)"), &REACHED);
    check(&(parcel("Halve(weight)") + "define(Halve: N); N: n; N = N / 2; end\n"), &REACHED);
}

#[test]
fn a_call_enters_with_any_values() {
    check(&(parcel("write(1)") + "eval Parcel@2(60, 0)\n"), &REACHED);
    check(&(parcel("write(1)") + "eval Parcel(60, 0)\n"), &NOT_REACHED);
}

#[test]
fn a_later_rule_and_an_else_know_that_the_others_failed() {
    for (policy, rule, cell) in [("hit first", "Rest", "-"), ("", "else", "X")] {
        let text = format!(
            "table T(x: int) {policy}
| rule | 1: x | 2: x || goto 2 |
|---|
| Low | < 0 | || |
| {rule} | {cell} | || X |
| High | | >= 0 || |
end"
        );
        check(&text, &["hint missing-rule@2"]);
    }
}

#[test]
fn a_conditional_jump_carries_its_condition() {
    let text = "table T(x: int)
[x > 0 ⇒ goto 2]
| rule | 1: x | 2: x |
|---|
| Any | - | |
| High | | > 0 |
end";
    check(text, &["hint missing-rule@2"]);
    check(&text.replace("x > 0", "x >= 0"), &["missing-rule@2"]);
}

#[test]
fn a_label_that_only_jumps_to_itself_is_an_entry_from_outside() {
    let text = "table T(x: int)
| rule | 1: x | 2: x || x = x - 1 | goto 2 |
|---|
| Any | - | || | |
| High | | > 0 || X | X |
end";
    check(text, &["missing-rule@2"]);
}

#[test]
fn a_witness_names_the_variables_that_the_grid_reads() {
    let text = "var limit: int
table T(x: int, y: int)
var twice: int
twice = 2 * x
| | R1 |
|---|
| twice | <= limit |
end
table Set(to: int)
limit = to
end";
    let detail = findings(text).remove(0).detail.unwrap();
    let names: Vec<_> = detail.witness.unwrap().into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["x", "y", "twice", "limit"]);
    assert_eq!((detail.certain, detail.replay), (Some(true), None));
}

#[test]
fn a_loop_is_endless_only_if_its_rules_can_all_hold_unchanged() {
    let text = "table T(a: int, b: int, z: int)
| rule | 1: a | 2: b || z = z + 1 | goto |
|---|
| On | > 0 | || X | 2 |
| Off | <= 0 | || | |
| Back | | > a || | 1 |
| Out | | <= a || | |
end";
    check(text, &["endless-loop@1 On Back"]);
    check(&text.replace("z = z + 1", "a = a + 1"), &[]);
    check(&text.replace("2: b", "2: 0"), &[]);
    check(&text.replace("z = z + 1", "[z > 9 ⇒ return, ⇒ z = z + 1]"), &[]);
}

#[test]
fn an_action_below_a_jump_is_reached_only_through_its_label() {
    let text = "table T(a: bool)
| rule | a || return | write(1) | write(2) |
|---|
| R1 | Y || X | X | X |
| R2 | N || | | X |
end";
    check(text, &["unreachable-action R1", "unreachable-action R1"]);
    check(&text.replace("write(1)", "late: write(1)"), &["unused-label"]);
}

#[test]
fn a_grid_in_a_phrase_is_checked_once() {
    let phrase = |class| {
        format!(
            "λ[judge V\nχ ,{class}\n| | R1 | R2 | else |\n|---|\n| V | < 5 | > 3 | |\n]\ntable T(x: int)\njudge x\nend\n"
        )
    };
    check(&phrase("integer"), &["ambiguous-rules R1 R2"]);
    check(&phrase("expression"), &["ambiguous-rules R1 R2"]);
}

#[test]
fn a_long_chain_of_grids_is_not_too_hard() {
    let grid = |bit| format!("| | Odd | Even |\n|---|\n| bits[{bit}] | Y | N |\n\n");
    let chain: String = (1..40).map(grid).collect();
    let last = "| | More | Done |\n|---|\n| i > 0 | Y | N |\n\n| | Again |\n|---|\n|---|\n| i = i - 1 | X |\n| goto top | X |\n";
    let text = format!(
        "table T(bits: {{bool}}, i: int)\nrequire card bits = 40\ntop:\n{chain}{last}end\n"
    );
    check(&text, &[]);
}
