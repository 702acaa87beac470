//! The firing rule on states packed into words.

use adammc_model::{Fairness, Marking, Overflow, PlaceId, Runs, TransitionId};

use super::bits;
use crate::structure::Subnet;

/// A state's first bits hold its control, which is all that is not the marking.
const CONTROL_BITS: usize = 32;

/// Only the places that some transition changes take a bit.
pub(crate) struct PackedNet {
    /// Words per state.
    pub(super) width: usize,
    /// Sets of transitions.
    pub(super) neutral: Vec<u64>,
    pub(super) fair: Vec<u64>,
    pub(super) strong: Vec<u64>,
    /// Those that a run may not leave enabled and unserved forever.
    pub(super) obliged: Vec<u64>,
    slots: Vec<Slot>,
    transitions: Vec<PackedTransition>,
}

#[derive(Clone, Copy)]
enum Slot {
    Bit(usize),
    Fixed(bool),
}

struct PackedTransition {
    guard: Guard,
    /// `on` is filled, and `off` emptied.
    effect: Vec<Mask>,
}

/// That some places are marked and others empty. `None` if one that never changes is not.
pub(super) struct Guard(Option<Vec<Mask>>);

impl Guard {
    #[inline]
    pub(super) fn holds(&self, state: &[u64]) -> bool {
        self.0.as_ref().is_some_and(|masks| {
            masks.iter().all(|mask| !state[mask.word] & mask.on | state[mask.word] & mask.off == 0)
        })
    }
}

struct Mask {
    word: usize,
    on: u64,
    off: u64,
}

pub(super) fn control_of(state: &[u64]) -> u32 {
    state[0] as u32
}

pub(super) fn set_control(state: &mut [u64], control: u32) {
    state[0] = state[0] >> CONTROL_BITS << CONTROL_BITS | u64::from(control);
}

impl PackedNet {
    pub(crate) fn new(subnet: &Subnet) -> Self {
        let Subnet { net, arcs, .. } = subnet;
        let mut used = CONTROL_BITS;
        let slots = net.place_ids().map(|place| {
            if !arcs[place].changes() {
                return Slot::Fixed(net[place].is_marked());
            }
            used += 1;
            Slot::Bit(used - 1)
        });
        let slots: Vec<Slot> = slots.collect();
        let transitions = net.transition_ids().map(|t| PackedTransition {
            guard: Guard(masks(&slots, &net[t].inputs, &net[t].inhibitors)),
            effect: masks(&slots, &arcs[t].produced, &arcs[t].consumed).unwrap_or_default(),
        });
        let set = |member: &dyn Fn(TransitionId) -> bool| {
            bits::from_fn(net.transitions.len(), |t| member(TransitionId::new(t)))
        };
        Self {
            width: bits::words_for(used),
            neutral: set(&|t| arcs[t].is_neutral() && !net[t].outputs.has_weights()),
            fair: set(&|t| net[t].fairness != Fairness::None),
            strong: set(&|t| net[t].fairness == Fairness::Strong),
            obliged: set(&|t| net[t].fairness != Fairness::None || net.runs == Runs::Concurrent),
            transitions: transitions.collect(),
            slots,
        }
    }

    pub(super) fn pack(&self, marking: &Marking) -> Vec<u64> {
        let mut state = vec![0; self.width];
        for place in marking.places() {
            if let Slot::Bit(bit) = self.slots[place.index()] {
                bits::set(&mut state, bit, true);
            }
        }
        state
    }

    #[inline]
    pub(super) fn is_marked(&self, state: &[u64], place: PlaceId) -> bool {
        match self.slots[place.index()] {
            Slot::Bit(bit) => bits::get(state, bit),
            Slot::Fixed(marked) => marked,
        }
    }

    pub(super) fn guard(&self, marked: &[PlaceId], empty: &[PlaceId]) -> Guard {
        Guard(masks(&self.slots, marked, empty))
    }

    #[inline]
    fn is_enabled(&self, state: &[u64], t: usize) -> bool {
        self.transitions[t].guard.holds(state)
    }

    pub(super) fn enabled(&self, state: &[u64]) -> Vec<u64> {
        bits::from_fn(self.transitions.len(), |t| self.is_enabled(state, t))
    }

    /// Brings the enabled set of the state before `fired` up to date with `state`.
    #[inline]
    pub(super) fn update_enabled(
        &self,
        subnet: &Subnet,
        state: &[u64],
        fired: TransitionId,
        enabled: &mut [u64],
    ) {
        for place in subnet.arcs[fired].changed() {
            for t in subnet.arcs[place].readers.iter().chain(&subnet.arcs[place].inhibited) {
                bits::set(enabled, t.index(), self.is_enabled(state, t.index()));
            }
        }
    }

    /// After an overflow the state is as it was.
    #[inline]
    pub(super) fn fire(
        &self,
        subnet: &Subnet,
        state: &mut [u64],
        t: TransitionId,
    ) -> Result<(), Overflow> {
        let effect = &self.transitions[t.index()].effect;
        let outputs = &subnet.net[t].outputs;
        if outputs.has_weights() || effect.iter().any(|mask| state[mask.word] & mask.on != 0) {
            let full = subnet.arcs[t].produced.iter().filter(|&&p| self.is_marked(state, p));
            let place = outputs.heavy().map(|(place, _)| place).chain(full.copied()).next();
            return Err(Overflow(place.expect("one of the two conditions names a place")));
        }
        for mask in effect {
            state[mask.word] = state[mask.word] & !mask.off | mask.on;
        }
        Ok(())
    }
}

/// `None` if a fixed place has the other value.
fn masks(slots: &[Slot], on: &[PlaceId], off: &[PlaceId]) -> Option<Vec<Mask>> {
    let mut masks: Vec<Mask> = Vec::new();
    for (place, wanted) in on.iter().map(|p| (p, true)).chain(off.iter().map(|p| (p, false))) {
        match slots[place.index()] {
            Slot::Fixed(marked) if marked == wanted => {}
            Slot::Fixed(_) => return None,
            Slot::Bit(bit) => {
                let (word, flag) = (bit / 64, 1 << (bit % 64));
                let (on, off) = if wanted { (flag, 0) } else { (0, flag) };
                masks.push(Mask { word, on, off });
            }
        }
    }
    masks.sort_by_key(|mask| mask.word);
    masks.dedup_by(|next, kept| {
        let same = next.word == kept.word;
        if same {
            kept.on |= next.on;
            kept.off |= next.off;
        }
        same
    });
    Some(masks)
}
