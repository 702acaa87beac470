//! Counterexamples and simulations as runs to step through, and the graph to play them on.
//!
//! Steps count from 1 and are the user's own transitions: at step n, n of them have fired.

mod chains;
mod graph;
mod hints;
mod history;
mod simulation;

use std::sync::Arc;

use adammc_model::{
    Counterexample, Formula, Marking, NodeId, PlaceId, Stranded, TransitionId, blame,
};
use adammc_network::{Model, PlaceRole};
use adammc_report::{Story, story};

pub use chains::ChainAt;
pub use graph::{ArcRole, Edge, Element, Graph, Passage, crossed_link, graph, target};
pub use hints::{StepHint, step_hints};

/// A run with its story. It holds neither offsets nor its model, so it is cheap to keep, and its
/// methods take the model that it was made for.
#[derive(Clone, Debug)]
pub struct Trace {
    run: Arc<Counterexample>,
    story: Story,
    /// `None` in a simulation.
    failing: Option<Failing>,
    starved: Vec<TransitionId>,
}

/// The part of a formula whose failure explains a violation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failing {
    pub node: NodeId,
    pub step: usize,
    pub message: String,
}

/// The state of a run at one step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// The marked places; in a network, the installed rules.
    pub marking: Vec<PlaceId>,
    pub chains: Vec<ChainAt>,
    pub enabled: Vec<TransitionId>,
}

impl Trace {
    /// Explains a counterexample that has been replayed.
    pub fn counterexample(
        model: &Model,
        formula: &Formula,
        run: Arc<Counterexample>,
        starved: Vec<TransitionId>,
    ) -> Self {
        let story = story(model, &run);
        let blame = blame(&model.net, formula, &run);
        let step = story.steps.partition_point(|own| own.step < blame.position);
        let when = match step {
            0 => "at the start".to_owned(),
            _ => format!("after step {step}"),
        };
        let message = match blame.chain.and_then(|i| run.chains[i].place_at(blame.position)) {
            None => format!("this part is false {when}"),
            Some(place) => {
                let (noun, place) = (chain_noun(model), &model.net[place].name);
                format!("this part is false for the {noun} in `{place}` {when}")
            }
        };
        Self { run, story, failing: Some(Failing { node: blame.node, step, message }), starved }
    }

    pub fn is_simulation(&self) -> bool {
        self.failing.is_none()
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

    pub fn starved(&self) -> &[TransitionId] {
        &self.starved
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
            marking: marking.places().filter(is_shown).collect(),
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
        let marking = self.run.markings(&model.net).nth(firings.len());
        let mut marking = marking.expect("a trace only holds firings that succeed");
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
            let made = &chain.moves[..chain.moves.partition_point(|m| m.step < position)];
            let mut route = vec![chain.origin];
            route.extend(made.iter().map(|m| m.to));
            route.dedup();
            let arrival = made.last().map(|m| m.step).or(chain.created_by).map_or(0, |s| s + 1);
            let ended = model.net.stranded == Stranded::End
                && self.run.steps[arrival..position].iter().any(|&t| model.net[t].strands(place));
            Some(ChainAt { index, place, route, ended, count: 1 })
        });
        started.collect()
    }
}

fn chain_noun(model: &Model) -> &'static str {
    if model.encoding.is_some() { "packet" } else { "chain" }
}
