//! Verdicts and counterexamples in words and in JSON, the same for the terminal and the editor.
//!
//! Names are inserted as they are: whoever shows the text escapes it for its medium.

mod faults;
mod json;
mod messages;
mod story;

pub use faults::{NetFault, error_message, net_fault};
pub use json::verdict_json;
pub use messages::{IMPOSSIBLE, starvation_message, vacuity_message, verdict_word};
pub use story::{Story, StoryStep, describe_transition, story};

use adammc_model::TransitionId;
use adammc_network::Model;

fn own_names<'a>(model: &'a Model, steps: &[TransitionId]) -> Vec<&'a str> {
    let own = steps.iter().filter(|&&t| model.is_users_own(t));
    own.map(|&t| model.net[t].name.as_str()).collect()
}
