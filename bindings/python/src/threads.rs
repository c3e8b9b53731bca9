//! Where the work is done: off Python's stack, and without its lock.
//!
//! A program may nest thousands of levels deep, and a Python thread may have a stack of 32 KB. So a
//! short call switches to a large stack that its thread keeps, and longer work gets threads of its
//! own, which leaves Python free to notice Ctrl-C. No Python code runs on either.

use std::{
    cell::Cell,
    io,
    ops::{Deref, DerefMut},
    panic,
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use corosensei::stack::DefaultStack;
use pyo3::prelude::*;
use tl_program::Limits;
use tl_tables::with_most_stack;
use tl_workspace::lock;

const BETWEEN_LOOKS_FOR_SIGNALS: Duration = Duration::from_millis(50);

thread_local! {
    static STACK: Cell<Option<DefaultStack>> = const { Cell::new(None) };
}

pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> io::Result<T> {
    let kept = STACK.try_with(Cell::take).ok().flatten();
    let mut stack = kept.map_or_else(|| with_most_stack(DefaultStack::new), Ok)?;
    let result = corosensei::on_stack(&mut stack, work);
    // A thread that is ending keeps nothing.
    let _ = STACK.try_with(|kept| kept.set(Some(stack)));
    Ok(result)
}

/// FEEL's evaluator grows its stack with `stacker`, which must know where the present one ends. It
/// cannot be told of a kept stack, so this makes a new one, which takes some microseconds.
pub fn on_stack_for_feel<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(Limits::STACK_BYTES, work)
}

/// The result of `work`, or the exception of a signal that came first. The work should end soon
/// once its flag is set.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    work: impl Fn(&AtomicBool) -> T + Sync,
) -> PyResult<T> {
    let (cancel, work) = (&AtomicBool::new(false), &work);
    py.detach(|| {
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let thread = with_most_stack(|bytes| {
                let running = running.clone();
                thread::Builder::new().stack_size(bytes).spawn_scoped(scope, move || {
                    let _running = running;
                    work(cancel)
                })
            })?;
            drop(running);
            while ended.recv_timeout(BETWEEN_LOOKS_FOR_SIGNALS) == Err(RecvTimeoutError::Timeout) {
                if let Err(signal) = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(())) {
                    cancel.store(true, Ordering::Relaxed);
                    return Err(signal);
                }
            }
            Ok(thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
        })
    })
}

/// The result of `work` on each item, in order, from up to `jobs` threads; by default, one a core.
/// This thread, which must have a large stack, is one of them.
pub fn map<T: Send, R: Send>(
    items: Vec<T>,
    jobs: Option<usize>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let jobs = if items.len() > 1 { items.len().min(jobs.unwrap_or_else(cores)) } else { 1 };
    let waiting = Mutex::new(items.into_iter().enumerate());
    let next = || lock(&waiting).next();
    let drain = || Vec::from_iter(std::iter::from_fn(next).map(|(at, item)| (at, work(item))));
    let mut results = thread::scope(|scope| {
        let start = |bytes| thread::Builder::new().stack_size(bytes).spawn_scoped(scope, drain);
        let others = Vec::from_iter((1..jobs).map_while(|_| with_most_stack(start).ok()));
        let mut results = drain();
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    });
    results.sort_unstable_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}

/// A value that holds a program, whose trees are freed by recursion too.
pub struct Deep<T>(std::mem::ManuallyDrop<T>);

impl<T> Deep<T> {
    pub fn new(value: T) -> Self {
        Self(std::mem::ManuallyDrop::new(value))
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Deep<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        // SAFETY: this is the value's last use. If there is no stack to free it on, it leaks.
        let _ = on_large_stack(|| unsafe { std::mem::ManuallyDrop::drop(&mut self.0) });
    }
}
