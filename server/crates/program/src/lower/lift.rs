//! Makes a routine of each recursive phrase. The variables around it that it uses become further
//! parameters, and its locals and labels get numbers of their own.

use std::{collections::BTreeSet, mem};

use rustc_hash::FxHashMap;

use super::{Lowerer, recursion::Instance, value::local_place};
use crate::{
    LabelId, LocalId,
    ir::{
        Argument, Call, Effects, Expr, ExprKind, Node, NodeMut, Place, Routine, RoutineKind, Stmt,
        StmtKind, Variable, VariableId,
    },
};

impl Lowerer<'_> {
    /// The routines of the instances. Their calls in `own` get the further arguments too.
    pub(super) fn lift(&mut self, own: &mut Routine) -> Vec<Routine> {
        let mut instances = mem::take(&mut self.instances);
        if instances.is_empty() {
            return Vec::new();
        }
        let free = self.free_variables(&instances);
        let bodies = instances.iter_mut().flat_map(|instance| &mut instance.body);
        for statement in bodies.chain(&mut own.prologue).chain(&mut own.body) {
            NodeMut::Stmt(statement).walk(&mut |node| {
                if let NodeMut::Expr(Expr { kind: ExprKind::Call(call), .. }) = node
                    && let Some(callee) = self.instance_called(call)
                {
                    let place = |&id: &LocalId| {
                        local_place(id, self.locals[id.0 as usize].variable.ty.clone())
                    };
                    call.arguments.extend(free[callee].iter().map(place).map(Argument::InOut));
                }
            });
        }
        instances
            .into_iter()
            .zip(free)
            .map(|(instance, free)| self.renumbered(instance, free))
            .collect()
    }

    fn instance_called(&self, call: &Call) -> Option<usize> {
        (call.routine.index as usize).checked_sub(1).filter(|_| call.routine.item == self.item)
    }

    fn free_variables(&self, instances: &[Instance]) -> Vec<BTreeSet<LocalId>> {
        let mut free = vec![BTreeSet::new(); instances.len()];
        loop {
            let mut has_grown = false;
            for (index, instance) in instances.iter().enumerate() {
                let mut used = Vec::new();
                let mut note = |node: Node<'_>| match node {
                    Node::Expr(Expr {
                        kind: ExprKind::Variable(VariableId::Local(id)), ..
                    })
                    | Node::Place(Place { variable: VariableId::Local(id), .. })
                    | Node::Stmt(Stmt { kind: StmtKind::Reset(id), .. }) => used.push(*id),
                    Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
                        used.extend(
                            self.instance_called(call).iter().flat_map(|&callee| &free[callee]),
                        );
                    }
                    _ => {}
                };
                instance.body.iter().for_each(|statement| Node::Stmt(statement).walk(&mut note));
                for id in
                    used.into_iter().filter(|id| self.locals[id.0 as usize].owner != index + 1)
                {
                    has_grown |= free[index].insert(id);
                }
            }
            if !has_grown {
                return free;
            }
        }
    }

    fn renumbered(&self, instance: Instance, free: BTreeSet<LocalId>) -> Routine {
        let Instance { name, span, parameters, result, mut body, .. } = instance;
        let (mut locals, mut labels) = (Numbering::default(), Numbering::default());
        let mut local = |id: &mut LocalId| id.0 = locals.number(id.0);
        let mut label = |id: &mut LabelId| id.0 = labels.number(id.0);
        let parameter_count = parameters.len() + free.len();
        let mut outputs = Vec::from_iter(result);
        parameters.into_iter().chain(free).for_each(|mut id| local(&mut id));
        outputs.iter_mut().for_each(&mut local);
        for statement in &mut body {
            NodeMut::Stmt(statement).walk(&mut |node| match node {
                NodeMut::Expr(Expr { kind: ExprKind::Variable(VariableId::Local(id)), .. })
                | NodeMut::Place(Place { variable: VariableId::Local(id), .. })
                | NodeMut::Stmt(Stmt { kind: StmtKind::Reset(id), .. }) => local(id),
                NodeMut::Stmt(Stmt { kind: StmtKind::Label(id) | StmtKind::Goto(id), .. }) => {
                    label(id)
                }
                NodeMut::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) => {
                    grid.conditions.iter_mut().flat_map(|row| &mut row.label).for_each(&mut label);
                    grid.entries.iter_mut().flat_map(|entry| &mut entry.label).for_each(&mut label);
                    grid.actions
                        .iter_mut()
                        .flat_map(|row| &mut row.label)
                        .for_each(|(id, _)| label(id));
                }
                _ => {}
            });
        }
        // A variable that is handed in may still be at a zero outside its domain.
        let variable = |(index, &old): (usize, &u32)| {
            let variable = self.locals[old as usize].variable.clone();
            Variable {
                domain: variable.domain.clone().filter(|_| index >= parameter_count),
                ..variable
            }
        };
        Routine {
            kind: RoutineKind::Recursion,
            name,
            span,
            locals: locals.old.iter().enumerate().map(variable).collect(),
            parameter_count,
            outputs,
            labels: labels.old.iter().map(|&old| self.labels[old as usize].clone()).collect(),
            prologue: Vec::new(),
            body,
            effects: Effects::default(),
            expected_failure: None,
        }
    }
}

/// New numbers, in the order in which the old ones are met.
#[derive(Default)]
struct Numbering {
    old: Vec<u32>,
    new: FxHashMap<u32, u32>,
}

impl Numbering {
    fn number(&mut self, old: u32) -> u32 {
        *self.new.entry(old).or_insert_with(|| {
            self.old.push(old);
            self.old.len() as u32 - 1
        })
    }
}
