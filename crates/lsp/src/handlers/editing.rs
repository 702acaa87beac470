//! Renaming and formatting.

use adammc_ide as ide;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::edits::workspace_edit;
use crate::error::refusal;
use crate::views::Snapshot;

pub(crate) fn prepare_rename(
    snapshot: &Snapshot,
    at: &TextDocumentPositionParams,
) -> Result<PrepareRenameResponse> {
    let (document, offset) = snapshot.documents.cursor(at)?;
    let (range, placeholder) =
        ide::prepare_rename(snapshot.db, document.file, offset).map_err(refusal)?;
    let range = document.text.range(range);
    Ok(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
}

pub(crate) fn rename(snapshot: &Snapshot, params: &RenameParams) -> Result<WorkspaceEdit> {
    let at = &params.text_document_position;
    let (document, offset) = snapshot.documents.cursor(at)?;
    let edits = ide::rename(snapshot.db, document.file, offset, &params.new_name);
    Ok(workspace_edit(snapshot, edits.map_err(refusal)?))
}

pub(crate) fn format(snapshot: &Snapshot, uri: &Url) -> Result<Option<Vec<TextEdit>>> {
    let document = snapshot.documents.get(uri)?;
    let convert = |edit: ide::Edit| TextEdit::new(document.text.range(edit.range), edit.text);
    let edits = ide::format(snapshot.db, document.file);
    Ok(edits.map(|edits| edits.into_iter().map(convert).collect()))
}
