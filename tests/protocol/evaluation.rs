//! Inlay hints, tests and code lenses; and runs that do not end.

use serde_json::{Value, json};

use crate::{ENDLESS, FARE, TICKET, document::texts, editor::Editor};

#[test]
fn an_eval_shows_its_value_and_rules_at_its_end() {
    let mut editor = Editor::plain();
    let mut document = editor.open("fare.tl", FARE);
    let hints = editor.request("textDocument/inlayHint", document.whole());
    assert_eq!(texts(&hints, "/label"), ["= 4.90  via Far → Guest"]);
    assert_eq!(hints[0]["position"], document.at("false)‸")["position"]);

    editor.replace(&mut document, "4.90", "5.10");
    let hints = editor.request("textDocument/inlayHint", document.whole());
    assert_eq!(texts(&hints, "/label"), ["= 5.10  via Far → Guest"]);
    let above = document.with(json!({ "range": document.range_of("end") }));
    assert_eq!(editor.request("textDocument/inlayHint", above), json!([]));
}

#[test]
fn a_test_shows_pass_or_fail_and_a_formula_its_verdict() {
    let mut editor = Editor::plain();
    let mut document =
        editor.open("a.tl", "var a: int = 1\ntest a = 1\ntest a = 2\nformula F: P ∨ ¬P");
    let hints = editor.request("textDocument/inlayHint", document.whole());
    assert_eq!(texts(&hints, "/label"), ["✓ pass", "✗ fail: 1 = 2 does not hold", "tautology"]);
    for failing in ["a = 2", "a = 1"] {
        let [failure] = &editor.diagnostics(&document)[..] else { panic!("one failure") };
        assert_eq!(
            (document.slice(&failure["range"]), &failure["code"]),
            (failing, &json!("test-failed"))
        );
        editor.replace(&mut document, "int = ", "int = 1 + ");
    }
}

#[test]
fn a_run_neither_writes_to_the_protocol_nor_reads_from_it() {
    let mut editor = Editor::plain();
    let text =
        "table Say()\n write(\"Content-Length: 1\")\nend\ntable Ask() -> (a: int)\n read(a)\nend\n";
    let document = editor.open("a.tl", &format!("{text}eval Say()\neval Ask()"));
    let hints = editor.request("textDocument/inlayHint", document.whole());
    let labels = texts(&hints, "/label");
    assert_eq!(labels[0], "writes Content-Length: 1");
    assert!(labels[1].starts_with("✗ bad-input"), "{hints}");
}

#[test]
fn an_endless_or_growing_run_ends_at_its_budget() {
    let mut editor = Editor::plain();
    let growing = "table Grow() -> (s: text)\n s = \"a\"\n 1: s = s + s\n goto 1\nend\n";
    let document = editor.open("a.tl", &format!("{ENDLESS}{growing}eval Spin()\neval Grow()"));
    let hints = editor.request("textDocument/inlayHint", document.whole());
    assert_eq!(
        texts(&hints, "/label").iter().filter(|it| it.contains("limit-exceeded")).count(),
        2
    );
}

#[test]
fn slow_runs_block_nothing_and_can_be_cancelled() {
    let mut editor = Editor::with(json!({ "workspace": { "applyEdit": true } }));
    let slow = editor.open("slow.tl", &format!("{ENDLESS}{}", "eval Spin()\n".repeat(2_000)));
    let whole = slow.whole();
    let pending: Vec<_> =
        (0..50).map(|_| editor.ask("textDocument/inlayHint", whole.clone())).collect();

    assert_ne!(editor.request("textDocument/hover", slow.at("eval ‸Spin")), Value::Null);
    let quick = editor.open("quick.tl", TICKET);
    assert_eq!(editor.codes(&quick), ["ambiguous-rules"]);
    let mut actions = quick.whole();
    actions["context"] = json!({ "diagnostics": [] });
    assert_ne!(editor.request("textDocument/codeAction", actions), json!([]));

    for id in pending {
        editor.notify("$/cancelRequest", json!({ "id": id }));
        assert_eq!(editor.response(id)["error"]["code"], -32800);
    }
    let fare = editor.open("fare.tl", FARE);
    assert_eq!(texts(&editor.request("textDocument/inlayHint", fare.whole()), "/label").len(), 1);
}

#[test]
fn an_edit_cuts_short_the_tests_of_the_version_before() {
    let mut editor = Editor::plain();
    let tests = "test Spin() = null\n".repeat(2_000);
    let mut document = editor.open("a.tl", &format!("{ENDLESS}{tests}"));
    editor.request("textDocument/foldingRange", document.alone());
    editor.replace(&mut document, &tests, "test false");
    assert!(editor.codes(&document).contains(&"test-failed".into()));
}

#[test]
fn a_lens_counts_rules_entries_and_findings_and_can_be_clicked() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", &format!("{FARE}{TICKET}"));
    let lenses = editor.request("textDocument/codeLens", document.alone());
    let titles = ["4 rules · 2 entries · no findings", "3 rules · 1 entry · 1 warning"];
    assert_eq!(texts(&lenses, "/command/title"), titles);
    assert_eq!(document.slice(&lenses[1]["range"]), "Ticket");

    editor.request("workspace/executeCommand", lenses[1]["command"].clone());
    let shown = editor.take(|message| message["method"] == "window/showMessage");
    assert_eq!(shown["params"]["message"], "Ticket: 3 rules · 1 entry (head) · 1 ambiguous-rules");
}
