use std::{io::Write, path::PathBuf};

use tl_formats::{import::Format, tfortran};

use crate::{
    failure::{Failure, Outcome, Status},
    input::{self, ImportArgs},
    output::Output,
    report,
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
    let options = ImportArgs::reading(Format::Tfortran).0;
    let build = input::workspace().build(input::path_of(&args.file), &options)?;
    let (file, locator) = (&build.file, build.locator());
    let Some(import) = file.import.as_ref().filter(|import| !import.has_errors()) else {
        return Err(Failure::Refused(locator.import_findings(file)));
    };
    let fortran =
        tfortran::preprocess(&import.original, &file.settings.limits).map_err(|errors| {
            Failure::Refused(
                errors.iter().filter_map(|it| locator.import_finding(file, it)).collect(),
            )
        })?;
    report::print(&locator.import_findings(file));
    out.write_all(fortran.as_bytes())?;
    Ok(Status::Success)
}
