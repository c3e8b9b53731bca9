//! A program as symbolic runs read it, and its globals that are constants.

use std::{collections::BTreeSet, sync::Arc};

use tl_program::{
    GlobalId, Program, RoutineId, Value,
    ir::{Routine, RoutineKind, VariableId},
};

use super::{Run, Start};
use crate::model::Term;

/// A longer chain of globals that are computed from each other is not followed.
const DEEPEST_CONSTANT: usize = 32;
/// How many levels of calls are run, so that a routine costs the same however long its chain is.
pub(crate) const USUAL_DEPTH: usize = 6;
/// A chain of up to so many levels is run to its end all the same.
const WHOLE_CHAIN: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Version<'p> {
    pub program: &'p Program,
    /// Tells the programs of a comparison apart. The space's own is 0.
    pub number: u8,
    /// The globals that may change. `None` stands for all.
    pub assigned: Option<Arc<BTreeSet<GlobalId>>>,
    /// How many calls inside each other are run.
    pub depth: usize,
    /// How many nodes of called routines one call may run, those of its own calls included.
    pub nodes_per_call: usize,
}

impl<'p> Version<'p> {
    pub fn new(program: &'p Program, assigned: Arc<BTreeSet<GlobalId>>) -> Self {
        Self { assigned: Some(assigned), depth: USUAL_DEPTH, ..Self::without_constants(program) }
    }

    /// For a rewrite, which should rely on little beyond its own grid.
    pub fn without_constants(program: &'p Program) -> Self {
        Self { program, number: 0, assigned: None, depth: 1, nodes_per_call: 6_000 }
    }

    /// For the checks of a routine.
    pub fn for_checking(&self, id: RoutineId) -> Self {
        let levels = Some(self.levels_below(id)).filter(|&levels| levels <= WHOLE_CHAIN);
        let depth = levels.unwrap_or(0).max(USUAL_DEPTH);
        let nodes_per_call = self.nodes_per_call * depth / USUAL_DEPTH;
        Self { depth, nodes_per_call, ..self.clone() }
    }

    /// For work that is kept, and so must not depend on who asks first.
    pub(super) fn plain(&self) -> Self {
        Self::new(self.program, self.assigned.clone().unwrap_or_default())
    }

    /// For a question that is asked of few routines.
    pub fn thorough(self) -> Self {
        Self { depth: 64, nodes_per_call: 300_000, ..self }
    }

    /// Whether what the routine does depends on more than its arguments.
    pub fn reads_state(&self, routine: &Routine) -> bool {
        routine.effects.reads_input
            || routine.effects.read_globals.iter().any(|&id| self.may_change(id))
    }

    pub fn may_change(&self, id: GlobalId) -> bool {
        self.assigned.as_ref().is_none_or(|assigned| assigned.contains(&id))
    }
}

/// The globals that something assigns after they have got their first value.
pub(crate) fn assigned_globals(program: &Program) -> BTreeSet<GlobalId> {
    let routines = program.all_units().flat_map(|unit| unit.routines());
    let assigned = routines.flat_map(|(id, routine)| {
        let is_first_value = move |global: &&GlobalId| {
            routine.kind == RoutineKind::Initializer && global.item == id.item
        };
        routine.effects.assigned_globals.iter().filter(move |global| !is_first_value(global))
    });
    assigned.copied().collect()
}

impl Run<'_, '_> {
    /// The value of a global that nothing assigns, if its first value is a constant.
    pub(super) fn constant(&mut self, id: GlobalId) -> Option<Value> {
        if self.version.may_change(id) || self.stack.len() > DEEPEST_CONSTANT {
            return None;
        }
        let key = (self.version.number, id);
        if let Some(known) = self.space.memory.constants.get(&key) {
            return known.clone();
        }
        self.space.memory.constants.insert(key, None);
        let unit = self.version.program.unit(id.item);
        let mut value = Term::Constant(self.version.program.global(id).ty.zero());
        if let Some((initializer, _)) =
            unit.routines().find(|(_, own)| own.kind == RoutineKind::Initializer)
        {
            let stack = [&*self.stack, &[(self.version.number, initializer)]].concat();
            let mut run = Run::new(self.space, self.version.clone(), stack, Start::Caller);
            for (index, global) in (0..).zip(&unit.globals) {
                run.path.set(
                    VariableId::Global(GlobalId { index, ..id }),
                    Term::Constant(global.ty.zero()),
                );
            }
            run.prologue();
            run.body(None);
            value = run.path.value(VariableId::Global(id))?.clone();
        }
        self.space.memory.constants.insert(key, value.constant().cloned());
        value.constant().cloned()
    }
}
