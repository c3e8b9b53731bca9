use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use tl_program::{Program, RoutineId, Type, ir::Domain};

use crate::{
    code::{Code, Mode},
    compile::compile,
    filter::Filter,
    globals::Globals,
};

/// A program and the code compiled for it so far. Threads share it; each has its own
/// [`Machine`](crate::Machine).
#[derive(Debug)]
pub struct Engine {
    program: Program,
    compiled: Mutex<Compiled>,
    globals: OnceLock<Globals>,
    filters: Mutex<Filters>,
}

/// By a domain's address and the type that it narrows. Holding the domain keeps its address its own.
type Filters = FxHashMap<(usize, Type), (Arc<Domain>, Arc<Filter>)>;

type Compiled = FxHashMap<(RoutineId, Mode), Arc<OnceLock<Arc<Code>>>>;

impl Engine {
    /// Compiles nothing yet: a routine is compiled when a run first reaches it.
    pub fn new(program: &Program) -> Self {
        let (compiled, globals, filters) = Default::default();
        Self { program: program.clone(), compiled, globals, filters }
    }

    /// The engine of a later build of the program. It keeps the code of the units that both share.
    pub fn updated(&self, program: &Program) -> Self {
        let units: FxHashMap<_, _> = program.all_units().map(|unit| (unit.id, unit)).collect();
        let mut compiled = self.compiled().clone();
        compiled.retain(|(RoutineId { item, .. }, _), _| {
            units.get(item).is_some_and(|unit| Arc::ptr_eq(unit, self.program.unit(*item)))
        });
        Self { compiled: compiled.into(), ..Self::new(program) }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub(crate) fn code(&self, routine: RoutineId, mode: Mode) -> Arc<Code> {
        // The map is not locked while a routine compiles, so other routines need not wait.
        let cell = self.compiled().entry((routine, mode)).or_default().clone();
        cell.get_or_init(|| compile(self, routine, mode).into()).clone()
    }

    pub(crate) fn globals(&self) -> &Globals {
        self.globals.get_or_init(|| Globals::of(&self.program))
    }

    /// Routines that share a domain share its filter.
    pub(crate) fn filter(&self, domain: &Arc<Domain>, ty: &Type) -> Arc<Filter> {
        let mut filters = self.filters.lock().unwrap_or_else(PoisonError::into_inner);
        let made = || (domain.clone(), Filter::of_domain(domain, ty).into());
        filters.entry((Arc::as_ptr(domain).addr(), ty.clone())).or_insert_with(made).1.clone()
    }

    fn compiled(&self) -> MutexGuard<'_, Compiled> {
        self.compiled.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
