//! What the commands that run programs share.

mod json;

use tl_program::{FileId, Program, RoutineId, ir::RoutineKind};

pub use self::json::{
    write_error_fields, write_json_text, write_place_fields, write_run_error_fields,
};
use crate::{failure::Failure, input::Loaded};

/// The root's tables, and its other named routines that have a grid.
pub fn tables(program: &Program) -> Vec<RoutineId> {
    let tables = program.routines(FileId::ROOT).filter(|(_, routine)| {
        let has_grid = || routine.kind.is_named() && !routine.grids().is_empty();
        matches!(routine.kind, RoutineKind::Table { .. }) || has_grid()
    });
    tables.map(|(id, _)| id).collect()
}

/// The routine that a command's argument names, with or without backticks.
pub fn table_named(
    Loaded { input, program, .. }: &Loaded,
    name: &str,
) -> Result<RoutineId, Failure> {
    /// A file may have hundreds.
    const MOST_NAMED: usize = 20;
    let name = name.trim_matches('`');
    program.routine_named(name).ok_or_else(|| {
        let failure = Failure::usage(format!("`{}` has no table `{name}`", input.name()));
        let names =
            Vec::from_iter(tables(program).into_iter().map(|id| &*program.routine(id).name));
        let more = if names.len() > MOST_NAMED { ", …" } else { "" };
        let help =
            format!("its tables are `{}`{more}", names[..names.len().min(MOST_NAMED)].join("`, `"));
        if names.is_empty() { failure } else { failure.with_help(help) }
    })
}
