//! Room on the native stack for the recursive parser and evaluator.

/// Runs `work`, on a new stack segment if little of the present one is left.
#[cfg(not(target_family = "wasm"))]
#[inline]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

/// WebAssembly cannot switch stacks, so its limits on depth are lower instead.
#[cfg(target_family = "wasm")]
#[inline]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    work()
}
