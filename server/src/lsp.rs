//! The language server: the only place that knows the protocol.
//!
//! Edits are serial: one thread takes the messages in order, and applies an edit before it looks
//! at the next message. Reads are snapshots: a request works on the documents as they were when it
//! came, on a worker that stops when the request is cancelled.

mod address;
mod background;
mod capabilities;
mod diagnostics;
mod disk;
mod file;
mod places;
mod prelude;
mod publisher;
mod requests;
mod server;
mod snapshot;
mod text;
mod transport;
mod view;
mod worker;

use std::io;

use tl_workspace::lock;

/// Serves standard input and output. True if the client asked for a shutdown before the end.
pub fn serve() -> io::Result<bool> {
    let (workers, stack_bytes) = worker::pool_size();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(stack_bytes)
        .max_blocking_threads(workers)
        .build()?;
    let ending = runtime.block_on(transport::run());
    // A worker that is still busy must not keep the process alive.
    runtime.shutdown_background();
    ending
}
