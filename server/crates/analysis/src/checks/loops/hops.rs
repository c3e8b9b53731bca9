//! The jumps from one selection to the next that may be part of an endless loop.

use std::collections::{BTreeMap, BTreeSet};

use tl_program::ir::VariableId;

use crate::{
    Budget, Exhausted,
    checks::subject::Subject,
    flow::{Chooser, ControlFlowGraph, FlowNode, Gate},
    model::{Region, Space},
};

/// A rule that, once chosen, leads straight to another selection.
#[derive(Clone)]
pub(super) struct Hop {
    pub from: Gate,
    pub rule: usize,
    pub to: Gate,
    /// Inputs for which the rule is chosen.
    pub region: Region,
    pub assigns: BTreeSet<VariableId>,
}

/// The hops that lie on a cycle, in the order of their gates.
pub(super) fn cyclic(
    subjects: &[Subject<'_>],
    graph: &ControlFlowGraph,
    budget: &Budget<'_>,
) -> Result<Vec<Hop>, Exhausted> {
    let space = subjects[0].space;
    let (mut choices, mut hops) = (BTreeMap::new(), Vec::new());
    for subject in subjects {
        let Some(starts) = graph.rule_starts(subject.index) else { continue };
        for (index, entry) in subject.grid().entries.iter().enumerate() {
            let from = Gate { grid: subject.index, entry: index };
            let own = Chooser::new(space, subject.conditions, entry);
            for rule in own.rules() {
                let Some((to, assigns)) = straight_on(graph, starts[rule], budget)? else {
                    continue;
                };
                let hop = Hop { from, rule, to, region: own.region(rule), assigns };
                hops.extend(hop.suits(&hop, space).then_some(hop));
            }
            choices.insert(from, own);
        }
    }
    // Each step costs more than the one before, and has fewer hops left to work on.
    let gates: BTreeSet<_> = hops.iter().map(|hop| (hop.from, hop.to)).collect();
    let mut returning = BTreeSet::new();
    for &(from, to) in &gates {
        let next = |gate| {
            gates
                .range((gate, Gate::FIRST)..)
                .take_while(move |own| own.0 == gate)
                .map(|own| Some(own.1))
        };
        returning.extend(leads(to, from, next, budget)?.then_some((from, to)));
    }
    hops.retain(|hop| returning.contains(&(hop.from, hop.to)));
    let mut exact = Vec::new();
    for hop in pruned(hops, space, budget)? {
        let regions = choices[&hop.from].surely(hop.rule, budget)?;
        exact.extend(regions.into_iter().map(|region| Hop { region, ..hop.clone() }));
    }
    pruned(exact, space, budget)
}

pub(super) fn leaving(hops: &[Hop], gate: Gate) -> &[Hop] {
    &hops[hops.partition_point(|hop| hop.from < gate)..hops.partition_point(|hop| hop.from <= gate)]
}

pub(super) fn is_changed(
    space: &Space<'_>,
    region: &Region,
    assigns: &BTreeSet<VariableId>,
) -> bool {
    region.iter().any(|(dim, _)| !space.reads(dim).is_disjoint(assigns))
}

impl Hop {
    /// Whether both can be in one endless loop.
    fn suits(&self, other: &Self, space: &Space<'_>) -> bool {
        !is_changed(space, &self.region, &other.assigns)
            && !is_changed(space, &other.region, &self.assigns)
            && self.region.meets(&other.region)
    }
}

/// Drops each hop that has no way back through hops that suit it. Without this, a long chain of
/// grids would have more paths than any search could try.
fn pruned(
    mut hops: Vec<Hop>,
    space: &Space<'_>,
    budget: &Budget<'_>,
) -> Result<Vec<Hop>, Exhausted> {
    loop {
        let mut kept = Vec::new();
        for hop in &hops {
            let next = |gate| {
                leaving(&hops, gate).iter().map(|next| hop.suits(next, space).then_some(next.to))
            };
            kept.extend(leads(hop.to, hop.from, next, budget)?.then(|| hop.clone()));
        }
        if kept.len() == hops.len() {
            return Ok(kept);
        }
        hops = kept;
    }
}

/// Whether there is a way from one gate to the other. `next` gives `None` for a closed way.
fn leads<Next: Iterator<Item = Option<Gate>>>(
    from: Gate,
    to: Gate,
    next: impl Fn(Gate) -> Next,
    budget: &Budget<'_>,
) -> Result<bool, Exhausted> {
    let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
    while let Some(gate) = pending.pop().filter(|_| !seen.contains(&to)) {
        for gate in next(gate) {
            budget.spend(4)?;
            if gate == Some(to) {
                return Ok(true);
            }
            pending.extend(gate.filter(|&gate| seen.insert(gate)));
        }
    }
    Ok(from == to)
}

/// The selection that control surely comes to from this step, and what it assigns on the way.
fn straight_on(
    graph: &ControlFlowGraph,
    mut step: usize,
    budget: &Budget<'_>,
) -> Result<Option<(Gate, BTreeSet<VariableId>)>, Exhausted> {
    let mut assigned = BTreeSet::new();
    for _ in 0..graph.steps.len() {
        budget.spend(5)?;
        match &graph.steps[step] {
            FlowNode::Select(gate) => return Ok(Some((*gate, assigned))),
            FlowNode::Run { assigns, next, may_end: false, .. } if next.len() == 1 => {
                assigned.extend(assigns);
                step = next[0];
            }
            FlowNode::Run { .. } | FlowNode::Branch(_) | FlowNode::Unknown(_) => break,
        }
    }
    Ok(None)
}
