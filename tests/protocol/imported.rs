//! DMN, CSV, TSV and Markdown files in the editor.

use std::process::Command;

use serde_json::{Value, json};

use crate::{
    document::{Document, texts},
    editor::Editor,
};

pub const MODEL: &str = r##"<?xml version="1.0" encoding="UTF-8"?>
<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" id="m" name="Größen" namespace="n">
  <inputData id="in_weight" name="Gross weight"><variable name="Gross weight" typeRef="number"/></inputData>
  <decision id="fee" name="Parcel fee">
    <informationRequirement><requiredInput href="#in_weight"/></informationRequirement>
    <decisionTable hitPolicy="UNIQUE">
      <input label="€ 😀"><inputExpression typeRef="number"><text>Gross weight</text></inputExpression></input>
      <output typeRef="number"/>
      <rule><inputEntry><text>&lt;= 5</text></inputEntry><outputEntry><text>6</text></outputEntry></rule>
      <rule><inputEntry><text>&gt;= 5</text></inputEntry><outputEntry><text>12</text></outputEntry></rule>
    </decisionTable>
  </decision>
</definitions>
"##;
pub const CARD: &str = "note,weight,fee\r\n\"é, 😀\",<= 5,6\r\n,>= 5,12\r\n";
const PAGE: &str =
    "# Fees é\n\n| weight | fee |\n|---|---|\n| <= 5 | 6 |\n| >= 5 | 12 |\n\nThe end.\n";
pub const SETTINGS: &str = "[[tables]]\npath = 'rates'\n";

fn samples() -> [(&'static str, String); 4] {
    [
        ("rates/fee.dmn", MODEL.into()),
        ("rates/fee.csv", CARD.into()),
        ("rates/fee.tsv", "weight\tfee\n<= 5\t6\n>= 5\t12\n".into()),
        ("rates/fee.md", PAGE.into()),
    ]
}

fn open(name: &str, text: &str) -> (Editor, Document) {
    let mut editor = Editor::rich();
    editor.write("tl.toml", SETTINGS);
    editor.write(name, text);
    let document = editor.open(name, text);
    (editor, document)
}

fn faults(editor: &mut Editor, document: &Document) -> Vec<Value> {
    editor.diagnostics(document).into_iter().filter(|it| it["severity"] != 4).collect()
}

#[test]
fn an_overlap_stands_on_its_cell_and_goes_when_the_cell_is_corrected() {
    for (name, text) in samples() {
        let (mut editor, mut document) = open(name, &text);
        let [overlap] = &faults(&mut editor, &document)[..] else { panic!("one fault in {name}") };
        let other = &overlap["relatedInformation"][0]["location"]["range"];
        let cells = [&overlap["range"], other].map(|range| document.slice(range).to_owned());
        let plain = cells.clone().map(|cell| cell.replace("&lt;", "<").replace("&gt;", ">"));
        assert_eq!(plain, ["<= 5", ">= 5"], "{name}");
        editor.replace(&mut document, &cells[0], &cells[0].replace('=', ""));
        assert_eq!(faults(&mut editor, &document), [Value::Null; 0], "{name}");
    }
}

#[test]
fn a_file_that_is_not_listed_is_left_alone_until_it_is() {
    let mut editor = Editor::plain();
    for (name, text) in [("notes.md", PAGE), ("pom.xml", "<project>"), ("rates/fee.csv", CARD)] {
        editor.write(name, text);
        let document = editor.open(name, text);
        assert_eq!(editor.codes(&document), [""; 0]);
        assert_eq!(editor.request("textDocument/documentSymbol", document.alone()), Value::Null);
        if name.ends_with(".csv") {
            editor.write("new", SETTINGS);
            std::fs::rename(editor.path("new"), editor.path("tl.toml")).unwrap();
            assert!(editor.codes(&document).contains(&"ambiguous-rules".into()));
        }
    }
    let model = editor.open("model.xml", MODEL);
    assert!(editor.codes(&model).contains(&"ambiguous-rules".into()));
}

#[test]
fn half_typed_xml_gets_one_error_and_the_server_goes_on() {
    let (mut editor, mut document) = open("rates/fee.dmn", MODEL);
    editor.replace(&mut document, "<output typeRef=\"number\"/>", "<output typeRef=\"num");
    let [error] = &editor.diagnostics(&document)[..] else { panic!("one error") };
    assert_eq!(error["code"], "import-error");
    assert!([7, 8].contains(&error["range"]["start"]["line"].as_u64().unwrap()), "{error}");
    editor.replace(&mut document, "<output typeRef=\"num\n", "<output/>\n");
    assert_eq!(faults(&mut editor, &document)[0]["code"], "ambiguous-rules");
}

#[test]
fn hover_reads_a_rule_as_a_sentence() {
    for (name, text) in samples() {
        let (mut editor, document) = open(name, &text);
        let hover = editor.request("textDocument/hover", document.at("1‸2"));
        let sentence = hover["contents"]["value"].as_str().unwrap();
        assert!(
            ["weight", ">= 5", "12"].iter().all(|it| sentence.contains(it)),
            "{name}: {sentence}"
        );
    }
}

#[test]
fn symbols_list_the_decisions_and_a_name_leads_to_its_input() {
    let (mut editor, document) = open("rates/fee.dmn", MODEL);
    let symbols = editor.request("textDocument/documentSymbol", document.alone());
    assert_eq!(texts(&symbols, "/name"), ["Gross weight", "Parcel fee"]);
    for reference in ["<text>Gross we‸ight", "#in_‸weight"] {
        let found = editor.request("textDocument/definition", document.at(reference));
        assert_eq!(document.slice(&found[0]["targetSelectionRange"]), "Gross weight");
        assert!(document.slice(&found[0]["targetRange"]).starts_with("<inputData"));
    }
    let (mut editor, document) = open("rates/fee.csv", CARD);
    assert_eq!(
        texts(&editor.request("textDocument/documentSymbol", document.alone()), "/name"),
        ["fee"]
    );
}

#[test]
fn the_formatting_and_colours_of_other_formats_are_not_ours() {
    let (mut editor, document) = open("rates/fee.md", PAGE);
    let options = document.with(json!({ "options": { "tabSize": 2, "insertSpaces": true } }));
    assert_eq!(editor.request("textDocument/formatting", options), Value::Null);
    for method in ["semanticTokens/full", "foldingRange"] {
        assert_eq!(
            editor.request(&format!("textDocument/{method}"), document.alone()),
            Value::Null
        );
    }
}

#[test]
fn a_tl_file_follows_the_model_that_it_uses_and_cannot_rename_in_it() {
    let (mut editor, mut model) = open("rates/fee.dmn", MODEL);
    let user = editor.open("a.tl", "use \"rates/fee.dmn\"\ntest `Parcel fee`(1) = 6");
    assert_eq!(editor.codes(&user), [""; 0]);
    let found = editor.request("textDocument/definition", user.at("Par‸cel"));
    assert_eq!(found[0]["targetUri"], model.uri);
    assert!(model.slice(&found[0]["targetSelectionRange"]).contains("Parcel fee"), "{found}");
    let mut rename = user.at("Par‸cel");
    rename["newName"] = "Fee".into();
    assert!(editor.error_of("textDocument/rename", rename).to_string().contains("fee.dmn"));
    editor.replace(&mut model, "<text>6<", "<text>7<");
    assert_eq!(editor.codes(&user), ["test-failed"]);
}

#[test]
fn a_baseline_that_the_settings_name_hides_its_findings() {
    let mut editor = Editor::plain();
    editor.write("tl.toml", format!("baseline = 'known'\n{SETTINGS}"));
    editor.write("rates/fee.csv", CARD);
    let mut write = Command::new(env!("CARGO_BIN_EXE_tl"));
    write.current_dir(editor.path("")).args(["check", "--write-baseline", "known"]);
    assert!(write.output().unwrap().status.success());
    let mut document = editor.open("rates/fee.csv", CARD);
    assert_eq!(faults(&mut editor, &document), [Value::Null; 0]);
    editor.replace(&mut document, ">= 5", ">= 4");
    assert_eq!(faults(&mut editor, &document).len(), 1);
}

#[test]
fn after_random_edits_the_findings_are_those_of_the_command_line() {
    const PIECES: [&str; 16] = [
        "", "1", "7", "-", "..9", "<", ">", "\"", ",", "\t", "|", "\n", "é", "😀", " not(3)", "</",
    ];
    let tl = ("rates/fee.tl", crate::TICKET.to_owned());
    for (seed, (name, text)) in (0..).zip(samples().into_iter().chain([tl])) {
        let (mut random, mut codes) = (fastrand::Rng::with_seed(seed), Vec::new());
        let (mut editor, mut document) = open(name, &text);
        for round in 0..24 {
            // Most edits go to a cell: elsewhere they soon leave nothing but one error.
            let digits = Vec::from_iter(document.text.match_indices(['5', '6']).map(|it| it.0));
            let anywhere = document.text.floor_char_boundary(random.usize(..=document.text.len()));
            let start = random.choice(digits).filter(|_| random.u8(..4) > 0).unwrap_or(anywhere);
            let end = document.text.floor_char_boundary(start + random.usize(..2));
            let (bytes, new) = match round % 4 {
                3 => (0..document.text.len(), text.as_str()),
                _ => (start..end, PIECES[random.usize(..PIECES.len())]),
            };
            let edits = json!([{ "range": document.range(bytes), "newText": new }]);
            editor.edit(&mut document, &edits);
            let shown = Vec::from_iter(
                editor.diagnostics(&document).iter().map(|it| as_shown(&document, it)),
            );
            assert_eq!(shown, of_command(&editor, name, &document), "{name}:\n{}", document.text);
            codes.extend(shown.into_iter().map(|it| it[0].clone()));
        }
        codes.sort_by_key(Value::to_string);
        codes.dedup();
        assert!(codes.len() >= 3, "the edits of {name} led to no more than {codes:?}");
    }
}

fn as_shown(document: &Document, diagnostic: &Value) -> Value {
    let severity =
        ["error", "warning", "", "hint"][diagnostic["severity"].as_u64().unwrap() as usize - 1];
    let bytes = ["start", "end"].map(|end| document.offset(&diagnostic["range"][end]));
    json!([diagnostic["code"], severity, diagnostic["message"], bytes])
}

fn of_command(editor: &Editor, name: &str, document: &Document) -> Vec<Value> {
    editor.write(name, &document.text);
    let mut check = Command::new(env!("CARGO_BIN_EXE_tl"));
    let output = check.args(["check", "--format", "json"]).arg(editor.path(name)).output();
    let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let (uri, text) = (String::new(), document.text.clone());
    let in_characters = Document { uri, version: 0, text, encoding: "utf-32".into() };
    let describe = |finding: &Value| {
        let from_zero = |field: &str| finding[field].as_u64().unwrap() - 1;
        let bytes = [("line", "column"), ("end_line", "end_column")].map(|(line, column)| {
            in_characters
                .offset(&json!({ "line": from_zero(line), "character": from_zero(column) }))
        });
        let help = finding["help"].as_str().map(|help| format!("\nhelp: {help}"));
        let message =
            format!("{}{}", finding["message"].as_str().unwrap(), help.unwrap_or_default());
        json!([finding["code"], finding["severity"], message, bytes])
    };
    report["findings"].as_array().unwrap().iter().map(describe).collect()
}
