//! Runs that the user makes by hand.

use std::sync::Arc;

use adammc_check::CheckError;
use adammc_model::{Counterexample, Marking, Overflow, TransitionId};
use adammc_network::Model;
use adammc_report::{Crux, error_message, story};

use super::Trace;
use super::chains::Chains;

impl Trace {
    /// A simulation in the initial marking.
    pub fn simulation(model: &Model) -> Self {
        Self::simulated(model, Vec::new())
    }

    /// A simulation that has made this trace's first `step` steps.
    pub fn branch(&self, model: &Model, step: usize) -> Self {
        Self::simulated(model, self.run.steps[..self.position(step)].to_vec())
    }

    /// Like [`Self::branch`], and then `transition` fires. The error says why it cannot.
    pub fn fire(
        &self,
        model: &Model,
        step: usize,
        transition: TransitionId,
    ) -> Result<Self, String> {
        let fired = model.net.transitions.get(transition.index());
        let fired = fired.filter(|_| model.is_users_own(transition));
        let fired = fired.ok_or("the model has no such transition")?;
        let (mut steps, mut marking) = self.settled_prefix(model, step);
        if !fired.is_enabled(&marking) {
            return Err(format!("`{}` is not enabled", fired.name));
        }
        steps.push(transition);
        match fired.fire(&mut marking) {
            Ok(()) => Ok(Self::simulated(model, steps)),
            Err(Overflow(place)) if model.net.must_be_safe().contains(place.index()) => {
                Err(error_message(model, &CheckError::Unsafe { steps, place }))
            }
            Err(Overflow(place)) => {
                let place = model.net[place].display_name();
                Err(format!("`{place}` cannot hold more than {} tokens", u32::MAX))
            }
        }
    }

    fn simulated(model: &Model, steps: Vec<TransitionId>) -> Self {
        let run =
            Counterexample { loop_start: steps.len(), steps, is_open: true, chains: Vec::new() };
        let mut story = story(model, &run);
        let mut chains = Chains::after(model, &[]);
        for step in &mut story.steps {
            let mut events = chains.fire(step.transition);
            if !step.detail.is_empty() {
                events.insert(0, std::mem::take(&mut step.detail));
            }
            step.detail = events.join("; ");
        }
        story.summary = match story.steps.len() {
            0 => "the initial marking".to_owned(),
            1 => "1 step from the initial marking".to_owned(),
            count => format!("{count} steps from the initial marking"),
        };
        Self {
            run: Arc::new(run),
            story,
            explanation: None,
            failing: None,
            fairness: Vec::new(),
            crux: Crux::default(),
        }
    }
}

/// Fires a network's sequencing transitions until none is enabled. They share no input and move no
/// chain, so firing them early takes no choice from the user.
pub(super) fn settle(model: &Model, marking: &mut Marking, firings: &mut Vec<TransitionId>) {
    let net = &model.net;
    let sequencing: Vec<TransitionId> =
        net.transition_ids().filter(|&t| !model.is_users_own(t)).collect();
    while let Some(&next) = sequencing.iter().find(|&&t| net[t].is_enabled(marking)) {
        net[next].fire(marking).expect("control passes each part of an update once");
        firings.push(next);
    }
}
