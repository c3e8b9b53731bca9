//! `tl/evaluate`, as docs/protocol.md describes it.

use serde::Deserialize;
use serde_json::{Value, json};
use tl_workspace::{ChosenRules, Failure};
use tower_lsp_server::{jsonrpc::Result, ls_types::TextDocumentIdentifier};

use super::preview::named_values;
use crate::lsp::view::View;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    table: String,
    entry: Option<String>,
    inputs: Vec<String>,
}

pub fn handle(view: &View<'_>, params: Params) -> Result<Option<Value>> {
    let callee = (params.table.as_str(), params.entry.as_deref());
    let run = tl_workspace::evaluate(
        view.analyzer,
        view.program,
        callee,
        &params.inputs,
        view.cancel.flag(),
    );
    let step = |ChosenRules { grid, entry, rules }| json!({ "grid": grid, "entry": entry, "rules": rules });
    let mut answer = json!({
        "call": run.call,
        "output": run.lines,
        "steps": run.steps.into_iter().map(step).collect::<Value>(),
        "truncated": run.is_truncated,
    });
    match run.result {
        Ok(value) => {
            answer["value"] = value.to_string().into();
            answer["outputs"] = named_values(&run.outputs);
        }
        Err(Failure { code, message }) => {
            answer["error"] = json!({ "code": code.name(), "message": message });
        }
    }
    Ok(Some(answer))
}
