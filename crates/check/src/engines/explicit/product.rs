//! The product of the net and the watch: its edges, and which sets of edges make a fair loop.

use std::ops::Range;

use adammc_model::{Overflow, Runs, TransitionId};

use super::packed::{control_of, set_control};
use super::watch::Watch;
use super::{Problem, bits};
use crate::driver::control::{Budget, Halt};

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) transition: TransitionId,
    /// It stands for all the enabled transitions that change nothing and that the watch cannot
    /// tell apart. A loop can take the edge once for each of them.
    pub(super) bundled: bool,
    pub(super) control: u32,
    pub(super) postponed: u32,
}

/// A ledger records what a set of edges has in common, so ledgers combine by intersection.
/// Its parts are these ranges of words; those that the net does not need are empty.
struct Layout {
    /// Transitions that are enabled at every edge and served by none.
    owed: Range<usize>,
    postponed: Range<usize>,
    /// For strong fairness: the transitions that no edge fires, and that are enabled at none.
    unfired: Range<usize>,
    disabled: Range<usize>,
}

pub(super) struct Product<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) watch: Watch<'a>,
    layout: Layout,
}

impl<'a> Product<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, budget: &Budget) -> Result<Self, Halt> {
        let watch = Watch::new(problem, budget)?;
        let after = |before: &Range<usize>, set: &[u64]| {
            before.end..before.end + if set.iter().any(|&word| word != 0) { set.len() } else { 0 }
        };
        let owed = after(&(0..0), &problem.packed.obliged);
        let postponed = owed.end..owed.end + watch.promise_width;
        let unfired = after(&postponed, &problem.packed.strong);
        let disabled = after(&unfired, &problem.packed.strong);
        Ok(Self { problem, watch, layout: Layout { owed, postponed, unfired, disabled } })
    }

    pub(super) fn initial_states(&mut self) -> Result<Vec<Vec<u64>>, Halt> {
        let marking = self.problem.packed.pack(self.problem.start);
        let with = |control| {
            let mut state = marking.clone();
            set_control(&mut state, control);
            state
        };
        Ok(self.watch.initial()?.into_iter().map(with).collect())
    }

    /// Appends the edges for the `chosen` ones of the enabled transitions, and tells whether the
    /// run may stop in this state and meet the goal.
    pub(super) fn edges(
        &mut self,
        state: &[u64],
        enabled: &[u64],
        chosen: &[u64],
        bundle: bool,
        edges: &mut Vec<Edge>,
    ) -> Result<bool, Halt> {
        let Problem { subnet, packed, .. } = self.problem;
        let (control, letter) = (control_of(state), self.watch.alphabet.read(state, enabled));
        let ordinary = self.watch.step(control, letter, None)?;
        let mut has_bundle = false;
        for (index, &word) in chosen.iter().enumerate().filter(|&(_, &word)| word != 0) {
            let special = word & self.watch.infos[control as usize].special[index];
            let idle = if bundle { word & packed.neutral[index] & !special } else { 0 };
            let first_idle = if has_bundle { 0 } else { idle & idle.wrapping_neg() };
            has_bundle |= idle != 0;
            for bit in bits::ones([word & !idle | first_idle]) {
                let transition = TransitionId::new(index * 64 + bit);
                let moves = match special >> bit & 1 {
                    0 => ordinary.clone(),
                    _ => self.watch.step(control, letter, Some(transition))?,
                };
                edges.extend(self.watch.moves[moves].iter().map(|next| Edge {
                    transition,
                    bundled: idle >> bit & 1 != 0,
                    control: next.control,
                    postponed: next.postponed,
                }));
            }
        }
        let may_stop = match subnet.net.runs {
            Runs::All => !bits::overlap(enabled, &packed.fair),
            Runs::Interleaving | Runs::Concurrent => enabled.iter().all(|&word| word == 0),
        };
        Ok(may_stop && self.watch.accepts_stop(control, letter))
    }

    #[inline]
    pub(super) fn follow(
        &self,
        state: &[u64],
        edge: Edge,
        target: &mut [u64],
    ) -> Result<(), Overflow> {
        target.copy_from_slice(state);
        set_control(target, edge.control);
        self.problem.packed.fire(self.problem.subnet, target, edge.transition)
    }

    /// The ledger of no edges.
    pub(super) fn blank_ledger(&self) -> Vec<u64> {
        vec![u64::MAX; self.layout.disabled.end]
    }

    /// Writes the ledger of one edge that leaves `state`.
    #[inline]
    pub(super) fn record(&self, state: &[u64], enabled: &[u64], edge: Edge, ledger: &mut [u64]) {
        let Layout { owed, postponed, unfired, disabled } = &self.layout;
        let Problem { subnet, packed, .. } = self.problem;
        ledger[postponed.clone()].copy_from_slice(&self.watch.promises[edge.postponed]);
        if owed.is_empty() {
            return;
        }
        let special = &self.watch.infos[control_of(state) as usize].special;
        let fired = |index: usize| match edge.bundled {
            true => enabled[index] & packed.neutral[index] & !special[index],
            false if index == edge.transition.index() / 64 => 1 << (edge.transition.index() % 64),
            false => 0,
        };
        for (index, word) in ledger[owed.clone()].iter_mut().enumerate() {
            *word = enabled[index] & packed.obliged[index] & !fired(index);
        }
        if subnet.net.runs == Runs::Concurrent && packed.obliged != packed.fair {
            let inputs =
                bits::ones(owed.clone().map(fired)).flat_map(|t| &subnet.net.transitions[t].inputs);
            for rival in inputs.flat_map(|&place| &subnet.arcs[place].readers) {
                if !bits::get(&packed.fair, rival.index()) {
                    bits::set(ledger, rival.index(), false);
                }
            }
        }
        for index in 0..unfired.len() {
            ledger[unfired.start + index] = !fired(index);
            ledger[disabled.start + index] = !enabled[index];
        }
    }

    /// Whether a loop through these edges keeps its promises and is weakly fair.
    #[inline]
    pub(super) fn is_paid(&self, ledger: &[u64]) -> bool {
        ledger[..self.layout.postponed.end].iter().all(|&word| word == 0)
    }

    /// The strongly fair transitions that are enabled at one of these edges and fired by none.
    pub(super) fn slighted<'l>(&'l self, ledger: &'l [u64]) -> impl Iterator<Item = u64> + 'l {
        let unfired = bits::both(&ledger[self.layout.unfired.clone()], &self.problem.packed.strong);
        unfired
            .zip(&ledger[self.layout.disabled.clone()])
            .map(|(unfired, disabled)| unfired & !disabled)
    }

    #[inline]
    pub(super) fn is_accepting(&self, ledger: &[u64]) -> bool {
        self.is_paid(ledger) && self.slighted(ledger).all(|word| word == 0)
    }

    /// Whether `edge` settles something that keeps `ledger` from being accepting.
    pub(super) fn helps(&self, ledger: &[u64], edge: &[u64]) -> bool {
        let debts = ledger[..self.layout.postponed.end].iter().copied().zip(edge);
        let slights = self.slighted(ledger).zip(&edge[self.layout.unfired.clone()]);
        debts.chain(slights).any(|(open, left)| open & !left != 0)
    }
}
