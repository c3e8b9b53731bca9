//! Whether two versions of each table decide alike.
//!
//! "Alike" is proved, by running both versions symbolically; a difference is always one that the
//! engine has shown. Whatever is neither is said to be unknown.
//!
//! [`proof`] runs the two side by side, which copes with loops, labels and output. [`regions`] runs
//! each through its calls, which tells exactly where they differ.

mod choices;
mod choose;
mod code;
mod common;
mod judge;
mod meet;
mod pairing;
mod probe;
mod proof;
mod regions;
mod replay;
mod routines;
mod run;
mod samples;
mod steps;
mod terms;
mod unequal;

use std::sync::Arc;

use tl_engine::{ErrorCode, RunError};
use tl_program::Value;

pub(crate) use self::routines::Rewritten;
pub use self::{
    replay::{RecordGroup, Replay, top_tables},
    routines::compare,
};

/// What became of one table, or of another routine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// As the new version has it.
    pub name: String,
    pub verdict: Verdict,
    /// Changes of its name, inputs, outputs and entries.
    pub notes: Vec<String>,
    /// Whether a call that was written for the old version may no longer do the same.
    pub breaks_callers: bool,
    /// Where it differs. They do not meet.
    pub regions: Vec<ChangedRegion>,
    /// Whether no input outside them has another result.
    pub has_all_regions: bool,
}

/// Inputs for which the old version ends in one way, and the new version in another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChangedRegion {
    /// As a rule: each an expression of the inputs, and the cell that it passes.
    pub conditions: Vec<(String, String)>,
    /// The same in words, such as `age >= 65 and member = true`. It is empty for all inputs.
    pub when: String,
    pub old: Ending,
    pub new: Ending,
    /// One of them.
    pub inputs: Vec<(String, Value)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// An expression of the inputs.
    Gives(String),
    Fails(ErrorCode),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Alike {
        /// An input on which the old version fails only because it repeats a rule.
        fixed: Option<Box<Difference>>,
    },
    Differs(Box<Difference>),
    /// With the reason.
    Unknown(String),
    Added,
    Removed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The label that was called.
    pub entry: Option<String>,
    pub inputs: Vec<(String, Value)>,
    pub old: Observation,
    pub new: Observation,
}

/// One run of one version.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// An expression that repeats it.
    pub call: String,
    pub result: Result<Value, RunError>,
    /// The routine's own rules that it went through, as far as they were recorded.
    pub rules: Vec<Arc<str>>,
    pub output: Vec<String>,
}

impl Observation {
    fn code(&self) -> Option<ErrorCode> {
        self.result.as_ref().err().map(|error| error.code)
    }
}

/// Why a proof failed.
#[derive(Clone, Debug, PartialEq, Eq)]
enum ProofFailure {
    /// The versions seem to differ after these rules.
    Unconfirmed([Option<Arc<str>>; 2]),
    TooLarge,
    Loop,
    /// Something that the comparison cannot follow.
    Construct,
}

impl From<crate::Exhausted> for ProofFailure {
    fn from(_: crate::Exhausted) -> Self {
        Self::TooLarge
    }
}
