//! Any bytes as a DMN model.

#![no_main]

use tl_formats::import::Format;
use tl_fuzz::{assert_sound, import_and_run, on_large_stack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| on_large_stack(|| {
    let (import, program) = import_and_run(Format::Dmn, bytes);
    assert_sound(&import, &program);
}));
