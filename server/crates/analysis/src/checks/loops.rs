//! `endless-loop`: a cycle of rules that changes nothing its conditions read.

mod hops;

use std::collections::BTreeSet;

use tl_program::{
    Code, Finding, Severity,
    ir::{Node, VariableId},
};

use self::hops::{Hop, is_changed, leaving};
use super::{
    MOST_FINDINGS, prose,
    subject::{Incompleteness, Subject},
};
use crate::{
    Budget, access,
    flow::{ControlFlowGraph, Gate},
    model::{Region, Space},
};

struct Search<'s> {
    subjects: &'s [Subject<'s>],
    space: &'s Space<'s>,
    hops: &'s [Hop],
    budget: &'s Budget<'s>,
    path: Vec<&'s Hop>,
    /// The grids and rules of the loops found so far. Each is reported once.
    reported: BTreeSet<(usize, usize)>,
    findings: Vec<Finding>,
}

pub(super) fn find(
    subjects: &[Subject<'_>],
    graph: &ControlFlowGraph,
    budget: &Budget<'_>,
) -> Vec<Finding> {
    let incomplete = |why| subjects[0].incomplete(None, "endless loops", why);
    let Ok(hops) = &hops::cyclic(subjects, graph, budget) else {
        return vec![incomplete(Incompleteness::TooHard)];
    };
    let mut search = Search {
        subjects,
        space: subjects[0].space,
        hops,
        budget,
        path: Vec::new(),
        reported: BTreeSet::new(),
        findings: Vec::new(),
    };
    let starts: BTreeSet<_> = hops.iter().map(|hop| hop.from).collect();
    let end = starts
        .into_iter()
        .try_for_each(|start| search.extend(start, start, &Region::all(), &BTreeSet::new()));
    search.findings.extend(end.err().map(incomplete));
    search.findings
}

impl<'s> Search<'s> {
    /// Goes on from `gate`, through gates after `start` alone, so that each cycle is met once.
    fn extend(
        &mut self,
        start: Gate,
        gate: Gate,
        region: &Region,
        assigns: &BTreeSet<VariableId>,
    ) -> Result<(), Incompleteness> {
        for hop in leaving(self.hops, gate) {
            self.budget.spend(5 + self.path.len())?;
            let is_new = hop.to > start
                && hop.to != gate
                && self.path.iter().all(|earlier| earlier.from != hop.to);
            if hop.to != start && !is_new || !region.meets(&hop.region) || self.is_reported(hop) {
                continue;
            }
            self.budget.spend(100)?;
            let (region, assigns) = (region.intersect(&hop.region), assigns | &hop.assigns);
            if is_changed(self.space, &region, &assigns)
                || !self.space.is_possible(&region, self.budget)
            {
                continue;
            }
            self.path.push(hop);
            if hop.to == start {
                self.report(&region)?
            } else {
                self.extend(start, hop.to, &region, &assigns)?
            }
            self.path.pop();
        }
        Ok(())
    }

    fn is_reported(&self, hop: &Hop) -> bool {
        let first = self.path.first().copied().unwrap_or(hop);
        self.reported.contains(&(first.from.grid, first.rule))
    }

    fn report(&mut self, region: &Region) -> Result<(), Incompleteness> {
        if self.findings.len() == MOST_FINDINGS {
            return Err(Incompleteness::TooMany);
        }
        let first = self.path[0];
        let subject = &self.subjects[first.from.grid];
        let entry = &subject.grid().entries[first.from.entry];
        let names: Vec<_> =
            self.path.iter().map(|hop| self.subjects[hop.from.grid].rule(hop.rule)).collect();
        let when = subject.when_in(entry.row, region);
        let message = match &*names {
            [name] => format!(
                "rule {name} repeats for ever{when}: it changes nothing that its conditions read"
            ),
            _ => format!(
                "rules {} repeat for ever{when}: they change nothing that their conditions read",
                prose::listed(names, " and "),
            ),
        };
        let mut detail = subject.detail(Some(entry), &[]);
        let mut marks = Vec::new();
        for hop in &self.path {
            let grid = self.subjects[hop.from.grid].grid();
            let mut cells = grid.actions.iter().map(|row| &row.cells[hop.rule]);
            let jump = cells.find(|cell| {
                cell.body.iter().flatten().any(|stmt| access::is_jump(Node::Stmt(stmt)))
            });
            marks.push(jump.map_or(grid.rules[hop.rule].span, |cell| cell.span));
            detail.rules.push(grid.rules[hop.rule].name.to_string());
            self.reported.insert((hop.from.grid, hop.rule));
        }
        let mut finding = subject.finding(Code::EndlessLoop, marks[0], message, detail);
        for &span in &marks[1..] {
            finding = finding.with_related(subject.at(span), "the loop goes on here");
        }
        if subject.arrivals.within(first.from, region).is_none() {
            finding.severity = Severity::Hint;
        }
        self.findings.push(
            finding.with_help("change a variable that the conditions read, or jump elsewhere"),
        );
        Ok(())
    }
}
