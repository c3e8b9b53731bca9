//! What is published, and when.

use std::process::Command;

use serde_json::{Value, json};

use crate::{FARE, TICKET, editor::Editor};

#[test]
fn an_overlap_stands_on_one_cell_and_names_the_other() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", TICKET);
    let [overlap] = &editor.diagnostics(&document)[..] else { panic!("one finding") };
    assert_eq!([&overlap["code"], &overlap["source"]], ["ambiguous-rules", "tl"]);
    assert_eq!(overlap["severity"], 2);
    assert!(overlap["message"].as_str().unwrap().contains("age = 65"), "{overlap}");
    let other = &overlap["relatedInformation"][0]["location"]["range"];
    let mut cells = [document.slice(&overlap["range"]), document.slice(other)];
    cells.sort();
    assert_eq!(cells, ["18..65", ">= 65"]);
}

#[test]
fn the_findings_are_those_of_the_command_line() {
    let mut editor = Editor::rich();
    let text = format!("{}eval nobody\neval -2 ^ 2\n", TICKET.replace("< 18 ", "> 120"));
    editor.write("a.tl", &text);
    let mut check = Command::new(env!("CARGO_BIN_EXE_tl"));
    let output = check.args(["check", "--format", "json"]).arg(editor.path("a.tl")).output();
    let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let document = editor.open("a.tl", &text);
    let (diagnostics, findings) =
        (editor.diagnostics(&document), report["findings"].as_array().unwrap());
    assert!(findings.len() >= 5 && findings.len() == diagnostics.len(), "{diagnostics:#?}");
    for (finding, diagnostic) in findings.iter().zip(&diagnostics) {
        let from_zero = |field: &str| finding[field].as_u64().unwrap() - 1;
        let start = json!({ "line": from_zero("line"), "character": from_zero("column") });
        assert_eq!(
            (&diagnostic["code"], &diagnostic["range"]["start"]),
            (&finding["code"], &start)
        );
        assert_eq!(
            diagnostic["message"].as_str().unwrap().lines().next(),
            finding["message"].as_str()
        );
        assert_eq!(diagnostic["tags"] == json!([1]), finding["code"] == "dead-rule");
    }
}

#[test]
fn every_change_gets_a_list_even_an_empty_or_unchanged_one() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", FARE);
    assert_eq!(editor.codes(&document), [""; 0]);
    editor.replace(&mut document, "ride", "trip");
    assert_eq!(editor.codes(&document), [""; 0]);
    editor.change(&mut document, json!([]));
    assert_eq!(editor.codes(&document), [""; 0]);
}

#[test]
fn a_half_typed_cell_costs_no_other_finding() {
    let mut editor = Editor::plain();
    let document =
        editor.open("a.tl", &format!("{}{TICKET}", FARE.replace("\"outer\" |", "not( |")));
    let codes = editor.codes(&document);
    assert_eq!((&*codes[0], &*codes[codes.len() - 1]), ("syntax-error", "ambiguous-rules"));
}

#[test]
fn no_list_follows_that_of_a_later_version_or_a_close() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", TICKET);
    for age in 65..115 {
        editor.replace(&mut document, &format!(">= {age}"), &format!(">= {}", age + 1));
    }
    assert_eq!(editor.codes(&document), ["missing-rule"]);
    editor.replace(&mut document, ">= 115", ">= 1");
    editor.close(&document);
    let other = editor.open("b.tl", FARE);
    editor.diagnostics(&other);
    editor.request("shutdown", Value::Null);

    let lists: Vec<&Value> = editor.received.iter().map(|message| &message["params"]).collect();
    let (last, earlier) = lists.split_last().unwrap();
    assert_eq!(**last, json!({ "uri": document.uri, "diagnostics": [] }));
    let versions: Vec<_> = earlier.iter().map(|list| list["version"].as_i64().unwrap()).collect();
    assert!(versions.is_sorted_by(|a, b| a < b), "{versions:?}");
}

#[test]
fn a_document_that_is_opened_again_starts_afresh() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", TICKET);
    editor.replace(&mut document, "Child", "Kid");
    editor.diagnostics(&document);
    editor.received.clear();
    editor.close(&document);
    let document = editor.open("a.tl", "eval nobody");
    assert_eq!(editor.take(|_| true)["params"]["diagnostics"], json!([]));
    assert_eq!(editor.codes(&document), ["undefined-name"]);
}

#[test]
fn a_request_is_answered_for_the_text_that_it_was_sent_with() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", FARE);
    let mut expected = Vec::new();
    for _ in 0..30 {
        let id = editor.ask("textDocument/definition", document.at("goto ‸card"));
        expected.push((id, document.range_of("card")));
        editor.replace(&mut document, "type", "\ntype");
    }
    for (id, range) in expected {
        assert_eq!(editor.response(id)["result"][0]["range"], range);
    }
}

#[test]
fn limits_hold_in_the_server() {
    let mut editor = Editor::plain();
    let deep =
        editor.open("deep.tl", &format!("eval {}1{}", "(".repeat(20_000), ")".repeat(20_000)));
    assert_eq!(editor.codes(&deep), ["limit-exceeded"]);
    editor.request(
        "textDocument/selectionRange",
        deep.with(json!({ "positions": [deep.position(20_005)] })),
    );

    editor.write("small/tl.toml", "[limits]\nfile-bytes = 300\nrules = 2\n");
    let many = editor.open("small/many.tl", TICKET);
    assert_eq!(editor.codes(&many), ["limit-exceeded"]);
    let mut large = editor.open("small/large.tl", FARE);
    assert_eq!(editor.codes(&large), ["limit-exceeded"]);
    assert_eq!(editor.request("textDocument/hover", large.at("eval ‸Fare")), Value::Null);
    editor.replace(&mut large, FARE, "eval 1");
    assert_eq!(editor.codes(&large), [""; 0]);

    let heavy = editor.open("heavy.tl", &"a\n".repeat(1_500_000));
    assert_eq!(editor.codes(&heavy), ["limit-exceeded"]);
}

#[test]
fn the_tests_behind_the_diagnostics_have_a_clock() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", "test feel(\"now().year > 2000\") = true");
    assert_eq!(editor.codes(&document), [""; 0]);
}
