//! A net whose marking changes in only one way, up to the order of independent firings.
//!
//! Such a net has one *process*: a partial order of events, each the firing of a transition that
//! changes the marking. Its reachable markings are the *cuts* of that order, and it is safe. One run
//! finds the events, and a look at each then shows that no other run has different ones: by
//! induction, each reachable marking is a cut, and enables just the events whose causes it has.
//!
//! - Weights, extreme counts: a place that changes is filled and emptied in turn, with one token, or
//!   the net is refused. The others keep their tokens, and each test has its own weight.
//! - Heavy inhibitors: they cannot block at a place that changes, so they give no cause ([`tested`]).
//! - Runs, fairness, `deadlock`, `X`, firings: the process describes markings only. Whoever concludes
//!   that all its events happen must know that they are fair.
//! - Chains: transitions with the same effect may differ in their transits, so an event lists them all.
//! - Claimed safety: it is not used. The process proves that the places which change are safe.

use std::collections::{BinaryHeap, VecDeque};

use adammc_model::{Net, PlaceId, TransitionId};

use super::Incidence;

pub(crate) struct Process {
    /// Each comes after its causes.
    pub(crate) events: Vec<Event>,
    /// For each place, the events that change it. They fill and empty it in turn.
    histories: Vec<Vec<usize>>,
    /// Once all events have happened.
    pub(crate) final_tokens: Vec<u32>,
}

pub(crate) struct Event {
    /// Any one of these fires. They have the same effect, and only a barrier has several.
    pub(crate) transitions: Vec<TransitionId>,
    causes: Vec<usize>,
    /// Every other event comes before it or after it.
    pub(crate) is_barrier: bool,
    /// The events up to the last barrier before this one.
    level: usize,
}

/// A set of events that has the causes of each.
#[derive(Clone, Default)]
pub(crate) struct Cut {
    /// It has this many of the first events, of which the last is a barrier.
    pub(crate) level: usize,
    /// The others, sorted.
    pub(crate) beyond: Vec<usize>,
}

impl Cut {
    pub(crate) fn at(level: usize) -> Self {
        Self { level, beyond: Vec::new() }
    }

    pub(crate) fn contains(&self, event: usize) -> bool {
        event < self.level || self.beyond.binary_search(&event).is_ok()
    }

    pub(crate) fn is_within(&self, other: &Self) -> bool {
        self.level <= other.level && self.beyond.iter().all(|&event| other.contains(event))
    }
}

impl Process {
    /// `None` if the net may have several processes, or is not safe where its marking changes.
    pub(crate) fn of(net: &Net, incidence: &Incidence) -> Option<Self> {
        let mut process = Self::of_one_run(net, incidence)?;
        process.find_barriers();
        let mut has_fired = vec![false; net.transitions.len()];
        for (index, event) in process.events.iter().enumerate() {
            has_fired[event.transitions[0].index()] = true;
            process.is_inevitable(net, incidence, index).then_some(())?;
        }
        for t in net.transition_ids().filter(|&t| !has_fired[t.index()]) {
            let is_never_marked =
                |&p: &PlaceId| !net[p].is_marked() && process.history(p).is_empty();
            if incidence[t].is_neutral() || net[t].inputs.iter().any(is_never_marked) {
                continue;
            }
            let rival = process.rival_of(incidence, t)?;
            if process.first_lack(net, t, &Cut::at(rival)).is_none() {
                process.events[rival].transitions.push(t);
            }
        }
        Some(process)
    }

    /// Fires what changes the marking until nothing does, unless a transition fires twice.
    fn of_one_run(net: &Net, incidence: &Incidence) -> Option<Self> {
        let mut histories = vec![Vec::new(); net.places.len()];
        let (mut marking, mut events) = (net.initial_marking(), Vec::new());
        let changes_marking = |t: &TransitionId| !incidence[*t].is_neutral();
        let mut queue: VecDeque<TransitionId> =
            net.transition_ids().filter(changes_marking).collect();
        // A transition that is not enabled waits for a change of one place that blocks it. With the
        // place that the fewest others test, a rule that changes often does not wake all its users.
        let mut waiting = vec![Vec::new(); net.places.len()];
        let testers = |&p: &PlaceId| incidence[p].readers.len() + incidence[p].inhibited.len();
        let mut has_fired = vec![false; net.transitions.len()];
        while let Some(t) = queue.pop_front() {
            if let Some(place) = blockers(net, t, |p| marking.tokens(p)).min_by_key(testers) {
                waiting[place.index()].push(t);
                continue;
            }
            let stays_safe = |&(place, change): &(PlaceId, i64)| {
                let tokens = i64::from(marking.tokens(place));
                tokens <= 1 && tokens + change <= 1
            };
            if std::mem::replace(&mut has_fired[t.index()], true)
                || !incidence[t].0.iter().all(stays_safe)
            {
                return None;
            }
            net[t].fire(&mut marking).ok()?;
            let causes = tested(net, t).filter_map(|p| histories[p.index()].last().copied());
            let causes = causes.collect();
            for place in incidence[t].changed() {
                histories[place.index()].push(events.len());
                queue.extend(waiting[place.index()].drain(..));
            }
            queue.push_back(t);
            events.push(Event { transitions: vec![t], causes, is_barrier: false, level: 0 });
        }
        let final_tokens = net.place_ids().map(|place| marking.tokens(place)).collect();
        Some(Self { events, histories, final_tokens })
    }

    /// A barrier is the one last event of those up to it, and the one first event of the rest.
    fn find_barriers(&mut self) {
        let count = self.events.len();
        let mut first_effects = vec![count; count];
        for (index, event) in self.events.iter().enumerate().rev() {
            event.causes.iter().for_each(|&cause| first_effects[cause] = index);
        }
        let mut earliest_last_cause = Some(count);
        for (index, event) in self.events.iter_mut().enumerate().rev() {
            event.is_barrier = earliest_last_cause >= Some(index);
            earliest_last_cause = earliest_last_cause.min(event.causes.iter().copied().max());
        }
        let (mut latest_first_effect, mut level) = (0, 0);
        for (index, event) in self.events.iter_mut().enumerate() {
            event.is_barrier &= latest_first_effect <= index;
            event.level = level;
            latest_first_effect = latest_first_effect.max(first_effects[index]);
            level = if event.is_barrier { index + 1 } else { level };
        }
    }

    /// Whether the event's transition is enabled in exactly the cuts that have its causes and lack
    /// the event, and changes each place in its turn.
    fn is_inevitable(&self, net: &Net, incidence: &Incidence, event: usize) -> bool {
        let t = self.events[event].transitions[0];
        let Some(start) = self.ticket(incidence, event) else { return false };
        let around = |place| {
            let history = self.history(place);
            history.split_at(history.partition_point(|&other| other < event))
        };
        let cannot_come_early_or_be_missed = tested(net, t).map(around).all(|(before, after)| {
            let is_over = |&end: &usize| start.is_some_and(|start| self.precedes(end, start));
            before.iter().nth_back(1).is_none_or(is_over)
                && after.first().is_none_or(|&next| self.precedes(event, next))
        });
        let mut previous = incidence[t].changed().filter_map(|place| around(place).0.last());
        cannot_come_early_or_be_missed && previous.all(|&other| self.precedes(other, event))
    }

    /// The event must take a token from a place that only ever has this one. Gives the event that
    /// puts it there, if any.
    fn ticket(&self, incidence: &Incidence, event: usize) -> Option<Option<usize>> {
        let taken = incidence[self.events[event].transitions[0]].consumed();
        let starts = taken.filter_map(|place| match *self.history(place) {
            [_] => Some(None),
            [start, end] if end == event => Some(Some(start)),
            _ => None,
        });
        starts.max()
    }

    /// The barrier that `t` could fire in place of. Its ticket comes from the barrier right before
    /// it, so there is only one cut in which `t` may be enabled.
    fn rival_of(&self, incidence: &Incidence, t: TransitionId) -> Option<usize> {
        let mut takers = incidence[t].consumed().filter_map(|place| self.history(place).last());
        takers.find_map(|&index| {
            let event = &self.events[index];
            let is_rival = event.is_barrier
                && event.level == index
                && incidence[event.transitions[0]].0 == incidence[t].0
                && self.ticket(incidence, index) == Some(index.checked_sub(1));
            is_rival.then_some(index)
        })
    }

    /// Whether `earlier` is `later`, or has to happen before it.
    fn precedes(&self, earlier: usize, later: usize) -> bool {
        let event = &self.events[later];
        earlier == later || earlier < event.level || event.causes.contains(&earlier) || {
            let mut past = Cut::default();
            self.include(&mut past, later);
            past.contains(earlier)
        }
    }

    pub(crate) fn history(&self, place: PlaceId) -> &[usize] {
        &self.histories[place.index()]
    }

    /// Adds the event and its causes.
    pub(crate) fn include(&self, cut: &mut Cut, event: usize) {
        let Event { is_barrier, level, .. } = self.events[event];
        let level = if is_barrier { event + 1 } else { level };
        if level > cut.level {
            *cut = Cut::at(level);
        }
        let (mut latest_first, mut added) = (BinaryHeap::from([event]), Vec::new());
        while let Some(event) = latest_first.pop() {
            if !cut.contains(event) && added.last() != Some(&event) {
                added.push(event);
                latest_first.extend(&self.events[event].causes);
            }
        }
        cut.beyond.extend(added.iter().rev());
        cut.beyond.sort();
    }

    /// The least cut from `cut` on that enables `t`. It is unique, as each history is a sequence.
    pub(crate) fn enable(&self, net: &Net, t: TransitionId, mut cut: Cut) -> Option<Cut> {
        while let Some((place, changes)) = self.first_lack(net, t, &cut) {
            self.include(&mut cut, *self.history(place).get(changes)?);
        }
        Some(cut)
    }

    /// A place that keeps `t` from firing, with the number of its changes so far.
    fn first_lack(&self, net: &Net, t: TransitionId, cut: &Cut) -> Option<(PlaceId, usize)> {
        let end = cut.beyond.last().map_or(cut.level, |&last| cut.level.max(last + 1));
        let changes = |place: PlaceId| {
            let history = self.history(place);
            let so_far = &history[..history.partition_point(|&event| event < end)];
            so_far.iter().rposition(|&event| cut.contains(event)).map_or(0, |last| last + 1)
        };
        let tokens = |place: PlaceId| net[place].tokens ^ u32::from(changes(place) % 2 == 1);
        blockers(net, t, tokens).next().map(|place| (place, changes(place)))
    }
}

/// The places that keep `t` from firing, if each has so many tokens.
fn blockers(
    net: &Net,
    t: TransitionId,
    tokens: impl Fn(PlaceId) -> u32 + Copy,
) -> impl Iterator<Item = PlaceId> {
    let lacking = net[t].inputs.weighted().filter(move |&(place, weight)| tokens(place) < weight);
    let full = net[t].inhibitors.weighted().filter(move |&(place, weight)| tokens(place) >= weight);
    lacking.chain(full).map(|(place, _)| place)
}

/// The places whose changes can enable or disable `t`. A place of a process that changes never
/// holds two tokens, so an inhibitor arc of a greater weight tests nothing there.
pub(crate) fn tested(net: &Net, t: TransitionId) -> impl Iterator<Item = PlaceId> + '_ {
    let blocking = net[t].inhibitors.weighted().filter(|&(_, weight)| weight == 1);
    net[t].inputs.iter().copied().chain(blocking.map(|(place, _)| place))
}
