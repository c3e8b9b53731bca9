//! The machines that each thread keeps for the tables that it called last.
//!
//! A machine cannot leave its thread, and a new one must link its code and give the globals their
//! first values, which takes longer than most calls.

use std::{
    cell::RefCell,
    sync::{Arc, atomic::AtomicBool},
};

use self_cell::self_cell;
use tl_engine::{Budget, Engine};
use tl_program::any::Moment;
use tl_workspace::call::{DEFAULT_STEPS, Runner, Table};

use crate::threads::Deep;

const MOST_KEPT: usize = 16;

/// A table, and all else that its runs need.
pub struct Prepared {
    pub table: Table,
    pub engine: Arc<Engine>,
    pub steps: u64,
    /// What FEEL's `now()` gives; `None` for the clock's time.
    pub now: Option<Moment>,
}

self_cell!(
    struct Kept {
        owner: Arc<Prepared>,
        #[not_covariant]
        dependent: Runner,
    }
);

thread_local! {
    /// The latest first.
    static KEPT: RefCell<Vec<Deep<Kept>>> = const { RefCell::new(Vec::new()) };
}

impl Prepared {
    /// All the records of one call share it.
    pub fn now(&self) -> Moment {
        self.now.unwrap_or_else(tl_tables::now)
    }

    pub fn runner<'a>(&'a self, now: Moment, cancel: &'a AtomicBool) -> Runner<'a> {
        let budget = Budget { cancel: Some(cancel), ..Budget::steps(self.steps) };
        let mut runner = Runner::new(&self.table, &self.engine, budget);
        runner.set_now(now);
        runner
    }

    /// Nothing can interrupt a kept runner, so it takes no more than [`DEFAULT_STEPS`].
    pub fn with_kept_runner<T>(self: &Arc<Self>, work: impl FnOnce(&mut Runner<'_>) -> T) -> T {
        let mut kept = self.take_kept().unwrap_or_else(|| {
            Deep::new(Kept::new(Arc::clone(self), |it| {
                Runner::new(&it.table, &it.engine, Budget::steps(it.steps.min(DEFAULT_STEPS)))
            }))
        });
        let result = kept.with_dependent_mut(|_, runner| work(runner));
        let _ = KEPT.try_with(|all| {
            let mut all = all.borrow_mut();
            all.insert(0, kept);
            all.truncate(MOST_KEPT);
        });
        result
    }

    /// Frees this thread's runner. Other threads free theirs as they call other tables, or end.
    pub fn forget(self: &Arc<Self>) {
        self.take_kept();
    }

    fn take_kept(self: &Arc<Self>) -> Option<Deep<Kept>> {
        let take = |all: &RefCell<Vec<Deep<Kept>>>| {
            let mut all = all.borrow_mut();
            let index = all.iter().position(|kept| Arc::ptr_eq(kept.borrow_owner(), self))?;
            Some(all.remove(index))
        };
        KEPT.try_with(take).ok().flatten()
    }
}
