//! Answers `textDocument/inlayHint`.

use tl_ide::Hint;
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use super::markup;
use crate::lsp::{view::View, worker};

pub fn handle(view: &View<'_>, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    let range = view.text.bytes(params.range);
    let hints = tl_ide::hints(view.analyzer, view.program, range, view.cancel.flag());
    let hint = |Hint { offset, label, details }| InlayHint {
        position: view.text.position(offset),
        label: label.into(),
        tooltip: details.map(|details| markup(details, view.client_support.hover_markdown).into()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    };
    Ok(Some(hints.map_err(worker::cancelled)?.into_iter().map(hint).collect()))
}
