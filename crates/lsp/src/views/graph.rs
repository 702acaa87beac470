//! A model's graph, with a location for each node and edge.

use adammc_analysis::ModelInfo;
use adammc_ide::trace::{self, Element};
use adammc_model::{Fairness, PlaceId};
use adammc_network::{Model, Rule, SwitchId};
use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Location, Url};

use super::{View, model_kind, to_json};
use crate::protocol::{Id, Item};

#[derive(Serialize)]
struct Graph<'a> {
    uri: &'a Url,
    version: i32,
    model: &'a str,
    revision: String,
    kind: &'a str,
    nodes: Vec<Node<'a>>,
    edges: Vec<Edge>,
    focus: Vec<Id>,
}

#[derive(Serialize)]
struct Node<'a> {
    #[serde(flatten)]
    item: Item<'a>,
    #[serde(flatten)]
    kind: NodeKind,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum NodeKind {
    Place { marked: bool, chain: bool },
    Transition { fairness: &'static str, transits: Vec<Transit> },
    Switch { ingress: bool, egress: bool, updated: bool },
}

#[derive(Serialize)]
struct Transit {
    from: Option<Id>,
    to: Id,
}

#[derive(Serialize)]
struct Edge {
    id: Id,
    from: Id,
    to: Id,
    location: Location,
    #[serde(flatten)]
    kind: EdgeKind,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum EdgeKind {
    Arc { weight: u32 },
    Inhibitor { weight: u32 },
    Link,
    Rule { initial: bool, r#final: bool },
}

impl View<'_> {
    pub(crate) fn graph(&self, name: &str) -> Result<Value> {
        let (info, subject) = self.subject(name)?;
        let model = &subject.model;
        let (graph, switches) = (trace::graph(model), Switches::of(model));
        let nodes = graph.nodes.iter().map(|&element| Node {
            item: self.item(info, model, element),
            kind: node_kind(model, switches.as_ref(), element),
        });
        let edges = graph.edges.iter().enumerate();
        Ok(to_json(&Graph {
            uri: &self.document.uri,
            version: self.document.version,
            model: name,
            revision: subject.revision.to_string(),
            kind: model_kind(info),
            nodes: nodes.collect(),
            edges: edges.map(|(index, &edge)| self.edge(info, model, index, edge)).collect(),
            focus: graph.focus.iter().map(|&element| element.into()).collect(),
        }))
    }

    fn edge(&self, info: &ModelInfo, model: &Model, index: usize, edge: trace::Edge) -> Edge {
        let ends = |rule: Rule| {
            let encoding = model.encoding.as_ref().expect("only a network has rules");
            [rule.from, rule.to].map(|switch| Id::Place(encoding.switch_place(switch)))
        };
        let mut id = Id::Edge(index);
        let ([from, to], location, kind) = match edge {
            trace::Edge::Input { place, transition, weight } => {
                let ends = [Id::Place(place), Id::Transition(transition)];
                (ends, info.transition(transition), EdgeKind::Arc { weight })
            }
            trace::Edge::Output { transition, place, weight } => {
                let ends = [Id::Transition(transition), Id::Place(place)];
                (ends, info.transition(transition), EdgeKind::Arc { weight })
            }
            trace::Edge::Inhibitor { place, transition } => {
                let ends = [Id::Place(place), Id::Transition(transition)];
                (ends, info.transition(transition), EdgeKind::Inhibitor { weight: 1 })
            }
            trace::Edge::Link(rule) => (ends(rule), info.link(rule), EdgeKind::Link),
            trace::Edge::Rule { rule, place, initial, last } => {
                id = Id::Place(place);
                (ends(rule), info.place(place), EdgeKind::Rule { initial, r#final: last })
            }
        };
        Edge { id, from, to, location: self.locate(info, location), kind }
    }
}

/// The places of a network's special switches.
struct Switches {
    ingress: FxHashSet<PlaceId>,
    egress: FxHashSet<PlaceId>,
    updated: FxHashSet<PlaceId>,
}

impl Switches {
    fn of(model: &Model) -> Option<Self> {
        let encoding = model.encoding.as_ref()?;
        let (network, place) =
            (&encoding.network, |switch: &SwitchId| encoding.switch_place(*switch));
        let updated = network.update.changes().map(|change| place(&change.switch));
        Some(Self {
            ingress: network.ingress.iter().map(place).collect(),
            egress: network.egress.iter().map(place).collect(),
            updated: updated.collect(),
        })
    }
}

fn node_kind(model: &Model, switches: Option<&Switches>, element: Element) -> NodeKind {
    match (element, switches) {
        (Element::Place(place), Some(switches)) => NodeKind::Switch {
            ingress: switches.ingress.contains(&place),
            egress: switches.egress.contains(&place),
            updated: switches.updated.contains(&place),
        },
        (Element::Place(place), None) => {
            NodeKind::Place { marked: model.net[place].is_marked(), chain: model.net[place].chain }
        }
        (Element::Transition(transition), _) => {
            let transition = &model.net[transition];
            let fairness = match transition.fairness {
                Fairness::None => "none",
                Fairness::Weak => "weak",
                Fairness::Strong => "strong",
            };
            let transits = transition.transits.iter().map(|transit| Transit {
                from: transit.from.map(Id::Place),
                to: Id::Place(transit.to),
            });
            NodeKind::Transition { fairness, transits: transits.collect() }
        }
    }
}
