//! Lowers a model's `let`s and specs: resolves names, checks the rules, then builds each spec.

mod build;
mod resolve;
mod rules;

use std::sync::Arc;

use adammc_model::{Atom, Formula, Node, TransitionId};
use adammc_network::Builtin;
use rustc_hash::FxHashMap;

use self::rules::Summary;
use super::{Draft, Resolver, Scope, Symbol};
use crate::Code;
use crate::diagnostic::Findings;
use crate::order::dependency_order;
use crate::outline::{Definition, Definitions, Operator, Span, Structure};

/// How many nodes all specs of one model may have together.
const MAX_MODEL_NODES: usize = 2_000_000;

pub(crate) struct Formulas {
    lets: Vec<Let>,
    /// `None` for a spec with an error, and for all specs of a model with one.
    pub(crate) specs: Vec<Option<LoweredSpec>>,
    pub(crate) scope: Scope,
    pub(crate) findings: Findings,
}

#[derive(Clone, Debug)]
pub(crate) struct LoweredSpec {
    pub(crate) formula: Arc<Formula>,
    /// By node.
    pub(crate) spans: Arc<[Span]>,
}

/// A formula in postfix order, with its names resolved.
type Body = Vec<(Op, Span)>;

enum Op {
    /// Its error has been reported.
    Broken,
    Leaf(Node, Reach),
    /// A label that several nodes bear.
    Any(Vec<Atom>),
    Builtin(Builtin),
    /// `hop(x, y)`, by the hop that no drain forces.
    Hop(TransitionId),
    /// The built-in `safe`.
    Safe,
    Let(usize),
    /// With its number of operands.
    Operator(Operator, usize),
}

/// Where an atom makes sense.
#[derive(Clone, Copy)]
enum Reach {
    Anywhere,
    /// Outside `A`; with its name for a message.
    Run(&'static str),
    /// A switch, which outside `A` is always true.
    Chain,
    /// `dropped`, which has a meaning only under `A`.
    Packet,
}

struct Let {
    body: Body,
    /// `None` if it has an error, or uses a `let` that has.
    summary: Option<Summary>,
}

pub(crate) fn lower_formulas(
    structure: &Structure,
    draft: &Draft,
    definitions: &Definitions,
) -> Formulas {
    let mut resolver = Resolver::within(structure, draft, None);
    resolver.findings = definitions.findings.clone();
    let lets = lower_lets(draft, &definitions.lets, &mut resolver);
    let mut first_specs = FxHashMap::default();
    let mut room = MAX_MODEL_NODES;
    let mut specs = Vec::new();
    for (index, spec) in definitions.specs.iter().enumerate() {
        resolver.scope.declarations.insert(Symbol::Spec(index), spec.name.span);
        let first = *first_specs.entry(&spec.name.text).or_insert(index);
        if first != index && !is_unnamed(spec) {
            resolver.duplicate(&spec.name, Symbol::Spec(first));
        }
        let lowered = lower_spec(draft, &lets, spec, &mut resolver, &mut room);
        specs.push(lowered.filter(|_| first == index));
    }
    Formulas { lets, specs, scope: resolver.scope, findings: resolver.findings }
}

/// Lowers a spec that is not among the model's own.
pub(crate) fn lower_extra_spec(
    structure: &Structure,
    draft: &Draft,
    formulas: &Formulas,
    spec: &Definition,
    findings: &mut Findings,
) -> Option<LoweredSpec> {
    let mut resolver = Resolver::within(structure, draft, Some(&formulas.scope));
    let lowered = lower_spec(draft, &formulas.lets, spec, &mut resolver, &mut { MAX_MODEL_NODES });
    findings.append(resolver.findings);
    lowered
}

fn is_unnamed(definition: &Definition) -> bool {
    definition.is_damaged && definition.name.text.is_empty()
}

fn lower_spec(
    draft: &Draft,
    lets: &[Let],
    spec: &Definition,
    resolver: &mut Resolver,
    room: &mut usize,
) -> Option<LoweredSpec> {
    let body = resolve::body(draft, spec, resolver);
    let summary = rules::check(spec, &body, lets, &mut resolver.findings)?;
    if let Some(span) = summary.dropped_outside_flow {
        let message = "`dropped` speaks of one packet, so it stands under `A`: `A G !dropped`";
        resolver.findings.error(span, Code::MisusedName, message.to_owned());
        return None;
    }
    if let Some(span) = summary.switch_outside_flow {
        let message = "outside `A` a switch is always true; to speak of packets, write `A …`";
        resolver.findings.warning(span, Code::SwitchOutsideFlow, message.to_owned());
    }
    if !draft.is_valid() {
        return None;
    }
    let lowered = (*room > 0).then(|| build::spec(&draft.model, &body, lets, spec.quantifier));
    *room = room.saturating_sub(lowered.as_ref().map_or(0, |spec| spec.spans.len()));
    if *room == 0 {
        let message = format!(
            "with this one, the model's specs pass the limit of {MAX_MODEL_NODES} operators and atoms"
        );
        resolver.findings.error(spec.name.span, Code::Limit, message);
        return None;
    }
    lowered
}

fn lower_lets(draft: &Draft, definitions: &[Definition], resolver: &mut Resolver) -> Vec<Let> {
    for (index, definition) in definitions.iter().enumerate() {
        if !is_unnamed(definition) && !resolver.declare(&definition.name, Symbol::Let(index)) {
            resolver.scope.ambiguous.insert(definition.name.text.clone());
        }
    }
    let bodies = definitions.iter().map(|definition| resolve::body(draft, definition, resolver));
    let mut lets: Vec<Let> = bodies.map(|body| Let { body, summary: None }).collect();
    let (order, cycles) = dependency_order(lets.len(), |index| {
        let steps = lets[index].body.iter();
        steps.filter_map(
            |(op, span)| if let Op::Let(used) = op { Some((*used, *span)) } else { None },
        )
    });
    for cycle in cycles {
        let message = cycle.message(|index| &definitions[index].name.text);
        resolver.findings.error(cycle.at, Code::CyclicLet, message).related =
            Some((definitions[cycle.used].name.span, "the cycle starts here"));
    }
    for index in order {
        let (definition, body) = (&definitions[index], &lets[index].body);
        lets[index].summary = rules::check(definition, body, &lets, &mut resolver.findings);
    }
    lets
}
