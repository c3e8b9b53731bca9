//! Any bytes as a TL file: decoded, checked, run and formatted.

#![no_main]

use tl_fuzz::{check_and_run, on_large_stack};
use tl_syntax::{Document, format::format};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| on_large_stack(|| {
    let Ok(decoded) = tl_formats::text::decode(bytes) else { return };
    let program = check_and_run(&decoded.text);

    let formatted = format(&Document::parse(decoded.text));
    assert_eq!(format(&Document::parse(&*formatted)), formatted, "formatting is not settled");
    assert_eq!(check_and_run(&formatted).has_errors(), program.has_errors(), "in\n{formatted}");
}));
