//! Guesses one chain and follows it with an automaton that runs on the chain's own clock.

use std::rc::Rc;

use adammc_model::{Atom, PlaceId, Stranded, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Branch, SATISFIED};
use crate::driver::control::{Budget, Halt};
use crate::logic::ltl::{Arena, Ltl, Op};
use crate::structure::Subnet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Track {
    Unborn,
    /// The chain is here, will move again, and owes this automaton state.
    Moving(PlaceId, u32),
    /// The chain will never move again, which satisfies its formula.
    Resting(PlaceId),
    /// The formula is satisfied whatever follows.
    Done,
}

pub(super) struct TrackStep {
    pub(super) track: Track,
    /// The promises postponed by a move; `None` if the chain's clock stood still.
    pub(super) postponed: Option<Rc<[usize]>>,
}

pub(super) struct Tracker<'a> {
    subnet: &'a Subnet,
    arena: &'a Arena,
    pub(super) automaton: Automaton<'a>,
    creators: Vec<TransitionId>,
    /// What each automaton state can tell apart, and its answers so far.
    atoms: FxHashMap<u32, FxHashSet<&'a Atom>>,
    branches: FxHashMap<(u32, Letter), Rc<[Branch]>>,
    rests: FxHashMap<(u32, Letter), bool>,
}

/// A chain's place and the transition that moves it on, where they matter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Letter(Option<PlaceId>, Option<TransitionId>);

impl Letter {
    fn valuation(self, arena: &Arena) -> impl Fn(Ltl) -> Option<bool> {
        move |formula| {
            let Op::Literal(atom, positive) = arena[formula] else { return None };
            let holds = match arena[atom] {
                Atom::Place(place) => self.0 == Some(place),
                Atom::Fires(t) => self.1 == Some(t),
                _ => false,
            };
            Some(holds == positive)
        }
    }
}

impl Track {
    pub(super) fn place(self) -> Option<PlaceId> {
        match self {
            Track::Moving(place, _) | Track::Resting(place) => Some(place),
            Track::Unborn | Track::Done => None,
        }
    }

    /// Whether the chain satisfies its formula if it never moves again.
    pub(super) fn may_rest(self) -> bool {
        matches!(self, Track::Resting(_) | Track::Done)
    }
}

impl<'a> Tracker<'a> {
    pub(super) fn new(subnet: &'a Subnet, arena: &'a Arena, formula: Ltl, budget: &Budget) -> Self {
        let net = &subnet.net;
        let creators = net.transition_ids().filter(|&t| net[t].targets(None).next().is_some());
        let automaton = Automaton::new(arena, formula, budget);
        let (atoms, branches, rests) = Default::default();
        Self { subnet, arena, automaton, creators: creators.collect(), atoms, branches, rests }
    }

    pub(super) fn initial(&mut self) -> Vec<Track> {
        let net = &self.subnet.net;
        let starts = net.place_ids().filter(|&place| net[place].chain);
        let mut tracks: Vec<Track> =
            starts.flat_map(|place| self.arrive(place, self.automaton.initial)).collect();
        tracks.push(Track::Unborn);
        tracks
    }

    /// The transitions that may change `track`, in order. All others leave it as it is.
    pub(super) fn concerned(&self, track: Track) -> &[TransitionId] {
        match track {
            Track::Unborn => &self.creators,
            Track::Moving(place, _) | Track::Resting(place) => &self.subnet.arcs[place].readers,
            Track::Done => &[],
        }
    }

    /// Empty if firing `t` refutes the guess.
    pub(super) fn step(&mut self, track: Track, t: TransitionId) -> Result<Vec<TrackStep>, Halt> {
        let net = &self.subnet.net;
        let unmoved = |track| TrackStep { track, postponed: None };
        let Some(place) = track.place() else {
            let births = net[t].targets(None).filter(|_| track == Track::Unborn);
            let born = births.flat_map(|place| self.arrive(place, self.automaton.initial));
            return Ok(born.chain([track]).map(unmoved).collect());
        };
        let moves = net[t].targets(Some(place)).next().is_some();
        let ends = net.stranded == Stranded::End && net[t].strands(place);
        Ok(match track {
            Track::Moving(_, state) if moves => {
                let mut steps = Vec::new();
                for branch in self.branches(state, place, t)?.iter() {
                    for to in net[t].targets(Some(place)) {
                        let postponed = || Some(branch.postponed.clone());
                        let tracks = self.arrive(to, branch.state);
                        steps.extend(
                            tracks.map(|track| TrackStep { track, postponed: postponed() }),
                        );
                    }
                }
                steps
            }
            Track::Resting(_) if ends => vec![unmoved(Track::Done)],
            _ if moves || ends => Vec::new(),
            _ => vec![unmoved(track)],
        })
    }

    fn arrive(&mut self, place: PlaceId, state: u32) -> impl Iterator<Item = Track> + use<> {
        if state == SATISFIED {
            return [Some(Track::Done), None].into_iter().flatten();
        }
        let letter = self.letter(state, place, None);
        let accepts = || self.automaton.accepts_forever(state, &letter.valuation(self.arena));
        let rests = *self.rests.entry((state, letter)).or_insert_with(accepts);
        [rests.then_some(Track::Resting(place)), Some(Track::Moving(place, state))]
            .into_iter()
            .flatten()
    }

    fn branches(
        &mut self,
        state: u32,
        place: PlaceId,
        t: TransitionId,
    ) -> Result<Rc<[Branch]>, Halt> {
        let letter = self.letter(state, place, Some(t));
        if let Some(known) = self.branches.get(&(state, letter)) {
            return Ok(known.clone());
        }
        let branches: Rc<[Branch]> =
            self.automaton.step(state, &letter.valuation(self.arena))?.into();
        self.branches.insert((state, letter), branches.clone());
        Ok(branches)
    }

    fn letter(&mut self, state: u32, place: PlaceId, fired: Option<TransitionId>) -> Letter {
        let atoms =
            self.atoms.entry(state).or_insert_with(|| self.automaton.atoms(state).collect());
        let place = Some(place).filter(|&place| atoms.contains(&Atom::Place(place)));
        Letter(place, fired.filter(|&t| atoms.contains(&Atom::Fires(t))))
    }
}
