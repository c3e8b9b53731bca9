//! What an evaluation may spend, and why one may end without a value.

use std::fmt;
use std::sync::atomic::AtomicBool;

#[derive(Clone, Copy, Debug)]
pub struct Budget<'flag> {
    /// A step is one operator, name or item of a loop, or about as much other work.
    pub steps: u64,
    /// The size of the largest value, and of all that one evaluation makes.
    pub bytes: usize,
    /// How deep calls may nest.
    pub depth: usize,
    /// Once it is set, the evaluation ends with [`Failure::Cancelled`].
    pub cancel: Option<&'flag AtomicBool>,
}

impl Default for Budget<'_> {
    fn default() -> Self {
        Self { steps: 100_000_000, bytes: 256 << 20, depth: 10_000, cancel: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Steps,
    Memory,
    CallDepth,
    Nesting,
    HugeNumber,
    /// A regular expression is too big, or backtracks too much.
    Pattern,
    Cancelled,
    /// `now()` or `today()` was called, and the time was not given.
    NoClock,
    /// The evaluation reached something that it cannot run, for this reason.
    Unsupported(String),
    /// Camunda's `assert` failed, with this message.
    Assertion(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Steps => "the FEEL expression takes too many steps",
            Self::Memory => "the FEEL expression's values need too much memory",
            Self::CallDepth => "FEEL functions call each other too deeply: does a recursion end?",
            Self::Nesting => "a FEEL value is nested too deeply",
            Self::HugeNumber => "a FEEL number has more than 6,145 digits before its point",
            Self::Pattern => "a regular expression is too large, or takes too long to match",
            Self::Cancelled => "the run was cancelled",
            Self::NoClock => "`now()` and `today()` need the time, which this run was not given",
            Self::Unsupported(why) | Self::Assertion(why) => why,
        })
    }
}

impl std::error::Error for Failure {}
