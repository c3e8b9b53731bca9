//! Any bytes as CSV or Markdown; as a workbook; or as the one sheet of a sound workbook.

#![no_main]

use tl_formats::import::Format;
use tl_fuzz::{assert_sound, import_and_run, on_large_stack, workbooks};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| on_large_stack(|| {
    let (import, program) = match bytes {
        [b'<', ..] => import_and_run(Format::Xlsx, &workbooks::xlsx_with_sheet(bytes)),
        [b'P', b'K', ..] => import_and_run(Format::Xlsx, bytes),
        [b'#' | b'|', ..] => import_and_run(Format::Markdown, bytes),
        _ => import_and_run(Format::Csv, bytes),
    };
    // A grid that is a program passes into TL as it is, with any errors that it has.
    if !import.findings.iter().any(|finding| finding.message.contains("is a program")) {
        assert_sound(&import, &program);
    }
}));
