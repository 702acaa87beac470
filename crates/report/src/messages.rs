//! One-line messages about a check.

use adammc_check::{CheckError, Vacuity, Verdict};
use adammc_model::TransitionId;
use adammc_network::{Model, PlaceRole};

use crate::own_names;

pub fn verdict_word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Holds { .. } => "holds",
        Verdict::Violated { .. } => "violated",
        Verdict::Unknown { .. } => "unknown",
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

pub fn error_message(model: &Model, error: &CheckError) -> String {
    let CheckError::Unsafe { steps, place } = error else {
        return error.to_string();
    };
    let (name, steps) = (&model.net[*place].name, own_names(model, steps).join(", "));
    match model.encoding.as_ref().map(|encoding| encoding.place_role(*place)) {
        Some(PlaceRole::Rule(_)) => {
            format!("the update installs the rule `{name}` twice, by the steps {steps}")
        }
        _ => format!("the net is not safe: firing {steps} puts a second token on `{name}`"),
    }
}
