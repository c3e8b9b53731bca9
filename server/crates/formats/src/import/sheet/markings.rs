//! Findings about how a table's cells look: struck through, raised, or with a false percent sign.

use tl_program::Code;

use super::layout::RawTable;
use super::page::{Cell, Marking};
use super::words;
use crate::finding::{ImportFinding, excerpt};

/// More findings of one kind would say nothing new.
const MOST: usize = 20;

pub(super) fn report(table: &RawTable, findings: &mut Vec<ImportFinding>) {
    let lines = || table.inputs.iter().chain(&table.outputs);
    let struck = (0..table.rules.len()).filter_map(|rule| {
        let mut cells = lines().chain(&table.names).map(|line| &line.cells[rule]);
        cells.find(|cell| cell.marking == Marking::Struck)
    });
    findings.extend(struck.take(MOST).map(struck_rule));
    for line in lines() {
        if line.heading.marking == Marking::Struck {
            let message = format!(
                "{} is struck through, but its column still counts",
                excerpt(&line.heading.text)
            );
            findings.push(ImportFinding::warning(line.heading.origin.clone(), message));
        }
        findings.extend(line.cells.iter().filter_map(misleading).take(MOST));
        if let Some(cell) = line.cells.iter().find(|cell| cell.marking == Marking::UnscaledPercent)
        {
            let message = format!(
                "{} is read as the share that it shows, a hundredth of the stored number",
                excerpt(&cell.text)
            );
            findings.push(ImportFinding::note(cell.origin.clone(), message));
        }
    }
}

pub(super) fn struck_rule(cell: &Cell) -> ImportFinding {
    let message = format!("{} is struck through, but its rule still counts", excerpt(&cell.text));
    ImportFinding::warning(cell.origin.clone(), message)
        .with_help("delete the rule, or start its row with `//`; if it holds, remove the strike")
}

pub(super) fn misleading(cell: &Cell) -> Option<ImportFinding> {
    let (message, help) = match cell.marking {
        Marking::PartlyStruck => (
            format!(
                "a part of this cell is struck through, and only {} is read",
                excerpt(&cell.text)
            ),
            "delete the struck part",
        ),
        Marking::Raised
            if words::before(&cell.text, &["m2", "m3", "cm2", "cm3", "km2"]).is_none() =>
        {
            (
                format!("the superscript is read as plain characters, in {}", excerpt(&cell.text)),
                "put a footnote in a column of notes",
            )
        }
        _ => return None,
    };
    Some(ImportFinding::new(Code::MisleadingFormat, cell.origin.clone(), message).with_help(help))
}
