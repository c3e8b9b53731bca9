//! Runs the table on one record after another.

use std::{collections::HashMap, sync::Arc};

use tl_engine::{Budget, ErrorCode, Event, GridId, Host, Machine, OutputFull};
use tl_program::{Program, Value};

use super::plan::{Plan, Refusal};

pub struct Runner<'command> {
    plan: &'command Plan<'command>,
    machine: Machine<'command>,
    outputs: Vec<Value>,
    watcher: Watcher<'command>,
}

pub struct Answer<'runner> {
    /// One value for each of the plan's outputs.
    pub outputs: Result<&'runner [Value], Refusal>,
    /// With `--rules`: those that were chosen, up to any failure.
    pub rules: Option<&'runner [Arc<str>]>,
}

/// Keeps what one run writes, and the rules that it chooses.
struct Watcher<'command> {
    program: &'command Program,
    lists_rules: bool,
    /// `Table.Rule` for each rule of the grids met so far.
    names: HashMap<GridId, Vec<Arc<str>>>,
    lines: Vec<Value>,
    rules: Vec<Arc<str>>,
    /// The bytes left for both; `None` once they have run out.
    room: Option<usize>,
}

impl<'command> Runner<'command> {
    pub fn new(plan: &'command Plan<'command>) -> Self {
        let watcher = Watcher {
            program: plan.engine.program(),
            lists_rules: plan.lists_rules,
            names: HashMap::new(),
            lines: Vec::new(),
            rules: Vec::new(),
            room: None,
        };
        let machine = Machine::new(plan.engine, Budget::steps(plan.steps));
        Self { plan, machine, outputs: Vec::new(), watcher }
    }

    pub fn answer(&mut self, arguments: Result<&[Value], Refusal>) -> Answer<'_> {
        self.watcher.rules.clear();
        let ran = arguments.and_then(|arguments| self.run(arguments));
        Answer {
            outputs: ran.map(|()| &self.outputs[..]),
            rules: self.plan.lists_rules.then_some(&self.watcher.rules),
        }
    }

    fn run(&mut self, arguments: &[Value]) -> Result<(), Refusal> {
        let (Plan { id, entry, table, .. }, watcher) = (self.plan, &mut self.watcher);
        watcher.lines.clear();
        watcher.room = Some(watcher.program.limits().value_bytes);
        let result = self.machine.call(*id, *entry, arguments, watcher);
        if watcher.room.is_none() {
            watcher.rules.clear();
        }
        self.outputs.clear();
        match result.map_err(Refusal::Run)? {
            _ if watcher.room.is_none() => {
                let message = "the run chooses more rules than `--rules` can list";
                return Err(Refusal::Record(ErrorCode::LimitExceeded, message.into()));
            }
            Value::Tuple(parts) if table.outputs.len() > 1 => {
                self.outputs.extend_from_slice(&parts)
            }
            value => self.outputs.push(value),
        }
        // After `stop` there is one `null` for all.
        self.outputs.resize(table.outputs.len(), Value::Null);
        if table.effects.writes_output {
            self.outputs.push(Value::Set(std::mem::take(&mut watcher.lines).into()));
        }
        Ok(())
    }
}

impl Host for Watcher<'_> {
    fn write(&mut self, line: &str) -> Result<(), OutputFull> {
        self.room = self.room.and_then(|room| room.checked_sub(cost(line)));
        self.room.ok_or(OutputFull)?;
        self.lines.push(Value::Text(line.into()));
        Ok(())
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
