//! What must be known of all routines before any is lowered.

use std::collections::{BTreeMap, BTreeSet};

use tl_program::{
    GlobalId, LabelId, Program, RoutineId,
    ir::{Argument, Call, Expr, ExprKind, Node, Routine, Stmt, StmtKind, VariableId},
};
use tl_syntax::Span;

pub(super) struct Outline<'program> {
    pub program: &'program Program,
    /// The public routines, then the initializers, then all that they call.
    pub routines: Vec<RoutineId>,
    pub initializers: Vec<RoutineId>,
    pub globals: BTreeSet<GlobalId>,
    /// The routines that lie on a cycle of calls or lead to one. Only their calls are counted.
    pub recursive: BTreeSet<RoutineId>,
    /// The parameters that some call copies back.
    copied_back: BTreeMap<RoutineId, BTreeSet<usize>>,
}

impl<'program> Outline<'program> {
    pub fn new(
        program: &'program Program,
        public: &[RoutineId],
        initializers: Vec<RoutineId>,
    ) -> Self {
        let mut routines = [public, &initializers].concat();
        let mut known = BTreeSet::from_iter(routines.iter().copied());
        let mut copied_back: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        let mut callers: BTreeMap<RoutineId, Vec<RoutineId>> = BTreeMap::new();
        let mut globals = BTreeSet::new();
        let mut next = 0;
        while let Some(&id) = routines.get(next) {
            for (call, _) in calls(program.routine(id)) {
                routines.extend(known.insert(call.routine).then_some(call.routine));
                callers.entry(call.routine).or_default().push(id);
                let is_place = |&index: &usize| matches!(call.arguments[index], Argument::InOut(_));
                copied_back
                    .entry(call.routine)
                    .or_default()
                    .extend((0..call.arguments.len()).filter(is_place));
            }
            globals.extend(globals_of(program.routine(id)));
            next += 1;
        }
        Self {
            program,
            routines,
            initializers,
            globals,
            recursive: leading_to_cycles(&callers),
            copied_back,
        }
    }

    pub fn copied_back(&self, id: RoutineId) -> Vec<usize> {
        self.copied_back.get(&id).into_iter().flatten().copied().collect()
    }

    /// The first line of the routine's item.
    pub fn signature(&self, id: RoutineId) -> &'program str {
        let item = &self.program.unit(id.item).syntax;
        item.slice(item.span).split(['\r', '\n', ';']).next().unwrap_or_default()
    }
}

pub(super) fn calls(routine: &Routine) -> Vec<(&Call, Span)> {
    let mut calls = Vec::new();
    routine.walk(&mut |node| {
        if let Node::Expr(Expr { kind: ExprKind::Call(call), span, .. }) = node {
            calls.push((&**call, *span));
        }
    });
    calls
}

/// Those that the routine's own text reads or writes.
pub(super) fn globals_of(routine: &Routine) -> BTreeSet<GlobalId> {
    let mut globals = BTreeSet::new();
    routine.walk(&mut |node| {
        let variable = match node {
            Node::Expr(Expr { kind: ExprKind::Variable(variable), .. }) => variable,
            Node::Place(place) => &place.variable,
            _ => return,
        };
        if let VariableId::Global(global) = variable {
            globals.insert(*global);
        }
    });
    globals
}

/// The labels at which a call may enter.
pub(super) fn entries(routine: &Routine) -> Vec<LabelId> {
    let mut labels = labels_in(&routine.body);
    labels.retain(|&label| !routine.label(label).is_hidden);
    labels
}

/// The labels that a jump from anywhere in `body` can reach.
pub(super) fn labels_in(body: &[Stmt]) -> Vec<LabelId> {
    let of_statement = |stmt: &Stmt| match &stmt.kind {
        StmtKind::Label(label) => vec![*label],
        StmtKind::If { then, otherwise, .. } => [labels_in(then), labels_in(otherwise)].concat(),
        StmtKind::Grid(grid) => {
            let of_actions = grid.actions.iter().filter_map(|action| Some(action.label?.0));
            grid.entries.iter().filter_map(|entry| entry.label).chain(of_actions).collect()
        }
        _ => Vec::new(),
    };
    body.iter().flat_map(of_statement).collect()
}

/// Takes away each routine that calls none of those that are left. A cycle stays.
fn leading_to_cycles(callers: &BTreeMap<RoutineId, Vec<RoutineId>>) -> BTreeSet<RoutineId> {
    let mut calls_left: BTreeMap<RoutineId, usize> = BTreeMap::new();
    for &caller in callers.values().flatten() {
        *calls_left.entry(caller).or_default() += 1;
    }
    let mut leaves =
        Vec::from_iter(callers.keys().copied().filter(|id| !calls_left.contains_key(id)));
    while let Some(leaf) = leaves.pop() {
        for &caller in callers.get(&leaf).into_iter().flatten() {
            let left = calls_left.entry(caller).or_insert(1);
            *left -= 1;
            leaves.extend((*left == 0).then_some(caller));
        }
    }
    calls_left.into_iter().filter(|&(_, left)| left > 0).map(|(id, _)| id).collect()
}
