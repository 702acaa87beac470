//! Edits in the protocol's terms.

use std::collections::BTreeMap;

use adammc_analysis as analysis;
use adammc_ide as ide;
use tower_lsp::lsp_types::*;

use crate::views::Snapshot;

/// With versions where the client takes them, so that it refuses the edit of an older text.
pub(super) fn workspace_edit(snapshot: &Snapshot, edits: Vec<ide::Edit>) -> WorkspaceEdit {
    let locator = snapshot.locator();
    let mut changes: BTreeMap<Url, Vec<TextEdit>> = BTreeMap::new();
    for ide::Edit { file, range, text } in edits {
        let Location { uri, range } = locator.locate(analysis::Location { file, range });
        changes.entry(uri).or_default().push(TextEdit::new(range, text));
    }
    if !snapshot.client.document_changes {
        return WorkspaceEdit::new(changes.into_iter().collect());
    }
    let changes = changes.into_iter().map(|(uri, edits)| document_edit(snapshot, uri, edits));
    let document_changes = Some(DocumentChanges::Edits(changes.collect()));
    WorkspaceEdit { document_changes, ..Default::default() }
}

pub(super) fn document_edit(
    snapshot: &Snapshot,
    uri: Url,
    edits: Vec<TextEdit>,
) -> TextDocumentEdit {
    let version = snapshot.documents.get(&uri).ok().map(|document| document.version);
    TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    }
}
