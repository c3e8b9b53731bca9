//! The steps of a run through its grids, for people and as JSON.

use std::collections::HashMap;

use serde_json::json;
use tl_engine::{Event, GridId, Mask};
use tl_program::{Program, RoutineId, Value, fault::abridged, ir::Grid};
use tl_syntax::display_width;

use crate::report::{counted, printable};

/// Of a larger grid, a mask is only counted.
const MOST_BITS: usize = 64;
const MOST_NAMED: usize = 8;
const WIDEST_STUB: usize = 40;

pub struct Tracer<'program> {
    program: &'program Program,
    grids: HashMap<RoutineId, Vec<&'program Grid>>,
    last_action: String,
}

impl<'program> Tracer<'program> {
    pub fn new(program: &'program Program) -> Self {
        Self { program, grids: HashMap::new(), last_action: String::new() }
    }

    /// One line or two, without an end to the last.
    pub fn line(&mut self, id: GridId, event: Event<'_>) -> String {
        let (routine, grid) = (self.program.routine(id.routine), self.grid(id));
        let table = printable(&routine.name);
        match event {
            Event::Entered { entry, running, values } => {
                let (entry, values) = (routine.entry_name(&grid.entries[entry]), values());
                let values = if values.is_empty() { values } else { format!(": {values}") };
                let heading = format!("{table} at {entry}{values}");
                format!("{}\n{}", printable(&heading), mask_line(grid, "(entry)", running))
            }
            Event::Narrowed { row, running } => {
                mask_line(grid, &grid.conditions[row].stub, running)
            }
            Event::Chosen { entry: Some(_), rule } => {
                format!("  rule {}", printable(&grid.rules[rule].name))
            }
            Event::Chosen { entry: None, rule } => {
                format!("{table} at an action\n  rule {}", printable(&grid.rules[rule].name))
            }
            Event::Acting { row, rule } => {
                self.last_action = self.action(id, row, rule);
                format!("    {}", printable(&self.last_action))
            }
        }
    }

    pub fn json(&mut self, id: GridId, event: Event<'_>) -> serde_json::Value {
        let (routine, grid) = (self.program.routine(id.routine), self.grid(id));
        let names =
            |mask: Mask<'_>| Vec::from_iter(mask.rules().map(|rule| &*grid.rules[rule].name));
        let table = &*routine.name;
        match event {
            Event::Entered { entry, running, .. } => {
                let entry = routine.entry_name(&grid.entries[entry]);
                json!({"step": "entry", "table": table, "entry": entry, "running": names(running)})
            }
            Event::Narrowed { row, running } => {
                let stub = &*grid.conditions[row].stub;
                json!({"step": "condition", "table": table, "stub": stub, "running": names(running)})
            }
            Event::Chosen { rule, .. } => {
                json!({"step": "rule", "table": table, "rule": *grid.rules[rule].name})
            }
            Event::Acting { row, rule } => {
                json!({"step": "action", "table": table, "action": self.action(id, row, rule)})
            }
        }
    }

    /// What an action has assigned: `      total = 12, count = 3`; unless it says so itself.
    pub fn values_line(&self, values: &[(String, Value)]) -> Option<String> {
        let shown = values.iter().map(|(name, value)| format!("{name} = {}", abridged(value)));
        let shown = Vec::from_iter(shown).join(", ");
        (shown != self.last_action).then(|| format!("      {}", printable(&shown)))
    }

    /// As text, since `serde_json` would round the numbers.
    pub fn values_json(&self, id: GridId, values: &[(String, Value)]) -> String {
        let table = json!(&*self.program.routine(id.routine).name);
        let fields = values.iter().map(|(name, value)| format!("{}:{}", json!(name), value.json()));
        let fields = Vec::from_iter(fields).join(",");
        format!(r#"{{"step":"assigned","table":{table},"values":{{{fields}}}}}"#)
    }

    fn grid(&mut self, id: GridId) -> &'program Grid {
        let program = self.program;
        self.grids.entry(id.routine).or_insert_with(|| program.routine(id.routine).grids())
            [id.index]
    }

    /// The stub, and the cell unless that only marks it.
    fn action(&mut self, id: GridId, row: usize, rule: usize) -> String {
        let grid = self.grid(id);
        let action = &grid.actions[row];
        match self.program.text(id.routine.item.at(action.cells[rule].span)).trim() {
            cell if grid.source.is_none()
                || cell.eq_ignore_ascii_case("x") && !action.stub.ends_with('=') =>
            {
                action.stub.to_string()
            }
            cell => format!("{} {cell}", action.stub),
        }
    }
}

/// `  age < 18   101  Child, Senior`
fn mask_line(grid: &Grid, stub: &str, running: Mask<'_>) -> String {
    let stubs = grid.conditions.iter().map(|row| &*row.stub).chain(["(entry)"]);
    let width = stubs.map(display_width).max().unwrap_or(0).min(WIDEST_STUB);
    let padding = " ".repeat(width.saturating_sub(display_width(stub)));
    let count = running.rules().count();
    let mask = match grid.rules.len() {
        rules @ ..=MOST_BITS => {
            (0..rules).map(|rule| if running.contains(rule) { '1' } else { '0' }).collect()
        }
        _ => counted(count, "rule"),
    };
    let names =
        Vec::from_iter(running.rules().take(MOST_NAMED).map(|rule| &*grid.rules[rule].name));
    let names = if count == 0 { "none".to_owned() } else { names.join(", ") };
    let more = if count > MOST_NAMED { ", …" } else { "" };
    printable(&format!("  {stub}{padding}  {mask}  {names}{more}")).into_owned()
}
