//! Findings, simplification and comparison of TL tables.
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod access;
mod allow;
mod budget;
mod checker;
mod checks;
pub mod diff;
pub mod explain;
mod feel_texts;
mod flow;
pub mod formula;
pub mod generate;
pub mod graph;
mod model;
pub mod property;
mod risk;
mod sample;
mod search;
mod selection;
pub mod simplify;
mod solve;
mod symbolic;
mod trials;
mod unassigned;

use budget::{Budget, Exhausted};
pub use checker::{Checker, check};
pub use checks::{Narrowing, narrowings, property_finding};
pub use model::TODAY;
