//! The values with which control can come to each entry.
//!
//! What a rule's cells say is carried along its `goto`, less what its actions assign. The result
//! holds every real arrival, and may hold more.

use std::{
    cell::OnceCell,
    collections::{BTreeMap, BTreeSet},
};

use tl_program::{
    LabelId,
    ir::{HitPolicy, VariableId},
};

use super::{Chooser, ControlFlowGraph, FlowNode, Gate};
use crate::{
    Budget, Exhausted,
    model::{Conditions, Region, Space},
};

/// Past this many boxes at one step, the step keeps only the box around them all.
const MOST_BOXES: usize = 256;

/// Worked out only when a finding needs it.
pub struct Arrivals<'a> {
    space: &'a Space<'a>,
    grids: &'a [Conditions<'a>],
    graph: Option<&'a ControlFlowGraph>,
    /// The labels that calls enter at.
    called: &'a [LabelId],
    budget: Budget<'a>,
    /// An entry that is not listed may be reached with any values.
    gates: OnceCell<BTreeMap<Gate, Vec<Region>>>,
}

#[derive(Clone, Default)]
struct Known {
    regions: Vec<Region>,
    is_widened: bool,
}

struct Walk<'w> {
    space: &'w Space<'w>,
    grids: &'w [Conditions<'w>],
    graph: &'w ControlFlowGraph,
    budget: &'w Budget<'w>,
    /// By step.
    known: Vec<Known>,
    pending: Vec<(usize, Region)>,
    /// For each entry, the inputs that lead to each rule's first step.
    exits: BTreeMap<Gate, Vec<(Region, usize)>>,
}

impl<'a> Arrivals<'a> {
    pub fn new(
        space: &'a Space<'a>,
        grids: &'a [Conditions<'a>],
        graph: Option<&'a ControlFlowGraph>,
        called: &'a [LabelId],
        budget: Budget<'a>,
    ) -> Self {
        Self { space, grids, graph, called, budget, gates: OnceCell::new() }
    }

    /// A part of `region` that control may come to the entry with; `None` if there is none.
    pub fn within(&self, gate: Gate, region: &Region) -> Option<Region> {
        let gates = self.gates.get_or_init(|| self.walk().unwrap_or_default());
        let Some(arrivals) = gates.get(&gate) else { return Some(region.clone()) };
        let near = arrivals.iter().filter(|arrival| arrival.meets(region));
        near.map(|arrival| arrival.intersect(region))
            .find(|part| self.space.is_possible(part, &self.budget))
    }

    fn walk(&self) -> Option<BTreeMap<Gate, Vec<Region>>> {
        let graph = self.graph?;
        let mut walk = Walk {
            space: self.space,
            grids: self.grids,
            graph,
            budget: &self.budget,
            known: vec![Known::default(); graph.steps.len()],
            pending: Vec::new(),
            exits: BTreeMap::new(),
        };
        walk.enter_everywhere(self.called).ok()?;
        let gates = graph.steps.iter().zip(walk.known).filter_map(|(step, known)| match step {
            FlowNode::Select(gate) => Some((*gate, known.regions)),
            _ => None,
        });
        Some(gates.collect())
    }
}

impl Walk<'_> {
    fn enter_everywhere(&mut self, called: &[LabelId]) -> Result<(), Exhausted> {
        let labels = (0..).map(LabelId).zip(&self.space.routine().labels);
        let labels: Vec<_> =
            labels.filter(|(_, label)| !label.is_hidden).map(|(id, _)| id).collect();
        let is_outer =
            |label: &&LabelId| called.contains(label) || !self.graph.jumped_to.contains(label);
        let outer = labels.iter().filter(is_outer).map(|label| label.0 as usize);
        self.enter([self.graph.start].into_iter().chain(outer).collect())?;
        // Labels that only jump to each other can be meant for nothing but calls from elsewhere.
        let mut is_connected = vec![false; self.graph.steps.len()];
        let mut pending: Vec<_> =
            (0..is_connected.len()).filter(|&step| !self.known[step].regions.is_empty()).collect();
        while let Some(step) = pending.pop() {
            if !std::mem::replace(&mut is_connected[step], true) {
                pending.extend(self.successors(step));
            }
        }
        self.enter(
            labels
                .iter()
                .map(|label| label.0 as usize)
                .filter(|&step| !is_connected[step])
                .collect(),
        )
    }

    fn successors(&self, step: usize) -> Vec<usize> {
        match &self.graph.steps[step] {
            FlowNode::Run { next, .. } | FlowNode::Unknown(next) => next.clone(),
            FlowNode::Branch(arms) => arms.iter().map(|(_, next)| *next).collect(),
            FlowNode::Select(gate) => {
                let Some(steps) = self.graph.grid(gate.grid) else { return Vec::new() };
                let conditions = &self.grids[gate.grid];
                let entry = &conditions.grid.entries[gate.entry];
                let rules = conditions.live(entry).into_iter().chain(entry.otherwise);
                let below = (conditions.grid.hit == HitPolicy::All).then_some(steps.after);
                rules.map(|rule| steps.rules[rule]).chain(below).collect()
            }
        }
    }

    fn enter(&mut self, steps: Vec<usize>) -> Result<(), Exhausted> {
        steps.into_iter().try_for_each(|step| self.arrive(step, Region::all()))?;
        while let Some((step, region)) = self.pending.pop() {
            // A box that a larger one has replaced need not be followed.
            if self.known[step].regions.contains(&region) {
                self.leave(step, &region)?;
            }
        }
        Ok(())
    }

    fn arrive(&mut self, step: usize, mut region: Region) -> Result<(), Exhausted> {
        let known = &mut self.known[step];
        self.budget.spend(50 + 20 * known.regions.len())?;
        if known.regions.iter().any(|old| region.is_subset(old))
            || !self.space.is_possible(&region, self.budget)
        {
            return Ok(());
        }
        known.is_widened |= known.regions.len() == MOST_BOXES;
        if known.is_widened {
            region = known.regions.iter().fold(region, |hull, old| hull.hull(self.space, old));
        }
        known.regions.retain(|old| !old.is_subset(&region));
        known.regions.push(region.clone());
        self.pending.push((step, region));
        Ok(())
    }

    fn leave(&mut self, step: usize, region: &Region) -> Result<(), Exhausted> {
        match &self.graph.steps[step] {
            FlowNode::Run { assigns, result, next, .. } => {
                let region = self.forgetting(region, assigns).intersect(result);
                next.iter().try_for_each(|&next| self.arrive(next, region.clone()))
            }
            FlowNode::Unknown(next) => {
                next.iter().try_for_each(|&next| self.arrive(next, Region::all()))
            }
            FlowNode::Branch(arms) => {
                arms.iter().try_for_each(|(arm, next)| self.arrive(*next, region.intersect(arm)))
            }
            FlowNode::Select(gate) => self.select(*gate, region),
        }
    }

    fn select(&mut self, gate: Gate, region: &Region) -> Result<(), Exhausted> {
        let Some(steps) = self.graph.grid(gate.grid) else { return Ok(()) };
        let conditions = &self.grids[gate.grid];
        let mut exits = self.exits.remove(&gate).unwrap_or_default();
        if exits.is_empty() {
            let choices =
                Chooser::new(self.space, conditions, &conditions.grid.entries[gate.entry]);
            for rule in choices.rules() {
                let regions = choices.possibly(rule, self.budget)?;
                exits.extend(regions.into_iter().map(|region| (region, steps.rules[rule])));
            }
        }
        // Under `hit all`, other rules may have run before this one, or none at all.
        let before = (conditions.grid.hit == HitPolicy::All).then_some(&steps.assigns);
        if let Some(assigns) = before {
            self.arrive(steps.after, self.forgetting(region, assigns))?;
        }
        self.budget.spend(10 * exits.len())?;
        for (chosen, next) in exits.iter().filter(|(chosen, _)| chosen.meets(region)) {
            let part = region.intersect(chosen);
            self.arrive(
                *next,
                before.map_or_else(|| part.clone(), |assigns| self.forgetting(&part, assigns)),
            )?;
        }
        self.exits.insert(gate, exits);
        Ok(())
    }

    fn forgetting(&self, region: &Region, assigned: &BTreeSet<VariableId>) -> Region {
        let is_kept = |dim| self.space.reads(dim).is_disjoint(assigned);
        if region.iter().all(|(dim, _)| is_kept(dim)) {
            return region.clone();
        }
        // `a > 0 and b > 0` still says something of `b` once `a` has changed.
        let mut region = self.space.tightened(region);
        region.retain(is_kept);
        region
    }
}
