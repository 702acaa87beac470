//! Transitions that the net's structure keeps from ever firing.

use adammc_model::{Net, PlaceId, Transition};
use rustc_hash::FxHashMap;

use crate::diagnostic::shown;

/// By transition: why it can never fire, if the structure shows it.
pub(super) fn obstacles(net: &Net) -> Vec<Option<String>> {
    let safe = net.must_be_safe();
    let excess = |transition: &Transition| {
        transition.inputs.heavy().find(|(place, _)| safe.contains(place.index()))
    };
    let markable = markable_places(net, |transition| excess(transition).is_some());
    let drained = drained_places(net);
    let name = |place: PlaceId| shown(net[place].display_name());
    let obstacle = |transition: &Transition| {
        if let Some((place, weight)) = excess(transition) {
            return Some(format!("it needs {weight} tokens on {}", name(place)));
        }
        if let Some(&place) = transition.inputs.iter().find(|place| !markable[place.index()]) {
            return Some(format!("{} is never marked", name(place)));
        }
        let needed: FxHashMap<_, _> = transition
            .inhibitors
            .iter()
            .take(1)
            .flat_map(|_| transition.inputs.weighted())
            .collect();
        transition.inhibitors.weighted().find_map(|(place, threshold)| {
            let is_needed = needed.get(&place).is_some_and(|&tokens| tokens >= threshold);
            let stays = net[place].tokens >= threshold && !drained[place.index()];
            Some(match (is_needed, stays, threshold) {
                (false, false, _) => return None,
                (true, _, 1) => format!("it needs {} both marked and empty", name(place)),
                (true, _, _) => format!("the tokens that it needs on {} block it", name(place)),
                (_, _, 1) => format!("{} is never empty", name(place)),
                _ => format!("{} never holds fewer than {threshold} tokens", name(place)),
            })
        })
    };
    net.transitions.iter().map(obstacle).collect()
}

/// A superset of the places that are ever marked: as if no token were ever taken.
fn markable_places(net: &Net, is_blocked: impl Fn(&Transition) -> bool) -> Vec<bool> {
    let mut takers = vec![Vec::new(); net.places.len()];
    let mut missing = Vec::with_capacity(net.transitions.len());
    let mut pending: Vec<PlaceId> =
        net.place_ids().filter(|&place| net[place].is_marked()).collect();
    for (index, transition) in net.transitions.iter().enumerate() {
        transition.inputs.iter().for_each(|input| takers[input.index()].push(index));
        missing.push(transition.inputs.len() + usize::from(is_blocked(transition)));
        if transition.inputs.is_empty() {
            pending.extend(&transition.outputs);
        }
    }
    let mut markable = vec![false; net.places.len()];
    while let Some(place) = pending.pop() {
        if !std::mem::replace(&mut markable[place.index()], true) {
            for &taker in &takers[place.index()] {
                missing[taker] -= 1;
                if missing[taker] == 0 {
                    pending.extend(&net.transitions[taker].outputs);
                }
            }
        }
    }
    markable
}

/// The places from which some transition takes more than it gives.
pub(crate) fn drained_places(net: &Net) -> Vec<bool> {
    let mut drained = vec![false; net.places.len()];
    let mut given = vec![0; net.places.len()];
    for transition in &net.transitions {
        transition.outputs.weighted().for_each(|(place, weight)| given[place.index()] = weight);
        for (place, weight) in transition.inputs.weighted() {
            drained[place.index()] |= weight > given[place.index()];
        }
        transition.outputs.iter().for_each(|place| given[place.index()] = 0);
    }
    drained
}
