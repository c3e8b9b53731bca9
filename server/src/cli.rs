//! The command line. Each command is a module with its `Args` and its `run`.

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use crate::{failure::Outcome, output::Output};

macro_rules! commands {
    ($($command:ident $module:ident,)*) => {
        #[derive(Subcommand)]
        enum Command {
            $($command($module::Args),)*
        }

        impl Command {
            fn run(self, out: &mut Output) -> Outcome {
                match self {
                    $(Self::$command(args) => $module::run(args, out),)*
                }
            }
        }
    };
}

mod batch;
mod check;
mod compile;
mod completions;
mod diff;
mod expand;
mod explain;
mod export;
mod fmt;
mod graph;
mod import;
mod lsp;
mod masks;
mod preprocess;
mod report;
mod run;
mod simplify;
mod test;
mod truth;

// In the order of `--help`.
commands! {
    Check check,
    Run run,
    Test test,
    Batch batch,
    Simplify simplify,
    Diff diff,
    Fmt fmt,
    Masks masks,
    Graph graph,
    Report report,
    Truth truth,
    Expand expand,
    Compile compile,
    Preprocess preprocess,
    Import import,
    Export export,
    Explain explain,
    Lsp lsp,
    Completions completions,
}

/// Checks, runs, simplifies and converts decision tables
#[derive(Parser)]
#[command(name = "tl", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  tl check                     Find overlaps and gaps in every table below this folder
  tl run fare.tl 'Fare(61)'    Evaluate a call
  tl help check                Show a command's options and examples";

pub fn run(given: &[OsString]) -> Outcome {
    let command = Cli::parse_from(arguments(given)).command;
    let mut out = Output::open();
    let outcome = command.run(&mut out);
    let flushed = out.conclude(|_| Ok(()));
    outcome.and_then(|status| Ok(flushed.map(|()| status)?))
}

/// No option of `tl run` has a space, a digit or a bracket after its dash, so `-2 * x` is an
/// expression. A space before it keeps clap from taking it for an option.
fn arguments(given: &[OsString]) -> impl Iterator<Item = OsString> {
    let is_run = given.get(1).is_some_and(|command| command == "run");
    given.iter().map(move |argument| match argument.to_str() {
        Some(text) if is_run && is_negation(text) => format!(" {text}").into(),
        _ => argument.clone(),
    })
}

fn is_negation(argument: &str) -> bool {
    let rest = argument.strip_prefix('-').filter(|rest| !rest.starts_with('-'));
    rest.is_some_and(|rest| !rest.chars().all(char::is_alphabetic))
}
