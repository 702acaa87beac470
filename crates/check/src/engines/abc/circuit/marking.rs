//! The latches that hold the marking.

use adammc_model::{PlaceId, TransitionId};

use super::aig::{Aig, HIGH, Signal, bits_for};
use crate::engines::abc::reduction::Reduced;

pub(super) struct MarkingLatches {
    /// Whether each place is marked.
    pub(super) places: Vec<Signal>,
    latches: Vec<Latch>,
}

/// Set by some transitions and cleared by others.
struct Latch {
    signal: Signal,
    setters: Vec<TransitionId>,
    clearers: Vec<TransitionId>,
}

impl MarkingLatches {
    /// The plain construction has one latch for each place.
    pub(super) fn new(aig: &mut Aig, reduced: &Reduced) -> Self {
        let Reduced { net, arcs, .. } = reduced;
        let mut builder =
            Builder { aig, reduced, places: vec![None; net.places.len()], latches: Vec::new() };
        if reduced.simplified {
            for place in net.place_ids().filter(|&place| !arcs[place].changes()) {
                builder.places[place.index()] = Some(HIGH.is(net[place].is_marked()));
            }
            reduced.one_hot.iter().for_each(|group| builder.encode_in_binary(group));
            builder.derive_from_one_shots();
        }
        let places = net.place_ids().map(|place| {
            builder.places[place.index()].unwrap_or_else(|| {
                builder.latch(
                    net[place].is_marked(),
                    arcs[place].producers.clone(),
                    arcs[place].consumers.clone(),
                )
            })
        });
        Self { places: places.collect(), latches: builder.latches }
    }

    /// Connects the latches, and returns those that a loop may change.
    pub(super) fn connect(
        &self,
        aig: &mut Aig,
        reduced: &Reduced,
        fires: &[Signal],
    ) -> Vec<Signal> {
        let mut changing = Vec::new();
        for Latch { signal, setters, clearers } in &self.latches {
            let [set, cleared] =
                [setters, clearers].map(|list| aig.any(list.iter().map(|t| fires[t.index()])));
            let kept = aig.and(*signal, !cleared);
            let next = aig.or(set, kept);
            aig.set_next(*signal, next);
            if !reduced.simplified
                || setters.iter().chain(clearers).any(|t| reduced.recurrent[t.index()])
            {
                changing.push(*signal);
            }
        }
        changing
    }
}

struct Builder<'a> {
    aig: &'a mut Aig,
    reduced: &'a Reduced,
    places: Vec<Option<Signal>>,
    latches: Vec<Latch>,
}

impl Builder<'_> {
    fn latch(
        &mut self,
        initial: bool,
        setters: Vec<TransitionId>,
        clearers: Vec<TransitionId>,
    ) -> Signal {
        let signal = self.aig.latch(initial);
        self.latches.push(Latch { signal, setters, clearers });
        signal
    }

    /// Side condition: exactly one of `group` is always marked.
    fn encode_in_binary(&mut self, group: &[PlaceId]) {
        let Reduced { net, arcs, .. } = self.reduced;
        let initial = group.iter().position(|&place| net[place].is_marked()).unwrap_or(0);
        let bits = (0..bits_for(group.len())).map(|bit| {
            let leading_to = |value: usize| {
                let places = group.iter().enumerate().filter(|(code, _)| code >> bit & 1 == value);
                places.flat_map(|(_, &place)| &arcs[place].producers).copied().collect()
            };
            self.latch(initial >> bit & 1 == 1, leading_to(1), leading_to(0))
        });
        let bits: Vec<Signal> = bits.collect();
        for (place, line) in group.iter().zip(self.aig.decode(&bits, group.len())) {
            self.places[place.index()] = Some(line);
        }
    }

    /// A transition that empties a place which is filled at most once fires at most once. Where
    /// such transitions alone change such a place, it is marked if its source has fired and none
    /// of its consumers has. What ABC must learn is then an order, and not a mutual exclusion.
    fn derive_from_one_shots(&mut self) {
        let Reduced { net, arcs, .. } = self.reduced;
        let sources =
            |place: PlaceId| usize::from(net[place].is_marked()) + arcs[place].producers.len();
        let mut pending: Vec<PlaceId> =
            net.place_ids().filter(|&p| net[p].is_marked() && sources(p) == 1).collect();
        let mut filled_once = Vec::new();
        let mut one_shot = vec![false; net.transitions.len()];
        while let Some(place) = pending.pop() {
            filled_once.push(place);
            for &t in &arcs[place].consumers {
                if !std::mem::replace(&mut one_shot[t.index()], true) {
                    pending.extend(arcs[t].produced.iter().filter(|&&p| sources(p) == 1));
                }
            }
        }
        let mut has_fired = vec![None; net.transitions.len()];
        filled_once.retain(|place| self.places[place.index()].is_none());
        for place in filled_once {
            let mut fired = |&t: &TransitionId| {
                *has_fired[t.index()].get_or_insert_with(|| self.latch(false, vec![t], Vec::new()))
            };
            let mut tests: Vec<Signal> = arcs[place].producers.iter().map(&mut fired).collect();
            tests.extend(arcs[place].consumers.iter().map(|t| !fired(t)));
            self.places[place.index()] = Some(self.aig.all(tests));
        }
    }
}
