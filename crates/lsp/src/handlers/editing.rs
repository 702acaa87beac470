//! Renaming and formatting.

use adammc_ide as ide;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::edits::{document_edit, versioned, workspace_edit};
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
    workspace_edit(snapshot, &document.uri, edits.map_err(refusal)?).map_err(unchanged)
}

fn unchanged(cause: String) -> Error {
    refusal(format!("Nothing was changed: {cause}."))
}

pub(crate) enum Formatting {
    Answer(Option<Vec<TextEdit>>),
    /// An answer has no version, and Neovim applies a late one to whatever text it has by then. So
    /// the edit goes ahead of an empty answer.
    Request(ApplyWorkspaceEditParams),
}

pub(crate) fn format(snapshot: &Snapshot, uri: &Url) -> Result<Formatting> {
    let document = snapshot.documents.get(uri)?;
    if let Some(cause) = snapshot.locator().obstacle_to_edits(document.file) {
        return Err(unchanged(cause));
    }
    let convert = |edit: ide::Edit| TextEdit::new(document.text.range(edit.range), edit.text);
    let edits = ide::format(snapshot.db, document.file);
    let needs_version =
        snapshot.client.is_bare_neovim() && snapshot.client.takes_edits_of(document);
    Ok(match edits.map(|edits| edits.into_iter().map(convert).collect::<Vec<_>>()) {
        Some(edits) if needs_version && !edits.is_empty() => {
            let edit = versioned(vec![document_edit(snapshot, uri.clone(), edits)]);
            Formatting::Request(ApplyWorkspaceEditParams { label: None, edit })
        }
        edits => Formatting::Answer(edits),
    })
}
