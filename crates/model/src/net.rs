//! Safe Petri nets with transits, and their firing rule.

use std::ops::Index;

use fixedbitset::FixedBitSet;

use crate::index_type;

index_type!(
    /// An index into [`Net::places`].
    PlaceId
);
index_type!(
    /// An index into [`Net::transitions`].
    TransitionId
);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Net {
    pub name: String,
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
    pub runs: Runs,
    pub stranded: Stranded,
    /// The file certifies that the net is safe, as a PNML `nupn` section does.
    pub declared_safe: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub name: String,
    pub marked: bool,
    /// A chain starts here with the run. Only a marked place may have one.
    pub chain: bool,
}

/// No list holds an entry twice. A transit leads from an input, or nowhere, to an output.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transition {
    pub name: String,
    pub fairness: Fairness,
    pub inputs: Vec<PlaceId>,
    pub outputs: Vec<PlaceId>,
    pub inhibitors: Vec<PlaceId>,
    pub transits: Vec<Transit>,
    /// The inputs whose weight is above 1. In a safe net they never enable the transition.
    pub heavy_inputs: Vec<(PlaceId, u32)>,
    /// The outputs whose weight is above 1. Firing the transition makes the net unsafe.
    pub heavy_outputs: Vec<(PlaceId, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Transit {
    /// `None` starts a new chain.
    pub from: Option<PlaceId>,
    pub to: PlaceId,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Fairness {
    #[default]
    None,
    Weak,
    Strong,
}

/// Which runs count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Runs {
    /// A run stops only in a deadlock.
    #[default]
    Interleaving,
    /// No transition stays enabled while it and all that share an input with it rest.
    Concurrent,
    /// A run may stop anywhere.
    All,
}

/// What becomes of a chain whose place is an input of a transition that has no transit from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Stranded {
    #[default]
    End,
    Wait,
}

/// The set of marked places.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Marking(FixedBitSet);

/// A firing put a second token on this place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflow(pub PlaceId);

impl Marking {
    #[inline]
    pub fn contains(&self, place: PlaceId) -> bool {
        self.0.contains(place.index())
    }

    pub fn places(&self) -> impl Iterator<Item = PlaceId> + '_ {
        self.0.ones().map(PlaceId::new)
    }
}

impl Net {
    pub fn add_place(&mut self, name: impl Into<String>, marked: bool) -> PlaceId {
        self.places.push(Place { name: name.into(), marked, chain: false });
        PlaceId::new(self.places.len() - 1)
    }

    pub fn add_transition(&mut self, transition: Transition) -> TransitionId {
        self.transitions.push(transition);
        TransitionId::new(self.transitions.len() - 1)
    }

    pub fn place_ids(&self) -> impl ExactSizeIterator<Item = PlaceId> + use<> {
        (0..self.places.len()).map(PlaceId::new)
    }

    pub fn transition_ids(&self) -> impl ExactSizeIterator<Item = TransitionId> + use<> {
        (0..self.transitions.len()).map(TransitionId::new)
    }

    pub fn initial_marking(&self) -> Marking {
        let mut marked = FixedBitSet::with_capacity(self.places.len());
        marked.extend(self.place_ids().filter(|&p| self[p].marked).map(PlaceId::index));
        Marking(marked)
    }

    pub fn enabled<'a>(&'a self, marking: &'a Marking) -> impl Iterator<Item = TransitionId> + 'a {
        self.transition_ids().filter(|&t| self[t].is_enabled(marking))
    }
}

impl Transition {
    #[inline]
    pub fn is_enabled(&self, marking: &Marking) -> bool {
        self.inputs.iter().all(|&p| marking.contains(p))
            && !self.inhibitors.iter().any(|&p| marking.contains(p))
            && self.heavy_inputs.is_empty()
    }

    /// Fires an enabled transition. After an overflow the marking means nothing.
    #[inline]
    pub fn fire(&self, marking: &mut Marking) -> Result<(), Overflow> {
        if let Some(&(place, _)) = self.heavy_outputs.first() {
            return Err(Overflow(place));
        }
        for input in &self.inputs {
            marking.0.remove(input.index());
        }
        for &output in &self.outputs {
            if marking.0.put(output.index()) {
                return Err(Overflow(output));
            }
        }
        Ok(())
    }

    /// Where the transits from a place lead; with `None`, where new chains start.
    #[inline]
    pub fn targets(&self, from: Option<PlaceId>) -> impl Iterator<Item = PlaceId> + '_ {
        self.transits.iter().filter(move |transit| transit.from == from).map(|transit| transit.to)
    }

    /// Whether a chain in this place is left behind by a firing.
    #[inline]
    pub fn strands(&self, place: PlaceId) -> bool {
        self.inputs.contains(&place) && self.targets(Some(place)).next().is_none()
    }

    /// The places that a firing empties.
    pub fn consumed(&self) -> impl Iterator<Item = PlaceId> + '_ {
        self.inputs.iter().copied().filter(|p| !self.outputs.contains(p))
    }

    /// The places that a firing fills.
    pub fn produced(&self) -> impl Iterator<Item = PlaceId> + '_ {
        self.outputs.iter().copied().filter(|p| !self.inputs.contains(p))
    }
}

impl Index<PlaceId> for Net {
    type Output = Place;

    #[inline]
    fn index(&self, id: PlaceId) -> &Place {
        &self.places[id.index()]
    }
}

impl Index<TransitionId> for Net {
    type Output = Transition;

    #[inline]
    fn index(&self, id: TransitionId) -> &Transition {
        &self.transitions[id.index()]
    }
}
