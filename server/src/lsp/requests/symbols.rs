//! Answers `textDocument/documentSymbol` and `workspace/symbol`.

use tl_ide::{Match, Outline};
use tl_program::Program;
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use crate::lsp::{
    capabilities::ClientSupport, places::Places, snapshot::Snapshot, view::View, worker::Cancel,
};

pub fn in_document(
    view: &View<'_>,
    _: DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    let outline = match &view.build.file.import {
        Some(import) => tl_ide::outline_of_import(view.program, import),
        None => tl_ide::outline(view.program),
    };
    if view.client_support.nested_symbols {
        return Ok(Some(nested(view, outline).into()));
    }
    let mut symbols = Vec::new();
    flatten(view, &outline, None, &mut symbols);
    Ok(Some(symbols.into()))
}

pub fn in_workspace(snapshot: &Snapshot, query: &str, cancel: &Cancel) -> WorkspaceSymbolResponse {
    let places = Places::new(snapshot);
    let symbol = |Match { name, kind, container, place }| {
        let kind = kind_of(kind, snapshot.client_support);
        Some(flat(&name, kind, places.location(&place)?, container.as_deref()))
    };
    let found = tl_ide::search(&snapshot.programs_seeing(Program::PRELUDE, cancel), query);
    WorkspaceSymbolResponse::Flat(found.into_iter().filter_map(symbol).collect())
}

#[expect(deprecated, reason = "the struct cannot be made without the field")]
fn nested(view: &View<'_>, outline: Vec<Outline>) -> Vec<DocumentSymbol> {
    let symbol = |symbol: Outline| DocumentSymbol {
        detail: Some(symbol.declaration).filter(|declaration| **declaration != *symbol.name),
        name: symbol.name.to_string(),
        kind: kind_of(symbol.kind, view.client_support),
        range: view.text.range(symbol.extent),
        selection_range: view.text.range(symbol.name_range),
        children: Some(nested(view, symbol.children)).filter(|children| !children.is_empty()),
        tags: None,
        deprecated: None,
    };
    outline.into_iter().map(symbol).collect()
}

fn flatten(
    view: &View<'_>,
    outline: &[Outline],
    container: Option<&str>,
    all: &mut Vec<SymbolInformation>,
) {
    for symbol in outline {
        let location = Location::new(view.file.uri.clone(), view.text.range(symbol.extent.clone()));
        all.push(flat(
            &symbol.name,
            kind_of(symbol.kind, view.client_support),
            location,
            container,
        ));
        flatten(view, &symbol.children, Some(&symbol.name), all);
    }
}

#[expect(deprecated, reason = "the struct cannot be made without the field")]
fn flat(
    name: &str,
    kind: SymbolKind,
    location: Location,
    container: Option<&str>,
) -> SymbolInformation {
    let container_name = container.map(str::to_owned);
    SymbolInformation {
        name: name.into(),
        kind,
        location,
        container_name,
        tags: None,
        deprecated: None,
    }
}

fn kind_of(kind: tl_program::SymbolKind, client_support: ClientSupport) -> SymbolKind {
    use tl_program::SymbolKind::*;
    match kind {
        Table | Procedure | Formula | Property => SymbolKind::FUNCTION,
        Constant => SymbolKind::CONSTANT,
        Phrase => SymbolKind::METHOD,
        Type | Form => SymbolKind::CLASS,
        Class => SymbolKind::ENUM,
        Global | Parameter | Output | Local => SymbolKind::VARIABLE,
        Part => SymbolKind::FIELD,
        Label if client_support.all_symbol_kinds => SymbolKind::KEY,
        Rule if client_support.all_symbol_kinds => SymbolKind::ENUM_MEMBER,
        Label => SymbolKind::PROPERTY,
        Rule => SymbolKind::CONSTANT,
    }
}
