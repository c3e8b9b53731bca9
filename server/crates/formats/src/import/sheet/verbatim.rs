//! A grid with labels, jumps or assignments to its inputs is a program, which DMN's terms cannot
//! hold. Its cells are TL already, so they pass into a draft as they are.

use super::layout::{Line, RawTable};
use super::page::Cell;
use crate::import::{HitPolicy, ImportFinding, Options};
use crate::naming::tidy_name;
use crate::writer::{self, Placed, PlacedGrid, PlacedRule, Writer};

pub(super) fn is_program(raw: &RawTable) -> bool {
    raw.arrangement.is_guessed()
        && raw.outputs.iter().any(|line| {
            let stub = line.heading.text.to_lowercase().replace("go to", "goto");
            let target = line.heading.text.split_once('=').map(|(target, _)| target.trim());
            stub.split(' ').next() == Some("goto")
                && raw.inputs.iter().any(|input| input.heading.text.contains(':'))
                || target.is_some_and(|target| {
                    stub.ends_with(['+', '-', '*', '/'])
                        || raw.inputs.iter().any(|input| input.is_named(target))
                })
        })
}

pub(super) fn draft(
    raw: &RawTable,
    options: &Options,
    findings: &mut Vec<ImportFinding>,
) -> Writer {
    let message =
        format!("`{}` is a program that declares nothing, so it becomes a draft", raw.name);
    let help = "it is checked; to run it, import it and declare its inputs and outputs";
    findings.push(ImportFinding::note(raw.origin.clone(), message).with_help(help));

    let stubs = |lines: &[Line]| lines.iter().map(|line| placed(&line.heading)).collect();
    let rules = raw.rules.iter().enumerate().map(|(index, rule)| {
        let cells = |lines: &[Line]| {
            let cells = lines.iter().map(|line| placed(&line.cells[index]));
            cells.map(|(text, origin)| (text.into(), origin)).collect()
        };
        let name = rule.name.clone().unwrap_or_else(|| format!("R{}", index + 1));
        PlacedRule {
            name: (writer::name(&name), rule.origin.clone()),
            conditions: cells(&raw.inputs),
            actions: cells(&raw.outputs),
            notes: rule.notes.clone(),
        }
    });
    let (conditions, actions) = (stubs(&raw.inputs), stubs(&raw.outputs));
    let hit = options.hit.or(raw.hit).unwrap_or(HitPolicy::Unique).clause();

    let mut writer = Writer::default();
    writer.comments(&raw.comments, &raw.origin);
    writer.line(&format!("draft table {}{hit}", writer::name(&raw.name)), &raw.origin);
    writer.grid(&PlacedGrid { conditions, actions, rules: rules.collect() }, &raw.origin);
    writer.line("end", &raw.origin);
    writer
}

fn placed(cell: &Cell) -> Placed {
    let stays_inside = !cell.text.contains(['|', '`'])
        && !cell.text.contains("//")
        && !cell.text.contains("--")
        && cell.text.matches('"').count().is_multiple_of(2);
    let text = if stays_inside { tidy_name(&cell.text) } else { writer::undefined(&cell.text) };
    (text, cell.origin.clone())
}
