//! What the arcs alone tell about all that can follow a marking.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::{Atom, Comparison, Marking, Net, PlaceId, Term, TransitionId};

pub(super) struct Outlook<'a> {
    net: &'a Net,
    marking: Marking,
    may_fire: FixedBitSet,
    /// The places that some firing may still add to, and take from.
    may_gain: FixedBitSet,
    may_lose: FixedBitSet,
}

impl<'a> Outlook<'a> {
    pub(super) fn new(net: &'a Net, marking: Marking) -> Self {
        let transitions = may_fire(net, &marking);
        let each = || transitions.iter().map(|&t| &net[t]);
        Self {
            net,
            marking,
            may_fire: transitions.iter().map(|t| t.index()).collect(),
            may_gain: each().flat_map(|it| it.produced()).map(PlaceId::index).collect(),
            may_lose: each().flat_map(|it| it.consumed()).map(PlaceId::index).collect(),
        }
    }

    /// The value that an atom on the run's clock keeps from this marking on, if the arcs show one.
    pub(super) fn lasting_value(&self, atom: &Atom) -> Option<bool> {
        let is_dead = |t: &TransitionId| !self.may_fire.contains(t.index());
        match atom {
            &Atom::Place(place) => self.has_for_good(place, 1),
            Atom::Fires(t) => is_dead(t).then_some(false),
            Atom::Enabled(list) if list.iter().all(is_dead) => Some(false),
            Atom::Enabled(list) => list.iter().any(|&t| self.stays_enabled(t)).then_some(true),
            Atom::Deadlock => {
                self.net.transition_ids().any(|t| self.stays_enabled(t)).then_some(false)
            }
            Atom::Compare(left, comparison, right) => {
                self.compares_for_good(left, *comparison, right)
            }
        }
    }

    /// Whether the place has at least so many tokens, if that can no longer change.
    fn has_for_good(&self, place: PlaceId, tokens: u32) -> Option<bool> {
        let has = self.marking.tokens(place) >= tokens;
        let threats = if has { &self.may_lose } else { &self.may_gain };
        (!threats.contains(place.index())).then_some(has)
    }

    fn stays_enabled(&self, t: TransitionId) -> bool {
        let has = |(place, weight)| self.has_for_good(place, weight);
        self.net[t].inputs.weighted().all(|arc| has(arc) == Some(true))
            && self.net[t].inhibitors.weighted().all(|arc| has(arc) == Some(false))
    }

    fn compares_for_good(&self, left: &Term, comparison: Comparison, right: &Term) -> Option<bool> {
        let may_move = |term: &Term, up: bool| {
            term.counts.iter().any(|&(place, factor)| {
                let changes = if (factor > 0) == up { &self.may_gain } else { &self.may_lose };
                changes.contains(place.index())
            })
        };
        // A comparison sees only the sign of `left - right`. These are the signs that it may get.
        let now = (left.value(&self.marking) - right.value(&self.marking)).signum();
        let least = if may_move(left, false) || may_move(right, true) { -1 } else { now };
        let most = if may_move(left, true) || may_move(right, false) { 1 } else { now };
        let value = comparison.holds(now, 0);
        (least..=most).all(|sign| comparison.holds(sign, 0) == value).then_some(value)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    More(PlaceId),
    Fewer(PlaceId),
}

/// At least the transitions that can ever fire from this marking: those whose arcs are each
/// satisfied, or have a place that another such transition changes in the right direction.
pub(super) fn may_fire(net: &Net, marking: &Marking) -> Vec<TransitionId> {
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
