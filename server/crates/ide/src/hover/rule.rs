//! A rule, read as a sentence in the user's own words.

use tl_program::vocabulary;
use tl_program::{
    Type, Value,
    ir::{Cell, Comparison, Test},
};

use crate::{
    grid::{GridView, Line, Lowered},
    markdown::{code, list},
};

/// The sentence, and where the rule can be chosen if the grid has labelled entries.
pub(super) fn describe(view: GridView<'_>, lowered: Lowered<'_>, rule: usize) -> String {
    let Lowered { routine, grid, .. } = lowered;
    let sentence = sentence(view, lowered, rule);
    if grid.entries.iter().all(|entry| entry.label.is_none()) {
        return sentence;
    }
    let entries = |is_wanted: &dyn Fn(&_) -> bool| {
        list(grid.entries.iter().filter(|it| is_wanted(it)).map(|it| code(routine.entry_name(it))))
    };
    if grid.rules[rule].is_else {
        return format!("{sentence}\n\n- Serves: {}", entries(&|it| it.otherwise == Some(rule)));
    }
    let live = entries(&|entry| grid.is_live(entry, rule));
    let neglected = entries(&|entry| !grid.is_live(entry, rule));
    format!("{sentence}\n\n- Live at: {live}\n- Neglected at: {neglected}")
}

pub(super) fn sentence(view: GridView<'_>, lowered: Lowered<'_>, rule: usize) -> String {
    let grid = lowered.grid;
    let rows = 0..grid.conditions.len();
    let tests: Vec<_> = rows.filter_map(|row| condition(view, lowered, row, rule)).collect();
    let actions: Vec<_> =
        (0..grid.actions.len()).filter_map(|row| action(view, row, rule)).collect();
    let when = match tests.as_slice() {
        _ if grid.rules[rule].is_else => "if no other rule holds".to_owned(),
        [] => "in every case".to_owned(),
        _ => format!("if {}", tests.join(" and ")),
    };
    let then = if actions.is_empty() { "do nothing".to_owned() } else { actions.join(", then ") };
    format!("Rule {}: {when}, then {then}.", code(&grid.rules[rule].name))
}

fn condition(view: GridView<'_>, lowered: Lowered<'_>, row: usize, rule: usize) -> Option<String> {
    let (line, condition) = (Line::Condition(row), &lowered.grid.conditions[row]);
    let cell = view.cell(line, rule);
    let (stub, text) = (view.stub_text(line), view.text(cell));
    let test = match &condition.cells[rule].kind {
        Cell::Blank | Cell::Dash => return None,
        Cell::Broken => return Some(code(&format!("{stub} {text}"))),
        Cell::Test(test) => &**test,
    };
    let is_limited = condition.subject.as_ref().is_some_and(|it| *it.ty.required() == Type::Bool);
    let starts_with_operator = text.starts_with(['<', '>', '=', '!', '≠', '≤', '≥']);
    let stub_code = code(stub);
    Some(match test {
        Test::Compare(Comparison::Equal, value) if is_limited && value.constant().is_some() => {
            match value.constant() {
                Some(Value::Bool(true)) => format!("{stub_code} holds"),
                Some(Value::Bool(false)) => format!("{stub_code} does not hold"),
                _ => format!("{stub_code} is {}", code(text)),
            }
        }
        Test::Holds(_) | Test::In(_) | Test::Text(..) => code(&format!("{stub} {text}")),
        Test::Compare(..) if starts_with_operator => code(&format!("{stub} {text}")),
        Test::Compare(comparison, _) => {
            match text.split_once(' ').filter(|(it, _)| vocabulary::comparison(it).is_some()) {
                Some((_, operand)) => code(&format!("{stub} {} {operand}", comparison.spelling())),
                None => format!("{stub_code} is {}", code(text)),
            }
        }
        Test::Range(_) => format!("{stub_code} is in {}", code(text)),
        Test::AnyOf(_) => format!("{stub_code} is any of {}", code(text)),
        Test::Not(_) => format!("{stub_code} is {}", code(text)),
    })
}

fn action(view: GridView<'_>, row: usize, rule: usize) -> Option<String> {
    let line = Line::Action(row);
    let cell = view.cell(line, rule);
    let (stub, text) = (view.stub_text(line), view.text(cell));
    if cell.is_blank() || view.syntax.is_dash(cell) {
        return None;
    }
    if text.eq_ignore_ascii_case("x") && view.is_whole_statement(line) {
        return Some(code(stub));
    }
    // The cell counts as bracketed, which matters after an operator.
    let follows_operator = stub.ends_with(['*', '×', '/', '-', '^', '↑']);
    let is_compound = view.syntax.tokens_of(cell).len() > 1;
    let text = if follows_operator && is_compound { format!("({text})") } else { text.to_owned() };
    Some(code(format!("{stub} {text}").trim_start()))
}

pub(super) fn meaning_of_blank(lowered: Lowered<'_>, line: Line, rule: usize) -> Option<String> {
    let Lowered { routine, grid, .. } = lowered;
    let Line::Condition(row) = line else { return None };
    let condition = &grid.conditions[row];
    let (name, stub) = (code(&grid.rules[rule].name), code(&condition.stub));
    match (&condition.cells[rule].kind, condition.label) {
        _ if grid.rules[rule].is_else => None,
        (Cell::Blank, Some(label)) => {
            let label = code(&routine.label(label).name);
            let from_above = if row > 0 { " From an entry above, it is *don't care*." } else { "" };
            Some(format!("*Neglect*: {name} cannot be chosen at entry {label}.{from_above}"))
        }
        (Cell::Blank | Cell::Dash, _) => {
            Some(format!("*Don't care*: {name} does not test {stub}."))
        }
        _ => None,
    }
}
