//! The few nodes of a net that show why a run violates its spec.

use adammc_model::{
    Atom, Chain, Counterexample, Formula, Marking, Net, Node, PlaceId, Transition, TransitionId,
};

use super::flow::moves;
use super::{Element, distinct};

/// A spec that names more nodes than this says little about any one of them.
const MOST_NAMED: usize = 8;
/// Of the transitions that could clear a blocked chain's way, for each place.
const MOST_HELPERS: usize = 2;

/// A replayed counterexample, with what is known of its cause.
#[derive(Clone, Copy, Debug)]
pub struct Cause<'a> {
    pub run: &'a Counterexample,
    pub formula: &'a Formula,
    /// The steps that matter, as ascending indices into the run.
    pub key_steps: &'a [usize],
    /// The transitions whose fairness would make the spec hold.
    pub starved: &'a [TransitionId],
}

impl Cause<'_> {
    /// The most telling nodes come first.
    pub fn crux(&self, net: &Net) -> Vec<Element> {
        let last = self.key_steps.last().map(|&step| Element::Transition(self.run.steps[step]));
        let starved = self.starved.iter().copied().map(Element::Transition);
        let resting = self.run.marking_at(net, self.run.loop_start);
        // In an open run, a chain that has not moved on yet may still do so.
        let stay =
            self.run.chains.iter().filter(|it| !self.run.is_open || it.is_trapped(net, self.run));
        let blocked = stay.flat_map(|chain| self.blockade(net, chain, &resting));
        let steps = (0..self.key_steps.len()).rev().flat_map(|key| self.with_effects(net, key));
        distinct(last.into_iter().chain(self.named()).chain(blocked).chain(starved).chain(steps))
    }

    /// The nodes that the spec names, if they are few.
    pub fn named(&self) -> Vec<Element> {
        let mut named = Vec::new();
        for id in self.formula.subtree(self.formula.root()) {
            let Node::Atom(atom) = &self.formula[id] else { continue };
            match atom {
                &Atom::Place(place) => named.push(Element::Place(place)),
                &Atom::Fires(transition) => named.push(Element::Transition(transition)),
                Atom::Enabled(any) => named.extend(any.iter().copied().map(Element::Transition)),
                Atom::Compare(left, _, right) => {
                    let counts = left.counts.iter().chain(&right.counts);
                    named.extend(counts.map(|&(place, _)| Element::Place(place)));
                }
                Atom::Deadlock => {}
            }
        }
        Some(distinct(named)).filter(|named| named.len() <= MOST_NAMED).unwrap_or_default()
    }

    /// For a chain that comes to rest: its ways out, the places that bar them, and what would open them.
    fn blockade(&self, net: &Net, chain: &Chain, marking: &Marking) -> Vec<Element> {
        let (once, repeated) = chain.places(self.run.loop_start);
        let Some(&rest) = once.last().filter(|&rest| repeated.iter().all(|place| place == rest))
        else {
            return Vec::new();
        };
        let mut nodes = vec![Element::Place(rest)];
        let leads_out = |&id: &TransitionId| moves(&net[id]).any(|way| way.from == Some(rest));
        for id in net.transition_ids().filter(leads_out) {
            let exit = &net[id];
            nodes.push(Element::Transition(id));
            let lacking = exit.inputs.weighted().filter(|&(p, taken)| marking.tokens(p) < taken);
            let barring = exit.inhibitors.weighted().filter(|&(p, most)| marking.tokens(p) >= most);
            for (place, _) in lacking.chain(barring) {
                let helps = |&helper: &TransitionId| eased(&net[helper], exit).any(|p| p == place);
                let helpers = net.transition_ids().filter(helps).take(MOST_HELPERS);
                nodes.push(Element::Place(place));
                nodes.extend(helpers.map(Element::Transition));
            }
        }
        nodes
    }

    /// A key step with the places of the chains that it moves. Of one that takes no chain anywhere,
    /// also the places by which it allows a later key step.
    fn with_effects(&self, net: &Net, key: usize) -> Vec<Element> {
        let (step, later) = (self.key_steps[key], &self.key_steps[key + 1..]);
        let (id, chains) = (self.run.steps[step], &self.run.chains);
        let moves = chains.iter().flat_map(|chain| &chain.moves).filter(|made| made.step == step);
        let mut places: Vec<PlaceId> = moves.map(|made| made.to).collect();
        if chains.iter().all(|chain| chain.place_at(step) == chain.place_at(step + 1)) {
            let later = later.iter().map(|&later| &net[self.run.steps[later]]);
            places.extend(later.flat_map(|later| eased(&net[id], later)));
        }
        [Element::Transition(id)]
            .into_iter()
            .chain(places.into_iter().map(Element::Place))
            .collect()
    }
}

/// The places that `first` changes in favour of `second`.
fn eased<'a>(first: &'a Transition, second: &'a Transition) -> impl Iterator<Item = PlaceId> + 'a {
    let filled = first.produced().filter(|place| second.inputs.contains(place));
    filled.chain(first.consumed().filter(|place| second.inhibitors.contains(place)))
}
