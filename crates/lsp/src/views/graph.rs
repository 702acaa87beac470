//! A model's graph, with a location for each node and edge.

use adammc_analysis::ModelInfo;
use adammc_ide::trace::{self, Element};
use adammc_model::PlaceId;
use adammc_network::{Model, Rule, SwitchId};
use rustc_hash::FxHashSet;
use tower_lsp::jsonrpc::Result;

use super::view::View;
use crate::protocol::{EdgeKind, Graph, GraphEdge, GraphNode, Id, ModelKind, NodeKind, Transit};

pub(crate) fn graph<'a>(view: &View<'a>, name: &str) -> Result<Graph<'a>> {
    let (info, subject) = view.subject(name)?;
    let model = &subject.model;
    let (graph, switches) = (trace::graph(model), Switches::of(model));
    let nodes = graph.nodes.iter().map(|&element| GraphNode {
        item: view.item(info, model, element),
        kind: node_kind(model, switches.as_ref(), element),
    });
    let edges = graph.edges.iter().enumerate();
    Ok(Graph {
        uri: &view.document.uri,
        version: view.document.version,
        model: info.name(),
        revision: subject.revision.to_string(),
        kind: ModelKind::of(info),
        nodes: nodes.collect(),
        edges: edges.map(|(index, &it)| edge(view, info, model, index, it)).collect(),
        focus: graph.focus.iter().map(|&element| element.into()).collect(),
    })
}

fn edge(
    view: &View,
    info: &ModelInfo,
    model: &Model,
    index: usize,
    edge: trace::Edge,
) -> GraphEdge {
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
    GraphEdge { id, from, to, location: view.locate(info, location), kind }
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
            let fairness = transition.fairness.into();
            let transits = transition.transits.iter().map(|transit| Transit {
                from: transit.from.map(Id::Place),
                to: Id::Place(transit.to),
            });
            NodeKind::Transition { fairness, transits: transits.collect() }
        }
    }
}
