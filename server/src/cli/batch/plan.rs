//! What is done with each record, whatever its form.

use std::{
    borrow::Cow,
    collections::HashSet,
    sync::{PoisonError, RwLock},
};

use tl_engine::{Engine, ErrorCode, RunError};
use tl_program::{
    LabelId, RoutineId, Type,
    ir::{Routine, Variable},
};
use tl_workspace::records::NearMiss;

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
    /// The inputs whose misspelling has been named.
    misspelt: RwLock<HashSet<String>>,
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
            misspelt: RwLock::default(),
        })
    }

    pub fn inputs(&self) -> &'command [Variable] {
        self.table.parameters()
    }

    /// The type of each of the outputs.
    pub fn output_types(&self) -> Vec<Type> {
        let types = self.table.outputs.iter().map(|&id| self.table.local(id).ty.clone());
        types.chain(self.table.effects.writes_output.then(|| Type::set_of(Type::Text))).collect()
    }

    /// Fails the record, or warns of each input once.
    pub fn weigh(&self, near_misses: &[NearMiss]) -> Result<(), Refusal> {
        for miss in near_misses {
            if self.is_strict {
                return Err(Refusal::bad_input(miss.message()));
            }
            let is_known = self.misspelt.read().is_ok_and(|known| known.contains(&miss.meant));
            let known = || self.misspelt.write().unwrap_or_else(PoisonError::into_inner);
            if !is_known && known().insert(miss.meant.clone()) {
                output::message(printable(&format!(
                    "warning: {} It is null in such records, and `--strict` fails them",
                    miss.message()
                )));
            }
        }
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
}
