//! Whether a loop through all of a set of edges is fair.
//!
//! Each edge leaves acceptance marks: what it fires, and what it turns on or off. In a connected
//! set, something holds at some state if it holds at the current one or some edge toggles it. So
//! an edge costs what it changes, however many fair transitions there are.

use adammc_model::{Fairness, Runs, TransitionId};
use fixedbitset::FixedBitSet;

use super::product::Product;
use crate::engines::automata::Pending;
use crate::logic::assumptions::{Event, StreettPair};
use crate::logic::ltl::{Ltl, TRUE};
use crate::states::Evaluator;
use crate::structure::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Condition {
    /// The transition fires, or is disabled. Under `runs concurrent` a rival will do for one
    /// that is not fair.
    Weak(TransitionId),
    Strong(TransitionId),
    /// An index into the Streett pairs.
    Pair(usize),
}

/// The marks are, in order: a firing of each transition, its toggling, a firing that takes each
/// place, and each pair's request and response.
pub(super) struct FairnessConditions<'a> {
    system: &'a System,
    pairs: &'a [StreettPair],
    /// The evaluator's formula for the first request. The other events follow.
    first_event: usize,
    /// The transitions that have a condition.
    obliged: FixedBitSet,
    strong: Vec<TransitionId>,
    /// For each transition, the marks of its firing. Empty if there is no condition at all.
    firing_marks: Vec<Vec<u32>>,
    has_rivals: bool,
}

/// The marks of a stack of edges.
pub(super) struct MarkLog {
    /// A mark, and its `ends` before.
    entries: Vec<(u32, u32)>,
    /// For each mark, the log's length just after its last entry.
    ends: Vec<u32>,
}

/// The edges whose marks the log holds from `since` on. The product is at one of their states.
#[derive(Clone, Copy)]
pub(super) struct EdgeSet<'s, 'a> {
    pub(super) product: &'s Product<'a>,
    pub(super) log: &'s MarkLog,
    pub(super) since: u32,
    /// The idle transitions that no bundle among the edges stands for.
    pub(super) unbundled: Pending,
}

impl<'a> FairnessConditions<'a> {
    /// Appends the state formulas that it needs evaluated.
    pub(super) fn new(
        system: &'a System,
        pairs: &'a [StreettPair],
        formulas: &mut Vec<Ltl>,
    ) -> Self {
        let net = &system.net;
        let with = |fairness| net.transition_ids().filter(move |&t| net[t].fairness == fairness);
        let has_rivals = net.runs == Runs::Concurrent && with(Fairness::None).next().is_some();
        let obliged =
            net.transition_ids().filter(|&t| has_rivals || net[t].fairness != Fairness::None);
        let mut own = Self {
            system,
            pairs,
            first_event: formulas.len(),
            obliged: obliged.map(TransitionId::index).collect(),
            strong: with(Fairness::Strong).collect(),
            firing_marks: Vec::new(),
            has_rivals,
        };
        if own.obliged.is_clear() && pairs.is_empty() {
            return own;
        }
        let marks_of = |t: TransitionId| {
            let taken = net[t].inputs.iter().filter(|_| has_rivals).map(|p| own.taking(p.index()));
            own.obliged
                .contains(t.index())
                .then_some(t.index() as u32)
                .into_iter()
                .chain(taken)
                .collect()
        };
        own.firing_marks = net.transition_ids().map(marks_of).collect();
        let events = pairs.iter().flat_map(|pair| [pair.request.as_ref(), Some(&pair.response)]);
        for (index, event) in events.enumerate() {
            formulas.push(event.map_or(TRUE, |event| event.state));
            let mark = own.event(index);
            for t in event.iter().flat_map(|event| &event.transitions) {
                own.firing_marks[t.index()].push(mark);
            }
        }
        own
    }

    /// The neutral transitions for whose fairness it is enough that a bundle stands for them.
    pub(super) fn idle_transitions(&self) -> FixedBitSet {
        let System { net, incidence, .. } = self.system;
        let has_only_own_mark = |t: TransitionId| {
            self.firing_marks
                .get(t.index())
                .is_none_or(|marks| marks.iter().all(|&m| m == t.index() as u32))
        };
        let is_idle = |&t: &TransitionId| {
            incidence[t].is_neutral() && net[t].fairness != Fairness::Strong && has_only_own_mark(t)
        };
        net.transition_ids().filter(is_idle).map(TransitionId::index).collect()
    }

    #[inline]
    pub(super) fn is_obliged(&self, t: TransitionId) -> bool {
        self.obliged.contains(t.index())
    }

    #[inline]
    pub(super) fn are_absent(&self) -> bool {
        self.firing_marks.is_empty() && self.pairs.is_empty()
    }

    pub(super) fn has_pairs(&self) -> bool {
        !self.pairs.is_empty()
    }

    fn toggling(&self, t: TransitionId) -> u32 {
        (self.system.net.transitions.len() + t.index()) as u32
    }

    fn taking(&self, place: usize) -> u32 {
        (2 * self.system.net.transitions.len() + place) as u32
    }

    fn event(&self, index: usize) -> u32 {
        self.taking(self.system.net.places.len() + index)
    }

    fn holds(&self, event: usize, evaluator: &Evaluator) -> bool {
        evaluator.value(self.first_event + event)
    }

    /// Whether the pairs are met by staying at the current marking.
    pub(super) fn allow_stop(&self, evaluator: &Evaluator) -> bool {
        (0..self.pairs.len())
            .all(|i| !self.holds(2 * i, evaluator) || self.holds(2 * i + 1, evaluator))
    }

    /// Whether a fair loop can do without serving the condition, by avoiding its request.
    pub(super) fn is_avoidable(&self, condition: Condition) -> bool {
        match condition {
            Condition::Weak(_) => false,
            Condition::Strong(_) => true,
            Condition::Pair(index) => self.pairs[index].request.is_some(),
        }
    }

    /// The transitions whose firing is a request.
    pub(super) fn requesters(&self, condition: Condition) -> &'a [TransitionId] {
        match condition {
            Condition::Pair(index) => {
                self.pairs[index].request.as_ref().map_or(&[], |own| &own.transitions)
            }
            Condition::Weak(_) | Condition::Strong(_) => &[],
        }
    }

    pub(super) fn is_served_by_firing(&self, condition: Condition, fired: TransitionId) -> bool {
        let net = &self.system.net;
        match condition {
            Condition::Weak(t) if net[t].fairness == Fairness::None => {
                t == fired || net[t].inputs.iter().any(|place| net[fired].inputs.contains(place))
            }
            Condition::Weak(t) | Condition::Strong(t) => t == fired,
            Condition::Pair(index) => {
                let Event { transitions, .. } = &self.pairs[index].response;
                transitions.contains(&fired)
            }
        }
    }
}

impl Product<'_> {
    pub(super) fn requests(&self, condition: Condition) -> bool {
        match condition {
            Condition::Weak(t) | Condition::Strong(t) => self.simulator.is_enabled(t),
            Condition::Pair(index) => self.fairness.holds(2 * index, &self.evaluator),
        }
    }

    pub(super) fn serves(&self, condition: Condition) -> bool {
        match condition {
            Condition::Weak(t) => !self.simulator.is_enabled(t),
            Condition::Strong(_) => false,
            Condition::Pair(index) => self.fairness.holds(2 * index + 1, &self.evaluator),
        }
    }
}

impl MarkLog {
    pub(super) fn new(conditions: &FairnessConditions<'_>) -> Self {
        let marks =
            if conditions.are_absent() { 0 } else { conditions.event(2 * conditions.pairs.len()) };
        Self { entries: Vec::new(), ends: vec![0; marks as usize] }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    #[inline]
    pub(super) fn truncate(&mut self, length: u32) {
        for (mark, end) in self.entries.drain(length as usize..).rev() {
            self.ends[mark as usize] = end;
        }
    }

    /// Adds the marks of a firing, unless the log has them from `since` on.
    #[inline]
    pub(super) fn add_firing(&mut self, product: &Product<'_>, t: TransitionId, since: u32) {
        for &mark in product.fairness.firing_marks.get(t.index()).into_iter().flatten() {
            self.add(mark, since);
        }
    }

    /// Adds the marks for what the product's last step toggled.
    #[inline]
    pub(super) fn add_toggles(&mut self, product: &Product<'_>, since: u32) {
        let own = &product.fairness;
        if own.are_absent() {
            return;
        }
        for &t in product.simulator.toggled().iter().filter(|&&t| own.is_obliged(t)) {
            self.add(own.toggling(t), since);
        }
        for event in
            product.evaluator.flipped().iter().filter_map(|i| i.checked_sub(own.first_event))
        {
            self.add(own.event(event), since);
        }
    }

    #[inline]
    fn add(&mut self, mark: u32, since: u32) {
        if self.ends[mark as usize] <= since {
            self.entries.push((mark, self.ends[mark as usize]));
            self.ends[mark as usize] = self.len();
        }
    }
}

impl<'s> EdgeSet<'s, '_> {
    #[inline]
    fn has(self, mark: u32) -> bool {
        self.log.ends[mark as usize] > self.since
    }

    fn has_event(self, index: usize) -> bool {
        let own = &self.product.fairness;
        self.has(own.event(index)) || own.holds(index, &self.product.evaluator)
    }

    /// `None` without a bundle.
    fn unbundled(self) -> Option<&'s [u32]> {
        let sets = &self.product.automaton.pending;
        (self.unbundled != Pending::ALL).then(|| sets.parts(self.unbundled)[0].as_deref())?
    }

    #[inline]
    pub(super) fn meets(self, condition: Condition) -> bool {
        let Product { fairness: own, simulator, .. } = self.product;
        match condition {
            Condition::Weak(t) => {
                let (transition, number) = (&own.system.net[t], t.index() as u32);
                !simulator.is_enabled(t)
                    || self.has(number)
                    || self.has(own.toggling(t))
                    || simulator.is_idle(t)
                        && self.unbundled().is_some_and(|rest| rest.binary_search(&number).is_err())
                    || own.has_rivals
                        && transition.fairness == Fairness::None
                        && transition.inputs.iter().any(|place| self.has(own.taking(place.index())))
            }
            Condition::Strong(t) => {
                self.has(t.index() as u32) || !simulator.is_enabled(t) && !self.has(own.toggling(t))
            }
            Condition::Pair(index) => self.has_event(2 * index + 1) || !self.has_event(2 * index),
        }
    }

    pub(super) fn unmet(self) -> impl Iterator<Item = Condition> + 's {
        let Product { fairness: own, simulator, .. } = self.product;
        let (all_idle, unbundled): (&[TransitionId], &[u32]) = match self.unbundled() {
            Some(rest) => (&[], rest),
            None => (simulator.enabled_idle(), &[]),
        };
        let enabled = simulator.active().iter().chain(all_idle).copied();
        let candidates = enabled.chain(unbundled.iter().map(|&t| TransitionId::new(t as usize)));
        let is_weak =
            |&t: &TransitionId| own.is_obliged(t) && own.system.net[t].fairness != Fairness::Strong;
        let weak =
            candidates.take_while(|_| !own.are_absent()).filter(is_weak).map(Condition::Weak);
        let others = own.strong.iter().map(|&t| Condition::Strong(t));
        let all = weak.chain(others).chain((0..own.pairs.len()).map(Condition::Pair));
        all.filter(move |&condition| !self.meets(condition))
    }

    /// The transitions that a loop must not fire, as none of these edges would answer.
    pub(super) fn unanswerable(self) -> Vec<TransitionId> {
        let own = &self.product.fairness;
        let unanswered = (0..own.pairs.len()).filter(|&index| !self.has_event(2 * index + 1));
        unanswered.flat_map(|index| own.requesters(Condition::Pair(index))).copied().collect()
    }
}
