use std::{io::Write, path::PathBuf};

use tl_program::Severity;

use crate::{
    failure::{Failure, Outcome, Status},
    input::{self, ImportArgs},
    output::Output,
    report,
};

/// Print a DMN model, a workbook, or a table in CSV or Markdown as TL
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl import loan.dmn > loan.tl
  tl import prices.xlsx --outputs price,discount --hit first")]
pub struct Args {
    /// The file, whose extension tells its format
    file: PathBuf,

    #[command(flatten)]
    import: ImportArgs,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let build = input::workspace().build(input::path_of(&args.file), &args.import.0)?;
    let input = &build.file;
    if input.import.is_none() {
        let message = format!("the name `{}` tells no format to import", input.name());
        return Err(Failure::usage(message).with_help("end it in .dmn, .csv, .tsv, .xlsx or .md"));
    }
    out.write_all(input.text().as_bytes())?;
    out.flush()?;

    let said = build.import_findings_and_errors();
    report::print(&said);
    Ok(Status::found_if(said.iter().any(|finding| finding.severity != Severity::Hint)))
}
