//! Loops. Each is passed once, with every variable that it assigns unknown.

use std::{collections::BTreeSet, ops::Range};

use rustc_hash::FxHashMap;
use tl_program::{
    LabelId, Type, Value,
    ir::{
        Arithmetic, Comparison, Expr, ExprKind, Grid, Node, Place, Routine, Stmt, StmtKind,
        VariableId,
    },
};

use super::{Run, path::Slot};
use crate::{
    access,
    model::{Proposition, Term, ValueSet},
};

impl Run<'_, '_> {
    /// The stretches of the statements that a jump back can repeat, in order.
    pub(super) fn loops_among(&self, body: &[Stmt]) -> Vec<Range<usize>> {
        if self.loop_heads.is_empty() {
            return Vec::new();
        }
        let (mut places, mut loops) = (FxHashMap::default(), Vec::<Range<usize>>::new());
        for (index, stmt) in body.iter().enumerate() {
            places.extend(labels_in(stmt).into_iter().map(|label| (label, index)));
            let back = targets_in(stmt).into_iter().filter(|label| self.loop_heads.contains(label));
            let Some(mut start) = back.filter_map(|label| places.get(&label).copied()).min() else {
                continue;
            };
            while let Some(inner) = loops.pop_if(|last| last.end > start) {
                start = start.min(inner.start);
            }
            loops.push(start..index + 1);
        }
        loops
    }

    /// Replaces the paths that lead into the statements by one for each way to start a round.
    pub(super) fn enter_loop(&mut self, body: &[Stmt]) {
        let labels: Vec<_> = body.iter().flat_map(labels_in).collect();
        let falls_in = !self.path.is_dead
            && !matches!(body[0].kind, StmtKind::Label(own) if self.loop_heads.contains(&own));
        let (mut paths, mut starts) =
            (vec![self.leave()], Vec::from_iter(falls_in.then_some(None)));
        for label in labels {
            let waiting = self.jumps.remove(&label);
            if waiting.is_some() || self.loop_heads.contains(&label) {
                starts.push(Some(label));
            }
            paths.extend(waiting.into_iter().flatten());
            self.passed.remove(&label);
        }
        self.path = self.merged(paths);
        if self.path.is_dead {
            return;
        }
        self.forget_assigned(body);
        let (before, start) = (self.leave(), self.space.fresh(&Type::Int));
        let mut falling = super::Path::dead();
        for (number, label) in (0..).zip(&starts) {
            self.path = before.clone();
            if starts.len() > 1 {
                self.assume(Proposition::In(start, ValueSet::of(&Value::Int(number))));
            }
            match label {
                Some(label) => self.go_to(*label),
                None => falling = self.leave(),
            }
        }
        self.path = falling;
    }

    fn forget_assigned(&mut self, body: &[Stmt]) {
        self.trace.has_loops = true;
        let assigned =
            body.iter().flat_map(|stmt| access::assigns(self.version.program, Node::Stmt(stmt)));
        for id in assigned.collect::<BTreeSet<_>>() {
            let before = (self.variable(id).ty == Type::Int).then(|| self.read(id));
            self.forget(id);
            if let Some((before, order)) = before.zip(direction(body, id)) {
                let now = self.read(id);
                let has_moved_so = self.space.compare(order, &now, &before, &Type::Int);
                self.assume(has_moved_so);
            }
        }
    }

    /// The variable may have been assigned any number of times.
    pub(super) fn forget(&mut self, id: VariableId) {
        let (variable, was_assigned) = (self.variable(id), self.path.is_assigned(id));
        let is_input =
            matches!(id, VariableId::Local(id) if (id.0 as usize) < self.routine.parameter_count);
        // A record is assigned field by field.
        let may_be_zero = !is_input
            && (was_assigned != Proposition::TRUE || matches!(variable.ty, Type::Tuple(_)));
        let value = Term::Dim(self.space.unknown_value_of(variable, may_be_zero));
        let is_assigned = was_assigned.or(Proposition::is_true(self.space.fresh(&Type::Bool)));
        let is_assigned = self.space.named(is_assigned);
        self.path.put(id, Slot { value, is_assigned });
    }

    pub(super) fn repeat(&mut self, condition: &Expr, body: &[Stmt], stmt: &Stmt) {
        self.forget_assigned(std::slice::from_ref(stmt));
        let goes_on = self.condition(condition);
        self.round(goes_on, |run| run.statements(body));
    }

    pub(super) fn count(
        &mut self,
        variable: &Place,
        from: &Expr,
        to: Option<&Expr>,
        body: &[Stmt],
        stmt: &Stmt,
    ) {
        let (from, to) = (self.value(from), to.map(|to| self.value(to)));
        self.forget_assigned(std::slice::from_ref(stmt));
        let counter = Term::Dim(self.space.fresh(&Type::Int));
        let has_started = self.space.compare(Comparison::LessOrEqual, &from, &counter, &Type::Int);
        self.assume(has_started);
        let goes_on =
            to.map(|to| self.space.compare(Comparison::LessOrEqual, &counter, &to, &Type::Int));
        self.round(goes_on.unwrap_or(Proposition::TRUE), |run| {
            run.assign(variable, stmt.span, |_| counter.clone());
            run.statements(body);
        });
    }

    /// Runs one round where the loop goes on, and leaves the path at which it has ended.
    fn round(&mut self, goes_on: Proposition, mut work: impl FnMut(&mut Self)) {
        self.branch(goes_on, |run, goes_on| {
            if goes_on {
                work(run);
                run.leave();
            }
        });
    }
}

/// How a counter compares with its value before the loop, if the loop only ever counts it one way.
fn direction(body: &[Stmt], id: VariableId) -> Option<Comparison> {
    let (mut changes, mut steps) = (0, Vec::new());
    let mut visit = |node: Node<'_>| match node {
        Node::Place(place) if place.variable == id => changes += 1,
        Node::Stmt(Stmt { kind: StmtKind::Reset(local), .. })
            if VariableId::Local(*local) == id =>
        {
            changes += 1
        }
        Node::Stmt(Stmt { kind: StmtKind::Assign(place, value), .. }) if place.variable == id => {
            if let ExprKind::Arithmetic(
                operator @ (Arithmetic::Add | Arithmetic::Subtract),
                left,
                by,
            ) = &value.kind
                && left.kind == ExprKind::Variable(id)
                && let Some(Value::Int(0..)) = by.constant()
            {
                steps.push(*operator);
            }
        }
        _ => {}
    };
    body.iter().for_each(|stmt| Node::Stmt(stmt).walk(&mut visit));
    // A call may assign a global too.
    let first =
        steps.first().filter(|_| matches!(id, VariableId::Local(_)) && steps.len() == changes)?;
    let order = if *first == Arithmetic::Add {
        Comparison::GreaterOrEqual
    } else {
        Comparison::LessOrEqual
    };
    steps.iter().all(|own| own == first).then_some(order)
}

/// The labels among the statements that a jump from below, in the order of the run, leads to.
pub(super) fn heads<'s>(
    body: impl Iterator<Item = &'s Stmt>,
    routine: &Routine,
) -> BTreeSet<LabelId> {
    let (mut passed, mut heads) = (BTreeSet::new(), BTreeSet::new());
    if !routine.labels.is_empty() {
        body.for_each(|stmt| find_heads(Node::Stmt(stmt), &mut passed, &mut heads));
    }
    heads
}

fn find_heads(node: Node<'_>, passed: &mut BTreeSet<LabelId>, heads: &mut BTreeSet<LabelId>) {
    match node {
        Node::Stmt(Stmt { kind: StmtKind::Label(label), .. }) => passed.extend([*label]),
        Node::Stmt(Stmt { kind: StmtKind::Goto(label), .. }) if passed.contains(label) => {
            heads.extend([*label])
        }
        Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) => {
            node.for_each_child(&mut |child| find_heads(child, passed, heads));
            heads_in_grid(grid, passed, heads);
        }
        _ => node.for_each_child(&mut |child| find_heads(child, passed, heads)),
    }
}

/// A grid is run entry by entry, and then from each of its actions' labels.
fn heads_in_grid(grid: &Grid, passed: &mut BTreeSet<LabelId>, heads: &mut BTreeSet<LabelId>) {
    let own: BTreeSet<_> = labels_of(grid).collect();
    if own.is_empty() {
        return;
    }
    let mut jump = |passed: &BTreeSet<LabelId>, rule, row| {
        let targets = grid.actions_of(rule, row).flat_map(targets_in);
        heads.extend(targets.filter(|label| own.contains(label) && passed.contains(label)));
    };
    for entry in &grid.entries {
        passed.extend(entry.label);
        let rules = (0..grid.rules.len()).filter(|&rule| grid.is_live(entry, rule));
        rules.chain(entry.otherwise).for_each(|rule| jump(passed, rule, 0));
    }
    for (row, action) in grid.actions.iter().enumerate() {
        if let Some((label, rule)) = action.label {
            passed.insert(label);
            jump(passed, rule, row);
        }
    }
}

fn labels_of(grid: &Grid) -> impl Iterator<Item = LabelId> {
    let of_actions = grid.actions.iter().filter_map(|row| Some(row.label?.0));
    grid.entries.iter().filter_map(|entry| entry.label).chain(of_actions)
}

/// The labels that a jump from outside the statement, or from its own grid, can lead to.
fn labels_in(stmt: &Stmt) -> Vec<LabelId> {
    match &stmt.kind {
        StmtKind::Label(label) => vec![*label],
        StmtKind::Grid(grid) => labels_of(grid).collect(),
        StmtKind::If { then, otherwise, .. } => {
            then.iter().chain(otherwise).flat_map(labels_in).collect()
        }
        _ => Vec::new(),
    }
}

fn targets_in(stmt: &Stmt) -> Vec<LabelId> {
    let mut targets = Vec::new();
    Node::Stmt(stmt).walk(&mut |node| {
        if let Node::Stmt(Stmt { kind: StmtKind::Goto(label), .. }) = node {
            targets.push(*label);
        }
    });
    targets
}
