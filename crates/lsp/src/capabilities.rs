//! What the client can do.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use crate::workspace::{Counting, Document, Encoding};

#[derive(Clone, Debug, Default)]
pub(crate) struct Client {
    pub(crate) encoding: Encoding,
    pub(crate) custom_notifications: bool,
    pub(crate) opens_at_decisive_step: bool,
    pub(crate) progress: bool,
    pub(crate) configuration: bool,
    pub(crate) registers_configuration: bool,
    pub(crate) registers_watchers: bool,
    pub(crate) lenses: bool,
    pub(crate) shows_documents: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_tokens: bool,
    /// `None` where the client does not say. A counterexample's steps are then sent all the same,
    /// as they are the main job, and some clients that show them do not announce it.
    pub(crate) related_information: Option<bool>,
    pub(crate) diagnostic_data: Option<bool>,
    pub(crate) unnecessary_tag: bool,
    pub(crate) markdown_hover: bool,
    pub(crate) snippets: bool,
    pub(crate) symbol_tree: bool,
    pub(crate) code_action_literals: bool,
    pub(crate) preferred_actions: bool,
    pub(crate) applies_edits: bool,
    /// It reads edits with versions.
    pub(crate) document_changes: bool,
    /// It refuses any edit of an older text, and says so.
    pub(crate) checks_versions: bool,
    /// Neovim checks only some versions, and says that it has applied an edit that it has skipped.
    pub(crate) is_neovim: bool,
    pub(crate) resolves_edits: bool,
    pub(crate) creates_files: bool,
    pub(crate) prepares_rename: bool,
    pub(crate) fold_limit: Option<usize>,
}

impl Client {
    pub(crate) fn new(capabilities: &ClientCapabilities, info: Option<&ClientInfo>) -> Self {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let flag = |path| all.pointer(path).and_then(Value::as_bool);
        let has = |path| flag(path) == Some(true);
        let lists = |path, item: Value| {
            all.pointer(path).and_then(Value::as_array).is_some_and(|list| list.contains(&item))
        };
        let is_neovim = info.is_some_and(|info| info.name == "Neovim");
        let document_changes = flag("/workspace/workspaceEdit/documentChanges");
        let creates_files = lists("/workspace/workspaceEdit/resourceOperations", "create".into());
        let fold_limit = all.pointer("/textDocument/foldingRange/rangeLimit");
        Self {
            encoding: match lists("/general/positionEncodings", "utf-8".into()) {
                true => Encoding::Utf8,
                false => Encoding::Utf16,
            },
            custom_notifications: has("/experimental/adammc/notifications"),
            opens_at_decisive_step: has("/experimental/adammc/opensAtDecisiveStep"),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            registers_watchers: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            lenses: all.pointer("/textDocument/codeLens").is_some()
                || has("/workspace/codeLens/refreshSupport"),
            shows_documents: has("/window/showDocument/support"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            related_information: flag("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_data: flag("/textDocument/publishDiagnostics/dataSupport"),
            unnecessary_tag: lists(
                "/textDocument/publishDiagnostics/tagSupport/valueSet",
                1.into(),
            ),
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown".into()),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            symbol_tree: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            code_action_literals: all
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some(),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: has("/workspace/applyEdit"),
            // A file can only be created by `documentChanges`.
            document_changes: document_changes.unwrap_or(creates_files),
            checks_versions: document_changes == Some(true) && !is_neovim,
            is_neovim,
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && lists("/textDocument/codeAction/resolveSupport/properties", "edit".into()),
            creates_files,
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            fold_limit: fold_limit.and_then(Value::as_u64).map(|limit| limit as usize),
        }
    }

    pub(crate) fn counting(&self) -> Counting {
        Counting { encoding: self.encoding, is_neovim: self.is_neovim }
    }

    /// Neovim without our plugin, which guards the edits that Neovim does not.
    pub(crate) fn is_bare_neovim(&self) -> bool {
        self.is_neovim && !self.custom_notifications
    }

    /// Whether an edit that is sent while the user may be typing can only land on the text that it
    /// was made for. Neovim cannot find a buffer that has no name.
    pub(crate) fn takes_edits_of(&self, document: &Document) -> bool {
        self.applies_edits
            && self.document_changes
            && (document.is_on_disk || !self.is_bare_neovim())
    }
}
