//! The requests of the npm package: check, load and call.

use std::{collections::HashMap, sync::Arc};

use serde::Deserialize;
use serde_json::{Value as Json, json};
use tl_engine::{Budget, Engine};
use tl_program::{Value, ir::Variable};
use tl_workspace::{
    Build, CheckOptions, Error,
    call::{self, Arguments, DEFAULT_STEPS, Given, Refusal, Runner, Table},
};

use crate::{files::Source, unusable, wire};

#[derive(Default)]
pub struct Library {
    programs: HashMap<u32, (Arc<Build>, Engine)>,
    latest: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TableName {
    program: u32,
    name: String,
    lists_rules: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Call {
    table: TableName,
    max_steps: Option<u64>,
    now: String,
    /// Whether a record may have fields that are no input.
    allows_other_fields: bool,
    records: Vec<Json>,
}

pub fn check(source: &Source, contents: Vec<Vec<u8>>) -> Result<Json, Error> {
    let options = CheckOptions { read: source.options()?, ..CheckOptions::default() };
    let (workspace, paths) = (source.workspace(contents), std::slice::from_ref(&source.path));
    let mut report =
        workspace.check(paths, &options, |all, job| all.into_iter().map(job).collect());
    report.failures.pop().map_or_else(|| Ok(wire::findings(&report.diagnostics)), Err)
}

impl Library {
    pub fn load(&mut self, source: &Source, contents: Vec<Vec<u8>>) -> Result<Json, Error> {
        let workspace = source.workspace(contents);
        let (build, warnings) = workspace.build_to_run(&source.path, &source.options()?)?;
        let program = &build.program;
        let tables = call::tables(program).into_iter().map(|id| &*program.routine(id).name);
        self.latest += 1;
        let loaded = json!({
            "program": self.latest,
            "tables": Vec::from_iter(tables),
            "warnings": wire::findings(&warnings),
        });
        self.programs.insert(self.latest, (Arc::clone(&build), Engine::new(program)));
        Ok(loaded)
    }

    /// Whether there was such a program.
    pub fn free(&mut self, program: u32) -> bool {
        self.programs.remove(&program).is_some()
    }

    pub fn describe(&self, name: &TableName) -> Result<Json, Error> {
        let (table, _) = self.table(name)?;
        let input = |input: &Variable| {
            let mut json = json!({ "name": *input.name, "type": input.ty.to_string() });
            if let Some(domain) = &input.domain {
                json["domain"] = domain.to_string().into();
            }
            json
        };
        let outputs = table.results.iter();
        let outputs = outputs.map(|it| json!({ "name": it.name, "type": it.ty.to_string() }));
        Ok(json!({
            "inputs": Json::from_iter(table.inputs().iter().map(input)),
            "outputs": Json::from_iter(outputs),
        }))
    }

    /// For each record, its result as an array, or its error as an object.
    pub fn call(&self, call: Call) -> Result<Json, Error> {
        let (table, engine) = self.table(&call.table)?;
        let budget = Budget::steps(call.max_steps.unwrap_or(DEFAULT_STEPS));
        let (mut runner, mut arguments) =
            (Runner::new(&table, engine, budget), Arguments::new(&table));
        runner.set_now(call::moment(&call.now)?);
        let locator = table.build.locator();
        let answers = call.records.into_iter().map(|record| {
            let values = read(&table, &mut arguments, record, call.allows_other_fields);
            match values.and_then(|values| runner.run(values)) {
                Ok(values) => wire::record(table.results.iter().map(|it| &*it.name).zip(values)),
                Err(refusal) => wire::call_error(&refusal.located(&table.routine().name, &locator)),
            }
        });
        Ok(answers.collect())
    }

    fn table(&self, name: &TableName) -> Result<(Table, &Engine), Error> {
        let (build, engine) =
            self.programs.get(&name.program).ok_or_else(|| unusable("the rules were freed"))?;
        Ok((Table::named(build, &name.name, name.lists_rules)?, engine))
    }
}

fn read<'a>(
    table: &Table,
    arguments: &'a mut Arguments<'_>,
    record: Json,
    allows_other_fields: bool,
) -> Result<&'a [Value], Refusal> {
    let fields = match wire::given(record) {
        Given::Fields(fields) => fields,
        other => {
            return Err(Refusal::bad_input(format!("the inputs must be an object, not {other}")));
        }
    };
    arguments.clear();
    let mut unknown = Vec::new();
    for (name, given) in fields {
        match table.field(&name) {
            Some(field) => arguments.set(&name, field, given)?,
            None if allows_other_fields => unknown.push(name),
            None => return Err(table.unknown_input(&name)),
        }
    }
    arguments.finish(|| unknown)
}
