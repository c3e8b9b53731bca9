//! Where to split a [`Focus`], so that the crowds of two versions become small or alike.
//!
//! The cuts follow the cells of the rules that changed. Outside such a rule both versions have the
//! same rules left, and need no further look. So the work follows the size of the change.

use rustc_hash::FxHashMap;
use tl_program::ir::HitPolicy;

use super::focus::{Crowd, Focus, Subject};
use crate::model::{Cut, Replace, Space, Substitution, ValueSet};

/// A cut is chosen by at most so many rules.
const SAMPLE: usize = 200;
/// A cut with a higher [cost](Split::cost) leaves most rules on both of its sides.
const POOR_CUT: f64 = 1.3;
/// Up to so many rules with only poor cuts are left to the solver.
const SOLVED_RULES: usize = 500;

struct Split<'c> {
    subject: &'c Subject,
    /// The subject's values on each side.
    halves: [ValueSet; 2],
    /// The sum of the squares of the sides' shares of the rules: 0.5 at best, and 2 at worst.
    cost: f64,
}

impl Space<'_> {
    /// Parts that make up the focus; `None` if neither version has a crowd.
    pub(crate) fn split(&mut self, focus: &Focus, crowds: &[Vec<Crowd>; 2]) -> Option<Vec<Focus>> {
        let first = crowds.iter().flatten().next()?;
        let changed = [0, 1].map(|side| {
            let is_in_other =
                |own: &Crowd| crowds[1 - side].iter().any(|other| other.unknowns == own.unknowns);
            let own = crowds[side].iter().find(|own| !is_in_other(own))?;
            // A subject that is computed from the result of another crowd has no lasting name yet.
            Some(if self.depends_on(own, &crowds[side]) { &crowds[side][0] } else { own })
        });
        let largest = changed.into_iter().flatten().max_by_key(|own| own.rules.len());
        let crowd = largest.unwrap_or(first);
        let along_changes = match changed {
            [Some(old), Some(new)] => best_split(&changed_rules(old, new)),
            _ => None,
        };
        let Some(Split { subject, halves, .. }) = along_changes.or_else(|| thinning(crowd)) else {
            let mut whole = focus.clone();
            whole.unsplit.insert(crowd.grid.address);
            return Some(vec![whole]);
        };
        // The parts must not meet even where the run fails before it has computed the subject.
        let value = Substitution::total().term(self, &subject.0);
        let is_below = self.member(&value, &subject.1, &halves[0]);
        let conditions = [is_below.clone(), !is_below];
        let part = |(values, condition)| {
            let mut part = focus.clone();
            part.values.insert(subject.clone(), values);
            part.conditions.push(condition);
            part
        };
        Some(halves.into_iter().zip(conditions).map(part).collect())
    }

    fn depends_on(&self, crowd: &Crowd, others: &[Crowd]) -> bool {
        let subjects = crowd.rows.iter().flatten().flat_map(|((term, _), _)| term.dims());
        let cone = self.cone(subjects.collect());
        others.iter().flat_map(|own| &own.unknowns).any(|dim| cone.contains(dim))
    }
}

/// A split that leaves fewer rules on each side, if it is worth making.
fn thinning(crowd: &Crowd) -> Option<Split<'_>> {
    let rules = Vec::from_iter(crowd.rules.iter().map(|&rule| (crowd, rule)));
    let best = best_split(&rules)?;
    match crowd.grid.hit {
        _ if best.cost <= POOR_CUT => Some(best),
        _ if rules.len() <= SOLVED_RULES => None,
        // Inside the first rule no other matters, and outside it there is one less.
        HitPolicy::First => best_split(&rules[..1]).or(Some(best)),
        _ => Some(best),
    }
}

/// The rules of each side that the other lacks or, where order counts, has in another place.
fn changed_rules<'c>(old: &'c Crowd, new: &'c Crowd) -> Vec<(&'c Crowd, usize)> {
    let mut places = FxHashMap::<usize, Vec<usize>>::default();
    for (place, &rule) in old.rules.iter().enumerate().rev() {
        places.entry(old.grid.codes[rule]).or_default().push(place);
    }
    let twin = |(place, &rule): (usize, &usize)| {
        Some([places.get_mut(&new.grid.codes[rule])?.pop()?, place])
    };
    let mut twins: Vec<_> = new.rules.iter().enumerate().filter_map(twin).collect();
    if old.grid.hit != HitPolicy::Unique {
        twins = longest_in_order(&twins);
    }
    let lone = |(side, crowd): (usize, &'c Crowd)| {
        let mut rules = Vec::from_iter(crowd.rules.iter().map(|&rule| Some((crowd, rule))));
        twins.iter().for_each(|places| rules[places[side]] = None);
        rules.into_iter().flatten()
    };
    [old, new].into_iter().enumerate().flat_map(lone).collect()
}

/// A longest subsequence in which the first of each pair increases, from its end to its start.
fn longest_in_order(pairs: &[[usize; 2]]) -> Vec<[usize; 2]> {
    // For each length, the pair with the least first that ends a subsequence of it.
    let (mut ends, mut previous) = (Vec::<usize>::new(), Vec::new());
    for (index, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end][0] < pair[0]);
        previous.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let indices = std::iter::successors(ends.last().copied(), |&index| previous[index]);
    indices.map(|index| pairs[index]).collect()
}

/// The split that best separates the rules; `None` if each would lie on both sides of any.
fn best_split<'c>(rules: &[(&'c Crowd, usize)]) -> Option<Split<'c>> {
    let sample = rules.iter().step_by(rules.len() / SAMPLE + 1);
    let count = sample.len();
    let mut rows = Vec::<(&Subject, &ValueSet, Vec<ValueSet>)>::new();
    for &(crowd, rule) in sample {
        for (row, sets) in crowd.rows.iter().zip(&crowd.grid.sets) {
            let (Some((subject, values)), Some(set)) = (row, &sets[rule]) else { continue };
            let place = rows.iter().position(|own| own.0 == subject).unwrap_or(rows.len());
            if place == rows.len() {
                rows.push((subject, values, Vec::new()));
            }
            rows[place].2.push(set.intersect(values));
        }
    }
    let splits = rows.into_iter().filter_map(|(subject, values, sets)| {
        let (cut, cost) = best_cut(values, &sets, count)?;
        let below = values.intersect(&ValueSet::between(Cut::default(), Some(cut)));
        Some(Split { subject, halves: [below.clone(), values.minus(&below)], cost })
    });
    splits.min_by(|a, b| a.cost.total_cmp(&b.cost))
}

/// Of `count` rules, some test a subject for the `sets`. Gives the best cut of its values, and its cost.
fn best_cut(values: &ValueSet, sets: &[ValueSet], count: usize) -> Option<(Cut, f64)> {
    let mut starts = Vec::from_iter(sets.iter().filter_map(|set| set.boundaries().first()));
    let mut ends = Vec::from_iter(sets.iter().filter_map(|set| set.ranges().last()?.1));
    starts.sort_unstable();
    ends.sort_unstable();
    let is_inside = |cut: &&&Cut| {
        values.boundaries().first().is_some_and(|lowest| lowest < **cut)
            && values.meets_range(cut, None)
    };
    let with_cost = |&cut: &&Cut| {
        let only_above = starts.len() - starts.partition_point(|&start| start < cut);
        let only_below = ends.partition_point(|&end| end <= cut);
        let share = |missing: usize| count.saturating_sub(missing) as f64 / count as f64;
        (cut.clone(), share(only_above).powi(2) + share(only_below).powi(2))
    };
    let cuts = starts.iter().chain(&ends).filter(is_inside).map(with_cost);
    cuts.min_by(|a, b| a.1.total_cmp(&b.1))
}
