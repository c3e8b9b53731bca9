mod console;
mod dmn;
mod trace;

use std::{
    io::{self, IsTerminal, Write},
    path::PathBuf,
    sync::atomic::AtomicBool,
};

use tl_engine::{Budget, Engine, ErrorCode, Machine, RunError};
use tl_program::{FileId, Program, RoutineId, Severity, Type, Value, any::Moment, ir::RoutineKind};

pub use self::dmn::{ClockArgs, DmnArgs};
use self::{console::Console, trace::Tracer};
use crate::{
    failure::{Failure, Outcome, Status},
    input::{ImportArgs, Loaded},
    output::Output,
    report::{self, Diagnostic, Locator, printable, shell_word},
    running,
};

/// Evaluate expressions, a file's `eval` lines or its main program
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tl run fare.tl                           Its `eval` lines, or else its main program
  tl run fare.tl 'Fare(61, false)'         A call
  tl run gcd.tl 'Gcd@1(12, 18)' --trace    From a label, showing how each rule is chosen")]
pub struct Args {
    /// The file; `-` is standard input
    file: PathBuf,

    /// What to evaluate, such as 'Fare(61)' [default: the `eval` lines, or else the main program]
    #[arg(value_name = "EXPR")]
    expressions: Vec<String>,

    /// Show the rules that still match after each condition, the rule chosen and its actions
    #[arg(long)]
    trace: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Fail a run after N steps: loop rounds, jumps and calls [default: no limit]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    #[command(flatten)]
    dmn: DmnArgs,

    #[command(flatten)]
    import: ImportArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args, out: &mut Output) -> Outcome {
    let loaded = Loaded::without_errors(&args.file, &args.import)?;
    let mut engine = Engine::new(&loaded.program);
    let (now, is_cut_off) = (args.dmn.now(), &AtomicBool::new(false));
    let steps = args.max_steps.unwrap_or(u64::MAX);
    let budget = Budget { cancel: Some(is_cut_off), ..Budget::steps(steps) };
    let mut runner =
        Runner { args: &args, loaded: &loaded, out, status: Status::Success, now, is_cut_off };
    if args.expressions.is_empty() {
        let mut machine = Machine::new(&engine, budget);
        for routine in own_runs(&loaded)? {
            runner.run(&mut machine, &loaded.program, routine)?;
        }
    }
    for expression in &args.expressions {
        let (program, routine) = loaded.program.with_expression(expression);
        engine = engine.updated(&program);
        if program.has_errors() {
            runner.refuse(&program)?;
        } else {
            runner.run(&mut Machine::new(&engine, budget), &program, routine)?;
        }
    }
    Ok(runner.status)
}

/// The file's `eval` lines, or else its main program.
fn own_runs(Loaded { input, program, .. }: &Loaded) -> Result<Vec<RoutineId>, Failure> {
    let evals =
        program.routines(FileId::ROOT).filter(|(_, routine)| routine.kind == RoutineKind::Eval);
    let evals = Vec::from_iter(evals.map(|(id, _)| id));
    if !evals.is_empty() {
        return Ok(evals);
    }
    program.main().map(|main| vec![main]).ok_or_else(|| {
        let call = running::tables(program).first().map_or("EXPR".into(), |&id| {
            let table = program.routine(id);
            let inputs = Vec::from_iter(table.parameters().iter().map(|input| &*input.name));
            format!("{}({})", tl_syntax::quote_name(&table.name), inputs.join(", "))
        });
        let name = input.name();
        Failure::usage(format!("`{name}` has no `eval` line and no main program")).with_help(
            format!("say what to evaluate: tl run {} {}", shell_word(name), shell_word(&call)),
        )
    })
}

struct Runner<'command> {
    args: &'command Args,
    loaded: &'command Loaded,
    out: &'command mut Output,
    status: Status,
    now: Moment,
    is_cut_off: &'command AtomicBool,
}

impl Runner<'_> {
    fn run(
        &mut self,
        machine: &mut Machine<'_>,
        program: &Program,
        routine: RoutineId,
    ) -> io::Result<()> {
        let tracer = self.args.trace.then(|| Tracer::new(program));
        let room = (self.args.format == Format::Json).then_some(program.limits().value_bytes);
        let mut console = Console::new(self.out, room, tracer, self.is_cut_off, self.now);
        let result = match machine.call(routine, None, &[], &mut console) {
            Err(error) if self.args.dmn.gives_null(error.code) => Ok(Value::Null),
            result => result,
        };
        let kept = console.finish()?;
        self.status = self.status.max(Status::found_if(result.is_err()));
        match (self.args.format, result) {
            (Format::Text, Ok(value)) => self.write_value(program, routine, &value),
            (Format::Text, Err(error)) => self.print(&[self.diagnostic(program, &error)]),
            (Format::Json, Ok(value)) => {
                writeln!(self.out, r#"{{"value":{},{kept}}}"#, value.json())
            }
            (Format::Json, Err(error)) => {
                let place = self.locator(program).place(error.location);
                self.out.write_all(br#"{"error":{"#)?;
                running::write_run_error_fields(&error, self.out)?;
                running::write_place_fields(&place, self.out)?;
                writeln!(self.out, "}},{kept}}}")
            }
        }
    }

    fn write_value(&mut self, program: &Program, id: RoutineId, value: &Value) -> io::Result<()> {
        let routine = program.routine(id);
        let is_eval_line = self.args.expressions.is_empty() && routine.kind == RoutineKind::Eval;
        match program.text(id.item.at(routine.span)) {
            _ if routine.result_type() == Type::Null => Ok(()),
            // A person cannot tell a column of values apart; a script wants them alone.
            expression if is_eval_line && io::stdout().is_terminal() => {
                writeln!(self.out, "{} = {value}", printable(expression))
            }
            _ => writeln!(self.out, "{value}"),
        }
    }

    /// Reports an expression that has errors.
    fn refuse(&mut self, program: &Program) -> io::Result<()> {
        self.status = Status::Found;
        let locator = self.locator(program);
        let errors = program.findings().filter(|finding| finding.severity == Severity::Error);
        let errors = Vec::from_iter(errors.map(|finding| locator.diagnostic(finding)));
        match errors.first().filter(|_| self.args.format == Format::Json) {
            None => self.print(&errors),
            Some(first) => {
                self.out.write_all(br#"{"error":{"#)?;
                running::write_error_fields(first.code, &first.message, &[], self.out)?;
                writeln!(self.out, r#"}},"output":[]}}"#)
            }
        }
    }

    fn diagnostic(&self, program: &Program, error: &RunError) -> Diagnostic {
        let mut diagnostic = self.locator(program).run_error(error);
        if matches!(error.code, ErrorCode::AmbiguousRules | ErrorCode::NoRule) {
            let file = shell_word(self.loaded.input.name());
            diagnostic.help =
                Some(format!("`tl check {file}` lists the gaps and overlaps of every table"));
        }
        diagnostic
    }

    /// Prints after what has been written so far.
    fn print(&mut self, diagnostics: &[Diagnostic]) -> io::Result<()> {
        self.out.flush()?;
        report::print(diagnostics);
        Ok(())
    }

    fn locator<'p>(&self, program: &'p Program) -> Locator<'p>
    where
        Self: 'p,
    {
        self.loaded.build.locator_of(program)
    }
}
