//! The sentence that tells how a file was read.

use super::layout::{Arrangement, Line, RawTable};
use crate::finding::excerpt;

/// The most names that a sentence lists.
const MOST: usize = 4;

/// How one table was read.
pub(super) struct Reading {
    name: String,
    manner: String,
    columns: String,
    /// Whether it is a row of names with one rule a row, which needs no explanation by itself.
    pub is_plain: bool,
}

impl Reading {
    pub fn of(table: &RawTable) -> Self {
        let layout = match table.arrangement {
            Arrangement::Rows | Arrangement::Typed => "one rule a row",
            Arrangement::Columns => "one rule a column",
            Arrangement::Cross => "a cross table",
            Arrangement::Dmn => "a table in DMN's layout",
            Arrangement::Camunda => "a table in Camunda's layout",
            Arrangement::Drools => "a decision table of Drools",
        };
        let names = |noun, lines: &[Line]| {
            let names = listed(lines.iter().map(|line| excerpt(&line.name())).collect());
            format!("the {noun}{} {names}", if lines.len() == 1 { "" } else { "s" })
        };
        let (inputs, outputs) = (names("input", &table.inputs), names("output", &table.outputs));
        Self {
            name: excerpt(&table.name),
            manner: [layout]
                .into_iter()
                .chain(table.features.iter().copied())
                .collect::<Vec<_>>()
                .join(", "),
            columns: if table.inputs.is_empty() {
                format!("it has {outputs}")
            } else {
                format!("it has {inputs}, and {outputs}")
            },
            is_plain: table.features.is_empty()
                && matches!(table.arrangement, Arrangement::Rows | Arrangement::Typed),
        }
    }
}

pub(super) fn sentence(readings: &[Reading]) -> String {
    if let [Reading { manner, columns, .. }] = readings {
        return format!("this file is read as {manner}; {columns}");
    }
    let each = readings.iter().map(|it| format!("{} as {}", it.name, it.manner));
    format!("this file is read as {} tables: {}", readings.len(), listed(each.collect()))
}

/// `a, b and c`.
fn listed(mut items: Vec<String>) -> String {
    if items.len() > MOST {
        let more = items.drain(MOST - 1..).count();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
