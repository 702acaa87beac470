//! Definitions, references and highlights.

use adammc_ide as ide;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::server::Server;
use crate::workspace::Locator;

impl Server {
    pub(crate) fn definition(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let (document, offset) = self.workspace.cursor(at)?;
        let found = ide::definition(&self.workspace.db, document.file, offset);
        Ok(found.map(|location| Locator::new(&self.workspace).locate(location).into()))
    }

    pub(crate) fn references(&mut self, params: &ReferenceParams) -> Result<Vec<Location>> {
        let at = &params.text_document_position;
        self.load_other_users(&at.text_document.uri)?;
        let (document, offset) = self.workspace.cursor(at)?;
        let with_declaration = params.context.include_declaration;
        let found = ide::references(&self.workspace.db, document.file, offset, with_declaration);
        let locator = Locator::new(&self.workspace);
        Ok(found.into_iter().map(|location| locator.locate(location)).collect())
    }

    pub(crate) fn highlights(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Result<Vec<DocumentHighlight>> {
        let (document, offset) = self.workspace.cursor(at)?;
        let found = ide::highlights(&self.workspace.db, document.file, offset).into_iter();
        let highlights = found.map(|highlight| DocumentHighlight {
            range: document.text.range(highlight.range),
            kind: Some(match highlight.is_declaration {
                true => DocumentHighlightKind::WRITE,
                false => DocumentHighlightKind::READ,
            }),
        });
        Ok(highlights.collect())
    }

    /// Files that are not open may import the net that a document declares or imports.
    pub(super) fn load_other_users(&mut self, uri: &Url) -> Result<()> {
        if self.workspace.document(uri)?.shares_names() {
            self.workspace.load_folders();
        }
        Ok(())
    }
}
