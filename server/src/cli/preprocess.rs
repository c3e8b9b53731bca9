use std::{io::Write, path::PathBuf};

use tl_formats::{import::Format, tfortran};

use crate::{
    failure::{Failure, Outcome, Status},
    input::{ImportArgs, Input},
    output::Output,
};

/// Print a TFORTRAN program as plain FORTRAN
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl preprocess gcd.tf > gcd.f && gfortran -std=legacy gcd.f")]
pub struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let mut input = Input::read(&args.file, &ImportArgs::reading(Format::Tfortran))?;
    if let Some(import) = input.import.as_mut().filter(|import| !import.has_errors()) {
        match tfortran::preprocess(&import.original, &input.settings.limits) {
            Ok(fortran) => {
                out.write_all(fortran.as_bytes())?;
                return Ok(Status::Success);
            }
            Err(errors) => import.findings = errors,
        }
    }
    Err(Failure::Refused(input.build().locator().findings()))
}
