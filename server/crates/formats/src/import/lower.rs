//! A [`Model`] as TL: one table for each decision.
//!
//! An expression is written in TL's own terms wherever that gives the value that FEEL gives, so
//! that it runs fast and is analysed exactly. The rest becomes calls of `feel`.

mod allow;
mod body;
mod builtin;
mod call;
mod conditions;
mod days;
mod durations;
mod expression;
mod extras;
mod heading;
mod inputs;
mod opaque;
mod paths;
mod policy;
mod print;
mod results;
mod routine;
mod term;
mod truth;
mod unary_tests;
mod variable;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{Code, Limits, Type};

use self::inputs::Input;
use self::routine::{Lowered, Routine};
use self::variable::Variable;
use super::ImportFinding;
use super::model::{Decision, Logic, Model, Role, Table};
use super::sentence::Sentences;
use crate::finding::check_size;
use crate::naming::Namer;
use crate::origin::SourceMap;
use crate::writer::Writer;

/// What a caller needs to know of a table.
struct Signature {
    inputs: Vec<Input>,
    /// Each with the name by which FEEL reads it.
    outputs: Vec<(String, Variable)>,
    shape: Shape,
}

/// What FEEL makes of a table's outputs.
#[derive(Clone, Copy, Default, PartialEq)]
enum Shape {
    /// The value of the only one.
    #[default]
    Single,
    /// A context with an entry for each.
    Record,
    /// A list of contexts: each output is a list with an item for each rule that held.
    Rows,
}

enum Progress {
    Waiting,
    /// It waits for a decision that it reads. Reading it now would close a circle.
    Started,
    Done(Box<Lowered>),
}

pub(super) fn lower(
    mut model: Model,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Result<Writer, ImportFinding> {
    check_sizes(&model, limits)?;
    uncover_built_ins(&mut model, limits, findings)?;
    let mut writer = tables(&model, limits, findings)?;
    writer.sentences = Sentences::of(&model);
    allow::silence(&model, findings);
    Ok(writer)
}

/// Renames each table that would hide a function which the file needs. A trial shows which do.
fn uncover_built_ins(
    model: &mut Model,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Result<(), ImportFinding> {
    let names = model.decisions.iter().map(|decision| decision.name.as_str());
    let hiding: Vec<_> =
        names.clone().enumerate().filter(|(_, n)| builtin::CALLED.contains(n)).collect();
    if hiding.is_empty() {
        return Ok(());
    }
    let mut namer = Namer::reserving(names);
    model.renamed = hiding.iter().map(|&(index, name)| (index, namer.fresh(name))).collect();
    let trial = tables(model, limits, &mut Vec::new())?.text;
    for (index, name) in hiding {
        let starts_word =
            |at: usize| !trial[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
        if trial.match_indices(&format!("{name}(")).any(|(at, _)| starts_word(at)) {
            let message = format!(
                "`{name}` is a function of TL, so this table is `{}`",
                model.table_name(index)
            );
            findings.push(ImportFinding::note(model.decisions[index].origin.clone(), message));
        } else {
            model.renamed.remove(&index);
        }
    }
    Ok(())
}

fn tables(
    model: &Model,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Result<Writer, ImportFinding> {
    let own = |index: &usize| model.decisions[*index].role == Role::Own;
    let mut waiting: Vec<_> = (0..model.decisions.len()).rev().filter(own).collect();
    let mut progress = lower_all(model, waiting.clone(), limits)?;

    // A helper may have been lowered for a call that a later pass did without.
    let mut tables = std::collections::BTreeMap::new();
    while let Some(index) = waiting.pop() {
        if let Progress::Done(lowered) = std::mem::replace(&mut progress[index], Progress::Waiting)
        {
            waiting.extend(&lowered.called);
            tables.insert(index, lowered);
        }
    }
    let (mut writer, mut causes) = (Writer::default(), FxHashSet::default());
    for (index, mut lowered) in tables {
        place(&model.decisions[index], &mut lowered);
        // A vendor's function is one fault, however many cells call it.
        lowered.findings.retain(|finding| match finding.message.split_once("carried over: `") {
            Some((_, cause)) if cause.contains("is no function") => causes.insert(cause.to_owned()),
            _ => true,
        });
        findings.append(&mut lowered.findings);
        writer.append(lowered.writer);
    }
    Ok(writer)
}

/// Lowers the decisions on the `stack`, and first those that they call, whose inputs they pass on.
fn lower_all(
    model: &Model,
    mut stack: Vec<usize>,
    limits: &Limits,
) -> Result<Vec<Progress>, ImportFinding> {
    let count = model.decisions.len();
    let mut progress: Vec<_> = (0..count).map(|_| Progress::Waiting).collect();
    let table_names = (0..count).map(|index| model.table_name(index)).collect();
    let (mut bytes, mut types) = (0, FxHashMap::default());
    while let Some(index) = stack.pop() {
        if matches!(progress[index], Progress::Done(_)) {
            continue;
        }
        progress[index] = Progress::Started;
        match Routine::new(model, index, &progress, &table_names, limits).lower(&types) {
            Err(missing) => stack.extend([index].into_iter().chain(missing)),
            Ok(lowered) => {
                bytes += lowered.writer.text.len();
                if bytes > limits.file_bytes {
                    let origin = model.decisions[index].origin.clone();
                    let what = "as TL, this file has too many bytes";
                    return Err(ImportFinding::limit(
                        origin,
                        what,
                        limits.file_bytes,
                        "file-bytes",
                    ));
                }
                let Signature { inputs, outputs, .. } = &lowered.signature;
                let inputs = inputs.iter().map(|input| &input.state.variable);
                let variables = inputs.chain(outputs.iter().map(|(_, output)| output));
                for variable in variables.filter(|it| it.ty != Type::Any && !model.passes_null) {
                    types.entry(variable.name.clone()).or_insert_with(|| variable.ty.clone());
                }
                progress[index] = Progress::Done(lowered.into());
            }
        }
    }
    Ok(progress)
}

/// Ties a table to its place in the file. One from another file stands at the import.
fn place(decision: &Decision, Lowered { writer, findings, .. }: &mut Lowered) {
    if let Logic::Table(Table { hit, .. }) = decision.logic {
        writer.policies.push((0..writer.text.len(), hit));
    }
    match &decision.role {
        Role::Own => {}
        Role::Helper => findings.retain(|finding| {
            finding.code == Code::LimitExceeded || finding.message.contains("would call itself")
        }),
        Role::Imported(import) => {
            writer.map = SourceMap::default();
            writer.map.mark(0, import.clone());
            findings.retain(|finding| finding.code != Code::ImportNote);
            // The warning stands in the other file.
            for finding in findings {
                finding.origin = import.clone();
                if finding.code == Code::NotImported {
                    finding.code = Code::ImportNote;
                }
            }
        }
    }
}

fn check_sizes(model: &Model, limits: &Limits) -> Result<(), ImportFinding> {
    for decision in &model.decisions {
        if let Logic::Table(table) = &decision.logic {
            check_size(table.rules.len(), table.inputs.len(), &decision.origin, limits)?;
        }
    }
    Ok(())
}
