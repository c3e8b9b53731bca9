//! Seeded random expressions.

use fastrand::Rng;

use crate::syntax::{Scope, parse_program};
use crate::{Budget, Machine, Program, Value};

const LEAVES: [&str; 14] = [
    "0",
    "-2",
    "1.50",
    "3",
    "null",
    "true",
    "false",
    "\"a\"",
    "@\"2024-02-29\"",
    "@\"P1D\"",
    "[]",
    "[1, 2]",
    "{a: 1}",
    "range(\"[1..3)\")",
];

const FORMS: [&str; 24] = [
    "# + #",
    "# - #",
    "# * #",
    "# / #",
    "-#",
    "# and #",
    "# or #",
    "# = #",
    "# < #",
    "(#)",
    "(#)",
    "# between (#) and #",
    "# in (#, #)",
    "(if # then # else #)",
    "[#, #]",
    "{a: #, b: #}",
    "(#).a",
    "[#, #][item != #]",
    "(for a in [#] return [a, #])",
    "(some a in [#] satisfies a = #)",
    "(function(a) [a, #])(#)",
    "max(#, #)",
    "string(#)",
    "$matches(#, not(#))",
];

/// The same expression twice: with its leaves written out, and with each read from a variable.
fn expression(random: &mut Rng, depth: usize) -> [String; 2] {
    if depth == 0 || random.u8(..5) == 0 {
        let index = random.usize(..LEAVES.len());
        return [format!("({})", LEAVES[index]), format!("v{index}")];
    }
    let mut parts = FORMS[random.usize(..FORMS.len())].split('#');
    let start = parts.next().unwrap();
    parts.fold([start, start].map(String::from), |[constant, variable], part| {
        let operand = expression(random, depth - 1);
        [constant + &operand[0] + part, variable + &operand[1] + part]
    })
}

#[test]
fn neither_folding_constants_nor_printing_changes_a_value() {
    let names: Vec<_> = (0..LEAVES.len()).map(|index| format!("v{index}")).collect();
    let leaves = LEAVES.map(|leaf| super::run(leaf).unwrap());
    let parse = |text: &str| parse_program(text, &Scope::default()).unwrap();
    let run = |text: &str| {
        let program = Program::compile(&parse(text), &names);
        Machine::new(Budget::default(), None).evaluate(&program, leaves.clone()).unwrap()
    };
    let (mut random, mut answers) = (Rng::with_seed(14), 0);
    for _ in 0..3000 {
        let [constant, variable] = expression(&mut random, 3);
        let value = run(&variable);
        assert_eq!(run(&constant), value, "{constant}");
        assert_eq!(run(&parse(&variable).to_string()), value, "{variable}");
        assert_eq!(run(&value.to_string()), value, "{value}");
        assert_eq!(Value::from_json(&value.to_json()).unwrap().to_json(), value.to_json());
        answers += usize::from(!value.is_null());
    }
    assert!(answers > 1000, "only {answers} expressions have a value");
}
