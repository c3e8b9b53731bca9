//! Answers `textDocument/definition`.

use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use crate::lsp::view::View;

pub fn handle(
    view: &View<'_>,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let offset = view.offset(params.text_document_position_params.position);
    Ok(tl_ide::definition(view.program, offset).and_then(|definition| {
        let target = view.places.file(&definition.name.source)?;
        let name = target.text.range(definition.name.range);
        if !view.client_support.definition_links {
            return Some(vec![Location::new(target.uri, name)].into());
        }
        let link = LocationLink {
            origin_selection_range: Some(view.text.range(definition.origin)),
            target_range: target.text.range(definition.extent),
            target_selection_range: name,
            target_uri: target.uri,
        };
        Some(vec![link].into())
    }))
}
