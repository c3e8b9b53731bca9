//! `tl/evaluate`, as docs/protocol.md describes it.

use serde::Deserialize;
use serde_json::Value;
use tl_ide::preview;
use tower_lsp_server::{jsonrpc::Result, ls_types::TextDocumentIdentifier};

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
    let Params { table, entry, inputs, .. } = params;
    Ok(Some(preview::evaluation(view.build, &table, entry.as_deref(), &inputs, view.cancel.flag())))
}
