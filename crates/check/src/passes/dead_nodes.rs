//! Removes the transitions that can never fire, and the places that then never change.
//!
//! Side condition: none, as the runs stay the same. A transition is kept if each of its tests is met
//! at first, or if a transition that is kept changes the place in the right direction.
//!
//! - Weights, heavy inhibitors, extreme counts: each test compares the initial tokens with the arc's
//!   own weight. A test on a place that goes is met for good, or its transition would have gone.
//! - Runs: under `runs concurrent` a constant input stays, as sharing it makes transitions rivals.
//! - Fairness, `deadlock`: a transition that is never enabled matters to neither.
//! - `X`, firings: each step stays. The atom of a transition that goes becomes false.
//! - Chains: a constant place stays if a chain can be in it.
//! - Claimed safety: a transition that needs two tokens from a safe place cannot fire before the
//!   first overflow, so that overflow is still there to be found.

use adammc_model::{Net, PlaceId, Runs, TransitionId};
use fixedbitset::FixedBitSet;

use super::rebuild::{Blueprint, Rebuilt};
use super::{Pass, Smaller};
use crate::Shortcut;
use crate::driver::control::{Budget, Halt};
use crate::options::Shortcuts;
use crate::problem::Problem;
use crate::structure::Capacity;

pub(crate) struct DeadNodes;

impl Pass for DeadNodes {
    fn shortcut(&self) -> Shortcut {
        Shortcut::DeadNodes
    }

    fn apply(&self, problem: &Problem, _: &Budget) -> Result<Option<Smaller>, Halt> {
        let system = &problem.system;
        let (places, transitions) = live_nodes(&system.net, &system.capacities);
        if places.is_full() && transitions.is_full() {
            return Ok(None);
        }
        let keeps_place = |place: PlaceId| places[place.index()];
        let rebuilt = Blueprint::of(system, &keeps_place).restrict(|t| transitions[t.index()]);
        Ok(Some(rebuilt.into_smaller(problem)))
    }
}

/// The pass on the user's net, before there is a goal. All the net's specs start from its result.
pub(crate) fn live_part(net: &Net, shortcuts: Shortcuts) -> Rebuilt {
    let must_be_safe = net.must_be_safe();
    let capacity =
        |p: PlaceId| if must_be_safe[p.index()] { Capacity::Safe } else { Capacity::Unknown };
    let capacities: Vec<Capacity> = net.place_ids().map(capacity).collect();
    let live = shortcuts.allow(Shortcut::DeadNodes).then(|| live_nodes(net, &capacities));
    let keeps_place = |place: PlaceId| live.as_ref().is_none_or(|live| live.0[place.index()]);
    Blueprint { net, capacities: &capacities, runs: net.runs, keeps_place: &keeps_place }
        .restrict(|t| live.as_ref().is_none_or(|live| live.1[t.index()]))
}

fn live_nodes(net: &Net, capacities: &[Capacity]) -> (FixedBitSet, FixedBitSet) {
    let transitions = possibly_enabled(net, capacities);
    let mut places = FixedBitSet::with_capacity(net.places.len());
    places.extend(net.place_ids().filter(|&place| net[place].chain).map(PlaceId::index));
    for transition in transitions.ones().map(|t| &net.transitions[t]) {
        let changed = transition.consumed().chain(transition.produced());
        let visited = transition.transits.iter().map(|transit| transit.to);
        let shared = transition.inputs.iter().copied().filter(|_| net.runs == Runs::Concurrent);
        places.extend(changed.chain(visited).chain(shared).map(PlaceId::index));
    }
    (places, transitions)
}

/// A transition can fire only if each of its tests is met at first, or if a transition that can
/// fire changes the place in the right direction.
fn possibly_enabled(net: &Net, capacities: &[Capacity]) -> FixedBitSet {
    // For each place, who waits for it to gain tokens, and to lose some.
    let mut waiting: Vec<[Vec<TransitionId>; 2]> = vec![Default::default(); net.places.len()];
    let mut missing = vec![0usize; net.transitions.len()];
    let mut ready = Vec::new();
    for t in net.transition_ids() {
        let is_impossible = |(place, weight): (PlaceId, u32)| {
            (1..=weight).contains(&net[t].inhibitors.weight(place))
                || match capacities[place.index()] {
                    Capacity::Safe => weight > 1,
                    Capacity::AtMost(bound) => weight > bound,
                    Capacity::Unknown => false,
                }
        };
        if net[t].inputs.weighted().any(is_impossible) {
            continue;
        }
        let too_few = net[t].inputs.weighted().filter(|&(p, weight)| net[p].tokens < weight);
        let too_many = net[t].inhibitors.weighted().filter(|&(p, weight)| net[p].tokens >= weight);
        for (place, side) in too_few.map(|arc| (arc.0, 0)).chain(too_many.map(|arc| (arc.0, 1))) {
            waiting[place.index()][side].push(t);
            missing[t.index()] += 1;
        }
        ready.extend((missing[t.index()] == 0).then_some(t));
    }
    let mut possible = FixedBitSet::with_capacity(net.transitions.len());
    while let Some(t) = ready.pop() {
        possible.insert(t.index());
        for (place, side) in
            net[t].produced().map(|p| (p, 0)).chain(net[t].consumed().map(|p| (p, 1)))
        {
            for waiter in std::mem::take(&mut waiting[place.index()][side]) {
                missing[waiter.index()] -= 1;
                ready.extend((missing[waiter.index()] == 0).then_some(waiter));
            }
        }
    }
    possible
}
