//! Where the order of rules counts: which of them may trade places, and so be merged.
//!
//! Rules are dealt into layers, such that sorting them by layer changes nothing. Within a layer,
//! rules of one class can be redrawn freely.

use std::{cmp::Reverse, collections::BinaryHeap};

use tl_program::ir::HitPolicy;

use super::table::{Rule, Table};
use crate::{Budget, Exhausted, search::Boxes};

/// Which way a rule goes when nothing holds it back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Up,
    Down,
}

/// For each rule, its layer.
pub(super) fn deal(table: &Table<'_>, rules: &[Rule], drift: Direction) -> Vec<usize> {
    let hit = table.grid.hit;
    let mut layers = vec![0; rules.len()];
    let Ok(mut pairs) = clashes(table, rules) else {
        // Without knowing what overlaps, only neighbours are known to be free to merge.
        for index in 1..rules.len() {
            let is_alike = hit == HitPolicy::First && rules[index - 1].class == rules[index].class;
            layers[index] = layers[index - 1] + usize::from(!is_alike);
        }
        return layers;
    };
    if drift == Direction::Down {
        pairs = pairs.into_iter().map(|(earlier, later)| (later, earlier)).collect();
        pairs.sort_unstable_by_key(|&(_, held)| Reverse(held));
    }
    for (holder, held) in pairs {
        layers[held] = layers[held].max(layers[holder] + 1);
    }
    if drift == Direction::Down {
        layers.iter_mut().for_each(|layer| *layer = rules.len() - *layer);
    }
    layers
}

/// The rules in an order that their layers allow, and otherwise as near to the given one as can be.
pub(super) fn arrange(table: &Table<'_>, mut rules: Vec<(usize, Rule)>) -> Vec<Rule> {
    let bare = |rules: &[(usize, Rule)]| Vec::from_iter(rules.iter().map(|(_, rule)| rule.clone()));
    if rules.is_sorted_by_key(|(layer, _)| *layer) {
        return bare(&rules);
    }
    let Ok(pairs) = clashes(table, &bare(&rules)) else {
        rules.sort_by_key(|(layer, _)| *layer);
        return bare(&rules);
    };
    let mut waiting_for = vec![0; rules.len()];
    let mut followers = vec![Vec::new(); rules.len()];
    for (a, b) in pairs {
        let (first, second) = if rules[a].0 <= rules[b].0 { (a, b) } else { (b, a) };
        waiting_for[second] += 1;
        followers[first].push(second);
    }
    let mut ready: BinaryHeap<_> =
        (0..rules.len()).filter(|&index| waiting_for[index] == 0).map(Reverse).collect();
    let mut arranged = Vec::new();
    while let Some(Reverse(index)) = ready.pop() {
        arranged.push(rules[index].1.clone());
        for &follower in &followers[index] {
            waiting_for[follower] -= 1;
            ready.extend((waiting_for[follower] == 0).then_some(Reverse(follower)));
        }
    }
    arranged
}

/// The pairs of an earlier and a later rule whose order counts, by the later one.
fn clashes(table: &Table<'_>, rules: &[Rule]) -> Result<Vec<(usize, usize)>, Exhausted> {
    let mut pairs = Vec::new();
    if matches!(table.grid.hit, HitPolicy::Unique | HitPolicy::Any) {
        return Ok(pairs);
    }
    let budget = Budget::new(1_000_000 + 1_500 * rules.len() as u64);
    for entry in 0..table.grid.entries.len() {
        let live = |(index, rule)| Some((index, table.box_at(rule, entry)?.clone()));
        let (live, regions): (Vec<_>, Vec<_>) = rules.iter().enumerate().filter_map(live).unzip();
        let boxes = Boxes::new(table.space, &regions);
        for (id, &later) in live.iter().enumerate() {
            let counts = |other: usize| {
                table.grid.hit == HitPolicy::All || rules[live[other]].class != rules[later].class
            };
            let earlier = boxes.meeting(id, id, counts, &budget)?;
            budget.spend(10 * earlier.len())?;
            pairs.extend(earlier.into_iter().map(|other| (live[other], later)));
        }
    }
    pairs.sort_unstable_by_key(|&(_, later)| later);
    Ok(pairs)
}
