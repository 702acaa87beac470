//! The formats of models, and how a file shows its own.

use std::path::Path;

use adammc_syntax::Dialect;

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
