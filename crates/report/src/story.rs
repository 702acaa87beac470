//! A counterexample told step by step; for a network, in the operator's terms.

use adammc_model::{Chain, Counterexample, Marking, PlaceId, TransitionId};
use adammc_network::{Change, Model, TransitionRole};

use crate::words::{abridged, chain_noun, chain_subject};

/// Beyond this many places, the middle of a chain is left out of a summary.
const LONGEST_ROUTE: usize = 12;
/// A step names this many of the places that it changes.
const MOST_CHANGES: usize = 24;
/// What follows the last step of an open run.
pub const OPEN_ENDING: &str = "the run may go on in any way";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Story {
    /// The user's own transitions, in order.
    pub steps: Vec<StoryStep>,
    /// The first of `steps` that repeats forever; `None` where the run stops, or is open.
    pub loop_start: Option<usize>,
    /// A sentence on each offending chain.
    pub chains: Vec<String>,
    /// The run in one line.
    pub summary: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoryStep {
    /// An index into [`Counterexample::steps`].
    pub step: usize,
    pub transition: TransitionId,
    /// `work`, or `a now forwards to c instead of b`.
    pub title: String,
    /// What changes: `-booth +cp1; the chain moves booth → cp1`. May be empty.
    pub detail: String,
}

/// How a chain spends the rest of its run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Circles,
    /// By this firing.
    Stranded(usize),
    Stays,
    Delivered,
    Dropped,
    /// At a switch without a rule.
    Stuck,
    /// The run is open, and may take it further.
    Underway,
}

pub fn story(model: &Model, run: &Counterexample) -> Story {
    let fates = run.chains.iter().map(|chain| fate(model, run, chain)).collect();
    let teller = Teller { model, run, fates };
    let own_step = |position: usize, after: &Marking| {
        let step = position.checked_sub(1).filter(|&step| model.is_users_own(run.steps[step]))?;
        Some(teller.step(step, after))
    };
    let steps: Vec<StoryStep> = run.map_markings(&model.net, own_step).flatten().collect();
    let loop_start = steps.iter().position(|step| step.step >= run.loop_start);
    let chains: Vec<String> = (0..run.chains.len()).map(|index| teller.route(index)).collect();
    let summary = if chains.is_empty() { teller.outline(&steps) } else { chains.join("; ") };
    Story { steps, loop_start, chains, summary }
}

impl Story {
    /// How many of its steps have been made in this marking of the run.
    pub fn step_at(&self, position: usize) -> usize {
        self.steps.partition_point(|step| step.step < position)
    }
}

/// What a transition does, whichever packet it does it to. In a plain net, its name.
pub fn describe_transition(model: &Model, transition: TransitionId) -> String {
    let Some(encoding) = &model.encoding else {
        return model.net[transition].display_name().to_owned();
    };
    let name = |switch| encoding.network.switch_name(switch);
    let deed = match encoding.transition_role(transition) {
        TransitionRole::Inject(switch) => format!("a packet enters at {}", name(switch)),
        TransitionRole::Hop(rule) => format!("packets go {} → {}", name(rule.from), name(rule.to)),
        TransitionRole::Drop(switch) => format!("{} drops its packets", name(switch)),
        TransitionRole::Update(id) | TransitionRole::Sequencing(id) => {
            let Some(Change { switch, new, old }) = encoding.network.update[id].change() else {
                return "the update goes on".to_owned();
            };
            let switch = name(switch);
            match (new.map(name), old.map(name)) {
                (Some(new), Some(old)) => {
                    format!("{switch} now forwards to {new} instead of {old}")
                }
                (Some(new), None) => format!("{switch} now forwards to {new}"),
                (None, Some(old)) => format!("{switch} no longer forwards to {old}"),
                (None, None) => format!("{switch} keeps its rules"),
            }
        }
    };
    deed + during(model, transition)
}

fn during(model: &Model, transition: TransitionId) -> &'static str {
    let drain = model.encoding.as_ref().and_then(|encoding| encoding.forcing_drain(transition));
    if drain.is_some() { " in the drain" } else { "" }
}

pub(crate) fn is_dropped(model: &Model, place: PlaceId) -> bool {
    model.encoding.as_ref().is_some_and(|encoding| encoding.dropped() == Some(place))
}

pub(crate) fn fate(model: &Model, run: &Counterexample, chain: &Chain) -> Fate {
    let last = chain.moves.last().map_or(chain.origin, |last| last.to);
    if chain.moves[chain.moves_before(run.loop_start)..].iter().any(|m| m.to != last) {
        return Fate::Circles;
    }
    if run.is_open && !chain.is_trapped(&model.net, run) {
        return Fate::Underway;
    }
    let Some(encoding) = &model.encoding else {
        return chain.stranding_step(&model.net, run).map_or(Fate::Stays, Fate::Stranded);
    };
    if encoding.network.egress.iter().any(|&switch| encoding.switch_place(switch) == last) {
        Fate::Delivered
    } else if is_dropped(model, last) {
        Fate::Dropped
    } else {
        Fate::Stuck
    }
}

struct Teller<'a> {
    model: &'a Model,
    run: &'a Counterexample,
    /// By chain.
    fates: Vec<Fate>,
}

/// What a step does to a chain.
enum Event {
    Arrives(String),
    /// It stays where it is, though its clock may move on.
    Rests(String),
}

impl Teller<'_> {
    fn name(&self, place: PlaceId) -> &str {
        self.model.net[place].display_name()
    }

    fn is_network(&self) -> bool {
        self.model.encoding.is_some()
    }

    fn step(&self, step: usize, after: &Marking) -> StoryStep {
        let transition = self.run.steps[step];
        let mut title = None;
        let mut details: Vec<String> = self.token_changes(transition, after).into_iter().collect();
        for event in (0..self.run.chains.len()).filter_map(|index| self.event(index, step)) {
            match event {
                Event::Arrives(text) if self.is_network() && title.is_none() => {
                    title = Some(text + during(self.model, transition));
                }
                Event::Arrives(text) | Event::Rests(text) => details.push(text),
            }
        }
        let title = title.unwrap_or_else(|| describe_transition(self.model, transition));
        StoryStep { step, transition, title, detail: details.join("; ") }
    }

    /// `-2*full +free (now 3)`, in a plain net.
    fn token_changes(&self, transition: TransitionId, after: &Marking) -> Option<String> {
        let fired = Some(&self.model.net[transition]).filter(|_| !self.is_network())?;
        let change = |place: PlaceId| {
            let (taken, given) = (fired.inputs.weight(place), fired.outputs.weight(place));
            let sign = if taken > given { '-' } else { '+' };
            let factor = match taken.abs_diff(given) {
                1 => String::new(),
                tokens => format!("{tokens}*"),
            };
            let left = match after.tokens(place) {
                tokens if tokens == given.saturating_sub(taken) => String::new(),
                tokens => format!(" (now {tokens})"),
            };
            format!("{sign}{factor}{}{left}", self.name(place))
        };
        let mut changed = fired.consumed().chain(fired.produced());
        let mut changes: Vec<String> = changed.by_ref().take(MOST_CHANGES).map(change).collect();
        if let more @ 1.. = changed.count() {
            changes.push(format!("and {more} more"));
        }
        (!changes.is_empty()).then(|| changes.join(" "))
    }

    fn event(&self, index: usize, step: usize) -> Option<Event> {
        let chain = &self.run.chains[index];
        let subject = || chain_subject(self.model, index, self.run.chains.len());
        let (before, after) = (chain.place_at(step), chain.place_at(step + 1)?);
        let here = self.name(after);
        let (start, goes) =
            if self.is_network() { ("enters at", "goes") } else { ("starts in", "moves") };
        Some(match before {
            None => Event::Arrives(format!("{} {start} {here}", subject())),
            Some(before) if before != after && is_dropped(self.model, after) => {
                Event::Arrives(format!("{} is dropped at {}", subject(), self.name(before)))
            }
            Some(before) if before != after => {
                Event::Arrives(format!("{} {goes} {} → {here}", subject(), self.name(before)))
            }
            _ if self.fates[index] == Fate::Stranded(step) => {
                Event::Rests(format!("{} is stranded in {here}", subject()))
            }
            _ if chain.moves_before(step) == chain.moves_before(step + 1) => return None,
            _ if !self.is_network() => Event::Rests(format!("{} steps on in {here}", subject())),
            // Other traffic keeps a packet's clock going, which is no news once it is out.
            _ if self.fates[index] != Fate::Stuck && Some(after) == self.resting_place(index) => {
                return None;
            }
            _ => Event::Rests(format!("{} steps on the spot, {here} → {here}", subject())),
        })
    }

    fn resting_place(&self, index: usize) -> Option<PlaceId> {
        let place = self.run.chains[index].place_at(self.run.steps.len());
        place.filter(|_| !matches!(self.fates[index], Fate::Circles | Fate::Underway))
    }

    fn route(&self, index: usize) -> String {
        let (mut prefix, cycle) = self.run.chains[index].places(self.run.loop_start);
        prefix.dedup();
        prefix.retain(|&place| !is_dropped(self.model, place));
        let last = prefix[prefix.len() - 1];
        let journey = match prefix[..] {
            [only] if self.is_network() => format!("a packet enters at {}", self.name(only)),
            [only] => format!("a chain starts in {}", self.name(only)),
            _ => format!("a {} goes {}", chain_noun(self.model), self.path(&prefix)),
        };
        let name = self.name(last);
        let fate = match self.fates[index] {
            Fate::Circles => {
                let mut cycle: Vec<PlaceId> = std::iter::once(last).chain(cycle).collect();
                cycle.dedup();
                format!("circles {} forever", self.path(&cycle))
            }
            Fate::Stranded(_) => format!("is stranded in {name}"),
            Fate::Stays => format!("stays in {name} forever"),
            Fate::Delivered => format!("leaves at {name}"),
            Fate::Dropped => format!("is dropped at {name}"),
            Fate::Stuck => format!("is stuck at {name}"),
            Fate::Underway => return journey,
        };
        format!("{journey}; it {fate}")
    }

    fn path(&self, places: &[PlaceId]) -> String {
        abridged(places.iter().map(|&p| self.name(p)).collect(), LONGEST_ROUTE).join(" → ")
    }

    fn outline(&self, steps: &[StoryStep]) -> String {
        let (once, repeated) =
            steps.split_at(steps.partition_point(|s| s.step < self.run.loop_start));
        let list = |steps: &[StoryStep]| {
            abridged(steps.iter().map(|step| step.title.as_str()).collect(), LONGEST_ROUTE)
                .join(", ")
        };
        match (once, repeated) {
            ([], []) if self.run.is_open => format!("from the start, {OPEN_ENDING}"),
            (_, []) if self.run.is_open => format!("{}; then {OPEN_ENDING}", list(once)),
            ([], []) => "the run stops in the initial marking".to_owned(),
            (_, []) => format!("{}; then the run stops", list(once)),
            ([], _) => format!("forever: {}", list(repeated)),
            _ => format!("{}; then forever: {}", list(once), list(repeated)),
        }
    }
}
