//! The engine as a WebAssembly module. `js/engine.ts` is its only caller.
//!
//! A request is JSON and some files, and its answer is JSON. There is no generated glue, so a module
//! that has trapped, as it does when a stack overflows, can be thrown away and started afresh.

#![cfg(target_family = "wasm")]

mod editor;
mod files;
mod library;
mod memory;
mod offsets;
mod wire;

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value as Json, json};
use tl_workspace::Error;

use self::{editor::Editor, library::Library};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Check(files::Source),
    Load(files::Source),
    Describe(library::TableName),
    Call(library::Call),
    Free(u32),
    Editor(editor::Request),
}

#[derive(Default)]
struct State {
    library: Library,
    editor: Editor,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// `{"ok": …}`, or `{"error": {"message": …, "findings": […]}}`.
fn answer(request: &[u8], contents: Vec<Vec<u8>>) -> Json {
    let request = serde_json::from_slice(request).map_err(|error| unusable(error.to_string()));
    match request.and_then(|it| STATE.with_borrow_mut(|state| state.handle(it, contents))) {
        Ok(result) => Json::from_iter([("ok", result)]),
        Err(error) => {
            let found = if let Error::Refused(found) = &error { &found[..] } else { &[] };
            json!({ "error": { "message": error.to_string(), "findings": wire::findings(found) } })
        }
    }
}

impl State {
    fn handle(&mut self, request: Request, contents: Vec<Vec<u8>>) -> Result<Json, Error> {
        match request {
            Request::Check(source) => library::check(&source, contents),
            Request::Load(source) => self.library.load(&source, contents),
            Request::Describe(table) => self.library.describe(&table),
            Request::Call(call) => self.library.call(call),
            Request::Editor(request) => self.editor.handle(request, contents),
            Request::Free(program) => Ok(self.library.free(program).into()),
        }
    }
}

fn unusable(message: impl Into<String>) -> Error {
    Error::Unusable { message: message.into(), help: None }
}
