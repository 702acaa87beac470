//! The places that a chain passes.

use adammc_model::{Chain, Net, PlaceId};

/// A way of more places than this names only its ends and its turns.
const LONGEST_WAY: usize = 5;

/// One stay of a chain in a place, however often it steps on the spot.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) place: PlaceId,
    /// The firing that brings it there; `None` for the place of an initial chain.
    pub(super) arrival: Option<usize>,
}

/// Up to the end of the loop's first round.
pub(super) fn visits(chain: &Chain) -> Vec<Visit> {
    let mut visits = vec![Visit { place: chain.origin, arrival: chain.created_by }];
    visits.extend(chain.moves.iter().map(|m| Visit { place: m.to, arrival: Some(m.step) }));
    visits.dedup_by_key(|visit| visit.place);
    visits
}

/// The index of the visit that is under way after this many firings, or else of the first.
pub(super) fn visit_at(visits: &[Visit], firings: usize) -> usize {
    visits.partition_point(|visit| visit.arrival < Some(firings)).saturating_sub(1)
}

/// `a → … → d → e → … → z`, with each hop that starts at one of `turns`.
pub(super) fn way(net: &Net, visits: &[Visit], turns: &[PlaceId]) -> String {
    let is_turn = |index: usize| turns.contains(&visits[index].place);
    let is_named = |index: usize| {
        visits.len() <= LONGEST_WAY
            || index == 0
            || index + 1 == visits.len()
            || is_turn(index)
            || is_turn(index - 1)
    };
    let mut names = Vec::new();
    for (index, visit) in visits.iter().enumerate() {
        if is_named(index) || is_named(index - 1) && is_named(index + 1) {
            names.push(net[visit.place].display_name());
        } else if is_named(index - 1) {
            names.push("…");
        }
    }
    names.join(" → ")
}
