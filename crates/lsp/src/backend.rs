//! Routes each method to the server.

use std::sync::{Mutex, PoisonError};

use serde_json::Value;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, LspService, LspServiceBuilder};

use crate::error::{contain, error};
use crate::protocol::{DocumentRef, FireParams, GraphParams, SimulateParams, Status};
use crate::server::Server;

pub(crate) struct Backend {
    server: Mutex<Server>,
}

impl Backend {
    pub(crate) fn service(server: Server) -> LspServiceBuilder<Self> {
        LspService::build(|_| Self { server: Mutex::new(server) })
            .custom_method("$/setTrace", Self::set_trace)
            .custom_method("window/workDoneProgress/cancel", Self::cancel_progress)
            .custom_method("adammc/status", Self::status)
            .custom_method("adammc/trace", Self::trace)
            .custom_method("adammc/graph", Self::graph)
            .custom_method("adammc/simulate", Self::simulate)
            .custom_method("adammc/fire", Self::fire)
            .custom_method("adammc/back", Self::back)
    }

    /// A panic fails this piece of work alone.
    pub(crate) fn serve<T>(&self, work: impl FnOnce(&mut Server) -> Result<T>) -> Result<T> {
        let mut server = self.server.lock().unwrap_or_else(PoisonError::into_inner);
        contain(|| work(&mut server))
            .map_err(|cause| error(ErrorCode::InternalError, format!("internal error: {cause}")))?
    }

    /// For a notification, which has nobody to answer.
    pub(crate) fn update(&self, work: impl FnOnce(&mut Server)) {
        let done = self.serve(|server| {
            work(server);
            Ok(())
        });
        done.ok();
    }

    /// For a request that the user waits for while typing, and which diagnostics must not delay.
    fn answer_now<T>(&self, work: impl FnOnce(&mut Server) -> Result<T>) -> Result<T> {
        self.serve(|server| {
            server.sync();
            work(server)
        })
    }

    /// The client hears of earlier edits, and of the request's own effects, before the answer.
    fn answer<T>(&self, work: impl FnOnce(&mut Server) -> Result<T>) -> Result<T> {
        self.answer_now(|server| {
            let answer = work(server);
            server.publish();
            answer
        })
    }

    async fn set_trace(&self, params: SetTraceParams) {
        self.update(|server| server.checks.log_starts(params.value));
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.update(|server| server.cancel_progress(&params.token));
    }

    async fn status(&self, params: DocumentRef) -> Result<Status> {
        self.answer(|server| Ok(server.view(&params.uri)?.status()))
    }

    async fn trace(&self, params: DocumentRef) -> Result<Value> {
        self.answer(|server| server.shown_trace(&params.uri))
    }

    async fn graph(&self, params: GraphParams) -> Result<Value> {
        self.answer(|server| server.view(&params.uri)?.graph(&params.model))
    }

    async fn simulate(&self, params: SimulateParams) -> Result<Value> {
        self.answer(|server| server.simulate(&params))
    }

    async fn fire(&self, params: FireParams) -> Result<Value> {
        self.answer(|server| server.fire(&params))
    }

    async fn back(&self, params: DocumentRef) -> Result<Value> {
        self.answer(|server| server.take_back(&params.uri))
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        self.serve(|server| Ok(server.initialize(params)))
    }

    async fn initialized(&self, _: InitializedParams) {
        self.update(Server::initialized);
    }

    async fn shutdown(&self) -> Result<()> {
        self.update(Server::shut_down);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.update(|server| server.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.update(|server| server.change(params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.update(|server| server.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.update(|server| server.configuration_changed(params.settings));
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.update(Server::publish_soon);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.update(|server| server.workspace.change_folders(&params.event));
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.answer(|server| server.execute(params).map(Some))
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.answer(|server| Ok(Some(server.view(&params.text_document.uri)?.lenses())))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.answer(|server| server.inlay_hints(&params).map(Some))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.answer_now(|server| server.hover(&params.text_document_position_params))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.answer_now(|server| server.completions(&params.text_document_position).map(Some))
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.answer(|server| server.definition(&params.text_document_position_params))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.answer(|server| server.references(&params).map(Some))
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.answer(|server| server.highlights(&params.text_document_position_params).map(Some))
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.answer(|server| server.prepare_rename(&params).map(Some))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.answer(|server| server.rename(&params).map(Some))
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.answer(|server| server.document_symbols(&params.text_document.uri).map(Some))
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.answer(|server| Ok(Some(server.workspace_symbols(&params.query))))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.answer(|server| Ok(Some(server.tokens(&params.text_document.uri, None)?.into())))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let (uri, range) = (&params.text_document.uri, Some(params.range));
        self.answer(|server| Ok(Some(server.tokens(uri, range)?.into())))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(|server| server.folds(&params.text_document.uri).map(Some))
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.answer(|server| server.selection_ranges(&params).map(Some))
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.answer(|server| server.format(&params.text_document.uri))
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.answer(|server| server.code_actions(&params).map(Some))
    }
}
