//! One-line messages about a check.

use adammc_check::{Vacuity, Verdict};
use adammc_model::TransitionId;
use adammc_network::Model;

use crate::own_names;

/// Why a `possible` is violated.
pub const IMPOSSIBLE: &str = "no run that counts satisfies it";

pub fn verdict_word(verdict: &Verdict) -> &'static str {
    match verdict.holds() {
        Some(true) => "holds",
        Some(false) => "violated",
        None => "unknown",
    }
}

pub fn vacuity_message(model: &Model, vacuity: Vacuity) -> &'static str {
    match vacuity {
        Vacuity::NoChainStarts if model.encoding.is_some() => "no packet ever enters the network",
        Vacuity::NoChainStarts => "no chain ever starts",
        Vacuity::AssumptionNeverMet(_) => "no run meets its assumption",
    }
}

/// Explains a violation that weak fairness for `starved` would remove.
pub fn starvation_message(model: &Model, starved: &[TransitionId]) -> String {
    let names = own_names(model, starved);
    let remedy = match &names[..] {
        [] => return String::new(),
        [_] => "it is".to_owned(),
        [_, others @ ..] => format!("it and `{}` are", others.join("`, `")),
    };
    format!("`{}` stays enabled and never fires; the spec holds if {remedy} weakly fair", names[0])
}
