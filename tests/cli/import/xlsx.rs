use super::File;
use super::workbook::{Sheet, sheet, workbook};

fn xlsx(sheets: &[Sheet<'_>]) -> File {
    File::new("book.xlsx", workbook(sheets))
}

#[test]
fn a_cell_means_what_it_shows() {
    let rows = [
        "postcode | day | | rate | change",
        "0800 | 46053@date | | 0.15@percent | -3",
        "810@code | 46054@long date | | 0.28000000000000003 | 1E+2",
    ];
    xlsx(&[sheet("Rates", &rows)]).gives(&[
        (r#"Rates("0800", date("2026-01-31"))"#, "[0.15,-3]"),
        (r#"Rates("0810", date("2026-02-01"))"#, "[0.28,100]"),
    ]);
}

#[test]
fn an_amount_that_is_filled_to_two_digits_is_a_number() {
    xlsx(&[sheet("S", &["size | fee", "S | 5@aligned", "L | 12@aligned"])])
        .gives(&[(r#"S("S")"#, "5")]);
}

#[test]
fn a_merged_cell_holds_for_each_rule_and_findings_name_the_cell() {
    let rows = ["Fees", "kind | n | fee", "a | [1..5] | 1", " | >= 5 | 2", "else | | 0"];
    let file = xlsx(&[Sheet { name: "My fees", rows: &rows, merges: &["B2:D2", "B4:B5"] }])
        .finds(&["ambiguous-rules C4"])
        .gives(&[(r#"`My fees`("a", 6)"#, "2"), (r#"`My fees`("b", 6)"#, "0")]);
    file.tl(&["check"], &[]).prints("'My fees'!C4");
}

#[test]
fn the_dmn_layout_reads_alike_both_ways_round() {
    let rows = [
        "Price",
        "F | Plan | Seats@right | Fee | Tier@right | Why",
        " | free, team | >= 1",
        "1 | free | - | 0 | a | trial",
        "2 | team | < 10 | 8 | b",
        "2 | | - | 6 | c",
    ];
    let columns = [
        "Price",
        "Plan | free, team | free | team",
        "Seats@bottom | >= 1 | - | < 10 | -",
        "Fee | | 0 | 8 | 6",
        "Tier@bottom | | a | b | c",
        "Why | | trial",
        "F | | 1 | 2 | 2",
    ];
    let by_rows = xlsx(&[Sheet { name: "S", rows: &rows, merges: &["B2:C2", "B3:B4", "C6:C7"] }])
        .finds(&[])
        .gives(&[(r#"Price("team", 10)"#, r#"[6,"c"]"#), (r#"Price("team", 0)"#, "out-of-domain")])
        .imported();
    assert!(by_rows.contains("`2_2`") && by_rows.contains("// trial"), "{by_rows}");
    assert_eq!(
        xlsx(&[Sheet { name: "S", rows: &columns, merges: &["B2:C2", "E3:F3"] }]).imported(),
        by_rows
    );
}

#[test]
fn tables_side_by_side_use_the_glossary() {
    let glossary =
        ["Variable | Business Concept | Attribute", "Day-rate | Stay | rate", "Days | | days"];
    let tables = [
        "Cost | | | | Flag",
        "U | Days@right | Cost | | U | Long@right | Mark",
        "a | null | 0 | | 0 | TRUE | 1",
        "b | not(null) | Day-rate * Stay.days | | 1 | - | 0",
    ];
    xlsx(&[sheet("Glossary", &glossary), sheet("Tables", &tables)])
        .finds(&["ambiguous-rules G4"])
        .gives(&[("Cost(3, 2.5)", "7.5"), ("Cost(null, 2.5)", "0")]);
}

#[test]
fn a_table_that_cannot_be_read_is_named_and_the_rest_is_checked() {
    let sheets = [
        sheet("Broken", &["n | out", "1 | #N/A", "2 | 1@time"]),
        sheet("Notes", &["Ask the office."]),
        sheet("Fine", &["n | out", "<= 1 | 1", ">= 1 | 2"]),
    ];
    let findings = xlsx(&sheets)
        .says("holds an error")
        .says("a day ends at 23:59:59")
        .says("`Notes` holds no table")
        .findings();
    assert!(findings.iter().any(|f| f["code"] == "ambiguous-rules" && f["sheet"] == "Fine"));
}

#[test]
fn a_workbook_is_measured_as_unpacked() {
    let (long, limit) = (format!("a | {}", "x".repeat(200_000)), "[limits]\nfile-bytes = 100000\n");
    let (packed, merged) = (["s | out", long.as_str()], ["s | out", "a | 1"]);
    for sheet in
        [sheet("S", &packed), Sheet { name: "S", rows: &merged, merges: &["C3:XFD1048576"] }]
    {
        let bytes = workbook(&[sheet]);
        assert!(bytes.len() < 10_000);
        let file = File::new("book.xlsx", bytes);
        File { folder: file.folder.and("tl.toml", limit), ..file }.says("the limit is 100000");
    }
}

#[test]
fn other_files_named_xlsx_get_the_fix() {
    File::new("book.xlsx", "a,b\n").says("no zip archive");
    File::new("book.xls", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1").says("it is damaged");
}

#[test]
fn a_number_format_may_make_a_code_a_test_or_a_share() {
    let rows = [
        "postcode | kg | | cut | opens",
        "600001@postcode | 5@at most | | 15@unscaled | 0.375@time",
    ];
    xlsx(&[sheet("S", &rows)]).gives(&[(r#"S("060-0001", 4)"#, r#"[0.15,"09:00:00"]"#)]);
    xlsx(&[sheet("S", &["k | at", "a | 46053.5@date"])])
        .gives(&[(r#"S("a")"#, r#""2026-01-31T12:00:00""#)]);
}

#[test]
fn a_struck_rule_gets_a_warning() {
    xlsx(&[sheet("S", &["n | out", "< 1 | 1", ">= 1@struck | 2@struck"])])
        .finds(&["not-imported B4"]);
}

/// LibreOffice saved these from one workbook, which `workbooks/make.py` writes.
#[test]
fn every_kind_of_workbook_reads_alike() {
    let saved: [(_, &[u8]); 3] = [
        ("book.xlsx", include_bytes!("workbooks/book.xlsx")),
        ("book.xls", include_bytes!("workbooks/book.xls")),
        ("book.ods", include_bytes!("workbooks/book.ods")),
    ];
    let texts = saved.map(|(name, bytes)| {
        let file = File::new(name, bytes).finds(&[
            "import-error B2",
            "misleading-format C4",
            "not-imported C5",
        ]);
        file.with(&["--sheet", "Rates"]).tl(&["import"], &[]).stdout
    });
    for cells in [
        r#""060-0001" | <= 5"#,
        r#""060-0001" | < 1000"#,
        "0.15",
        r#"date("2026-01-31")"#,
        r#"time("09:00:00")"#,
    ] {
        assert!(texts[0].contains(cells), "{cells} in {}", texts[0]);
    }
    assert_eq!([&texts[1], &texts[2]], [&texts[0]; 2]);
}

/// A record is cut to one byte.
#[test]
fn a_damaged_xls_is_refused() {
    let sound = include_bytes!("workbooks/book.xls");
    let start =
        |kind: [u8; 2]| sound.windows(4).position(|it| it[..2] == kind && it[3] == 0).unwrap();
    for (record, kind) in [("shared texts", [0xFC, 0]), ("sheet", [0x85, 0]), ("text", [0xFD, 0])] {
        let mut bytes = sound.to_vec();
        bytes[start(kind) + 2] = 1;
        let run = File::new("book.xls", bytes).tl(&["check"], &[]);
        assert!(run.stdout.contains("it is damaged"), "{record}: {}", run.stdout);
    }
}
