use std::{io::Write, path::PathBuf};

use tl_codegen::{Refusal, Target};
use tl_program::{Program, RoutineId};

use crate::{
    failure::{Failure, Outcome, Status},
    input::{ImportArgs, Loaded},
    output::Output,
    report,
};

/// Print a file's tables and procedures as Python or C
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl compile fares.tl --to python > fares.py
  tl compile fares.tl --to c --only Zone,Fare > fares.c")]
pub struct Args {
    /// The file; `-` is standard input
    file: PathBuf,

    /// The language to print
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    to: Language,

    /// Only these routines, and what they call [default: all]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    /// One module that needs only the standard library
    Python,
    /// C99 without allocation, for int, bool, char and compared text
    C,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let loaded = Loaded::without_errors(&args.file, &args.import)?;
    let program = &loaded.program;
    let target = match args.to {
        Language::Python => Target::Python,
        Language::C => Target::C,
    };
    let compiled = tl_codegen::compile(program, &chosen(program, &args.only)?, target);
    out.write_all(compiled.text.as_bytes())?;

    let locator = loaded.locator();
    let refusals =
        Vec::from_iter(compiled.refusals.iter().map(|Refusal { routine, location, reason }| {
            let message = format!(
                "`{}` is left out of the C file: it {reason}",
                program.routine(*routine).name
            );
            let mut refusal = locator.error("", *location, message);
            refusal.help =
                Some("use `--to python`, or name the other routines with `--only`".into());
            refusal
        }));
    report::print(&refusals);
    Ok(Status::found_if(!refusals.is_empty()))
}

fn chosen(program: &Program, names: &[String]) -> Result<Vec<RoutineId>, Failure> {
    let mut routines = tl_codegen::routines(program);
    let is_named =
        |id: RoutineId, name: &str| *program.routine(id).name == *name.trim().trim_matches('`');
    if let Some(name) = names.iter().find(|name| !routines.iter().any(|&id| is_named(id, name))) {
        return Err(Failure::usage(format!("there is no table or procedure `{name}`")));
    }
    routines.retain(|&id| names.is_empty() || names.iter().any(|name| is_named(id, name)));
    Ok(routines)
}
