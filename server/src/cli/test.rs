//! `tl test`.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use tl_workspace::{Sought, testing::TestResults};

use crate::{
    failure::{Failure, Failures, Outcome, Status},
    input::{self, ImportArgs, Loaded},
    output::{self, Output},
    report::{Text, counted},
    threads,
};

/// Run the `test` lines of files and folders, and name the rules that none reached
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl test                        Every .tl file below this folder
  tl test fares.tl --all-rules   Fail unless the tests reach every rule")]
pub struct Args {
    /// Files and folders; `-` is standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Fail if a rule is reached by no test
    #[arg(long)]
    all_rules: bool,

    /// End a test after so many loop rounds, jumps and calls
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    max_steps: u64,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let (mut all, mut failures) = (TestResults::default(), Failures::default());
    let files = input::search(&args.paths, Sought::Extensions(&["tl"]), &mut failures);
    for results in threads::map(files, |path| test(&path, args.max_steps)) {
        match results {
            Ok(results) => all.merge(results),
            Err(failure) => failures.report(failure),
        }
    }
    let status = failures.status();
    let (reached, rules) = all.coverage.counts();
    let has_failed = !all.failures.is_empty() || args.all_rules && reached < rules;
    if all.passed + all.failures.len() > 0 {
        out.conclude(|out| write(&all, out))?;
    } else if status == Status::Success {
        output::message("There are no tests. A test is a line such as `test Fare(61) = 0`.");
    }
    Ok(status.max(Status::found_if(has_failed)))
}

fn test(path: &Path, steps: u64) -> Result<TestResults, Failure> {
    let loaded = Loaded::without_errors(path, &ImportArgs::default())?;
    input::workspace().release(path);
    Ok(input::workspace().test(&loaded.build, steps))
}

fn write(results: &TestResults, out: &mut Output) -> io::Result<()> {
    let text = Text::new(out.is_coloured());
    for failure in &results.failures {
        writeln!(out, "{}\n", text.diagnostic(failure))?;
    }
    if let lines @ [_, ..] = &results.coverage.unreached()[..] {
        writeln!(out, "{}\n", lines.join("\n"))?;
    }
    let (passed, failed) = (results.passed, results.failures.len());
    write!(out, "{}: {passed} passed, {failed} failed.", counted(passed + failed, "test"))?;
    match results.coverage.counts() {
        (_, 0) => writeln!(out)?,
        (reached, rules) => writeln!(out, " Rules reached: {reached} of {rules}.")?,
    }
    out.flush()
}
