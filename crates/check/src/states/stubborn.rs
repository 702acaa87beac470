//! Partial-order reduction by stubborn sets: of independent transitions, one order stands for all.
//!
//! The choice depends on the marking alone, and so does the cycle proviso. The reduced graph of
//! markings is therefore one fixed graph, however the product with an automaton walks it.

use std::ops::Range;

use adammc_model::TransitionId;
use fixedbitset::FixedBitSet;

use super::{MarkingStore, Simulator};
use crate::structure::System;

/// How many enabled transitions are tried as the seed of a set.
const SEEDS: usize = 8;
/// A longer search for a cycle counts as having found one.
const CYCLE_SEARCH: usize = 128;
/// After this many markings in a row without a smaller set, only some markings are tried.
const PATIENCE: usize = 2_000;
const TRIED_ONE_IN: usize = 32;

/// What the reduced graph must keep.
pub(crate) enum Keep {
    /// The order of these transitions, in a net without an overflow.
    Visible(FixedBitSet),
    /// Overflows and the markings that cannot change. Idle transitions count as absent.
    Overflows,
}

#[derive(Clone)]
enum Choice {
    Open,
    All,
    /// A range of `StubbornSets::edges`.
    Some(Range<u32>),
}

pub(crate) struct StubbornSets {
    keep: Keep,
    /// By the marking's number.
    choices: Vec<Choice>,
    edges: Vec<(TransitionId, u32)>,
    /// For each transition, the last closure that it was in.
    closures: Vec<u64>,
    closure: u64,
    pending: Vec<TransitionId>,
    failures: usize,
    /// The markings at which it left transitions out.
    pub(crate) narrowed: usize,
}

impl StubbornSets {
    pub(crate) fn new(system: &System, keep: Keep) -> Self {
        let (choices, edges, pending) = Default::default();
        let closures = vec![0; system.net.transitions.len()];
        Self { keep, choices, edges, closures, closure: 0, pending, failures: 0, narrowed: 0 }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.choices[..]) + size_of_val(&self.edges[..])
    }

    /// The transitions to explore from the current marking, with their targets; `None` for all.
    pub(crate) fn narrow(
        &mut self,
        simulator: &Simulator<'_>,
        store: &mut MarkingStore,
    ) -> Option<&[(TransitionId, u32)]> {
        let marking = store.current() as usize;
        self.choices.resize(store.len(), Choice::Open);
        if let Choice::Open = self.choices[marking] {
            self.failures += 1;
            let is_tried = self.failures < PATIENCE || self.failures.is_multiple_of(TRIED_ONE_IN);
            let choice = is_tried.then(|| self.choose(simulator, store)).flatten();
            self.choices[marking] = choice.map_or(Choice::All, Choice::Some);
        }
        let Choice::Some(range) = &self.choices[marking] else { return None };
        Some(&self.edges[range.start as usize..range.end as usize])
    }

    fn choose(
        &mut self,
        simulator: &Simulator<'_>,
        store: &mut MarkingStore,
    ) -> Option<Range<u32>> {
        let mut count = simulator.active().len();
        if let Keep::Visible(_) = self.keep {
            count += simulator.enabled_idle().len();
        }
        // The least transitions as seeds make markings that differ in order alone choose alike.
        let mut seeds: Vec<TransitionId> =
            simulator.active().iter().copied().filter(|&t| !self.is_visible(t)).collect();
        if seeds.len() > SEEDS {
            seeds.select_nth_unstable(SEEDS);
            seeds.truncate(SEEDS);
        }
        seeds.sort_unstable();
        let mut best: Option<Vec<TransitionId>> = None;
        for seed in seeds {
            best = self.close(seed, simulator, best.as_ref().map_or(count, Vec::len)).or(best);
        }
        let edge = |t| Some((t, store.add_successor(simulator, t).ok()?));
        let edges: Vec<(TransitionId, u32)> = best?.into_iter().map(edge).collect::<Option<_>>()?;
        // Every cycle needs a marking that explores all, or it could ignore a transition forever.
        if self.may_return(edges.iter().map(|&(_, next)| next).collect(), store.current()) {
            return None;
        }
        let start = self.edges.len() as u32;
        self.edges.extend(edges);
        (self.failures, self.narrowed) = (0, self.narrowed + 1);
        Some(start..self.edges.len() as u32)
    }

    /// Whether narrowed markings may lead from one of `pending` to `origin`.
    fn may_return(&self, mut pending: Vec<u32>, origin: u32) -> bool {
        for _ in 0..CYCLE_SEARCH + pending.len() {
            let Some(id) = pending.pop() else { return false };
            if id == origin {
                break;
            }
            if let Some(Choice::Some(range)) = self.choices.get(id as usize) {
                let edges = &self.edges[range.start as usize..range.end as usize];
                pending.extend(edges.iter().map(|&(_, next)| next));
            }
        }
        true
    }

    fn is_visible(&self, t: TransitionId) -> bool {
        matches!(&self.keep, Keep::Visible(visible) if visible[t.index()])
    }

    /// The enabled members of a set that no transition outside it can enable, disable or be
    /// disabled by; `None` unless they are invisible and fewer than `to_beat`.
    fn close(
        &mut self,
        seed: TransitionId,
        simulator: &Simulator<'_>,
        to_beat: usize,
    ) -> Option<Vec<TransitionId>> {
        if to_beat <= 1 {
            return None;
        }
        let System { net, incidence, .. } = simulator.system;
        let (keeps_overflows, mut members) = (matches!(self.keep, Keep::Overflows), Vec::new());
        self.closure += 1;
        self.pending.clear();
        self.pending.push(seed);
        while let Some(t) = self.pending.pop() {
            if std::mem::replace(&mut self.closures[t.index()], self.closure) == self.closure
                || keeps_overflows && simulator.is_idle(t)
            {
                continue;
            }
            if !simulator.is_enabled(t) {
                let unseen = |list: &&[TransitionId]| {
                    list.iter().filter(|u| self.closures[u.index()] != self.closure).count()
                };
                self.pending.extend(simulator.enablers(t).min_by_key(unseen)?);
                continue;
            }
            members.push(t);
            if self.is_visible(t) || members.len() >= to_beat {
                return None;
            }
            let pending = &mut self.pending;
            pending.extend(net[t].inputs.iter().flat_map(|&p| &incidence[p].consumers));
            pending.extend(net[t].inhibitors.iter().flat_map(|&p| &incidence[p].producers));
            pending.extend(incidence[t].consumed().flat_map(|p| &incidence[p].readers));
            pending.extend(incidence[t].produced().flat_map(|p| &incidence[p].inhibited));
            if keeps_overflows {
                pending.extend(incidence[t].changed().flat_map(|p| incidence[p].changers()));
            }
        }
        Some(members)
    }
}
