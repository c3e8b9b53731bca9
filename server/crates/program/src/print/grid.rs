//! Grids.

use std::mem;

use tl_syntax::{EditableGrid, EditableRule, quote_name};

use super::Printer;
use crate::{
    LabelId, Type, Value,
    ir::{Action, Cell, Comparison, Condition, Grid, Stmt, StmtKind, Test},
    vocabulary::is_else_name,
};

/// A stub, and its cell for each rule.
type Row = (String, Vec<String>);

/// More rules than this are easier to read one a line.
const WIDEST: usize = 12;

impl Printer<'_> {
    pub(super) fn grid(&mut self, grid: &Grid) -> String {
        if self.in_cell {
            self.refusal.get_or_insert((grid.span, "a grid cannot stand in a cell"));
        } else if grid.hit != self.hit {
            self.refusal.get_or_insert((grid.span, "the grids of one table share its hit policy"));
        }
        let was_in_cell = mem::replace(&mut self.in_cell, true);
        let conditions: Vec<_> = grid
            .conditions
            .iter()
            .enumerate()
            .map(|(index, row)| self.condition(grid, index, row))
            .collect();
        let actions: Vec<_> = grid.actions.iter().map(|row| self.action(row)).collect();
        self.in_cell = was_in_cell;
        let stubs = |rows: &[Row]| rows.iter().map(|(stub, _)| stub.clone()).collect::<Vec<_>>();
        let mut editable = EditableGrid::new(false, stubs(&conditions), stubs(&actions));
        for (index, rule) in grid.rules.iter().enumerate() {
            let cells = |rows: &[Row]| rows.iter().map(|(_, cells)| cells[index].clone()).collect();
            let name = match is_else_name(&rule.name) && !rule.is_else {
                true => format!("`{}`", rule.name),
                false => quote_name(&rule.name).into_owned(),
            };
            editable.rules.push(EditableRule {
                name,
                conditions: cells(&conditions),
                actions: cells(&actions),
                ..EditableRule::default()
            });
        }
        editable.turned = grid.rules.len() > WIDEST && editable.can_turn();
        editable.to_string().trim_end().to_owned()
    }

    fn labelled(&self, label: Option<LabelId>, stub: String) -> String {
        label.map_or(stub.clone(), |label| {
            format!("{}: {stub}", self.label(label)).trim_end().to_owned()
        })
    }

    fn condition(&mut self, grid: &Grid, index: usize, row: &Condition) -> Row {
        let stub = row.subject.as_ref().map(|subject| self.converted(subject)).unwrap_or_default();
        let is_limited = row.subject.as_ref().is_some_and(|subject| subject.ty == Type::Bool);
        let served =
            grid.entries.iter().find(|entry| entry.row == index).and_then(|entry| entry.otherwise);
        let has_several_elses = grid.rules.iter().filter(|rule| rule.is_else).count() > 1;
        let is_marked =
            has_several_elses || grid.entries.iter().any(|entry| entry.otherwise.is_none());
        let cells = row.cells.iter().enumerate().map(|(rule, cell)| match &cell.kind {
            Cell::Blank if is_marked && served == Some(rule) => "X".to_owned(),
            Cell::Blank => String::new(),
            Cell::Dash => "-".to_owned(),
            Cell::Broken => "…".to_owned(),
            Cell::Test(test) => match &**test {
                Test::Compare(Comparison::Equal, value)
                    if is_limited && value.constant().is_some() =>
                {
                    if value.constant() == Some(&Value::Bool(true)) { "Y" } else { "N" }.to_owned()
                }
                test => self.test(test),
            },
        });
        let cells = cells.collect();
        (self.labelled(row.label, stub), cells)
    }

    /// The stub holds as much as all the cells have in common.
    fn action(&mut self, row: &Action) -> Row {
        let bodies = || row.cells.iter().filter_map(|cell| cell.body.as_deref());
        let assigned = |body: &[Stmt]| match body {
            [Stmt { kind: StmtKind::Assign(place, _), .. }] => Some(place.clone()),
            _ => None,
        };
        let first = bodies().next().unwrap_or_default();
        let is_repeated = bodies().all(|body| body == first) && !first.is_empty();
        let place = assigned(first)
            .filter(|place| bodies().all(|body| assigned(body).as_ref() == Some(place)));
        let stub = match &place {
            _ if is_repeated => self.compound(first),
            Some(place) => format!("{} =", self.place(place)),
            None => String::new(),
        };
        let cells = row.cells.iter().map(|cell| match (cell.body.as_deref(), &place) {
            (None, _) => String::new(),
            _ if is_repeated => "X".to_owned(),
            (Some([Stmt { kind: StmtKind::Assign(_, value), .. }]), Some(_)) => {
                self.converted(value)
            }
            (Some(body), _) => self.compound(body),
        });
        let cells = cells.collect();
        (self.labelled(row.label.map(|(label, _)| label), stub), cells)
    }
}
