//! Which edge the search takes first. This decides how soon a lasso is found, never whether.

use std::cmp::Reverse;

use adammc_model::TransitionId;
use rustc_hash::FxHashSet;

use super::bits;
use super::packed::control_of;
use super::product::{Edge, Product};
use super::stubborn::enablers;

/// How many disabled transitions are followed back in search of an enabled one.
const LOOK_BACK: usize = 64;

pub(super) enum Order {
    /// The cheapest, for a search that is expected to visit everything.
    Plain,
    /// Closes loops, and moves the chains towards their goal. Ties go by chance if there is an
    /// `rng`, and else the transitions take turns.
    Guided { route: Route, rng: Option<fastrand::Rng> },
}

/// What a chain does when its shortest way is not open yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    /// It waits while the way is opened.
    Shortest,
    /// It takes a longer one. Opening a way may close others for good.
    Open,
}

impl Order {
    /// Puts the most promising edge last.
    pub(super) fn arrange(
        &mut self,
        product: &Product<'_>,
        state: &[u64],
        enabled: &[u64],
        entered_by: Option<TransitionId>,
        edges: &mut [Edge],
        is_live: impl Fn(&[u64]) -> bool,
    ) {
        if edges.len() < 2 {
            return;
        }
        let (problem, infos) = (product.problem, &product.watch.infos);
        let postponed = |edge: &Edge| -> u32 {
            product.watch.promises[edge.postponed].iter().map(|word| word.count_ones()).sum()
        };
        let Order::Guided { route, rng } = self else {
            return edges.sort_by_key(|edge| Reverse(postponed(edge)));
        };
        let tracks = |control: u32| &product.watch.states[control].tracks;
        let here = &infos[control_of(state) as usize];
        let helper = here.wanted.and_then(|wanted| first_step(product, wanted, state, enabled));
        // A fair transition that cannot recur must be out of the way before any loop.
        let is_pending = |t: TransitionId| {
            bits::get(&problem.packed.obliged, t.index())
                && problem.recurrence.is_some_and(|known| !known.possible[t.index()])
        };
        let takes_turns = problem.packed.obliged.iter().any(|&word| word != 0);
        let turn = entered_by.filter(|_| takes_turns).map_or(0, |t| t.index() as u32 + 1);
        let mut target = state.to_vec();
        edges.sort_by_cached_key(|edge| {
            let there = &infos[edge.control as usize];
            let closes = product.follow(state, *edge, &mut target).is_ok() && is_live(&target);
            let next_in_turn = (edge.transition.index() as u32).wrapping_sub(turn);
            let tie = rng.as_mut().map_or(next_in_turn, |rng| rng.u32(..));
            let waits = *route == Route::Open && tracks(edge.control) == tracks(control_of(state));
            let unhelpful = helper != Some(edge.transition);
            let idle = !is_pending(edge.transition);
            Reverse((
                !closes,
                waits,
                there.distance,
                unhelpful,
                postponed(edge),
                there.obligations,
                idle,
                tie,
            ))
        });
    }
}

/// An enabled transition that leads towards enabling `wanted`.
fn first_step(
    product: &Product<'_>,
    wanted: TransitionId,
    state: &[u64],
    enabled: &[u64],
) -> Option<TransitionId> {
    let (mut pending, mut seen) = (vec![wanted], FxHashSet::default());
    while let Some(t) = pending.pop().filter(|_| seen.len() < LOOK_BACK) {
        if bits::get(enabled, t.index()) {
            return Some(t);
        }
        if seen.insert(t) {
            let reasons = enablers(product.problem.subnet, product.problem.packed, t, state);
            pending.extend(reasons.min_by_key(|list| list.len()).unwrap_or_default());
        }
    }
    None
}
