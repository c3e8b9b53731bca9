//! Answers `textDocument/signatureHelp`.

use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use crate::lsp::{text::Encoding, view::View};

pub fn handle(view: &View<'_>, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
    let offset = view.offset(params.text_document_position_params.position);
    let Some(signature) = tl_ide::signature(view.program, offset) else { return Ok(None) };
    let label = signature.label;
    let parameter = |range: std::ops::Range<usize>| {
        // Offsets in a label count UTF-16 units, whatever was agreed for positions.
        let offsets = [range.start, range.end].map(|end| Encoding::Utf16.length_of(&label[..end]));
        let label = match view.client_support.parameter_offsets {
            true => ParameterLabel::LabelOffsets(offsets),
            false => ParameterLabel::Simple(label[range].to_owned()),
        };
        ParameterInformation { label, documentation: None }
    };
    let active_parameter = Some(signature.active as u32);
    let information = SignatureInformation {
        parameters: Some(signature.parameters.into_iter().map(parameter).collect()),
        documentation: signature.documentation.map(Documentation::String),
        active_parameter: None,
        label,
    };
    Ok(Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter,
    }))
}
