//! `tl diff`.

mod json;
mod markdown;
mod text;

use std::path::{Path, PathBuf};

use tl_analysis::diff::{Change, RecordGroup, Replay, Verdict, compare, top_tables};
use tl_engine::Engine;
use tl_program::Program;
use tl_workspace::Unreadable;

use crate::{
    failure::{Failure, Failures, Outcome, Status},
    input::{self, ImportArgs, Loaded},
    output::Output,
};

/// Say whether two versions of each table decide alike, and list the inputs whose result changed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl diff old.tl new.tl
  git show HEAD:fare.tl | tl diff - fare.tl    Review a change before it is committed
  tl diff fare.csv fare.tl --format json       Hold a table against the sheet that it came from
  tl diff ../before . --format markdown        Describe a pull request
  tl diff old.tl new.tl --records may.jsonl    Count the real cases that change

The exit status is 0 only if every table is shown to decide alike.")]
pub struct Args {
    /// The old version: a file, a folder, or `-` for standard input
    old: PathBuf,

    /// The new version
    new: PathBuf,

    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Also fail if an input, an output or an entry is gone, new, renamed or in another place
    #[arg(long)]
    strict: bool,

    /// Run these records, in JSON lines or CSV, through both versions, and count the changes by rule
    #[arg(long, value_name = "FILE")]
    records: Option<PathBuf>,

    /// The table that the records are for [default: the one that no other calls]
    #[arg(long, value_name = "NAME", requires = "records")]
    table: Option<String>,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Markdown,
}

/// The comparison of one pair of files.
struct Comparison {
    /// Its path below the two folders, if folders are compared.
    file: Option<String>,
    changes: Vec<Change>,
    /// The used files of which both versions read the same copy.
    shared: Vec<String>,
    replayed: Option<Replayed>,
}

struct Replayed {
    table: String,
    records: usize,
    groups: Vec<RecordGroup>,
    unreadable: Vec<Unreadable>,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let mut failures = Failures::default();
    let comparisons = match [&args.old, &args.new].map(|path| path.is_dir()) {
        [true, true] => folders(&args, &mut failures)?,
        [false, false] => vec![files(&args)?],
        _ => {
            return Err(Failure::usage("one version is a folder, and the other is not")
                .with_help("name two files, or two folders"));
        }
    };
    match args.format {
        Format::Text => text::write(&comparisons, out)?,
        Format::Json => json::write(&comparisons, out)?,
        Format::Markdown => markdown::write(&comparisons, out)?,
    }
    let is_alike = |change: &Change| {
        matches!(change.verdict, Verdict::Alike { .. }) && !(args.strict && change.breaks_callers)
    };
    let is_clean = |own: &Comparison| {
        own.changes.iter().all(is_alike)
            && own.replayed.iter().all(|own| own.groups.is_empty() && own.unreadable.is_empty())
    };
    Ok(failures.status().max(Status::found_if(!comparisons.iter().all(is_clean))))
}

fn files(args: &Args) -> Result<Comparison, Failure> {
    if args.old == args.new && args.old.as_os_str() == "-" {
        return Err(Failure::usage("only one of the two versions can be standard input"));
    }
    let old = Loaded::version(&args.old, &args.new, &args.import)?;
    let new = Loaded::version(&args.new, &args.old, &args.import)?;
    let replayed = args
        .records
        .as_ref()
        .map(|path| replay([&old.program, &new.program], path, args))
        .transpose()?;
    let shared = input::workspace().shared_files([&old.build, &new.build]);
    Ok(Comparison { file: None, changes: compare(&old.program, &new.program), shared, replayed })
}

/// A file with errors is reported, and the others are still compared.
fn folders(args: &Args, failures: &mut Failures) -> Result<Vec<Comparison>, Failure> {
    if args.records.is_some() {
        return Err(Failure::usage(
            "records are replayed through one pair of files, not through folders",
        ));
    }
    let (mut comparisons, empty) = (Vec::new(), Program::of_text(""));
    for (below, paths) in input::workspace().paired_files([&args.old, &args.new])? {
        let load = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| Loaded::without_errors(path, &args.import)).transpose()
        };
        match load(&paths[0]).and_then(|old| Ok([old, load(&paths[1])?])) {
            Ok(sides) => {
                let [old, new] =
                    sides.each_ref().map(|own| own.as_ref().map_or(&empty, |own| &own.program));
                let shared = match &sides {
                    [Some(old), Some(new)] => {
                        input::workspace().shared_files([&old.build, &new.build])
                    }
                    _ => Vec::new(),
                };
                let file = Some(below.display().to_string());
                comparisons.push(Comparison {
                    file,
                    changes: compare(old, new),
                    shared,
                    replayed: None,
                });
            }
            Err(failure) => failures.report(failure),
        }
    }
    Ok(comparisons)
}

fn replay(programs: [&Program; 2], path: &Path, args: &Args) -> Result<Replayed, Failure> {
    let candidates = top_tables(programs[0], programs[1]);
    let choose = |message: String| {
        let failure = Failure::usage(message);
        if candidates.is_empty() {
            failure
        } else {
            failure.with_help(format!("name one with `--table`: `{}`", candidates.join("`, `")))
        }
    };
    let table = match (&args.table, &*candidates) {
        (Some(name), _) | (None, [name]) => name.trim_matches('`').to_owned(),
        (None, []) => return Err(choose("the two versions have no table in common".into())),
        (None, _) => return Err(choose("it is not clear which table the records are for".into())),
    };
    let engines = programs.map(Engine::new);
    let mut replay = Replay::new(&engines, &table)
        .ok_or_else(|| choose(format!("`{table}` is not a table of both versions")))?;
    let unreadable = input::workspace().replay(path, programs[1].limits(), &mut replay)?;
    Ok(Replayed { table, records: replay.records, groups: replay.into_groups(), unreadable })
}

impl Replayed {
    fn changed(&self) -> usize {
        self.groups.iter().map(|group| group.count).sum()
    }
}
