//! The control of the product: the run's automaton and the trackers, stepping together.

use std::ops::Range;

use adammc_model::{Atom, TransitionId};
use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::automaton::{Automaton, SATISFIED};
use super::outlook::{Outlook, Prospect};
use super::tracker::{Track, TrackStep, Tracker};
use super::{Problem, bits};
use crate::driver::control::{Budget, Halt};
use crate::interner::{Interner, RowTable};

/// The combinations of the trackers' guesses in one step.
const MOST_GUESSES: usize = 1 << 18;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ControlState {
    pub(super) run: u32,
    pub(super) tracks: Vec<Track>,
}

pub(super) struct ControlInfo {
    /// The transitions that the formula names or a tracker cares for. All others act alike.
    pub(super) special: Vec<u64>,
    /// How far the chains are from their goal, by their outlooks.
    pub(super) distance: u32,
    /// A transition that brings a chain closer.
    pub(super) wanted: Option<TransitionId>,
    pub(super) obligations: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) control: u32,
    /// A row of [`Watch::promises`].
    pub(super) postponed: u32,
}

pub(super) struct Watch<'a> {
    run: Automaton<'a>,
    trackers: Vec<(Tracker<'a>, Option<Outlook>)>,
    pub(super) alphabet: Alphabet<'a>,
    /// The transitions that the run formula names.
    named: Vec<u64>,
    pub(super) states: Interner<ControlState>,
    pub(super) infos: Vec<ControlInfo>,
    /// Sets of the run's promises, then each tracker's with one more: that its chain moves on.
    pub(super) promises: RowTable,
    pub(super) promise_width: usize,
    steps: FxHashMap<(u32, u32, Option<TransitionId>), Range<u32>>,
    pub(super) moves: Vec<Move>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, budget: &Budget) -> Result<Self, Halt> {
        let &Problem { subnet, packed, arena, goal, recurrence, start, .. } = problem;
        let enabled = packed.enabled(&packed.pack(start));
        let run = Automaton::new(arena, goal.run, budget);
        let (mut trackers, mut promises) = (Vec::new(), run.promises());
        for &formula in &goal.chains {
            let mut tracker = Tracker::new(subnet, arena, formula, budget);
            let outlook =
                recurrence.map(|known| Outlook::new(&mut tracker, known, &enabled, budget));
            promises += tracker.automaton.promises() + 1;
            trackers.push((tracker, outlook.transpose()?.flatten()));
        }
        let mut named = vec![0; bits::words_for(subnet.net.transitions.len())];
        for atom in arena.atoms(goal.run) {
            if let Atom::Fires(t) = arena[atom] {
                bits::set(&mut named, t.index(), true);
            }
        }
        let promise_width = bits::words_for(promises);
        Ok(Self {
            run,
            trackers,
            alphabet: Alphabet::new(arena, goal.run, packed),
            named,
            states: Interner::default(),
            infos: Vec::new(),
            promises: RowTable::new(promise_width),
            promise_width,
            steps: FxHashMap::default(),
            moves: Vec::new(),
        })
    }

    pub(super) fn bytes(&self) -> usize {
        let automata =
            self.trackers.iter().map(|(tracker, _)| &tracker.automaton).chain([&self.run]);
        let control = 128 + size_of_val(&self.named[..]) + self.trackers.len() * size_of::<Track>();
        automata.map(Automaton::bytes).sum::<usize>()
            + self.states.len() * control
            + self.steps.capacity() * 28
            + size_of_val(&self.moves[..])
            + self.alphabet.bytes()
            + self.promises.bytes()
    }

    pub(super) fn initial(&mut self) -> Result<Vec<u32>, Halt> {
        let mut combinations = vec![Vec::new()];
        for (tracker, outlook) in &mut self.trackers {
            let mut tracks = tracker.initial();
            tracks.retain(|&track| prospect(outlook, track).is_some());
            combinations =
                combine(&combinations, &tracks, |others, &track| [&others[..], &[track]].concat())?;
        }
        let run = self.run.initial;
        Ok(combinations
            .into_iter()
            .map(|tracks| self.intern(ControlState { run, tracks }))
            .collect())
    }

    /// Whether every continuation meets the goal.
    pub(super) fn is_satisfied(&self, control: u32) -> bool {
        let ControlState { run, tracks } = &self.states[control];
        *run == SATISFIED && tracks.iter().all(|&track| track == Track::Done)
    }

    /// Whether a run that stops here meets the goal.
    pub(super) fn accepts_stop(&self, control: u32, letter: u32) -> bool {
        let ControlState { run, tracks } = &self.states[control];
        tracks.iter().all(|track| track.may_rest())
            && self.run.accepts_forever(*run, &self.alphabet.valuation(letter, None))
    }

    /// A range of [`Self::moves`]. `fired` is `None` for any transition that is not special.
    #[inline]
    pub(super) fn step(
        &mut self,
        control: u32,
        letter: u32,
        fired: Option<TransitionId>,
    ) -> Result<Range<usize>, Halt> {
        let range = match self.steps.get(&(control, letter, fired)) {
            Some(range) => range.clone(),
            None => {
                let start = self.moves.len() as u32;
                self.add_moves(control, letter, fired)?;
                self.steps.insert((control, letter, fired), start..self.moves.len() as u32);
                start..self.moves.len() as u32
            }
        };
        Ok(range.start as usize..range.end as usize)
    }

    fn add_moves(
        &mut self,
        control: u32,
        letter: u32,
        fired: Option<TransitionId>,
    ) -> Result<(), Halt> {
        let before = self.states[control].clone();
        let branches = self.run.step(before.run, &self.alphabet.valuation(letter, fired))?;
        let mut guesses: Vec<(ControlState, Vec<u64>)> = Vec::new();
        for branch in branches {
            let mut postponed = vec![0; self.promise_width];
            branch.postponed.iter().for_each(|&promise| bits::set(&mut postponed, promise, true));
            guesses.push((ControlState { run: branch.state, tracks: Vec::new() }, postponed));
        }
        let mut offset = self.run.promises();
        for ((tracker, outlook), &track) in self.trackers.iter_mut().zip(&before.tracks) {
            let mut steps = match fired {
                Some(t) => tracker.step(track, t)?,
                None => vec![TrackStep { track, postponed: None }],
            };
            steps.retain(|step| prospect(outlook, step.track).is_some());
            let own = offset..offset + tracker.automaton.promises() + 1;
            guesses = combine(&guesses, &steps, |guess, step| {
                let (mut state, mut postponed) = guess.clone();
                state.tracks.push(step.track);
                let postpone = |promise| bits::set(&mut postponed, promise, true);
                match &step.postponed {
                    Some(promises) => promises.iter().map(|p| offset + p).for_each(postpone),
                    None if step.track.may_rest() => {}
                    None => own.clone().for_each(postpone),
                }
                (state, postponed)
            })?;
            offset = own.end;
        }
        for (state, postponed) in guesses {
            let (control, postponed) = (self.intern(state), self.promises.intern(&postponed).0);
            self.moves.push(Move { control, postponed });
        }
        Ok(())
    }

    fn intern(&mut self, state: ControlState) -> u32 {
        if let Some(known) = self.states.find(&state) {
            return known;
        }
        let obligations = self.run.obligations(state.run) as u32;
        let mut info =
            ControlInfo { special: self.named.clone(), distance: 0, wanted: None, obligations };
        for ((tracker, outlook), &track) in self.trackers.iter().zip(&state.tracks) {
            for t in tracker.concerned(track) {
                bits::set(&mut info.special, t.index(), true);
            }
            let prospect = prospect(outlook, track).unwrap_or_default();
            info.distance = info.distance.saturating_add(prospect.distance);
            info.wanted = info.wanted.or(prospect.next);
        }
        self.infos.push(info);
        self.states.intern(state)
    }
}

fn prospect(outlook: &Option<Outlook>, track: Track) -> Option<Prospect> {
    outlook.as_ref().map_or(Some(Prospect::default()), |outlook| outlook.prospect(track))
}

fn combine<A, B>(left: &[A], right: &[B], join: impl Fn(&A, &B) -> A) -> Result<Vec<A>, Halt> {
    if left.len() * right.len() > MOST_GUESSES {
        return Err(Halt::unknown(
            "the spec tracks too many chains at once for the built-in engine",
        ));
    }
    Ok(left.iter().flat_map(|a| right.iter().map(|b| join(a, b))).collect())
}
