//! A plan, or why there is none.

use std::time::Duration;

use adammc_network::{Change, Fault, Network, Rule, Stage, SwitchId};
use adammc_plan::{Blocked, Obstacle, Outcome, Plan, PlanError};
use adammc_syntax::quote;
use serde_json::{Value, json};

use crate::words::{counted, listed};

/// A sentence names no more changes or specs than this.
const MOST_NAMED: usize = 8;

/// Puts what the planner found for a network into words.
#[derive(Clone, Copy)]
pub struct PlanWords<'a> {
    pub network: &'a Network,
    /// The names of the specs that the planner was given.
    pub specs: &'a [&'a str],
}

pub fn outcome_word(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Planned(_) => "planned",
        Outcome::Impossible(_) => "impossible",
        Outcome::Unknown { .. } => "unknown",
    }
}

/// `3 batches, 1 drain`.
pub fn plan_size(plan: &Plan) -> String {
    let batches =
        format!("{} batch{}", plan.batches(), if plan.batches() == 1 { "" } else { "es" });
    match plan.drains() {
        0 => batches,
        drains => format!("{batches}, {}", counted(drains, "drain")),
    }
}

/// What is not proven of a plan, though its safety is.
pub fn plan_caveat(plan: &Plan) -> Option<&'static str> {
    match (plan.has_fewest_batches, plan.needs_every_drain) {
        (false, _) => {
            Some("this plan is safe, but the search ended early: a shorter one may exist")
        }
        (true, false) => Some("this plan is safe, but time ran out: it may do with fewer drains"),
        (true, true) => None,
    }
}

/// Each stage as it is written between the `>>` of an update.
pub fn stage_texts(network: &Network, stages: &[Stage]) -> Vec<String> {
    let text = |stage: &Stage| {
        let Stage::Batch(changes) = stage else { return "drain".to_owned() };
        let batch = change_texts(network, changes).join(" || ");
        if changes.len() > 1 && stages.len() > 1 { format!("({batch})") } else { batch }
    };
    stages.iter().map(text).collect()
}

fn change_texts(network: &Network, changes: &[Change]) -> Vec<String> {
    changes.iter().map(|&change| change_text(network, change)).collect()
}

fn change_text(network: &Network, change: Change) -> String {
    change.spelled(|switch| quote(network.switch_name(switch)))
}

pub fn plan_error_message(network: &Network, error: &PlanError) -> String {
    let (update, rule, fault) = match *error {
        PlanError::Unrunnable(Fault::Stuck { update, rule, .. }) => {
            (update, rule, "which is not installed by then")
        }
        PlanError::Unrunnable(Fault::InstalledTwice { update, rule, .. }) => {
            (update, rule, "which is already installed by then")
        }
        PlanError::Check(ref error) => return error.to_string(),
    };
    let Some(change) = network.update[update].change() else { return error.to_string() };
    let verb = if change.removes() == Some(rule) { "removes" } else { "installs" };
    let Rule { from, to } = rule;
    let [from, to] = [from, to].map(|switch| quote(network.switch_name(switch)));
    format!(
        "the changes of {from} keep their order, and cannot all be made in it: `{}` {verb} \
         `{from}.fwd({to})`, {fault}",
        change_text(network, change)
    )
}

impl PlanWords<'_> {
    /// Why there is no plan.
    pub fn reason(&self, outcome: &Outcome) -> Option<String> {
        match outcome {
            Outcome::Planned(_) => None,
            Outcome::Impossible(obstacle) => Some(self.obstacle(obstacle).join("; ")),
            Outcome::Unknown { reason } => Some(reason.clone()),
        }
    }

    /// The main sentence, and then those that say more.
    pub fn obstacle(&self, obstacle: &Obstacle) -> Vec<String> {
        match obstacle {
            Obstacle::Faulty { before, after } => {
                let sides = [(before, "before", "already "), (after, "after", "")];
                let faulty = sides.into_iter().filter(|(specs, ..)| !specs.is_empty());
                let sentence = |(specs, when, already): (&Vec<usize>, _, _)| {
                    let specs = self.spec_names(specs);
                    format!("the rules {when} the update {already}violate {specs}")
                };
                faulty.map(sentence).collect()
            }
            Obstacle::Conflict { specs, is_minimal, changes } => {
                let names = self.spec_names(specs);
                let conflict = match (specs.len(), is_minimal) {
                    (1, _) => format!("no order satisfies {names}"),
                    (2, true) => {
                        format!("no order satisfies both {names}, though each alone can be had")
                    }
                    _ => format!("no order satisfies {names} together"),
                };
                std::iter::once(conflict).chain(self.blockade(changes)).collect()
            }
        }
    }

    fn blockade(&self, blocked: &[Blocked]) -> Vec<String> {
        let name = |it: &Blocked| format!("`{}`", change_text(self.network, it.change));
        let names: Vec<String> = blocked.iter().map(name).collect();
        let who = match &names[..] {
            [] => return Vec::new(),
            [only] => return vec![format!("there is no safe moment for {only}")],
            _ => format!("{} block each other", listed(&names, "and", MOST_NAMED)),
        };
        let whys = blocked.iter().zip(&names).take(MOST_NAMED).filter_map(|(blocked, name)| {
            if blocked.follows_another {
                return Some(format!("{name} stays behind the earlier changes of its switch"));
            }
            let spec = self.specs[blocked.first_violates?];
            Some(format!("if {name} goes first, `{spec}` is violated"))
        });
        std::iter::once(who).chain(whys).collect()
    }

    fn spec_names(&self, specs: &[usize]) -> String {
        let names: Vec<String> = specs.iter().map(|&it| format!("`{}`", self.specs[it])).collect();
        listed(&names, "and", MOST_NAMED)
    }

    /// The object of `adammc plan --format json`.
    pub fn json(&self, file: &str, outcome: &Outcome, elapsed: Duration) -> Value {
        let network = self.network;
        let mut object =
            json!({ "file": file, "model": network.name, "result": outcome_word(outcome) });
        let plan = if let Outcome::Planned(plan) = outcome { Some(plan) } else { None };
        if let Some(plan) = plan {
            object["fewest"] = plan.has_fewest_batches.into();
        }
        object["seconds"] = (elapsed.as_micros() as f64 / 1e6).into();
        if let Some(plan) = plan {
            let step = |stage: &Stage| match stage {
                Stage::Batch(changes) => json!(change_texts(network, changes)),
                Stage::Drain => json!("drain"),
            };
            object["steps"] = plan.stages.iter().map(step).collect();
            object["update"] = stage_texts(network, &plan.stages).join(" >> ").into();
        }
        if let Some(reason) = self.reason(outcome) {
            object["reason"] = reason.into();
        }
        object
    }
}

/// For a spec that holds only because a packet waits at this switch.
pub fn waiting_message(network: &Network, switch: SwitchId) -> String {
    format!(
        "holds only because a packet waits at `{}` until it gets a rule; a real switch drops \
         it. Add `unmatched drop;`, or `unmatched wait;` if yours keep packets",
        quote(network.switch_name(switch))
    )
}
