//! Runs a table on the inputs of a form, and follows the rules that it takes.

use std::sync::{Arc, atomic::AtomicBool};

use tl_engine::{
    Engine, ErrorCode, Event, GridId, Host, Machine, OutputFull, Recorder, RunError, Silent,
};
use tl_program::{
    Program, RoutineId, Severity, Value,
    ir::{Grid, Routine, Variable},
};
use tl_syntax::quote_name;

use crate::{Analyzer, outcome::budget};

#[derive(Clone, Debug)]
pub struct Evaluation {
    /// The call as TL text.
    pub call: String,
    pub result: Result<Value, Failure>,
    pub outputs: Vec<(Arc<str>, Value)>,
    pub lines: Vec<String>,
    /// The first selections made in the table's own grids.
    pub steps: Vec<ChosenRules>,
    pub is_truncated: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChosenRules {
    pub grid: usize,
    pub entry: String,
    pub rules: Vec<usize>,
}

/// `inputs` are TL expressions, one for each of the table's.
pub fn evaluate(
    analyzer: &Analyzer,
    program: &Program,
    (table, entry): (&str, Option<&str>),
    inputs: &[String],
    cancel: &AtomicBool,
) -> Evaluation {
    let call = |arguments: &[String]| {
        let is_number = |label: &&str| label.bytes().all(|byte| byte.is_ascii_digit());
        let label =
            entry.map(|label| Some(label).filter(is_number).map_or(quote_name(label), Into::into));
        let label = label.map(|label| format!("@{label}")).unwrap_or_default();
        format!("{}{label}({})", quote_name(table), arguments.join(", "))
    };
    let refused = |failure| Evaluation {
        call: call(inputs),
        result: Err(failure),
        outputs: Vec::new(),
        lines: Vec::new(),
        steps: Vec::new(),
        is_truncated: false,
    };
    let Some(id) = program.routine_named(table) else {
        return refused(bad_input(format!("there is no table `{table}`")));
    };
    let (routine, engine) = (program.routine(id), analyzer.engine(program));
    let label = entry.map(|name| routine.label_named(name).ok_or(name)).transpose();
    let label = label.map_err(|name| bad_input(format!("`{table}` has no label `{name}`")));
    let (label, values) =
        match label.and_then(|it| Ok((it, arguments(&engine, routine, inputs, cancel)?))) {
            Ok(call) => call,
            Err(failure) => return refused(failure),
        };

    let mut follower = ChoiceRecorder::new(id, routine, analyzer.recorder());
    let result = Machine::new(&engine, budget(cancel)).call(id, label, &values, &mut follower);
    if let Err(error) = &result {
        follower.note(error);
    }
    let parts = match (&result, routine.outputs.len()) {
        (Ok(Value::Tuple(parts)), 2..) => parts.to_vec(),
        (result, _) => result.iter().cloned().collect(),
    };
    let names = routine.outputs.iter().map(|&output| routine.local(output).name.clone());
    Evaluation {
        call: call(&values.iter().map(Value::to_string).collect::<Vec<_>>()),
        result: result.map_err(Failure::from),
        outputs: names.zip(parts).collect(),
        lines: follower.output.output,
        steps: follower.steps,
        is_truncated: follower.is_truncated,
    }
}

fn arguments(
    engine: &Engine,
    routine: &Routine,
    inputs: &[String],
    cancel: &AtomicBool,
) -> Result<Vec<Value>, Failure> {
    if inputs.len() != routine.parameter_count {
        let (name, wanted, given) = (&routine.name, routine.parameter_count, inputs.len());
        return Err(bad_input(format!("`{name}` has {wanted} inputs, but {given} were given")));
    }
    let argument = |(input, text): (&Variable, &String)| {
        let value = value_of(engine, text, cancel).and_then(|value| match value.widen(&input.ty) {
            Some(_) => Ok(value),
            None => Err(format!("`{value}` is not of the type `{}`", input.ty)),
        });
        value.map_err(|reason| bad_input(format!("input `{}`: {reason}", input.name)))
    };
    routine.parameters().iter().zip(inputs).map(argument).collect()
}

fn value_of(engine: &Engine, expression: &str, cancel: &AtomicBool) -> Result<Value, String> {
    if expression.trim().is_empty() || expression.contains(['\r', '\n']) {
        return Err("write a value on one line".into());
    }
    let (program, id) = engine.program().with_expression(expression);
    let unit = program.unit(id.item);
    if let Some(error) = unit.findings.iter().find(|finding| finding.severity == Severity::Error) {
        return Err(error.message.clone());
    }
    let engine = engine.updated(&program);
    let value = Machine::new(&engine, budget(cancel)).call(id, None, &[], &mut Silent);
    value.map_err(|error| error.to_string())
}

fn bad_input(message: String) -> Failure {
    Failure { code: ErrorCode::BadInput, message }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        Self { code: error.code, message: error.message.clone() }
    }
}

struct ChoiceRecorder<'p> {
    id: RoutineId,
    routine: &'p Routine,
    grids: Vec<&'p Grid>,
    output: Recorder,
    steps: Vec<ChosenRules>,
    is_truncated: bool,
}

impl<'p> ChoiceRecorder<'p> {
    fn new(id: RoutineId, routine: &'p Routine, output: Recorder) -> Self {
        let grids = routine.grids();
        Self { id, routine, grids, output, steps: Vec::new(), is_truncated: false }
    }

    /// Rules that held together were never chosen, yet they are what the user wants to see.
    fn note(&mut self, error: &RunError) {
        let is_here = error.table.as_deref() == Some(&self.routine.name) && !self.is_truncated;
        if let Some(last) =
            self.steps.last_mut().filter(|_| is_here && error.code == ErrorCode::AmbiguousRules)
        {
            let rules = self.grids[last.grid].rules.iter().zip(0..);
            let held =
                rules.filter(|(rule, _)| error.rules.iter().any(|name| **name == *rule.name));
            last.rules = held.map(|(_, index)| index).collect();
        }
    }
}

impl Host for ChoiceRecorder<'_> {
    fn write(&mut self, line: &str) -> Result<(), OutputFull> {
        self.output.write(line)
    }

    fn now(&self) -> Option<tl_program::any::Moment> {
        self.output.now
    }

    fn is_watching(&self) -> bool {
        true
    }

    fn observe(&mut self, id: GridId, event: Event<'_>) {
        if id.routine != self.id || self.is_truncated {
            return;
        }
        let (grid, routine) = (self.grids[id.index], self.routine);
        let (entry, rules) = match event {
            Event::Entered { entry, .. } => (routine.entry_name(&grid.entries[entry]), Vec::new()),
            Event::Chosen { entry: None, rule } => {
                let label = grid.actions.iter().filter_map(|it| it.label).find(|it| it.1 == rule);
                (label.map_or("head", |(label, _)| &routine.label(label).name), vec![rule])
            }
            Event::Chosen { rule, .. } => {
                let selection = self.steps.iter_mut().rfind(|step| step.grid == id.index);
                return selection.into_iter().for_each(|step| step.rules.push(rule));
            }
            Event::Narrowed { .. } | Event::Acting { .. } => return,
        };
        self.is_truncated = self.steps.len() == Recorder::KEPT;
        if !self.is_truncated {
            self.steps.push(ChosenRules { grid: id.index, entry: entry.into(), rules });
        }
    }
}

#[cfg(test)]
mod tests;
