//! The machine that runs TL programs.
//!
//! An [`Engine`] compiles each routine, when a run first reaches it, to code for a register
//! machine; a [`Machine`] runs that code. No program can overflow the native stack or outspend
//! its [`Budget`], and all input and output goes through a [`Host`].
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod budget;
mod code;
mod compile;
mod engine;
mod error;
mod feel;
mod filter;
mod globals;
mod host;
mod line;
mod literal;
mod machine;
mod mask;

mod object;
mod operator;
mod row;

pub use budget::{Budget, Spent};
pub use engine::Engine;
pub use error::{Failure, RunError};
pub use host::{Choice, Event, GridId, Host, OutputFull, Recorder, Silent};
pub use literal::parse_literal;
pub use machine::{Machine, Verdict};
pub use mask::Mask;
pub use tl_program::ErrorCode;
use tl_program::{fault, numbers};

/// The ordinal of a value that has one; or 64 rules of a mask.
type Word = i64;
