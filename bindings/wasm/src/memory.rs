//! How bytes cross between JavaScript and the module.
//!
//! The caller asks for a buffer for the request and for each file, fills them, and calls
//! [`tl_request`]. The answer is then in the one buffer that goes the other way.

use std::{cell::RefCell, panic};

thread_local! {
    static INCOMING: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
    static OUTGOING: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Reads a question from the outgoing buffer. If it gives true, it has filled an incoming one.
    safe fn ask() -> bool;
    /// Reads a message from the outgoing buffer, and throws.
    safe fn panicked();
}

#[unsafe(no_mangle)]
extern "C" fn tl_start() {
    panic::set_hook(Box::new(|panic| {
        OUTGOING.set(panic.to_string().into());
        panicked();
    }));
}

#[unsafe(no_mangle)]
extern "C" fn tl_incoming(length: usize) -> *mut u8 {
    INCOMING.with_borrow_mut(|buffers| buffers.push_mut(vec![0; length]).as_mut_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn tl_request() {
    let mut buffers = INCOMING.take().into_iter();
    let answer = crate::answer(&buffers.next().unwrap_or_default(), buffers.collect());
    OUTGOING.set(serde_json::to_vec(&answer).unwrap_or_default());
}

#[unsafe(no_mangle)]
extern "C" fn tl_outgoing() -> *const u8 {
    OUTGOING.with_borrow(Vec::as_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn tl_outgoing_length() -> usize {
    OUTGOING.with_borrow(Vec::len)
}

pub fn ask_host(question: &serde_json::Value) -> Option<Vec<u8>> {
    OUTGOING.set(question.to_string().into());
    ask().then(|| INCOMING.with_borrow_mut(Vec::pop)).flatten()
}
