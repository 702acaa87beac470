//! Guesses one chain and follows it with an automaton that runs on the chain's own clock.

use adammc_model::{Atom, PlaceId, Stranded, TransitionId};

use super::automaton::{Automaton, SATISFIED};
use crate::control::{Budget, Halt};
use crate::ltl::{Arena, AtomId, Ltl};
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
    pub(super) postponed: Option<Vec<usize>>,
}

pub(super) struct Tracker<'a> {
    subnet: &'a Subnet,
    pub(super) automaton: Automaton<'a>,
    creators: Vec<TransitionId>,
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
        Self { subnet, automaton, creators: creators.collect() }
    }

    pub(super) fn initial(&self) -> Vec<Track> {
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
                for branch in self.automaton.step(state, &letter(place, Some(t)))? {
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

    fn arrive(&self, place: PlaceId, state: u32) -> impl Iterator<Item = Track> + use<> {
        let tracks = if state == SATISFIED {
            [Some(Track::Done), None]
        } else {
            let rests = self.automaton.accepts_forever(state, &letter(place, None));
            [rests.then_some(Track::Resting(place)), Some(Track::Moving(place, state))]
        };
        tracks.into_iter().flatten()
    }
}

fn letter(place: PlaceId, fired: Option<TransitionId>) -> impl Fn(AtomId, &Atom) -> bool {
    move |_, atom| match *atom {
        Atom::Place(own) => own == place,
        Atom::Fires(own) => Some(own) == fired,
        _ => false,
    }
}
