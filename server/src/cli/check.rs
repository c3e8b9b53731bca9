//! `tl check`.

use std::{
    collections::HashMap,
    io::{self, Write},
    path::{Path, PathBuf},
};

use tl_program::Severity;
use tl_workspace::{BaselineChoice, CheckOptions, Report};

use crate::{
    failure::{Failure, Failures, Outcome, Status},
    input::{self, ImportArgs},
    output::{self, Output},
    report::{self, Diagnostic, Text, counted, printable},
    threads,
};

/// After this many findings of one code in a file, the text gives each of the rest one line.
const SHOWN_IN_FULL: usize = 20;

const NOTHING_CHECKED: &str = "Checked 0 files: a folder is searched for .tl and .dmn files that \
    are not ignored. Spreadsheets and Markdown files must be named, here or under [[tables]] in \
    tl.toml.";

/// Find overlaps, gaps and other faults in files and folders
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl check                                  Every rule file below this folder
  tl check fares.tl prices.xlsx             Any file that `tl import` reads
  tl check --write-baseline tl.baseline     Accept today's findings,
  tl check --baseline tl.baseline           and fail only on new ones
  tl check --format sarif > findings.sarif  For code scanning")]
pub struct Args {
    /// Files and folders; `-` is standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Leave out the findings that this baseline lists [default: the `baseline` of tl.toml]
    #[arg(long, value_name = "FILE", group = "known")]
    baseline: Option<PathBuf>,

    /// Write the current errors and warnings to this file, as a baseline
    #[arg(long, value_name = "FILE", group = "known")]
    write_baseline: Option<PathBuf>,

    /// Show the baseline's findings too
    #[arg(long, group = "known")]
    no_baseline: bool,

    /// Exit with 1 also for a fault that was neither shown nor ruled out, which is only a hint
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Github,
    Sarif,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let workspace = input::workspace();
    let baseline = match &args.baseline {
        Some(path) => BaselineChoice::Given(workspace.baseline(path)?),
        None if args.no_baseline || args.write_baseline.is_some() => BaselineChoice::None,
        None => BaselineChoice::OfSettings,
    };
    let with_fingerprints = args.write_baseline.is_some() || args.format == Format::Sarif;
    let options = CheckOptions { read: args.import.0, baseline, with_fingerprints };
    let paths = input::paths_of(&args.paths);
    let mut report = workspace.check(&paths, &options, |files, job| threads::map(files, job));
    let mut failures = Failures::default();
    report.failures.drain(..).for_each(|failure| failures.report(failure.into()));
    input::name_dangling_links(&report.dangling_links);
    if let Some(path) = &args.write_baseline {
        write_baseline(path, &mut report)?;
    }
    let (status, found) = (failures.status(), &report.diagnostics);
    out.conclude(|out| match args.format {
        Format::Text => write_text(found, out),
        Format::Json => report::json::write(found, out),
        Format::Github => report::github::write(found, out),
        Format::Sarif => report::sarif::write(found, status == Status::Success, out),
    })?;
    if report.checked.is_empty() && status == Status::Success {
        output::message(NOTHING_CHECKED);
    } else if !report.checked.is_empty() && args.format == Format::Text {
        output::message(summary(&report));
    }
    if report.stale > 0 {
        let entries = if report.stale == 1 { "entry" } else { "entries" };
        output::message(format_args!(
            "The baseline has {} stale {entries}, which `--write-baseline` would remove.",
            report.stale
        ));
    }
    Ok(status.max(Status::found_if(report.has_faults() || args.strict && report.has_doubts())))
}

/// What is recorded is known from then on, and leaves the report.
fn write_baseline(path: &Path, report: &mut Report) -> Result<(), Failure> {
    let text = input::workspace().renew_baseline(path, report)?;
    input::write(path, text.as_bytes())?;
    let recorded =
        format!("Recorded {} in `{}`.", counted(report.known, "finding"), path.display());
    output::message(printable(&recorded));
    Ok(())
}

fn write_text(found: &[Diagnostic], out: &mut Output) -> io::Result<()> {
    let text = Text::new(out.is_coloured());
    let mut counts: HashMap<(&str, &str), usize> = HashMap::new();
    for of_file in found.chunk_by(|a, b| a.place.file == b.place.file) {
        let mut further = Vec::new();
        // An error may be the cause of the warnings above it.
        let (errors, others): (Vec<_>, Vec<_>) =
            of_file.iter().partition(|found| found.severity == Severity::Error);
        for diagnostic in errors.into_iter().chain(others) {
            let count = counts.entry((&diagnostic.place.file, diagnostic.code)).or_default();
            *count += 1;
            if *count <= SHOWN_IN_FULL {
                writeln!(out, "{}\n", text.diagnostic(diagnostic))?;
            } else {
                further.push(text.brief(diagnostic));
            }
        }
        if !further.is_empty() {
            writeln!(out, "{}\n", further.join("\n"))?;
        }
    }
    Ok(())
}

fn summary(Report { diagnostics: found, checked, known, .. }: &Report) -> String {
    let count = |severity| found.iter().filter(|found| found.severity == severity).count();
    let counts = [Severity::Error, Severity::Warning, Severity::Hint].map(|s| (count(s), s.name()));
    let counts = counts.iter().filter(|(count, _)| *count > 0).map(|&(n, name)| counted(n, name));
    let counts = match (found.is_empty(), known) {
        (true, 0) => "no findings".into(),
        (true, _) => "no new findings".into(),
        (false, _) => Vec::from_iter(counts).join(", "),
    };
    let known =
        if *known > 0 { format!(" ({known} known from the baseline)") } else { String::new() };
    format!("Checked {}: {counts}{known}.", counted(checked.len(), "file"))
}
