//! The texts that the server knows: open documents, their imports, and the workspace's other files.

mod disk;
mod locator;
mod text;

use std::path::{Path, PathBuf};

use adammc_analysis::{File, Format, TextSize};
use adammc_files::Files;
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, TextDocumentItem, TextDocumentPositionParams, Url,
    WorkspaceFoldersChangeEvent,
};

use self::disk::model_files;
pub(crate) use self::locator::Locator;
pub(crate) use self::text::{Encoding, Text};
use crate::error::contain;

#[derive(Default)]
pub(crate) struct Workspace {
    /// Lags behind the documents until [`Self::commit`], so that a burst of edits is parsed once.
    pub(crate) db: Files,
    encoding: Encoding,
    documents: FxHashMap<Url, Document>,
    uris: FxHashMap<File, Url>,
    folders: Vec<PathBuf>,
    /// The files of the folders that the database holds.
    loaded: FxHashSet<PathBuf>,
    /// Something that a document may import has changed since the last commit.
    imports_changed: bool,
    made_up_names: usize,
}

pub(crate) struct Document {
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) text: Text,
    pub(crate) file: File,
    /// Whether the database knows it under its own path.
    pub(crate) is_on_disk: bool,
    /// The panic that kept the database from taking the current text.
    pub(crate) fault: Option<String>,
    /// Why an edit could not be read. The text is empty until the client sends all of it again.
    pub(crate) lost_edit: Option<String>,
    path: PathBuf,
    has_imports: bool,
    is_edited: bool,
}

impl Document {
    /// Its path or, if it has none, its URI.
    pub(crate) fn name(&self) -> String {
        if self.is_on_disk { self.path.display().to_string() } else { self.uri.to_string() }
    }

    /// Whether its names may also occur in another file.
    pub(crate) fn shares_names(&self) -> bool {
        self.has_imports || Format::from_extension(&self.path) != Some(Format::Adam)
    }
}

impl Workspace {
    pub(crate) fn new(encoding: Encoding, folders: Vec<Url>) -> Self {
        let folders = folders.iter().filter_map(local_path).collect();
        Self { encoding, folders, ..Self::default() }
    }

    pub(crate) fn document(&self, uri: &Url) -> Result<&Document> {
        self.documents.get(uri).ok_or_else(|| Error::invalid_params(format!("{uri} is not open")))
    }

    pub(crate) fn document_of(&self, file: File) -> Option<&Document> {
        self.documents.get(self.uris.get(&file)?)
    }

    pub(crate) fn cursor(&self, at: &TextDocumentPositionParams) -> Result<(&Document, TextSize)> {
        let document = self.document(&at.text_document.uri)?;
        Ok((document, document.text.offset(at.position)))
    }

    pub(crate) fn open(&mut self, item: TextDocumentItem) {
        self.close(&item.uri);
        let own_path = local_path(&item.uri).filter(|path| !self.is_open(path));
        let is_on_disk = own_path.is_some();
        let path = own_path.unwrap_or_else(|| self.made_up_path(&item));
        let file = self.db.open(&path, String::new());
        self.uris.insert(file, item.uri.clone());
        let document = Document {
            uri: item.uri.clone(),
            version: item.version,
            text: Text::new(item.text, self.encoding),
            file,
            is_on_disk,
            fault: None,
            lost_edit: None,
            path,
            has_imports: false,
            is_edited: true,
        };
        self.documents.insert(item.uri, document);
    }

    pub(crate) fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&params.text_document.uri) else { return };
        document.version = params.text_document.version;
        document.is_edited = true;
        for change in params.content_changes {
            document.lost_edit.take_if(|_| change.range.is_none());
            if document.lost_edit.is_none() {
                document.text.replace(change.range, change.text);
            }
        }
    }

    /// Forgets a text that may no longer be the editor's, since its verdicts could be stale.
    pub(crate) fn lose_edit(&mut self, uri: &Url, version: Option<i32>, cause: String) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        document.version = version.unwrap_or(document.version);
        document.is_edited = true;
        document.text.replace(None, String::new());
        document.lost_edit = Some(cause);
    }

    pub(crate) fn close(&mut self, uri: &Url) {
        let Some(document) = self.documents.remove(uri) else { return };
        self.uris.remove(&document.file);
        self.loaded.remove(&document.path);
        self.imports_changed = true;
        self.db.close(&document.path);
    }

    /// Brings the database up to date with the editor and the disk. Returns the documents whose
    /// meaning may have changed.
    pub(crate) fn commit(&mut self) -> Vec<Url> {
        for document in self.documents.values_mut().filter(|document| document.is_edited) {
            let imports = contain(|| {
                self.db.open(&document.path, document.text.as_str().to_owned());
                self.db.import_paths(document.file)
            });
            document.fault = imports.as_ref().err().cloned();
            document.has_imports = imports.is_ok_and(|paths| !paths.is_empty());
            self.imports_changed = true;
        }
        if self.has_imports() {
            self.imports_changed |= self.db.reload_imports();
        }
        let imports_changed = std::mem::take(&mut self.imports_changed);
        let changed = self.documents.values_mut().filter_map(|document| {
            let is_edited = std::mem::take(&mut document.is_edited);
            let is_affected = imports_changed && document.has_imports;
            (is_edited || is_affected).then(|| document.uri.clone())
        });
        changed.collect()
    }

    pub(crate) fn has_imports(&self) -> bool {
        self.documents.values().any(|document| document.has_imports)
    }

    pub(crate) fn change_folders(&mut self, change: &WorkspaceFoldersChangeEvent) {
        let removed: Vec<_> = change.removed.iter().filter_map(|f| local_path(&f.uri)).collect();
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(change.added.iter().filter_map(|folder| local_path(&folder.uri)));
    }

    /// Makes the database hold the workspace's files as they are on disk now.
    pub(crate) fn load_folders(&mut self) {
        let found = model_files(&self.folders).into_iter();
        let loaded: FxHashSet<PathBuf> = found.filter(|path| self.db.load(path).is_ok()).collect();
        for gone in std::mem::replace(&mut self.loaded, loaded) {
            if !self.loaded.contains(&gone) && !self.is_open(&gone) {
                self.db.close(&gone);
            }
        }
        self.imports_changed = true;
    }

    fn is_open(&self, path: &Path) -> bool {
        self.db.file(path).is_some_and(|file| self.uris.contains_key(&file))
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
        match local_path(&item.uri) {
            Some(path) => path.with_file_name(name),
            None => self.folders.first().cloned().unwrap_or_else(std::env::temp_dir).join(name),
        }
    }
}

fn local_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}
