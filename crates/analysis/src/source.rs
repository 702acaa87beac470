//! The database's one input.

use std::path::PathBuf;

use adammc_syntax::Parse;

/// A file of one database. It means nothing once the file is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct File(pub(crate) Source);

#[salsa::input(debug)]
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    /// The parse of the text, if it could be had from that of the text before.
    pub(crate) reparsed: Option<Parse>,
    pub(crate) settings: Vec<Setting>,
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

/// A value for each `const` of this name, in place of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    pub name: String,
    pub value: i64,
}
