//! Writes to the database: which files it holds, and where their text comes from.

use std::fs::Metadata;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use adammc_formats::MAX_FILE_BYTES;
use rustc_hash::FxHashSet;
use salsa::Setter;

use crate::database::{Import, Source};
use crate::{Database, File, Format};

#[derive(Clone)]
pub(crate) struct Entry {
    file: File,
    /// The same for all paths to one file.
    identity: PathBuf,
    holder: Holder,
    stamp: Option<Stamp>,
}

/// Why the database holds a file. The text of a later one wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Importer,
    Host,
    Editor,
}

/// Shows that a file on disk has not changed.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    changed: SystemTime,
    length: u64,
    inode: u64,
}

impl Stamp {
    /// `None` for a file so fresh that another write might leave its time as it is.
    fn of(path: &Path) -> Option<Self> {
        const COARSEST_CLOCK: Duration = Duration::from_secs(3);
        let stamp = Self::from_metadata(&path.metadata().ok()?)?;
        (stamp.changed.elapsed().ok()? > COARSEST_CLOCK).then_some(stamp)
    }

    /// Unlike the time of modification, that of the last change cannot be copied with the file.
    #[cfg(unix)]
    fn from_metadata(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let age = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec() as u32);
        let changed = SystemTime::UNIX_EPOCH.checked_add(age)?;
        Some(Self { changed, length: metadata.len(), inode: metadata.ino() })
    }

    /// Elsewhere only the content tells.
    #[cfg(not(unix))]
    fn from_metadata(_: &Metadata) -> Option<Self> {
        None
    }
}

impl Database {
    /// Reads a file and its imports from disk, unless it is open.
    ///
    /// # Errors
    /// Why the file cannot be read, without its path.
    pub fn load(&mut self, path: &Path) -> Result<File, String> {
        match self.entries.get(path) {
            Some(entry) if entry.holder == Holder::Editor => Ok(entry.file),
            _ => {
                let file = self.read(path, Holder::Host)?;
                self.link_imports(file);
                Ok(file)
            }
        }
    }

    /// Sets an editor's text for a file, and reads any new imports from disk.
    pub fn open(&mut self, path: &Path, text: String) -> File {
        let was_open = self.entries.get(path).is_some_and(|entry| entry.holder == Holder::Editor);
        let file = self.store(path, text, Holder::Editor, None);
        if self.link_imports(file) || !was_open {
            self.link_all_imports();
        }
        file
    }

    /// Forgets a file. Those that import it go back to the text on disk.
    pub fn close(&mut self, path: &Path) {
        self.forget(path);
        self.link_all_imports();
    }

    /// Reads again each imported file that is not open, and tells whether any has changed.
    pub fn reload_imports(&mut self) -> bool {
        let imported = self.imported_files();
        let mut changed = false;
        for (path, entry) in Arc::clone(&self.entries).iter() {
            let is_stale = || entry.stamp.is_none() || entry.stamp != Stamp::of(path);
            if entry.holder != Holder::Editor && imported.contains(&entry.file) && is_stale() {
                let before = self.text(entry.file).to_owned();
                if !path.is_file() || self.read(path, entry.holder).is_err() {
                    self.forget(path);
                    changed = true;
                }
                changed |= self.text(entry.file) != before;
            }
        }
        self.link_all_imports() || changed
    }

    pub fn file(&self, path: &Path) -> Option<File> {
        self.entries.get(path).map(|entry| entry.file)
    }

    /// In the order of their paths.
    pub fn files(&self) -> Vec<File> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_unstable_by_key(|&(path, _)| path);
        entries.into_iter().map(|(_, entry)| entry.file).collect()
    }

    fn read(&mut self, path: &Path, holder: Holder) -> Result<File, String> {
        let stamp = Stamp::of(path);
        let text = adammc_formats::read_text(path).map_err(|error| error.to_string())?.text;
        Ok(self.store(path, text, holder, stamp))
    }

    fn store(&mut self, path: &Path, text: String, holder: Holder, stamp: Option<Stamp>) -> File {
        let file = self.file(path).unwrap_or_else(|| match self.spare.pop() {
            Some(file) => {
                file.0.set_path(self).to(path.to_owned());
                file
            }
            None => File(Source::new(self, path.to_owned(), String::new(), Vec::new())),
        });
        if self.text(file) != text {
            file.0.set_text(self).to(text);
        }
        let entry = Entry { file, identity: identity(path), holder, stamp };
        Arc::make_mut(&mut self.entries).insert(path.to_owned(), entry);
        file
    }

    fn forget(&mut self, path: &Path) {
        if let Some(Entry { file, .. }) = Arc::make_mut(&mut self.entries).remove(path) {
            file.0.set_text(self).to(String::new());
            file.0.set_imports(self).to(Vec::new());
            // The results for no text take the place of the large ones.
            self.diagnostics(file);
            self.spare.push(file);
        }
    }

    fn imported_files(&self) -> FxHashSet<File> {
        let imports = self.entries.values().flat_map(|entry| entry.file.0.imports(self));
        imports.filter_map(|import| import.target.as_ref().ok().copied()).collect()
    }

    /// Resolves all known imports anew, and forgets the files that none leads to any more.
    fn link_all_imports(&mut self) -> bool {
        let mut changed = false;
        for file in self.files() {
            let strings = file.0.imports(self).iter().map(|import| import.string.clone()).collect();
            changed |= self.link(file, strings);
        }
        let imported = self.imported_files();
        for (path, entry) in Arc::clone(&self.entries).iter() {
            if entry.holder == Holder::Importer && !imported.contains(&entry.file) {
                self.forget(path);
            }
        }
        changed
    }

    fn link_imports(&mut self, file: File) -> bool {
        let text = self.text(file);
        let may_import = text.len() <= MAX_FILE_BYTES && self.format(file) == Format::Adam;
        let mut strings = if may_import { adammc_syntax::import_strings(text) } else { Vec::new() };
        strings.sort_unstable();
        strings.dedup();
        self.link(file, strings)
    }

    fn link(&mut self, file: File, strings: Vec<String>) -> bool {
        let folder = self.path(file).parent().map(Path::to_owned).unwrap_or_default();
        let resolve = |string: String| {
            let path = tidy(&folder.join(&string));
            Import { target: self.import(&path), path, string }
        };
        let imports: Vec<Import> = strings.into_iter().map(resolve).collect();
        let changed = *file.0.imports(self) != imports;
        if changed {
            file.0.set_imports(self).to(imports);
        }
        changed
    }

    fn import(&mut self, path: &Path) -> Result<File, String> {
        if !matches!(Format::from_extension(path), Some(Format::Apt | Format::Pnml)) {
            return Err("only `.apt` and `.pnml` files can be imported".to_owned());
        }
        let identity = identity(path);
        let known = self.entries.iter().filter(|(_, entry)| entry.identity == identity);
        match known.max_by_key(|&(path, entry)| (entry.holder, path)) {
            Some((_, entry)) => Ok(entry.file),
            // Reading a pipe could block for ever.
            None if path.exists() && !path.is_file() => Err("it is not a file".to_owned()),
            None => self.read(path, Holder::Importer),
        }
    }
}

fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

/// The path less each `.`, and less each `..` that does not lead out of a symbolic link.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() && !tidy.is_symlink() => {
                tidy.pop();
            }
            _ => tidy.push(component),
        }
    }
    tidy
}
