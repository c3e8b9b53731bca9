//! `tl test`.

mod generate;

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use tl_program::any::Moment;
use tl_workspace::{Sought, testing::TestResults};

use super::run::ClockArgs;
use crate::{
    failure::{Failure, Failures, Outcome, Status},
    input::{self, ImportArgs, Loaded},
    output::{self, Output},
    report::{Text, counted},
    running, threads,
};

/// Run `test` lines, prove properties, and name the rules that no test reached
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl test                        Every .tl file below this folder, and DMN test cases in XML
  tl test fares.tl --all-rules   Fail unless the tests reach every rule
  tl test --lcov lcov.info       Write the coverage of rules for other tools
  tl test --generate fares.tl    Print tests for every rule and boundary
  tl test fares.dmn --table Fare --examples fares.csv")]
pub struct Args {
    /// Files and folders; `-` is standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Fail if a rule is reached by no test
    #[arg(long)]
    all_rules: bool,

    /// Run the rows of this CSV file, of inputs and expected outputs, in place of the `test` lines
    #[arg(long, value_name = "FILE", requires = "table", requires = "paths", group = "of_a_table")]
    examples: Option<PathBuf>,

    /// Print `test` lines that reach each rule of a file and both sides of each boundary, expecting the current results
    #[arg(long, requires = "paths", group = "of_a_table", conflicts_with_all = ["all_rules", "lcov"])]
    generate: bool,

    /// Write how often each rule ran to this file, as an LCOV tracefile
    #[arg(long, value_name = "FILE")]
    lcov: Option<PathBuf>,

    /// The table that the examples are for, or to generate tests for
    #[arg(long, value_name = "NAME", requires = "of_a_table")]
    table: Option<String>,

    /// Fail a test after N steps: loop rounds, jumps and calls
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    max_steps: u64,

    #[command(flatten)]
    clock: ClockArgs,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    if args.generate {
        return generate::run(&args.paths, args.table.as_deref(), out);
    }
    let (mut all, mut failures) = (TestResults::default(), Failures::default());
    let files = input::search(&args.paths, Sought::Extensions(&["tl", "xml"]), &mut failures);
    let now = args.clock.now();
    for results in threads::map(files, |path| test(&path, &args, now)) {
        match results {
            Ok(results) => all.merge(results),
            Err(failure) => failures.report(failure),
        }
    }
    if let Some(Err(failure)) =
        args.lcov.as_ref().map(|path| input::write(path, all.coverage.lcov().as_bytes()))
    {
        failures.report(failure);
    }
    let status = failures.status();
    let (reached, rules) = all.coverage.counts();
    let has_failed = !all.failures.is_empty() || args.all_rules && reached < rules;
    if all.passed + all.failures.len() + all.undecided.len() > 0 {
        out.conclude(|out| write(&all, out))?;
    } else if status == Status::Success {
        output::message("There are no tests. A test is a line such as `test Fare(61) = 0`.");
    }
    Ok(status.max(Status::found_if(has_failed)))
}

fn test(path: &Path, args: &Args, now: Moment) -> Result<TestResults, Failure> {
    let (steps, now) = (args.max_steps, Some(now));
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml")) {
        match input::workspace().test_cases(path, steps, now)? {
            Some(results) => return Ok(results),
            // A folder may hold any other XML.
            None if !args.paths.iter().any(|named| named == path) => {
                return Ok(TestResults::default());
            }
            None => {}
        }
    }
    let loaded = Loaded::without_errors(path, &ImportArgs::default())?;
    input::workspace().release(path);
    if let Some((examples, name)) = args.examples.as_ref().zip(args.table.as_ref()) {
        let table = running::table_named(&loaded, name)?;
        return Ok(input::workspace().test_against(&loaded.build, table, examples, steps, now)?);
    }
    Ok(input::workspace().test(&loaded.build, steps, now))
}

fn write(results: &TestResults, out: &mut Output) -> io::Result<()> {
    let text = Text::new(out.is_coloured());
    for failure in results.undecided.iter().chain(&results.failures) {
        writeln!(out, "{}\n", text.diagnostic(failure))?;
    }
    if let lines @ [_, ..] = &results.coverage.unreached()[..] {
        writeln!(out, "{}\n", lines.join("\n"))?;
    }
    let (passed, failed) = (results.passed, results.failures.len());
    let undecided = results.undecided.len();
    write!(
        out,
        "{}: {passed} passed, {failed} failed",
        counted(passed + failed + undecided, "test")
    )?;
    write!(
        out,
        "{}.",
        if undecided > 0 { format!(", {undecided} undecided") } else { String::new() }
    )?;
    match results.coverage.counts() {
        (_, 0) => writeln!(out)?,
        (reached, rules) => writeln!(out, " Rules reached: {reached} of {rules}.")?,
    }
    out.flush()
}
