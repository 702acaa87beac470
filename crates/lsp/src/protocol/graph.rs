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
    /// The nodes of a net's flow; empty if it has none.
    pub(crate) flow: Vec<Id>,
    /// The outermost sequence of a network's update.
    pub(crate) stages: Vec<UpdateStage>,
}

#[derive(Serialize, TS)]
pub(crate) struct GraphNode<'a> {
    #[serde(flatten)]
    pub(crate) item: Item<'a>,
    /// What to show in place of the name. Several nodes may share one.
    pub(crate) label: Option<&'a str>,
    #[serde(flatten)]
    pub(crate) kind: NodeKind,
}

#[derive(Serialize, TS)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum NodeKind {
    Place {
        marked: bool,
        tokens: u32,
        chain: bool,
    },
    Transition {
        fairness: Fairness,
        transits: Vec<Transit>,
        /// In the initial marking.
        enabled: bool,
    },
    Switch {
        ingress: bool,
        egress: bool,
        updated: bool,
    },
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
    Arc {
        weight: u32,
        /// With the arc in the other direction, it only reads the place.
        read: bool,
        /// `null` if it is no part of the flow.
        chains: Option<Passage>,
    },
    Inhibitor {
        weight: u32,
    },
    Link,
    Rule {
        initial: bool,
        r#final: bool,
    },
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Passage {
    Move,
    End,
}

impl From<adammc_ide::trace::Passage> for Passage {
    fn from(passage: adammc_ide::trace::Passage) -> Self {
        match passage {
            adammc_ide::trace::Passage::Moves => Self::Move,
            adammc_ide::trace::Passage::Ends => Self::End,
        }
    }
}

#[derive(Serialize, TS)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum UpdateStage {
    Batch { changes: Vec<RuleChange> },
    Drain,
}

#[derive(Serialize, TS)]
pub(crate) struct RuleChange {
    pub(crate) title: String,
    pub(crate) switch: Id,
    /// The edges of the rules.
    pub(crate) added: Option<Id>,
    pub(crate) removed: Option<Id>,
}
