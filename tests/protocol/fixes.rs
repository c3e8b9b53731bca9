//! Code actions, for clients that resolve their edits later and for those that do not.

use serde_json::{Value, json};

use crate::{
    FARE, TICKET,
    document::{Document, texts},
    editor::Editor,
};

/// A client that takes actions with their edits, and cannot resolve them.
fn taking_literals(mut others: Value) -> Editor {
    others["textDocument"]["codeAction"] = json!({
        "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } },
        "isPreferredSupport": true,
    });
    Editor::with(others)
}

fn actions(editor: &mut Editor, document: &Document, range: &Value, context: Value) -> Vec<Value> {
    let params = document.with(json!({ "range": range, "context": context }));
    serde_json::from_value(editor.request("textDocument/codeAction", params)).unwrap()
}

/// Applies the action, and gives the codes that are found then. None may be an error.
fn apply(editor: &mut Editor, document: &mut Document, action: &Value) -> Vec<String> {
    let resolved = match action.get("edit") {
        Some(_) => action.clone(),
        None => editor.request("codeAction/resolve", action.clone()),
    };
    editor.edit(document, document.edits_in(&resolved["edit"]));
    let found = json!(editor.diagnostics(document));
    assert!(
        found.as_array().unwrap().iter().all(|it| it["severity"] != 1),
        "{found}\n{}",
        document.text
    );
    texts(&found, "/code").into_iter().map(Into::into).collect()
}

#[test]
fn every_fix_of_a_finding_takes_it_away_and_one_is_preferred() {
    let cases = [
        ("ambiguous-rules", TICKET.to_owned()),
        ("ambiguous-rules", FARE.replace("1: zone", "zone").replace('\n', "\r\n")),
        ("missing-rule", TICKET.replace("18..65", "18..60")),
        ("dead-rule", TICKET.replace("18..65", "> 120").replace(">= 65", ">= 18")),
        ("simplifiable", TICKET.replace(">= 65", "> 65").replace("| 2 ", "| 3 ")),
        ("undefined-label", FARE.replace("goto card", "goto cart")),
    ];
    for (mut editor, resolves) in [(taking_literals(json!({})), false), (Editor::rich(), true)] {
        for (index, (code, text)) in cases.iter().enumerate() {
            let mut document = editor.open(&format!("{index}.tl"), text);
            let found = editor.diagnostics(&document);
            let before = found.iter().filter(|it| it["code"] == *code).count();
            let finding = found.iter().find(|it| it["code"] == *code).expect(code);
            let context = json!({ "diagnostics": [finding], "only": ["quickfix"] });
            let offered = actions(&mut editor, &document, &finding["range"], context.clone());
            assert_eq!(
                offered.iter().filter(|it| it["isPreferred"] == true).count(),
                1,
                "{offered:#?}"
            );

            for number in 0..offered.len() {
                document.text.clone_from(text);
                editor.change(&mut document, json!([{ "text": text }]));
                let action =
                    &actions(&mut editor, &document, &finding["range"], context.clone())[number];
                assert_eq!(
                    (action.get("edit").is_none(), &action["diagnostics"][0]),
                    (resolves, finding)
                );
                let after = apply(&mut editor, &mut document, action)
                    .iter()
                    .filter(|it| it == code)
                    .count();
                let only_shows =
                    action["title"].as_str().unwrap().starts_with("Insert the witness");
                assert_eq!(after < before, !only_shows, "{action}\n{}", document.text);
                assert_eq!(document.text.contains('\r'), text.contains('\r'));
                assert!(!text.contains('\r') || !document.text.replace("\r\n", "").contains('\n'));
            }
        }
    }
}

#[test]
fn a_witness_fails_as_the_finding_says() {
    let mut editor = taking_literals(json!({}));
    let mut document = editor.open("a.tl", TICKET);
    let offered =
        actions(&mut editor, &document, &document.range_of("18..65"), json!({ "diagnostics": [] }));
    let witness =
        offered.iter().find(|it| it["title"] == "Insert the witness as `eval Ticket(65)`");
    apply(&mut editor, &mut document, witness.unwrap());
    let hints = editor.request("textDocument/inlayHint", document.whole());
    assert!(texts(&hints, "/label")[0].starts_with("✗ ambiguous-rules"), "{hints}");
}

#[test]
fn a_grid_is_rearranged_and_turning_it_twice_gives_it_back() {
    for mut editor in [taking_literals(json!({})), Editor::rich()] {
        let mut document = editor.open("a.tl", FARE);
        let steps = [
            ("Near", "Turn the grid: one rule a row"),
            ("Near", "Move rule `Near` down"),
            ("Near", "Move rule `Near` up"),
            ("Near", "Turn the grid: one rule a column"),
            ("Far ", "Add a rule after `Far`"),
            ("R5", "Delete rule `R5`"),
            ("fee =", "Add an action row"),
            ("write", "Move row `write(\"\")` down"),
            ("write", "Delete row `write(\"\")`"),
        ];
        for (place, title) in steps {
            let context = json!({ "diagnostics": [], "only": ["refactor"] });
            let offered = actions(&mut editor, &document, &document.range_of(place), context);
            assert!(offered.iter().all(|action| action["kind"] == "refactor.rewrite"));
            let before = document.text.clone();
            apply(
                &mut editor,
                &mut document,
                offered.iter().find(|it| it["title"] == title).expect(title),
            );
            assert_ne!(document.text, before);
        }
        assert_eq!(document.text, FARE);
    }
}

#[test]
fn an_action_of_an_old_version_is_not_resolved() {
    let mut editor = Editor::rich();
    let mut document = editor.open("a.tl", TICKET);
    let offered =
        actions(&mut editor, &document, &document.range_of("18..65"), json!({ "diagnostics": [] }));
    editor.replace(&mut document, "table", "\ntable");
    assert_eq!(editor.error_of("codeAction/resolve", offered[0].clone())["code"], -32801);
}

/// Answers the server's next request of this method, and gives its parameters.
fn grant(editor: &mut Editor, method: &str, result: Value) -> Value {
    let mut request = editor.take(|message| message["method"] == method);
    editor
        .send_body(&json!({ "jsonrpc": "2.0", "id": request["id"], "result": result }).to_string());
    request["params"].take()
}

#[test]
fn a_client_without_literals_gets_commands_and_the_cursor_on_the_first_unfinished_cell() {
    let window = json!({ "showDocument": { "support": true } });
    let mut editor = Editor::with(json!({ "workspace": { "applyEdit": true }, "window": window }));
    let mut document = editor.open("a.tl", &TICKET.replace("18..65", "18..60"));
    let offered =
        actions(&mut editor, &document, &document.range_of("18..60"), json!({ "diagnostics": [] }));
    assert!(offered.iter().all(|it| it["command"].is_string() && it.get("edit").is_none()));

    let command = json!({ "command": offered[0]["command"], "arguments": offered[0]["arguments"] });
    let id = editor.ask("workspace/executeCommand", command);
    let request = editor.take(|message| message["method"] == "workspace/applyEdit");
    let edits = document.edits_in(&request["params"]["edit"]);
    editor.edit(&mut document, edits);
    editor.send_body(
        &json!({ "jsonrpc": "2.0", "id": request["id"], "result": { "applied": true } })
            .to_string(),
    );
    let shown = grant(&mut editor, "window/showDocument", json!({ "success": true }));
    assert_eq!(shown["selection"], document.range_of("?"));
    assert!(editor.response(id).get("error").is_none());

    let mut editor = Editor::plain();
    let document = editor.open("a.tl", TICKET);
    let offered =
        actions(&mut editor, &document, &document.range_of("18..65"), json!({ "diagnostics": [] }));
    assert_eq!(offered, [Value::Null; 0], "it could apply none");
}

#[test]
fn the_actions_of_a_long_table_are_a_short_answer_without_resolving() {
    let rules: String = (0..3000).map(|key| format!("| R{key} | {key} || 1 |\n")).collect();
    let text = format!("table T(a: int) -> (b: int)\n| rule | a || b = |\n|---|\n{rules}end\n");
    for applies_edits in [true, false] {
        let mut editor = taking_literals(json!({ "workspace": { "applyEdit": applies_edits } }));
        let document = editor.open("a.tl", &text);
        let context = json!({ "diagnostics": [], "only": ["refactor"] });
        let offered = actions(&mut editor, &document, &document.range_of("R77 "), context);
        assert!(json!(offered).to_string().len() < 200_000);
        assert!(!applies_edits || offered.iter().any(|it| it["title"] == "Delete rule `R77`"));
    }
}

#[test]
fn a_sheet_is_fixed_in_its_own_notation() {
    let mut editor = Editor::rich();
    editor.write("tl.toml", "[[tables]]\npath = \"*.csv\"\n");
    let mut document = editor.open("a.csv", "kg;fee\r\n<=2,5;1\r\n>=2,5;\"2,5\"\r\n");
    let offered =
        actions(&mut editor, &document, &document.range_of(">=2,5"), json!({ "diagnostics": [] }));
    let narrowing = offered.iter().find(|it| it["title"] == "Narrow `R2` to `>2,5` under `kg`");
    let codes =
        apply(&mut editor, &mut document, narrowing.unwrap_or_else(|| panic!("{offered:#?}")));
    assert!(!codes.contains(&"ambiguous-rules".to_owned()));
    assert_eq!(document.text, "kg;fee\r\n<=2,5;1\r\n>2,5;\"2,5\"\r\n");
}

#[test]
fn a_name_that_is_meant_as_a_constant_is_corrected_in_dmn() {
    let mut editor = Editor::rich();
    let model = include_str!("../editors/tables/discount.dmn");
    let mut document = editor.open("a.dmn", &model.replace("<text>5<", "<text>Null<"));
    let offered =
        actions(&mut editor, &document, &document.range_of("Null"), json!({ "diagnostics": [] }));
    apply(&mut editor, &mut document, &offered[0]);
    assert_eq!(document.text, model.replace("<text>5<", "<text>null<"));
}
