//! A compiled routine.
//!
//! A frame has two banks of registers, words and objects. The locals come first in each, in their
//! order, and temporaries above them. A call's frame starts at its arguments.

mod op;
mod operation;

use std::sync::Arc;

pub use op::{Branch, Op, Operands};
pub use operation::{Applied, Index, Observation, Operation, Path, Slot, Source};
use tl_program::{
    GlobalId, LabelId, RoutineId, Type, Value,
    ir::{HitPolicy, Rule},
};
use tl_syntax::Span;

use crate::{Word, row::Row};

pub type Register = u32;

/// An index into the instructions. While a routine compiles, a mark that stands for one.
pub type Address = u32;

/// Which code of a routine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Plain,
    /// It tells the host of every step through a grid.
    Watched,
    /// Only the conditions of the grid with this index, from any of its entries.
    Conditions(usize),
}

#[derive(Debug, Default)]
pub struct Code {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub operations: Vec<Operation>,
    pub constants: Vec<(Value, Type)>,
    pub globals: Vec<GlobalId>,
    pub calls: Vec<CallSite>,
    pub grids: Vec<GridCode>,
    pub rows: Vec<Row>,
    /// For each condition whose subject may fail, the rules that have a test there.
    pub tested: Vec<Box<[Word]>>,
    /// Where a call may start: at each label or, for [`Mode::Conditions`], at each entry.
    pub starts: Vec<Address>,
    pub locals: Vec<Slot>,
    pub parameters: Registers,
    pub frame: Registers,
}

/// A count, or a position, in each bank.
#[derive(Clone, Copy, Debug, Default)]
pub struct Registers {
    pub words: Register,
    pub objects: Register,
}

/// What an instruction was compiled from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub span: Span,
    /// An index into [`Code::grids`], and the rule unless the instruction serves a whole row.
    pub cell: Option<(u32, Option<u32>)>,
}

#[derive(Clone, Copy, Debug)]
pub struct CallSite {
    pub routine: RoutineId,
    pub entry: Option<LabelId>,
    pub arguments: Registers,
    /// In the bank of the routine's result.
    pub result: Register,
    /// Whether the caller copies arguments back, and so clears them itself.
    pub keeps_arguments: bool,
    /// Under `try`, where to go on if the callee refuses.
    pub rescue: Option<Address>,
}

#[derive(Debug)]
pub struct GridCode {
    /// Among the routine's grids.
    pub index: usize,
    pub hit: HitPolicy,
    /// Holds the entry that selection started at.
    pub entry: Register,
    /// The first word of the mask of the rules in the running.
    pub running: Register,
    pub width: usize,
    pub entries: Vec<EntryCode>,
    pub rules: Vec<Rule>,
    /// Where each rule's actions start, and last where the grid ends.
    pub bodies: Vec<Address>,
    /// Under `hit any`, for each rule the first that has the same actions.
    pub first_alike: Vec<usize>,
    /// Whether rules with different actions may hold together too. They then run in turn.
    pub compares_values: bool,
    pub variables: Vec<ReadVariable>,
}

#[derive(Debug)]
pub struct EntryCode {
    pub label: Option<Arc<str>>,
    pub row: usize,
    /// Of the row's stub.
    pub span: Span,
    pub live: Box<[Word]>,
    pub otherwise: Option<usize>,
}

/// A variable that a grid's conditions read, or that an action assigns.
#[derive(Debug)]
pub struct ReadVariable {
    pub name: Arc<str>,
    pub ty: Type,
    pub slot: Slot,
    pub last_row: usize,
}

impl GridCode {
    pub fn running_range(&self) -> std::ops::Range<usize> {
        self.running as usize..self.running as usize + self.width
    }
}
