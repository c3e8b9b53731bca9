//! Answers `textDocument/hover`.

use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use super::markup;
use crate::lsp::view::View;

pub fn handle(view: &View<'_>, params: HoverParams) -> Result<Option<Hover>> {
    let offset = view.offset(params.text_document_position_params.position);
    Ok(tl_ide::hover(view.program, offset).map(|hover| Hover {
        contents: HoverContents::Markup(markup(hover.markdown, view.client_support.hover_markdown)),
        range: Some(view.text.range(hover.range)),
    }))
}
