//! From outlines to models and formulas. Nothing here knows of offsets or of salsa.

mod formula;
mod net;
mod network;
mod scope;
mod transition;

use std::sync::Arc;

use adammc_formats::Topology;
use adammc_model::Net;
use adammc_network::{Model, Rule, SwitchId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::formula::{Formulas, LoweredSpec, lower_extra_spec, lower_formulas};
use self::scope::Resolver;
pub(crate) use self::scope::Scope;
use crate::caveat::{Doubt, DoubtKind};
use crate::diagnostic::Findings;
use crate::outline::{Body, Span, Structure};
use crate::{Annotations, Code, Symbol, SymbolKind};

/// A model as far as it is understood.
pub(crate) struct Draft {
    /// Upholds the model's invariants even with errors, but is then a guess.
    pub(crate) model: Model,
    pub(crate) annotations: Arc<Annotations>,
    /// What a network's `from` leads to.
    pub(crate) topology: Option<Arc<Topology>>,
    pub(crate) scope: Scope,
    pub(crate) origins: Origins,
    /// What each verdict on the model is to be told with.
    pub(crate) doubts: Arc<[Doubt]>,
    pub(crate) findings: Findings,
}

/// The net that a `from` leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Imported {
    pub(crate) net: Arc<Net>,
    pub(crate) annotations: Arc<Annotations>,
    pub(crate) is_valid: bool,
}

/// Where the parts of a model that have no name are written.
#[derive(Default)]
pub(crate) struct Origins {
    /// By transition; empty for an imported one.
    pub(crate) transitions: Vec<TransitionOrigins>,
    /// Under both directions.
    pub(crate) links: FxHashMap<Rule, Span>,
    /// The `forward` that has the rule, or else the first `upd` that adds it.
    pub(crate) rules: FxHashMap<Rule, Span>,
    pub(crate) ingress: FxHashMap<SwitchId, Span>,
    pub(crate) unmatched: Option<Span>,
    pub(crate) updates: Vec<Span>,
}

/// In the order of the transition's own lists.
#[derive(Default)]
pub(crate) struct TransitionOrigins {
    pub(crate) inputs: SmallVec<[Span; 4]>,
    pub(crate) outputs: SmallVec<[Span; 4]>,
    pub(crate) transits: SmallVec<[Span; 4]>,
}

impl Draft {
    pub(crate) fn is_valid(&self) -> bool {
        self.findings.errors() == 0
    }
}

pub(crate) fn lower_structure(
    structure: &Structure,
    imported: Option<&Imported>,
    topology: Option<Arc<Topology>>,
) -> Draft {
    let annotations = imported.map_or(&structure.annotations, |imported| &imported.annotations);
    let mut resolver = Resolver::new(structure);
    let runs = at_most_once(&structure.runs, "runs", &mut resolver.findings).copied();
    let mut origins = Origins::default();
    let model = match &structure.body {
        Body::Net(outline) => {
            let mut net = net::lower(structure, outline, imported, &mut resolver, &mut origins);
            net.runs = runs.unwrap_or(net.runs);
            structure.annotations.apply_labels(&mut net);
            Model::from(net)
        }
        Body::Network(outline) => {
            let mut network =
                network::lower(outline, topology.as_deref(), &mut resolver, &mut origins);
            network.name = structure.name.text.to_string();
            network.runs = runs.unwrap_or_default();
            Model::from(network)
        }
        Body::Pnml(net, spans) => {
            resolver.adopt(net, spans);
            Model { net: Arc::clone(net), encoding: None }
        }
    };
    resolver.adopt_labels(&model.net);
    for (index, name) in structure.constants.iter().enumerate() {
        resolver.declare(name, Symbol::Constant(index));
    }
    let Resolver { scope, findings, mut doubts, .. } = resolver;
    doubts.extend(structure.empty_range.iter().map(|cause| {
        let message = format!("in the model, {cause}");
        Doubt { kind: DoubtKind::EmptyRangeInModel, message, span: None }
    }));
    let (annotations, doubts) = (Arc::clone(annotations), doubts.into());
    Draft { model, annotations, topology, scope, origins, doubts, findings }
}

fn at_most_once<'a, T>(
    items: &'a [(T, Span)],
    word: &str,
    findings: &mut Findings,
) -> Option<&'a T> {
    let ((value, first), rest) = items.split_first()?;
    for &(_, span) in rest {
        let message = format!("a model has at most one `{word}`");
        findings.error(span, Code::Repeated, message).related = Some((*first, "the first one"));
    }
    Some(value)
}
