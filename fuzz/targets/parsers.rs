//! Any bytes to the one parser that `TL_PARSER` names, with no check and no run behind it.

#![no_main]

use std::{
    path::Path,
    sync::{Arc, LazyLock},
};

use tl_feel::syntax::{Scope, parse_program, parse_unary_tests};
use tl_formats::{
    import::{Format, Options},
    test_cases, tfortran,
};
use tl_fuzz::{build, import, limits, workbooks};
use tl_program::Source;
use tl_syntax::Document;
use tl_workspace::{
    Audience, MemoryFiles, Workspace,
    call::Table,
    records::{self, Columns, Conventions, JsonReader, JsonRecord, quotes},
};

static PARSER: LazyLock<String> =
    LazyLock::new(|| std::env::var("TL_PARSER").expect("TL_PARSER names a parser"));

/// An exported model, up to the sheet of its one table.
const MODEL: &[u8] = br#""DMN model: the rest of the file, which must stay as it is"
:<definitions><decision name='D'><decisionTable><input id='i' label='a'/></decisionTable></decision></definitions>
DMN table: D
"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = || String::from_utf8_lossy(bytes);
    match PARSER.as_str() {
        "syntax" => drop(Document::parse(text())),
        "grouping" => drop(build(Source::new("main.tl", text()), None)),
        "feel" => feel(&text()),
        "dmn" => drop(import(Format::Dmn, bytes)),
        "csv" => cells(Format::Csv, bytes),
        "sheet" => drop(import(Format::Csv, bytes)),
        "model-sheets" => drop(import(Format::Csv, &[MODEL, bytes].concat())),
        "markdown" => cells(Format::Markdown, bytes),
        "xlsx" => cells(Format::Xlsx, &workbooks::xlsx_with_sheet(bytes)),
        "number-format" => cells(Format::Xlsx, &workbooks::xlsx_with_format(&text())),
        "ods" => cells(Format::Xlsx, &workbooks::ods(bytes)),
        "xls" => cells(Format::Xlsx, &workbooks::xls(bytes)),
        "xlsb" => cells(Format::Xlsx, &workbooks::xlsb(bytes)),
        "tfortran" => {
            tfortran::preprocess(&import(Format::Tfortran, bytes).original, &limits()).ok();
        }
        "settings" => drop(workspace("tl.toml", bytes).settings(Path::new("main.tl"))),
        "baseline" => drop(workspace("known", bytes).baseline(Path::new("known"))),
        "json-records" => json_record(&text()),
        "csv-records" => csv_record(&text()),
        "examples" => {
            let Table { build, id, .. } = &*TABLE;
            let path = Path::new("examples.csv");
            workspace("examples.csv", bytes).test_against(build, *id, path, 100, None).ok();
        }
        "test-cases" => {
            test_cases::is_test_cases(&text());
            test_cases::read(&text()).ok();
        }
        other => panic!("there is no parser `{other}`"),
    }
});

/// Only reads the cells: the import ends where it finds the range empty.
fn cells(format: Format, bytes: &[u8]) {
    let mut options = Options::default();
    options.set("range", "ZZ999:ZZ999").expect("it is a range");
    tl_formats::import::import(format, "table", bytes, &options, &limits());
}

fn workspace(path: &str, bytes: &[u8]) -> Workspace {
    Workspace::new(Arc::new(MemoryFiles::from_iter([(path, bytes)])), Audience::Command)
}

fn feel(text: &str) {
    let scope = Scope::from_iter(["a", "b c", "d-e"]);
    let errors = [parse_unary_tests(text, &scope).err(), parse_program(text, &scope).err()];
    for error in errors.into_iter().flatten() {
        assert!(text.get(error.span.range()).is_some(), "{error} lies outside the text");
    }
}

/// What records are read for: an input of each kind.
static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let build = workspace("main.tl", include_bytes!("../seeds/tl/inputs.tl"))
        .build(Path::new("main.tl"), &Default::default());
    let table = build.and_then(|build| Table::named(&build, "Inputs", false));
    table.unwrap_or_else(|_| panic!("the table is sound"))
});

fn json_record(text: &str) {
    static READER: LazyLock<JsonReader> =
        LazyLock::new(|| JsonReader::new(TABLE.inputs(), &["id".to_owned()]));
    // What one record leaves behind speeds up the next, and must not change it.
    let mut used = JsonRecord::default();
    for line in text.lines() {
        let mut fresh = JsonRecord::default();
        let read = READER.read(line, &mut fresh);
        assert_eq!(READER.read(line, &mut used), read);
        assert!(used.arguments == fresh.arguments);
        assert!(READER.kept(line, &used).eq(READER.kept(line, &fresh)));
    }
}

fn csv_record(text: &str) {
    static COLUMNS: LazyLock<Columns> =
        LazyLock::new(|| Columns::new(TABLE.inputs(), &["r.x".to_owned()]));
    let delimiter = if text.contains(';') { b';' } else { b',' };
    let end = quotes::record_end(text.as_bytes(), delimiter).ok().flatten();
    let record = &text[..end.unwrap_or(text.len())];
    quotes::judge_lines(record.as_bytes(), delimiter, 3);
    let Some(cells) = records::cells(record, delimiter) else { return };
    let cell = |index: usize| cells.get(index).map(|cell| &**cell);
    let sample = COLUMNS.wanted.iter().enumerate().map(|(index, it)| (cell(index), &it.ty));
    let conventions = Conventions::new(None, None, delimiter, &[sample.collect()]);
    COLUMNS.read(&cell, &conventions, &mut Vec::new()).ok();
}
