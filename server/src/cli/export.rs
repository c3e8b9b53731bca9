use std::{
    io::Write,
    path::{Path, PathBuf},
};

use tl_workspace::export::Target;

use crate::{
    failure::{Failure, Outcome, Status},
    input::{self, ImportArgs, Loaded},
    output::Output,
    report,
};

/// Write a file's tables as DMN, a workbook, CSV or Markdown
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl export fares.dmn -o fares.xlsx --findings    Hand a model to an analyst, with its faults marked
  tl export fares.xlsx -o fares.dmn               Turn the edited workbook back into a model
  tl export fares.tl --to markdown

The result is read again and compared as by `tl diff`. If a table would give other results, or the
format cannot hold it, nothing is written.")]
pub struct Args {
    /// The file, in any format that TL reads; `-` is standard input
    file: PathBuf,

    /// The format to write [default: by the extension of the output]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<Format>,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// In a workbook, colour the cells that have findings, and explain each in a note
    #[arg(long)]
    findings: bool,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// DMN 1.3, with a diagram
    Dmn,
    /// An Excel workbook, with a sheet for each table
    Xlsx,
    Csv,
    #[value(alias = "md")]
    Markdown,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let output = args.output.as_deref().filter(|path| path.as_os_str() != "-");
    let format = args.to.or_else(|| format_of(output?)).ok_or_else(|| {
        Failure::usage("the format to write is not clear")
            .with_help("give `--to dmn`, `xlsx`, `csv` or `markdown`")
    })?;
    let target = match format {
        Format::Dmn => Target::Dmn,
        Format::Xlsx => Target::Xlsx,
        Format::Csv => Target::Csv,
        Format::Markdown => Target::Markdown,
    };
    if args.findings && target != Target::Xlsx {
        return Err(Failure::usage("only a workbook can show findings")
            .with_help("give `--to xlsx`, or use `tl report`"));
    }
    if target == Target::Xlsx && args.output.is_none() {
        return Err(Failure::usage("a workbook is no text").with_help("name its file with `-o`"));
    }
    if output.is_some_and(|output| is_same_file(output, &args.file)) {
        return Err(Failure::usage("the output is the file that is read")
            .with_help("name another with `-o`"));
    }
    let build = Loaded::without_errors(&args.file, &args.import)?.build;
    let export = input::workspace().export(&build, target, args.findings)?;
    match output {
        Some(path) => input::write(path, &export.bytes)?,
        None => out.write_all(&export.bytes)?,
    }
    report::print(&export.warnings);
    Ok(Status::Success)
}

fn format_of(path: &Path) -> Option<Format> {
    clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
