//! The one rule that a grid chooses, as a number.
//!
//! Under `hit first` that is the least number of a rule that holds. Otherwise the numbers of all
//! that hold are added, so that each test is written once. They start high enough that no two add
//! up to a third: with the rules 11, 12 and 13, a sum of 0 is a gap, and one from 20 up an overlap.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{
    ErrorCode, Value,
    ir::{Cell, Comparison, Entry, Grid, HitPolicy},
};

use super::{
    condition::equal_constants,
    frame::Frame,
    graph::{Kind, Lookup, Operator, Term},
    grid::Tested,
    symbolic::Symbolic,
};

/// From so many rules on, a join with their constants is quicker than trying each in turn.
pub(super) const FEWEST_JOINED: usize = 32;

/// A rule with lists in several rows has a key for each combination. With more it is tested instead.
const MOST_KEYS: usize = 1_000;

pub(super) struct Selection {
    pub number: Term,
    /// The rules that can be chosen, each with its number. The else rule has 0.
    pub rules: Vec<(usize, i64)>,
}

/// The rules that only compare the same rows with constants, each with its keys.
struct Keyed {
    subjects: Vec<Term>,
    keys: FxHashMap<usize, Vec<Vec<Term>>>,
}

impl Frame<'_> {
    pub fn select_rule(&mut self, grid: &Grid, entry: &Entry, tested: &Tested) -> Selection {
        let (count, is_first) = (grid.rules.len(), grid.hit == HitPolicy::First);
        let base = if is_first { 0 } else { 10_i64.pow(count.max(1).ilog10() + 1) };
        // Under `hit any`, rules with the same actions count as one.
        let classes = match grid.hit {
            HitPolicy::Any => grid.action_classes(),
            _ => (0..count as u32).collect(),
        };
        let number = |rule: usize| base + i64::from(classes[rule]) + 1;
        let live = Vec::from_iter((0..count).filter(|&rule| tested.holds[rule] != Term::FALSE));
        let mut keyed = self.keyed(grid, entry, tested, &live);
        if grid.hit == HitPolicy::Any {
            // A class that is both looked up and tested would be counted twice.
            let tested = live.iter().filter(|rule| !keyed.keys.contains_key(rule));
            let tested = FxHashSet::from_iter(tested.map(|&rule| number(rule)));
            keyed.keys.retain(|&rule, _| !tested.contains(&number(rule)));
        }

        let (mut ways, mut by_key) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for &rule in &live {
            match keyed.keys.remove(&rule) {
                Some(keys) => keys
                    .into_iter()
                    .for_each(|key| by_key.entry(key).or_default().push(number(rule))),
                None => ways.entry(number(rule)).or_default().push(tested.holds[rule]),
            }
        }
        let graph = &mut *self.graph;
        let arms =
            Vec::from_iter(ways.iter().map(|(&number, ways)| (graph.or(ways), graph.int(number))));
        let row = |(mut row, mut numbers): (Vec<Term>, Vec<i64>)| {
            numbers.sort_unstable();
            numbers.dedup();
            row.push(graph.int(if is_first { numbers[0] } else { numbers.iter().sum() }));
            row
        };
        let rows = Vec::from_iter(by_key.into_iter().map(row));
        let found = (!rows.is_empty()).then(|| {
            graph.lookups.push(Lookup { rows });
            let (table, column) = (graph.lookups.len() - 1, keyed.subjects.len());
            graph.add(Operator::Lookup { table, column }, &keyed.subjects)
        });

        let zero = graph.int(0);
        let chosen = match (is_first, found) {
            (true, None) => graph.case(&arms, zero),
            (true, Some(found)) => {
                let null = graph.null(Kind::Int);
                let first = graph.case(&arms, null);
                graph.sql("COALESCE(LEAST($0, $1), 0)", &[found, first])
            }
            (false, _) => {
                let addend = |arm: &(Term, Term)| graph.case(&[*arm], zero);
                let mut addends = Vec::from_iter(arms.iter().map(addend));
                // Constants have 32 bits, and thousands of rules may hold together.
                if base * addends.len() as i64 > 1 << 30 {
                    addends.iter_mut().for_each(|it| *it = graph.cast(*it, Kind::Int));
                }
                addends.extend(
                    found.map(|found| graph.sql("COALESCE(CAST($0 AS BIGINT), 0)", &[found])),
                );
                graph.balanced("$0 + $1", &addends).unwrap_or(zero)
            }
        };
        graph.names.entry(chosen).or_insert_with(|| format!("{}_rule", self.routine.name).into());
        if entry.otherwise.is_none() {
            let has_none = self.graph.compare_int(chosen, Comparison::Equal, 0);
            self.fail_if(has_none, ErrorCode::NoRule);
        }
        if !is_first && live.len() > 1 {
            let has_several = self.graph.compare_int(chosen, Comparison::GreaterOrEqual, 2 * base);
            self.fail_if(has_several, ErrorCode::AmbiguousRules);
        }
        let mut rules = Vec::from_iter(live.iter().map(|&rule| (rule, number(rule))));
        rules.sort_by_key(|rule| rule.1);
        rules.dedup_by_key(|rule| rule.1);
        rules.extend(entry.otherwise.map(|rule| (rule, 0)));
        Selection { number: chosen, rules }
    }

    /// The largest such group of rules, if it is worth a join.
    fn keyed(&mut self, grid: &Grid, entry: &Entry, tested: &Tested, live: &[usize]) -> Keyed {
        let mut groups = BTreeMap::<Vec<usize>, Vec<_>>::new();
        for &rule in live.iter().filter(|_| live.len() >= FEWEST_JOINED) {
            if let Some(cells) = key_cells(grid, entry, tested, rule) {
                groups
                    .entry(cells.iter().map(|cell| cell.0).collect())
                    .or_default()
                    .push((rule, cells));
            }
        }
        groups.retain(|rows, rules| !rows.is_empty() && rules.len() >= FEWEST_JOINED);
        let (rows, rules) =
            groups.into_iter().max_by_key(|group| group.1.len()).unwrap_or_default();
        let keys = rules.into_iter().map(|(rule, cells)| {
            let mut keys = vec![Vec::new()];
            for (row, values) in cells {
                let types = grid.conditions[row].subject.iter().map(|subject| &subject.ty).cycle();
                let terms = Vec::from_iter(
                    values
                        .into_iter()
                        .zip(types)
                        .map(|(it, ty)| self.graph.symbolic(it, ty).term()),
                );
                keys = keys
                    .iter()
                    .flat_map(|key| terms.iter().map(move |&it| [&key[..], &[it]].concat()))
                    .collect();
            }
            (rule, keys)
        });
        Keyed {
            keys: keys.collect(),
            subjects: rows.iter().map(|row| tested.subjects[row].term()).collect(),
        }
    }
}

/// The rows that a rule tests and the values that pass, if each is a list of scalars.
fn key_cells<'grid>(
    grid: &'grid Grid,
    entry: &Entry,
    tested: &Tested,
    rule: usize,
) -> Option<Vec<(usize, Vec<&'grid Value>)>> {
    let (mut cells, mut keys) = (Vec::new(), 1_usize);
    for (index, row) in grid.conditions.iter().enumerate().skip(entry.row) {
        let Cell::Test(test) = &row.cells[rule].kind else { continue };
        let values = equal_constants(test).filter(|values| !values.contains(&&Value::Null))?;
        keys = keys.saturating_mul(values.len());
        let is_scalar = matches!(tested.subjects.get(&index)?, Symbolic::Scalar(_));
        cells.push((is_scalar && keys <= MOST_KEYS).then_some((index, values))?);
    }
    Some(cells)
}
