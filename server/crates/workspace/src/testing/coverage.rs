//! Which rules the tests reached. A table may be tested from several files.

use std::{
    collections::BTreeMap,
    fmt::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashMap;
use tl_engine::{Event, GridId, Host};
use tl_program::{Program, any::Moment, counted};

use crate::{FileSystem, Locator, printable};

/// Of a grid with more unreached rules, the rest are counted.
const MOST_NAMED: usize = 30;

/// A host for tests, which counts how often each rule of one program is chosen.
pub struct RuleCounts {
    counts: FxHashMap<(GridId, usize), u64>,
    now: Option<Moment>,
}

impl RuleCounts {
    /// `now` is what FEEL's `now()` gives in the tests.
    pub fn new(now: Option<Moment>) -> Self {
        Self { counts: FxHashMap::default(), now }
    }

    pub fn get(&self, grid: GridId, rule: usize) -> u64 {
        self.counts.get(&(grid, rule)).copied().unwrap_or(0)
    }
}

impl Host for RuleCounts {
    fn now(&self) -> Option<Moment> {
        self.now
    }

    fn is_watching(&self) -> bool {
        true
    }

    fn observe(&mut self, grid: GridId, event: Event<'_>) {
        if let Event::Chosen { rule, .. } = event {
            *self.counts.entry((grid, rule)).or_default() += 1;
        }
    }
}

/// By each grid's file, and its first byte there.
#[derive(Default)]
pub struct Coverage(BTreeMap<(PathBuf, usize), GridCoverage>);

struct GridCoverage {
    place: String,
    table: Arc<str>,
    file: Arc<str>,
    rules: Vec<RuleCoverage>,
}

struct RuleCoverage {
    name: Arc<str>,
    /// Counted from 1.
    line: usize,
    runs: u64,
}

impl Coverage {
    pub(super) fn of(
        program: &Program,
        locator: &Locator,
        reached: &RuleCounts,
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
                let rules = grid.rules.iter().enumerate().map(|(rule, own)| RuleCoverage {
                    name: own.name.clone(),
                    line: locator.place(routine.item.at(own.span)).start.line,
                    runs: reached.get(GridId { routine, index }, rule),
                });
                let (place, table) = (locator.place(location), table.name.clone());
                let own = GridCoverage {
                    place: place.to_string(),
                    table,
                    file: place.file,
                    rules: rules.collect(),
                };
                coverage.add((files.real_path(path), bytes.start), own);
            }
        }
        coverage
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(key, grid)| self.add(key, grid));
    }

    fn add(&mut self, key: (PathBuf, usize), grid: GridCoverage) {
        match self.0.get_mut(&key) {
            Some(known) => {
                known.rules.iter_mut().zip(grid.rules).for_each(|(a, b)| a.runs += b.runs)
            }
            None => _ = self.0.insert(key, grid),
        }
    }

    /// The rules reached, and all the rules.
    pub fn counts(&self) -> (usize, usize) {
        let rules = || self.0.values().flat_map(|grid| &grid.rules);
        (rules().filter(|rule| rule.runs > 0).count(), rules().count())
    }

    /// A tracefile of LCOV: a table is a function, and a rule is a branch on the line of its name.
    pub fn lcov(&self) -> String {
        let mut files = BTreeMap::<_, Vec<_>>::new();
        self.0.iter().for_each(|((path, _), grid)| files.entry(path).or_default().push(grid));
        let mut text = String::new();
        for grids in files.values() {
            let (mut tables, mut lines, mut branches) =
                (BTreeMap::new(), BTreeMap::<_, u64>::new(), Vec::new());
            for (block, grid) in grids.iter().enumerate() {
                for (branch, rule) in grid.rules.iter().enumerate() {
                    tables
                        .entry(printable(&grid.table).replace(',', " "))
                        .or_insert((rule.line, 0))
                        .1 += rule.runs;
                    *lines.entry(rule.line).or_default() += rule.runs;
                    branches.push((
                        format!("BRDA:{},{block},{branch},{}\n", rule.line, rule.runs),
                        rule.runs,
                    ));
                }
            }
            let _ = writeln!(text, "TN:\nSF:{}", printable(&grids[0].file));
            text.extend(tables.iter().map(|(name, (line, _))| format!("FN:{line},{name}\n")));
            text.extend(tables.iter().map(|(name, (_, runs))| format!("FNDA:{runs},{name}\n")));
            let _ = writeln!(
                text,
                "FNF:{}\nFNH:{}",
                tables.len(),
                tables.values().filter(|own| own.1 > 0).count()
            );
            text.extend(branches.iter().map(|(line, _)| &**line));
            let _ = writeln!(
                text,
                "BRF:{}\nBRH:{}",
                branches.len(),
                branches.iter().filter(|own| own.1 > 0).count()
            );
            text.extend(lines.iter().map(|(line, runs)| format!("DA:{line},{runs}\n")));
            let _ = writeln!(
                text,
                "LF:{}\nLH:{}\nend_of_record",
                lines.len(),
                lines.values().filter(|runs| **runs > 0).count()
            );
        }
        text
    }

    /// A line for each grid that has a rule which no test reached.
    pub fn unreached(&self) -> Vec<String> {
        self.0.values().filter_map(GridCoverage::unreached).collect()
    }
}

impl GridCoverage {
    fn unreached(&self) -> Option<String> {
        let names = self.rules.iter().filter(|rule| rule.runs == 0);
        let mut names = Vec::from_iter(names.map(|rule| format!("`{}`", rule.name)));
        if names.len() > MOST_NAMED {
            let more = counted(names.len() - MOST_NAMED, "more rule");
            names.splice(MOST_NAMED.., [format!("and {more}")]);
        }
        let line =
            format!("{}: no test reaches {} of `{}`", self.place, names.join(", "), self.table);
        (!names.is_empty()).then(|| printable(&line).into_owned())
    }
}
