//! The columns of a grid, and those that are added for cells which cannot stand in their own.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::import::Origin;
use crate::import::model::Rule;
use crate::writer::{Placed, PlacedCell};

/// The most conditions of one table that get a column each. More share columns under `true`.
const MOST_EXTRAS: usize = 256;

/// A stub with one cell for each rule.
pub(super) struct Column {
    pub stub: Placed,
    pub cells: Vec<PlacedCell>,
}

/// The cells that cannot stand in their column. Each gets a column of its own, and a mark in it.
#[derive(Default)]
pub(super) struct Extras {
    /// Each with the rules that have it, and their cells' places.
    stubs: Vec<(String, Vec<(usize, Origin)>)>,
    by_text: FxHashMap<String, usize>,
}

impl Extras {
    pub fn add(&mut self, (stub, at): Placed, rule: usize) {
        let index = *self.by_text.entry(stub.clone()).or_insert(self.stubs.len());
        if index == self.stubs.len() {
            self.stubs.push((stub, Vec::new()));
        }
        self.stubs[index].1.push((rule, at));
    }

    pub fn is_crowded(&self) -> bool {
        self.stubs.len() > MOST_EXTRAS
    }

    pub fn into_columns(self, rules: &[&Rule], mark: &str) -> Vec<Column> {
        let column = |(stub, marked): (String, Vec<(usize, Origin)>)| {
            let (stub, mut cells) = ((stub, marked[0].1.clone()), blank_cells(rules));
            marked.into_iter().for_each(|(rule, at)| cells[rule] = (mark.into(), at));
            Column { stub, cells }
        };
        self.stubs.into_iter().map(column).collect()
    }

    /// As few columns as the rule with the most conditions needs.
    pub fn into_shared_columns(self, rules: &[&Rule]) -> Vec<Column> {
        let (mut columns, mut used) = (Vec::<Column>::new(), vec![0; rules.len()]);
        for (condition, marked) in self.stubs {
            for (rule, at) in marked {
                if used[rule] == columns.len() {
                    columns.push(Column {
                        stub: ("true".into(), at.clone()),
                        cells: blank_cells(rules),
                    });
                }
                columns[used[rule]].cells[rule] = (format!("= ({condition})").into(), at);
                used[rule] += 1;
            }
        }
        columns
    }
}

fn blank_cells(rules: &[&Rule]) -> Vec<PlacedCell> {
    let blank = Rc::<str>::default();
    rules.iter().map(|rule| (blank.clone(), rule.origin.clone())).collect()
}
