//! Binary workbooks, written here record by record, since LibreOffice cannot save one.

use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

use super::File;

fn record(kind: usize, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    let varint =
        |n: usize| if n < 128 { vec![n as u8] } else { vec![n as u8 | 128, (n >> 7) as u8] };
    [varint(kind), varint(body.len()), body].concat()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn text(text: &str) -> Vec<u8> {
    let units = text.encode_utf16().flat_map(u16::to_le_bytes);
    words(&[text.len() as u32]).into_iter().chain(units).collect()
}

const PLAIN: u32 = 0;
const DATE: u32 = 1;
const POSTCODE: u32 = 2;
const RULED: u32 = 3;
const STRUCK: u32 = 4;

fn styles() -> Vec<u8> {
    let font = |flags| record(0x2B, &[&[0, 0, flags, 0, 0, 0, 0, 0]]);
    let border = |right| record(0x2E, &[&[0; 31], &[right], &[0; 19]]);
    let style =
        |format, font, border| record(0x2F, &[&[0, 0, format, 0, font, 0, 0, 0, border, 0]]);
    let shared =
        [record(0x2C, &[&[200, 0], &text(r"000\-0000")]), font(0), font(8), border(0), border(6)];
    let own = [style(0, 0, 0), style(14, 0, 0), style(200, 0, 0), style(0, 0, 1), style(0, 1, 0)];
    // A named style comes first, and is none of the cells'.
    [shared.concat(), style(14, 0, 0), record(0x269, &[]), own.concat(), record(0x26A, &[])]
        .concat()
}

/// A record's kind, a style and a value.
type Cell = (usize, u32, Vec<u8>);

fn word(word: &str) -> Cell {
    (6, PLAIN, text(word))
}

fn whole(number: u32, style: u32) -> Cell {
    (2, style, words(&[number << 2 | 2]))
}

fn xlsb(rows: &[Vec<Cell>], last_records: &[Vec<u8>]) -> File {
    let mut sheet = Vec::new();
    for (row, cells) in (0..).zip(rows) {
        sheet.extend(record(0, &[&words(&[row])]));
        for (column, (kind, style, value)) in (0..).zip(cells) {
            sheet.extend(record(*kind, &[&words(&[column, *style]), value]));
        }
    }
    let links = |links: &[(&str, &str)]| {
        let link = |(kind, part): &(&str, &str)| {
            format!(r#"<Relationship Id="{kind}" Type="{kind}" Target="{part}.bin"/>"#)
        };
        format!("<Relationships>{}</Relationships>", String::from_iter(links.iter().map(link)))
            .into_bytes()
    };
    let parts = [
        ("_rels/.rels", links(&[("officeDocument", "xl/workbook")])),
        ("xl/_rels/workbook.bin.rels", links(&[("worksheet", "sheet"), ("styles", "styles")])),
        ("xl/workbook.bin", record(0x9C, &[&words(&[0, 1]), &text("worksheet"), &text("S")])),
        ("xl/styles.bin", styles()),
        ("xl/sheet.bin", [sheet, last_records.concat()].concat()),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(&bytes).unwrap();
    }
    File::new("book.xlsb", zip.finish().unwrap().into_inner())
}

fn end_of_cells() -> Vec<u8> {
    record(0x92, &[])
}

#[test]
fn formats_borders_and_merges_count() {
    let formula = (9, PLAIN, 2.5f64.to_le_bytes().into());
    let hundredths = (2, PLAIN, words(&[490 << 2 | 3]));
    let rows = [
        vec![word("postcode"), (6, RULED, text("n")), word("due"), word("fee")],
        vec![whole(600_001, POSTCODE), word("< 5"), whole(46_053, DATE), formula],
        vec![(1, PLAIN, vec![]), (6, STRUCK, text(">= 5")), whole(46_054, DATE), hundredths],
    ];
    xlsb(&rows, &[end_of_cells(), record(0xB0, &[&words(&[1, 2, 0, 0])])])
        .says("`>= 5` is struck through")
        .gives(&[
            (r#"S("060-0001", 1)"#, r#"["2026-01-31",2.5]"#),
            (r#"S("060-0001", 7)"#, r#"["2026-02-01",4.9]"#),
            (r#"S("other", 7)"#, "no-rule"),
        ]);
}

#[test]
fn an_error_value_and_a_sheet_that_is_cut_short_are_refused() {
    let rows = [vec![word("n"), word("out")], vec![whole(1, PLAIN), (11, PLAIN, vec![7])]];
    xlsb(&rows, &[end_of_cells()]).finds(&["import-error B2"]).says("#DIV/0!");
    xlsb(&rows, &[]).says("cut short");
}
