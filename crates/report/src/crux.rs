//! What a picture of a violation should point at.

use adammc_formats::picture::{Cause, Element};
use adammc_model::{Fairness, TransitionId};
use adammc_network::PlaceRole;

use crate::{Explanation, Story, Violation};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Crux {
    /// The steps that matter, as indices into the run.
    pub firings: Vec<usize>,
    /// The nodes that show the cause, the most telling first. None in a network, where the steps do.
    pub nodes: Vec<Element>,
    /// The nodes that the spec singles out.
    pub named: Vec<Element>,
}

impl Violation<'_> {
    pub fn crux(
        self,
        story: &Story,
        explanation: &Explanation,
        advice: &[(TransitionId, Fairness)],
    ) -> Crux {
        let steps =
            explanation.key_steps.iter().filter_map(|step| story.steps.get(step.checked_sub(1)?));
        let firings: Vec<usize> = steps.map(|step| step.step).collect();
        let starved: Vec<TransitionId> = advice.iter().map(|advised| advised.0).collect();
        let cause =
            Cause { run: self.run, formula: self.formula, key_steps: &firings, starved: &starved };
        let mut named = cause.named();
        let Some(encoding) = &self.model.encoding else {
            return Crux { nodes: cause.crux(&self.model.net), firings, named };
        };
        named.retain(|&node| {
            matches!(node, Element::Place(place) if matches!(encoding.place_role(place), PlaceRole::Switch(_)))
        });
        // Most built-ins name every switch, which singles out none.
        if named.len() * 2 > encoding.network.switches.len() {
            named.clear();
        }
        Crux { firings, nodes: Vec::new(), named }
    }
}
