use std::{io::Write, path::PathBuf};

use tl_analysis::simplify::{Rewrite, rewrites};
use tl_formats::{edit::Original, import::Format};

use crate::{
    failure::{Failure, Outcome, Status},
    input::{self, ImportArgs, Loaded},
    output::{self, Output},
    report::{counted, printable},
};

/// Print a file with fewer rules in its tables, and the same results
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl simplify fare.tl            Print the file with its grids simplified
  tl simplify fare.tl --write    Replace the file
  tl simplify fare.csv           Print a table of another tool as simplified TL
  tl simplify fare.dmn --write   Edit the rules in the file, and leave all else as it is")]
pub struct Args {
    /// The file; `-` is standard input
    file: PathBuf,

    /// Replace the file instead of printing it
    #[arg(long)]
    write: bool,

    #[command(flatten)]
    import: ImportArgs,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let loaded = Loaded::without_errors(&args.file, &args.import)?;
    let Loaded { input, program, .. } = &loaded;
    let original = tl_ide::original_of(input).filter(|_| args.write);
    if args.write && (original.is_none() || input.is_stdin()) {
        input.writable_path()?;
    }
    let rewrites = rewrites(program);
    let mut are_made = vec![true; rewrites.len()];
    match original {
        Some(original) => are_made = write_original(&loaded, original, &rewrites)?,
        None if args.write => input.replace(&Rewrite::apply_all(program, &rewrites))?,
        None => {
            out.write_all(Rewrite::apply_all(program, &rewrites).as_bytes())?;
            out.flush()?;
        }
    }

    let locator = loaded.locator();
    for (rewrite, is_made) in rewrites.iter().zip(are_made) {
        let Rewrite { table, location, rules_before, rules_after, .. } = rewrite;
        let (place, before) = (locator.place(*location), counted(*rules_before, "rule"));
        output::message(printable(&match is_made {
            true => format!("{place}: `{table}` goes from {before} to {rules_after}"),
            false => format!(
                "{place}: `{table}` keeps its {before}: this file cannot express the {rules_after} that TL needs"
            ),
        }));
    }
    if rewrites.is_empty() {
        output::message(printable(&format!("{}: nothing to simplify", input.name())));
    }
    Ok(Status::Success)
}

/// Gives for each rewrite whether the file could express it.
fn write_original(
    loaded: &Loaded,
    original: Original<'_>,
    rewrites: &[Rewrite],
) -> Result<Vec<bool>, Failure> {
    let (path, name) = (&loaded.input.path, loaded.input.name());
    if !matches!(original.format, Format::Dmn | Format::Csv | Format::Tsv | Format::Markdown) {
        return Err(Failure::usage(format!("`{name}` is never rewritten"))
            .with_help("only TL, DMN, CSV, TSV and Markdown files are"));
    }
    let (text, are_made) = tl_ide::simplified_original(&loaded.program, original, rewrites);
    if are_made.contains(&true) {
        let trouble = |cause: String| Failure::trouble(format!("cannot write `{name}`: {cause}"));
        let old = std::fs::read(path).map_err(|error| trouble(error.to_string()))?;
        input::write(path, &original.encode(&text, &old).map_err(|reason| trouble(reason.0))?)?;
    }
    Ok(are_made)
}
