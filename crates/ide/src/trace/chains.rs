//! Follows all the chains of a simulation.

use std::collections::hash_map::Entry;

use adammc_model::{PlaceId, Stranded, TransitionId};
use adammc_network::Model;
use adammc_report::chain_noun;
use rustc_hash::FxHashMap;

/// A chain at one step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChainAt {
    /// In a counterexample, an index into its chains; in a simulation, counted in order of birth.
    pub index: usize,
    pub place: PlaceId,
    /// The places so far, ending in `place`.
    pub route: Vec<PlaceId>,
    /// Stranded for good.
    pub ended: bool,
    /// How many chains this one stands for.
    pub count: u32,
}

/// Chains that meet share their future, so the oldest stands for them all. That keeps their number
/// below twice the places, however often they split.
pub(super) struct Chains<'a> {
    model: &'a Model,
    /// Oldest first.
    chains: Vec<ChainAt>,
    born: usize,
}

impl<'a> Chains<'a> {
    pub(super) fn after(model: &'a Model, firings: &[TransitionId]) -> Self {
        let mut chains = Self { model, chains: Vec::new(), born: 0 };
        for place in model.net.place_ids().filter(|&place| model.net[place].chain) {
            chains.start(vec![place], 1);
        }
        for &transition in firings {
            chains.fire(transition);
        }
        chains
    }

    pub(super) fn into_vec(self) -> Vec<ChainAt> {
        self.chains
    }

    pub(super) fn occupy(&self, place: PlaceId) -> bool {
        self.chains.iter().any(|chain| chain.place == place)
    }

    /// Returns what became of the chains, in words.
    pub(super) fn fire(&mut self, transition: TransitionId) -> Vec<String> {
        let net = &self.model.net;
        let (fired, noun) = (&net[transition], chain_noun(self.model));
        let mut events = Vec::new();
        let mut tell = |index: usize, event| events.push(format!("{noun} {} {event}", index + 1));
        for position in 0..self.chains.len() {
            let ChainAt { index, place: from, ended, count, .. } = self.chains[position];
            if ended || !fired.inputs.contains(&from) {
                continue;
            }
            let here = net[from].display_name();
            let mut targets = fired.targets(Some(from));
            let Some(first) = targets.next() else {
                self.chains[position].ended = net.stranded == Stranded::End;
                tell(index, format!("is stranded in {here}"));
                continue;
            };
            if first != from {
                tell(index, format!("goes {here} → {}", net[first].display_name()));
            }
            for to in targets {
                let mut route = self.chains[position].route.clone();
                extend(&mut route, to);
                tell(self.start(route, count), format!("splits off to {}", net[to].display_name()));
            }
            self.chains[position].place = first;
            extend(&mut self.chains[position].route, first);
        }
        for place in fired.targets(None) {
            tell(self.start(vec![place], 1), format!("starts in {}", net[place].display_name()));
        }
        self.merge();
        events
    }

    fn start(&mut self, route: Vec<PlaceId>, count: u32) -> usize {
        let (index, place) = (self.born, route[route.len() - 1]);
        self.chains.push(ChainAt { index, place, route, ended: false, count });
        self.born += 1;
        index
    }

    fn merge(&mut self) {
        let mut oldest: FxHashMap<(PlaceId, bool), usize> = FxHashMap::default();
        for chain in std::mem::take(&mut self.chains) {
            match oldest.entry((chain.place, chain.ended)) {
                Entry::Occupied(entry) => {
                    let count = &mut self.chains[*entry.get()].count;
                    *count = count.saturating_add(chain.count);
                }
                Entry::Vacant(entry) => {
                    entry.insert(self.chains.len());
                    self.chains.push(chain);
                }
            }
        }
    }
}

fn extend(route: &mut Vec<PlaceId>, place: PlaceId) {
    if route.last() != Some(&place) {
        route.push(place);
    }
}
