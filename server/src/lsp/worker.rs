//! Runs work away from the thread that takes the messages.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use tl_program::Limits;
use tl_workspace::Cancelled;
use tokio::sync::{Semaphore, SemaphorePermit};
use tower_lsp_server::jsonrpc::{Error, Result};

/// How many workers there may be, and the stack of each.
///
/// There are far more than cores, because a quick request must not queue behind slow ones. Under a
/// cap on address space their stacks must leave room for the heap; only extreme programs need all.
pub(super) fn pool_size() -> (usize, usize) {
    const THREADS: usize = 32;
    if address_space() / Limits::STACK_BYTES >= 4 * THREADS {
        (THREADS, Limits::STACK_BYTES)
    } else {
        (THREADS / 4, Limits::STACK_BYTES / 8)
    }
}

#[cfg(unix)]
fn address_space() -> usize {
    let mut cap = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to a live `rlimit`, which is all that `getrlimit` writes.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut cap) };
    usize::try_from(cap.rlim_cur).unwrap_or(usize::MAX)
}

#[cfg(not(unix))]
fn address_space() -> usize {
    usize::MAX
}

#[derive(Clone, Default)]
pub(super) struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub(super) fn flag(&self) -> &AtomicBool {
        &self.0
    }

    pub(super) fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(super) fn check(&self) -> std::result::Result<(), Cancelled> {
        if self.0.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Work {
    Run,
    Analysis,
}

/// A few places for each kind of slow work.
pub(super) struct WorkPermits([Semaphore; 2]);

impl Default for WorkPermits {
    fn default() -> Self {
        Self([3, 3].map(Semaphore::new))
    }
}

impl WorkPermits {
    pub(super) async fn take(&self, work: Work) -> Option<SemaphorePermit<'_>> {
        self.0[work as usize].acquire().await.ok()
    }
}

/// The library cancels a request by dropping its future, which a thread would not notice.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.set();
    }
}

/// Frees its content on a worker. The program of a large table takes milliseconds to free.
pub(super) struct DropInBackground<T: Send + 'static>(Option<T>);

impl<T: Send + 'static> DropInBackground<T> {
    pub(super) fn new(content: T) -> Self {
        Self(Some(content))
    }
}

impl<T: Send + 'static> Drop for DropInBackground<T> {
    fn drop(&mut self) {
        if let (content, Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) {
            runtime.spawn_blocking(|| drop(content));
        }
    }
}

/// A panic in `work` is this one request's error.
pub(super) async fn run<T: Send + 'static>(
    cancel: Cancel,
    work: impl FnOnce(&Cancel) -> Result<T> + Send + 'static,
) -> Result<T> {
    let _guard = CancelOnDrop(cancel.clone());
    let outcome = tokio::task::spawn_blocking(move || work(&cancel)).await;
    outcome.unwrap_or_else(|panic| {
        let message = format!("internal error in tl, please report it: {panic}").into();
        Err(Error { message, ..Error::internal_error() })
    })
}

pub(super) fn cancelled(_: Cancelled) -> Error {
    Error::request_cancelled()
}
