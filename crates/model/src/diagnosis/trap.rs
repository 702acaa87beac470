//! Whether a chain is trapped in the places in which it spends the rest of its run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outlook::may_fire;
use crate::{Chain, Counterexample, Net, PlaceId, TransitionId};

/// All that a chain can still come across, whichever way the run goes on.
pub(super) struct Trap {
    pub(super) places: FxHashSet<PlaceId>,
    pub(super) transitions: FxHashSet<TransitionId>,
}

impl Trap {
    /// After this many firings. A chain that is still on its way to its last places has none,
    /// even if it is bound to get there: the firings so far do not show where it ends. At the end
    /// of an open run no places are the last, so any that the chain can reach will do.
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
        let is_at_open_end = run.is_open && firings == run.steps.len();
        let is_last = |place: &PlaceId| is_at_open_end || last.contains(place);
        if !is_last(&place) {
            return None;
        }
        let mut moves: FxHashMap<PlaceId, Vec<(TransitionId, PlaceId)>> = FxHashMap::default();
        for t in may_fire(net, &run.marking_at(net, firings)) {
            for transit in &net[t].transits {
                if let Some(from) = transit.from.filter(is_last) {
                    moves.entry(from).or_default().push((t, transit.to));
                }
            }
        }
        let mut pending = vec![place];
        while let Some(from) = pending.pop() {
            for (transition, to) in moves.remove(&from).unwrap_or_default() {
                if !is_last(&to) {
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
