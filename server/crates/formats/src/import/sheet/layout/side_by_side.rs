//! Everyday tables beside each other, with empty columns between them.
//!
//! One empty column also parts a table's inputs from its outputs, so there must be another sign:
//! a title for each part, a heading that both have, tests on the right, or different heights.

use std::ops::RangeInclusive;

use super::cell_kind::is_test;
use crate::import::CellRange;
use crate::import::sheet::page::{Cell, Page};
use crate::import::sheet::words;

/// A page for each table, if there are several.
pub(super) fn parts(page: &Page) -> Option<Vec<Page>> {
    let rows = page.rows();
    let columns = page.columns(&rows);
    let mut runs =
        columns.chunk_by(|left, right| left + 1 == *right).map(|run| run[0]..=run[run.len() - 1]);
    let mut tables = vec![runs.next()?];
    runs.clone().next()?;
    let mut previous = Shape::of(page, &rows, &tables[0])?;
    // A third run is no part of a single table, unless it is the notes.
    let is_crowded = runs.clone().filter(|run| run.start() < run.end()).count() > 1;
    for run in runs.take(256) {
        match Shape::of(page, &rows, &run) {
            Some(shape)
                if is_crowded && shape.has_tests == previous.has_tests
                    || shape.is_apart_from(&previous) =>
            {
                tables.push(run);
                previous = shape;
            }
            _ => {
                let last = tables.last_mut()?;
                *last = *last.start()..=*run.end();
            }
        }
    }
    let last = tables.last_mut()?;
    *last = *last.start()..=usize::MAX;
    let part = |columns: &RangeInclusive<usize>| {
        page.cropped(&CellRange { rows: 1..=usize::MAX, columns: columns.clone() })
    };
    (tables.len() > 1).then(|| tables.iter().map(part).collect())
}

/// What a run of filled columns looks like.
struct Shape<'page> {
    header: Vec<&'page Cell>,
    has_title: bool,
    has_tests: bool,
    height: usize,
}

impl<'page> Shape<'page> {
    /// `None` if it has no header of two cells or more.
    fn of(page: &'page Page, rows: &[usize], run: &RangeInclusive<usize>) -> Option<Self> {
        let written =
            |row| page.row_part(row, run).map(|(_, cell)| cell).filter(|cell| !cell.is_copy);
        let index = rows.iter().position(|&row| written(row).count() > 1)?;
        let is_title = |cell: &Cell| {
            ![words::INPUTS, words::OUTPUTS, words::NOTES].iter().any(|list| cell.is_any_of(list))
        };
        let body =
            rows[index + 1..].iter().filter(|&&row| page.row_part(row, run).next().is_some());
        Some(Self {
            header: written(rows[index]).collect(),
            has_title: rows[..index].iter().any(|&row| written(row).any(is_title)),
            has_tests: body
                .clone()
                .take(16)
                .filter_map(|&row| page.get((row, *run.start())))
                .any(is_test),
            height: body.count(),
        })
    }

    fn is_apart_from(&self, left: &Self) -> bool {
        let is_shared = |cell: &&Cell| left.header.iter().any(|other| other.text == cell.text);
        let is_output =
            self.header[0].text.ends_with('=') || self.header[0].is_any_of(words::NOTES);
        let is_titled =
            self.has_title && left.has_title && (!left.has_tests || self.height != left.height);
        !is_output
            && (is_titled
                || self.has_tests
                || self.header.iter().any(is_shared)
                || self.height > left.height + 1)
    }
}
