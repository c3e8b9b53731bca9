//! A [`Model`] as TL: one table for each decision.

mod allow;
mod body;
mod call;
mod conditions;
mod days;
mod expression;
mod print;
mod results;
mod routine;
mod term;
mod variable;

use rustc_hash::FxHashMap;
use tl_program::Limits;

use self::routine::Routine;
use self::variable::Variable;
use super::HitPolicy;
use super::ImportFinding;
use super::model::{Logic, Model, Table};
use super::sentence::Sentences;
use crate::finding::check_size;
use crate::naming::Namer;
use crate::writer::Writer;

/// What a caller needs to know of a table.
struct Signature {
    inputs: Vec<Variable>,
    /// Each with the name by which FEEL reads it.
    outputs: Vec<(String, Variable)>,
}

enum Progress {
    Waiting,
    /// It waits for a decision that it reads. Reading it now would close a circle.
    Started,
    Done(Signature),
}

/// The functions of TL that lowering may call.
const BUILT_INS: [&str; 7] = ["abs", "ceil", "date", "floor", "max", "min", "round"];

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
    let hiding: Vec<_> = names.clone().enumerate().filter(|(_, n)| BUILT_INS.contains(n)).collect();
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
    let count = model.decisions.len();
    let mut progress: Vec<_> = (0..count).map(|_| Progress::Waiting).collect();
    let mut tables: Vec<_> = (0..count).map(|_| Writer::default()).collect();
    let (mut bytes, mut types) = (0, FxHashMap::default());

    // A table's inputs include those of the tables that it calls, so these come first.
    let mut stack: Vec<usize> = (0..count).rev().collect();
    while let Some(index) = stack.pop() {
        if matches!(progress[index], Progress::Done(_)) {
            continue;
        }
        progress[index] = Progress::Started;
        match Routine::new(model, index, &progress, limits).lower(&types) {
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
                let Signature { inputs, outputs } = &lowered.signature;
                for variable in inputs.iter().chain(outputs.iter().map(|(_, output)| output)) {
                    types.entry(variable.name.clone()).or_insert_with(|| variable.ty.clone());
                }
                findings.extend(lowered.findings);
                tables[index] = lowered.writer;
                if let Logic::Table(Table { hit: HitPolicy::Priority, .. }) =
                    model.decisions[index].logic
                {
                    let table = &mut tables[index];
                    table.ranked.push(0..table.text.len());
                }
                progress[index] = Progress::Done(lowered.signature);
            }
        }
    }
    let mut writer = Writer::default();
    tables.into_iter().for_each(|table| writer.append(table));
    Ok(writer)
}

fn check_sizes(model: &Model, limits: &Limits) -> Result<(), ImportFinding> {
    for decision in &model.decisions {
        if let Logic::Table(table) = &decision.logic {
            check_size(table.rules.len(), table.inputs.len(), &decision.origin, limits)?;
        }
    }
    Ok(())
}
