//! A counterexample told step by step; for a network, in the operator's terms.

use adammc_model::{Chain, Counterexample, PlaceId, Stranded, TransitionId};
use adammc_network::{Change, Model, TransitionRole};

/// Beyond this many places, the middle of a chain is left out of a summary.
const LONGEST_ROUTE: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Story {
    /// The user's own transitions, in order.
    pub steps: Vec<StoryStep>,
    /// The first of `steps` that repeats forever; `None` where the run stops.
    pub loop_start: Option<usize>,
    /// A sentence on each offending chain.
    pub chains: Vec<String>,
    /// The violation in one line.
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

pub fn story(model: &Model, run: &Counterexample) -> Story {
    let teller = Teller { model, run };
    let own = (0..run.steps.len()).filter(|&step| model.is_users_own(run.steps[step]));
    let steps: Vec<StoryStep> = own.map(|step| teller.step(step)).collect();
    let loop_start = steps.iter().position(|step| step.step >= run.loop_start);
    let chains: Vec<String> = run.chains.iter().map(|chain| teller.route(chain)).collect();
    let summary = if chains.is_empty() { teller.outline(&steps) } else { chains.join("; ") };
    Story { steps, loop_start, chains, summary }
}

/// What a transition does, whichever packet it does it to. In a plain net, its name.
pub fn describe_transition(model: &Model, transition: TransitionId) -> String {
    let Some(encoding) = &model.encoding else {
        return model.net[transition].name.clone();
    };
    let name = |switch| encoding.network.switch_name(switch);
    match encoding.transition_role(transition) {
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
    }
}

struct Teller<'a> {
    model: &'a Model,
    run: &'a Counterexample,
}

impl Teller<'_> {
    fn name(&self, place: PlaceId) -> &str {
        &self.model.net[place].name
    }

    fn is_network(&self) -> bool {
        self.model.encoding.is_some()
    }

    fn subject(&self, index: usize) -> String {
        let noun = if self.is_network() { "packet" } else { "chain" };
        match self.run.chains.len() {
            1 => format!("the {noun}"),
            _ => format!("{noun} {}", index + 1),
        }
    }

    fn step(&self, step: usize) -> StoryStep {
        let transition = self.run.steps[step];
        let chains = self.run.chains.iter().enumerate();
        let mut events: Vec<String> =
            chains.filter_map(|(index, chain)| self.event(index, chain, step)).collect();
        let title = if self.is_network() && !events.is_empty() {
            events.remove(0)
        } else {
            describe_transition(self.model, transition)
        };
        if !self.is_network() {
            let fired = &self.model.net[transition];
            let taken = fired.consumed().map(|p| format!("-{}", self.name(p)));
            let changes: Vec<String> =
                taken.chain(fired.produced().map(|p| format!("+{}", self.name(p)))).collect();
            events.splice(..0, (!changes.is_empty()).then(|| changes.join(" ")));
        }
        StoryStep { step, transition, title, detail: events.join("; ") }
    }

    /// What a step does to a chain, if that is worth a word.
    fn event(&self, index: usize, chain: &Chain, step: usize) -> Option<String> {
        let subject = self.subject(index);
        let after = self.name(chain.place_at(step + 1)?);
        let Some(before) = chain.place_at(step) else {
            let verb = if self.is_network() { "enters at" } else { "starts in" };
            return Some(format!("{subject} {verb} {after}"));
        };
        let before = self.name(before);
        if before != after {
            let verb = if self.is_network() { "goes" } else { "moves" };
            Some(format!("{subject} {verb} {before} → {after}"))
        } else if self.stranding_step(chain) == Some(step) {
            Some(format!("{subject} is stranded in {after}"))
        } else {
            let moved = chain.moves.binary_search_by_key(&step, |m| m.step).is_ok();
            (moved && !self.is_network()).then(|| format!("{subject} steps on in {after}"))
        }
    }

    fn stranding_step(&self, chain: &Chain) -> Option<usize> {
        let net = &self.model.net;
        let place = chain.place_at(self.run.steps.len())?;
        let first = chain.moves.last().map(|m| m.step).or(chain.created_by).map_or(0, |s| s + 1);
        let end = if net.stranded == Stranded::End { self.run.steps.len() } else { first };
        (first..end).find(|&step| net[self.run.steps[step]].strands(place))
    }

    fn route(&self, chain: &Chain) -> String {
        let (mut prefix, cycle) = chain.places(self.run.loop_start);
        prefix.dedup();
        let last = prefix[prefix.len() - 1];
        let mut cycle: Vec<PlaceId> = std::iter::once(last).chain(cycle).collect();
        cycle.dedup();
        let (noun, at) = if self.is_network() { ("packet", "at") } else { ("chain", "in") };
        let journey = match prefix[..] {
            [only] if self.is_network() => format!("a packet enters at {}", self.name(only)),
            [only] => format!("a chain starts in {}", self.name(only)),
            _ => format!("a {noun} goes {}", self.path(&prefix)),
        };
        let last_name = self.name(last);
        let fate = if cycle.len() > 1 {
            format!("it circles {} forever", self.path(&cycle))
        } else if self.stranding_step(chain).is_some() {
            format!("it is stranded in {last_name}")
        } else if let Some(encoding) = &self.model.encoding {
            let delivered =
                encoding.network.egress.iter().any(|&s| encoding.switch_place(s) == last);
            format!("it {} at {last_name}", if delivered { "leaves" } else { "is stuck" })
        } else {
            format!("it stays {at} {last_name} forever")
        };
        format!("{journey}; {fate}")
    }

    fn path(&self, places: &[PlaceId]) -> String {
        abridge(places.iter().map(|&p| self.name(p)).collect()).join(" → ")
    }

    fn outline(&self, steps: &[StoryStep]) -> String {
        let (once, repeated) =
            steps.split_at(steps.partition_point(|s| s.step < self.run.loop_start));
        let list = |steps: &[StoryStep]| {
            abridge(steps.iter().map(|step| step.title.as_str()).collect()).join(", ")
        };
        match (once, repeated) {
            ([], []) => "the run stops in the initial marking".to_owned(),
            (_, []) => format!("{}; then the run stops", list(once)),
            ([], _) => format!("forever: {}", list(repeated)),
            _ => format!("{}; then forever: {}", list(once), list(repeated)),
        }
    }
}

fn abridge(mut items: Vec<&str>) -> Vec<&str> {
    if items.len() > LONGEST_ROUTE {
        items.splice(LONGEST_ROUTE / 2..=items.len() - LONGEST_ROUTE / 2, ["…"]);
    }
    items
}
