//! The diagnostics of files that are not open.

use std::fs;

use serde_json::Value;

use crate::{
    TICKET,
    editor::Editor,
    imported::{CARD, MODEL, SETTINGS},
};

/// Writes a file all at once, so that the server sees no half of it.
fn save(editor: &Editor, name: &str, contents: impl AsRef<[u8]>) {
    fs::create_dir_all(editor.path(name).parent().unwrap()).unwrap();
    editor.write(".new", contents);
    fs::rename(editor.path(".new"), editor.path(name)).unwrap();
}

/// Waits for a list of the file whose errors and warnings have these codes, and gives those.
#[track_caller]
fn expect(editor: &mut Editor, name: &str, codes: &[&str]) -> Vec<Value> {
    let uri = editor.uri(name);
    let faults = |message: &Value| {
        let all = message["params"]["diagnostics"].as_array().into_iter().flatten();
        Vec::from_iter(all.filter(|it| it["severity"] != 4).cloned())
    };
    faults(&editor.take(|message| {
        message["params"]["uri"] == uri
            && message["params"]["version"].is_null()
            && faults(message).iter().map(|it| &it["code"]).eq(codes)
    }))
}

#[test]
fn every_rule_file_is_reported_and_followed_on_disk() {
    let mut editor = Editor::plain();
    save(&editor, "data.csv", CARD);
    save(&editor, "old/a.tl", "");
    save(&editor, "tl.toml", format!("exclude = ['old']\n{SETTINGS}"));
    let files =
        [("old/a.tl", TICKET), ("a.tl", TICKET), ("deep/m.dmn", MODEL), ("rates/fee.csv", CARD)];
    files.iter().for_each(|(name, text)| save(&editor, name, text));
    for (name, _) in &files[1..] {
        expect(&mut editor, name, &["ambiguous-rules"]);
    }
    save(&editor, "rates/fee.csv", CARD.replace(">= 5", "> 5"));
    fs::remove_file(editor.path("deep/m.dmn")).unwrap();
    expect(&mut editor, "rates/fee.csv", &[]);
    expect(&mut editor, "deep/m.dmn", &[]);
    let others = Value::from_iter(editor.received.clone()).to_string();
    assert!(!others.contains("data.csv") && !others.contains("old/a.tl"), "{others}");
}

#[test]
fn a_file_that_is_closed_unsaved_gets_the_findings_of_the_disk_again() {
    let mut editor = Editor::plain();
    save(&editor, "m.dmn", MODEL);
    expect(&mut editor, "m.dmn", &["ambiguous-rules"]);
    let document = editor.open("m.dmn", &MODEL.replace("&gt;= 5", "&gt; 5"));
    assert!(!editor.codes(&document).contains(&"ambiguous-rules".into()));
    editor.close(&document);
    expect(&mut editor, "m.dmn", &["ambiguous-rules"]);
}

#[test]
fn a_table_is_checked_for_as_long_as_a_file_uses_it() {
    let mut editor = Editor::plain();
    save(&editor, "fee.csv", CARD);
    let mut user = editor.open("a.tl", "use \"fee.csv\"\n");
    let found = expect(&mut editor, "fee.csv", &["ambiguous-rules"]);
    assert_eq!(found[0]["range"]["start"]["line"], 1);
    editor.replace(&mut user, "use \"fee.csv\"", "");
    expect(&mut editor, "fee.csv", &[]);
}

#[test]
fn a_finding_in_a_workbook_names_its_sheet_and_cell() {
    let mut editor = Editor::plain();
    save(&editor, "tl.toml", SETTINGS);
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Fees").unwrap();
    sheet.write_row_matrix(0, 0, [["weight", "fee"], ["<= 5", "6"], [">= 5", "12"]]).unwrap();
    save(&editor, "rates/fee.xlsx", workbook.save_to_buffer().unwrap());
    let found = expect(&mut editor, "rates/fee.xlsx", &["ambiguous-rules"]);
    assert!(found[0]["message"].as_str().unwrap().starts_with("Fees!A2: "), "{}", found[0]);
}

#[test]
fn the_settings_get_their_findings_at_their_lines() {
    let mut editor = Editor::plain();
    save(&editor, "tl.toml", SETTINGS);
    let found = expect(&mut editor, "tl.toml", &["bad-setting"]);
    assert_eq!(found[0]["range"]["start"]["line"], 1);
    save(&editor, "rates/fee.csv", CARD);
    save(&editor, "tl.toml", format!("{SETTINGS}outputs = ['fees']"));
    let found = expect(&mut editor, "tl.toml", &["import-error"]);
    assert_eq!(found[0]["range"]["start"]["line"], 2);
    // With its outputs unknown, the table is not read, and so has no findings of its own.
    expect(&mut editor, "rates/fee.csv", &["import-error"]);
}
