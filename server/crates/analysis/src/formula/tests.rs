use fastrand::Rng;
use tl_program::{Limits, Program};
use tl_syntax::Symbol;

use super::*;

fn parse(text: &str) -> Formula {
    Formula::parse(text, &Limits::default()).unwrap()
}

fn lines(code: &ObjectProgram) -> Vec<String> {
    code.instructions.iter().map(ToString::to_string).collect()
}

fn truth(formula: &Formula) -> Truth {
    formula.truth().unwrap().unwrap()
}

#[test]
fn two_cells_leave_their_result_in_the_lower() {
    let formula = parse("(a or b) and not (c implies d) iff e");
    let expected = ["a ∨ b → WS1", "c ⊃ d → WS2", "¬WS2 → WS2", "WS1 ∧ WS2 → WS1", "WS1 ≡ e → WS1"];
    assert_eq!(lines(formula.code()), expected);
    assert_eq!(formula.code().temporaries(), 2);
}

#[test]
fn arithmetic_has_code_and_no_truth() {
    let formula = parse("-a + b * (c - 2)");
    let expected = ["-a → WS1", "c - 2 → WS2", "b × WS2 → WS2", "WS1 + WS2 → WS1"];
    assert_eq!(lines(formula.code()), expected);
    assert!(formula.truth().is_none() && formula.xor_and().is_none());
    assert!(parse("a = 2 or b").truth().is_none());
}

#[test]
fn a_variable_is_never_taken_for_a_cell() {
    assert_eq!(lines(parse("WS1 and `a b`").code()), ["`WS1` ∧ `a b` → WS1"]);
}

#[test]
fn steps_show_the_stack() {
    let step = |step: TranslationStep| format!("{}: {}", step.action, step.stack.join(" "));
    let expected = [
        "push (: φ (",
        "push p: φ ( p",
        "push ∨: φ ( p ∨",
        "push q: φ ( p ∨ q",
        "translate ∨, on meeting ): φ ( WS1",
        "drop (, on meeting ): φ WS1",
        "push ∧: φ WS1 ∧",
        "push r: φ WS1 ∧ r",
        "translate ∧, on meeting the end: φ WS1",
    ];
    assert_eq!(parse("(p or q) and r.").steps().map(step).collect::<Vec<_>>(), expected);
}

#[test]
fn counts_are_exact_beyond_any_machine_word() {
    let names: Vec<_> = (0..200).map(|index| format!("x{index}")).collect();
    let truth = truth(&parse(&names.join(" and ")));
    assert_eq!(truth.false_count() + 1_u8, truth.row_count());
    assert_eq!(truth.row_count().bits(), 201);
}

#[test]
fn false_rows_are_reached_without_listing_true_ones() {
    let names: Vec<_> = (0..200).map(|index| format!("x{index}")).collect();
    let rows: Vec<_> = truth(&parse(&names.join(" or "))).false_rows().collect();
    assert_eq!(rows, [Row { values: vec![false; 200], result: false }]);
}

#[test]
fn a_diagram_past_the_budget_is_refused() {
    let first: Vec<_> = (0..40).map(|index| format!("x{index}")).collect();
    let pairs: Vec<_> = (0..40).map(|index| format!("x{index} and y{index}")).collect();
    let formula = parse(&format!("({}) and ({})", first.join(" or "), pairs.join(" or ")));
    assert_eq!(formula.truth().unwrap().unwrap_err(), TooComplex::Nodes);
}

#[test]
fn an_item_is_read_through_the_formulas_that_it_calls() {
    let program = Program::of_text(
        "formula Both: p and q.\nformula Weaker: Both(b, a or b) implies b.\nformula Own: Own(p).",
    );
    let item = |name| Formula::of_routine(&program, program.routine_named(name).unwrap());
    let weaker = item("Weaker").unwrap();
    assert_eq!(weaker.variables(), ["b", "a"]);
    assert_eq!(lines(weaker.code()), ["a ∨ b → WS1", "b ∧ WS1 → WS1", "WS1 ⊃ b → WS1"]);
    assert_eq!(truth(&weaker).verdict(), Verdict::Tautology);
    assert!(item("Own").is_none());
}

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

/// A formula's text, the priority of its last operator, and its value in each of the 32 rows.
fn random_formula(rng: &mut Rng, depth: usize) -> (String, usize, u32) {
    if depth == 0 || rng.usize(..6) == 0 {
        let variable = rng.usize(..NAMES.len());
        let rows = (0..32).filter(|row| row >> variable & 1 == 1).map(|row| 1 << row).sum();
        return match rng.usize(..12) {
            0 => ("true".into(), 9, u32::MAX),
            1 => ("false".into(), 9, 0),
            _ => (NAMES[variable].into(), 9, rows),
        };
    }
    let priority = rng.usize(..5);
    let mut operand = |lowest: usize| {
        let (text, priority, rows) = random_formula(rng, depth - 1);
        (if priority < lowest { format!("({text})") } else { text }, rows)
    };
    let ((left, x), (right, y)) = (operand(priority), operand(priority + 1));
    let (text, rows) = match priority {
        0 => (format!("{left} ≡ {right}"), !(x ^ y)),
        1 => (format!("{left} ⊃ {right}"), !x | y),
        2 => (format!("{left} ∨ {right}"), x | y),
        3 => (format!("{left} ∧ {right}"), x & y),
        _ => (format!("¬{left}"), !x),
    };
    (text, priority, rows)
}

fn run(code: &ObjectProgram, values: &[bool]) -> bool {
    let mut cells = vec![None; code.temporaries() + 1];
    let read = |operand: &Operand, cells: &[Option<bool>]| match operand {
        Operand::Variable(index, _) => values[*index],
        Operand::Constant(text) => matches!(&**text, "true" | "1"),
        Operand::Cell(number) => cells[*number].unwrap(),
    };
    for Instruction { left, operator, right, target } in &code.instructions {
        let (x, y) = (left.as_ref().map(|left| read(left, &cells)), read(right, &cells));
        cells[*target] = Some(match (x, operator) {
            (None, Operator::Written(Symbol::Not)) => !y,
            (Some(x), Operator::Written(Symbol::And) | Operator::And) => x & y,
            (Some(x), Operator::Written(Symbol::Or)) => x | y,
            (Some(x), Operator::Written(Symbol::Implies)) => !x | y,
            (Some(x), Operator::Written(Symbol::Iff)) => x == y,
            (Some(x), Operator::Xor) => x ^ y,
            other => panic!("{other:?}"),
        });
    }
    read(&code.result, &cells)
}

#[test]
fn code_xor_and_diagram_and_direct_evaluation_agree() {
    let mut rng = Rng::with_seed(1965);
    for _ in 0..400 {
        let (text, _, direct) = random_formula(&mut rng, 5);
        let formula = parse(&text);
        let (truth, machine) = (truth(&formula), formula.xor_and().unwrap());
        let is_machine = |step: &Instruction| !matches!(step.operator, Operator::Written(_));
        assert!(machine.instructions.iter().all(is_machine), "{text}");

        let rows: Vec<_> = truth.rows().collect();
        assert_eq!(rows.len(), 1 << formula.variables().len(), "{text}");
        assert!(rows.is_sorted_by(|a, b| a.values > b.values), "{text}");
        for Row { values, result } in &rows {
            let bit = |name: &String| 1 << NAMES.iter().position(|known| known == name).unwrap();
            let names = formula.variables().iter().zip(values);
            let row: usize = names.filter(|(_, value)| **value).map(|(name, _)| bit(name)).sum();
            let found = [*result, run(formula.code(), values), run(&machine, values)];
            assert_eq!(found, [direct >> row & 1 == 1; 3], "{text} at {values:?}");
        }
        let false_rows: Vec<_> = rows.into_iter().filter(|row| !row.result).collect();
        assert_eq!(truth.false_count(), false_rows.len().into(), "{text}");
        assert_eq!(truth.false_rows().collect::<Vec<_>>(), false_rows, "{text}");
    }
}
