//! Grids: the selection of a rule, and its actions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_program::{
    ErrorCode, Type,
    ir::{Cell, Condition, Grid, HitPolicy, Node, StmtKind},
};

use super::{Cause, Path, Run, Start};
use crate::model::{Proposition, Term};

/// Up to so many rules, each is held against only those that may hold with it.
pub(super) const FEW_RULES: usize = 48;

/// A rule that is in the running when a selection starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub rule: usize,
    /// For one that is known not to be chosen, the last row at which it is still tested.
    pub last_row: Option<usize>,
}

impl Candidate {
    pub fn if_it_can_hold(&self) -> Option<usize> {
        self.last_row.is_none().then_some(self.rule)
    }
}

/// One selection in one of the routine's own grids.
pub(crate) struct Visit {
    /// Only to tell the grids apart.
    grid: *const Grid,
    pub entry: usize,
    /// After the conditions have been evaluated.
    pub path: Path,
    /// By row, the value of its subject.
    pub subjects: Vec<Option<Term>>,
    /// By rule, each row that it tests and where it passes there.
    pub cells: Vec<Vec<(usize, Proposition)>>,
    /// Each rule that can be chosen, and where among this visit's inputs it is.
    pub chosen: Vec<(usize, Proposition)>,
}

impl Visit {
    pub fn is_of(&self, grid: &Grid) -> bool {
        std::ptr::eq(self.grid, grid)
    }

    pub fn holds(&self, rule: usize) -> Proposition {
        Proposition::all(self.cells[rule].iter().map(|(_, passes)| passes.clone()))
    }
}

impl Run<'_, '_> {
    pub(super) fn grid(&mut self, grid: &Grid) {
        let (mut ends, outer_rule) = (Vec::new(), self.rule.take());
        for (index, entry) in grid.entries.iter().enumerate() {
            entry.label.into_iter().for_each(|label| self.arrive(label));
            if self.path.is_dead {
                continue;
            }
            let Some(candidates) = self.candidates(grid, index) else {
                ends.push(self.leave());
                continue;
            };
            let mut visit = self.select(grid, index, &candidates);
            let live = candidates.iter().filter_map(Candidate::if_it_can_hold).collect();
            if self.last_grid.is_some_and(|last| std::ptr::eq(last, grid)) {
                self.leave();
            } else if grid.hit == HitPolicy::All {
                self.run_each(grid, live, &mut visit);
                ends.push(self.leave());
            } else {
                self.run_one(grid, live, &mut visit, &mut ends);
            }
            if self.start == Start::Outside {
                self.trace.visits.push(visit);
            }
        }
        for (row, action) in grid.actions.iter().enumerate() {
            if let Some((label, rule)) = action.label {
                self.arrive(label);
                self.act(grid, rule, row);
                ends.push(self.leave());
            }
        }
        // A grid that has lost its entries to an error is passed over.
        ends.push(self.leave());
        self.path = self.merged(ends);
        self.rule = outer_rule;
    }

    /// Evaluates the conditions. A cell is evaluated only while its rule is in the running.
    fn select(&mut self, grid: &Grid, entry: usize, candidates: &[Candidate]) -> Visit {
        let (subjects, cells) =
            (vec![None; grid.conditions.len()], vec![Vec::new(); grid.rules.len()]);
        let mut visit =
            Visit { grid, entry, path: Path::dead(), subjects, cells, chosen: Vec::new() };
        for (row, condition) in grid.conditions.iter().enumerate().skip(grid.entries[entry].row) {
            let is_tested = |own: &&Candidate| {
                own.last_row.is_none_or(|last| row <= last)
                    && !matches!(condition.cells[own.rule].kind, Cell::Blank | Cell::Dash)
            };
            let rules: Vec<_> = candidates.iter().filter(is_tested).map(|own| own.rule).collect();
            if !rules.is_empty() {
                self.test_row(grid, (row, condition), &rules, &mut visit);
            }
        }
        visit.path = self.path.clone();
        visit
    }

    fn test_row(
        &mut self,
        grid: &Grid,
        (row, condition): (usize, &Condition),
        rules: &[usize],
        visit: &mut Visit,
    ) {
        let subject = condition.subject.as_ref().map(|subject| {
            let is_needed =
                |_: &mut Self| Proposition::any(rules.iter().map(|&rule| visit.holds(rule)));
            let value =
                self.guarded(Node::Expr(subject), is_needed, |run| Some(run.value(subject)));
            (self.space.shared(value.unwrap_or(Term::NULL)), &subject.ty)
        });
        let mut known = FxHashMap::default();
        for &rule in rules {
            let passes = match &condition.cells[rule].kind {
                Cell::Test(test) => known
                    .entry(Arc::as_ptr(test))
                    .or_insert_with(|| {
                        self.rule =
                            Some((grid.rules[rule].name.clone(), condition.cells[rule].span));
                        let subject = subject.as_ref().map(|(term, ty)| (term, *ty));
                        let passes = self.guarded(
                            Node::Test(test),
                            |_| visit.holds(rule),
                            |run| Some(run.passes(subject, test)),
                        );
                        passes.unwrap_or(Proposition::FALSE)
                    })
                    .clone(),
                _ => Proposition::is_true(self.space.fresh(&Type::Bool)),
            };
            visit.cells[rule].push((row, passes));
        }
        self.rule = None;
        visit.subjects[row] = subject.map(|(term, _)| term);
    }

    /// Under `hit all`.
    fn run_each(&mut self, grid: &Grid, live: Vec<usize>, visit: &mut Visit) {
        let entry = &grid.entries[visit.entry];
        let live = live.into_iter();
        visit.chosen = live.map(|rule| (rule, self.space.named(visit.holds(rule)))).collect();
        let none_holds = !Proposition::any(visit.chosen.iter().map(|(_, holds)| holds.clone()));
        visit.chosen.extend(entry.otherwise.map(|rule| (rule, none_holds)));
        for (rule, holds) in &visit.chosen {
            self.branch(holds.clone(), |run, holds| holds.then(|| run.act(grid, *rule, 0)));
        }
    }

    fn run_one(&mut self, grid: &Grid, live: Vec<usize>, visit: &mut Visit, ends: &mut Vec<Path>) {
        let entry = &grid.entries[visit.entry];
        let holds: Vec<_> = live.iter().map(|&rule| visit.holds(rule)).collect();
        let named: Vec<_> = holds.iter().map(|own| self.space.named(own.clone())).collect();
        let preceded = self.preceded(&holds, &named);
        let clash = match grid.hit {
            HitPolicy::Unique => {
                Proposition::any(named.iter().zip(&preceded).map(|(a, b)| a.clone().and(b.clone())))
            }
            HitPolicy::Any => self.clash_of_actions(grid, &live, &named),
            HitPolicy::First | HitPolicy::All => Proposition::FALSE,
        };
        let (clash, none_holds) =
            (self.space.named(clash), self.space.named(!Proposition::any(named.clone())));
        self.note(clash.clone(), ErrorCode::AmbiguousRules, Cause::Selection, grid.span);
        if entry.otherwise.is_none() {
            self.note(none_holds.clone(), ErrorCode::NoRule, Cause::Selection, grid.span);
        }

        let before = self.leave();
        let is_first = |preceded: Proposition| {
            if grid.hit == HitPolicy::Unique { Proposition::TRUE } else { !preceded }
        };
        let rules = live.into_iter().zip(named).zip(preceded);
        let rules = rules
            .map(|((rule, holds), preceded)| (rule, [holds, is_first(preceded), !clash.clone()]));
        let otherwise =
            entry.otherwise.map(|rule| (rule, [none_holds, Proposition::TRUE, Proposition::TRUE]));
        for (rule, conditions) in rules.chain(otherwise) {
            self.path = before.clone();
            // One by one, so that a proof can do without the costly ones.
            conditions.iter().for_each(|condition| self.assume(condition.clone()));
            visit.chosen.push((rule, Proposition::all(conditions)));
            self.act(grid, rule, 0);
            ends.push(self.leave());
        }
    }

    /// For each of the propositions, that an earlier one holds too. `named` are their short forms.
    fn preceded(&mut self, holds: &[Proposition], named: &[Proposition]) -> Vec<Proposition> {
        if holds.len() <= FEW_RULES {
            let earlier = |index: usize| {
                (0..index).filter(move |&other| !holds[index].excludes(&holds[other]))
            };
            return (0..holds.len())
                .map(|index| {
                    self.space
                        .named(Proposition::any(earlier(index).map(|other| named[other].clone())))
                })
                .collect();
        }
        self.any_before(named)
    }

    /// For each of the propositions, that one before it holds. They are paired off again and again,
    /// as a chain would be too deep to follow.
    fn any_before(&mut self, each: &[Proposition]) -> Vec<Proposition> {
        if each.len() <= 1 {
            return vec![Proposition::FALSE; each.len()];
        }
        let pairs = each.chunks(2).map(|pair| self.space.named(Proposition::any(pair.to_vec())));
        let pairs: Vec<_> = pairs.collect();
        let before_pair = self.any_before(&pairs);
        let before = |index: usize| match index % 2 {
            0 => before_pair[index / 2].clone(),
            _ => self.space.named(before_pair[index / 2].clone().or(each[index - 1].clone())),
        };
        (0..each.len()).map(before).collect()
    }

    /// Under `hit any`, that rules with different actions hold.
    fn clash_of_actions(
        &mut self,
        grid: &Grid,
        live: &[usize],
        named: &[Proposition],
    ) -> Proposition {
        let (classes, mut groups) =
            (grid.action_classes(), std::collections::BTreeMap::<_, Vec<_>>::new());
        for (&rule, holds) in live.iter().zip(named) {
            groups.entry(classes[rule]).or_default().push(holds.clone());
        }
        let holds: Vec<_> =
            groups.into_values().map(|own| self.space.named(Proposition::any(own))).collect();
        let preceded = self.preceded(&holds, &holds);
        let meet = Proposition::any(holds.into_iter().zip(preceded).map(|(a, b)| a.and(b)));
        // Actions that compute may give the same values, though they are written differently.
        let mut actions = live.iter().flat_map(|&rule| grid.actions_of(rule, 0));
        let is_compared = grid.compared_variables(self.version.program).is_some();
        match !is_compared || actions.all(|stmt| matches!(&stmt.kind, StmtKind::Assign(_, value) if value.constant().is_some())) {
            true => meet,
            false => meet.and(Proposition::is_true(self.space.fresh(&Type::Bool))),
        }
    }

    fn act(&mut self, grid: &Grid, rule: usize, from_row: usize) {
        for row in &grid.actions[from_row..] {
            if let Some(body) = row.cells[rule].body.as_ref().filter(|_| !self.path.is_dead) {
                self.rule = Some((grid.rules[rule].name.clone(), row.cells[rule].span));
                self.statements(body);
            }
        }
        self.rule = None;
    }
}
