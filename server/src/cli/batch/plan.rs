//! What is done with each record, whatever its form.

use std::{borrow::Cow, sync::Once};

use tl_engine::{Engine, ErrorCode, RunError};
use tl_program::{
    LabelId, RoutineId, Type,
    ir::{Routine, Variable},
};

use super::Args;
use crate::{failure::Failure, input::Loaded, output, report::printable, running};

/// The field that takes the lines of a table that writes.
const WRITTEN: &str = "written";

/// The field of `--rules`.
const RULES: &str = "rules";

/// The field that says why a record has no result.
const ERROR: &str = "error";

pub struct Plan<'command> {
    pub engine: &'command Engine,
    pub id: RoutineId,
    pub entry: Option<LabelId>,
    pub steps: u64,
    pub table: &'command Routine,
    pub keep: &'command [String],
    /// The names of a result's fields after those that are kept.
    pub outputs: Vec<String>,
    pub lists_rules: bool,
    is_strict: bool,
    /// For each input, the note on a field that misspells it.
    near_miss_notes: Vec<Once>,
}

/// Why a record has no result.
pub enum Refusal {
    Record(ErrorCode, String),
    Run(RunError),
}

impl<'command> Plan<'command> {
    pub fn new(
        loaded: &'command Loaded,
        engine: &'command Engine,
        args: &'command Args,
    ) -> Result<Self, Failure> {
        let is_whole_name = loaded.program.routine_named(args.table.trim_matches('`')).is_some();
        let (name, label) = match args.table.rsplit_once('@') {
            Some((name, label)) if !is_whole_name => (name, Some(label.trim_matches('`'))),
            _ => (&*args.table, None),
        };
        let id = running::table_named(loaded, name)?;
        let table = loaded.program.routine(id);
        let unknown = |label| Failure::usage(format!("`{}` has no label `{label}`", table.name));
        let entry = label
            .map(|label| table.label_named(label).ok_or_else(|| unknown(label)))
            .transpose()?;

        let outputs = output_fields(table, args.rules);
        for (index, field) in args.keep.iter().enumerate() {
            let is_own = field == ERROR || args.rules && field == RULES;
            if outputs.contains(field) || is_own || args.keep[..index].contains(field) {
                let message =
                    format!("`{field}` cannot be kept: the results have a field of that name");
                return Err(Failure::usage(message));
            }
        }
        Ok(Self {
            engine,
            id,
            entry,
            steps: args.max_steps,
            table,
            keep: &args.keep,
            outputs,
            lists_rules: args.rules,
            is_strict: args.strict,
            near_miss_notes: table.parameters().iter().map(|_| Once::new()).collect(),
        })
    }

    pub fn inputs(&self) -> &'command [Variable] {
        self.table.parameters()
    }

    /// A record lacks this optional input, and has `field` where `meant` was probably meant.
    pub fn near_miss(&self, input: usize, field: &str, meant: &str) -> Result<(), Refusal> {
        let message = || format!("`{field}` is no input; did you mean `{meant}`?");
        if self.is_strict {
            return Err(Refusal::bad_input(message()));
        }
        self.near_miss_notes[input].call_once(|| {
            let (message, name) = (message(), &self.inputs()[input].name);
            output::message(printable(&format!(
                "warning: {message} `{name}` is null in such records, and `--strict` fails them"
            )));
        });
        Ok(())
    }
}

/// An output that is named like a field of the batch's own gets `_` after its name.
fn output_fields(table: &Routine, lists_rules: bool) -> Vec<String> {
    let written = table.effects.writes_output.then_some(WRITTEN);
    let mut fields =
        Vec::from_iter(table.outputs.iter().map(|&id| table.local(id).name.to_string()));
    for own in written.into_iter().chain(lists_rules.then_some(RULES)).chain([ERROR]) {
        let Some(index) = fields.iter().position(|field| field == own) else { continue };
        let mut free = own.to_owned();
        while fields.contains(&free) {
            free.push('_');
        }
        output::message(format_args!("note: the output `{own}` is `{free}` in the results"));
        fields[index] = free;
    }
    fields.extend(written.map(str::to_owned));
    fields
}

impl Refusal {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Self::Record(ErrorCode::BadInput, message.into())
    }

    /// The message names the table that refused, if one did.
    pub fn code_and_message(&self) -> (ErrorCode, Cow<'_, str>) {
        match self {
            Self::Record(code, message) => (*code, message.into()),
            Self::Run(error) => match &error.table {
                Some(table) if !error.message.contains(&format!("of `{table}`")) => {
                    (error.code, format!("{}, in `{table}`", error.message).into())
                }
                _ => (error.code, error.message.as_str().into()),
            },
        }
    }

    /// For a field that is not of its input's type.
    pub fn mismatch(input: &Variable, found: &str) -> Self {
        const LONGEST: usize = 60;
        let wanted = match input.ty.required() {
            Type::Int => "a whole number".to_owned(),
            Type::Decimal => "a number".to_owned(),
            Type::Bool => "true or false".to_owned(),
            Type::Char => "one character".to_owned(),
            Type::Date => "a date such as \"2026-01-31\"".to_owned(),
            Type::Text => "a text".to_owned(),
            ty => format!("of type `{ty}`"),
        };
        let end = found.floor_char_boundary(LONGEST);
        let more = if end < found.len() { "…" } else { "" };
        Self::bad_input(format!(
            "`{}` must be {wanted}, but is {}{more}",
            input.name,
            &found[..end]
        ))
    }
}
