//! Runs a table on one record after another.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_engine::{Budget, Engine, ErrorCode, Event, GridId, Host, Machine, OutputFull};
use tl_program::{Program, Value, any::Moment};

use super::{Refusal, Table};

/// Stays on its thread. Making one costs more than a call of a small table, so keep it.
pub struct Runner<'table> {
    table: &'table Table,
    machine: Machine<'table>,
    results: Vec<Value>,
    watcher: Watcher<'table>,
}

/// Keeps what one run writes, and the rules that it chooses.
struct Watcher<'table> {
    program: &'table Program,
    lists_rules: bool,
    now: Option<Moment>,
    /// `Table.Rule` for each rule of the grids met so far.
    names: FxHashMap<GridId, Vec<Arc<str>>>,
    lines: Vec<Value>,
    rules: Vec<Arc<str>>,
    /// The bytes left for both; `None` once they have run out.
    room: Option<usize>,
}

impl<'table> Runner<'table> {
    /// `engine` is of the table's program. Each run has the whole `budget`.
    pub fn new(table: &'table Table, engine: &'table Engine, budget: Budget<'table>) -> Self {
        let watcher = Watcher {
            program: engine.program(),
            lists_rules: table.lists_rules,
            now: None,
            names: FxHashMap::default(),
            lines: Vec::new(),
            rules: Vec::new(),
            room: None,
        };
        Self { table, machine: Machine::new(engine, budget), results: Vec::new(), watcher }
    }

    /// What FEEL's `now()` and `today()` give from here on.
    pub fn set_now(&mut self, now: Moment) {
        self.watcher.now = Some(now);
    }

    /// One value for each of the table's [`results`](Table::results).
    pub fn run(&mut self, arguments: &[Value]) -> Result<&[Value], Refusal> {
        let (table, watcher) = (self.table, &mut self.watcher);
        let routine = table.routine();
        watcher.lines.clear();
        watcher.rules.clear();
        watcher.room = Some(watcher.program.limits().value_bytes);
        let result = self.machine.call(table.id, table.entry, arguments, watcher);
        if watcher.room.is_none() {
            watcher.rules.clear();
        }
        self.results.clear();
        match result.map_err(Refusal::Run)? {
            _ if watcher.room.is_none() => {
                let message = "the run chooses more rules than can be listed";
                return Err(Refusal::Record(ErrorCode::LimitExceeded, message.into()));
            }
            Value::Tuple(parts) if routine.outputs.len() > 1 => {
                self.results.extend_from_slice(&parts)
            }
            value => self.results.push(value),
        }
        // After `stop` there is one `null` for all.
        self.results.resize(routine.outputs.len(), Value::Null);
        if routine.effects.writes_output {
            self.results.push(Value::Set(std::mem::take(&mut watcher.lines).into()));
        }
        if table.lists_rules {
            self.results.push(Value::Set(watcher.rules.iter().cloned().map(Value::Text).collect()));
        }
        Ok(&self.results)
    }

    /// Those that the last run chose, up to any failure, if the table lists them.
    pub fn rules(&self) -> &[Arc<str>] {
        &self.watcher.rules
    }

    /// Whether the last run ended for want of steps or of memory.
    pub fn has_run_out(&self) -> bool {
        self.machine.spent().has_run_out
    }
}

impl Host for Watcher<'_> {
    fn write(&mut self, line: &str) -> Result<(), OutputFull> {
        self.room = self.room.and_then(|room| room.checked_sub(cost(line)));
        self.room.ok_or(OutputFull)?;
        self.lines.push(Value::Text(line.into()));
        Ok(())
    }

    fn now(&self) -> Option<Moment> {
        self.now
    }

    fn is_watching(&self) -> bool {
        self.lists_rules
    }

    fn observe(&mut self, grid: GridId, event: Event<'_>) {
        let Event::Chosen { rule, .. } = event else { return };
        let names = self.names.entry(grid).or_insert_with(|| {
            let routine = self.program.routine(grid.routine);
            let rules = routine.grids()[grid.index].rules.iter();
            rules.map(|rule| format!("{}.{}", routine.name, rule.name).into()).collect()
        });
        self.room = self.room.and_then(|room| room.checked_sub(cost(&names[rule])));
        self.rules.extend(self.room.map(|_| names[rule].clone()));
    }
}

/// About the bytes that a text takes, kept and then printed.
fn cost(text: &str) -> usize {
    text.len() + 4 * size_of::<Value>()
}
