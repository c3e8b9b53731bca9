//! Threads with the stack that work on a program needs.

use std::{fmt::Display, panic, thread};

use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};
use tl_program::Limits;

use crate::failure::Failure;

/// By default glibc grows a thread's heap a page at a time, with a system call for each.
///
/// It also gives threads heaps of their own, and each keeps the most that it ever held. A server's
/// large requests come on ever other threads, so there they share one.
pub fn tune_allocator(is_server: bool) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        let one_heap = is_server.then_some((libc::M_ARENA_MAX, 1));
        let step = (libc::M_TOP_PAD, if is_server { 4 << 20 } else { 64 << 20 });
        // Setting the step stops glibc from raising the threshold by itself.
        for (setting, value) in
            [step, (libc::M_MMAP_THRESHOLD, 32 << 20)].into_iter().chain(one_heap)
        {
            // SAFETY: `mallopt` takes no pointer, and locks the heap itself.
            unsafe { libc::mallopt(setting, value) };
        }
    }
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    let _ = is_server;
}

/// Asks for huge pages in the next part of this thread's heap. The faults of small ones would take a
/// fifth of the time of a large check.
pub fn prefer_huge_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const HUGE_PAGE: usize = 2 << 20;
        // Each is below the threshold above, so it comes from the heap, and goes back there untouched.
        let blocks = [(); 2].map(|()| Vec::<u8>::with_capacity(14 * HUGE_PAGE));
        for block in &blocks {
            let start = block.as_ptr().wrapping_add(block.as_ptr().align_offset(HUGE_PAGE));
            // SAFETY: the range lies within the block, and the advice changes none of its bytes.
            unsafe { libc::madvise(start.cast_mut().cast(), 13 * HUGE_PAGE, libc::MADV_HUGEPAGE) };
        }
    }
}

pub fn on_large_stack<T: Send>(work: impl Fn() -> Result<T, Failure> + Sync) -> Result<T, Failure> {
    thread::scope(|scope| {
        let start = |bytes| thread::Builder::new().stack_size(bytes).spawn_scoped(scope, &work);
        with_most_stack(start)
            .map_err(cannot_start)?
            .join()
            .unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

/// A pool of `jobs` threads; by default, one a core.
pub fn pool(jobs: Option<usize>) -> Result<ThreadPool, Failure> {
    let jobs = jobs.unwrap_or(0);
    with_most_stack(|bytes| ThreadPoolBuilder::new().stack_size(bytes).num_threads(jobs).build())
        .map_err(cannot_start)
}

/// Starts something with the full stack, or else with a smaller one. Under a cap on address space
/// the full stack may not fit, and only extreme programs need it.
pub fn with_most_stack<T, E>(mut start: impl FnMut(usize) -> Result<T, E>) -> Result<T, E> {
    start(Limits::STACK_BYTES).or_else(|_| start(Limits::STACK_BYTES / 8))
}

fn cannot_start(error: impl Display) -> Failure {
    Failure::trouble(format!("cannot start a thread: {error}"))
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
