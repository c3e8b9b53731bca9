//! Real records, run through both versions of one table.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use tl_engine::{Budget, Choice, Engine, Machine, Recorder};
use tl_program::{Program, Value, ir::Variable};

use super::{
    Observation,
    pairing::{NEW, OLD, Pair},
    probe::{end_alike, observe},
    routines::pairs_of,
};

const STEPS: u64 = 100_000_000;

pub struct Replay<'p> {
    pair: Pair<'p>,
    machines: [Machine<'p>; 2],
    pub records: usize,
    /// By the rules that the old and the new version went through.
    groups: FxHashMap<[Vec<Choice>; 2], RecordGroup>,
}

/// Records whose result changed, and that went through the same rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordGroup {
    /// As `Table.Rule`, in the order chosen.
    pub old_rules: Vec<String>,
    pub new_rules: Vec<String>,
    pub count: usize,
    /// The line of the first of them, and its runs.
    pub line: usize,
    pub old: Observation,
    pub new: Observation,
}

/// The tables of the new root file that the old version has too, and that nothing else there calls.
pub fn top_tables(old: &Program, new: &Program) -> Vec<String> {
    let pairs = pairs_of([old, new]);
    let own =
        pairs.iter().filter(|pair| new.file_of(pair.ids[NEW].item) == tl_program::FileId::ROOT);
    let tables: Vec<_> = own.filter(|pair| super::routines::decides(pair.routines[NEW])).collect();
    let called = tables.iter().flat_map(|pair| {
        crate::access::callees(pair.routines[NEW]).into_iter().filter(|id| *id != pair.ids[NEW])
    });
    let called: BTreeSet<_> = called.collect();
    tables
        .iter()
        .filter(|pair| !called.contains(&pair.ids[NEW]))
        .map(|pair| pair.routines[NEW].name.to_string())
        .collect()
}

impl<'p> Replay<'p> {
    /// `None` unless both versions have the table, which is named as in the new one.
    pub fn new(engines: &'p [Engine; 2], table: &str) -> Option<Self> {
        let pairs = pairs_of(engines.each_ref().map(Engine::program));
        let pair = pairs.into_iter().find(|pair| {
            pair.routines[NEW].kind.is_named() && *pair.routines[NEW].name == *table
        })?;
        let machines = engines.each_ref().map(|engine| Machine::new(engine, Budget::steps(STEPS)));
        Some(Self { pair, machines, records: 0, groups: FxHashMap::default() })
    }

    /// What a record must give: the inputs of both versions.
    pub fn inputs(&self) -> Vec<Variable> {
        let wider = |&[old, new]: &super::pairing::Input<'_>| {
            let own = old.or(new)?.1;
            let ty =
                new.and_then(|(_, new)| own.ty.join(&new.ty)).unwrap_or_else(|| own.ty.clone());
            Some(Variable { ty, ..own.clone() })
        };
        self.pair.inputs.iter().filter_map(wider).collect()
    }

    /// Runs one value for each of [`Self::inputs`].
    pub fn run(&mut self, line: usize, values: &[Value]) {
        self.records += 1;
        let mut paths = [Recorder::default(), Recorder::default()];
        let runs = [OLD, NEW].map(|side| {
            observe(&self.pair, side, &mut self.machines[side], [None; 2], values, &mut paths[side])
        });
        if end_alike(&self.pair, &runs) {
            return;
        }
        let ([old, new], paths) = (runs, paths.map(|own| own.path));
        let group = self.groups.entry(paths).or_insert_with_key(|paths| {
            let [old_rules, new_rules] = [OLD, NEW].map(|side| {
                let name = |choice: &Choice| {
                    let routine = self.pair.programs[side].routine(choice.grid.routine);
                    format!(
                        "{}.{}",
                        routine.name,
                        routine.grids()[choice.grid.index].rules[choice.rule].name
                    )
                };
                paths[side].iter().map(name).collect()
            });
            RecordGroup { old_rules, new_rules, count: 0, line, old, new }
        });
        group.count += 1;
    }

    /// The largest first.
    pub fn into_groups(self) -> Vec<RecordGroup> {
        let mut groups: Vec<_> = self.groups.into_values().collect();
        groups.sort_by_key(|group| (std::cmp::Reverse(group.count), group.line));
        groups
    }
}
