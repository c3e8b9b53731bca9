//! A grid: for each way into it, which rules hold, and then what they do.

use rustc_hash::FxHashMap;
use tl_program::{
    ErrorCode, LocalId, Type,
    ir::{Cell, Comparison, Condition, Entry, Grid, HitPolicy, Node, Test},
};

use super::{
    frame::{Frame, Result},
    graph::{Term, truth},
    symbolic::Symbolic,
};

/// The outcome of a grid's conditions.
pub(super) struct Tested {
    /// For each rule, whether it holds.
    pub holds: Vec<Term>,
    /// The subject of each row that was tested.
    pub subjects: FxHashMap<usize, Symbolic>,
}

impl Frame<'_> {
    pub fn grid(&mut self, grid: &Grid) -> Result<()> {
        let labels = grid.entries.iter().map(|entry| entry.label);
        let labels =
            Vec::from_iter(labels.chain(grid.actions.iter().map(|row| row.label.map(|it| it.0))));
        let mut ends = Vec::new();
        // Head first. Its rules may jump to the other ways in, and theirs to further ones.
        let mut next = Some(0);
        while let Some(way) = next {
            let is_entered = labels[way].is_some_and(|label| self.arrivals.contains_key(&label));
            if self.is_reachable() || is_entered {
                labels[way].into_iter().for_each(|label| self.arrive(label));
                match grid.entries.get(way) {
                    Some(entry) => self.enter(grid, entry)?,
                    None => {
                        let row = way - grid.entries.len();
                        self.actions(grid, grid.actions[row].label.map_or(0, |it| it.1), row)?;
                    }
                }
                ends.push(self.leave());
            }
            next = labels
                .iter()
                .position(|label| label.is_some_and(|it| self.arrivals.contains_key(&it)));
        }
        self.passed.extend(labels.into_iter().flatten());
        self.join(ends);
        Ok(())
    }

    fn enter(&mut self, grid: &Grid, entry: &Entry) -> Result<()> {
        let mut tested = self.test_rules(grid, entry)?;
        let compared = grid.compared_variables(self.program);
        if grid.hit != HitPolicy::All && compared.is_none() {
            let selection = self.select_rule(grid, entry, &tested);
            return self.run_selected(grid, &selection);
        }
        let holds_any = self.graph.or(&tested.holds);
        let holds_none = self.graph.not(holds_any);
        match entry.otherwise {
            Some(rule) => tested.holds[rule] = holds_none,
            None if compared.is_some() => self.fail_if(holds_none, ErrorCode::NoRule),
            None => {}
        }
        if let Some(compared) = compared {
            return self.run_agreeing(grid, &tested.holds, &compared);
        }
        for (rule, &holds) in tested.holds.iter().enumerate() {
            self.guarded(holds, |this| this.actions(grid, rule, 0))?;
        }
        Ok(())
    }

    /// A subject or a cell is evaluated, and so can fail, only while it has a rule in the running.
    fn test_rules(&mut self, grid: &Grid, entry: &Entry) -> Result<Tested> {
        let start = |rule| vec![truth(grid.is_live(entry, rule))];
        let mut passed = Vec::from_iter((0..grid.rules.len()).map(start));
        let mut subjects = FxHashMap::default();
        for (index, row) in grid.conditions.iter().enumerate().skip(entry.row) {
            let tests =
                Vec::from_iter(tests_of(row).filter(|&(rule, _)| grid.is_live(entry, rule)));
            let running =
                Vec::from_iter(tests.iter().map(|&(rule, _)| self.graph.and(&passed[rule])));
            let is_needed = self.graph.or(&running);
            let subject = self.guarded(is_needed, |this| match &row.subject {
                Some(subject) => this.expr(subject),
                None => Ok(Symbolic::Scalar(Term::TRUE)),
            })?;
            let Some(subject) = subject else { continue };
            let ty = row.subject.as_ref().map_or(&Type::Null, |subject| &subject.ty);
            for ((rule, test), is_running) in tests.into_iter().zip(running) {
                let span = row.cells[rule].span;
                self.check_size(span)?;
                let passes = if is_constant(test) {
                    self.test(&subject, ty, test, span)?
                } else {
                    self.guarded(is_running, |this| this.test(&subject, ty, test, span))?
                        .unwrap_or(Term::FALSE)
                };
                passed[rule].push(passes);
            }
            subjects.insert(index, subject);
        }
        Ok(Tested { holds: passed.iter().map(|tests| self.graph.and(tests)).collect(), subjects })
    }

    pub fn actions(&mut self, grid: &Grid, rule: usize, from: usize) -> Result<()> {
        let mut cells = grid.actions[from..].iter().filter_map(|row| row.cells[rule].body.as_ref());
        cells.try_for_each(|body| self.enclosed(body))
    }

    /// Under `hit any`, each rule that holds runs from the same state, and all must leave the
    /// `compared` variables as the first does.
    fn run_agreeing(&mut self, grid: &Grid, holds: &[Term], compared: &[LocalId]) -> Result<()> {
        let (before, mut runs) = (self.state.clone(), Vec::new());
        for (rule, &holds) in holds.iter().enumerate().filter(|(_, holds)| **holds != Term::FALSE) {
            let first_check = self.checks.len();
            self.state.path = self.graph.and(&[before.path, holds]);
            self.actions(grid, rule, 0)?;
            let locals = std::mem::replace(&mut self.state, before.clone()).locals;
            runs.push((holds, locals, self.checks.split_off(first_check)));
        }
        let numbered =
            Vec::from_iter((0..).zip(&runs).map(|(number, run)| (run.0, self.graph.int(number))));
        let Some(&(_, last)) = numbered.last() else { return Ok(()) };
        let first = self.graph.case(&numbered, last);
        let is_first = Vec::from_iter(
            (0..runs.len()).map(|it| self.graph.compare_int(first, Comparison::Equal, it as i64)),
        );
        for &local in compared {
            let values = is_first
                .iter()
                .zip(&runs)
                .map(|(&is_first, run)| (is_first, &run.1[local.0 as usize]));
            self.state.locals[local.0 as usize] = self.graph.select(&Vec::from_iter(values));
        }
        for (holds, locals, checks) in runs {
            self.checks.extend(checks);
            for &local in compared {
                let (own, agreed) =
                    (&locals[local.0 as usize], &self.state.locals[local.0 as usize]);
                let ty = &self.routine.local(local).ty;
                let Some(differs) = self.graph.compared(Comparison::NotEqual, own, agreed, ty)
                else {
                    return self.refuse(grid.span, "compares two sets");
                };
                let fails = self.graph.and(&[holds, differs]);
                self.fail_if(fails, ErrorCode::AmbiguousRules);
            }
        }
        Ok(())
    }
}

/// Such a test cannot fail.
fn is_constant(test: &Test) -> bool {
    !Node::Test(test).any(|node| matches!(node, Node::Expr(expr) if expr.constant().is_none()))
}

/// The rules that have a test in this row.
pub(super) fn tests_of(row: &Condition) -> impl Iterator<Item = (usize, &Test)> {
    row.cells.iter().enumerate().filter_map(|(rule, cell)| match &cell.kind {
        Cell::Test(test) => Some((rule, &**test)),
        Cell::Blank | Cell::Dash | Cell::Broken => None,
    })
}
