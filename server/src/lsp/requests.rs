//! One module a request. Each turns positions into offsets, asks `tl_ide`, and turns the answer back.

pub(super) mod code_action;
pub(super) mod code_lens;
pub(super) mod completion;
pub(super) mod definition;
pub(super) mod evaluate;
pub(super) mod folding;
pub(super) mod formatting;
pub(super) mod highlight;
pub(super) mod hover;
pub(super) mod inlay_hint;
pub(super) mod link;
pub(super) mod preview;
pub(super) mod references;
pub(super) mod rename;
pub(super) mod selection;
pub(super) mod semantic_tokens;
pub(super) mod signature;
pub(super) mod symbols;
pub(super) mod tests;

use tl_ide::FileEdit;
use tower_lsp_server::{
    jsonrpc::{Error, ErrorCode},
    ls_types::{
        DocumentChanges, MarkupContent, MarkupKind, OneOf, OptionalVersionedTextDocumentIdentifier,
        TextDocumentEdit, WorkspaceEdit,
    },
};

use super::view::View;

/// The error for a request that is sound, but that the server will not carry out.
fn refusal(reason: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: reason.into().into(),
        data: None,
    }
}

fn markup(markdown: String, is_rendered: bool) -> MarkupContent {
    if is_rendered {
        MarkupContent { kind: MarkupKind::Markdown, value: markdown }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: tl_ide::plain(&markdown) }
    }
}

/// With the versions that it was made for, where the client checks them.
fn workspace_edit(view: &View<'_>, files: impl IntoIterator<Item = FileEdit>) -> WorkspaceEdit {
    let files = files.into_iter().filter_map(|FileEdit { source, edits }| {
        let file = view.places.file(&source)?;
        Some((file.uri, file.version, file.text.edits(edits)))
    });
    if !view.client_support.versioned_edits {
        return WorkspaceEdit::new(files.map(|(uri, _, edits)| (uri, edits)).collect());
    }
    let versioned = files.map(|(uri, version, edits)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    let document_changes = Some(DocumentChanges::Edits(versioned.collect()));
    WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
}
