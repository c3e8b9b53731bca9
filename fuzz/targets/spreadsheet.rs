//! Any bytes as CSV or Markdown; as a workbook; or as the one sheet of a sound workbook.

#![no_main]

use std::io::{Cursor, Write};

use tl_formats::import::Format;
use tl_fuzz::{assert_sound, import_and_run, on_large_stack};
use zip::{ZipWriter, write::SimpleFileOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| on_large_stack(|| {
    let (import, program) = match bytes {
        [b'<', ..] => import_and_run(Format::Xlsx, &workbook(bytes)),
        [b'P', b'K', ..] => import_and_run(Format::Xlsx, bytes),
        [b'#' | b'|', ..] => import_and_run(Format::Markdown, bytes),
        _ => import_and_run(Format::Csv, bytes),
    };
    // A grid that is a program passes into TL as it is, with any errors that it has.
    if !import.findings.iter().any(|finding| finding.message.contains("is a program")) {
        assert_sound(&import, &program);
    }
}));

/// Its styles are: 1 a date, 2 a double border on the right, 3 one below.
fn workbook(sheet: &[u8]) -> Vec<u8> {
    let parts: [(&str, &[u8]); 5] = [
        ("_rels/.rels", b"<r/>"),
        ("xl/workbook.xml", br#"<w><sheets><sheet name="S" id="1"/></sheets></w>"#),
        (
            "xl/_rels/workbook.xml.rels",
            br#"<r><Relationship Id="1" Type="worksheet" Target="sheet.xml"/>
            <Relationship Id="2" Type="styles" Target="styles.xml"/></r>"#,
        ),
        (
            "xl/styles.xml",
            br#"<s><borders><border/><border><right style="double"/></border>
            <border><bottom style="double"/></border></borders>
            <cellXfs><xf/><xf numFmtId="14"/><xf borderId="1"/><xf borderId="2"/></cellXfs></s>"#,
        ),
        ("xl/sheet.xml", sheet),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name, SimpleFileOptions::default()).expect("memory takes a part");
        zip.write_all(content).expect("memory takes its bytes");
    }
    zip.finish().expect("memory takes the directory").into_inner()
}
