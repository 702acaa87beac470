//! What can still happen once a run has entered its loop.

use adammc_model::{Fairness, Net, PlaceId, TransitionId};
use fixedbitset::FixedBitSet;

use super::{Arcs, Subnet};

/// True of every run that counts.
pub(crate) struct Recurrence {
    /// All other transitions fire finitely often.
    pub(crate) possible: FixedBitSet,
    /// These fire infinitely often.
    pub(crate) certain: FixedBitSet,
    /// The value that a place keeps from some point on, where it is known.
    pub(crate) settled: Vec<Option<bool>>,
}

impl Recurrence {
    /// `resting` yields the places' values that all markings agree on in which no transition can
    /// change anything, if it finds out.
    pub(crate) fn new(
        subnet: &Subnet,
        resting: impl FnOnce() -> Option<Vec<Option<bool>>>,
    ) -> Self {
        let Subnet { net, arcs, .. } = subnet;
        let mut possible = FixedBitSet::with_capacity(net.transitions.len());
        possible.insert_range(..);
        keep_recurrent(arcs, &mut possible);

        // Side condition: each transition that changes the marking is fair and fires finitely
        // often. Then the marking comes to rest, and only where none of them is enabled.
        let comes_to_rest = net.transition_ids().all(|t| {
            arcs[t].is_neutral() || net[t].fairness != Fairness::None && !possible[t.index()]
        });
        let settled = comes_to_rest.then(resting).flatten();
        let settled = settled.unwrap_or_else(|| net.place_ids().map(|p| subnet.fixed(p)).collect());

        let mut certain = FixedBitSet::with_capacity(net.transitions.len());
        for t in net.transition_ids() {
            match enabled_given(net, t, |place| settled[place.index()]) {
                Some(false) => possible.remove(t.index()),
                Some(true) => certain.set(t.index(), net[t].fairness != Fairness::None),
                None => {}
            }
        }
        Self { possible, certain, settled }
    }
}

fn enabled_given(
    net: &Net,
    t: TransitionId,
    value: impl Fn(PlaceId) -> Option<bool>,
) -> Option<bool> {
    let inputs = net[t].inputs.iter().map(|&p| value(p));
    let needs = inputs.chain(net[t].inhibitors.iter().map(|&p| value(p).map(|marked| !marked)));
    if needs.clone().any(|met| met == Some(false)) {
        return Some(false);
    }
    needs.into_iter().all(|met| met.is_some()).then_some(true)
}

/// A loop refills each place that it empties, and empties each that it fills. Removes from
/// `candidates` the transitions for which no other candidate does so.
pub(crate) fn keep_recurrent(arcs: &Arcs, candidates: &mut FixedBitSet) {
    let count = |list: &[TransitionId]| list.iter().filter(|t| candidates[t.index()]).count();
    let mut sides: Vec<[usize; 2]> = arcs
        .places
        .iter()
        .map(|place| [count(&place.consumers), count(&place.producers)])
        .collect();
    let one_sided = arcs.places.iter().zip(&sides).filter(|(_, sides)| sides.contains(&0));
    let mut doomed: Vec<TransitionId> = one_sided.flat_map(|(place, _)| place.changers()).collect();
    while let Some(t) = doomed.pop() {
        if !candidates[t.index()] {
            continue;
        }
        candidates.remove(t.index());
        for (side, places) in [&arcs[t].consumed, &arcs[t].produced].into_iter().enumerate() {
            for &place in places {
                sides[place.index()][side] -= 1;
                if sides[place.index()][side] == 0 {
                    doomed.extend(arcs[place].changers());
                }
            }
        }
    }
}
