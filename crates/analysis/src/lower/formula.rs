//! Lowers a model's `let`s and specs: resolves names, checks the rules, then builds each spec.

mod advice;
mod build;
mod resolve;
mod rules;
mod traits;

use std::sync::Arc;

use adammc_model::{Atom, Formula, Node, TransitionId};
use adammc_network::Builtin;
use rustc_hash::FxHashMap;

use self::advice::Advisor;
use self::resolve::UnknownNames;
use self::rules::Summary;
use self::traits::Traits;
use super::{Draft, Resolver, Scope, Symbol};
use crate::Code;
use crate::caveat::Doubt;
use crate::diagnostic::Findings;
use crate::order::dependency_order;
use crate::outline::{Definition, Definitions, Operator, Span, Structure};

/// How many nodes all specs of one model may have together.
const MAX_MODEL_NODES: usize = 2_000_000;

pub(crate) struct Formulas {
    lets: Vec<Let>,
    /// `None` for a spec with an error, and for all specs of a model with one.
    pub(crate) specs: Vec<Option<LoweredSpec>>,
    /// Of all specs, in nodes.
    pub(crate) size: usize,
    pub(crate) scope: Scope,
    pub(crate) findings: Findings,
}

#[derive(Clone, Debug)]
pub(crate) struct LoweredSpec {
    pub(crate) formula: Arc<Formula>,
    /// By node.
    pub(crate) spans: Arc<[Span]>,
    pub(crate) doubts: Arc<[Doubt]>,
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
    /// The original tool's `updateStart`.
    Unstarted,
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

/// What a node counts towards the limits: a long list of places or transitions is worth many.
fn size_of_node(node: &Node) -> usize {
    const ENTRIES_PER_NODE: usize = 4;
    let entries = match node {
        Node::Atom(Atom::Enabled(transitions)) => transitions.len(),
        Node::Atom(Atom::Compare(left, _, right)) => left.counts.len() + right.counts.len(),
        _ => 0,
    };
    1 + entries / ENTRIES_PER_NODE
}

struct Let {
    body: Body,
    /// `None` if it has an error, or uses a `let` that has.
    summary: Option<Summary>,
    traits: Traits,
}

pub(crate) fn lower_formulas(
    structure: &Structure,
    draft: &Draft,
    definitions: &Definitions,
) -> Formulas {
    let mut resolver = Resolver::within(structure, draft, None);
    resolver.findings = definitions.findings.clone();
    let (lets, unknown_names) = lower_lets(draft, definitions, &mut resolver);
    let mut lowering = Lowering::new(draft, &lets, unknown_names, resolver);
    let mut first_specs = FxHashMap::default();
    let mut specs = Vec::new();
    for (index, spec) in definitions.specs.iter().enumerate() {
        lowering.resolver.scope.declarations.insert(Symbol::Spec(index), spec.name.span);
        let first = *first_specs.entry(&spec.name.text).or_insert(index);
        if first != index && !is_unnamed(spec) {
            lowering.resolver.duplicate(&spec.name, Symbol::Spec(first));
        }
        specs.push(lowering.spec(spec).filter(|_| first == index));
    }
    let Lowering { resolver: Resolver { scope, findings, .. }, room, .. } = lowering;
    Formulas { lets, specs, size: MAX_MODEL_NODES - room, scope, findings }
}

/// Lowers the one spec of `extra`, which is not among the model's own.
pub(crate) fn lower_extra_spec(
    structure: &Structure,
    draft: &Draft,
    formulas: &Formulas,
    extra: &Definitions,
) -> (Option<LoweredSpec>, Findings) {
    let mut resolver = Resolver::within(structure, draft, Some(&formulas.scope));
    resolver.findings = extra.findings.clone();
    let unknown_names = resolve::skipped_names(draft, &extra.skipped_names, &mut resolver);
    let mut lowering = Lowering::new(draft, &formulas.lets, unknown_names, resolver);
    (lowering.spec(&extra.specs[0]), lowering.resolver.findings)
}

fn is_unnamed(definition: &Definition) -> bool {
    definition.is_damaged && definition.name.text.is_empty()
}

struct Lowering<'a, 'b> {
    draft: &'a Draft,
    lets: &'a [Let],
    unknown_names: UnknownNames,
    resolver: Resolver<'b>,
    advisor: Advisor<'a>,
    /// What is left of [`MAX_MODEL_NODES`].
    room: usize,
}

impl<'a, 'b> Lowering<'a, 'b> {
    fn new(
        draft: &'a Draft,
        lets: &'a [Let],
        unknown_names: UnknownNames,
        resolver: Resolver<'b>,
    ) -> Self {
        let advisor = Advisor::new(draft, resolver.format());
        Self { draft, lets, unknown_names, resolver, advisor, room: MAX_MODEL_NODES }
    }

    fn spec(&mut self, spec: &Definition) -> Option<LoweredSpec> {
        let body = resolve::body(self.draft, spec, &mut self.resolver);
        let findings = &mut self.resolver.findings;
        let summary = rules::check(spec, &body, self.lets, findings)?;
        if let Some(span) = summary.dropped_outside_flow {
            let message = "`dropped` speaks of one packet, so it stands under `A`: `A G !dropped`";
            findings.error(span, Code::MisusedName, message.to_owned());
            return None;
        }
        if self.unknown_names.are_in(spec) {
            return None;
        }
        let traits = self.advisor.traits(spec, &body, self.lets);
        let mut doubts = self.advisor.advise(spec, &traits, findings);
        if !self.draft.is_valid() {
            return None;
        }
        let model = &self.draft.model;
        let Some((formula, spans)) =
            build::spec(model, &body, self.lets, spec.quantifier, &mut self.room)
        else {
            let message = format!(
                "with this one, the model's specs pass the limit of {MAX_MODEL_NODES} operators and atoms"
            );
            findings.error(spec.name.span, Code::Limit, message);
            return None;
        };
        doubts.extend(advice::empty_range(&traits, &formula));
        Some(LoweredSpec { formula: Arc::new(formula), spans: spans.into(), doubts: doubts.into() })
    }
}

/// Also looks up the names that only empty ranges have, as those may be `let`s.
fn lower_lets(
    draft: &Draft,
    all: &Definitions,
    resolver: &mut Resolver,
) -> (Vec<Let>, UnknownNames) {
    let definitions = &all.lets;
    for (index, definition) in definitions.iter().enumerate() {
        if !is_unnamed(definition) && !resolver.declare(&definition.name, Symbol::Let(index)) {
            resolver.scope.ambiguous.insert(definition.name.text.clone());
        }
    }
    let unknown_names = resolve::skipped_names(draft, &all.skipped_names, resolver);
    let bodies = definitions.iter().map(|definition| resolve::body(draft, definition, resolver));
    let mut lets: Vec<Let> =
        bodies.map(|body| Let { body, summary: None, traits: Traits::default() }).collect();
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
    let advisor = Advisor::new(draft, resolver.format());
    for index in order {
        let (definition, body) = (&definitions[index], &lets[index].body);
        let summary = rules::check(definition, body, &lets, &mut resolver.findings);
        lets[index].traits = advisor.traits(definition, body, &lets);
        lets[index].summary = summary.filter(|_| !unknown_names.are_in(definition));
    }
    (lets, unknown_names)
}
