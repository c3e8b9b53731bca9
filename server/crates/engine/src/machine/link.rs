//! Shared code, tied to one machine's constants, globals and callees.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_program::{
    GlobalId, Program, RoutineId, Type, Value,
    ir::{Grid, Routine},
};

use super::state::Handover;
use crate::{
    Budget, Engine, GridId,
    budget::Meter,
    code::{CallSite, Code, Mode, Registers},
    compile::compile_conditions,
    object::Object,
};

pub struct Library<'engine> {
    pub engine: &'engine Engine,
    pub functions: Vec<Function<'engine>>,
    positions: FxHashMap<(RoutineId, Mode), usize>,
}

pub struct Function<'engine> {
    pub id: RoutineId,
    pub routine: &'engine Routine,
    pub result_type: Type,
    pub code: Arc<Code>,
    pub constants: Box<[Object]>,
    /// The position among the machine's globals of each that the code names.
    pub globals: Box<[usize]>,
    /// Each call, from when it is first made.
    pub calls: Box<[Option<Call>]>,
    mode: Mode,
}

/// All that making a call takes, in one place.
#[derive(Clone, Copy)]
pub struct Call {
    pub callee: u32,
    pub arguments: Registers,
    pub frame: Registers,
    pub handover: Handover,
}

impl<'engine> Library<'engine> {
    pub fn new(engine: &'engine Engine) -> Self {
        Self { engine, functions: Vec::new(), positions: FxHashMap::default() }
    }

    pub fn program(&self) -> &'engine Program {
        self.engine.program()
    }

    /// The routine's position among the functions.
    pub fn link(&mut self, id: RoutineId, mode: Mode) -> usize {
        let engine = self.engine;
        self.link_code(id, mode, || engine.code(id, mode))
    }

    /// The same for the conditions of one grid. No other machine needs them.
    pub fn link_conditions(&mut self, id: GridId, grid: &Grid) -> usize {
        let engine = self.engine;
        let code = || compile_conditions(engine, id, grid).into();
        self.link_code(id.routine, Mode::Conditions(id.index), code)
    }

    fn link_code(&mut self, id: RoutineId, mode: Mode, code: impl FnOnce() -> Arc<Code>) -> usize {
        if let Some(&position) = self.positions.get(&(id, mode)) {
            return position;
        }
        let (code, routine) = (code(), self.program().routine(id));
        self.positions.insert((id, mode), self.functions.len());
        self.functions.push(Function {
            id,
            routine,
            result_type: routine.result_type(),
            constants: code.constants.iter().map(|(value, ty)| constant(value, ty)).collect(),
            globals: code.globals.iter().map(|&id| self.global_position(id)).collect(),
            calls: vec![None; code.calls.len()].into(),
            code,
            mode,
        });
        self.functions.len() - 1
    }

    pub fn link_call(&mut self, caller: usize, call: usize) {
        let Function { code, mode, .. } = &self.functions[caller];
        let mode = if *mode == Mode::Watched { Mode::Watched } else { Mode::Plain };
        let CallSite { routine, entry, arguments, result, keeps_arguments, .. } = code.calls[call];
        let callee = self.link(routine, mode);
        let Code { frame, parameters, .. } = *self.functions[callee].code;
        let kept_objects = if keeps_arguments { parameters.objects } else { 0 };
        let handover = Handover { result, kept_objects, start: entry.map(|label| label.0) };
        self.functions[caller].calls[call] =
            Some(Call { callee: callee as u32, arguments, frame, handover });
    }

    pub fn global_position(&self, id: GlobalId) -> usize {
        self.engine.globals().position(id)
    }

    /// As they are before any initializer runs.
    pub fn first_globals(&self) -> Vec<Object> {
        let object = |(value, ty): &(Value, Type)| match *value {
            Value::Int(number) => Object::Word(number),
            _ => constant(value, ty),
        };
        self.engine.globals().values.iter().map(object).collect()
    }
}

/// A constant is as large as its text, which has its own limits.
fn constant(value: &Value, ty: &Type) -> Object {
    Object::of_value(value, ty, &mut Meter::new(Budget::UNLIMITED)).unwrap_or_default()
}
