use std::{
    cell::Cell,
    sync::atomic::{AtomicBool, Ordering},
};

/// A bound on work, counted in steps of a few nanoseconds. It is not a bound on time, so a table
/// gets the same findings on every machine.
#[derive(Debug)]
pub struct Budget<'c> {
    left: Cell<u64>,
    cancel: &'c AtomicBool,
}

/// The budget ran out, or the work was cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

static NEVER: AtomicBool = AtomicBool::new(false);

impl<'c> Budget<'c> {
    pub fn new(steps: u64) -> Self {
        Self::cancellable(steps, &NEVER)
    }

    pub fn cancellable(steps: u64, cancel: &'c AtomicBool) -> Self {
        Self { left: Cell::new(steps), cancel }
    }

    pub fn with_more(self, steps: u64) -> Self {
        Self::cancellable(self.left.get().saturating_add(steps), self.cancel)
    }

    pub fn spend(&self, steps: usize) -> Result<(), Exhausted> {
        let left = self.left.get().checked_sub(steps as u64);
        let left = left.filter(|_| !self.cancel.load(Ordering::Relaxed));
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Exhausted)
    }

    /// Runs `work` on at most `steps` of this budget, so that it cannot starve what follows.
    pub fn capped<T>(&self, steps: u64, work: impl FnOnce(&Self) -> T) -> T {
        let steps = steps.min(self.left.get());
        let part = Self::cancellable(steps, self.cancel);
        let result = work(&part);
        self.left.set(self.left.get() - (steps - part.left.get()));
        result
    }
}
