//! How far a tracked chain is from satisfying its formula, if the marking never stood in its way.
//!
//! Every transition may fire at any time here, and a loop uses those that can recur. Each real
//! run is among these, so a track with no way to a loop has none in the net either. The search
//! drops such tracks, and steers by the distances of the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use adammc_model::TransitionId;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::bits;
use super::tracker::{Track, Tracker};
use crate::driver::control::{Budget, Halt};
use crate::interner::Interner;
use crate::structure::Recurrence;

/// With more steps than this, the search does without an outlook.
const MOST_STEPS: usize = 2_000_000;
/// What a transition that is not enabled at first adds to a distance, where others add 1.
/// Whatever enables it may disable the rest of the way.
const BLOCKED_STEP: u32 = 100;

pub(super) struct Outlook {
    tracks: Interner<Track>,
    prospects: Vec<Option<Prospect>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Prospect {
    pub(super) distance: u32,
    /// The first transition on a shortest way.
    pub(super) next: Option<TransitionId>,
}

/// The steps by transitions that can recur, with the promises they postpone.
type Loops = DiGraph<(), (TransitionId, Option<Rc<[usize]>>)>;

impl Outlook {
    pub(super) fn new(
        tracker: &mut Tracker<'_>,
        recurrence: &Recurrence,
        enabled_at_first: &[u64],
        budget: &Budget,
    ) -> Result<Option<Self>, Halt> {
        let mut tracks = Interner::default();
        for track in tracker.initial() {
            tracks.intern(track);
        }
        let (mut loops, mut backwards) = (Loops::new(), Vec::new());
        let mut from = 0;
        while (from as usize) < tracks.len() {
            for t in tracker.concerned(tracks[from]).to_vec() {
                for step in tracker.step(tracks[from], t)? {
                    let to = tracks.intern(step.track);
                    backwards.extend((to != from).then_some((to, from, t)));
                    if recurrence.possible[t.index()] {
                        loops.extend_with_edges([(from, to, (t, step.postponed))]);
                    }
                }
            }
            from += 1;
            if from % 256 == 0 {
                budget.spend(0, tracker.automaton.bytes() + backwards.len() * 64)?;
            }
            if backwards.len() > MOST_STEPS {
                return Ok(None);
            }
        }
        while loops.node_count() < tracks.len() {
            loops.add_node(());
        }

        let mut prospects = vec![None; tracks.len()];
        let mut queue = BinaryHeap::new();
        for mut component in kosaraju_scc(&loops) {
            component.sort_unstable();
            if may_accept(&component, &loops, &tracks, tracker, recurrence) {
                queue.extend(component.iter().map(|node| Reverse((0, node.index() as u32, None))));
            }
        }
        backwards.sort_unstable();
        while let Some(Reverse((distance, to, next))) = queue.pop() {
            if prospects[to as usize].is_some() {
                continue;
            }
            prospects[to as usize] = Some(Prospect { distance, next });
            let first = backwards.partition_point(|edge| edge.0 < to);
            for &(_, from, t) in backwards[first..].iter().take_while(|edge| edge.0 == to) {
                let cost = if bits::get(enabled_at_first, t.index()) { 1 } else { BLOCKED_STEP };
                queue.push(Reverse((distance + cost, from, Some(t))));
            }
        }
        Ok(Some(Self { tracks, prospects }))
    }

    /// `None` if no run satisfies the formula from here.
    pub(super) fn prospect(&self, track: Track) -> Option<Prospect> {
        self.prospects[self.tracks.find(&track)? as usize]
    }
}

/// Whether a run that counts may stay within the sorted `component` forever and satisfy the formula.
fn may_accept(
    component: &[NodeIndex],
    loops: &Loops,
    tracks: &Interner<Track>,
    tracker: &Tracker<'_>,
    recurrence: &Recurrence,
) -> bool {
    let track = |node: &NodeIndex| tracks[node.index() as u32];
    let inner = component.iter().flat_map(|&node| loops.edges(node));
    let inner: Vec<_> = inner
        .filter(|e| component.binary_search(&e.target()).is_ok())
        .map(|e| e.weight())
        .collect();

    let first = track(&component[0]);
    let mut moves = inner.iter().filter_map(|(_, postponed)| postponed.as_ref());
    let keeps_promises = moves.next().is_some_and(|postponed| {
        postponed.iter().all(|promise| moves.clone().any(|other| !other.contains(promise)))
    });
    // A transition that is sure to recur needs a step inside, or a track that it passes by.
    let forced_out = tracker.concerned(first).iter().any(|t| {
        recurrence.certain[t.index()]
            && inner.iter().all(|(fired, _)| fired != t)
            && component.iter().all(|node| tracker.concerned(track(node)).binary_search(t).is_ok())
    });
    (first.may_rest() || keeps_promises) && !forced_out
}
