//! The state of a document's models and specs.

use adammc_analysis::ModelInfo;
use serde::Serialize;
use tower_lsp::lsp_types::{Range, Url};
use ts_rs::TS;

/// In source order.
#[derive(Serialize, TS)]
pub(crate) struct Status {
    #[ts(type = "string")]
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) models: Vec<ModelStatus>,
    pub(crate) specs: Vec<SpecStatus>,
}

#[derive(Serialize, TS)]
pub(crate) struct ModelStatus {
    pub(crate) name: String,
    pub(crate) kind: ModelKind,
    #[ts(type = "Range")]
    pub(crate) range: Range,
    /// `null` while the model has errors.
    pub(crate) revision: Option<String>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ModelKind {
    Net,
    Network,
}

impl ModelKind {
    pub(crate) fn of(info: &ModelInfo) -> Self {
        if info.is_network() { Self::Network } else { Self::Net }
    }
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SpecStatus {
    pub(crate) model: String,
    pub(crate) spec: String,
    #[ts(type = "Range")]
    pub(crate) range: Range,
    #[ts(type = "Range")]
    pub(crate) full_range: Range,
    pub(crate) state: SpecState,
    /// The first lens's title.
    pub(crate) title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub(crate) engine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub(crate) seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub(crate) message: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[ts(as = "Option<bool>", optional)]
    pub(crate) vacuous: bool,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SpecState {
    Unchecked,
    Running,
    Holds,
    Violated,
    Unknown,
    Error,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AbcMissing {
    pub(crate) message: String,
    /// Empty where none is known.
    pub(crate) install_command: &'static str,
}
