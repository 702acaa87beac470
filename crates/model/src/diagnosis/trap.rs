//! Whether a chain is trapped in the places in which it spends the rest of its run.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Chain, Counterexample, Marking, Net, PlaceId, TransitionId};

/// All that a chain can still come across, whichever way the run goes on.
pub(super) struct Trap {
    pub(super) places: FxHashSet<PlaceId>,
    pub(super) transitions: FxHashSet<TransitionId>,
}

impl Trap {
    /// After this many firings. A chain that is still on its way to its last places has none,
    /// even if it is bound to get there: the firings so far do not show where it ends.
    pub(super) fn after(
        net: &Net,
        run: &Counterexample,
        chain: &Chain,
        firings: usize,
    ) -> Option<Self> {
        let place = chain.place_at(firings)?;
        let mut trap = Self { places: [place].into_iter().collect(), transitions: <_>::default() };
        if chain.stranding_step(net, run).is_some_and(|step| step < firings) {
            return Some(trap);
        }
        let (prefix, cycle) = chain.places(run.loop_start);
        let last: FxHashSet<PlaceId> = cycle.into_iter().chain(prefix.last().copied()).collect();
        if !last.contains(&place) {
            return None;
        }
        let mut moves: FxHashMap<PlaceId, Vec<(TransitionId, PlaceId)>> = FxHashMap::default();
        for t in may_fire(net, &run.marking_at(net, firings)) {
            for transit in &net[t].transits {
                if let Some(from) = transit.from.filter(|from| last.contains(from)) {
                    moves.entry(from).or_default().push((t, transit.to));
                }
            }
        }
        let mut pending = vec![place];
        while let Some(from) = pending.pop() {
            for (transition, to) in moves.remove(&from).unwrap_or_default() {
                if !last.contains(&to) {
                    return None;
                }
                trap.transitions.insert(transition);
                trap.places.insert(to);
                pending.push(to);
            }
        }
        Some(trap)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    More(PlaceId),
    Fewer(PlaceId),
}

/// At least the transitions that can ever fire from this marking: those whose arcs are each
/// satisfied, or have a place that another such transition changes in the right direction.
fn may_fire(net: &Net, marking: &Marking) -> Vec<TransitionId> {
    let mut waiting: FxHashMap<Need, Vec<TransitionId>> = FxHashMap::default();
    let mut unmet = vec![0_usize; net.transitions.len()];
    for t in net.transition_ids() {
        let short = net[t].inputs.weighted().filter(|&(p, weight)| marking.tokens(p) < weight);
        let full = net[t].inhibitors.weighted().filter(|&(p, weight)| marking.tokens(p) >= weight);
        for need in short.map(|arc| Need::More(arc.0)).chain(full.map(|arc| Need::Fewer(arc.0))) {
            waiting.entry(need).or_default().push(t);
            unmet[t.index()] += 1;
        }
    }
    let mut found: Vec<TransitionId> =
        net.transition_ids().filter(|t| unmet[t.index()] == 0).collect();
    let mut next = 0;
    while let Some(&t) = found.get(next) {
        next += 1;
        let met = net[t].produced().map(Need::More).chain(net[t].consumed().map(Need::Fewer));
        for waiter in met.filter_map(|need| waiting.remove(&need)).flatten() {
            unmet[waiter.index()] -= 1;
            found.extend(Some(waiter).filter(|_| unmet[waiter.index()] == 0));
        }
    }
    found
}
