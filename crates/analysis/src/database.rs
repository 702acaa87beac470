//! The database, its one input, and what can be read from it.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use adammc_syntax::{Dialect, SyntaxNode};
use rustc_hash::FxHashMap;
use salsa::Cancelled;

use crate::files::Entry;
use crate::{Diagnostic, ModelInfo, queries};

/// The files and all that is derived from them.
///
/// A clone is a snapshot. A write cancels the snapshots' queries and waits until they are dropped.
#[salsa::db]
#[derive(Clone, Default)]
pub struct Database {
    storage: salsa::Storage<Self>,
    pub(crate) entries: Arc<FxHashMap<PathBuf, Entry>>,
    /// Salsa cannot free an input, so those of forgotten files are used again.
    pub(crate) spare: Vec<File>,
}

#[salsa::db]
impl salsa::Database for Database {}

/// A file of one [`Database`]. It means nothing once the file is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct File(pub(crate) Source);

#[salsa::input(debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) imports: Vec<Import>,
}

/// Where a `from` string leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Import {
    pub(crate) string: String,
    pub(crate) path: PathBuf,
    /// Or why it cannot be read.
    pub(crate) target: Result<File, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Adam,
    /// The original tool's nets and its network files.
    Apt,
    Pnml,
}

impl Format {
    /// `.adam` is told by its extension, and all else by its content first.
    pub fn detect(path: &Path, text: &str) -> Self {
        let by_content = || match adammc_syntax::sniff(text) {
            Some(Dialect::Adam) => Some(Self::Adam),
            Some(Dialect::Apt) => Some(Self::Apt),
            None => adammc_formats::is_xml(text).then_some(Self::Pnml),
        };
        match Self::from_extension(path) {
            Some(Self::Adam) => Self::Adam,
            by_extension => by_content().or(by_extension).unwrap_or(Self::Adam),
        }
    }

    /// In upper or lower case.
    pub fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "adam" => Some(Self::Adam),
            "apt" => Some(Self::Apt),
            "pnml" => Some(Self::Pnml),
            _ => None,
        }
    }

    pub fn dialect(self) -> Option<Dialect> {
        match self {
            Self::Adam => Some(Dialect::Adam),
            Self::Apt => Some(Dialect::Apt),
            Self::Pnml => None,
        }
    }
}

impl Database {
    /// Runs `read`, unless a write to the database that this is a snapshot of cancels it.
    pub fn cancellable<T>(&self, read: impl FnOnce(&Self) -> T) -> Result<T, Cancelled> {
        Cancelled::catch(AssertUnwindSafe(|| read(self)))
    }

    pub fn path(&self, file: File) -> &Path {
        file.0.path(self)
    }

    pub fn text(&self, file: File) -> &str {
        file.0.text(self)
    }

    pub fn format(&self, file: File) -> Format {
        queries::format(self, file.0)
    }

    /// `None` for PNML, and for a file past the size limit.
    pub fn syntax(&self, file: File) -> Option<SyntaxNode> {
        queries::parse(self, file.0).as_ref().map(|parse| parse.syntax())
    }

    /// The files that this one imports, also those that cannot be read.
    pub fn import_paths(&self, file: File) -> Vec<PathBuf> {
        file.0.imports(self).iter().map(|import| import.path.clone()).collect()
    }

    /// Errors and lints, in source order.
    pub fn diagnostics(&self, file: File) -> &[Diagnostic] {
        queries::diagnostics(self, file.0)
    }

    /// In source order, also those with errors.
    pub fn models(&self, file: File) -> &[ModelInfo] {
        queries::models(self, file.0)
    }

    /// A database that tells `listener` of each query that it runs.
    #[cfg(test)]
    pub(crate) fn with_listener(listener: impl Fn(String) + Send + Sync + 'static) -> Self {
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                listener(format!("{database_key:?}"));
            }
        })));
        Self { storage, ..Self::default() }
    }
}
