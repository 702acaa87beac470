//! The latches that hold the marking.

use adammc_model::{PlaceId, TransitionId};

use super::aig::{Aig, HIGH, LOW, Signal, bits_for};
use super::arithmetic::add;
use crate::engines::abc::reduction::Reduced;
use crate::structure::{Capacity, CounterWidth, System};

pub(super) struct MarkingLatches {
    /// The tokens on each place, as a binary number.
    pub(super) places: Vec<Vec<Signal>>,
    flags: Vec<Flag>,
    counters: Vec<PlaceId>,
    /// The places of unknown capacity that have a single latch.
    guessed_flags: Vec<PlaceId>,
}

/// A latch that some transitions set and others clear.
struct Flag {
    signal: Signal,
    setters: Vec<TransitionId>,
    clearers: Vec<TransitionId>,
}

pub(super) struct Connected {
    /// The latches that a loop may change.
    pub(super) changing: Vec<Signal>,
    /// This step puts more on a place of unknown capacity than its latches hold.
    pub(super) overflows: Signal,
}

impl MarkingLatches {
    /// The plain construction has one latch for each place that holds one token at most.
    pub(super) fn new(aig: &mut Aig, reduced: &Reduced, width: CounterWidth) -> Self {
        let system @ System { net, incidence, .. } = &reduced.system;
        let mut builder =
            Builder { aig, system, places: vec![None; net.places.len()], flags: Vec::new() };
        if reduced.is_compact {
            for place in
                net.place_ids().filter(|&place| system.constant(place).is_some_and(|n| n <= 1))
            {
                builder.places[place.index()] = Some(HIGH.is(net[place].is_marked()));
            }
            reduced.one_hot.iter().for_each(|group| builder.encode_in_binary(group));
            builder.derive_from_one_shots();
        }
        let (mut counters, mut guessed_flags) = (Vec::new(), Vec::new());
        let places = net.place_ids().map(|place| {
            let (arcs, tokens) = (&incidence[place], net[place].tokens);
            match (builder.places[place.index()], width.bits(system.capacity(place))) {
                (Some(marked), _) => vec![marked],
                (None, 1) => {
                    guessed_flags
                        .extend((system.capacity(place) == Capacity::Unknown).then_some(place));
                    vec![builder.flag(tokens > 0, arcs.producers.clone(), arcs.consumers.clone())]
                }
                (None, bits) => {
                    counters.push(place);
                    (0..bits).map(|bit| builder.aig.latch(tokens >> bit & 1 == 1)).collect()
                }
            }
        });
        Self { places: places.collect(), flags: builder.flags, counters, guessed_flags }
    }

    /// At most one of `fires` is high.
    pub(super) fn connect(&self, aig: &mut Aig, reduced: &Reduced, fires: &[Signal]) -> Connected {
        let (system, incidence) = (&reduced.system, &reduced.system.incidence);
        let any = |aig: &mut Aig, list: &mut dyn Iterator<Item = TransitionId>| {
            aig.any(list.map(|t| fires[t.index()]))
        };
        let may_recur = |t: TransitionId| !reduced.is_compact || reduced.recurrent[t.index()];
        let (mut changing, mut overflows) = (Vec::new(), vec![LOW]);
        for Flag { signal, setters, clearers } in &self.flags {
            let [set, cleared] =
                [setters, clearers].map(|list| any(aig, &mut list.iter().copied()));
            let kept = aig.and(*signal, !cleared);
            let next = aig.or(set, kept);
            aig.set_next(*signal, next);
            if !reduced.is_compact || setters.iter().chain(clearers).copied().any(may_recur) {
                changing.push(*signal);
            }
        }
        for &place in &self.guessed_flags {
            let filled = any(aig, &mut incidence[place].producers.iter().copied());
            overflows.push(aig.and(filled, self.places[place.index()][0]));
        }
        for &place in &self.counters {
            // In two's complement, a carry out of an increase is an overflow.
            let (counter, arcs) = (&self.places[place.index()], &incidence[place]);
            let has_bit = |bit| move |&t: &TransitionId| incidence[t].on(place) >> bit & 1 == 1;
            let change: Vec<Signal> = (0..counter.len())
                .map(|bit| any(aig, &mut arcs.changers().filter(has_bit(bit))))
                .collect();
            let sum = add(aig, counter, &change);
            counter.iter().zip(&sum).for_each(|(&latch, &next)| aig.set_next(latch, next));
            if system.capacity(place) == Capacity::Unknown {
                let filled = any(aig, &mut arcs.producers.iter().copied());
                overflows.push(aig.and(filled, sum[counter.len()]));
            }
            changing.extend(counter.iter().filter(|_| arcs.changers().any(may_recur)));
        }
        Connected { changing, overflows: aig.any(overflows) }
    }
}

struct Builder<'a> {
    aig: &'a mut Aig,
    system: &'a System,
    /// Whether a place is marked, for those that need no latch of their own.
    places: Vec<Option<Signal>>,
    flags: Vec<Flag>,
}

impl Builder<'_> {
    fn flag(
        &mut self,
        initial: bool,
        setters: Vec<TransitionId>,
        clearers: Vec<TransitionId>,
    ) -> Signal {
        let signal = self.aig.latch(initial);
        self.flags.push(Flag { signal, setters, clearers });
        signal
    }

    /// Side condition: exactly one of `group` is always marked.
    fn encode_in_binary(&mut self, group: &[PlaceId]) {
        let System { net, incidence, .. } = self.system;
        let initial = group.iter().position(|&place| net[place].is_marked()).unwrap_or(0);
        let bits = (0..bits_for(group.len())).map(|bit| {
            let leading_to = |value: usize| {
                let places = group.iter().enumerate().filter(|(code, _)| code >> bit & 1 == value);
                places.flat_map(|(_, &place)| &incidence[place].producers).copied().collect()
            };
            self.flag(initial >> bit & 1 == 1, leading_to(1), leading_to(0))
        });
        let bits: Vec<Signal> = bits.collect();
        for (place, line) in group.iter().zip(self.aig.decode(&bits, group.len())) {
            self.places[place.index()] = Some(line);
        }
    }

    /// A transition that empties a place which gets one token in all fires at most once. Where
    /// such transitions alone change such a place, it is marked if its source has fired and none
    /// of its consumers has. What ABC must learn is then an order, and not a mutual exclusion.
    fn derive_from_one_shots(&mut self) {
        let System { net, incidence, .. } = self.system;
        let has_one_source = |&place: &PlaceId| match incidence[place].producers[..] {
            [] => net[place].tokens == 1,
            [only] => net[place].tokens == 0 && incidence[only].on(place) == 1,
            _ => false,
        };
        let mut pending: Vec<PlaceId> =
            net.place_ids().filter(|&p| net[p].is_marked()).filter(has_one_source).collect();
        let mut filled_once = Vec::new();
        let mut one_shot = vec![false; net.transitions.len()];
        while let Some(place) = pending.pop() {
            filled_once.push(place);
            for &t in &incidence[place].consumers {
                if !std::mem::replace(&mut one_shot[t.index()], true) {
                    pending.extend(incidence[t].produced().filter(has_one_source));
                }
            }
        }
        let mut has_fired = vec![None; net.transitions.len()];
        filled_once.retain(|place| self.places[place.index()].is_none());
        for place in filled_once {
            let mut fired = |&t: &TransitionId| {
                *has_fired[t.index()].get_or_insert_with(|| self.flag(false, vec![t], Vec::new()))
            };
            let mut tests: Vec<Signal> =
                incidence[place].producers.iter().map(&mut fired).collect();
            tests.extend(incidence[place].consumers.iter().map(|t| !fired(t)));
            self.places[place.index()] = Some(self.aig.all(tests));
        }
    }
}
