//! `tl/preview` and `tl/edit`, as docs/protocol.md describes them.

use serde::Deserialize;
use serde_json::{Value, json};
use tl_ide::{GridId, preview};
use tower_lsp_server::{
    jsonrpc::{Error, Result},
    ls_types::{TextDocumentIdentifier, TextEdit},
};

use super::refusal;
use crate::lsp::{view::View, worker};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct EditParams {
    pub text_document: TextDocumentIdentifier,
    version: Option<i32>,
    table: usize,
    #[serde(default)]
    grid: usize,
    edits: Vec<Value>,
}

pub fn handle(view: &View<'_>, (): ()) -> Result<Option<Value>> {
    let findings = view.findings().map_err(worker::cancelled)?;
    let mut answer = preview::to_json(view.build, findings, &|offset| {
        let position = view.text.position(offset);
        (position.line, position.character)
    });
    answer["version"] = json!(view.file.version);
    Ok(Some(answer))
}

pub fn edit(view: &View<'_>, params: EditParams) -> Result<Option<Vec<TextEdit>>> {
    if params.version.is_some() && params.version != view.file.version {
        return Err(Error::content_modified());
    }
    let edits = params.edits.into_iter().map(tl_ide::table_edit_of_json);
    let edits = edits.collect::<std::result::Result<_, _>>().map_err(Error::invalid_params)?;
    let id = GridId { table: params.table, grid: params.grid };
    let edits = tl_ide::edit_table(view.program, view.original(), id, edits);
    Ok(Some(view.text.edits(edits.map_err(|reason| refusal(reason.0))?)))
}
