//! Runs compiled code.

mod execute;
mod link;
mod operate;
mod report;
mod select;
mod state;

use tl_program::{
    GlobalId, LabelId, RoutineId, Type, Value,
    ir::{Comparison, Grid, VariableId},
};

use self::{execute::Pause, link::Library, state::State};
use crate::{
    Budget, Engine, ErrorCode, GridId, Host, Mask, RunError, Silent, Spent,
    budget::Meter,
    code::{Mode, Op, Slot},
    fault::{self, Fault, abridged},
    object::Object,
};

/// Runs routines one after another, each from a fresh state and with the whole budget.
pub struct Machine<'engine> {
    library: Library<'engine>,
    budget: Budget<'engine>,
    state: State<'engine>,
    /// The globals after the initializers, once those have run and if they do nothing else. Each run
    /// then ends by putting back those that it may have changed.
    fresh_globals: Option<Vec<Object>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// With both sides, where the test is a comparison.
    Failed(Option<(Value, Comparison, Value)>),
    /// The test expects this error, but its expression gave this value.
    DidNotFail(ErrorCode, Value),
}

/// Whether a run went on to its end, or met `stop`.
#[derive(PartialEq, Eq)]
enum End {
    Returned,
    Stopped,
}

impl<'engine> Machine<'engine> {
    pub fn new(engine: &'engine Engine, mut budget: Budget<'engine>) -> Self {
        let limits = engine.program().limits();
        budget.value_bytes = budget.value_bytes.min(limits.value_bytes);
        let state = State::new(Meter::new(budget), limits.call_depth);
        Self { library: Library::new(engine), budget, state, fresh_globals: None }
    }

    /// Calls a routine, or evaluates an `eval`. The arguments are widened as TL would.
    pub fn call(
        &mut self,
        id: RoutineId,
        entry: Option<LabelId>,
        arguments: &[Value],
        host: &mut dyn Host,
    ) -> Result<Value, RunError> {
        let mode = if host.is_watching() { Mode::Watched } else { Mode::Plain };
        let function = self.library.link(id, mode);
        let result = self.call_function(function, entry, arguments, host);
        self.put_back(function, std::iter::empty());
        result
    }

    pub fn test(&mut self, test: RoutineId, host: &mut dyn Host) -> Result<Verdict, RunError> {
        let result = self.call(test, None, &[], host);
        if let Some(expected) = self.library.program().routine(test).expected_failure {
            return match result {
                Ok(value) => Ok(Verdict::DidNotFail(expected, value)),
                Err(error) if error.code == expected => Ok(Verdict::Passed),
                Err(error) => Err(error.with_remark(&format!("; the test expects `{expected}`"))),
            };
        }
        let passed = result? == Value::Bool(true);
        Ok(if passed { Verdict::Passed } else { Verdict::Failed(self.state.mismatch.take()) })
    }

    /// What the last run has used of the budget.
    pub fn spent(&self) -> Spent {
        self.state.meter.spent()
    }

    /// The rules that hold, in order, when selection starts at an entry with these values.
    ///
    /// Other locals are zero and other globals fresh. No domain is checked and no action runs;
    /// else rules and the hit policy play no part. `grid` is the one that `id` names, which would take
    /// a walk over the routine to find.
    pub fn select(
        &mut self,
        id: GridId,
        grid: &Grid,
        entry: usize,
        values: &[(VariableId, Value)],
    ) -> Result<Vec<usize>, RunError> {
        let function = self.library.link_conditions(id, grid);
        let result = self.select_in(function, entry, values);
        let preset = values.iter().filter_map(|(id, _)| match *id {
            VariableId::Global(global) => Some(global),
            VariableId::Local(_) => None,
        });
        self.put_back(function, preset);
        result
    }

    /// Ends a run of `function`, which may have changed these globals too.
    fn put_back(&mut self, function: usize, others: impl Iterator<Item = GlobalId>) {
        if let Some(fresh) = &self.fresh_globals {
            let assigned = &self.library.functions[function].routine.effects.assigned_globals;
            for global in assigned.iter().copied().chain(others) {
                let position = self.library.global_position(global);
                self.state.globals[position] = fresh[position].clone();
            }
        }
        self.state.clear();
    }

    fn call_function(
        &mut self,
        function: usize,
        entry: Option<LabelId>,
        arguments: &[Value],
        host: &mut dyn Host,
    ) -> Result<Value, RunError> {
        if self.refresh(host)? == End::Stopped {
            return Ok(Value::Null);
        }
        let entered = self.enter(function, entry.map(|label| label.0));
        entered
            .and_then(|()| self.pass(function, arguments))
            .map_err(|f| self.refuse(function, f))?;
        if self.run(host)? == End::Stopped {
            return Ok(Value::Null);
        }
        let ty = &self.library.functions[function].result_type;
        let result = self.state.result(ty).to_value(ty, &mut self.state.meter);
        result.map_err(|fault| self.refuse(function, fault))
    }

    fn pass(&mut self, function: usize, arguments: &[Value]) -> fault::Result<()> {
        let function = &self.library.functions[function];
        let (routine, given) = (function.routine, arguments.len());
        if given != routine.parameter_count {
            let (name, count) = (&routine.name, routine.parameter_count);
            return Err(Fault::bad_input(format!("`{name}` takes {count} arguments, not {given}")));
        }
        let mut window = self.state.window(function);
        for ((value, parameter), &slot) in
            arguments.iter().zip(&routine.locals).zip(&function.code.locals)
        {
            // Every input of a DMN model is optional, so these are as common as plain ints.
            match (slot, value, parameter.ty.required()) {
                (Slot::Word(register), Value::Int(number), Type::Int) => {
                    window.words[register as usize] = *number;
                }
                (Slot::Object(register), Value::Int(number), Type::Int) => {
                    window.objects[register as usize] = Object::Word(*number);
                }
                (Slot::Object(register), Value::Decimal(number), Type::Decimal) => {
                    window.objects[register as usize] = Object::Decimal(*number);
                }
                _ => {
                    let object = admit(value, &parameter.name, &parameter.ty, window.meter)?;
                    window.put(slot, object);
                }
            }
        }
        Ok(())
    }

    fn select_in(
        &mut self,
        function: usize,
        entry: usize,
        values: &[(VariableId, Value)],
    ) -> Result<Vec<usize>, RunError> {
        self.refresh(&mut Silent)?;
        let entered = self.enter(function, Some(entry as u32));
        entered
            .and_then(|()| self.preset(function, values))
            .map_err(|f| self.refuse(function, f))?;
        self.run(&mut Silent)?;
        let running = self.library.functions[function].code.grids[0].running_range();
        Ok(Mask(&self.state.root_words()[running]).rules().collect())
    }

    fn preset(&mut self, function: usize, values: &[(VariableId, Value)]) -> fault::Result<()> {
        let (library, function) = (&self.library, &self.library.functions[function]);
        let mut window = self.state.window(function);
        for (local, &slot) in function.routine.locals.iter().zip(&function.code.locals) {
            let zero = Object::of_value(&local.ty.zero(), &local.ty, window.meter)?;
            window.put(slot, zero);
        }
        for (variable, value) in values {
            match *variable {
                VariableId::Local(id) => {
                    let local = function.routine.local(id);
                    let object = admit(value, &local.name, &local.ty, window.meter)?;
                    window.put(function.code.locals[id.0 as usize], object);
                }
                VariableId::Global(id) => {
                    let global = library.program().global(id);
                    let object = admit(value, &global.name, &global.ty, window.meter)?;
                    window.globals[library.global_position(id)] = object;
                }
            }
        }
        Ok(())
    }

    /// Starts the meter, and gives the globals their first values.
    fn refresh(&mut self, host: &mut dyn Host) -> Result<End, RunError> {
        self.state.meter = Meter::new(self.budget);
        self.state.mismatch = None;
        if self.fresh_globals.is_some() {
            return Ok(End::Returned);
        }
        self.state.globals = self.library.first_globals();
        let mut can_be_kept = true;
        for &initializer in &self.library.engine.globals().initializers {
            let function = self.library.link(initializer, Mode::Plain);
            let effects = &self.library.functions[function].routine.effects;
            can_be_kept &= !effects.reads_input && !effects.writes_output;
            self.enter(function, None).map_err(|fault| self.refuse(function, fault))?;
            if self.run(host)? == End::Stopped {
                return Ok(End::Stopped);
            }
        }
        self.fresh_globals = can_be_kept.then(|| self.state.globals.clone());
        // The run gets as many steps as the next one will, which finds the globals ready.
        self.state.meter.restore_steps();
        Ok(End::Returned)
    }

    fn enter(&mut self, function: usize, start: Option<u32>) -> fault::Result<()> {
        self.state.push_root(function, &self.library.functions[function].code, start)
    }

    /// Runs the frame that was entered, linking routines as it reaches them.
    fn run(&mut self, host: &mut dyn Host) -> Result<End, RunError> {
        loop {
            match execute::execute(&self.library.functions, &mut self.state, host) {
                Ok(Pause::Returned) => return Ok(End::Returned),
                Ok(Pause::Stopped) => return Ok(End::Stopped),
                Ok(Pause::Unlinked { caller, call }) => self.library.link_call(caller, call),
                Ok(Pause::Undecided { .. }) if self.rescue() => {}
                Err(fault) if fault.code().is_refusal() && self.rescue() => {}
                Ok(Pause::Undecided { grid }) => return Err(self.report_selection(grid)),
                Err(fault) => return Err(self.report(fault)),
            }
        }
    }

    /// Leaves the innermost call under `try`, if there is one, and goes on in its caller.
    fn rescue(&mut self) -> bool {
        let State { frames, objects, .. } = &mut self.state;
        let functions = &self.library.functions;
        // The first frame is the world outside, and the last is making no call.
        let found = (1..frames.len().saturating_sub(1)).rev().find_map(|index| {
            let code = &functions[frames[index].function as usize].code;
            let Op::Call(call) = code.ops[frames[index].pc as usize - 1] else { return None };
            Some((index, code.calls[call as usize].rescue?))
        });
        let Some((index, address)) = found else { return false };
        for frame in frames.drain(index + 1..) {
            let size = functions[frame.function as usize].code.frame.objects;
            objects[frame.base.objects as usize..][..size as usize].fill(Object::Null);
        }
        frames[index].pc = address;
        true
    }
}

/// A value from outside, as the object of a variable.
fn admit(value: &Value, name: &str, ty: &Type, meter: &mut Meter) -> fault::Result<Object> {
    let mismatch =
        || Fault::bad_input(format!("`{name}` is of type `{ty}`, but {} is not", abridged(value)));
    Object::of_value(&value.widen(ty).ok_or_else(mismatch)?, ty, meter)
}
