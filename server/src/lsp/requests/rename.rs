//! Answers `textDocument/rename` and `prepareRename`.

use tl_formats::import::Format;
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use super::{refusal, workspace_edit};
use crate::lsp::{address, prelude, view::View};

pub fn prepare(
    view: &View<'_>,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let range =
        tl_ide::prepare_rename(view.program, view.offset(params.position)).map_err(refusal)?;
    Ok(range.map(|range| PrepareRenameResponse::Range(view.text.range(range))))
}

pub fn handle(view: &View<'_>, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    if prelude::is_copy(view.build.file.name()) {
        return Err(refusal("this is a copy of the prelude, which cannot be changed"));
    }
    if address::is_copy(view.build.file.name()) {
        return Err(refusal("this is another version of the file: rename in the file itself"));
    }
    let offset = view.offset(params.text_document_position.position);
    let files = tl_ide::rename(view.program, offset, &params.new_name, view).map_err(refusal)?;
    if let Some(file) = files.iter().find(|file| Format::of(&file.source.name).is_some()) {
        return Err(refusal(format!(
            "this name comes from `{}`: change it there",
            file.source.name
        )));
    }
    Ok(Some(workspace_edit(view, files)))
}
