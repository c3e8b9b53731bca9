mod csv;
mod decode;
mod json;
mod pipeline;
mod plan;
mod split;

use std::{
    fs::File,
    io::{self, IsTerminal, Read, Write},
    num::NonZero,
    path::{Path, PathBuf},
    thread,
};

use encoding_rs::Encoding;
use indicatif::{ProgressBar, ProgressStyle};
use tl_engine::Engine;
use tl_workspace::call::DEFAULT_STEPS;

use self::{
    csv::{Csv, Spelling},
    decode::Decoding,
    json::JsonLines,
    pipeline::{Pipeline, Tally},
    plan::Plan,
    split::Splitter,
};
use super::run::DmnArgs;
use crate::{
    failure::{Failure, Outcome, Status},
    input::{ImportArgs, Loaded},
    output::{self, Output},
    report::{counted, printable},
};

/// Run a table on each record of a JSON Lines or CSV file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl batch fare.tl Fare riders.jsonl               One line of JSON for each record
  tl batch fees.xlsx Fees orders.csv --keep id     CSV in gives CSV out
  echo '{\"age\": 61}' | tl batch fare.tl Fare")]
pub struct Args {
    /// The file with the table
    file: PathBuf,

    /// The table, or `TABLE@LABEL`; fields are matched to its inputs by name
    table: String,

    /// The records [default: standard input]
    records: Option<PathBuf>,

    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    /// Fields to copy into each result, such as an id
    #[arg(long, value_name = "FIELD,…", value_delimiter = ',')]
    keep: Vec<String>,

    /// The form of the records [default: by the file's name, or else its content]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// The encoding of the records [default: UTF-8, or a guess for the lines that are not]
    #[arg(long, value_name = "NAME", value_parser = decode::encoding_named)]
    encoding: Option<&'static Encoding>,

    /// Add the rules that were chosen to each result, in order
    #[arg(long)]
    rules: bool,

    /// Fail a record that seems to misspell an optional input, such as `ncdYears` for `ncd_years`
    #[arg(long)]
    strict: bool,

    /// Fail a record after N steps: loop rounds, jumps and calls
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS)]
    max_steps: u64,

    #[command(flatten)]
    dmn: DmnArgs,

    #[command(flatten)]
    spelling: Spelling,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[value(alias = "json")]
    Jsonl,
    Csv,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let path = args.records.as_deref().filter(|path| *path != "-");
    if path.is_none() && args.file == Path::new("-") {
        return Err(Failure::usage(
            "the table and the records cannot both come from standard input",
        ));
    }
    let loaded = Loaded::without_errors(&args.file, &args.import)?;
    let engine = Engine::new(&loaded.program);
    let plan = Plan::new(&loaded, &engine, &args)?;

    let name = path.map_or("<stdin>".into(), Path::to_string_lossy);
    let unreadable = |error: io::Error| Failure::cannot("read", &name, &error);
    let (bytes, size) = open(path).map_err(unreadable)?;
    let progress = progress_bar(size);
    let longest = loaded.program.limits().file_bytes;
    let bytes = Decoding::new(Box::new(progress.wrap_read(bytes)), &name, args.encoding, longest);
    let mut splitter = Splitter::new(bytes, &name, longest);
    let start = splitter.start()?;
    let format = args.format.or_else(|| format_of(path?)).unwrap_or_else(|| format_in(&start));

    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let jobs = args.jobs.map_or_else(cores, usize::from);
    let tally = match format {
        _ if start.trim().is_empty() => Ok(Tally::default()),
        Format::Jsonl => {
            let dialect = JsonLines::new(&plan, &name, &start)?;
            Pipeline::new(&plan, splitter, out, &progress).run(&dialect, jobs)
        }
        Format::Csv => {
            let dialect = Csv::new(&plan, &name, &mut splitter, &args.spelling)?;
            out.write_all(&dialect.header())?;
            Pipeline::new(&plan, splitter, out, &progress).run(&dialect, jobs)
        }
    };
    progress.finish_and_clear();
    let Tally { records, failures } = tally?;
    if records == 0 {
        out.flush()?;
        output::message(format_args!("note: `{}` has no records", printable(&name)));
    } else if failures > 0 || !progress.is_hidden() {
        out.flush()?;
        output::message(format_args!("{}, {failures} failed.", counted(records, "record")));
    }
    Ok(Status::found_if(failures > 0))
}

/// The bytes, and how many there are if that is known.
fn open(path: Option<&Path>) -> io::Result<(Box<dyn Read + Send>, Option<u64>)> {
    let Some(path) = path else { return Ok((Box::new(io::stdin()), None)) };
    let file = File::open(path)?;
    let size = Some(file.metadata()?).filter(|it| it.is_file()).map(|it| it.len());
    Ok((Box::new(file), size))
}

fn format_of(path: &Path) -> Option<Format> {
    match &*path.extension()?.to_string_lossy().to_lowercase() {
        "csv" | "tsv" => Some(Format::Csv),
        "jsonl" | "ndjson" | "json" => Some(Format::Jsonl),
        _ => None,
    }
}

/// The first record may be a bad one, so the next few have a say.
fn format_in(start: &str) -> Format {
    let mut lines = start.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_json = start.trim_start().starts_with(['{', '['])
        || lines.by_ref().take(10).any(|line| line.starts_with("{\"") && line.ends_with('}'));
    if is_json { Format::Jsonl } else { Format::Csv }
}

fn progress_bar(size: Option<u64>) -> ProgressBar {
    // Results that run down the terminal are their own progress.
    if io::stdout().is_terminal() || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let (bar, template) = match size {
        Some(size) => (ProgressBar::new(size), "{bar:30} {percent:>3}%  {msg}  {eta} left"),
        None => (ProgressBar::new_spinner(), "{spinner} {msg}"),
    };
    let style = ProgressStyle::with_template(template);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
