//! The meta-language in the editor.

use std::fs;

use serde_json::json;

use crate::{
    document::{Document, texts},
    editor::Editor,
    understanding::{assert_hover, tokens},
};

const WORDS: &str = "\
λ[A is between L and H
χ expression,expression,expression,expression
  result(A >= L and A < H)
]
";

const USER: &str = "\
use \"words.tl\"
table Band(age: int in 0..99) -> (band: int)
|                           | Young | Old |
|---------------------------|-------|-----|
| age is between 0 and 18   | Y     |     |
| age is between 18 and 100 |       | Y   |
|---------------------------|-------|-----|
| let band =                | 1     | 2   |
end
eval 5 is between 1 and 9
";

fn open(editor: &mut Editor) -> (Document, Document) {
    let documents = (editor.open("words.tl", WORDS), editor.open("user.tl", USER));
    assert_eq!(editor.codes(&documents.1), [""; 0]);
    documents
}

#[test]
fn editing_a_definition_changes_the_findings_at_its_uses() {
    let mut editor = Editor::plain();
    let (mut words, user) = open(&mut editor);
    editor.replace(&mut words, "A < H", "A <= H");
    let [overlap] = &editor.diagnostics(&user)[..] else { panic!("one finding") };
    assert_eq!((&overlap["code"], user.slice(&overlap["range"])), (&json!("ambiguous-rules"), "Y"));
}

#[test]
fn an_error_in_an_expansion_stands_at_the_use_with_the_chain_of_definitions() {
    let mut editor = Editor::plain();
    let words = editor.open(
        "words.tl",
        &format!("{WORDS}λ[A is small\nχ expression,expression\n result(A is between 0 and 9)\n]"),
    );
    let user = editor.open("user.tl", "use \"words.tl\"\neval \"a\" is small");
    let error = &editor.diagnostics(&user)[0];
    assert_eq!(
        (&error["code"], &error["range"]["start"]["line"]),
        (&json!("type-mismatch"), &json!(1))
    );
    assert_eq!(texts(&error["relatedInformation"], "/location/uri"), [&words.uri, &words.uri]);
}

#[test]
fn words_and_arguments_are_coloured_apart() {
    let mut editor = Editor::plain();
    let (_, user) = open(&mut editor);
    let stub = user.with(json!({ "range": user.range_of("age is between 0 and 18") }));
    let kinds: Vec<_> =
        tokens(&mut editor, &user, "range", stub).into_iter().map(|it| it.1).collect();
    assert_eq!(
        kinds,
        ["parameter.argument", "macro", "macro", "number.argument", "macro", "number.argument"]
    );
}

#[test]
fn any_word_leads_to_the_definition() {
    let mut editor = Editor::plain();
    let (words, user) = open(&mut editor);
    for place in ["5 ‸is", "5 is betw‸een", "1 and‸ 9"] {
        let found = editor.request("textDocument/definition", user.at(place));
        assert_eq!(
            found,
            json!([{ "uri": words.uri, "range": words.range_of("A is between L and H") }])
        );
    }
}

#[test]
fn the_prelude_opens_as_a_real_file_that_is_read_only() {
    let mut editor = Editor::plain();
    let (_, user) = open(&mut editor);
    let found = &editor.request("textDocument/definition", user.at("‸let"))[0];
    let uri = found["uri"].as_str().unwrap();
    let path = editor.path(uri.strip_prefix(&editor.uri("")).unwrap());
    assert!(path.metadata().unwrap().permissions().readonly());
    let prelude = editor.open_at(uri, &fs::read_to_string(path).unwrap());
    assert!(prelude.slice(&found["range"]).starts_with("let "));
    assert_eq!(editor.codes(&prelude), [""; 0]);
    assert!(
        editor
            .error_of("textDocument/prepareRename", user.at("‸let"))
            .to_string()
            .contains("prelude")
    );
}

#[test]
fn references_and_rename_follow_a_word_through_the_files() {
    let mut editor = Editor::rich();
    let (mut words, mut user) = open(&mut editor);
    let mut params = words.at("‸between");
    params["context"] = json!({ "includeDeclaration": false });
    let found = editor.request("textDocument/references", params.clone());
    assert_eq!(texts(&found, "/uri"), [&user.uri; 9]);
    params["newName"] = "within".into();
    let edit = editor.request("textDocument/rename", params);
    for (document, old) in [(&mut words, WORDS), (&mut user, USER)] {
        editor.edit(document, document.edits_in(&edit));
        let renamed = tl_syntax::Document::parse(old.replace("between", "within"));
        assert_eq!(document.text, tl_syntax::format::format(&renamed));
    }
    assert_eq!(editor.codes(&user), [""; 0]);
}

#[test]
fn hover_shows_the_definition_and_this_expansion() {
    let mut editor = Editor::rich();
    let (_, user) = open(&mut editor);
    assert_hover(&mut editor, &user, "is ‸between 0", &["result(A >= L and A < H)", "age < 18"]);
}

#[test]
fn completion_offers_phrases_as_snippets_where_the_client_has_them() {
    let cases = [
        (Editor::rich(), "${1:A} is between ${2:L} and ${3:H}"),
        (Editor::plain(), "A is between L and H"),
    ];
    for (mut editor, expected) in cases {
        let (_, user) = open(&mut editor);
        let items = editor.request("textDocument/completion", user.at("eval ‸"));
        let phrase = items
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["label"] == "A is between L and H")
            .unwrap();
        assert_eq!(phrase["textEdit"]["newText"], expected);
        assert_eq!(phrase["insertTextFormat"] == 2, expected.contains('$'));
    }
}

#[test]
fn signature_help_follows_the_parameters() {
    let mut editor = Editor::plain();
    let (_, user) = open(&mut editor);
    for (place, parameter) in [("5‸ is", 0), ("between ‸1 and 9", 1), ("1 and ‸9", 2)] {
        let help = editor.request("textDocument/signatureHelp", user.at(place));
        assert_eq!(help["signatures"][0]["label"], "A is between L and H");
        assert_eq!(help["activeParameter"], parameter);
    }
}

#[test]
fn an_eval_runs_a_phrase() {
    let mut editor = Editor::plain();
    let (_, user) = open(&mut editor);
    assert_eq!(
        texts(&editor.request("textDocument/inlayHint", user.whole()), "/label"),
        ["= true"]
    );
}
