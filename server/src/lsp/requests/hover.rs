//! Answers `textDocument/hover`.

use tl_formats::import::Origin;
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use super::markup;
use crate::lsp::view::View;

pub fn handle(view: &View<'_>, params: HoverParams) -> Result<Option<Hover>> {
    let offset = view.offset(params.text_document_position_params.position);
    Ok(tl_ide::hover(view.program, offset).map(|hover| answer(view, hover)))
}

/// The rule under the cursor, as a sentence.
pub fn in_import(view: &View<'_>, params: HoverParams) -> Result<Option<Hover>> {
    let offset = view.offset(params.text_document_position_params.position);
    let import = view.build.file.import.as_ref();
    Ok(match import.and_then(|import| import.sentence_at(&Origin::Text(offset..offset))) {
        Some((Origin::Text(range), markdown)) => {
            Some(answer(view, tl_ide::Hover { range, markdown }))
        }
        _ => None,
    })
}

fn answer(view: &View<'_>, hover: tl_ide::Hover) -> Hover {
    Hover {
        contents: HoverContents::Markup(markup(hover.markdown, view.client_support.hover_markdown)),
        range: Some(view.text.range(hover.range)),
    }
}
