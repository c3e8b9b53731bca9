//! Positions, edits and addresses, as clients really send them.

use serde_json::{Value, json};

use crate::{
    TICKET,
    document::{Document, texts},
    editor::Editor,
};

fn editor_counting(encoding: &str) -> Editor {
    let editor = Editor::with(json!({ "general": { "positionEncodings": ["utf-7", encoding] } }));
    assert_eq!(editor.capabilities["positionEncoding"], encoding);
    editor
}

fn range(start: (u64, u64), end: (u64, u64)) -> Value {
    let position = |(line, character)| json!({ "line": line, "character": character });
    json!({ "start": position(start), "end": position(end) })
}

/// The value of each `eval`, which shows what the server takes the text to be.
fn values(editor: &mut Editor, document: &Document) -> Vec<String> {
    let everything = document.with(json!({ "range": range((0, 0), (1_000, 0)) }));
    let hints = editor.request("textDocument/inlayHint", everything);
    texts(&hints, "/label").into_iter().map(Into::into).collect()
}

#[test]
fn a_place_after_emoji_is_counted_as_agreed() {
    assert_eq!(Editor::plain().capabilities["positionEncoding"], "utf-16");
    for (encoding, start) in [("utf-8", 17), ("utf-16", 13), ("utf-32", 12)] {
        let mut editor = editor_counting(encoding);
        let mut document = editor.open("a.tl", "eval \"😀日\" + nobody");
        assert_eq!(editor.diagnostics(&document)[0]["range"], range((0, start), (0, start + 6)));
        editor.replace(&mut document, "nobody", "\"é\"");
        assert_eq!(values(&mut editor, &document), ["= \"😀日é\""]);
    }
}

#[test]
fn lines_end_at_lf_crlf_and_cr_and_nowhere_else() {
    for encoding in ["utf-8", "utf-16"] {
        let mut editor = editor_counting(encoding);
        for (index, end) in ["\n", "\r\n", "\r"].into_iter().enumerate() {
            let text = format!("\u{feff}var é: int // a\u{2028}b\u{85}c\u{c}d\neval é\n{TICKET}");
            let mut document = editor.open(&format!("{index}.tl"), &text.replace('\n', end));
            let overlap = &editor.diagnostics(&document)[0];
            assert_eq!(overlap["range"]["start"]["line"], 5);
            assert!([">= 65", "18..65"].contains(&document.slice(&overlap["range"])));
            let found = editor.request("textDocument/definition", document.at("eval ‸é"));
            assert_eq!(found[0]["range"], document.range_of("é"));
            editor.replace(&mut document, ">= 65", "> 65");
            assert_eq!(editor.codes(&document), [""; 0]);
        }
    }
}

#[test]
fn an_edit_out_of_bounds_or_reversed_is_taken_as_it_was_meant() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", "eval 1\r\neval 2");
    let mut change = |range: Value, text: &str| {
        editor.change(&mut document, json!([{ "range": range, "text": text }]));
        values(&mut editor, &document)
    };
    assert_eq!(change(range((0, 99), (0, 100)), "0"), ["= 10", "= 2"]);
    assert_eq!(change(range((7, 0), (9, 3)), "0"), ["= 10", "= 20"]);
    assert_eq!(change(range((1, 7), (1, 5)), "3"), ["= 10", "= 3"]);
    assert_eq!(change(range((0, 6), (0, (1 << 53) - 1)), "1"), ["= 11", "= 3"]);
    assert_eq!(change(range((1, 6), (1, 6)), "\neval \"😀\""), ["= 11", "= 3", "= \"😀\""]);
    assert_eq!(change(range((2, 7), (2, 7)), "a")[2], "= \"a😀\"");
}

#[test]
fn the_changes_of_one_message_apply_in_order() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", "eval 0");
    let changes = json!([
        { "text": "eval 1\neval 2" },
        { "range": range((0, 0), (1, 0)), "text": "" },
        { "range": range((0, 6), (0, 6)), "rangeLength": 0, "text": "3" },
    ]);
    editor.change(&mut document, changes);
    assert_eq!(values(&mut editor, &document), ["= 23"]);
}

#[test]
fn half_a_surrogate_pair_does_not_lose_the_edit() {
    let mut editor = Editor::plain();
    let mut document = editor.open("a.tl", "");
    let params = json!({
        "textDocument": { "uri": document.uri, "version": 2 },
        "contentChanges": [{ "text": "eval \"HALF\\\\ud83d\" + PAIR" }],
    });
    let body = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params });
    editor.send_body(
        &body.to_string().replace("HALF", r"\ud83d").replace("PAIR", r#"\"\ud83d\ude00\""#),
    );
    document.version = 2;
    assert_eq!(values(&mut editor, &document), ["= \"\u{fffd}\\\\ud83d😀\""]);
}

#[test]
fn a_document_is_known_by_the_address_that_the_client_gave() {
    let mut editor = Editor::plain();
    let in_folder =
        ["a%20b/%E8%A1%A8.tl", "c d/運賃.tl", "[id]/x[1].tl", "%5Bid%5D/y.tl", "100%.tl"];
    let others =
        ["untitled:Untitled-1", "untitled:/a b.tl", "file:///c%3A/a.tl", "file:///D:/a.tl"];
    for uri in in_folder.map(|name| editor.uri(name)).into_iter().chain(others.map(Into::into)) {
        let mut document = editor.open_at(&uri, TICKET);
        let overlap = &editor.diagnostics(&document)[0];
        assert_eq!(overlap["relatedInformation"][0]["location"]["uri"], uri);
        let mut rename = document.at("| ‸age");
        rename["newName"] = "years".into();
        document.apply(&editor.request("textDocument/rename", rename)["changes"][&uri]);
        assert_eq!(document.text, TICKET.replace("(age", "(years").replace("age  ", "years"));
    }
}

#[test]
fn a_used_file_is_found_whatever_its_path_holds() {
    let mut editor = Editor::plain();
    editor.write("[a] 表/lib #1.tl", TICKET);
    let text = "use \"lib #1.tl\"\neval Ticket(1)";
    let document = editor.open("[a]%20%E8%A1%A8/main.tl", text);
    assert_eq!(editor.codes(&document), [""; 0]);
    let found = editor.request("textDocument/definition", document.at("‸Ticket"));
    assert_eq!(found[0]["uri"], editor.uri("%5Ba%5D%20%E8%A1%A8/lib%20%231.tl"));

    editor.open_at("file:///C:/tables/lib%20%231.tl", TICKET);
    let document = editor.open_at("file:///c%3A/tables/main.tl", text);
    let found = editor.request("textDocument/definition", document.at("‸Ticket"));
    assert_eq!(found[0]["uri"], "file:///C:/tables/lib%20%231.tl");
}

#[test]
fn an_untitled_buffer_is_no_file_of_its_name() {
    let mut editor = Editor::plain();
    editor.write("lib.tl", "var a: int");
    let untitled = format!("untitled:{}", editor.path("lib.tl").display());
    let buffer = editor.open_at(&untitled, "use \"lib.tl\"\nvar b: int = a");
    let document = editor.open("main.tl", "use \"lib.tl\"\neval a\neval b");
    assert_eq!(editor.codes(&buffer), [""; 0]);
    assert_eq!(editor.codes(&document), ["undefined-name"]);
}
