//! The flow of a net: the places that carry chains, joined along the transits.

use adammc_model::{Net, PlaceId, Stranded, Transit, Transition};
use rustc_hash::FxHashSet;

use super::{Element, distinct};

/// What an arc of the flow does to a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    Moves,
    /// The transition takes the chain's place, and has no transit from it.
    Ends,
}

/// A transit from a place to itself leads nowhere, and is no part of the flow.
pub struct Flow<'a> {
    net: &'a Net,
    /// Also those that no chain reaches yet: a gap in the flow is worth seeing.
    places: FxHashSet<PlaceId>,
}

impl<'a> Flow<'a> {
    pub fn of(net: &'a Net) -> Self {
        let transits = net.transitions.iter().flat_map(|transition| &transition.transits);
        let ends = transits.flat_map(|transit| transit.from.into_iter().chain([transit.to]));
        Self { net, places: ends.chain(net.place_ids().filter(|&p| net[p].chain)).collect() }
    }

    /// For the arc from `place` to `transition`; `None` if it is no part of the flow.
    pub fn input(&self, place: PlaceId, transition: &Transition) -> Option<Passage> {
        if moves(transition).any(|transit| transit.from == Some(place)) {
            return Some(Passage::Moves);
        }
        let carries = self.net.stranded == Stranded::End && self.places.contains(&place);
        (carries && transition.strands(place)).then_some(Passage::Ends)
    }

    /// For the arc from `transition` to `place`; `None` if it is no part of the flow.
    pub fn output(&self, transition: &Transition, place: PlaceId) -> Option<Passage> {
        moves(transition).any(|transit| transit.to == place).then_some(Passage::Moves)
    }

    /// Each transition, followed by its places. Empty if no transit leads anywhere.
    pub fn nodes(&self) -> Vec<Element> {
        let net = self.net;
        if net.transitions.iter().flat_map(moves).next().is_none() {
            return Vec::new();
        }
        let mut nodes = Vec::new();
        for id in net.transition_ids() {
            let transition = &net[id];
            let inputs = transition.inputs.iter().filter(|&&p| self.input(p, transition).is_some());
            let places: Vec<PlaceId> =
                inputs.copied().chain(moves(transition).map(|transit| transit.to)).collect();
            if !places.is_empty() {
                nodes.push(Element::Transition(id));
                nodes.extend(places.into_iter().map(Element::Place));
            }
        }
        nodes.extend(net.place_ids().filter(|p| self.places.contains(p)).map(Element::Place));
        distinct(nodes)
    }
}

pub(super) fn moves(transition: &Transition) -> impl Iterator<Item = &Transit> {
    transition.transits.iter().filter(|transit| transit.from != Some(transit.to))
}
