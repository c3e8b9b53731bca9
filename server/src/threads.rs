//! Threads with the stack that work on a program needs.

use std::{fmt::Display, panic, thread};

use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};
use tl_program::Limits;

use crate::failure::Failure;

/// By default glibc grows a thread's heap a page at a time, with a system call for each.
pub fn grow_heaps_in_large_steps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // The first setting also stops glibc from raising the second by itself.
    for (setting, bytes) in [(libc::M_TOP_PAD, 64 << 20), (libc::M_MMAP_THRESHOLD, 32 << 20)] {
        // SAFETY: `mallopt` takes no pointer, and no other thread runs yet.
        unsafe { libc::mallopt(setting, bytes) };
    }
}

pub fn on_large_stack<T: Send>(work: impl Fn() -> Result<T, Failure> + Sync) -> Result<T, Failure> {
    thread::scope(|scope| {
        let start = |bytes| thread::Builder::new().stack_size(bytes).spawn_scoped(scope, &work);
        with_most_stack(start)?.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

/// A pool of `jobs` threads; by default, one a core.
pub fn pool(jobs: Option<usize>) -> Result<ThreadPool, Failure> {
    let jobs = jobs.unwrap_or(0);
    with_most_stack(|bytes| ThreadPoolBuilder::new().stack_size(bytes).num_threads(jobs).build())
}

/// Under a cap on address space the full stack may not fit, and only extreme programs need it.
fn with_most_stack<T, E: Display>(start: impl Fn(usize) -> Result<T, E>) -> Result<T, Failure> {
    start(Limits::STACK_BYTES)
        .or_else(|_| start(Limits::STACK_BYTES / 8))
        .map_err(|error| Failure::trouble(format!("cannot start a thread: {error}")))
}

/// The result of `work` on each item, in order. One item starts no thread.
pub fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let jobs = if items.len() > 1 { items.len().min(cores()) } else { 1 };
    match (jobs > 1).then(|| pool(Some(jobs))) {
        Some(Ok(pool)) => {
            pool.install(|| items.into_par_iter().with_max_len(1).map(&work).collect())
        }
        _ => items.into_iter().map(work).collect(),
    }
}
