//! Lifts a run of a smaller net to the net that it was made from.

use adammc_model::{Net, PlaceId, TransitionId};

use crate::evidence::witness::{Firing, Witness};

/// The old transitions that a new one stands for.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Own(TransitionId),
    /// An index into [`WayBack::sequences`].
    Sequence(usize),
}

#[derive(Default)]
pub(crate) struct WayBack {
    /// The old number of each new place.
    pub(super) places: Vec<PlaceId>,
    pub(super) transitions: Vec<Origin>,
    /// One after the other.
    pub(super) sequences: Vec<[Origin; 2]>,
    /// What the new net fires only on demand. A run of the old net fires these before it stops,
    /// the last first.
    pub(super) delayed: Vec<Origin>,
}

impl WayBack {
    pub(crate) fn place(&self, new: PlaceId) -> PlaceId {
        self.places[new.index()]
    }

    /// The same firings in the old net.
    pub(crate) fn lift(&self, witness: Witness) -> Witness {
        let places = |new: &[Option<PlaceId>]| -> Vec<Option<PlaceId>> {
            new.iter().map(|place| place.map(|place| self.place(place))).collect()
        };
        let (mut steps, mut loop_start) = (Vec::with_capacity(witness.steps.len()), None);
        for (index, step) in witness.steps.iter().enumerate() {
            if index == witness.loop_start {
                loop_start = Some(steps.len());
            }
            // Advice to a firing that does not move the chain is ignored.
            let firings = self.firings(self.transitions[step.transition.index()]);
            steps.extend(
                firings.map(|transition| Firing { transition, arrivals: places(&step.arrivals) }),
            );
        }
        let loop_start = loop_start.unwrap_or(steps.len());
        Witness { initial: places(&witness.initial), steps, loop_start }
    }

    /// Like [`Self::lift`], for a whole run: one that stops does so where `old` can.
    pub(crate) fn lift_run(&self, old: &Net, witness: Witness) -> Witness {
        let mut witness = self.lift(witness);
        if self.delayed.is_empty() || witness.loop_start < witness.steps.len() {
            return witness;
        }
        let mut marking = old.initial_marking();
        let fire = |marking: &mut _, t: TransitionId| {
            old[t].is_enabled(marking) && old[t].fire(marking).is_ok()
        };
        if !witness.steps.iter().all(|step| fire(&mut marking, step.transition)) {
            return witness;
        }
        for &origin in self.delayed.iter().rev() {
            while self.firings(origin).next().is_some_and(|t| old[t].is_enabled(&marking)) {
                let mut after = marking.clone();
                if !self.firings(origin).all(|t| fire(&mut after, t)) {
                    break;
                }
                witness.steps.extend(self.firings(origin).map(Firing::plain));
                marking = after;
            }
        }
        witness.loop_start = witness.steps.len();
        witness
    }

    fn firings(&self, origin: Origin) -> impl Iterator<Item = TransitionId> + '_ {
        let (mut next, mut pending) = (Some(origin), Vec::new());
        std::iter::from_fn(move || {
            let mut origin = next.take().or_else(|| pending.pop())?;
            loop {
                match origin {
                    Origin::Own(t) => return Some(t),
                    Origin::Sequence(index) => {
                        origin = self.sequences[index][0];
                        pending.push(self.sequences[index][1]);
                    }
                }
            }
        })
    }
}
