//! Covers a group's inputs afresh with fewer rules: all at once where the exact search can, and
//! otherwise window by window.

use super::{
    exact::{self, Answer, Overlap},
    plan::Planner,
    table::Rule,
    window::Window,
};
use crate::model::Region;

/// A larger group is cut into lots, since finding who touches whom compares every pair.
const LOT: usize = 256;
/// The most rules that a window is tried with, before it shrinks until it fits.
const WINDOW: usize = 24;
const WHOLE_STEPS: u64 = 1_000_000;
const WINDOW_STEPS: u64 = 150_000;

/// What the search made of some rules.
struct Attempt {
    fewer: Option<Vec<Rule>>,
    is_settled: bool,
}

impl Planner<'_> {
    /// The rules come back in no particular order.
    pub(super) fn redraw(&mut self, mut group: Vec<Rule>, overlap: Overlap) -> Vec<Rule> {
        if group.len() > LOT && self.can_search(1) {
            let rows = &self.table.rows;
            group.sort_by_cached_key(|rule| {
                let regions = rows.iter().zip(&rule.cells).map(|(row, &cell)| row.region(cell));
                let corner = |region: &Region| {
                    region.iter().next().and_then(|(_, set)| set.boundaries().first().cloned())
                };
                regions.take(4).map(corner).collect::<Vec<_>>()
            });
        }
        group.chunks(LOT).flat_map(|lot| self.redraw_lot(lot, overlap)).collect()
    }

    fn redraw_lot(&mut self, lot: &[Rule], overlap: Overlap) -> Vec<Rule> {
        if lot.len() < 2 || !self.can_search(6 * lot.len() * lot.len()) {
            return lot.to_vec();
        }
        let touching = self.touching(lot);
        let mut reachability: Vec<_> = lot.iter().cloned().map(Some).collect();
        let mut is_placed = vec![false; lot.len()];
        let mut drawn = Vec::new();
        for start in 0..lot.len() {
            if is_placed[start] {
                continue;
            }
            let cluster = nearest(start, &touching, &reachability, LOT);
            cluster.iter().for_each(|&member| is_placed[member] = true);
            if self.replace(&cluster, &mut reachability, &mut drawn, overlap, WHOLE_STEPS)
                == Some(true)
            {
                continue;
            }
            let mut is_central = vec![false; lot.len()];
            for &seed in &cluster {
                if is_central[seed] || reachability[seed].is_none() {
                    continue;
                }
                let mut window =
                    nearest(seed, &touching, &reachability, WINDOW.min(cluster.len() * 2 / 3));
                while self
                    .replace(&window, &mut reachability, &mut drawn, overlap, WINDOW_STEPS)
                    .is_none()
                {
                    window.truncate(window.len() * 2 / 3);
                }
                window.iter().take(window.len() / 6).for_each(|&member| is_central[member] = true);
            }
        }
        reachability.into_iter().flatten().chain(drawn).collect()
    }

    /// For each rule, those that it misses in one row at most. No box spans two that miss in more
    /// without a rule between them.
    fn touching(&self, lot: &[Rule]) -> Vec<Vec<usize>> {
        let mut touching = vec![Vec::new(); lot.len()];
        for (later, a) in lot.iter().enumerate() {
            for (earlier, b) in lot[..later].iter().enumerate() {
                let cells = self.table.rows.iter().zip(a.cells.iter().zip(&b.cells));
                if cells.filter(|(row, (a, b))| !row.meet(**a, **b)).nth(1).is_none() {
                    touching[later].push(earlier);
                    touching[earlier].push(later);
                }
            }
        }
        touching
    }

    /// Puts fewer rules into `drawn` for the members, if it can. Says whether nothing is left to
    /// try with them; `None` if they are too many to start.
    fn replace(
        &mut self,
        members: &[usize],
        reachability: &mut [Option<Rule>],
        drawn: &mut Vec<Rule>,
        overlap: Overlap,
        steps: u64,
    ) -> Option<bool> {
        let mut rules: Vec<_> =
            members.iter().filter_map(|&member| reachability[member].clone()).collect();
        rules.sort_by_key(|rule| rule.heir_of);
        if rules.len() < 2 || !self.can_search(100) {
            return Some(true);
        }
        let key: Vec<_> = rules.iter().flat_map(|rule| &rule.cells).copied().collect();
        if let Some(&outcome) = self.tried.get(&key) {
            return outcome;
        }
        let attempt = self.attempt(&rules, overlap, steps);
        if let Some(Attempt { fewer: Some(fewer), is_settled }) = attempt {
            if is_settled {
                self.tried
                    .insert(fewer.iter().flat_map(|r| &r.cells).copied().collect(), Some(true));
            }
            members.iter().for_each(|&member| reachability[member] = None);
            drawn.extend(fewer);
            return Some(true);
        }
        let outcome = attempt.map(|attempt| attempt.is_settled);
        self.tried.insert(key, outcome);
        outcome
    }

    fn attempt(&mut self, rules: &[Rule], overlap: Overlap, steps: u64) -> Option<Attempt> {
        self.search.capped(steps, |budget| {
            let window = Window::over(&self.table, rules, budget)?;
            let mut is_fit = |cube: &[u64]| {
                budget.spend(400).is_ok() && {
                    let cells = window.cells_of(&mut self.table, cube);
                    self.is_fit(&self.table.rule(rules[0].heir_of, cells))
                }
            };
            // Most rows can word any box, so it is quicker to ask about the answer alone.
            let mut answer = exact::minimise(&window.cubes, overlap, &mut |_| true, budget);
            if matches!(&answer, Answer::Fewer(cubes) if !cubes.iter().all(|cube| is_fit(cube))) {
                answer = exact::minimise(&window.cubes, overlap, &mut is_fit, budget);
            }
            let fewer = match answer {
                Answer::Fewer(cubes) => Some(window.rules_of(&mut self.table, rules, &cubes)),
                Answer::NoFewer => None,
                Answer::TooLarge => return None,
            };
            Some(Attempt { fewer, is_settled: budget.spend(1).is_ok() })
        })
    }
}

/// Up to `count` rules that are still there, from `start` outward.
fn nearest(
    start: usize,
    touching: &[Vec<usize>],
    reachability: &[Option<Rule>],
    count: usize,
) -> Vec<usize> {
    let mut is_found = vec![false; touching.len()];
    is_found[start] = true;
    let mut found = vec![start];
    let mut next = 0;
    while next < found.len() && found.len() < count {
        for &other in &touching[found[next]] {
            if reachability[other].is_some() && !std::mem::replace(&mut is_found[other], true) {
                found.push(other);
            }
        }
        next += 1;
    }
    found.truncate(count);
    found
}
