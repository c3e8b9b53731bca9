mod json;
mod text;

use std::path::Path;

use tl_analysis::formula::{Formula, ObjectProgram, TranslationStep, Truth};
use tl_program::{Code, Severity, translation::TranslationError};
use tl_syntax::LineIndex;

use crate::{
    failure::{Failure, Outcome, Status},
    input::{self, ImportArgs, Input},
    output::Output,
    report::{Diagnostic, Place},
};

/// The most rows, and the most steps, that are listed.
const LISTED: usize = 1_000;
/// What stands for the file in an error's place.
const NAME: &str = "<formula>";

/// Say whether a Boolean formula is always true, and show its truth table or its object program
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl truth '(p implies q) and p implies q'      The verdict and the truth table
  tl truth 'a ≡ b ⊃ c' --false                  Only the rows in which it is false
  tl truth 'a and (not b or c)' --steps --code  How it is translated, and into what
  tl truth 'a + b * c'                          An arithmetic formula's object program")]
pub struct Args {
    /// The formula; `-` reads it from standard input
    #[arg(allow_hyphen_values = true)]
    formula: String,

    /// Show the rows in which it is false
    #[arg(long = "false")]
    false_rows: bool,

    /// Show the object program
    #[arg(long)]
    code: bool,

    /// Show the translator's steps: its action, its stack and its output
    #[arg(long)]
    steps: bool,

    /// Show the object program in XOR and AND alone
    #[arg(long)]
    xor_and: bool,

    /// The form of the answer
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// A formula, and what was asked of it beyond its object program.
struct Answer {
    formula: Formula,
    /// `None` for an arithmetic formula.
    truth: Option<Truth>,
    steps: Option<Vec<TranslationStep>>,
    xor_and: Option<ObjectProgram>,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let text = match &*args.formula {
        "-" => Input::read(Path::new("-"), &ImportArgs::default())?.text().to_owned(),
        // A formula may start with a sign, so a mistyped flag gets this far.
        flag if flag.starts_with("--") && !flag.contains(' ') => {
            let failure = Failure::usage(format!("`tl truth` has no option `{flag}`"));
            return Err(failure.with_help("`tl help truth` lists its options"));
        }
        formula => formula.to_owned(),
    };
    let limits = &input::workspace().settings(Path::new("-"))?.limits;
    let formula = Formula::parse(text.trim_end(), limits).map_err(|error| refusal(&text, error))?;
    let truth = formula.truth().transpose().map_err(|why| {
        let diagnostic = Diagnostic::on_file(Code::LimitExceeded, NAME, why.to_string());
        Failure::Refused(vec![Diagnostic { help: Some(why.help().into()), ..diagnostic }])
    })?;
    if truth.is_none() && (args.false_rows || args.xor_and) {
        let failure =
            Failure::usage("an arithmetic formula has no false rows, and no XOR and AND form");
        return Err(failure.with_help("`--code` and `--steps` show its translation"));
    }
    let answer = Answer {
        truth,
        steps: args.steps.then(|| formula.steps().take(LISTED).collect()),
        xor_and: args.xor_and.then(|| formula.xor_and()).flatten(),
        formula,
    };
    match args.format {
        Format::Text => text::write(&answer, &args, out)?,
        Format::Json => json::write(&answer, out)?,
    }
    Ok(Status::Success)
}

fn refusal(
    text: &str,
    TranslationError { code, span, message, help }: TranslationError,
) -> Failure {
    let place = Place::in_text(NAME.into(), text, &LineIndex::new(text), span.range());
    Failure::Refused(vec![Diagnostic {
        help,
        ..Diagnostic::at(code.name(), Severity::Error, place, message)
    }])
}
