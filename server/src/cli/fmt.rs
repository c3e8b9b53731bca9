use std::{
    io::Write,
    ops::Range,
    path::{Path, PathBuf},
};

use tl_formats::import::Format;
use tl_program::{
    FileId, Program, Source,
    ir::{Expr, ExprKind, Node},
};
use tl_syntax::format::{self, Spelling};
use tl_workspace::Sought;

use crate::{
    failure::{Failure, Failures, Outcome, Status},
    input::{self, ImportArgs, Input},
    output::{self, Output},
    report::{counted, printable},
    threads,
};

/// Align the grids in files and folders
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl fmt                    Rewrite every .tl file below this folder
  tl fmt --check            Only name the files that would change
  tl fmt --ascii - < a.tl   Print the file with `and` for `∧`, and so on")]
pub struct Args {
    /// Files and folders; `-` formats standard input to standard output [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Change nothing; name each file that is not formatted, and fail if there is one
    #[arg(long)]
    check: bool,

    /// Spell symbols as the papers do: ¬ ∧ ≤ ∈ λ[
    #[arg(long, conflicts_with = "ascii")]
    unicode: bool,

    /// Spell symbols in ASCII: not and <= in lambda[
    #[arg(long)]
    ascii: bool,
}

/// What became of one file.
struct Formatted {
    name: String,
    is_changed: bool,
    /// The result for standard input.
    bytes: Option<Vec<u8>>,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let (mut changed, mut unchanged, mut failures) = (0, 0, Failures::default());
    let files = input::search(&args.paths, Sought::Extensions(&["tl"]), &mut failures);
    let mut printed = Vec::new();
    for result in threads::map(files, |path| format_file(&path, &args)) {
        match result {
            Ok(Formatted { bytes: Some(bytes), .. }) => printed.extend(bytes),
            Ok(Formatted { is_changed: false, .. }) => unchanged += 1,
            Ok(Formatted { name, .. }) => {
                changed += 1;
                if args.check {
                    writeln!(printed, "{}", printable(&name))?;
                }
            }
            Err(failure) => failures.report(failure),
        }
    }
    out.conclude(|out| out.write_all(&printed))?;
    if changed + unchanged > 0 {
        let verb = if args.check { "would be reformatted" } else { "reformatted" };
        output::message(format_args!(
            "{} {verb}, {unchanged} already formatted.",
            counted(changed, "file")
        ));
    }
    Ok(failures.status().max(Status::found_if(args.check && changed > 0)))
}

fn format_file(path: &Path, args: &Args) -> Result<Formatted, Failure> {
    if Format::of(&path.to_string_lossy()).is_some() {
        return Err(Failure::usage(format!("`{}` is not a TL file", path.display())));
    }
    let input = Input::read(path, &ImportArgs::default())?;
    input::workspace().release(path);
    let source = match (args.unicode, args.ascii) {
        (true, _) => respelled(&input, Spelling::Unicode)?,
        (_, true) => respelled(&input, Spelling::Ascii)?,
        _ => input.source.clone(),
    };
    let text = format::format(&source.document);
    let bytes = match (args.check, input.is_stdin()) {
        (true, _) => None,
        (false, true) => Some(input.encode(&text)?),
        (false, false) => input.replace(&text).map(|()| None)?,
    };
    Ok(Formatted { name: input.name().into(), is_changed: text != input.text(), bytes })
}

/// The file in one spelling, once it is shown to be the same program.
fn respelled(input: &Input, spelling: Spelling) -> Result<Source, Failure> {
    let program_of = |source| input::workspace().program_with(&input.0, source);
    let before = program_of(input.source.clone());
    let own = own_words(&before);
    let is_own = |word: Range<usize>| {
        let later = own.partition_point(|range| range.start <= word.start);
        own[..later].last().is_some_and(|range| range.end >= word.end)
    };
    let source =
        Source::new(input.name(), format::respell(&input.source.document, spelling, &is_own));
    if !is_same_program(&before, &program_of(source.clone())) {
        let message = format!("`{}` would mean something else in that spelling", input.name());
        let help =
            "fix its errors, and rename what is called like an operator, such as `union` or `inf`";
        return Err(Failure::found(message).with_help(help));
    }
    Ok(source)
}

/// The bytes of the names, of the words of phrases, and of a draft's undefined words, in order.
fn own_words(program: &Program) -> Vec<Range<usize>> {
    let mut words = Vec::new();
    for unit in program.units(FileId::ROOT) {
        let mut add = |span| words.push(program.resolve(unit.id.at(span)).1);
        unit.index.references.iter().for_each(|reference| add(reference.span));
        for routine in &unit.routines {
            routine.walk(&mut |node| {
                if let Node::Expr(Expr { kind: ExprKind::Undefined(_), span, .. }) = node {
                    add(*span);
                }
            });
        }
    }
    words.sort_by_key(|range| (range.start, range.end));
    words
}

fn is_same_program(a: &Program, b: &Program) -> bool {
    let codes = |program: &Program| Vec::from_iter(program.findings().map(|finding| finding.code));
    fn bodies(program: &Program) -> impl Iterator<Item = impl PartialEq> {
        program.routines(FileId::ROOT).map(|(_, routine)| (&routine.prologue, &routine.body))
    }
    codes(a) == codes(b) && bodies(a).eq(bodies(b))
}
