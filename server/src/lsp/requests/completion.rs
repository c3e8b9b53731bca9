//! Answers `textDocument/completion`.

use tl_ide::{Completion, CompletionKind, Piece};
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use super::markup;
use crate::lsp::view::View;

pub fn handle(view: &View<'_>, params: CompletionParams) -> Result<Option<CompletionResponse>> {
    let offset = view.offset(params.text_document_position.position);
    let completions = tl_ide::completions(view.program, offset);
    // A client filters by what is typed, with the mark that it starts with.
    let typed = &view.source().document.text()[completions.typed.clone()];
    let mark = typed.get(..1).filter(|mark| matches!(*mark, "\\" | "`"));
    let range = view.text.range(completions.typed);

    let item = |(rank, item): (usize, Completion)| {
        let has_placeholder = item.insertion.iter().any(|it| matches!(it, Piece::Placeholder(_)));
        let is_snippet = has_placeholder && view.client_support.snippets;
        let text = if is_snippet { snippet(&item.insertion) } else { plain(&item.insertion) };
        let filter = mark.map(|mark| format!("{mark}{}", item.label));
        let documentation =
            item.documentation.map(|text| match view.client_support.completion_markdown {
                true => Documentation::MarkupContent(markup(text, true)),
                false => Documentation::String(tl_ide::plain(&text)),
            });
        CompletionItem {
            filter_text: filter,
            label: item.label,
            kind: Some(kind_of(item.kind)),
            detail: item.detail,
            documentation,
            sort_text: Some(format!("{rank:05}")),
            insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, text).into()),
            ..CompletionItem::default()
        }
    };
    Ok(Some(CompletionResponse::Array(
        completions.items.into_iter().enumerate().map(item).collect(),
    )))
}

fn plain(pieces: &[Piece]) -> String {
    pieces.iter().map(|(Piece::Text(text) | Piece::Placeholder(text))| text.as_str()).collect()
}

/// Placeholders with the same text are typed over together.
fn snippet(pieces: &[Piece]) -> String {
    let escape = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let mut stops: Vec<&str> = Vec::new();
    let mut snippet = String::new();
    for piece in pieces {
        match piece {
            Piece::Text(text) => snippet += &escape(text),
            Piece::Placeholder(text) => {
                let known = stops.iter().position(|stop| stop == text);
                let stop = known.unwrap_or(stops.len());
                stops.extend(known.is_none().then_some(text.as_str()));
                snippet += &format!("${{{}:{}}}", stop + 1, escape(text));
            }
        }
    }
    snippet
}

/// Only kinds of the protocol's first version, which every client knows.
fn kind_of(kind: CompletionKind) -> CompletionItemKind {
    use tl_program::SymbolKind::*;
    match kind {
        CompletionKind::Symbol(Table | Procedure | Formula | Property) => {
            CompletionItemKind::FUNCTION
        }
        CompletionKind::Symbol(Constant) => CompletionItemKind::CONSTANT,
        CompletionKind::Symbol(Type | Class) => CompletionItemKind::CLASS,
        CompletionKind::Symbol(Global | Parameter | Output | Local) => CompletionItemKind::VARIABLE,
        CompletionKind::Symbol(Part) => CompletionItemKind::FIELD,
        CompletionKind::Symbol(Label | Rule) => CompletionItemKind::REFERENCE,
        CompletionKind::Symbol(Phrase | Form) | CompletionKind::Template => {
            CompletionItemKind::SNIPPET
        }
        CompletionKind::Value => CompletionItemKind::VALUE,
        CompletionKind::Keyword | CompletionKind::Operator => CompletionItemKind::KEYWORD,
    }
}
