//! A model's graph, with a location for each node and edge.

use adammc_analysis::ModelInfo;
use adammc_ide::trace::{self, ArcRole, Element};
use adammc_model::{Marking, PlaceId};
use adammc_network::{Change, Encoding, Model, Rule, Stage, SwitchId, TransitionRole};
use adammc_report::describe_transition;
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::jsonrpc::Result;

use super::view::View;
use crate::protocol::{
    EdgeKind, Graph, GraphEdge, GraphNode, Id, ModelKind, NodeKind, RuleChange, Transit,
    UpdateStage,
};

pub(crate) fn graph<'a>(view: &View<'a>, name: &str) -> Result<Graph<'a>> {
    let (info, subject) = view.subject(name)?;
    let model = &subject.model;
    let (graph, switches) = (trace::graph(model), Switches::of(model));
    let initial = model.net.initial_marking();
    let nodes = graph.nodes.iter().map(|&element| GraphNode {
        item: view.item(info, model, element),
        label: match element {
            Element::Place(place) => model.net[place].label.as_deref(),
            Element::Transition(transition) => model.net[transition].label.as_deref(),
        },
        kind: node_kind(model, &initial, switches.as_ref(), element),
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
        flow: graph.flow.iter().map(|&element| element.into()).collect(),
        stages: model.encoding.as_ref().map(|encoding| stages(model, encoding)).unwrap_or_default(),
    })
}

fn stages(model: &Model, encoding: &Encoding) -> Vec<UpdateStage> {
    let made = |transition| match encoding.transition_role(transition) {
        TransitionRole::Update(id) => Some((encoding.network.update[id].change()?, transition)),
        _ => None,
    };
    let transitions: FxHashMap<Change, _> = model.net.transition_ids().filter_map(made).collect();
    let edge = |rule: Option<Rule>| encoding.rule_place(rule?).map(Id::Place);
    let change = |change: Change| RuleChange {
        title: describe_transition(model, transitions[&change]),
        switch: Id::Place(encoding.switch_place(change.switch)),
        added: edge(change.installs()),
        removed: edge(change.removes()),
    };
    let stage = |stage| match stage {
        Stage::Batch(changes) => {
            UpdateStage::Batch { changes: changes.into_iter().map(change).collect() }
        }
        Stage::Drain => UpdateStage::Drain,
    };
    encoding.network.update.stages().into_iter().map(stage).collect()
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
    let arc = |ArcRole { weight, reads, passage }| EdgeKind::Arc {
        weight,
        read: reads,
        chains: passage.map(Into::into),
    };
    let mut id = Id::Edge(index);
    let ([from, to], location, kind) = match edge {
        trace::Edge::Input { place, transition, role } => {
            let ends = [Id::Place(place), Id::Transition(transition)];
            (ends, info.transition(transition), arc(role))
        }
        trace::Edge::Output { transition, place, role } => {
            let ends = [Id::Transition(transition), Id::Place(place)];
            (ends, info.transition(transition), arc(role))
        }
        trace::Edge::Inhibitor { place, transition, weight } => {
            let ends = [Id::Place(place), Id::Transition(transition)];
            (ends, info.transition(transition), EdgeKind::Inhibitor { weight })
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

fn node_kind(
    model: &Model,
    initial: &Marking,
    switches: Option<&Switches>,
    element: Element,
) -> NodeKind {
    match (element, switches) {
        (Element::Place(place), Some(switches)) => NodeKind::Switch {
            ingress: switches.ingress.contains(&place),
            egress: switches.egress.contains(&place),
            updated: switches.updated.contains(&place),
        },
        (Element::Place(place), None) => {
            let place = &model.net[place];
            NodeKind::Place { marked: place.is_marked(), tokens: place.tokens, chain: place.chain }
        }
        (Element::Transition(transition), _) => {
            let transition = &model.net[transition];
            let fairness = transition.fairness.into();
            let transits = transition.transits.iter().map(|transit| Transit {
                from: transit.from.map(Id::Place),
                to: Id::Place(transit.to),
            });
            NodeKind::Transition {
                fairness,
                transits: transits.collect(),
                enabled: transition.is_enabled(initial),
            }
        }
    }
}
