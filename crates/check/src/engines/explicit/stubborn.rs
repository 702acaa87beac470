//! Partial-order reduction: of independent transitions, one order stands for all.
//!
//! The choice depends on the marking alone, so the reduced graph of markings is one fixed graph
//! however the product with an automaton walks it.

use std::ops::Range;

use adammc_model::{PlaceId, TransitionId};

use super::bits;
use super::packed::{PackedNet, set_control};
use crate::interner::RowTable;
use crate::structure::Subnet;

/// How many enabled transitions are tried as the seed of a set.
const SEEDS: usize = 8;
/// A longer search for a cycle counts as having found one.
const CYCLE_SEARCH: usize = 128;

/// What the reduced graph must keep.
pub(super) enum Keep {
    /// The order of these transitions, in a net that is safe.
    Visible(Vec<u64>),
    /// Overflows and the markings that cannot change. Neutral transitions count as absent.
    Overflows,
}

#[derive(Clone)]
enum Choice {
    Open,
    All,
    /// A range of `Reducer::edges`.
    Some(Range<u32>),
}

pub(super) struct Reducer<'a> {
    subnet: &'a Subnet,
    packed: &'a PackedNet,
    keep: Keep,
    markings: RowTable,
    choices: Vec<Choice>,
    edges: Vec<(TransitionId, u32)>,
}

impl<'a> Reducer<'a> {
    pub(super) fn new(subnet: &'a Subnet, packed: &'a PackedNet, keep: Keep) -> Self {
        let markings = RowTable::new(packed.width);
        Self { subnet, packed, keep, markings, choices: Vec::new(), edges: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.markings.bytes() + size_of_val(&self.choices[..]) + size_of_val(&self.edges[..])
    }

    /// Narrows `enabled` to the transitions that need exploring.
    pub(super) fn narrow(&mut self, state: &[u64], enabled: &mut [u64]) {
        let mut marking = state.to_vec();
        set_control(&mut marking, 0);
        let id = self.intern(&marking) as usize;
        if let Choice::Open = self.choices[id] {
            self.choices[id] = self.choose(id as u32, &marking, enabled).unwrap_or(Choice::All);
        }
        if let Choice::Some(range) = &self.choices[id] {
            enabled.fill(0);
            for (t, _) in &self.edges[range.start as usize..range.end as usize] {
                bits::set(enabled, t.index(), true);
            }
        }
    }

    fn intern(&mut self, marking: &[u64]) -> u32 {
        let (id, _) = self.markings.intern(marking);
        self.choices.resize(self.markings.len(), Choice::Open);
        id
    }

    fn choose(&mut self, id: u32, marking: &[u64], enabled: &[u64]) -> Option<Choice> {
        let count = enabled.iter().map(|word| word.count_ones() as usize).sum();
        let seeds = bits::ones(enabled.iter().copied()).filter(|&t| !self.is_visible(t));
        let mut best: Option<Vec<TransitionId>> = None;
        for seed in seeds.take(SEEDS) {
            let to_beat = best.as_ref().map_or(count, Vec::len);
            best = self.close(TransitionId::new(seed), marking, enabled, to_beat).or(best);
        }
        let mut edges = Vec::new();
        for t in best? {
            let mut next = marking.to_vec();
            self.packed.fire(self.subnet, &mut next, t).ok()?;
            edges.push((t, self.intern(&next)));
        }
        // Every cycle needs a marking that explores all, or it could ignore a transition forever.
        if self.may_return(edges.iter().map(|&(_, next)| next).collect(), id) {
            return None;
        }
        let start = self.edges.len() as u32;
        self.edges.extend(edges);
        Some(Choice::Some(start..self.edges.len() as u32))
    }

    /// Whether narrowed markings may lead from one of `pending` to `origin`.
    fn may_return(&self, mut pending: Vec<u32>, origin: u32) -> bool {
        for _ in 0..CYCLE_SEARCH + pending.len() {
            let Some(id) = pending.pop() else { return false };
            if id == origin {
                break;
            }
            if let Choice::Some(range) = &self.choices[id as usize] {
                let edges = &self.edges[range.start as usize..range.end as usize];
                pending.extend(edges.iter().map(|&(_, next)| next));
            }
        }
        true
    }

    fn is_visible(&self, t: usize) -> bool {
        matches!(&self.keep, Keep::Visible(visible) if bits::get(visible, t))
    }

    /// The enabled members of a set that no transition outside it can enable, disable or be
    /// disabled by; `None` unless they are invisible and fewer than `to_beat`.
    fn close(
        &self,
        seed: TransitionId,
        marking: &[u64],
        enabled: &[u64],
        to_beat: usize,
    ) -> Option<Vec<TransitionId>> {
        if to_beat <= 1 {
            return None;
        }
        let Subnet { net, arcs, .. } = self.subnet;
        let overflows = matches!(self.keep, Keep::Overflows);
        let mut seen = if overflows { self.packed.neutral.clone() } else { vec![0; enabled.len()] };
        let (mut pending, mut members) = (vec![seed], Vec::new());
        while let Some(t) = pending.pop() {
            if bits::get(&seen, t.index()) {
                continue;
            }
            bits::set(&mut seen, t.index(), true);
            if !bits::get(enabled, t.index()) {
                let unseen = |list: &&[TransitionId]| {
                    list.iter().filter(|u| !bits::get(&seen, u.index())).count()
                };
                pending.extend(enablers(self.subnet, self.packed, t, marking).min_by_key(unseen)?);
                continue;
            }
            members.push(t);
            if self.is_visible(t.index()) || members.len() >= to_beat {
                return None;
            }
            pending.extend(net[t].inputs.iter().flat_map(|&p| &arcs[p].consumers));
            pending.extend(net[t].inhibitors.iter().flat_map(|&p| &arcs[p].producers));
            pending.extend(arcs[t].consumed.iter().flat_map(|&p| &arcs[p].readers));
            pending.extend(arcs[t].produced.iter().flat_map(|&p| &arcs[p].inhibited));
            if overflows {
                pending.extend(arcs[t].changed().flat_map(|p| arcs[p].changers()));
            }
        }
        Some(members)
    }
}

/// For each reason why `t` is disabled, the transitions that can remove it.
pub(super) fn enablers<'a>(
    subnet: &'a Subnet,
    packed: &'a PackedNet,
    t: TransitionId,
    state: &'a [u64],
) -> impl Iterator<Item = &'a [TransitionId]> {
    let Subnet { net, arcs, .. } = subnet;
    let marked = move |place: &&PlaceId| packed.is_marked(state, **place);
    let empty = net[t].inputs.iter().filter(move |p| !marked(p)).map(|&p| &arcs[p].producers[..]);
    empty.chain(net[t].inhibitors.iter().filter(marked).map(|&p| &arcs[p].consumers[..]))
}
