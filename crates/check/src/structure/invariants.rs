//! Safety by place invariants.

use adammc_model::{Net, PlaceId, TransitionId};

use super::Arcs;

/// How many places the search may try for one place, for each place of the net.
const TRIES_PER_PLACE: usize = 4;
/// Bounds the time on large nets, and the depth of the recursion.
const MOST_TRIES: usize = 2_000_000;
const LARGEST_SET: usize = 4_000;

/// Whether each place lies in a set that starts with at most one token and never gains any.
pub(crate) fn proves_safety(net: &Net, arcs: &Arcs) -> bool {
    if net.transitions.iter().any(|transition| transition.outputs.has_weights()) {
        return false;
    }
    let mut search = Search {
        net,
        arcs,
        members: Vec::new(),
        is_member: vec![false; net.places.len()],
        gain: vec![0; net.transitions.len()],
        suspects: Vec::new(),
        tokens: 0,
        tries: 0,
        limit: 0,
    };
    let mut covered: Vec<bool> = arcs.places.iter().map(|p| p.producers.is_empty()).collect();
    for place in net.place_ids() {
        if covered[place.index()] {
            continue;
        }
        search.limit = MOST_TRIES.min(search.tries + 1_000 + TRIES_PER_PLACE * net.places.len());
        if !search.complete_with(place, 0) {
            return false;
        }
        while let Some(&member) = search.members.last() {
            covered[member.index()] = true;
            search.remove_last();
        }
    }
    true
}

struct Search<'a> {
    net: &'a Net,
    arcs: &'a Arcs,
    members: Vec<PlaceId>,
    is_member: Vec<bool>,
    /// The tokens that each transition adds to the set.
    gain: Vec<i32>,
    /// The producers of the members, in the order of joining.
    suspects: Vec<TransitionId>,
    tokens: usize,
    tries: usize,
    limit: usize,
}

impl Search<'_> {
    /// Adds `place`, then more until no transition gains. The first `cleared` suspects do not.
    fn complete_with(&mut self, place: PlaceId, cleared: usize) -> bool {
        self.tries += 1;
        if self.tries > self.limit || self.members.len() == LARGEST_SET {
            return false;
        }
        self.add(place);
        let gainer =
            (cleared..self.suspects.len()).find(|&i| self.gain[self.suspects[i].index()] > 0);
        let arcs = self.arcs;
        let complete = self.tokens <= 1
            && gainer.is_none_or(|i| {
                let mut sources = arcs[self.suspects[i]].consumed.iter();
                sources
                    .any(|&source| !self.is_member[source.index()] && self.complete_with(source, i))
            });
        if !complete {
            self.remove_last();
        }
        complete
    }

    fn add(&mut self, place: PlaceId) {
        self.members.push(place);
        self.suspects.extend(&self.arcs[place].producers);
        self.tokens += usize::from(self.net[place].is_marked());
        self.count(place, 1);
    }

    fn remove_last(&mut self) {
        let Some(place) = self.members.pop() else { return };
        self.suspects.truncate(self.suspects.len() - self.arcs[place].producers.len());
        self.tokens -= usize::from(self.net[place].is_marked());
        self.count(place, -1);
    }

    fn count(&mut self, place: PlaceId, sign: i32) {
        self.is_member[place.index()] = sign > 0;
        self.arcs[place].producers.iter().for_each(|t| self.gain[t.index()] += sign);
        self.arcs[place].consumers.iter().for_each(|t| self.gain[t.index()] -= sign);
    }
}
