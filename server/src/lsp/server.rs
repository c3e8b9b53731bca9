//! The service: it keeps the open documents, and hands each request to its module.

use std::sync::{Arc, Mutex};

use tl_formats::import::Format;
use tl_workspace::Settings;
use tower_lsp_server::{
    Client, ClientSocket, LanguageServer, LspService, jsonrpc::Result, ls_types::*,
};

use super::{
    address,
    capabilities::{self, ClientSupport},
    file::File,
    lock,
    publisher::Publisher,
    requests::*,
    snapshot::Snapshot,
    text::Text,
    view::View,
    worker::{self, Cancel, Work},
};

pub(super) struct Server {
    client: Client,
    state: Arc<Mutex<Snapshot>>,
    publisher: Arc<Publisher>,
}

type Handler<P, T> = fn(&View<'_>, P) -> Result<Option<T>>;

impl Server {
    pub(super) fn service() -> (LspService<Self>, ClientSocket) {
        let service = LspService::build(|client| {
            let state = Arc::default();
            let publisher = Publisher::new(client.clone(), Arc::clone(&state));
            Self { client, state, publisher }
        });
        #[cfg(debug_assertions)]
        let service = service.custom_method("tl/debug/panic", Self::panic);
        service
            .custom_method("tl/preview", Self::preview)
            .custom_method("tl/edit", Self::edit)
            .custom_method("tl/evaluate", Self::evaluate)
            .custom_method("tl/tests", Self::tests)
            .finish()
    }

    /// Takes the snapshot at once, and answers from it when awaited. A file that cannot be read
    /// has no answer.
    fn on_file<P: Send + 'static, T: Send + 'static>(
        &self,
        uri: &Uri,
        params: P,
        handle: Handler<P, T>,
    ) -> impl Future<Output = Result<Option<T>>> + use<P, T> {
        let (snapshot, name) = (lock(&self.state).clone(), address::name_of(uri));
        worker::run(Cancel::default(), move |cancel| {
            cancel.check().map_err(worker::cancelled)?;
            View::with(&snapshot, &name, cancel, |view| handle(view, params)).unwrap_or(Ok(None))
        })
    }

    /// Slow requests about one document take turns, and so leave workers for all others.
    async fn in_turn<T>(&self, uri: &Uri, work: Work, answer: impl Future<Output = T>) -> T {
        let name = address::name_of(uri);
        let permits = lock(&self.state).documents.get(&name).map(|file| file.permits.clone());
        let permits = permits.unwrap_or_default();
        let _turn = permits.take(work).await;
        answer.await
    }

    async fn preview(&self, params: preview::Params) -> Result<Option<LSPAny>> {
        let uri = &params.text_document.uri;
        self.in_turn(uri, Work::Analysis, self.on_file(uri, (), preview::handle)).await
    }

    async fn edit(&self, params: preview::EditParams) -> Result<Option<Vec<TextEdit>>> {
        self.on_file(&params.text_document.uri.clone(), params, preview::edit).await
    }

    async fn apply_action(&self, origin: code_action::Origin) -> Result<()> {
        let edit = self.on_file(&origin.uri, origin.clone(), code_action::resolve).await?;
        if self.client.apply_edit(edit.unwrap_or_default()).await?.applied {
            self.select_unfinished(origin).await?;
        }
        Ok(())
    }

    async fn select_unfinished(&self, origin: code_action::Origin) -> Result<()> {
        let Some(line) = origin.unfinished_from else { return Ok(()) };
        let selection = self.on_file(&origin.uri, line, code_action::first_unfinished).await?;
        if selection.is_some() {
            let (uri, take_focus) = (origin.uri, Some(true));
            self.client
                .show_document(ShowDocumentParams { uri, external: None, take_focus, selection })
                .await?;
        }
        Ok(())
    }

    async fn evaluate(&self, params: evaluate::Params) -> Result<Option<LSPAny>> {
        let uri = params.text_document.uri.clone();
        self.in_turn(&uri, Work::Run, self.on_file(&uri, params, evaluate::handle)).await
    }

    async fn tests(&self, params: tests::Params) -> Result<Option<LSPAny>> {
        let uri = params.text_document.uri.clone();
        self.in_turn(&uri, Work::Run, self.on_file(&uri, params, tests::handle)).await
    }

    /// Lets a test see that a panic costs one request and no more.
    #[cfg(debug_assertions)]
    async fn panic(&self, document: TextDocumentIdentifier) -> Result<Option<()>> {
        self.on_file(&document.uri, (), |_, ()| std::panic::resume_unwind(Box::new(()))).await
    }

    fn look_for_changes(&self) {
        self.publisher.look_for_changes();
        self.publisher.background.look_for_changes();
    }

    fn store(&self, file: File) {
        let name = file.name.clone();
        Arc::make_mut(&mut lock(&self.state).documents).insert(name.clone(), Arc::new(file));
        self.publisher.changed(&name);
    }
}

/// Each row: the method, its parameters and result, where the document is named, the handler for TL,
/// after `|` one for the other formats, and the kind of [`Work`] if that may be slow.
macro_rules! requests {
    ($($method:ident($params:ty) -> $result:ty: $($field:ident).+ => $handle:path $(| $imported:path)? $(, $work:ident)?;)*) => {$(
        async fn $method(&self, params: $params) -> Result<Option<$result>> {
            let uri = params.$($field).+.uri.clone();
            let handlers: &[Handler<$params, $result>] = &[$handle $(, $imported)?];
            let is_imported = Format::of(&address::name_of(&uri)).is_some();
            let Some(&handle) = handlers.get(usize::from(is_imported)) else { return Ok(None) };
            let answer = self.on_file(&uri, params, handle);
            $(let answer = self.in_turn(&uri, Work::$work, answer);)?
            answer.await
        }
    )*};
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `transport::repair` has moved all of the client's capabilities there, untyped.
        let client_support =
            ClientSupport::of(&params.capabilities.experimental.unwrap_or_default());
        let folders = params.workspace_folders.iter().flatten();
        let mut folders: Vec<_> = folders.filter_map(|it| address::path_of(&it.uri)).collect();
        folders.dedup();
        let mut state = lock(&self.state);
        (state.folders, state.client_support) = (Arc::new(folders), client_support);
        tokio::spawn(Arc::clone(&self.publisher).watch());
        let version = Some(env!("CARGO_PKG_VERSION").into());
        Ok(InitializeResult {
            capabilities: capabilities::offered(client_support),
            server_info: Some(ServerInfo { name: "tl".into(), version }),
            ..InitializeResult::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        tokio::spawn(Arc::clone(&self.publisher.background).run());
        // The disk is watched in any case, so a refusal costs only a moment's delay.
        if lock(&self.state).client_support.watches_files {
            let _ = self.client.register_capability(vec![capabilities::file_watchers()]).await;
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        let name = address::name_of(&uri);
        if !address::path_named(&name).is_some_and(|path| path.ends_with(Settings::FILE_NAME)) {
            let text = Text::new(&text, lock(&self.state).client_support.encoding);
            self.store(File::new(name, uri, Some(version), text));
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let name = address::name_of(&params.text_document.uri);
        let Some(last) = lock(&self.state).documents.get(&name).cloned() else { return };
        let mut text = last.text.clone();
        params.content_changes.iter().for_each(|change| text.apply(change));
        self.store(last.next(Some(params.text_document.version), text));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.look_for_changes();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let name = address::name_of(&params.text_document.uri);
        let closed = Arc::make_mut(&mut lock(&self.state).documents).remove(&name);
        if let Some(file) = closed {
            self.publisher.closed(&file).await;
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let disk = Arc::clone(&lock(&self.state).disk);
        for change in params.changes {
            disk.distrust(address::name_of(&change.uri).as_ref().as_ref());
        }
        self.look_for_changes();
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let path = |folder: &WorkspaceFolder| address::path_of(&folder.uri);
        let removed: Vec<_> = params.event.removed.iter().filter_map(path).collect();
        let mut workspace = lock(&self.state);
        let folders = Arc::make_mut(&mut workspace.folders);
        folders.retain(|folder| !removed.contains(folder));
        folders.extend(params.event.added.iter().filter_map(path));
        self.publisher.background.look_for_changes();
    }

    requests! {
        goto_definition(GotoDefinitionParams) -> GotoDefinitionResponse:
            text_document_position_params.text_document => definition::handle | definition::in_import;
        references(ReferenceParams) -> Vec<Location>:
            text_document_position.text_document => references::handle;
        document_highlight(DocumentHighlightParams) -> Vec<DocumentHighlight>:
            text_document_position_params.text_document => highlight::handle;
        document_link(DocumentLinkParams) -> Vec<DocumentLink>: text_document => link::handle;
        prepare_rename(TextDocumentPositionParams) -> PrepareRenameResponse:
            text_document => rename::prepare;
        rename(RenameParams) -> WorkspaceEdit: text_document_position.text_document => rename::handle;
        document_symbol(DocumentSymbolParams) -> DocumentSymbolResponse:
            text_document => symbols::in_document | symbols::in_document;
        folding_range(FoldingRangeParams) -> Vec<FoldingRange>: text_document => folding::handle;
        selection_range(SelectionRangeParams) -> Vec<SelectionRange>:
            text_document => selection::handle;
        semantic_tokens_full(SemanticTokensParams) -> SemanticTokensResult:
            text_document => semantic_tokens::full;
        semantic_tokens_range(SemanticTokensRangeParams) -> SemanticTokensRangeResult:
            text_document => semantic_tokens::in_range;
        hover(HoverParams) -> Hover:
            text_document_position_params.text_document => hover::handle | hover::in_import;
        signature_help(SignatureHelpParams) -> SignatureHelp:
            text_document_position_params.text_document => signature::handle;
        completion(CompletionParams) -> CompletionResponse:
            text_document_position.text_document => completion::handle;
        inlay_hint(InlayHintParams) -> Vec<InlayHint>: text_document => inlay_hint::handle, Run;
        code_lens(CodeLensParams) -> Vec<CodeLens>: text_document => code_lens::handle, Analysis;
        code_action(CodeActionParams) -> CodeActionResponse:
            text_document => code_action::handle | code_action::handle, Analysis;
        formatting(DocumentFormattingParams) -> Vec<TextEdit>: text_document => formatting::whole;
        range_formatting(DocumentRangeFormattingParams) -> Vec<TextEdit>:
            text_document => formatting::in_range;
        on_type_formatting(DocumentOnTypeFormattingParams) -> Vec<TextEdit>:
            text_document_position.text_document => formatting::on_type;
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(origin) = code_action::Origin::of(action.data.as_ref()) else { return Ok(action) };
        let uri = origin.uri.clone();
        let edit = self.on_file(&uri, origin, code_action::resolve).await?;
        Ok(CodeAction { edit, ..action })
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<WorkspaceSymbolResponse>> {
        let snapshot = lock(&self.state).clone();
        let search = move |cancel: &Cancel| {
            Ok(Some(symbols::in_workspace(&snapshot, &params.query, cancel)))
        };
        worker::run(Cancel::default(), search).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<LSPAny>> {
        match (params.command.as_str(), code_action::Origin::of(params.arguments.first())) {
            (code_action::APPLY, Some(origin)) => self.apply_action(origin).await?,
            (code_action::SELECT_UNFINISHED, Some(origin)) => {
                self.select_unfinished(origin).await?
            }
            _ => self.client.show_message(MessageType::INFO, code_lens::summary(&params)?).await,
        }
        Ok(None)
    }
}
