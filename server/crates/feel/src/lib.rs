//! FEEL, the expression language of DMN 1.5, with Camunda's extensions.
//!
//! [`syntax`] turns text into a tree. [`Program::compile`] resolves the tree's names to slots and
//! works out its constant parts, and [`Program::evaluate`] gives its [`Value`] within a [`Budget`].
//! What FEEL calls an error is `null`; a [`Failure`] means that there is no answer at all.
//!
//! This crate knows nothing of TL, does no I/O and reads no clock.
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod budget;
mod builtins;
mod code;
mod compile;
mod machine;
mod number;
mod operators;
mod stack;
pub mod syntax;
mod temporal;
#[cfg(test)]
mod tests;
mod value;

pub use budget::{Budget, Failure};
pub use builtins::{builtin_names, is_builtin, reads_clock};
pub use code::Program;
pub use machine::Machine;
pub use number::Number;
pub use temporal::{Date, DateTime, Duration, Months, Time, Zone};
pub use value::{Context, Function, List, Range, Value};
