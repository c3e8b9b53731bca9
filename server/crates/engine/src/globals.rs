//! How the globals get their first values.
//!
//! The analysis starts a machine for each table that it has a witness for. So a global that starts
//! as a constant is simply given it, and only the other initializers are run.

use rustc_hash::FxHashSet;
use tl_program::{
    GlobalId, Program, RoutineId, Type, Value,
    ir::{Stmt, StmtKind, VariableId},
};

#[derive(Debug)]
pub(crate) struct Globals {
    /// Every global of the program, sorted.
    ids: Vec<GlobalId>,
    /// What each holds before any initializer runs.
    pub values: Vec<(Value, Type)>,
    /// Those that must be run, in order.
    pub initializers: Vec<RoutineId>,
}

impl Globals {
    pub fn of(program: &Program) -> Self {
        let mut ids = Vec::from_iter(program.all_units().flat_map(|unit| {
            (0..unit.globals.len() as u32).map(|index| GlobalId { item: unit.id, index })
        }));
        ids.sort_unstable();
        let types = ids.iter().map(|&id| &program.global(id).ty);
        let values = types.map(|ty| (ty.zero(), ty.clone())).collect();
        let mut globals = Self { ids, values, initializers: program.initializers() };

        // A global that an earlier initializer assigns must be given its constant after that.
        let mut assigned = FxHashSet::default();
        let initializers = std::mem::take(&mut globals.initializers).into_iter().filter(|&id| {
            let routine = program.routine(id);
            let statements = routine.prologue.iter().chain(&routine.body);
            let constants: Option<Vec<_>> = statements.map(|it| constant(program, it)).collect();
            match constants.filter(|all| all.iter().all(|(id, _)| !assigned.contains(id))) {
                Some(constants) => {
                    for (global, value) in constants {
                        let position = globals.position(global);
                        globals.values[position].0 = value.clone();
                    }
                    false
                }
                None => {
                    assigned.extend(routine.effects.assigned_globals.iter().copied());
                    true
                }
            }
        });
        globals.initializers = initializers.collect();
        globals
    }

    pub fn position(&self, id: GlobalId) -> usize {
        self.ids.partition_point(|&other| other < id)
    }
}

/// The global and its value, if the statement gives one a constant of its domain.
fn constant<'ir>(program: &Program, statement: &'ir Stmt) -> Option<(GlobalId, &'ir Value)> {
    let StmtKind::Assign(place, value) = &statement.kind else { return None };
    let VariableId::Global(id) = place.variable else { return None };
    let (value, domain) = (value.constant()?, &program.global(id).domain);
    let fits = place.path.is_empty() && domain.as_ref().is_none_or(|it| it.contains(value));
    fits.then_some((id, value))
}
