//! A model as nodes and edges.

use serde::Serialize;
use tower_lsp::lsp_types::{Location, Url};
use ts_rs::TS;

use super::references::{Id, Item};
use super::status::ModelKind;

#[derive(Serialize, TS)]
pub(crate) struct Graph<'a> {
    #[ts(type = "string")]
    pub(crate) uri: &'a Url,
    pub(crate) version: i32,
    pub(crate) model: &'a str,
    pub(crate) revision: String,
    pub(crate) kind: ModelKind,
    pub(crate) nodes: Vec<GraphNode<'a>>,
    pub(crate) edges: Vec<GraphEdge>,
    /// The nodes worth showing first.
    pub(crate) focus: Vec<Id>,
}

#[derive(Serialize, TS)]
pub(crate) struct GraphNode<'a> {
    #[serde(flatten)]
    pub(crate) item: Item<'a>,
    #[serde(flatten)]
    pub(crate) kind: NodeKind,
}

#[derive(Serialize, TS)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum NodeKind {
    Place { marked: bool, chain: bool },
    Transition { fairness: Fairness, transits: Vec<Transit> },
    Switch { ingress: bool, egress: bool, updated: bool },
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fairness {
    None,
    Weak,
    Strong,
}

impl From<adammc_model::Fairness> for Fairness {
    fn from(fairness: adammc_model::Fairness) -> Self {
        match fairness {
            adammc_model::Fairness::None => Self::None,
            adammc_model::Fairness::Weak => Self::Weak,
            adammc_model::Fairness::Strong => Self::Strong,
        }
    }
}

#[derive(Serialize, TS)]
pub(crate) struct Transit {
    /// `null` where a chain starts.
    pub(crate) from: Option<Id>,
    pub(crate) to: Id,
}

#[derive(Serialize, TS)]
pub(crate) struct GraphEdge {
    pub(crate) id: Id,
    pub(crate) from: Id,
    pub(crate) to: Id,
    #[ts(type = "Location")]
    pub(crate) location: Location,
    #[serde(flatten)]
    pub(crate) kind: EdgeKind,
}

#[derive(Serialize, TS)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum EdgeKind {
    Arc { weight: u32 },
    Inhibitor { weight: u32 },
    Link,
    Rule { initial: bool, r#final: bool },
}
