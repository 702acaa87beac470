//! Edits in the protocol's terms, each bound to the text that it was made for.

use std::collections::BTreeMap;

use adammc_analysis as analysis;
use adammc_ide as ide;
use tower_lsp::lsp_types::*;

use crate::views::Snapshot;

/// With versions where the client takes them, so that it refuses the edit of an older text. The
/// document `asked_of` comes first, since Neovim looks at no other's version.
///
/// # Errors
/// Why an edit could land in the wrong place.
pub(super) fn workspace_edit(
    snapshot: &Snapshot,
    asked_of: &Url,
    edits: Vec<ide::Edit>,
) -> Result<WorkspaceEdit, String> {
    let locator = snapshot.locator();
    let mut files = edits.chunk_by(|a, b| a.file == b.file).map(|edits| edits[0].file);
    files.try_for_each(|file| locator.obstacle_to_edits(file).map_or(Ok(()), Err))?;
    let mut changes: BTreeMap<Url, Vec<TextEdit>> = BTreeMap::new();
    for ide::Edit { file, range, text } in edits {
        let Location { uri, range } = locator.locate(analysis::Location { file, range });
        changes.entry(uri).or_default().push(TextEdit::new(range, text));
    }
    if !snapshot.client.document_changes {
        return Ok(WorkspaceEdit::new(changes.into_iter().collect()));
    }
    let changes = changes.remove_entry(asked_of).into_iter().chain(changes);
    Ok(versioned(changes.map(|(uri, edits)| document_edit(snapshot, uri, edits)).collect()))
}

pub(super) fn versioned(edits: Vec<TextDocumentEdit>) -> WorkspaceEdit {
    WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(edits)), ..Default::default() }
}

pub(super) fn document_edit(
    snapshot: &Snapshot,
    uri: Url,
    edits: Vec<TextEdit>,
) -> TextDocumentEdit {
    let version = snapshot.documents.get(&uri).ok().map(|document| document.version);
    // Neovim opens a buffer as version 0, and applies an edit of that version to any text. One of
    // version 1 it applies until the buffer's first change, which has a higher number.
    let version = version.map(|it| if snapshot.client.is_neovim { it.max(1) } else { it });
    TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    }
}
