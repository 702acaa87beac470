//! What the arcs alone tell about a net.
//!
//! Each fact holds for every run up to its first overflow. That is enough: `holds` waits for a
//! proof of safety, and a counterexample is replayed.

mod invariants;
mod recurrence;
mod subnet;

use adammc_model::{Net, PlaceId, TransitionId};

pub(crate) use invariants::proves_safety;
pub(crate) use recurrence::{Recurrence, keep_recurrent};
pub(crate) use subnet::Subnet;

/// The transitions at each place, and the places at each transition that it changes.
pub(crate) struct Arcs {
    pub(crate) places: Vec<PlaceArcs>,
    pub(crate) effects: Vec<Effect>,
}

#[derive(Clone, Default)]
pub(crate) struct PlaceArcs {
    /// Those with the place as an input, whether or not they put the token back.
    pub(crate) readers: Vec<TransitionId>,
    pub(crate) inhibited: Vec<TransitionId>,
    pub(crate) consumers: Vec<TransitionId>,
    pub(crate) producers: Vec<TransitionId>,
}

pub(crate) struct Effect {
    pub(crate) consumed: Vec<PlaceId>,
    pub(crate) produced: Vec<PlaceId>,
}

impl PlaceArcs {
    pub(crate) fn changers(&self) -> impl Iterator<Item = TransitionId> + '_ {
        self.consumers.iter().chain(&self.producers).copied()
    }

    pub(crate) fn changes(&self) -> bool {
        self.changers().next().is_some()
    }
}

impl Effect {
    pub(crate) fn changed(&self) -> impl Iterator<Item = PlaceId> + '_ {
        self.consumed.iter().chain(&self.produced).copied()
    }

    /// The transition leaves the marking as it is.
    pub(crate) fn is_neutral(&self) -> bool {
        self.changed().next().is_none()
    }
}

impl Arcs {
    pub(crate) fn new(net: &Net) -> Self {
        let mut places = vec![PlaceArcs::default(); net.places.len()];
        let mut effects = Vec::with_capacity(net.transitions.len());
        for t in net.transition_ids() {
            let transition = &net[t];
            let effect = Effect {
                consumed: transition.consumed().collect(),
                produced: transition.produced().collect(),
            };
            transition.inputs.iter().for_each(|p| places[p.index()].readers.push(t));
            transition.inhibitors.iter().for_each(|p| places[p.index()].inhibited.push(t));
            effect.consumed.iter().for_each(|p| places[p.index()].consumers.push(t));
            effect.produced.iter().for_each(|p| places[p.index()].producers.push(t));
            effects.push(effect);
        }
        Self { places, effects }
    }
}

impl std::ops::Index<PlaceId> for Arcs {
    type Output = PlaceArcs;

    #[inline]
    fn index(&self, place: PlaceId) -> &PlaceArcs {
        &self.places[place.index()]
    }
}

impl std::ops::Index<TransitionId> for Arcs {
    type Output = Effect;

    #[inline]
    fn index(&self, transition: TransitionId) -> &Effect {
        &self.effects[transition.index()]
    }
}
