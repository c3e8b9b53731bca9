use std::sync::Arc;

use tl_program::{
    RoutineId, Type,
    any::FeelCode,
    ir::{Builtin, Comparison, Domain},
};

use super::{ReadVariable, Register};
use crate::{
    fault::Fault,
    filter::Filter,
    object::Class,
    operator::{Binary, Unary},
};

/// An instruction on values of any class. Words are boxed and unboxed as their slots require.
#[derive(Debug)]
pub enum Operation {
    Copy {
        to: Slot,
        from: Source,
    },
    Unary {
        to: Slot,
        operator: Unary,
        operand: Source,
    },
    Binary {
        to: Slot,
        operator: Binary,
        left: Source,
        right: Source,
    },
    /// Calls a function on values outside the machine's own form. The result is a `ty`.
    Apply {
        to: Slot,
        function: Applied,
        arguments: Box<[(Source, Type)]>,
        ty: Type,
    },
    /// Makes a tuple or a set.
    Collect {
        to: Slot,
        class: Class,
        parts: Box<[Source]>,
    },
    Load {
        to: Slot,
        whole: Source,
        indices: Box<[Index]>,
    },
    /// Sets `end` to 0 for an element, and otherwise to a number for that end of the set.
    ElementOrEnd {
        to: Slot,
        end: Register,
        set: Source,
        index: Register,
    },
    /// Drops what a place holds, so that its copy is not shared while a routine edits that.
    Release(Path),
    Store {
        path: Path,
        value: Source,
    },
    Insert {
        set: Path,
        index: Option<Register>,
        value: Source,
        class: Class,
    },
    Delete {
        set: Path,
        index: Register,
    },
    CheckDomain {
        value: Source,
        filter: Arc<Filter>,
        name: Arc<str>,
        ty: Type,
        domain: Arc<Domain>,
    },
    CheckBounds {
        index: Register,
        low: Source,
        high: Source,
    },
    /// Tests an object against a row of constants.
    Narrow {
        row: u32,
        subject: Source,
        running: Register,
    },
    Read {
        to: Slot,
        ty: Type,
    },
    Write(Box<[(Source, Type)]>),
    /// If the routine was last tried with these arguments, gives that result and sets `found` to 1.
    Recall {
        to: Slot,
        found: Register,
        routine: RoutineId,
        arguments: Box<[Source]>,
    },
    Remember {
        result: Source,
        routine: RoutineId,
        arguments: Box<[Source]>,
    },
    /// Keeps the two sides of a test that is about to fail.
    Mismatch {
        left: Source,
        comparison: Comparison,
        right: Source,
        ty: Type,
    },
    Observe {
        grid: u32,
        observation: Observation,
    },
    /// Shows the host what an action has assigned.
    Assigned {
        grid: u32,
        variables: Box<[ReadVariable]>,
    },
    Fail(Fault),
}

#[derive(Debug)]
pub enum Applied {
    Builtin(Builtin),
    Feel(FeelCode),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Word(Register),
    Object(Register),
    /// An index into [`Code::globals`](super::Code::globals).
    Global(u32),
}

/// An object that nothing will read again is taken: left behind, it would keep its buffer shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Read(Slot),
    Take(Slot),
    Constant(u32),
}

/// A variable or a part of one.
#[derive(Clone, Debug)]
pub struct Path {
    pub variable: Slot,
    pub indices: Box<[Index]>,
}

/// Counted from 1.
#[derive(Clone, Copy, Debug)]
pub enum Index {
    Fixed(u32),
    Register(Register),
}

#[derive(Clone, Copy, Debug)]
pub enum Observation {
    Entered,
    Narrowed {
        row: usize,
    },
    Chosen {
        rule: usize,
    },
    /// At an action's label.
    Resumed {
        rule: usize,
    },
    Acting {
        row: usize,
        rule: usize,
    },
}

impl Source {
    /// The same value, left in its place for another use.
    pub fn kept(self) -> Self {
        if let Self::Take(slot) = self { Self::Read(slot) } else { self }
    }

    pub fn object_register(self) -> Option<Register> {
        if let Self::Read(Slot::Object(register)) = self { Some(register) } else { None }
    }
}
