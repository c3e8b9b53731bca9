//! Takes the steps in turn until none of them saves a rule.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;
use tl_program::ir::HitPolicy;

use super::{
    cells::Cell,
    exact::Overlap,
    guards::Guards,
    layers::{self, Direction},
    table::{Rule, Table},
    verify::decides_alike,
};
use crate::Budget;

/// How long to search for a smaller cover. Every other step does the same work either way, so that
/// a hint finds nothing in what a rewrite leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Hint,
    Rewrite,
}

pub(super) struct Planner<'a> {
    pub table: Table<'a>,
    /// The rules so far, in order. They decide as the written ones do.
    pub rules: Vec<Rule>,
    guards: Guards,
    /// For the search for a smaller cover.
    pub search: &'a Budget<'a>,
    /// For the steps that are tried and checked.
    pub trials: Budget<'a>,
    /// For the rounds themselves, and the checks of guards.
    checks: Budget<'a>,
    /// The cells of the windows that had no smaller cover, and whether that was settled.
    pub tried: FxHashMap<Vec<Cell>, Option<bool>>,
}

pub(super) struct Plan<'a> {
    pub table: Table<'a>,
    pub rules: Vec<Rule>,
    /// The else rules that stay.
    pub elses: Vec<usize>,
    /// Whether the search ran to its end.
    pub is_complete: bool,
}

/// Fewer rules that are shown to decide alike. The `dead` ones are known never to be chosen.
pub(super) fn plan<'a>(
    table: Table<'a>,
    dead: &[usize],
    search: &'a Budget<'a>,
    cancel: &'a AtomicBool,
) -> Option<Plan<'a>> {
    let size = table.written.iter().map(size_of).sum::<u64>();
    let is_needed =
        |rule: &&Rule| dead.binary_search(&rule.heir_of).is_err() || table.is_pinned(rule);
    let living: Vec<_> = table.written.iter().filter(is_needed).cloned().collect();
    let mut planner = Planner {
        rules: living.clone(),
        guards: Guards::new(&table),
        table,
        search,
        trials: Budget::cancellable(2_000_000 + 1_500 * size, cancel),
        checks: Budget::cancellable(5_000_000 + 5_000 * size, cancel),
        tried: FxHashMap::default(),
    };
    planner.take_steps();
    let Planner { table, mut rules, .. } = planner;
    let checks = Budget::cancellable(10_000_000 + 5_000 * size, cancel);
    if rules.len() < living.len() && !decides_alike(&table, [&living, &rules], None, &checks) {
        rules = living;
    }
    let stays = |rule: &usize| table.grid.rules[*rule].is_else && dead.binary_search(rule).is_err();
    let elses: Vec<_> = (0..table.grid.rules.len()).filter(stays).collect();
    // A grid needs a rule, even one that is never chosen.
    if rules.is_empty() && elses.is_empty() {
        rules.extend(table.written.first().cloned());
    }
    let plan = Plan { table, rules, elses, is_complete: search.spend(1).is_ok() };
    (plan.rule_count() < plan.table.grid.rules.len()).then_some(plan)
}

impl Plan<'_> {
    pub fn rule_count(&self) -> usize {
        self.rules.len() + self.elses.len()
    }

    /// The written rules that go or change, in order.
    pub fn touched(&self) -> Vec<usize> {
        let is_kept =
            |rule: &&Rule| self.original(rule.heir_of).is_some_and(|own| own.cells == rule.cells);
        let kept = self.rules.iter().filter(is_kept).map(|rule| rule.heir_of);
        let mut is_touched = vec![true; self.table.grid.rules.len()];
        kept.chain(self.elses.iter().copied()).for_each(|rule| is_touched[rule] = false);
        (0..is_touched.len()).filter(|&rule| is_touched[rule]).collect()
    }

    /// The written rule of this number, unless it is an else.
    pub fn original(&self, rule: usize) -> Option<&Rule> {
        let written = &self.table.written;
        written.get(written.binary_search_by_key(&rule, |own| own.heir_of).ok()?)
    }
}

fn size_of(rule: &Rule) -> u64 {
    (rule.entries.len() * (1 + rule.cells.iter().filter(|cell| cell.is_test()).count())) as u64
}

impl Effort {
    pub fn steps(self, rules: usize) -> u64 {
        match self {
            Self::Hint => 3_000_000 + 300 * rules as u64,
            Self::Rewrite => 500_000_000 + 50_000 * rules as u64,
        }
    }
}

impl Planner<'_> {
    fn take_steps(&mut self) {
        // A later step is taken only when the earlier ones, which change less, have nothing left.
        let steps: [&dyn Fn(&mut Self); 5] = [
            &Self::drop_rules_like_else,
            &|planner| planner.regroup(Direction::Up),
            &|planner| planner.regroup(Direction::Down),
            &Self::fold_jumps,
            &Self::try_each_rule_and_pair,
        ];
        let saves_a_rule = |planner: &mut Self, step: &dyn Fn(&mut Self)| {
            let count = planner.rules.len();
            step(planner);
            planner.rules.len() < count
        };
        while self.checks.spend(200 * self.rules.len()).is_ok()
            && steps.iter().any(|step| saves_a_rule(self, step))
        {}
    }

    /// Merges and redraws each group of rules that can stand in for each other.
    fn regroup(&mut self, drift: Direction) {
        let overlap = match self.table.grid.hit {
            HitPolicy::Unique | HitPolicy::Any if drift == Direction::Down => return,
            HitPolicy::Unique | HitPolicy::All => Overlap::Forbidden,
            HitPolicy::First | HitPolicy::Any => Overlap::Allowed,
        };
        let rules = self.rules.clone();
        let mut places = vec![0; self.table.grid.rules.len()];
        let mut numbers = FxHashMap::default();
        let mut groups: Vec<(usize, usize, Vec<Rule>)> = Vec::new();
        let layers = layers::deal(&self.table, &rules, drift);
        for (place, (rule, layer)) in rules.iter().zip(layers).enumerate() {
            places[rule.heir_of] = place;
            // Rules that differ above an entry of theirs could come to overlap there.
            let top_row = rule.entries.last().map_or(0, |&lowest| self.table.row_of(lowest));
            let key = (rule.class, layer, &rule.entries, &rule.cells[..top_row]);
            let number = *numbers.entry(key).or_insert_with(|| {
                groups.push((layer, top_row, Vec::new()));
                groups.len() - 1
            });
            groups[number].2.push(rule.clone());
        }
        let mut fewer = Vec::new();
        for (layer, top_row, group) in groups {
            let group = self.merge_neighbours(group, top_row);
            fewer.extend(self.redraw(group, overlap).into_iter().map(|rule| (layer, rule)));
        }
        if fewer.len() < rules.len() {
            fewer.sort_by_key(|(_, rule)| places[rule.heir_of]);
            self.rules = layers::arrange(&self.table, fewer);
        }
    }

    /// Takes these rules for the present ones, if they decide alike.
    pub fn try_rules(&mut self, rules: Vec<Rule>, changed: &[Rule]) -> bool {
        let is_alike =
            decides_alike(&self.table, [&self.rules, &rules], Some(changed), &self.trials);
        if is_alike {
            self.rules = rules;
        }
        is_alike
    }

    pub fn can_search(&self, steps: usize) -> bool {
        self.search.spend(steps).is_ok()
    }

    pub fn is_guarded(&self, rule: &Rule) -> bool {
        self.guards.allow(&self.table, rule, &self.checks)
    }

    /// Whether a new rule can be written, and is safe to evaluate.
    pub fn is_fit(&self, rule: &Rule) -> bool {
        let mut cells = rule.cells.iter().enumerate();
        cells.all(|(row, &cell)| self.table.can_write(row, cell)) && self.is_guarded(rule)
    }
}
