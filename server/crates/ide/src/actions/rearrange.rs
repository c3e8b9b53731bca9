//! Adds, deletes and moves the rule and the row at the cursor, and turns the grid. What would
//! leave a label or an else without its meaning is not offered.

use tl_formats::edit::TableEdit;
use tl_program::Program;
use tl_syntax::{Section, quote_name};

use super::Action;
use crate::{
    cursor::Cursor,
    edit::tl_grid,
    grid::{GridView, Line, Lowered},
};

pub fn rearrangements(program: &Program, offset: usize) -> Vec<Action<'_>> {
    let at = Cursor::at(program, offset).and_then(Cursor::in_grid);
    let Some(at) = at.filter(|at| at.view.is_regular()) else {
        return Vec::from_iter(super::generate_tests::action(program, offset));
    };
    let (view, mut actions) = (at.view, Vec::new());
    if let Some(lowered) = view.lowered() {
        actions.extend(at.rule().into_iter().flat_map(|rule| on_rule(view, lowered, rule)));
        actions.extend(at.line().into_iter().flat_map(|line| on_row(view, lowered, line)));
    }
    if at.rule().is_none() {
        actions.push(add_rule("Add a rule".into(), view, view.syntax.rule_count()));
    }
    // As `EditableGrid::can_turn`, which would copy the whole grid at each move of the cursor.
    let has_stub = |line| !view.syntax.stub(view.position(line)).is_blank();
    let has_name = |rule| !view.rule_name(rule).is_empty();
    if view.lines().all(has_stub) && (0..view.syntax.rule_count()).all(has_name) {
        let across = if view.syntax.layout.turned { "column" } else { "row" };
        let title = format!("Turn the grid: one rule a {across}");
        actions.push(Action::on_cells(title, view, |editable| editable.turn()));
    }
    actions
}

fn on_rule<'p>(view: GridView<'p>, lowered: Lowered<'p>, rule: usize) -> Vec<Action<'p>> {
    let name = &lowered.grid.rules[rule].name;
    let mut actions = vec![add_rule(format!("Add a rule after `{name}`"), view, rule + 1)];
    for (to, direction) in neighbours(rule, view.syntax.rule_count(), view.syntax.layout.turned) {
        let title = format!("Move rule `{name}` {direction}");
        let before = to + usize::from(to > rule);
        actions.push(Action::on_rules(title, view, vec![TableEdit::MoveRule { rule, before }]));
    }
    if lowered.can_lose_rule(rule) {
        actions.push(delete_rule(format!("Delete rule `{name}`"), view, rule));
    }
    actions
}

fn add_rule(title: String, view: GridView<'_>, before: usize) -> Action<'_> {
    Action::on_rules(title, view, vec![tl_grid::new_rule(view, before, &[])]).unfinished()
}

/// The rule's comments go with it.
pub(super) fn delete_rule(title: String, view: GridView<'_>, rule: usize) -> Action<'_> {
    Action::on_rules(title, view, vec![TableEdit::DeleteRule { rule }])
}

fn on_row<'p>(view: GridView<'p>, lowered: Lowered<'p>, line: Line) -> Vec<Action<'p>> {
    let (section, row) = line.section_and_row();
    let layout = &view.syntax.layout;
    let add = |section, place| {
        let stub = fresh_stub(view, lowered, section);
        let title = format!(
            "Add {}",
            if section == Section::Actions { "an action row" } else { "a condition row" }
        );
        Action::on_cells(title, view, move |editable| editable.insert_row(section, place, &stub))
    };
    let mut actions = vec![add(section, row + 1)];
    actions.extend(layout.actions.is_empty().then(|| add(Section::Actions, 0)));

    let count =
        if section == Section::Actions { layout.actions.len() } else { layout.conditions.len() };
    let can_move = |row| section == Section::Actions || !marks_else(view, Line::Condition(row));
    for (to, direction) in neighbours(row, count, !layout.turned) {
        let title = format!("Move row `{}` {direction}", view.stub_text(line));
        let action =
            Action::on_cells(title, view, move |editable| editable.move_row(section, row, to));
        actions.extend((can_move(row) && can_move(to)).then_some(action));
    }
    actions.extend(delete_row(view, lowered, line));
    actions
}

pub(super) fn delete_row<'p>(
    view: GridView<'p>,
    lowered: Lowered<'p>,
    line: Line,
) -> Option<Action<'p>> {
    let (section, row) = line.section_and_row();
    let is_needed = view.label(line).is_some_and(|label| {
        let target = view.placed.unit.id.at(label.span);
        let references = view.placed.program.all_units().flat_map(|unit| &unit.index.references);
        references.filter(|reference| reference.target == target).count() > 1
    });
    let is_only_condition = section == Section::Conditions && lowered.grid.conditions.len() == 1;
    let title = format!("Delete row `{}`", view.stub_text(line));
    (!is_needed && !is_only_condition && !marks_else(view, line)).then(|| {
        Action::on_cells(title, view, move |editable| drop(editable.remove_row(section, row)))
    })
}

/// Whether an else rule names its entry by a mark in this row.
fn marks_else(view: GridView<'_>, line: Line) -> bool {
    let is_marked = |rule| view.is_else(rule) && !view.cell(line, rule).is_blank();
    matches!(line, Line::Condition(_)) && (0..view.syntax.rule_count()).any(is_marked)
}

/// An input that no condition tests yet, or an output that no action sets; else a harmless stub.
fn fresh_stub(view: GridView<'_>, lowered: Lowered<'_>, section: Section) -> String {
    let routine = lowered.routine;
    let (stubs, otherwise): (Vec<String>, _) = match section {
        Section::Conditions => {
            (routine.parameters().iter().map(|it| quote_name(&it.name).into()).collect(), "true")
        }
        Section::Actions => {
            let outputs =
                routine.outputs.iter().map(|&it| routine.local(it)).filter(|it| !it.is_hidden);
            (
                outputs.map(|output| format!("{} =", quote_name(&output.name))).collect(),
                "write(\"\")",
            )
        }
    };
    let is_new = |stub: &String| view.lines().all(|line| view.stub_text(line) != stub);
    stubs.into_iter().find(is_new).unwrap_or_else(|| otherwise.into())
}

/// The places beside `index` among `count`, and the word for moving there.
fn neighbours(index: usize, count: usize, is_vertical: bool) -> Vec<(usize, &'static str)> {
    let [back, forth] = if is_vertical { ["up", "down"] } else { ["left", "right"] };
    let places = [(index.wrapping_sub(1), back), (index + 1, forth)];
    places.into_iter().filter(|&(place, _)| place < count).collect()
}
