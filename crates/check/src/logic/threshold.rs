//! A comparison of token counts in the one form that the engines need.

use std::collections::BTreeMap;

use adammc_model::{PlaceId, Term};

/// True when the weights of the places that are as wanted add up to `bound` or more.
pub(crate) struct Threshold {
    /// A place, whether it is wanted marked, and its weight.
    pub(crate) terms: Vec<(PlaceId, bool, usize)>,
    pub(crate) bound: usize,
}

impl Threshold {
    /// `left >= right` in a safe net; `fixed` knows the places that never change.
    pub(crate) fn new(left: &Term, right: &Term, fixed: impl Fn(PlaceId) -> Option<bool>) -> Self {
        let (mut weights, mut bound) = (BTreeMap::<PlaceId, i128>::new(), 0i128);
        for (term, sign) in [(left, 1), (right, -1)] {
            bound -= sign * i128::from(term.constant);
            for &(place, factor) in &term.counts {
                let factor = sign * i128::from(factor);
                match fixed(place) {
                    Some(marked) => bound -= factor * i128::from(marked),
                    None => *weights.entry(place).or_default() += factor,
                }
            }
        }
        weights.retain(|_, weight| *weight != 0);
        bound -= weights.values().filter(|&&weight| weight < 0).sum::<i128>();
        let total: i128 = weights.values().map(|weight| weight.abs()).sum();
        let terms = weights.into_iter().map(|(p, w)| (p, w > 0, w.unsigned_abs() as usize));
        Self { terms: terms.collect(), bound: bound.clamp(0, total + 1) as usize }
    }

    pub(crate) fn constant(&self) -> Option<bool> {
        let total: usize = self.terms.iter().map(|&(_, _, weight)| weight).sum();
        (self.bound == 0 || self.bound > total).then_some(self.bound == 0)
    }
}
