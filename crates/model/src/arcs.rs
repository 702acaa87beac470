//! The weighted arcs of one kind at a transition.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use rustc_hash::FxHashMap;

use crate::PlaceId;

/// More arcs than this get an index, so that asking about each of them stays linear.
const FEW: usize = 32;

/// Each place stands once, with a weight of at least 1. It derefs to the places.
#[derive(Clone, Debug, Default)]
pub struct Arcs {
    places: Vec<PlaceId>,
    /// Empty while all weights are 1.
    weights: Vec<u32>,
    /// The weights by place, unless the arcs are few. It is boxed, as most arcs have none.
    index: Option<Box<FxHashMap<PlaceId, u32>>>,
}

impl Arcs {
    pub fn push(&mut self, place: PlaceId) {
        self.push_weighted(place, 1);
    }

    /// A weight of 0 is no arc.
    pub fn push_weighted(&mut self, place: PlaceId, weight: u32) {
        if weight == 0 {
            return;
        }
        if weight > 1 || !self.weights.is_empty() {
            self.weights.resize(self.places.len(), 1);
            self.weights.push(weight);
        }
        self.places.push(place);
        match &mut self.index {
            Some(index) => _ = index.insert(place, weight),
            None => self.index_if_many(),
        }
    }

    fn index_if_many(&mut self) {
        self.index = (self.places.len() > FEW).then(|| Box::new(self.weighted().collect()));
    }

    /// 0 for a place without an arc.
    #[inline]
    pub fn weight(&self, place: PlaceId) -> u32 {
        match &self.index {
            Some(index) => index.get(&place).copied().unwrap_or(0),
            None => self.weighted().find(|arc| arc.0 == place).map_or(0, |(_, weight)| weight),
        }
    }

    /// Takes the place of the slice's method, which would look at every arc.
    #[inline]
    pub fn contains(&self, place: &PlaceId) -> bool {
        match &self.index {
            Some(index) => index.contains_key(place),
            None => self.places.contains(place),
        }
    }

    #[inline]
    pub fn weighted(&self) -> impl Iterator<Item = (PlaceId, u32)> + Clone + '_ {
        let weight = |index| self.weights.get(index).copied().unwrap_or(1);
        self.places.iter().enumerate().map(move |(index, &place)| (place, weight(index)))
    }

    /// The arcs whose weight is above 1.
    pub fn heavy(&self) -> impl Iterator<Item = (PlaceId, u32)> + '_ {
        self.places.iter().copied().zip(self.weights.iter().copied()).filter(|arc| arc.1 > 1)
    }

    #[inline]
    pub fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }
}

impl PartialEq for Arcs {
    fn eq(&self, other: &Self) -> bool {
        self.places == other.places && self.weights == other.weights
    }
}

impl Eq for Arcs {}

impl Hash for Arcs {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.places, &self.weights).hash(state);
    }
}

impl Deref for Arcs {
    type Target = [PlaceId];

    #[inline]
    fn deref(&self) -> &[PlaceId] {
        &self.places
    }
}

impl<'a> IntoIterator for &'a Arcs {
    type Item = &'a PlaceId;
    type IntoIter = std::slice::Iter<'a, PlaceId>;

    fn into_iter(self) -> Self::IntoIter {
        self.places.iter()
    }
}

impl From<Vec<PlaceId>> for Arcs {
    fn from(places: Vec<PlaceId>) -> Self {
        let mut arcs = Self { places, ..Self::default() };
        arcs.index_if_many();
        arcs
    }
}

impl Extend<PlaceId> for Arcs {
    fn extend<I: IntoIterator<Item = PlaceId>>(&mut self, places: I) {
        places.into_iter().for_each(|place| self.push(place));
    }
}

impl FromIterator<PlaceId> for Arcs {
    fn from_iter<I: IntoIterator<Item = PlaceId>>(places: I) -> Self {
        Vec::from_iter(places).into()
    }
}

impl FromIterator<(PlaceId, u32)> for Arcs {
    fn from_iter<I: IntoIterator<Item = (PlaceId, u32)>>(weighted: I) -> Self {
        let mut arcs = Self::default();
        weighted.into_iter().for_each(|(place, weight)| arcs.push_weighted(place, weight));
        arcs
    }
}
