//! Sound workbooks around one fuzzed part. A changed byte of a whole archive only breaks a checksum.

use std::{
    io::{Cursor, Write},
    sync::LazyLock,
};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// The styles are: 1 a date, 2 a double border on the right, 3 one below.
const STYLES: &[u8] = br#"<s><borders><border/><border><right style="double"/></border>
    <border><bottom style="double"/></border></borders>
    <cellXfs><xf/><xf numFmtId="14"/><xf borderId="1"/><xf borderId="2"/></cellXfs></s>"#;

pub fn xlsx_with_sheet(sheet: &[u8]) -> Vec<u8> {
    xlsx(sheet, STYLES)
}

/// The input is a number, a line end, and the format that shows it.
pub fn xlsx_with_format(input: &str) -> Vec<u8> {
    let input = input.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let (number, format) = input.split_once('\n').unwrap_or(("5", &input));
    let styles = format!(
        r#"<s><numFmts><numFmt numFmtId="200" formatCode="{format}"/></numFmts>
        <cellXfs><xf numFmtId="200"/></cellXfs></s>"#
    );
    let sheet = format!("<w><sheetData><row><c><v>{number}</v></c></row></sheetData></w>");
    xlsx(sheet.as_bytes(), styles.as_bytes())
}

fn xlsx(sheet: &[u8], styles: &[u8]) -> Vec<u8> {
    archive(&[
        ("_rels/.rels", b"<r/>"),
        ("xl/workbook.xml", br#"<w><sheets><sheet name="S" id="1"/></sheets></w>"#),
        (
            "xl/_rels/workbook.xml.rels",
            br#"<r><Relationship Id="1" Type="worksheet" Target="sheet.xml"/>
            <Relationship Id="2" Type="styles" Target="styles.xml"/></r>"#,
        ),
        ("xl/styles.xml", styles),
        ("xl/sheet.xml", sheet),
    ])
}

pub fn ods(content: &[u8]) -> Vec<u8> {
    archive(&[("content.xml", content)])
}

/// The records serve as the workbook, its styles, its texts and its sheet, whose link is `1`.
pub fn xlsb(records: &[u8]) -> Vec<u8> {
    archive(&[
        (
            "_rels/.rels",
            br#"<r><Relationship Id="1" Type="officeDocument" Target="xl/workbook.bin"/></r>"#,
        ),
        ("xl/workbook.bin", records),
        (
            "xl/_rels/workbook.bin.rels",
            br#"<r><Relationship Id="1" Type="worksheet" Target="workbook.bin"/>
            <Relationship Id="2" Type="styles" Target="workbook.bin"/>
            <Relationship Id="3" Type="sharedStrings" Target="workbook.bin"/></r>"#,
        ),
    ])
}

/// The records are the stream `Workbook`.
pub fn xls(records: &[u8]) -> Vec<u8> {
    /// The shortest stream that has sectors of its own.
    const MARK: [u8; 4096] = [0xAB; 4096];
    static EMPTY: LazyLock<(Vec<u8>, usize)> = LazyLock::new(|| {
        let file =
            cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new()));
        let mut file = file.expect("memory takes a file");
        file.create_stream("Workbook")
            .and_then(|mut it| it.write_all(&MARK))
            .expect("and a stream");
        let mut bytes = file.into_inner().into_inner();
        let start =
            bytes.windows(MARK.len()).position(|it| it == MARK).expect("it is in one piece");
        bytes[start..][..MARK.len()].fill(0);
        (bytes, start)
    });
    let (mut bytes, start) = EMPTY.clone();
    let length = records.len().min(MARK.len());
    bytes[start..][..length].copy_from_slice(&records[..length]);
    bytes
}

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name, options).expect("memory takes a part");
        zip.write_all(content).expect("memory takes its bytes");
    }
    zip.finish().expect("memory takes the directory").into_inner()
}
