//! The typed form of one routine, as code.

mod agreement;
mod call;
mod condition;
mod emit;
mod expression;
mod grid;
mod iteration;
mod place;
mod shortcut;
mod shorten;
mod statement;

use rustc_hash::FxHashMap;
use tl_program::{
    GlobalId, LocalId, Program, RoutineId,
    ir::{Grid, Routine, VariableId},
};

use crate::{
    Engine, GridId,
    code::{Address, Code, Mode, Op, Operation, Registers, Site, Slot, Source},
    fault::Fault,
    object::Class,
};

/// Broken code compiles too: it fails when it is reached.
pub fn compile(engine: &Engine, id: RoutineId, mode: Mode) -> Code {
    let mut compiler = Compiler::new(engine, id, mode);
    compiler.body();
    compiler.finish()
}

/// The code that only selects among the rules of `grid`, which `id` names.
pub fn compile_conditions(engine: &Engine, id: GridId, grid: &Grid) -> Code {
    let mut compiler = Compiler::new(engine, id.routine, Mode::Conditions(id.index));
    compiler.conditions_alone(grid, id.index);
    compiler.finish()
}

struct Compiler<'ir> {
    engine: &'ir Engine,
    program: &'ir Program,
    routine: &'ir Routine,
    /// The text of the routine's item.
    syntax: &'ir tl_syntax::Item,
    /// Where each iteration around the code being compiled keeps its element, outermost first.
    currents: Vec<Slot>,
    mode: Mode,
    code: Code,
    /// Of the instructions being emitted.
    site: Site,
    /// The first free registers.
    top: Registers,
    /// The address of each mark, once it is bound.
    marks: Vec<Option<Address>>,
    /// The mark of each label.
    labels: Vec<Address>,
    globals: FxHashMap<GlobalId, u32>,
    /// Only watched code needs them.
    grid_indices: FxHashMap<*const Grid, usize>,
    /// A variable whose one use in this expression is its last: the result will replace it.
    overwritten: Option<VariableId>,
    /// The instructions before this one are paid for in steps.
    paid_up_to: usize,
    /// By mark, the most instructions that a jump to it has not paid for.
    owed_at: Vec<usize>,
}

impl<'ir> Compiler<'ir> {
    fn new(engine: &'ir Engine, id: RoutineId, mode: Mode) -> Self {
        let program = engine.program();
        let routine = program.routine(id);
        let mut compiler = Self {
            engine,
            program,
            routine,
            syntax: &program.unit(id.item).syntax,
            currents: Vec::new(),
            mode,
            code: Code::default(),
            site: Site { span: routine.span, cell: None },
            top: Registers::default(),
            marks: Vec::new(),
            labels: Vec::new(),
            globals: FxHashMap::default(),
            grid_indices: FxHashMap::default(),
            overwritten: None,
            paid_up_to: 0,
            owed_at: Vec::new(),
        };
        compiler.declare();
        compiler
    }

    fn declare(&mut self) {
        for (index, local) in self.routine.locals.iter().enumerate() {
            let slot = self.temporary(Class::of(&local.ty));
            self.code.locals.push(slot);
            if index < self.routine.parameter_count {
                self.code.parameters = self.top;
            }
        }
        self.labels = self.routine.labels.iter().map(|_| self.mark()).collect();
    }

    fn body(&mut self) {
        let routine = self.routine;
        if self.mode == Mode::Watched {
            self.grid_indices =
                routine.grids().into_iter().map(std::ptr::from_ref).zip(0..).collect();
        }
        for (index, local) in routine.locals.iter().enumerate() {
            let slot = self.code.locals[index];
            self.site.span = local.span;
            match &local.domain {
                _ if index >= routine.parameter_count && self.needs_no_zero(index) => {}
                _ if index >= routine.parameter_count => self.reset(slot, &local.ty),
                Some(domain) => self.check(Source::Read(slot), &local.name, &local.ty, domain),
                None => {}
            }
        }
        self.site.span = routine.span;
        self.statements(&routine.prologue);
        if routine.labels.iter().any(|label| !label.is_hidden) {
            self.code.starts = self.labels.clone();
            self.emit(Op::Start);
        }
        if !self.compared_test() {
            self.statements(&routine.body);
        }
        self.leave();
    }

    fn needs_no_zero(&self, local: usize) -> bool {
        let id = LocalId(local as u32);
        matches!(self.code.locals[local], Slot::Word(_))
            && *self.routine.outputs == [id]
            && shorten::is_assigned_at_once(self.routine, VariableId::Local(id))
    }

    /// Returns the routine's outputs.
    fn leave(&mut self) {
        for (id, domain) in self.routine.outputs_to_check() {
            let (output, slot) = (self.routine.local(id), self.code.locals[id.0 as usize]);
            let name = format!("`{}` was given no value, and", output.name).into();
            self.at(output.span, |this| {
                this.check_as(Source::Read(slot), name, &output.ty, domain)
            });
        }
        let outputs = self.routine.outputs.iter();
        let outputs: Vec<_> = outputs.map(|id| self.code.locals[id.0 as usize]).collect();
        let first_local = self.code.parameters.objects;
        self.scoped(|this| match *outputs {
            [] => this.emit(Op::Return),
            [Slot::Word(output)] => this.emit(Op::ReturnWord(output)),
            [Slot::Object(output)] if output >= first_local => this.emit(Op::ReturnObject(output)),
            [parameter] => {
                let result = this.object_register();
                this.copy(Slot::Object(result), Source::Read(parameter));
                this.emit(Op::ReturnObject(result));
            }
            _ => {
                let result = this.object_register();
                let class = Class::of_parts(&this.routine.result_type());
                let parts = outputs.iter().copied().map(Source::Read).collect();
                this.operate(Operation::Collect { to: Slot::Object(result), class, parts });
                this.emit(Op::ReturnObject(result));
            }
        });
    }

    /// Replaces the marks by addresses. One that was never bound leads to an error.
    fn finish(mut self) -> Code {
        let nowhere = self.code.ops.len() as Address;
        self.fail(Fault::broken());
        let Code { ops, starts, grids, calls, .. } = &mut self.code;
        let bodies = grids.iter_mut().flat_map(|grid| &mut grid.bodies);
        let rescues = calls.iter_mut().filter_map(|call| call.rescue.as_mut());
        for target in
            ops.iter_mut().filter_map(Op::target_mut).chain(starts).chain(bodies).chain(rescues)
        {
            *target = self.marks[*target as usize].unwrap_or(nowhere);
        }
        shorten::return_early(&mut self.code);
        self.code
    }
}
