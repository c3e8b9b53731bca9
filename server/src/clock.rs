//! The system's clock, for FEEL's `now()` and `today()`.

use std::time::UNIX_EPOCH;

use tl_program::any::{self, Moment};

/// The present moment, in UTC.
pub fn now() -> Moment {
    any::moment_after_epoch(UNIX_EPOCH.elapsed().unwrap_or_default())
}
