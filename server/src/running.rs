//! What the commands that run programs share.

mod json;

use tl_program::RoutineId;
pub use tl_workspace::call::tables;

pub use self::json::{
    write_error_fields, write_json_text, write_place_fields, write_run_error_fields,
};
use crate::{failure::Failure, input::Loaded};

/// The routine that a command's argument names, with or without backticks.
pub fn table_named(loaded: &Loaded, name: &str) -> Result<RoutineId, Failure> {
    Ok(tl_workspace::call::routine_named(&loaded.build, name)?)
}
