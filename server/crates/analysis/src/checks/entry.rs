use std::{cell::OnceCell, collections::BTreeSet};

use tl_program::{
    Detail, Finding, LocalId, Severity,
    ir::{Entry, Node, VariableId},
};

use super::{confirm::Witness, subject::Subject};
use crate::{Budget, Exhausted, access, flow::Gate, model::Region, search::Boxes};

/// The rules in the running at one entry. A *slot* is a position among them.
pub(super) struct Selection<'s> {
    pub subject: &'s Subject<'s>,
    /// Among the grid's entries.
    pub index: usize,
    pub entry: &'s Entry,
    /// By slot, the rule's number in the grid.
    pub rules: Vec<usize>,
    pub regions: Vec<Region>,
    /// By slot. A broken rule may be smaller than its box, so only gaps can rely on that.
    pub is_broken: Vec<bool>,
    /// By slot, false for a rule that is proved to hold for no input.
    pub is_possible: Vec<bool>,
    boxes: OnceCell<Boxes<'s>>,
    /// Where a Boolean row implies more than its box says, the boxes that say it.
    tight_boxes: OnceCell<Option<Boxes<'s>>>,
    variables: OnceCell<Vec<VariableId>>,
}

/// Where a fault at an entry can be met.
pub(super) struct Reach {
    /// The part of the fault to take a witness from.
    pub region: Region,
    pub is_reached: bool,
}

impl<'s> Selection<'s> {
    pub fn new(subject: &'s Subject<'s>, index: usize, budget: &Budget<'_>) -> Self {
        let (conditions, entry) = (subject.conditions, &subject.grid().entries[index]);
        let (rules, is_cut) = (conditions.live(entry), subject.lacks_conditions());
        let regions: Vec<_> = rules.iter().map(|&rule| conditions.rule(rule, entry.row)).collect();
        Self {
            subject,
            index,
            entry,
            is_broken: rules
                .iter()
                .map(|&rule| is_cut || conditions.is_broken(rule, entry.row))
                .collect(),
            is_possible: regions
                .iter()
                .map(|region| match &subject.context.known {
                    known if known.is_all() => subject.space.is_possible(region, budget),
                    _ => subject
                        .space
                        .is_possible(&subject.context.narrowed(subject.space, region), budget),
                })
                .collect(),
            rules,
            regions,
            boxes: OnceCell::new(),
            tight_boxes: OnceCell::new(),
            variables: OnceCell::new(),
        }
    }

    pub fn boxes(&self) -> &Boxes<'s> {
        self.boxes.get_or_init(|| {
            Boxes::within(self.subject.space, &self.subject.context.known, &self.regions)
        })
    }

    /// Whether every point of every box is a real input.
    pub fn is_free(&self) -> bool {
        self.regions.iter().flat_map(Region::iter).all(|(dim, _)| self.subject.space.is_free(dim))
    }

    /// The earlier slots that are wanted, not broken, and not plainly apart from this one.
    pub fn earlier_near(
        &self,
        slot: usize,
        wanted: impl Fn(usize) -> bool,
        budget: &Budget<'_>,
    ) -> Result<Vec<usize>, Exhausted> {
        let space = self.subject.space;
        let tight = self.tight_boxes.get_or_init(|| {
            let tightened =
                || self.regions.iter().map(|region| space.tightened(region)).collect::<Vec<_>>();
            let tight = (!self.is_free()).then(tightened).filter(|tight| *tight != self.regions)?;
            Some(Boxes::new(space, &tight))
        });
        let is_wanted =
            |other: usize| self.is_possible[other] && !self.is_broken[other] && wanted(other);
        tight.as_ref().unwrap_or_else(|| self.boxes()).meeting(slot, slot, is_wanted, budget)
    }

    /// Those of a witness: every input, then the other variables that the conditions read.
    pub fn variables(&self) -> &[VariableId] {
        self.variables.get_or_init(|| {
            let space = self.subject.space;
            let inputs = (0..space.routine().parameter_count as u32)
                .map(|id| VariableId::Local(LocalId(id)));
            let mut variables: BTreeSet<_> = inputs.collect();
            for node in self.tests() {
                variables.extend(access::inputs(space.program, node));
            }
            let is_constant = |id: &VariableId| matches!(id, VariableId::Global(id) if !space.version.may_change(*id));
            variables.into_iter().filter(|id| !is_constant(id)).collect()
        })
    }

    /// The subjects and tests from the entry's row down.
    pub fn tests(&self) -> impl Iterator<Item = Node<'s>> {
        self.subject.grid().conditions[self.entry.row..].iter().flat_map(|row| {
            let tests = row.tests().map(|(test, _)| Node::Test(test));
            row.subject.iter().map(Node::Expr).chain(tests)
        })
    }

    pub fn reach(&self, fault: &Region) -> Reach {
        let reached = match self.index {
            0 => Some(fault.clone()),
            entry => self.subject.arrivals.within(Gate { grid: self.subject.index, entry }, fault),
        };
        Reach { is_reached: reached.is_some(), region: reached.unwrap_or_else(|| fault.clone()) }
    }

    pub fn detail(&self, rules: &[usize], witness: &Witness) -> Detail {
        Detail {
            certain: Some(witness.is_certain),
            witness: Some(witness.named(self)),
            replay: witness.replay.clone(),
            ..self.subject.detail(Some(self.entry), rules)
        }
    }
}

impl Reach {
    /// Turns a finding that nothing in the file can meet into a hint.
    pub fn weigh(&self, mut finding: Finding) -> Finding {
        if !self.is_reached {
            finding.severity = Severity::Hint;
            finding.message.push_str(", but no `goto` arrives there with such values");
        }
        finding
    }
}
