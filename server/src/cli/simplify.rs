use std::{io::Write, path::PathBuf};

use tl_analysis::simplify::{Rewrite, rewrites};

use crate::{
    failure::{Outcome, Status},
    input::{ImportArgs, Loaded},
    output::{self, Output},
    report::{counted, printable},
};

/// Print a file with each table in as few rules as decide alike
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl simplify fare.tl            Print the file with its grids simplified
  tl simplify fare.tl --write    Replace the file
  tl simplify fare.csv           Print a table of another tool as simplified TL")]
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
    if args.write {
        input.writable_path()?;
    }
    let rewrites = rewrites(program);
    let text = Rewrite::apply_all(program, &rewrites);
    if args.write {
        input.replace(&text)?;
    } else {
        out.write_all(text.as_bytes())?;
        out.flush()?;
    }

    let locator = loaded.locator();
    for Rewrite { table, location, rules_before, rules_after, .. } in &rewrites {
        let (place, before) = (locator.place(*location), counted(*rules_before, "rule"));
        output::message(printable(&format!(
            "{place}: `{table}` goes from {before} to {rules_after}"
        )));
    }
    if rewrites.is_empty() {
        output::message(printable(&format!("{}: nothing to simplify", input.name())));
    }
    Ok(Status::Success)
}
