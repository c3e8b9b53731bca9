//! The findings of one unit. Each check is a module.

mod actions;
mod confirm;
mod context;
mod dead;
mod deep;
mod entry;
mod expressions;
mod failures;
mod gaps;
mod guess;
mod idle;
mod impossible_value;
mod indentation;
mod loops;
mod misplaced;
mod narrow;
mod overlaps;
mod properties;
mod prose;
mod repeats;
mod simplifiable;
mod spelling;
mod subject;
mod unused;

use std::sync::atomic::AtomicBool;

pub use narrow::{Narrowing, narrowings};
pub use properties::property_finding;
pub(crate) use prose::clause;
pub(crate) use simplifiable::for_each_task;
use tl_engine::Engine;
use tl_program::{
    Code, Finding, LabelId, Program, RoutineId, Severity, Unit,
    ir::{Grid, RoutineKind},
};
use tl_syntax::Span;

use self::{confirm::Prover, dead::RuleReachability, entry::Selection, subject::Subject};
use crate::{
    Budget,
    allow::Allowances,
    flow::{Arrivals, ControlFlowGraph},
    model::{Conditions, Space},
    property,
    symbolic::Version,
};

/// The label of some `Name@label(…)`.
pub type CalledLabel = (RoutineId, LabelId);

/// The most findings of one kind at one entry.
const MOST_FINDINGS: usize = 1_000;

/// What each check may spend on any grid, and beyond that for each of the grid's cells.
const STEPS: u64 = 40_000_000;
const STEPS_PER_CELL: u64 = 400;
/// The searches for gaps and dead rules may end in the SAT solver, which gets this much more.
const SOLVER_STEPS: u64 = 600_000_000;

pub fn unit(
    engine: &Engine,
    version: &Version<'_>,
    unit: &Unit,
    called: &[CalledLabel],
    cancel: &AtomicBool,
) -> Vec<Finding> {
    let allowances = Allowances::of(unit);
    let mut findings = Vec::new();
    // A statement that could not be read may be the one that jumps, reads or guards.
    let is_sound = unit.findings.iter().all(|finding| finding.severity != Severity::Error);
    for (id, routine) in unit.routines() {
        let called = called.iter().filter(|(routine, _)| *routine == id);
        let called: Vec<_> = called.map(|(_, label)| *label).collect();
        let (program, grids) = (engine.program(), routine.grids());
        let is_judged = !grids.is_empty() || routine.kind.is_named();
        let version = &if is_judged { version.for_checking(id) } else { version.clone() };
        let (strays, misspelt) = impossible_value::find(program, id, &grids);
        findings.extend(strays.into_iter().chain(expressions::find(program, id, &grids)));
        if !grids.is_empty() {
            let checks = Checks {
                engine,
                version,
                unit,
                allowances: &allowances,
                misspelt: &misspelt,
                cancel,
            };
            checks.routine(id, &grids, &called, &mut findings);
        }
        if !is_sound {
            continue;
        }
        findings.extend(unused::labels(unit.id, routine, &grids, &called));
        findings.extend(idle::find(unit.id, routine));
        for entry in [None].into_iter().chain(called.iter().copied().map(Some)) {
            findings.extend(failures::find(engine, version, (id, entry), cancel));
        }
        if routine.kind == RoutineKind::Property {
            let verdict = property::verdict_in(version.clone(), engine, id, cancel);
            findings.extend(property_finding(program, id, &verdict));
        }
    }
    findings.extend(expressions::in_constant(unit));
    findings.extend(indentation::find(unit).into_iter().filter(|_| is_sound));
    findings.retain(|finding| !allowances.silence(finding));
    findings.extend(allowances.faults);
    findings
}

struct Checks<'c> {
    engine: &'c Engine,
    version: &'c Version<'c>,
    unit: &'c Unit,
    allowances: &'c Allowances,
    /// The names of the rules that have a misspelt constant.
    misspelt: &'c [Span],
    cancel: &'c AtomicBool,
}

impl<'c> Checks<'c> {
    fn routine(
        &self,
        id: RoutineId,
        grids: &[&'c Grid],
        called: &[LabelId],
        findings: &mut Vec<Finding>,
    ) {
        let mut space = Space::of(self.version.clone(), id);
        let conditions: Vec<_> =
            grids.iter().map(|grid| Conditions::of(&mut space, grid)).collect();
        let contexts = context::contexts(&mut space, grids);
        let graph = ControlFlowGraph::of(&mut space, &conditions);
        let budget = || self.budget(grids.iter().copied());
        let arrivals = Arrivals::new(&space, &conditions, graph.as_ref(), called, budget());
        let subjects: Vec<_> = (conditions.iter().enumerate())
            .map(|(index, conditions)| Subject {
                space: &space,
                conditions,
                index,
                arrivals: &arrivals,
                context: &contexts[index],
            })
            .collect();
        for subject in &subjects {
            self.grid(subject, findings);
        }
        if let Some(graph) = &graph {
            findings.extend(loops::find(&subjects, graph, &budget()));
        }
    }

    fn grid(&self, subject: &Subject<'_>, findings: &mut Vec<Finding>) {
        let (program, grid) = (self.engine.program(), subject.grid());
        let origin = defining_unit(program, self.unit, grid);
        if origin.is_some_and(|origin| origin.id != self.unit.id && has_own_grids(origin)) {
            return;
        }
        let inherited = origin.filter(|origin| origin.id != self.unit.id).map(Allowances::of);
        let is_wanted = |code| {
            !self.allowances.cover(code, grid.span)
                && !inherited.iter().any(|allowed| allowed.mention(code))
        };
        // A grid in a phrase meets only some values at each use, so its rules are not judged there.
        let is_own = origin.is_none();
        let earlier = findings.len();
        let overlap_budget = self.budget([grid]);
        let [gap_budget, dead_budget] =
            [(); 2].map(|()| self.budget([grid]).with_more(SOLVER_STEPS));
        let mut prover = Prover::new(self.engine, subject, self.cancel);
        let needs_fates = is_own && (is_wanted(Code::DeadRule) || is_wanted(Code::Simplifiable));
        let mut reachability = needs_fates.then(|| RuleReachability::new(grid));
        for index in 0..grid.entries.len() {
            let selection = Selection::new(subject, index, &dead_budget);
            if is_wanted(Code::AmbiguousRules) {
                overlaps::find(&selection, &mut prover, &overlap_budget, findings);
            }
            if is_wanted(Code::MissingRule) {
                gaps::find(&selection, &mut prover, &gap_budget, findings);
            }
            if is_own && is_wanted(Code::OverwrittenOutput) {
                findings.extend(repeats::overwritten(&selection, &overlap_budget));
            }
            reachability
                .iter_mut()
                .for_each(|reachability| reachability.judge(&selection, &dead_budget));
        }
        // A misspelling may be all that makes a rule dead or needless, and has its own warning.
        let is_misspelt = self.misspelt.iter().any(|&rule| grid.span.contains(rule));
        if let Some(reachability) = reachability.as_ref().filter(|own| {
            is_wanted(Code::Simplifiable) && !is_misspelt && !own.has_misspelling(subject)
        }) {
            findings.extend(simplifiable::find(subject, &reachability.dead(), self.cancel));
        }
        if deep::is_deep(subject.space) {
            deep::soften(&mut findings[earlier..]);
            let judged = reachability.as_ref().filter(|_| is_wanted(Code::DeadRule));
            findings.extend(judged.and_then(|own| {
                deep::undecided_rules(self.engine, subject, &own.dead(), self.cancel)
            }));
        }
        let dead = reachability.into_iter().flat_map(|reachability| reachability.findings(subject));
        findings.extend(dead.filter(|finding| {
            let mut marks = finding.related.iter().chain([&finding.place]);
            !marks.any(|mark| self.misspelt.contains(&mark.location.span))
        }));
        if is_own {
            findings.extend(actions::unreachable(subject));
            findings.extend(unused::rows(subject));
            findings.extend(repeats::duplicates(subject));
            misplaced::suggest(subject, &mut findings[earlier..]);
        }
    }

    fn budget<'g>(&self, grids: impl IntoIterator<Item = &'g Grid>) -> Budget<'_> {
        budget_for(grids, self.cancel)
    }
}

fn budget_for<'g>(grids: impl IntoIterator<Item = &'g Grid>, cancel: &AtomicBool) -> Budget<'_> {
    let cells =
        grids.into_iter().map(|grid| grid.rules.len() * (grid.conditions.len().min(12) + 1));
    Budget::cancellable(STEPS + STEPS_PER_CELL * cells.sum::<usize>() as u64, cancel)
}

/// The unit of the phrase whose expansion put the grid here, if one did.
fn defining_unit<'p>(program: &'p Program, unit: &'p Unit, grid: &Grid) -> Option<&'p Unit> {
    if grid.source.is_none() {
        let phrase = unit.index.phrase_uses.iter().rfind(|used| used.span.contains(grid.span));
        return Some(phrase.map_or(unit, |used| program.unit(used.target.item)));
    }
    let around =
        unit.syntax.definitions.iter().filter(|definition| definition.span.contains(grid.span));
    let own = usize::from(unit.syntax.kind == tl_syntax::ItemKind::Definition);
    (around.count() > own).then_some(unit)
}

fn has_own_grids(unit: &Unit) -> bool {
    unit.routines.iter().flat_map(|routine| routine.grids()).any(|grid| grid.source.is_some())
}
