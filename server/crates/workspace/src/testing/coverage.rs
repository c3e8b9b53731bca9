//! Which rules the tests reached. A table may be tested from several files.

use std::{
    collections::{BTreeMap, HashSet},
    path::{Path, PathBuf},
    sync::Arc,
};

use tl_engine::{Event, GridId, Host};
use tl_program::{Program, any::Moment, counted};

use crate::{FileSystem, Locator, printable};

/// Of a grid with more unreached rules, the rest are counted.
const MOST_NAMED: usize = 30;

/// The rules that ran in one program, and the time that its tests are told.
pub(super) struct Reached(HashSet<(GridId, usize)>, Option<Moment>);

impl Reached {
    pub(super) fn at(now: Option<Moment>) -> Self {
        Self(HashSet::default(), now)
    }
}

impl Host for Reached {
    fn now(&self) -> Option<Moment> {
        self.1
    }

    fn is_watching(&self) -> bool {
        true
    }

    fn observe(&mut self, grid: GridId, event: Event<'_>) {
        if let Event::Chosen { rule, .. } = event {
            self.0.insert((grid, rule));
        }
    }
}

/// By each grid's file, and its first byte there.
#[derive(Default)]
pub struct Coverage(BTreeMap<(PathBuf, usize), GridCoverage>);

struct GridCoverage {
    place: String,
    table: Arc<str>,
    rules: Vec<(Arc<str>, bool)>,
}

impl Coverage {
    pub(super) fn of(
        program: &Program,
        locator: &Locator,
        reached: &Reached,
        files: &dyn FileSystem,
    ) -> Self {
        let mut coverage = Self::default();
        for (routine, table) in program.all_units().flat_map(|unit| unit.routines()) {
            // A grid that a phrase put here is not this routine's text.
            let grids =
                table.grids().into_iter().enumerate().filter(|(_, grid)| grid.source.is_some());
            for (index, grid) in grids {
                let location = routine.item.at(grid.span);
                let (file, bytes) = program.resolve(location);
                let path = Path::new(&*program.file(file).source.name);
                let was_reached = |rule| reached.0.contains(&(GridId { routine, index }, rule));
                let rules = grid
                    .rules
                    .iter()
                    .enumerate()
                    .map(|(rule, it)| (it.name.clone(), was_reached(rule)));
                let place = locator.place(location).to_string();
                let key = (files.real_path(path), bytes.start);
                coverage.add(
                    key,
                    GridCoverage { place, table: table.name.clone(), rules: rules.collect() },
                );
            }
        }
        coverage
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(key, grid)| self.add(key, grid));
    }

    fn add(&mut self, key: (PathBuf, usize), grid: GridCoverage) {
        match self.0.get_mut(&key) {
            Some(known) => known.rules.iter_mut().zip(grid.rules).for_each(|(a, b)| a.1 |= b.1),
            None => _ = self.0.insert(key, grid),
        }
    }

    /// The rules reached, and all the rules.
    pub fn counts(&self) -> (usize, usize) {
        let rules = || self.0.values().flat_map(|grid| &grid.rules);
        (rules().filter(|(_, was_reached)| *was_reached).count(), rules().count())
    }

    /// A line for each grid that has a rule which no test reached.
    pub fn unreached(&self) -> Vec<String> {
        self.0.values().filter_map(GridCoverage::unreached).collect()
    }
}

impl GridCoverage {
    fn unreached(&self) -> Option<String> {
        let names = self.rules.iter().filter(|(_, was_reached)| !was_reached);
        let mut names = Vec::from_iter(names.map(|(name, _)| format!("`{name}`")));
        if names.len() > MOST_NAMED {
            let more = counted(names.len() - MOST_NAMED, "more rule");
            names.splice(MOST_NAMED.., [format!("and {more}")]);
        }
        let line =
            format!("{}: no test reaches {} of `{}`", self.place, names.join(", "), self.table);
        (!names.is_empty()).then(|| printable(&line).into_owned())
    }
}
