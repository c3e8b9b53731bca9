//! A program in another language, with the engine's results and error codes.
//!
//! [`lower`] turns each routine into [`steps`], and settles there the order of evaluation and the
//! selection by rule masks. A [`dialect`] only spells things. Each target prints the steps, after
//! the parts of its [`runtime`] that they call.
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod c;
mod code;
mod dialect;
mod lower;
mod names;
mod outline;
mod pieces;
mod python;
mod runtime;
pub mod sql;
mod steps;
mod support;

use tl_program::{Location, Program, RoutineId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Python,
    C,
}

#[derive(Debug)]
pub struct Compiled {
    /// Empty if every routine was refused.
    pub text: String,
    pub refusals: Vec<Refusal>,
}

/// A routine that the target cannot express.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub routine: RoutineId,
    pub location: Location,
    /// Completes "it …", as in "it uses `decimal`".
    pub reason: String,
}

/// The routines that users know by name, in the root and in the files that it uses.
pub fn routines(program: &Program) -> Vec<RoutineId> {
    let files = program.files().iter().filter(|file| *file.source.name != *Program::PRELUDE);
    let routines =
        files.flat_map(|file| &file.items).flat_map(|&item| program.unit(item).routines());
    routines.filter(|(_, routine)| routine.kind.is_named()).map(|(id, _)| id).collect()
}

/// A public function for each of `routines`. The program must have no errors.
pub fn compile(program: &Program, routines: &[RoutineId], target: Target) -> Compiled {
    match target {
        Target::Python => python::module(program, routines),
        Target::C => c::file(program, routines),
    }
}
