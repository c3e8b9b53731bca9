//! What a run may spend, and the meter that holds it to that.

use std::{
    cell::Cell,
    sync::atomic::{AtomicBool, Ordering},
};

use crate::{
    ErrorCode,
    fault::{Fault, Result},
};

/// What each run of a machine may spend. The program's limits bound it further.
#[derive(Clone, Copy, Debug)]
pub struct Budget<'flag> {
    /// A step is a round of a loop, a jump, a call, or about as much other work.
    pub steps: u64,
    pub value_bytes: usize,
    /// Once it is set, the run ends with [`ErrorCode::Cancelled`].
    pub cancel: Option<&'flag AtomicBool>,
}

impl Budget<'_> {
    pub const UNLIMITED: Self = Self::steps(u64::MAX);

    pub const fn steps(steps: u64) -> Self {
        Self { steps, value_bytes: usize::MAX, cancel: None }
    }
}

/// How many instructions, or elements copied or compared, count as one step.
pub const WORK_PER_STEP: usize = 16;

/// How many steps pass between two looks at the cancel flag.
const STEPS_PER_SLICE: u64 = 4_096;

thread_local! {
    /// The bytes of this thread's lists. They give them back as they are dropped, out of any
    /// meter's reach, and never leave their thread.
    static HELD_BYTES: Cell<usize> = const { Cell::new(0) };
}

pub fn hold(bytes: usize) {
    HELD_BYTES.set(HELD_BYTES.get() + bytes);
}

pub fn release(bytes: usize) {
    HELD_BYTES.set(HELD_BYTES.get() - bytes);
}

#[derive(Clone, Debug)]
pub struct Meter<'flag> {
    budget: Budget<'flag>,
    /// The steps that may be taken before the budget and the flag are looked at again.
    slice: i64,
    /// The steps left beyond the slice.
    reserve: u64,
    /// What the thread's lists may come to.
    ceiling: usize,
    has_run_out: Cell<bool>,
}

/// What a run has used of its [`Budget`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spent {
    pub steps: u64,
    /// Whether it ended for want of steps or of memory.
    pub has_run_out: bool,
}

impl<'flag> Meter<'flag> {
    pub fn new(budget: Budget<'flag>) -> Self {
        let ceiling = HELD_BYTES.get().saturating_add(budget.value_bytes);
        Self { budget, slice: 0, reserve: budget.steps, ceiling, has_run_out: Cell::new(false) }
    }

    pub fn spent(&self) -> Spent {
        let steps = self.budget.steps - self.steps_left();
        Spent { steps, has_run_out: self.has_run_out.get() }
    }

    pub fn steps_left(&self) -> u64 {
        self.reserve.saturating_add_signed(self.slice)
    }

    pub fn cancel_flag(&self) -> Option<&'flag AtomicBool> {
        self.budget.cancel
    }

    pub fn restore_steps(&mut self) {
        (self.slice, self.reserve) = (0, self.budget.steps);
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.slice -= steps as i64;
        if self.slice < 0 { self.next_slice() } else { Ok(()) }
    }

    /// Pays for touching so many elements.
    #[inline]
    pub fn work(&mut self, elements: usize) -> Result<()> {
        self.spend(elements / WORK_PER_STEP)
    }

    #[cold]
    fn next_slice(&mut self) -> Result<()> {
        if self.budget.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Fault::new(ErrorCode::Cancelled, "the run was cancelled"));
        }
        let Some(left) = self.reserve.checked_sub(self.slice.unsigned_abs()) else {
            self.has_run_out.set(true);
            return Err(Fault::limit(format!(
                "the run takes more than {} steps",
                self.budget.steps
            )));
        };
        let slice = left.min(STEPS_PER_SLICE);
        (self.slice, self.reserve) = (slice as i64, left - slice);
        Ok(())
    }

    /// The bytes that may still be allocated.
    pub fn room(&self) -> usize {
        self.ceiling.saturating_sub(HELD_BYTES.get())
    }

    pub fn require_room(&self, bytes: usize) -> Result<()> {
        if bytes <= self.room() { Ok(()) } else { Err(self.out_of_memory()) }
    }

    #[cold]
    pub fn out_of_memory(&self) -> Fault {
        self.has_run_out.set(true);
        let limit = match self.budget.value_bytes {
            bytes if bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
            bytes => format!("{bytes} bytes"),
        };
        Fault::limit(format!("the run's values need more than {limit}"))
    }
}
