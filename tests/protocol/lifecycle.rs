//! How the server starts and ends, and what it survives in between.

use serde_json::{Value, json};

use crate::{ENDLESS, FARE, editor::Editor};

#[test]
fn exit_ends_the_server_with_its_input_still_open() {
    for params in [Value::Null, json!({})] {
        let mut editor = Editor::rich();
        assert_eq!(editor.request("shutdown", params), Value::Null);
        assert_eq!(editor.error_of("workspace/symbol", json!({ "query": "" }))["code"], -32600);
        editor.notify("exit", Value::Null);
        assert_eq!(editor.status(), Some(0));
    }
}

#[test]
fn exit_without_shutdown_has_status_one_and_waits_for_no_work() {
    let mut editor = Editor::plain();
    let document = editor.open("a.tl", &format!("{ENDLESS}{}", "eval Spin()\n".repeat(5_000)));
    editor.ask("textDocument/inlayHint", document.whole());
    editor.notify("exit", Value::Null);
    assert_eq!(editor.status(), Some(1));
}

#[test]
fn the_end_of_the_input_ends_the_server_even_inside_a_message() {
    let mut editor = Editor::plain();
    editor.send_raw(b"Content-Length: 100\r\n\r\n{");
    editor.close_input();
    assert_eq!(editor.status(), Some(1));
}

#[cfg(unix)]
#[test]
fn the_server_does_not_outlive_its_editor() {
    use std::process::{Command, Stdio};
    let mut parent = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut editor = Editor::launch();
    editor.request("initialize", json!({ "processId": parent.id(), "capabilities": {} }));
    // Waiting closes its input, which ends it.
    parent.wait().unwrap();
    assert_eq!(editor.status(), Some(1));
}

#[test]
fn an_editor_that_is_out_of_sight_is_not_watched() {
    let mut editor = Editor::launch();
    editor.request("initialize", json!({ "processId": i32::MAX, "capabilities": {} }));
    // A watched process is looked for twice a second.
    std::thread::sleep(std::time::Duration::from_millis(1200));
    editor.request("shutdown", Value::Null);
}

#[test]
fn a_whole_session_may_be_sent_without_waiting() {
    let mut editor = Editor::launch();
    let early = editor.ask("workspace/symbol", json!({ "query": "" }));
    let initialize = editor.ask("initialize", json!({ "capabilities": {} }));
    let again = editor.ask("initialize", json!({ "capabilities": {} }));
    let shutdown = editor.ask("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.status(), Some(0));
    assert_eq!(editor.response(early)["error"]["code"], -32002);
    assert_eq!(editor.response(initialize)["result"]["serverInfo"]["name"], "tl");
    assert_eq!(editor.response(again)["error"]["code"], -32600);
    assert_eq!(editor.response(shutdown).get("result"), Some(&Value::Null));
}

#[test]
fn capabilities_of_an_unknown_shape_do_not_fail_the_start() {
    let mut editor = Editor::launch();
    editor.write("a.tl", FARE);
    let hover = json!({ "contentFormat": ["html", "markdown"] });
    let capabilities = json!({ "window": [], "textDocument": { "hover": hover } });
    let params = json!({ "rootUri": "", "rootPath": editor.path(""), "trace": "all", "capabilities": capabilities });
    editor.request("initialize", params);
    assert_eq!(editor.request("workspace/symbol", json!({ "query": "Fare" }))[0]["name"], "Fare");
}

#[test]
fn a_faulty_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::plain();
    for (body, code) in
        [("{ not json", -32700), ("", -32700), ("[]", -32600), (r#"{"id": 99}"#, -32600)]
    {
        editor.send_body(body);
        assert_eq!(editor.take(|message| message.get("error").is_some())["error"]["code"], code);
    }
    editor.send_raw(b"noise\r\n\r\nContent-Length: many\r\n\r\n");
    editor.notify("unknown/notification", json!({}));
    editor.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    editor.notify("$/cancelRequest", json!({ "id": 12345 }));
    assert_eq!(editor.error_of("unknown/request", json!({}))["code"], -32601);
    assert_eq!(editor.error_of("$/unknown", json!({}))["code"], -32601);
    assert_eq!(editor.error_of("textDocument/hover", json!({}))["code"], -32602);
    let document = editor.open("a.tl", FARE);
    assert_eq!(editor.codes(&document), [""; 0]);
}

#[test]
fn headers_may_come_in_any_case_order_and_pieces() {
    let mut editor = Editor::plain();
    let body = r#"{"jsonrpc":"2.0","id":"é","method":"workspace/symbol","params":{"query":""}}"#;
    let kind = "Content-Type: application/vscode-jsonrpc; charset=utf-8";
    for byte in format!("content-length: {}\r\n{kind}\r\n\r\n{body}", body.len()).bytes() {
        editor.send_raw(&[byte]);
    }
    assert_eq!(editor.take(|message| message["id"] == "é")["result"], json!([]));
}

#[test]
fn a_document_that_is_not_open_has_no_answers_and_takes_no_edits() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", FARE);
    editor.close(&document);
    editor.close(&document);
    editor.change(&mut document, json!([{ "text": "eval 1" }]));
    assert_eq!(editor.request("textDocument/hover", document.at("Fa‸re")), Value::Null);
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_costs_one_request() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", FARE);
    assert_eq!(editor.error_of("tl/debug/panic", json!({ "uri": document.uri }))["code"], -32603);
    editor.replace(&mut document, "eval Fare", "eval Far");
    assert_eq!(editor.codes(&document), ["undefined-name"]);
}
