//! TL's own requests.

use serde_json::json;

use crate::{FARE, TICKET, document::texts, editor::Editor};

#[test]
fn a_preview_has_the_tables_form_grid_and_flow() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", &FARE.replace("\"inner\"", "\"😀\""));
    let preview = editor.request("tl/preview", document.alone());
    let table = &preview["tables"][0];
    assert_eq!(
        (&preview["version"], &table["name"], &table["hit"]),
        (&json!(1), &json!("Fare"), &json!("unique"))
    );
    assert_eq!(table["labels"], json!(["1", "card"]));
    assert_eq!(table["inputs"][0]["choices"], json!(["\"😀\"", "\"outer\""]));
    assert_eq!(texts(&table["outputs"], "/type"), ["decimal"]);

    let grid = &table["grids"][0];
    assert_eq!(texts(&grid["conditions"], "/text"), ["zone", "member"]);
    assert_eq!(texts(&grid["conditions"], "/label"), ["1", "card"]);
    assert_eq!(texts(&grid["rules"], "/name"), ["Near", "Far", "Member", "Guest"]);
    assert_eq!(grid["rules"][1]["cells"], json!(["\"outer\"", "", "2", "X"]));
    assert_eq!(grid["rules"][1]["places"].as_array().unwrap()[..3], [6, 24, 31]);

    let nodes = texts(&table["flow"]["nodes"], "/text");
    let node = |text: &str| nodes.iter().position(|node| *node == text).unwrap();
    let edges = table["flow"]["edges"].as_array().unwrap();
    assert!(edges.iter().any(|edge| edge["from"] == node("Far") && edge["to"] == node("card")));
}

#[test]
fn a_preview_has_the_overlaps_and_gaps() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", &TICKET.replace("< 18", "< 17"));
    let preview = editor.request("tl/preview", document.alone());
    let findings = preview["tables"][0]["grids"][0]["findings"].as_array().unwrap();
    let of_code = |code: &str| findings.iter().find(|finding| finding["code"] == code).unwrap();
    assert_eq!(of_code("ambiguous-rules")["rules"], json!([1, 2]));
    assert_eq!(of_code("ambiguous-rules")["witness"], json!([{ "name": "age", "value": "65" }]));
    assert_eq!(of_code("missing-rule")["missingCells"], json!(["17"]));
}

#[test]
fn an_evaluation_gives_the_value_and_the_rules_taken() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", FARE);
    let params = document.with(json!({ "table": "Fare", "inputs": ["\"outer\"", "true"] }));
    let steps = json!([{ "grid": 0, "entry": "1", "rules": [1] }, { "grid": 0, "entry": "card", "rules": [2] }]);
    let expected = json!({
        "call": "Fare(\"outer\", true)",
        "value": "2.50",
        "outputs": [{ "name": "fee", "value": "2.50" }],
        "output": [],
        "steps": steps,
        "truncated": false,
    });
    assert_eq!(editor.request("tl/evaluate", params), expected);
}

#[test]
fn a_run_that_fails_is_a_result() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", TICKET);
    for (table, input, code) in [
        ("Ticket", "65", "ambiguous-rules"),
        ("Ticket", "(", "bad-input"),
        ("None", "1", "bad-input"),
    ] {
        let run = editor
            .request("tl/evaluate", document.with(json!({ "table": table, "inputs": [input] })));
        assert_eq!((&run["error"]["code"], run.get("value")), (&json!(code), None));
    }
}

#[test]
fn an_edit_of_the_grid_is_an_edit_of_the_text_or_a_refusal() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", TICKET);
    let set = |text: &str| json!([{ "kind": "setCell", "rule": 1, "column": 0, "text": text }]);
    let params = document.with(json!({ "version": 1, "table": 0, "edits": set("18..64") }));
    let edits = editor.request("tl/edit", params.clone());
    editor.edit(&mut document, &edits);
    assert_eq!(document.text, TICKET.replace("18..65", "18..64"));
    assert_eq!(editor.error_of("tl/edit", params)["code"], -32801, "its version is past");

    let beyond = json!([{ "kind": "deleteRule", "rule": 3 }]);
    for (edits, reason) in
        [(set("\"a"), "never closed"), (set("1 | 2"), "`|`"), (beyond, "no such rule")]
    {
        let error =
            editor.error_of("tl/edit", document.with(json!({ "table": 0, "edits": edits })));
        assert!(error["message"].as_str().unwrap().contains(reason), "{error}");
    }

    let column =
        json!([{ "kind": "addColumn", "role": "input", "before": 1, "heading": "club: bool" }]);
    let edits = editor.request("tl/edit", document.with(json!({ "table": 0, "edits": column })));
    editor.edit(&mut document, &edits);
    assert!(
        document.text.contains("0..120, club: bool)") && document.text.contains("| club    | -  ")
    );
}

#[test]
fn a_sheets_preview_and_runs_count_its_rules_in_its_own_order() {
    let mut editor = Editor::plain();
    editor.write("tl.toml", "[[tables]]\npath = \"*.csv\"\n");
    let document = editor.open("a.csv", "kg,fee,Note\nelse,0,\n<= 5,1,light\n>= 5,2,\n");
    let grid = editor.request("tl/preview", document.alone())["tables"][0]["grids"][0].take();
    assert_eq!(texts(&grid["rules"], "/cells/0"), ["else", "<= 5", ">= 5"]);
    assert_eq!(
        (&grid["rules"][1]["notes"], &grid["rules"][1]["places"][0]),
        (&json!(["light"]), &json!(2))
    );
    let overlap = grid["findings"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["code"] == "ambiguous-rules")
        .unwrap();
    assert_eq!(overlap["rules"], json!([1, 2]));
    assert!(overlap["cells"].as_array().unwrap().contains(&json!([2, 0])), "{overlap}");
    let run =
        editor.request("tl/evaluate", document.with(json!({ "table": "a", "inputs": ["9"] })));
    assert_eq!(run["steps"][0]["rules"], json!([2]));
}

#[test]
fn tests_are_listed_and_run_with_the_rules_that_they_reach() {
    let mut editor = Editor::plain();
    let document = editor.open(
        "a.tl",
        &format!("{TICKET}test Ticket(1) = 1\ntest Ticket(2) = 9\ntest Ticket(30) = 3\n"),
    );
    let answer =
        editor.request("tl/tests", document.with(json!({ "run": [7, 8], "coverage": true })));
    assert_eq!(texts(&answer["tests"], "/name")[0], "Ticket(1) = 1");
    let statuses: Vec<_> =
        answer["tests"].as_array().unwrap().iter().map(|it| it["status"].as_str()).collect();
    assert_eq!(statuses, [Some("passed"), Some("failed"), None]);
    let counts: Vec<_> =
        answer["coverage"].as_array().unwrap().iter().map(|it| &it["count"]).collect();
    assert_eq!(counts, [2, 0, 0]);
}

#[test]
fn a_property_has_its_verdict_inline_and_as_a_test() {
    let mut editor = Editor::plain();
    let document = editor
        .open("a.tl", "property A(n: int in 0..9): n < 10\nproperty B(n: int in 0..9): n < 9\n");
    let answer = editor.request("tl/tests", document.with(json!({ "run": [0, 1] })));
    assert_eq!(texts(&answer["tests"], "/status"), ["passed", "failed"]);
    let hints = editor.request("textDocument/inlayHint", document.whole());
    let [proved, failed] = texts(&hints, "/label")[..] else { panic!("{hints}") };
    assert!(proved.starts_with('✓') && failed.starts_with('✗') && failed.contains('9'), "{hints}");
}

#[test]
fn an_old_version_of_a_file_takes_no_part_in_the_workspace() {
    let mut editor = Editor::plain();
    let table = editor.open("a.tl", TICKET);
    let text = format!("use {:?}\neval Ticket(1)\n", editor.path("a.tl"));
    editor.open_at("git:/b.tl?HEAD", &text);
    let params =
        table.with(json!({ "position": table.range_of("Ticket")["start"], "newName": "Fare" }));
    let edit = editor.request("textDocument/rename", params);
    assert_eq!(edit["changes"].as_object().unwrap().len(), 1, "{edit}");

    let copy = editor.open_at("fugitive:///repo/.git//0/b.tl", "use \"a.tl\"\neval Ticket(1)\n");
    assert_eq!(editor.diagnostics(&copy).len(), 0);
}
