//! Definitions, references and highlights.

use adammc_ide as ide;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::views::Snapshot;

pub(crate) fn definition(
    snapshot: &Snapshot,
    at: &TextDocumentPositionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let (document, offset) = snapshot.documents.cursor(at)?;
    let found = ide::definition(snapshot.db, document.file, offset);
    Ok(found.map(|location| snapshot.locator().locate(location).into()))
}

pub(crate) fn references(snapshot: &Snapshot, params: &ReferenceParams) -> Result<Vec<Location>> {
    let at = &params.text_document_position;
    let (document, offset) = snapshot.documents.cursor(at)?;
    let with_declaration = params.context.include_declaration;
    let found = ide::references(snapshot.db, document.file, offset, with_declaration);
    let locator = snapshot.locator();
    Ok(found.into_iter().map(|location| locator.locate(location)).collect())
}

pub(crate) fn highlights(
    snapshot: &Snapshot,
    at: &TextDocumentPositionParams,
) -> Result<Vec<DocumentHighlight>> {
    let (document, offset) = snapshot.documents.cursor(at)?;
    let found = ide::highlights(snapshot.db, document.file, offset).into_iter();
    let highlights = found.map(|highlight| DocumentHighlight {
        range: document.text.range(highlight.range),
        kind: Some(match highlight.is_declaration {
            true => DocumentHighlightKind::WRITE,
            false => DocumentHighlightKind::READ,
        }),
    });
    Ok(highlights.collect())
}
