//! What is done with each record, whatever its form.

use std::{
    collections::HashSet,
    sync::{PoisonError, RwLock},
};

use tl_engine::{Budget, Engine};
use tl_program::{Type, Value, any::Moment, ir::Variable};
use tl_workspace::{
    call::{Refusal, Runner, Table},
    records::NearMiss,
};

use super::Args;
use crate::{failure::Failure, input::Loaded, output, report::printable};

/// The field that says why a record has no result.
const ERROR: &str = "error";

pub struct Plan<'command> {
    engine: &'command Engine,
    args: &'command Args,
    table: Table,
    /// One time for all records.
    now: Moment,
    pub keep: &'command [String],
    /// The names of a result's fields between those that are kept and any list of rules.
    pub outputs: Vec<String>,
    pub lists_rules: bool,
    /// The outputs of a run that has failed under `--on-failure null`.
    nulls: Vec<Value>,
    /// The inputs whose misspelling has been named.
    misspelt: RwLock<HashSet<String>>,
}

impl<'command> Plan<'command> {
    pub fn new(
        loaded: &Loaded,
        engine: &'command Engine,
        args: &'command Args,
    ) -> Result<Self, Failure> {
        let table = Table::named(&loaded.build, &args.table, args.rules)?;
        let mut fields = field_names(&table);
        for (index, field) in args.keep.iter().enumerate() {
            if fields.contains(field) || field == ERROR || args.keep[..index].contains(field) {
                let message =
                    format!("`{field}` cannot be kept: the results have a field of that name");
                return Err(Failure::usage(message));
            }
        }
        fields.pop_if(|_| args.rules);
        Ok(Self {
            engine,
            args,
            table,
            now: args.dmn.now(),
            keep: &args.keep,
            nulls: vec![Value::Null; fields.len()],
            outputs: fields,
            lists_rules: args.rules,
            misspelt: RwLock::default(),
        })
    }

    pub fn inputs(&self) -> &[Variable] {
        self.table.inputs()
    }

    /// The type of each of the outputs.
    pub fn output_types(&self) -> Vec<Type> {
        self.table.results[..self.outputs.len()].iter().map(|field| field.ty.clone()).collect()
    }

    pub fn runner(&self) -> Runner<'_> {
        let mut runner = Runner::new(&self.table, self.engine, Budget::steps(self.args.max_steps));
        runner.set_now(self.now);
        runner
    }

    /// One value for each of the outputs.
    pub fn run<'runner>(
        &'runner self,
        runner: &'runner mut Runner<'_>,
        arguments: &[Value],
    ) -> Result<&'runner [Value], Refusal> {
        match runner.run(arguments) {
            Ok(results) => Ok(&results[..self.outputs.len()]),
            Err(Refusal::Run(error)) if self.args.dmn.gives_null(error.code) => Ok(&self.nulls),
            Err(refusal) => Err(refusal),
        }
    }

    /// Under `--strict` a near miss fails the record. Otherwise it gets a warning, once for each input.
    pub fn check_spelling(&self, near_misses: &[NearMiss]) -> Result<(), Refusal> {
        for miss in near_misses {
            if self.args.strict {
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
fn field_names(table: &Table) -> Vec<String> {
    let mut fields = Vec::from_iter(table.results.iter().map(|field| field.name.clone()));
    if let Some(index) = fields.iter().position(|field| field == ERROR) {
        let mut free = ERROR.to_owned();
        while fields.contains(&free) {
            free.push('_');
        }
        fields[index] = free;
    }
    let routine = table.routine();
    for (own, field) in routine.outputs.iter().map(|&id| &*routine.local(id).name).zip(&fields) {
        if own != field {
            output::message(format_args!("note: the output `{own}` is `{field}` in the results"));
        }
    }
    fields
}
