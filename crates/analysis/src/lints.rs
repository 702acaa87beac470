//! Warnings about a model without errors. Each takes time linear in the model.

use adammc_model::{Net, PlaceId, Stranded, Transition, TransitionId};
use rustc_hash::FxHashSet;

use crate::diagnostic::{Findings, shown};
use crate::lower::{Draft, Formulas};
use crate::outline::{Body, Definitions, Structure};
use crate::{Code, Remedy, Severity, Symbol};

/// The most transits that are offered for a stranded chain.
const MAX_OFFERS: usize = 4;

pub(crate) fn unused_names(
    draft: &Draft,
    definitions: &Definitions,
    formulas: &Formulas,
    findings: &mut Findings,
) {
    let scopes = [&draft.scope, &formulas.scope];
    let uses = scopes.iter().flat_map(|scope| &scope.uses);
    let used: FxHashSet<Symbol> = uses.map(|&(_, symbol)| symbol).collect();
    let net = &draft.model.net;
    for (&symbol, &span) in scopes.iter().flat_map(|scope| &scope.declarations) {
        let name = match symbol {
            _ if used.contains(&symbol) => continue,
            Symbol::Place(place) if !net[place].chain => &net[place].name,
            Symbol::Switch(switch) => &net.places[switch.index()].name,
            Symbol::Let(index) => definitions.lets[index].name.text.as_str(),
            _ => continue,
        };
        let message = format!("{} {} is never used", symbol.kind(false).keyword(), shown(name));
        findings.warning(span, Code::Unused, message);
    }
}

/// Dead transitions and stranded chains. A network has none of either that are the user's doing.
pub(crate) fn behaviour(structure: &Structure, draft: &Draft, findings: &mut Findings) {
    let Body::Net(outline) = &structure.body else { return };
    let net = &draft.model.net;
    let markable = markable_places(net);
    let emptied = emptied_places(net);
    let obstacles: Vec<Option<String>> =
        net.transitions.iter().map(|it| obstacle(net, it, &markable, &emptied)).collect();
    let live = || net.transition_ids().filter(|id| obstacles[id.index()].is_none());
    let has_chain = chain_places(net, live());

    for (id, obstacle) in net.transition_ids().zip(&obstacles) {
        let span = draft.scope.declarations.get(&Symbol::Transition(id));
        if let Some((&span, obstacle)) = span.zip(obstacle.as_ref()) {
            let message = format!("{} can never fire: {obstacle}", shown(&net[id].name));
            findings.warning(span, Code::DeadTransition, message);
        }
    }
    // Who writes `stranded` has thought about it.
    let severity = if outline.stranded.is_empty() { Severity::Warning } else { Severity::Hint };
    for id in live() {
        stranded_chains(draft, id, &has_chain, severity, findings);
    }
}

/// A superset of the places that are ever marked: as if no token were ever taken.
fn markable_places(net: &Net) -> Vec<bool> {
    let mut takers = vec![Vec::new(); net.places.len()];
    let mut missing = Vec::with_capacity(net.transitions.len());
    let mut pending: Vec<PlaceId> =
        net.place_ids().filter(|&place| net[place].is_marked()).collect();
    for (index, transition) in net.transitions.iter().enumerate() {
        transition.inputs.iter().for_each(|input| takers[input.index()].push(index));
        missing.push(transition.inputs.len() + transition.inputs.heavy().count());
        if transition.inputs.is_empty() {
            pending.extend(&transition.outputs);
        }
    }
    let mut markable = vec![false; net.places.len()];
    while let Some(place) = pending.pop() {
        if !std::mem::replace(&mut markable[place.index()], true) {
            for &taker in &takers[place.index()] {
                missing[taker] -= 1;
                if missing[taker] == 0 {
                    pending.extend(&net.transitions[taker].outputs);
                }
            }
        }
    }
    markable
}

/// The places that some transition takes a token from for good.
fn emptied_places(net: &Net) -> Vec<bool> {
    let mut emptied = vec![false; net.places.len()];
    let mut last_filler = vec![usize::MAX; net.places.len()];
    for (index, transition) in net.transitions.iter().enumerate() {
        transition.outputs.iter().for_each(|output| last_filler[output.index()] = index);
        for input in &transition.inputs {
            emptied[input.index()] |= last_filler[input.index()] != index;
        }
    }
    emptied
}

/// Why the transition can never fire, if the structure shows it.
fn obstacle(
    net: &Net,
    transition: &Transition,
    markable: &[bool],
    emptied: &[bool],
) -> Option<String> {
    let name = |place: PlaceId| shown(&net[place].name);
    if let Some((place, weight)) = transition.inputs.heavy().next() {
        return Some(format!("it needs {weight} tokens on {}", name(place)));
    }
    if let Some(&place) = transition.inputs.iter().find(|place| !markable[place.index()]) {
        return Some(format!("{} is never marked", name(place)));
    }
    let inputs: FxHashSet<_> =
        transition.inhibitors.iter().take(1).flat_map(|_| &transition.inputs).collect();
    transition.inhibitors.iter().find_map(|&place| {
        if inputs.contains(&place) {
            Some(format!("it needs {} both marked and empty", name(place)))
        } else {
            (net[place].is_marked() && !emptied[place.index()])
                .then(|| format!("{} is never empty", name(place)))
        }
    })
}

/// The places that a chain can reach along the transits of these transitions.
fn chain_places(net: &Net, transitions: impl Iterator<Item = TransitionId>) -> Vec<bool> {
    let mut next = vec![Vec::new(); net.places.len()];
    let mut pending: Vec<PlaceId> = net.place_ids().filter(|&place| net[place].chain).collect();
    for transit in transitions.flat_map(|id| &net[id].transits) {
        transit.from.map_or(&mut pending, |from| &mut next[from.index()]).push(transit.to);
    }
    let mut has_chain = vec![false; net.places.len()];
    while let Some(place) = pending.pop() {
        has_chain[place.index()] = true;
        pending.append(&mut next[place.index()]);
    }
    has_chain
}

fn stranded_chains(
    draft: &Draft,
    id: TransitionId,
    has_chain: &[bool],
    severity: Severity,
    findings: &mut Findings,
) {
    let (net, transition) = (&draft.model.net, &draft.model.net[id]);
    let moved: FxHashSet<PlaceId> = transition.transits.iter().filter_map(|it| it.from).collect();
    let mut outputs = None;
    for (&from, &span) in
        transition.inputs.iter().zip(&draft.origins.transitions[id.index()].inputs)
    {
        if !has_chain[from.index()] || moved.contains(&from) {
            continue;
        }
        let message = format!(
            "a chain in {} is stranded when {} fires: it has no transit from there, so {}",
            shown(&net[from].name),
            shown(&transition.name),
            match net.stranded {
                Stranded::End => "the chain ends",
                Stranded::Wait => "the chain stays behind",
            }
        );
        let outputs: &FxHashSet<_> =
            outputs.get_or_insert_with(|| transition.outputs.iter().collect());
        let targets = if outputs.contains(&from) { &[from] } else { &transition.outputs[..] };
        let offers = targets.iter().take(MAX_OFFERS);
        let finding = findings.warning(span, Code::StrandedChain, message);
        finding.severity = severity;
        finding.remedies =
            offers.map(|&to| Remedy::AddTransit { transition: id, from, to }).collect();
    }
}
