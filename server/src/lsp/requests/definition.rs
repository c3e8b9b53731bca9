//! Answers `textDocument/definition`.

use tl_ide::Place;
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use crate::lsp::view::View;

pub fn handle(
    view: &View<'_>,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let offset = view.offset(params.text_document_position_params.position);
    Ok(tl_ide::definition(view.program, offset).and_then(|definition| {
        let name = view.places.location(&definition.name)?;
        let extent =
            view.places.location(&Place { range: definition.extent, ..definition.name })?;
        Some(answer(view, view.text.range(definition.origin), name, extent.range))
    }))
}

/// From a name in a DMN model to its decision or input.
pub fn in_import(
    view: &View<'_>,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let offset = view.offset(params.text_document_position_params.position);
    let import = view.build.file.import.as_ref();
    Ok(import.and_then(|import| tl_ide::model_definition(import, offset)).map(
        |(origin, symbol)| {
            let name =
                Location::new(view.file.uri.clone(), view.text.range(symbol.name_range.clone()));
            answer(view, view.text.range(origin), name, view.text.range(symbol.extent.clone()))
        },
    ))
}

fn answer(view: &View<'_>, origin: Range, name: Location, extent: Range) -> GotoDefinitionResponse {
    if !view.client_support.definition_links {
        return vec![name].into();
    }
    let link = LocationLink {
        origin_selection_range: Some(origin),
        target_range: Range::new(
            extent.start.min(name.range.start),
            extent.end.max(name.range.end),
        ),
        target_selection_range: name.range,
        target_uri: name.uri,
    };
    vec![link].into()
}
