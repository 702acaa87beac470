//! Transits as the writers need them, and chains that end in a format where chains only wait.

use std::collections::BTreeMap;

use adammc_model::{
    Atom, Formula, Net, Node, NodeId, PlaceId, Stranded, Transit, Transition, TransitionId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::Pool;
use super::node_names::NodeNames;

/// Each source with its targets. New chains come first.
pub(super) fn by_source(transition: &Transition) -> BTreeMap<Option<PlaceId>, Vec<PlaceId>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for transit in &transition.transits {
        groups.entry(transit.from).or_default().push(transit.to);
    }
    groups
}

/// Where a transition can end a chain that, if it waited instead, another one could move on.
pub(super) fn chain_ends(net: &Net) -> Vec<(TransitionId, PlaceId)> {
    if net.stranded == Stranded::Wait {
        return Vec::new();
    }
    let mut next: FxHashMap<Option<PlaceId>, Vec<PlaceId>> = FxHashMap::default();
    for transit in net.transitions.iter().flat_map(|t| &t.transits) {
        next.entry(transit.from).or_default().push(transit.to);
    }
    let mut pending: Vec<PlaceId> = net.place_ids().filter(|&p| net[p].chain).collect();
    pending.extend(next.get(&None).into_iter().flatten());
    let mut passable = FxHashSet::default();
    while let Some(place) = pending.pop() {
        if let Some(targets) = next.remove(&Some(place)) {
            passable.insert(place);
            pending.extend(targets);
        }
    }
    let mut ends = Vec::new();
    for id in net.transition_ids() {
        let moved: FxHashSet<_> = net[id].transits.iter().filter_map(|it| it.from).collect();
        let stranded = net[id].inputs.iter().filter(|p| passable.contains(p) && !moved.contains(p));
        ends.extend(stranded.map(|&place| (id, place)));
    }
    ends
}

/// Makes each of `ends` a transit to a place that no chain leaves, and returns `formula` with that
/// last step hidden from it.
///
/// Such a place is always marked, and only transitions that share an input already take it, so
/// the runs of every kind stay the same.
pub(super) fn park_ended_chains(
    net: &mut Net,
    ends: &[(TransitionId, PlaceId)],
    formula: &Formula,
    pool: &mut Pool,
) -> NodeId {
    let mut namer = NodeNames::new(net, |_| None).namer;
    let mut parks: FxHashMap<PlaceId, PlaceId> = FxHashMap::default();
    let mut ended_by: FxHashMap<TransitionId, Vec<PlaceId>> = FxHashMap::default();
    for &(id, place) in ends {
        let name = format!("{}_ended", net[place].name);
        let park = *parks.entry(place).or_insert_with(|| net.add_place(namer.fresh(&name), 1));
        let transition = &mut net.transitions[id.index()];
        transition.inputs.push(park);
        transition.outputs.push(park);
        transition.transits.push(Transit { from: Some(place), to: park });
        ended_by.entry(id).or_default().push(place);
    }
    let at = |pool: &mut Pool, place| pool.add(Node::Atom(Atom::Place(place)));
    let on_chain = |pool: &mut Pool, node: &Node| match node {
        &Node::Atom(Atom::Place(place)) => {
            let either = [place, *parks.get(&place)?].map(|p| at(pool, p));
            Some(pool.add(Node::Or(either.to_vec())))
        }
        Node::Atom(Atom::Fires(transition)) => {
            let ending = ended_by.get(transition)?.iter().map(|&p| at(pool, p)).collect();
            let ending = pool.add(Node::Or(ending));
            let both = vec![pool.add(node.clone()), pool.add(Node::Not(ending))];
            Some(pool.add(Node::And(both)))
        }
        _ => None,
    };
    pool.copy(formula, &formula.same_clock(formula.root()), |pool, node| {
        let &Node::AllChains(body) = node else { return None };
        let body = pool.copy(formula, &formula.subtree(body), on_chain);
        Some(pool.add(Node::AllChains(body)))
    })
}
