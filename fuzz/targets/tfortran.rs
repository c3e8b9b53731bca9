//! Any bytes as TFORTRAN: checked and preprocessed.

#![no_main]

use tl_formats::{import::Format, tfortran::preprocess};
use tl_fuzz::{import_and_run, limits, on_large_stack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| on_large_stack(|| {
    let (import, _) = import_and_run(Format::Tfortran, bytes);
    if preprocess(&import.original, &limits()).is_ok() && !import.original.is_empty() {
        assert!(!import.has_errors(), "only the check finds {:?}", import.findings);
    }
}));
