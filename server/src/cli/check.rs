use std::{
    collections::{HashMap, HashSet},
    io::{self, Write},
    path::{Path, PathBuf},
};

use tl_formats::import;
use tl_program::{FileId, Severity};

use crate::{
    failure::{Failure, Failures, Outcome, Status},
    input::{self, ImportArgs, Input, Loaded},
    output::{self, Output},
    report::{self, Diagnostic, Text, counted, shell_word},
    threads,
};

/// After this many findings of one code in a file, the text gives each of the rest one line.
const SHOWN_IN_FULL: usize = 20;

const NOTHING_CHECKED: &str = "Checked 0 files: a folder is searched for .tl and .dmn files that \
    are not ignored. Spreadsheets and Markdown files must be named.";

/// Find overlaps, gaps and other faults in files and folders
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl check                                  Every .tl and .dmn file below this folder
  tl check fares.tl prices.xlsx             Any file that `tl import` reads
  tl check --format sarif > findings.sarif  For code scanning")]
pub struct Args {
    /// Files and folders; `-` is standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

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
    let files = input::search(&args.paths, &["tl", "dmn"]);
    let (mut found, mut checked, mut failures) = (Vec::new(), 0, Failures::default());
    let mut errors_seen = HashSet::new();
    for result in threads::map(files, |path| check(&path?, &args.import)) {
        match result {
            Ok(mut diagnostics) | Err(Failure::Refused(mut diagnostics)) => {
                drop_repeats(&mut diagnostics, &mut errors_seen);
                found.extend(diagnostics);
                checked += 1;
            }
            Err(failure) => failures.report(failure),
        }
    }
    let status = failures.status();
    out.conclude(|out| match args.format {
        Format::Text => write_text(&found, out),
        Format::Json => report::json::write(&found, out),
        Format::Github => report::github::write(&found, out),
        Format::Sarif => report::sarif::write(&found, status == Status::Success, out),
    })?;
    if checked == 0 && status == Status::Success {
        output::message(NOTHING_CHECKED);
    } else if checked > 0 && args.format == Format::Text {
        output::message(summary(checked, &found));
    }
    Ok(status.max(Status::found_if(found.iter().any(|found| found.severity > Severity::Hint))))
}

/// A file's findings, and the errors of the files that it uses.
fn check(path: &Path, import: &ImportArgs) -> Result<Vec<Diagnostic>, Failure> {
    let loaded = Input::read(path, import)?.build();
    let Loaded { input, program } = &loaded;
    let own = tl_analysis::check(program);
    let of_used_files = program.findings().filter(|finding| {
        finding.severity == Severity::Error
            && program.file_of(finding.place.location.item) != FileId::ROOT
    });
    let locator = loaded.locator();
    let mut found = locator.findings();
    found.extend(own.iter().chain(of_used_files).map(|finding| locator.diagnostic(finding)));
    found.retain_mut(|diagnostic| {
        diagnostic.command = replay(diagnostic, input, import);
        input.grade(diagnostic)
    });
    found.sort_by(Diagnostic::by_place);
    Ok(found)
}

/// The command that fails as the finding says.
fn replay(diagnostic: &Diagnostic, input: &Input, import: &ImportArgs) -> Option<String> {
    let expression = shell_word(diagnostic.detail.as_ref()?.replay.as_ref()?);
    let options = match import::Format::of(input.name()) {
        Some(import::Format::Tfortran) => return None,
        Some(_) => import.spelled(),
        None => String::new(),
    };
    let file = match input.name() {
        _ if input.is_stdin() => "-".into(),
        name if name.starts_with('-') => format!("./{name}"),
        name => name.into(),
    };
    Some(format!("tl run {} {expression}{options}", shell_word(&file)))
}

/// Several files may use one that has an error.
fn drop_repeats(found: &mut Vec<Diagnostic>, seen: &mut HashSet<String>) {
    let key = |found: &Diagnostic| {
        let file = input::tidy(Path::new(&*found.place.file));
        format!("{file:?} {:?} {}", found.place.start, found.message)
    };
    let is_error = |found: &Diagnostic| found.severity == Severity::Error;
    found.retain(|found| !is_error(found) || !seen.contains(&key(found)));
    seen.extend(found.iter().filter(|found| is_error(found)).map(key));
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

fn summary(files: usize, found: &[Diagnostic]) -> String {
    let count = |severity| found.iter().filter(|found| found.severity == severity).count();
    let counts = [Severity::Error, Severity::Warning, Severity::Hint].map(|s| (count(s), s.name()));
    let counts = counts.iter().filter(|(count, _)| *count > 0).map(|&(n, name)| counted(n, name));
    let counts =
        if found.is_empty() { "no findings".into() } else { Vec::from_iter(counts).join(", ") };
    format!("Checked {}: {counts}.", counted(files, "file"))
}
