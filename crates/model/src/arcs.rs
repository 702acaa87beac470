//! The weighted arcs of one kind at a transition.

use std::ops::Deref;

use crate::PlaceId;

/// Each place stands once, with a weight of at least 1. It derefs to the places.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arcs {
    places: Vec<PlaceId>,
    /// Empty while all weights are 1.
    weights: Vec<u32>,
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
    }

    /// 0 for a place without an arc.
    #[inline]
    pub fn weight(&self, place: PlaceId) -> u32 {
        self.weighted().find(|&(own, _)| own == place).map_or(0, |(_, weight)| weight)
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
        Self { places, weights: Vec::new() }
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
