//! Calls a table for a host program: named values in, named results out.
//!
//! A binding turns its own values into [`Given`] ones without a thought for types. [`Arguments`]
//! matches them to the inputs of a [`Table`], and a [`Runner`] gives one value for each of the
//! table's result fields, or a [`Refusal`].

mod arguments;
mod given;
mod refusal;
mod runner;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_program::{
    FileId, LabelId, Program, RoutineId, Type,
    any::{self, Moment},
    ir::{Routine, RoutineKind, Variable},
};

pub use self::{
    arguments::{Arguments, Field},
    given::Given,
    refusal::{CallError, Refusal},
    runner::Runner,
};
use crate::{Build, Error};

/// The steps that one call may take, unless its caller says otherwise.
pub const DEFAULT_STEPS: u64 = 10_000_000;

/// A routine that can be called, and where to enter it.
pub struct Table {
    pub build: Arc<Build>,
    pub id: RoutineId,
    pub entry: Option<LabelId>,
    /// Whether a result lists the rules that were chosen.
    pub lists_rules: bool,
    /// The outputs; then `written`, if the table writes lines; then `rules`, if they are listed.
    pub results: Vec<ResultField>,
    fields: FxHashMap<Box<str>, Field>,
}

#[derive(Clone, Debug)]
pub struct ResultField {
    pub name: String,
    pub ty: Type,
}

impl Table {
    /// `name` is a routine's, with or without backticks, or `TABLE@LABEL`.
    pub fn named(build: &Arc<Build>, name: &str, lists_rules: bool) -> Result<Self, Error> {
        let is_whole_name = build.program.routine_named(name.trim_matches('`')).is_some();
        let (name, label) = match name.rsplit_once('@') {
            Some((name, label)) if !is_whole_name => (name, Some(label.trim_matches('`'))),
            _ => (name, None),
        };
        let id = routine_named(build, name)?;
        let routine = build.program.routine(id);
        let unknown = |label| Error::unusable(format!("`{}` has no label `{label}`", routine.name));
        let entry = label.map(|label| routine.label_named(label).ok_or_else(|| unknown(label)));
        Ok(Self {
            build: Arc::clone(build),
            id,
            entry: entry.transpose()?,
            lists_rules,
            results: result_fields(routine, lists_rules),
            fields: arguments::fields(routine.parameters()),
        })
    }

    pub fn routine(&self) -> &Routine {
        self.build.program.routine(self.id)
    }

    pub fn inputs(&self) -> &[Variable] {
        self.routine().parameters()
    }

    /// What the field of this name in a record is to the table; `None` if it is nothing.
    pub fn field(&self, name: &str) -> Option<Field> {
        self.fields.get(name).copied()
    }
}

/// The root's tables, and its other named routines that have a grid.
pub fn tables(program: &Program) -> Vec<RoutineId> {
    let tables = program.routines(FileId::ROOT).filter(|(_, routine)| {
        let has_grid = || routine.kind.is_named() && !routine.grids().is_empty();
        matches!(routine.kind, RoutineKind::Table { .. }) || has_grid()
    });
    tables.map(|(id, _)| id).collect()
}

/// The routine of this name, which may be in backticks.
pub fn routine_named(build: &Build, name: &str) -> Result<RoutineId, Error> {
    /// A file may have hundreds.
    const MOST_NAMED: usize = 20;
    let (program, name) = (&build.program, name.trim_matches('`'));
    program.routine_named(name).ok_or_else(|| {
        let error = Error::unusable(format!("`{}` has no table `{name}`", build.file.name()));
        let names =
            Vec::from_iter(tables(program).into_iter().map(|id| &*program.routine(id).name));
        let more = if names.len() > MOST_NAMED { ", …" } else { "" };
        let help =
            format!("its tables are `{}`{more}", names[..names.len().min(MOST_NAMED)].join("`, `"));
        if names.is_empty() { error } else { error.with_help(help) }
    })
}

/// The moment that a caller gives for FEEL's `now()`.
pub fn moment(text: &str) -> Result<Moment, Error> {
    any::parse_moment(text).ok_or_else(|| {
        Error::unusable(format!("`now` must be like 2026-01-31T09:00:00Z, but is `{text}`"))
    })
}

/// An output that is named like one of the added fields gets `_` after its name.
fn result_fields(routine: &Routine, lists_rules: bool) -> Vec<ResultField> {
    let outputs = routine.outputs.iter().map(|&id| routine.local(id));
    let mut fields = Vec::from_iter(
        outputs.map(|it| ResultField { name: it.name.to_string(), ty: it.ty.clone() }),
    );
    let written = routine.effects.writes_output.then_some("written");
    for added in written.into_iter().chain(lists_rules.then_some("rules")) {
        let mut free = added.to_owned();
        while fields.iter().any(|field| field.name == free) {
            free.push('_');
        }
        if let Some(output) = fields.iter_mut().find(|field| field.name == added) {
            output.name = free;
        }
        fields.push(ResultField { name: added.into(), ty: Type::set_of(Type::Text) });
    }
    fields
}
