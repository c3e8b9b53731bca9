//! FEEL, the expression language of DMN 1.5, with Camunda's extensions.
//!
//! This crate knows nothing of TL, does no I/O and reads no clock.
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod stack;
pub mod syntax;
