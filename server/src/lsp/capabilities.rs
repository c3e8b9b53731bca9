//! What the client can do, and what the server offers it.

use serde_json::Value;
use tower_lsp_server::ls_types::*;

use super::{
    requests::{code_action, code_lens, semantic_tokens},
    text::Encoding,
};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClientSupport {
    pub(super) encoding: Encoding,
    pub(super) hover_markdown: bool,
    pub(super) completion_markdown: bool,
    pub(super) snippets: bool,
    pub(super) parameter_offsets: bool,
    pub(super) definition_links: bool,
    pub(super) nested_symbols: bool,
    /// Whether it knows the kinds of symbols that came after the protocol's first version.
    pub(super) all_symbol_kinds: bool,
    pub(super) diagnostic_tags: bool,
    pub(super) action_literals: bool,
    pub(super) preferred_actions: bool,
    pub(super) resolves_edits: bool,
    pub(super) applies_edits: bool,
    pub(super) shows_documents: bool,
    pub(super) prepares_renames: bool,
    pub(super) versioned_edits: bool,
    pub(super) watches_files: bool,
    pub(super) refresh_hints: bool,
    pub(super) refresh_lenses: bool,
    pub(super) refresh_tokens: bool,
}

const ENCODINGS: [(&str, Encoding); 3] =
    [("utf-8", Encoding::Utf8), ("utf-16", Encoding::Utf16), ("utf-32", Encoding::Utf32)];

impl ClientSupport {
    /// `client` is the capabilities as they were sent.
    pub(super) fn of(client: &Value) -> Self {
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| *at(path) == true;
        let list = |path: &str| at(path).as_array().into_iter().flatten();
        let lists = |path: &str, value: Value| list(path).any(|listed| *listed == value);
        let known = |name: &Value| ENCODINGS.into_iter().find(|(known, _)| name == known);
        let item = "/textDocument/completion/completionItem";
        Self {
            encoding: list("/general/positionEncodings")
                .find_map(known)
                .map_or(Encoding::Utf16, |it| it.1),
            hover_markdown: lists("/textDocument/hover/contentFormat", "markdown".into()),
            completion_markdown: lists(&format!("{item}/documentationFormat"), "markdown".into()),
            snippets: has(&format!("{item}/snippetSupport")),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            definition_links: has("/textDocument/definition/linkSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            all_symbol_kinds: at("/textDocument/documentSymbol/symbolKind/valueSet").is_array(),
            diagnostic_tags: lists(
                "/textDocument/publishDiagnostics/tagSupport/valueSet",
                1.into(),
            ),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: has("/workspace/applyEdit"),
            shows_documents: has("/window/showDocument/support"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && lists("/textDocument/codeAction/resolveSupport/properties", "edit".into()),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refresh_hints: has("/workspace/inlayHint/refreshSupport"),
            refresh_lenses: has("/workspace/codeLens/refreshSupport"),
            refresh_tokens: has("/workspace/semanticTokens/refreshSupport"),
        }
    }
}

pub(super) fn offered(client_support: ClientSupport) -> ServerCapabilities {
    let strings = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();
    let encoding = ENCODINGS.into_iter().find(|&(_, encoding)| encoding == client_support.encoding);
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: semantic_tokens::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE]),
        resolve_provider: Some(true),
        ..Default::default()
    };
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: encoding.map(|(name, _)| PositionEncodingKind::new(name)),
        text_document_sync: Some(sync.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options: Default::default(),
        }),
        rename_provider: Some(if client_support.prepares_renames {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        hover_provider: Some(true.into()),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(strings(&["(", ","])),
            retrigger_characters: Some(strings(&[" "])),
            ..Default::default()
        }),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(strings(&["@", "\"", "\\", "."])),
            ..Default::default()
        }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        code_action_provider: Some(if client_support.action_literals {
            actions.into()
        } else {
            true.into()
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: strings(&[
                code_lens::SHOW_SUMMARY,
                code_action::APPLY,
                code_action::SELECT_UNFINISHED,
            ]),
            ..Default::default()
        }),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        document_on_type_formatting_provider: Some(DocumentOnTypeFormattingOptions {
            first_trigger_character: "|".into(),
            more_trigger_character: None,
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}

pub(super) fn file_watchers() -> Registration {
    let tables = "**/*.{dmn,csv,tsv,tab,md,markdown,xlsx,xlsm,xls,xlsb,ods}";
    let watchers = ["**/*.tl", "**/tl.toml", tables]
        .map(|pattern| serde_json::json!({ "globPattern": pattern }));
    Registration {
        id: "tl-files".into(),
        method: "workspace/didChangeWatchedFiles".into(),
        register_options: Some(serde_json::json!({ "watchers": watchers })),
    }
}
