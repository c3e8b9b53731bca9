//! The registers, the frames and the globals of a run.

use std::mem;

use rustc_hash::FxHashMap;
use tl_program::{RoutineId, Type, Value, ir::Comparison};

use super::link::Function;
use crate::{
    Word,
    budget::Meter,
    code::{Code, Register, Registers, Slot, Source},
    fault::{Fault, Result},
    object::{Class, Object},
};

/// Where the registers of the routine that is run start.
const ROOT: Registers = Registers { words: 1, objects: 1 };

/// The arguments that each table last had under `try` in this run, and what that gave.
pub type Remembered = FxHashMap<RoutineId, (Vec<Object>, Object)>;

pub struct State<'flag> {
    pub remembered: Remembered,
    pub words: Vec<Word>,
    pub objects: Vec<Object>,
    pub globals: Vec<Object>,
    /// The world outside is the first, and waits for its call in register 0. The running frame
    /// is the last, except while the instruction loop holds it.
    pub frames: Vec<Frame>,
    pub meter: Meter<'flag>,
    pub scratch: Vec<Word>,
    pub mismatch: Option<(Value, Comparison, Value)>,
    call_depth: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub function: u32,
    /// The next instruction.
    pub pc: u32,
    /// Where its registers start in each bank.
    pub base: Registers,
    /// Of the call that it is waiting for.
    pub call: Handover,
}

/// What a callee needs to know of its call.
#[derive(Clone, Copy, Debug, Default)]
pub struct Handover {
    /// The caller's register for the result.
    pub result: Register,
    /// How many of the callee's first objects the caller will take back.
    pub kept_objects: u32,
    /// An index into the callee's starts.
    pub start: Option<u32>,
}

/// What the running frame sees.
pub struct Window<'run, 'flag> {
    pub function: &'run Function<'run>,
    pub words: &'run mut [Word],
    pub objects: &'run mut [Object],
    pub globals: &'run mut [Object],
    pub meter: &'run mut Meter<'flag>,
    pub scratch: &'run mut Vec<Word>,
    pub remembered: &'run mut Remembered,
    pub mismatch: &'run mut Option<(Value, Comparison, Value)>,
}

impl<'flag> State<'flag> {
    pub fn new(meter: Meter<'flag>, call_depth: usize) -> Self {
        Self {
            words: Vec::new(),
            objects: Vec::new(),
            globals: Vec::new(),
            frames: Vec::new(),
            meter,
            scratch: Vec::new(),
            remembered: Remembered::default(),
            mismatch: None,
            call_depth,
        }
    }

    pub fn push_root(&mut self, function: usize, code: &Code, start: Option<u32>) -> Result<()> {
        let call = Handover { start, ..Handover::default() };
        self.frames.clear();
        self.frames.push(Frame { call, ..Frame::default() });
        self.frames.push(Frame { function: function as u32, base: ROOT, ..Frame::default() });
        self.make_room(ROOT, code.frame)
    }

    /// For a frame of this size, at `base`.
    #[inline(always)]
    pub fn make_room(&mut self, base: Registers, size: Registers) -> Result<()> {
        let words = base.words as usize + size.words as usize;
        let objects = base.objects as usize + size.objects as usize;
        if words > self.words.len() || objects > self.objects.len() {
            self.grow(words, objects)?;
        }
        Ok(())
    }

    /// Before the running frame, which the instruction loop holds, makes a call.
    #[inline(always)]
    pub fn pay_for_call(&mut self) -> Result<()> {
        if self.frames.len() > self.call_depth {
            return Err(self.too_deep());
        }
        self.meter.spend(1)
    }

    #[cold]
    fn too_deep(&self) -> Fault {
        Fault::limit(format!("the calls go more than {} deep", self.call_depth))
    }

    #[cold]
    fn grow(&mut self, words: usize, objects: usize) -> Result<()> {
        let roomy =
            |needed: usize, now: usize| if needed > now { needed.max(now + now / 2) } else { now };
        let (words, objects) = (roomy(words, self.words.len()), roomy(objects, self.objects.len()));
        let frames = self.frames.len() * size_of::<Frame>();
        self.meter
            .require_room(words * size_of::<Word>() + objects * size_of::<Object>() + frames)?;
        Register::try_from(words.max(objects)).map_err(|_| self.meter.out_of_memory())?;
        let reserved = self.words.try_reserve_exact(words - self.words.len());
        let reserved = reserved.and(self.objects.try_reserve_exact(objects - self.objects.len()));
        reserved.map_err(|_| self.meter.out_of_memory())?;
        self.words.resize(words, 0);
        self.objects.resize(objects, Object::Null);
        Ok(())
    }

    /// The last frame, which is `function`'s.
    pub fn window<'run>(&'run mut self, function: &'run Function<'run>) -> Window<'run, 'flag> {
        self.window_at(self.frames.last().map_or(ROOT, |frame| frame.base), function)
    }

    #[inline]
    pub fn window_at<'run>(
        &'run mut self,
        base: Registers,
        function: &'run Function<'run>,
    ) -> Window<'run, 'flag> {
        Window {
            function,
            words: &mut self.words[base.words as usize..],
            objects: &mut self.objects[base.objects as usize..],
            globals: &mut self.globals,
            meter: &mut self.meter,
            scratch: &mut self.scratch,
            remembered: &mut self.remembered,
            mismatch: &mut self.mismatch,
        }
    }

    pub fn root_words(&self) -> &[Word] {
        &self.words[ROOT.words as usize..]
    }

    /// What the first frame returned.
    pub fn result(&mut self, ty: &Type) -> Object {
        match Class::of(ty) {
            Class::Word => Object::Word(self.words[0]),
            Class::Object => mem::take(&mut self.objects[0]),
        }
    }

    /// Drops what a run left behind. Frames that returned have cleared their own objects.
    pub fn clear(&mut self) {
        self.remembered.clear();
        if !self.frames.is_empty() {
            self.frames.clear();
            self.objects.clear();
        }
    }
}

impl Window<'_, '_> {
    #[inline]
    pub fn read(&self, slot: Slot) -> Object {
        match slot {
            Slot::Word(register) => Object::Word(self.words[register as usize]),
            Slot::Object(register) => self.objects[register as usize].clone(),
            Slot::Global(index) => self.globals[self.function.globals[index as usize]].clone(),
        }
    }

    #[inline]
    pub fn get(&mut self, source: Source) -> Object {
        match source {
            Source::Take(Slot::Object(register)) => mem::take(&mut self.objects[register as usize]),
            Source::Take(Slot::Global(index)) => mem::take(self.global(index)),
            Source::Read(slot) | Source::Take(slot) => self.read(slot),
            Source::Constant(index) => self.function.constants[index as usize].clone(),
        }
    }

    #[inline]
    pub fn put(&mut self, slot: Slot, value: Object) {
        match slot {
            Slot::Word(register) => self.words[register as usize] = value.word(),
            Slot::Object(register) => self.objects[register as usize] = value,
            Slot::Global(index) => *self.global(index) = value,
        }
    }

    fn global(&mut self, index: u32) -> &mut Object {
        &mut self.globals[self.function.globals[index as usize]]
    }
}
