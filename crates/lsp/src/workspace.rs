//! The texts that the server knows: open documents, their imports, and the workspace's other files.

mod disk;
mod documents;
mod index;
mod locator;
mod text;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use adammc_files::Files;
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, TextDocumentItem, Url, WorkspaceFoldersChangeEvent,
};

pub(crate) use self::documents::{Document, Documents};
pub(crate) use self::index::Index;
pub(crate) use self::locator::Locator;
use self::text::UNCLEAR_LINES;
pub(crate) use self::text::{Counting, Encoding, Text};
use crate::error::contain;

#[derive(Default)]
pub(crate) struct Workspace {
    /// Lags behind the documents until [`Self::commit`], so that a burst of edits is parsed once.
    files: Files,
    documents: Documents,
    folders: Vec<PathBuf>,
    /// Since the last commit.
    edited: FxHashSet<Url>,
    /// Something that a document may import has changed since the last commit.
    imports_changed: bool,
    made_up_names: usize,
}

impl Workspace {
    pub(crate) fn new(counting: Counting, folders: &[Url]) -> Self {
        let folders = folders.iter().filter_map(local_path).collect();
        Self { documents: Documents::new(counting), folders, ..Self::default() }
    }

    pub(crate) fn files(&self) -> &Files {
        &self.files
    }

    pub(crate) fn documents(&self) -> &Documents {
        &self.documents
    }

    pub(crate) fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    pub(crate) fn open(&mut self, item: TextDocumentItem) {
        self.close(&item.uri);
        // Neovim calls a buffer without a name `file://`.
        let own_path =
            local_path(&item.uri).filter(|path| path.file_name().is_some() && !self.is_open(path));
        let is_on_disk = own_path.is_some();
        let path = own_path.unwrap_or_else(|| self.made_up_path(&item));
        self.edited.insert(item.uri.clone());
        self.documents.insert(Document {
            uri: item.uri,
            version: item.version,
            text: Arc::new(Text::new(item.text, self.documents.counting)),
            file: self.files.open(&path, String::new()),
            is_on_disk,
            fault: None,
            lost_edit: None,
            path,
            has_imports: false,
        });
    }

    pub(crate) fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&params.text_document.uri) else { return };
        document.version = params.text_document.version;
        for change in params.content_changes {
            document.lost_edit.take_if(|_| change.range.is_none());
            if change.range.is_some_and(|range| document.text.is_ambiguous(range, &change.text)) {
                document.lose_edit(UNCLEAR_LINES.to_owned());
            } else if document.lost_edit.is_none() {
                Arc::make_mut(&mut document.text).replace(change.range, change.text);
            }
        }
        self.edited.insert(params.text_document.uri);
    }

    /// Forgets a text that may no longer be the editor's, since its verdicts could be stale.
    pub(crate) fn lose_edit(&mut self, uri: &Url, version: Option<i32>, cause: String) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        document.version = version.unwrap_or(document.version);
        document.lose_edit(cause);
        self.edited.insert(uri.clone());
    }

    pub(crate) fn close(&mut self, uri: &Url) {
        let Some(document) = self.documents.remove(uri) else { return };
        self.edited.remove(uri);
        self.imports_changed = true;
        self.files.close(&document.path);
    }

    /// Brings the database up to date with the editor and the disk. Returns the documents whose
    /// meaning may have changed.
    pub(crate) fn commit(&mut self) -> FxHashSet<Url> {
        let mut changed = std::mem::take(&mut self.edited);
        for uri in &changed {
            let Some(document) = self.documents.get_mut(uri) else { continue };
            let imports = contain(|| {
                self.files.open(&document.path, document.text.as_str().to_owned());
                self.files.import_paths(document.file)
            });
            document.fault = imports.as_ref().err().cloned();
            document.has_imports = imports.is_ok_and(|paths| !paths.is_empty());
            self.imports_changed = true;
        }
        if self.has_imports() {
            self.imports_changed |= self.files.reload_imports();
        }
        if std::mem::take(&mut self.imports_changed) {
            let importers = self.documents.iter().filter(|document| document.has_imports);
            changed.extend(importers.map(|document| document.uri.clone()));
        }
        changed
    }

    pub(crate) fn has_imports(&self) -> bool {
        self.documents.iter().any(|document| document.has_imports)
    }

    pub(crate) fn change_folders(&mut self, change: &WorkspaceFoldersChangeEvent) {
        let removed: Vec<_> = change.removed.iter().filter_map(|f| local_path(&f.uri)).collect();
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(change.added.iter().filter_map(|folder| local_path(&folder.uri)));
    }

    fn is_open(&self, path: &Path) -> bool {
        self.files.file(path).is_some_and(|file| self.documents.of_file(file).is_some())
    }

    /// For an untitled document, an old revision, or a second name of an open file. None of these
    /// may stand in for the file that others import.
    fn made_up_path(&mut self, item: &TextDocumentItem) -> PathBuf {
        self.made_up_names += 1;
        let extension = match item.language_id.as_str() {
            language @ ("adam" | "apt") => language.as_ref(),
            _ => Path::new(item.uri.path()).extension().unwrap_or_default(),
        };
        let name =
            PathBuf::from(format!("untitled~{}", self.made_up_names)).with_extension(extension);
        let own_folder = local_path(&item.uri).and_then(|path| Some(path.parent()?.to_owned()));
        let folder = own_folder.or_else(|| self.folders.first().cloned());
        folder.unwrap_or_else(std::env::temp_dir).join(name)
    }
}

fn local_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}
