//! Holds an evaluation to its budget.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use super::Machine;
use crate::value::MAX_NESTING;
use crate::{Budget, Failure, Number, Value};

/// How many bytes can be read or copied in a step.
const BYTES_PER_STEP: usize = 128;

/// No budget allows more. WebAssembly's stack is small, and cannot grow.
const MAX_DEPTH: usize = if cfg!(target_family = "wasm") { 100 } else { 100_000 };

pub struct Meter<'flag> {
    budget: Budget<'flag>,
    steps: Cell<u64>,
    bytes: usize,
    depth: usize,
    failure: Option<Failure>,
}

impl<'flag> Meter<'flag> {
    pub fn new(budget: Budget<'flag>) -> Self {
        Self { budget, steps: Cell::new(0), bytes: 0, depth: 0, failure: None }
    }

    /// Counts a step. The next loop or call checks the count.
    #[inline]
    pub fn tick(&self) {
        self.add(1);
    }

    /// Counts a search through so many keys.
    #[inline]
    pub fn work(&self, keys: usize) {
        self.add(keys / 8);
    }

    /// Counts the reading of so many bytes, and refuses it if the steps have run out.
    #[inline]
    pub fn scan_quietly(&self, bytes: usize) -> Option<()> {
        self.add(bytes / BYTES_PER_STEP);
        (self.steps.get() <= self.budget.steps).then_some(())
    }

    #[inline]
    fn add(&self, steps: usize) {
        self.steps.set(self.steps.get().saturating_add(steps as u64));
    }
}

/// Each check gives `None` if the evaluation has failed, now or before.
impl Machine<'_> {
    /// The steps taken since the budget was set.
    pub fn steps(&self) -> u64 {
        self.meter.steps.get()
    }

    #[cold]
    pub(crate) fn fail<T>(&mut self, failure: Failure) -> Option<T> {
        self.meter.failure.get_or_insert(failure);
        None
    }

    pub(super) fn finish(&mut self) -> Result<(), Failure> {
        self.spend(0);
        self.stack.clear();
        self.meter.failure.take().map_or(Ok(()), Err)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Option<()> {
        self.meter.add(steps);
        if self.steps() > self.meter.budget.steps {
            return self.fail(Failure::Steps);
        }
        if self.meter.budget.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return self.fail(Failure::Cancelled);
        }
        self.meter.failure.is_none().then_some(())
    }

    /// Pays for reading so many bytes.
    #[inline]
    pub(crate) fn read(&mut self, bytes: usize) -> Option<()> {
        self.spend(1 + bytes / BYTES_PER_STEP)
    }

    /// Pays for walking through a value.
    #[inline]
    pub(crate) fn scan(&mut self, value: &Value) -> Option<()> {
        self.read(value.size())
    }

    /// Checks that so many more bytes may be allocated.
    #[inline]
    pub(crate) fn reserve(&mut self, bytes: usize) -> Option<()> {
        if bytes > self.meter.budget.bytes.saturating_sub(self.meter.bytes) {
            return self.fail(Failure::Memory);
        }
        self.meter.failure.is_none().then_some(())
    }

    #[inline]
    pub(crate) fn allocate(&mut self, bytes: usize) -> Option<()> {
        self.reserve(bytes)?;
        self.meter.bytes += bytes;
        self.read(bytes)
    }

    #[inline]
    pub(crate) fn number(&mut self, number: Number) -> Option<Value> {
        if number.is_huge() { self.fail(Failure::HugeNumber) } else { Some(number.into()) }
    }

    /// Pays for a new value. Every one passes through here, so none exceeds the limits.
    #[inline]
    pub(crate) fn made(&mut self, value: Value) -> Option<Value> {
        match value {
            Value::Boolean(_) => Some(value),
            Value::Number(number) => self.number(number),
            _ => self.allocate(value.own_size()).and_then(|()| self.within_limits(value)),
        }
    }

    pub(crate) fn within_limits(&mut self, value: Value) -> Option<Value> {
        match value.extent() {
            extent if extent.nesting > MAX_NESTING => self.fail(Failure::Nesting),
            extent if extent.bytes > self.meter.budget.bytes => self.fail(Failure::Memory),
            _ => Some(value),
        }
    }

    /// Every recursion of the machine passes through here.
    #[inline]
    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.spend(1)?;
        if self.meter.depth >= self.meter.budget.depth.min(MAX_DEPTH) {
            return self.fail(Failure::CallDepth);
        }
        self.meter.depth += 1;
        let result = crate::stack::with_room(|| work(self));
        self.meter.depth -= 1;
        result
    }
}
