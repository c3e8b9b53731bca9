//! The changes of one cell that part two overlapping rules.

use tl_program::{
    Code, Finding, Location, Program,
    ir::{Cell, Entry},
};

use crate::model::{Conditions, Space};

/// A new text for one cell, after which its rule no longer meets the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Narrowing {
    pub rule: String,
    pub cell: Location,
    pub text: String,
    /// Whether the rule also gives up inputs that the other does not take.
    pub leaves_gap: bool,
}

pub(super) struct Change {
    pub rule: usize,
    pub row: usize,
    pub text: String,
    leaves_gap: bool,
}

/// The ways to fix an `ambiguous-rules` finding, the best first.
pub fn narrowings(program: &Program, finding: &Finding) -> Vec<Narrowing> {
    let Location { item, span } = finding.place.location;
    let find = || {
        let detail = finding.detail.as_ref().filter(|_| finding.code == Code::AmbiguousRules)?;
        let (id, routine, grid) = program.unit(item).routines().find_map(|(id, routine)| {
            let mut grids = routine.grids().into_iter();
            Some((
                id,
                routine,
                grids.find(|grid| grid.source.is_some() && grid.span.contains(span))?,
            ))
        })?;
        let is_its_entry =
            |entry: &&Entry| detail.entry.as_deref() == Some(routine.entry_name(entry));
        let entry = grid.entries.iter().find(is_its_entry)?;
        let rule = |index| {
            let name: &String = detail.rules.get(index)?;
            grid.rules.iter().position(|rule| *rule.name == **name)
        };
        let mut space = Space::new(program, id);
        let conditions = Conditions::of(&mut space, grid);
        let narrowing = |Change { rule, row, text, leaves_gap }| Narrowing {
            rule: grid.rules[rule].name.to_string(),
            cell: item.at(grid.conditions[row].cells[rule].span),
            text,
            leaves_gap,
        };
        Some(
            changes(&space, &conditions, entry, [rule(0)?, rule(1)?])
                .into_iter()
                .map(narrowing)
                .collect(),
        )
    };
    find().unwrap_or_default()
}

pub(super) fn changes(
    space: &Space<'_>,
    conditions: &Conditions<'_>,
    entry: &Entry,
    [first, second]: [usize; 2],
) -> Vec<Change> {
    let rows = &conditions.grid.conditions;
    let mut changes = Vec::new();
    for (rule, other) in [(first, second), (second, first)] {
        let (own, theirs) = (conditions.rule(rule, entry.row), conditions.rule(other, entry.row));
        let beyond: Vec<_> = theirs
            .iter()
            .filter(|(dim, values)| !own.values(space, *dim).is_subset(values))
            .collect();
        for &(dim, values) in &beyond {
            // To fill a blank in a labelled row would bring the rule into the running there.
            let is_open = |row: &usize| {
                rows[*row].label.is_none() || rows[*row].cells[rule].kind != Cell::Blank
            };
            let change = |row| {
                let mut cell = conditions.cell(row, rule).clone();
                cell.restrict(space, dim, &values.complement());
                let is_said = conditions.cell(row, other).get(dim).is_some();
                let text = is_said.then(|| conditions.word(space, row, &cell))??;
                Some(Change { rule, row, text, leaves_gap: beyond.len() > 1 })
            };
            changes.extend((entry.row..rows.len()).filter(is_open).find_map(change));
        }
    }
    let is_new_test = |change: &Change| conditions.cell(change.row, change.rule).is_all();
    let has_holes = |change: &Change| change.text.contains(", ");
    changes.sort_by_key(|change| (change.leaves_gap, has_holes(change), is_new_test(change)));
    changes
}
