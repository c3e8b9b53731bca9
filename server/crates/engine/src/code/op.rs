use super::{Address, Register};
use crate::Word;

/// An instruction. Those here are what loops spend their time on; the rest are an
/// [`Operation`](super::Operation). A `set` is an object register, and all others are words.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Constant {
        to: Register,
        value: Word,
    },
    Move {
        to: Register,
        from: Register,
    },
    Add(Operands<Register>),
    Subtract(Operands<Register>),
    Multiply(Operands<Register>),
    Divide(Operands<Register>),
    Modulo(Operands<Register>),
    AddConstant(Operands<i32>),
    SubtractConstant(Operands<i32>),
    MultiplyConstant(Operands<i32>),
    DivideConstant(Operands<i32>),
    ModuloConstant(Operands<i32>),

    /// Only forward, so it need not count as a step.
    Jump(Address),
    /// A jump that is a step.
    Loop(Address),
    JumpIfEqual(Branch<Register>),
    JumpIfNotEqual(Branch<Register>),
    JumpIfLess(Branch<Register>),
    JumpIfLessOrEqual(Branch<Register>),
    JumpIfEqualConstant(Branch<i32>),
    JumpIfNotEqualConstant(Branch<i32>),
    JumpIfLessConstant(Branch<i32>),
    JumpIfGreaterConstant(Branch<i32>),
    /// Skips the next instruction, which is the full check.
    SkipIfWithin {
        value: Register,
        low: i32,
        high: i32,
    },
    /// Starts the next round, unless the counter has reached the limit in the register after it.
    Count {
        counter: Register,
        variable: Register,
        target: Address,
    },
    Spend(u32),

    /// Makes a register the empty set.
    Clear {
        set: Register,
    },
    Card {
        to: Register,
        set: Register,
    },
    /// These four are for sets of words.
    Element {
        to: Register,
        set: Register,
        index: Register,
    },
    /// Where the element exists, it skips the next instruction.
    TryElement {
        to: Register,
        set: Register,
        index: Register,
    },
    SetElement {
        set: Register,
        index: Register,
        value: Register,
    },
    Push {
        set: Register,
        value: Register,
    },
    /// From a tuple of words; `index` is the number itself, from 1.
    Component {
        to: Register,
        set: Register,
        index: u32,
    },

    /// `U[i][j]` and `U[i](2)`, where that is a word. Four whole registers would not fit.
    ElementOfElement {
        to: u16,
        set: Register,
        outer: Register,
        index: Register,
    },
    ComponentOfElement {
        to: u16,
        set: Register,
        outer: Register,
        index: u32,
    },

    /// By an index into [`Code::calls`](super::Code::calls).
    Call(u32),
    /// Goes to the label that was called, if one was.
    Start,
    Return,
    ReturnWord(Register),
    ReturnObject(Register),
    Stop,

    /// Starts a selection.
    Enter {
        grid: u32,
        entry: u32,
    },
    /// The same where the mask is one word. The entry's register lies just before it.
    EnterWord {
        entry: u16,
        running: Register,
        live: Word,
    },
    /// Tests a word against a row of constants.
    Narrow {
        row: u32,
        subject: Register,
        running: Register,
    },
    /// Jumps unless a rule in the running is among [`Code::tested`](super::Code::tested).
    JumpUnlessTested {
        tested: u32,
        running: Register,
        target: Address,
    },
    JumpUnlessRunning {
        word: Register,
        rule: u32,
        target: Address,
    },
    Eliminate {
        word: Register,
        rule: u32,
    },
    /// If a mask of one word has just one rule, goes to its actions.
    ChooseOnly {
        grid: u32,
        running: Register,
    },
    /// Ends a selection, and goes to the actions of the rule that the hit policy chooses.
    Choose {
        grid: u32,
    },
    /// Ends the run: the rules in the running hold together, but give different values.
    Disagree {
        grid: u32,
    },
    /// Under `hit all`, goes to the next rule that held, or else past the grid.
    NextRule {
        grid: u32,
    },

    /// By an index into [`Code::operations`](super::Code::operations).
    Operate(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Operands<Right> {
    pub to: Register,
    pub left: Register,
    pub right: Right,
}

#[derive(Clone, Copy, Debug)]
pub struct Branch<Right> {
    pub left: Register,
    pub right: Right,
    pub target: Address,
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Jump(target)
            | Self::Loop(target)
            | Self::JumpIfEqual(Branch { target, .. })
            | Self::JumpIfNotEqual(Branch { target, .. })
            | Self::JumpIfLess(Branch { target, .. })
            | Self::JumpIfLessOrEqual(Branch { target, .. })
            | Self::JumpIfEqualConstant(Branch { target, .. })
            | Self::JumpIfNotEqualConstant(Branch { target, .. })
            | Self::JumpIfLessConstant(Branch { target, .. })
            | Self::JumpIfGreaterConstant(Branch { target, .. })
            | Self::Count { target, .. }
            | Self::JumpUnlessTested { target, .. }
            | Self::JumpUnlessRunning { target, .. } => Some(target),
            _ => None,
        }
    }
}
