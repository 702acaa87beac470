//! Renaming and formatting.

use std::collections::BTreeMap;

use adammc_analysis as analysis;
use adammc_ide as ide;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::error::refusal;
use crate::server::Server;
use crate::workspace::Locator;

impl Server {
    pub(crate) fn prepare_rename(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Result<PrepareRenameResponse> {
        let (document, offset) = self.workspace.cursor(at)?;
        let (range, placeholder) =
            ide::prepare_rename(&self.workspace.db, document.file, offset).map_err(refusal)?;
        let range = document.text.range(range);
        Ok(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
    }

    pub(crate) fn rename(&mut self, params: &RenameParams) -> Result<WorkspaceEdit> {
        let at = &params.text_document_position;
        self.load_other_users(&at.text_document.uri)?;
        let (document, offset) = self.workspace.cursor(at)?;
        let edits = ide::rename(&self.workspace.db, document.file, offset, &params.new_name);
        Ok(self.workspace_edit(edits.map_err(refusal)?))
    }

    pub(crate) fn format(&self, uri: &Url) -> Result<Option<Vec<TextEdit>>> {
        let document = self.workspace.document(uri)?;
        let convert = |edit: ide::Edit| TextEdit::new(document.text.range(edit.range), edit.text);
        let edits = ide::format(&self.workspace.db, document.file);
        Ok(edits.map(|edits| edits.into_iter().map(convert).collect()))
    }

    /// With versions where the client takes them, so that it refuses the edit of an older text.
    pub(super) fn workspace_edit(&self, edits: Vec<ide::Edit>) -> WorkspaceEdit {
        let locator = Locator::new(&self.workspace);
        let mut changes: BTreeMap<Url, Vec<TextEdit>> = BTreeMap::new();
        for ide::Edit { file, range, text } in edits {
            let Location { uri, range } = locator.locate(analysis::Location { file, range });
            changes.entry(uri).or_default().push(TextEdit::new(range, text));
        }
        if !self.client.document_changes {
            return WorkspaceEdit::new(changes.into_iter().collect());
        }
        let changes = changes.into_iter().map(|(uri, edits)| self.document_edit(uri, edits));
        let document_changes = Some(DocumentChanges::Edits(changes.collect()));
        WorkspaceEdit { document_changes, ..Default::default() }
    }

    pub(super) fn document_edit(&self, uri: Url, edits: Vec<TextEdit>) -> TextDocumentEdit {
        let version = self.workspace.document(&uri).ok().map(|document| document.version);
        TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        }
    }
}
