//! One marking with its enabled transitions. A step costs what it changes, not the net's size.

use adammc_model::{Fairness, Overflow, PlaceId, Runs, TransitionId};
use fixedbitset::FixedBitSet;

use crate::structure::{Capacity, System};

const DISABLED: u32 = u32::MAX;

pub(crate) struct Simulator<'a> {
    pub(crate) system: &'a System,
    tokens: Vec<u32>,
    /// For each place, the tests on it.
    tests: Vec<Vec<Test>>,
    /// For each transition, how many of its tests fail.
    failing: Vec<u32>,
    /// Neutral transitions that the caller wants kept apart from the others.
    idle: FixedBitSet,
    /// The enabled transitions that are not idle, and those that are.
    enabled: [Vec<TransitionId>; 2],
    /// Each transition's index in its list.
    positions: Vec<u32>,
    enabled_fair: usize,
    /// The step at which each transition was last enabled anew.
    enabled_at: Vec<u32>,
    steps: u32,
    changes: Vec<(PlaceId, i64)>,
    toggled: Vec<TransitionId>,
}

#[derive(Clone, Copy)]
struct Test {
    transition: TransitionId,
    weight: u32,
    inhibits: bool,
}

impl<'a> Simulator<'a> {
    /// Starts in the initial marking, with no transition idle.
    pub(crate) fn new(system: &'a System) -> Self {
        Self::with_idle(system, FixedBitSet::new())
    }

    pub(crate) fn with_idle(system: &'a System, idle: FixedBitSet) -> Self {
        let (net, tokens) = (&system.net, system.initial_tokens());
        let mut tests = vec![Vec::new(); net.places.len()];
        let mut failing = vec![0; net.transitions.len()];
        for transition in net.transition_ids() {
            let inputs = net[transition].inputs.weighted().map(|arc| (arc, false));
            let inhibitors = net[transition].inhibitors.weighted().map(|arc| (arc, true));
            for ((place, weight), inhibits) in inputs.chain(inhibitors) {
                failing[transition.index()] += u32::from((net[place].tokens >= weight) == inhibits);
                if system.incidence[place].changes() {
                    tests[place.index()].push(Test { transition, weight, inhibits });
                }
            }
        }
        let mut simulator = Self {
            system,
            tokens,
            tests,
            failing,
            idle,
            enabled: Default::default(),
            positions: vec![DISABLED; net.transitions.len()],
            enabled_fair: 0,
            enabled_at: vec![0; net.transitions.len()],
            steps: 0,
            changes: Vec::new(),
            toggled: net.transition_ids().collect(),
        };
        simulator.update_enabled();
        simulator
    }

    #[inline]
    pub(crate) fn tokens(&self) -> &[u32] {
        &self.tokens
    }

    #[inline]
    pub(crate) fn is_enabled(&self, t: TransitionId) -> bool {
        self.failing[t.index()] == 0
    }

    #[inline]
    pub(crate) fn is_idle(&self, t: TransitionId) -> bool {
        self.idle.contains(t.index())
    }

    /// The enabled transitions that are not idle, in no particular order.
    #[inline]
    pub(crate) fn active(&self) -> &[TransitionId] {
        &self.enabled[0]
    }

    #[inline]
    pub(crate) fn enabled_idle(&self) -> &[TransitionId] {
        &self.enabled[1]
    }

    #[inline]
    pub(crate) fn is_deadlock(&self) -> bool {
        self.enabled.iter().all(Vec::is_empty)
    }

    /// Whether a run that counts may stop here.
    #[inline]
    pub(crate) fn may_stop(&self) -> bool {
        self.is_deadlock() || self.enabled_fair == 0 && self.system.net.runs == Runs::All
    }

    /// For how many steps an enabled transition has been so.
    #[inline]
    pub(crate) fn age(&self, t: TransitionId) -> u32 {
        self.steps.wrapping_sub(self.enabled_at[t.index()])
    }

    /// The tokens that the last step added to each place that it changed.
    #[inline]
    pub(crate) fn changes(&self) -> &[(PlaceId, i64)] {
        &self.changes
    }

    /// The transitions that the last step enabled or disabled.
    #[inline]
    pub(crate) fn toggled(&self) -> &[TransitionId] {
        &self.toggled
    }

    /// Fires an enabled transition. After an overflow the marking is as it was.
    #[inline]
    pub(crate) fn fire(&mut self, t: TransitionId) -> Result<(), Overflow> {
        let system = self.system;
        let after =
            |own: &Self, place: PlaceId, change| i64::from(own.tokens[place.index()]) + change;
        for &(place, change) in &system.incidence[t].0 {
            let most = if system.capacity(place) == Capacity::Safe { 1 } else { u32::MAX };
            if after(self, place, change) > i64::from(most) {
                return Err(Overflow(place));
            }
        }
        self.step(|own| {
            for &(place, change) in &system.incidence[t].0 {
                own.set(place, after(own, place, change) as u32);
            }
        });
        Ok(())
    }

    pub(crate) fn jump(&mut self, tokens: &[u32]) {
        self.step(|own| (0..tokens.len()).for_each(|p| own.set(PlaceId::new(p), tokens[p])));
    }

    /// Goes to another marking, whose places `change` [sets](Self::set).
    #[inline]
    pub(super) fn step(&mut self, change: impl FnOnce(&mut Self)) {
        self.steps = self.steps.wrapping_add(1);
        self.changes.clear();
        self.toggled.clear();
        change(self);
        self.update_enabled();
    }

    #[inline]
    pub(super) fn set(&mut self, place: PlaceId, new: u32) {
        let old = std::mem::replace(&mut self.tokens[place.index()], new);
        if old == new {
            return;
        }
        self.changes.push((place, i64::from(new) - i64::from(old)));
        for test in &self.tests[place.index()] {
            if (old >= test.weight) != (new >= test.weight) {
                let (failing, fails) = (
                    &mut self.failing[test.transition.index()],
                    (new >= test.weight) == test.inhibits,
                );
                *failing = if fails { *failing + 1 } else { *failing - 1 };
                if *failing == u32::from(fails) {
                    self.toggled.push(test.transition);
                }
            }
        }
    }

    /// `toggled` holds candidates. Keeps those that differ from before the step.
    #[inline]
    fn update_enabled(&mut self) {
        self.toggled.retain(|&t| {
            let (is_enabled, position) = (self.failing[t.index()] == 0, self.positions[t.index()]);
            if is_enabled == (position != DISABLED) {
                return false;
            }
            let list = &mut self.enabled[usize::from(self.idle.contains(t.index()))];
            let fair = usize::from(self.system.net[t].fairness != Fairness::None);
            if is_enabled {
                self.positions[t.index()] = list.len() as u32;
                list.push(t);
                self.enabled_at[t.index()] = self.steps;
                self.enabled_fair += fair;
            } else {
                self.positions[list[list.len() - 1].index()] = position;
                self.positions[t.index()] = DISABLED;
                list.swap_remove(position as usize);
                self.enabled_fair -= fair;
            }
            true
        });
    }

    /// For each reason why `t` is disabled, the transitions that can remove it.
    pub(crate) fn enablers(&self, t: TransitionId) -> impl Iterator<Item = &'a [TransitionId]> {
        let System { net, incidence, .. } = self.system;
        let has = |&(place, weight): &(PlaceId, u32)| self.tokens[place.index()] >= weight;
        let too_few = net[t].inputs.weighted().filter(move |arc| !has(arc));
        let too_many = net[t].inhibitors.weighted().filter(has);
        let fillers = too_few.map(|(place, _)| &incidence[place].producers[..]);
        fillers.chain(too_many.map(|(place, _)| &incidence[place].consumers[..]))
    }
}
