//! The database's one input.

use std::path::PathBuf;

/// A file of one database. It means nothing once the file is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct File(pub(crate) Source);

#[salsa::input(debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    /// In the order of their strings.
    pub(crate) imports: Vec<Import>,
}

/// Where a `from` string leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub string: String,
    pub path: PathBuf,
    /// Or why it cannot be read.
    pub target: Result<File, String>,
}
