//! The part of a net that can ever act.

use adammc_model::{Net, PlaceId, TransitionId};
use fixedbitset::FixedBitSet;

use super::Arcs;

/// Keeps the places and their numbers, and renumbers the transitions.
pub(crate) struct Subnet {
    pub(crate) net: Net,
    pub(crate) arcs: Arcs,
    /// Whether shortcuts are allowed, here and in all later stages.
    pub(crate) simplified: bool,
    origins: Vec<TransitionId>,
    carriers: FixedBitSet,
}

impl Subnet {
    /// Without `simplify`, only the transitions that an arc weight disables are left out.
    pub(crate) fn new(whole: &Net, simplify: bool) -> Self {
        let origins: Vec<TransitionId> = if simplify {
            possibly_enabled(whole).ones().map(TransitionId::new).collect()
        } else {
            whole.transition_ids().filter(|&t| !whole[t].inputs.has_weights()).collect()
        };
        let net = Net {
            name: whole.name.clone(),
            places: whole.places.clone(),
            transitions: origins.iter().map(|&t| whole[t].clone()).collect(),
            units: whole.units.clone(),
            ..*whole
        };
        let arcs = Arcs::new(&net);
        let mut carriers = reached_by_transits(&net, &arcs);
        if !simplify {
            carriers.insert_range(..);
        }
        Self { net, arcs, simplified: simplify, origins, carriers }
    }

    pub(crate) fn origin(&self, transition: TransitionId) -> TransitionId {
        self.origins[transition.index()]
    }

    /// `None` for a transition that never fires.
    pub(crate) fn image(&self, original: TransitionId) -> Option<TransitionId> {
        self.origins.binary_search(&original).ok().map(TransitionId::new)
    }

    /// The value of a place that no remaining transition changes.
    pub(crate) fn fixed(&self, place: PlaceId) -> Option<bool> {
        (self.simplified && !self.arcs[place].changes()).then(|| self.net[place].is_marked())
    }

    /// False for a place that no chain ever visits.
    pub(crate) fn may_carry(&self, place: PlaceId) -> bool {
        self.carriers.contains(place.index())
    }
}

/// A transition can fire only if each input can be marked, and each inhibitor can be empty, by
/// the initial marking or by a transition that can fire.
fn possibly_enabled(net: &Net) -> FixedBitSet {
    // For each place, the transitions that wait for it to leave its initial value.
    let mut waiting: Vec<Vec<TransitionId>> = vec![Vec::new(); net.places.len()];
    let mut missing = vec![0usize; net.transitions.len()];
    let mut ready = Vec::new();
    for t in net.transition_ids().filter(|&t| !net[t].inputs.has_weights()) {
        let unmarked = net[t].inputs.iter().filter(|&&p| !net[p].is_marked());
        for place in unmarked.chain(net[t].inhibitors.iter().filter(|&&p| net[p].is_marked())) {
            waiting[place.index()].push(t);
            missing[t.index()] += 1;
        }
        if missing[t.index()] == 0 {
            ready.push(t);
        }
    }
    let mut possible = FixedBitSet::with_capacity(net.transitions.len());
    while let Some(t) = ready.pop() {
        possible.insert(t.index());
        let emptied = net[t].consumed().filter(|&p| net[p].is_marked());
        for place in emptied.chain(net[t].produced().filter(|&p| !net[p].is_marked())) {
            for waiter in std::mem::take(&mut waiting[place.index()]) {
                missing[waiter.index()] -= 1;
                if missing[waiter.index()] == 0 {
                    ready.push(waiter);
                }
            }
        }
    }
    possible
}

fn reached_by_transits(net: &Net, arcs: &Arcs) -> FixedBitSet {
    let mut pending: Vec<PlaceId> = net.place_ids().filter(|&p| net[p].chain).collect();
    pending.extend(net.transitions.iter().flat_map(|transition| transition.targets(None)));
    let mut reached = FixedBitSet::with_capacity(net.places.len());
    while let Some(place) = pending.pop() {
        if !reached.put(place.index()) {
            pending.extend(arcs[place].readers.iter().flat_map(|&t| net[t].targets(Some(place))));
        }
    }
    reached
}
