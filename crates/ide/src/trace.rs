//! Counterexamples and simulations as runs to step through, and the graph to play them on.
//!
//! Steps count from 1 and are the user's own transitions: at step n, n of them have fired.

mod chains;
mod graph;
mod hints;
mod history;
mod simulation;
mod watch;

use std::sync::Arc;

use adammc_check::Verdict;
use adammc_model::{
    Counterexample, Fairness, Formula, Marking, NodeId, PlaceId, Quantifier, TransitionId,
};
use adammc_network::{Model, PlaceRole};
use adammc_report::{Crux, Explanation, Fold, Medium, Story, Violation, chain_noun, story};

pub use chains::ChainAt;
pub use graph::{ArcRole, Edge, Element, Graph, Passage, crossed_link, graph, target};
pub use hints::{StepHint, step_hints};
pub use watch::{Part, Subformula, subformula_at};

/// A run with its story. It holds neither offsets nor its model, so it is cheap to keep, and its
/// methods take the model that it was made for.
#[derive(Clone, Debug)]
pub struct Trace {
    run: Arc<Counterexample>,
    story: Story,
    /// `None` in a simulation.
    explanation: Option<Explanation>,
    /// `None` unless it is a counterexample.
    failing: Option<Failing>,
    fairness: Vec<(TransitionId, Fairness)>,
    crux: Crux,
}

/// The part of a formula whose failure explains a violation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failing {
    pub node: NodeId,
    pub step: usize,
    pub message: String,
}

impl Failing {
    fn new(model: &Model, run: &Counterexample, story: &Story, explanation: &Explanation) -> Self {
        let blame = &explanation.blame;
        let step = story.step_at(blame.position);
        let when = match step {
            0 => "at the start".to_owned(),
            _ => format!("after step {step}"),
        };
        let message = match blame.chain.and_then(|i| run.chains[i].place_at(blame.position)) {
            None => format!("this part is false {when}"),
            Some(place) => {
                let (noun, place) = (chain_noun(model), model.net[place].display_name());
                format!("this part is false for the {noun} in `{place}` {when}")
            }
        };
        Self { node: blame.node, step, message }
    }
}

/// The state of a run at one step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// The marked places with their tokens; in a network, the installed rules.
    pub marking: Vec<(PlaceId, u32)>,
    pub chains: Vec<ChainAt>,
    pub enabled: Vec<TransitionId>,
}

impl Trace {
    /// The verdict's counterexample or example, if it has one that is not too long.
    pub fn of_verdict(model: &Model, spec: &Formula, verdict: &Verdict) -> Option<Self> {
        let run = verdict.run().filter(|run| Medium::Editor.can_explain(&model.net, run))?;
        let (run, formula) = (Arc::clone(run), spec.universal());
        let story = story(model, &run);
        let violation = Violation::of(model, &formula, verdict)?;
        let explanation = violation.explain(&story);
        let failing = (spec.quantifier() == Quantifier::EveryRun)
            .then(|| Failing::new(model, &run, &story, &explanation));
        let fairness = verdict.fairness().to_vec();
        let crux = violation.crux(&story, &explanation, &fairness);
        Some(Self { run, story, explanation: Some(explanation), failing, fairness, crux })
    }

    pub fn is_simulation(&self) -> bool {
        self.explanation.is_none()
    }

    /// Whether it shows that a `possible` holds.
    pub fn is_example(&self) -> bool {
        !self.is_simulation() && self.failing.is_none()
    }

    /// What goes wrong, in one sentence; of a simulation, how long it is.
    pub fn headline(&self) -> &str {
        self.explanation.as_ref().map_or(&self.story.summary, |it| &it.headline)
    }

    /// The step after which the verdict is certain.
    pub fn decisive(&self) -> Option<usize> {
        self.explanation.as_ref()?.decisive
    }

    /// The step to look at first.
    pub fn opening_step(&self) -> usize {
        self.explanation.as_ref().map_or(self.last_step(), |it| it.opening_step)
    }

    /// Whether it is the decisive step, or one of the few that lead to it.
    pub fn matters(&self, step: usize) -> bool {
        self.explanation.as_ref().is_none_or(|it| it.key_steps.contains(&step))
    }

    pub fn folds(&self) -> &[Fold] {
        self.explanation.as_ref().map_or(&[], |it| &it.folds)
    }

    pub fn run(&self) -> &Counterexample {
        &self.run
    }

    pub fn story(&self) -> &Story {
        &self.story
    }

    pub fn failing(&self) -> Option<&Failing> {
        self.failing.as_ref()
    }

    /// The fairness that would make the spec hold.
    pub fn fairness(&self) -> &[(TransitionId, Fairness)] {
        &self.fairness
    }

    pub fn crux(&self) -> &Crux {
        &self.crux
    }

    pub fn last_step(&self) -> usize {
        self.story.steps.len()
    }

    /// The first step that repeats forever.
    pub fn loop_start(&self) -> Option<usize> {
        self.story.loop_start.map(|index| index + 1)
    }

    pub fn is_in_loop(&self, step: usize) -> bool {
        self.loop_start().is_some_and(|start| step >= start)
    }

    /// The last step is followed by the loop's first or, where the run stops, by itself.
    pub fn step_after(&self, step: usize) -> usize {
        if step < self.last_step() { step + 1 } else { self.loop_start().unwrap_or(step) }
    }

    pub fn state(&self, model: &Model, step: usize) -> State {
        let (_, marking) = self.settled_prefix(model, step);
        let is_shown = |&place: &PlaceId| {
            let role = model.encoding.as_ref().map(|encoding| encoding.place_role(place));
            matches!(role, None | Some(PlaceRole::Rule(_)))
        };
        State {
            marking: marking.places().filter(is_shown).map(|p| (p, marking.tokens(p))).collect(),
            chains: self.chains_at(model, step),
            enabled: model.net.enabled(&marking).collect(),
        }
    }

    /// The index of the run's marking at a step.
    fn position(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(0, |last| self.story.steps[last].step + 1)
    }

    /// The firings up to a step and the marking after them, once all sequencing is done.
    fn settled_prefix(&self, model: &Model, step: usize) -> (Vec<TransitionId>, Marking) {
        let mut firings = self.run.steps[..self.position(step)].to_vec();
        let mut marking = self.run.marking_at(&model.net, firings.len());
        simulation::settle(model, &mut marking, &mut firings);
        (firings, marking)
    }

    fn chains_at(&self, model: &Model, step: usize) -> Vec<ChainAt> {
        let position = self.position(step);
        if self.is_simulation() {
            return chains::Chains::after(model, &self.run.steps[..position]).into_vec();
        }
        let started = self.run.chains.iter().enumerate().filter_map(|(index, chain)| {
            let place = chain.place_at(position)?;
            let made = &chain.moves[..chain.moves_before(position)];
            let mut route = vec![chain.origin];
            route.extend(made.iter().map(|m| m.to));
            route.dedup();
            let ended = chain.stranding_step(&model.net, &self.run).is_some_and(|at| at < position);
            Some(ChainAt { index, place, route, ended, count: 1 })
        });
        started.collect()
    }
}
