//! `tl test --generate`.

use std::{io::Write, path::PathBuf, sync::atomic::AtomicBool};

use tl_analysis::generate::{self, Tests};
use tl_engine::Engine;
use tl_program::{FileId, Value};

use crate::{
    failure::{Failure, Outcome, Status},
    input::{ImportArgs, Loaded},
    output::{self, Output},
    report::printable,
    running,
};

pub(super) fn run(paths: &[PathBuf], table: Option<&str>, out: &mut Output) -> Outcome {
    let [path] = paths else {
        return Err(Failure::usage("tests are generated for one file at a time"));
    };
    let loaded = Loaded::without_errors(path, &ImportArgs::default())?;
    let (program, only) =
        (&loaded.program, table.map(|name| running::table_named(&loaded, name)).transpose()?);
    let mut ids = only
        .map_or_else(|| program.routines(FileId::ROOT).map(|(id, _)| id).collect(), |id| vec![id]);
    ids.retain(|&id| generate::is_testable(program.routine(id)));
    if ids.is_empty() {
        let message = format!(
            "`{}` has no table that gives a result and reads no input",
            loaded.input.name()
        );
        return Err(Failure::found(message));
    }

    // Tests for another tool's file stand in a TL file of their own.
    let name = path.file_name().filter(|_| loaded.input.import.is_some());
    let mut blocks = Vec::from_iter(
        name.map(|name| format!("use {}", Value::Text(name.to_string_lossy().into()))),
    );
    let engine = Engine::new(program);
    for id in ids {
        let Tests { lines, unreached } = generate::tests(&engine, id, &AtomicBool::new(false));
        if !unreached.is_empty() {
            let note = format!(
                "note: no input was found that reaches `{}` of `{}`",
                unreached.join("`, `"),
                program.routine(id).name
            );
            output::message(printable(&note));
        }
        blocks.extend((!lines.is_empty()).then(|| lines.join("\n")));
    }
    // The blank line lets the text be appended to a file whose last line has no end.
    writeln!(out, "\n{}", blocks.join("\n\n"))?;
    Ok(Status::Success)
}
