//! One place along a trace.

use adammc_model::PlaceId;
use adammc_network::{Model, PlaceRole};
use adammc_report::{chain_noun, chain_subject};

use super::Trace;
use super::chains::Chains;

/// A list of steps ends in `…` after this many stretches.
const MOST_STRETCHES: usize = 12;

impl Trace {
    /// Sentences on when a place is marked, or where a switch forwards to, and when chains are there.
    pub fn history(&self, model: &Model, place: PlaceId, current: usize) -> Vec<String> {
        let tokens = |place| {
            let all = self.run.map_markings(&model.net, move |_, marking| marking.tokens(place));
            let all: Vec<u32> = all.collect();
            self.at_each_step(|position| all[position])
        };
        let marked = |tokens: &[u32]| Vec::from_iter(tokens.iter().map(|&count| count > 0));
        let mut lines = Vec::new();
        if let Some(encoding) = &model.encoding {
            for rule_place in model.net.place_ids() {
                if let PlaceRole::Rule(rule) = encoding.place_role(rule_place)
                    && encoding.switch_place(rule.from) == place
                    && let Some(at) = when(&marked(&tokens(rule_place)))
                {
                    lines.push(format!(
                        "forwards to {} {at}",
                        encoding.network.switch_name(rule.to)
                    ));
                }
            }
            if lines.is_empty() {
                lines.push("never has a rule".to_owned());
            }
        } else {
            let tokens = tokens(place);
            if tokens.iter().any(|&count| count > 1) {
                lines.extend(counts(&tokens, current));
            } else {
                let now = if tokens[current] > 0 { "marked" } else { "empty" };
                let ever = when(&marked(&tokens)).map(|at| format!("marked {at}"));
                lines.push(format!("{now} now, at step {current}"));
                lines.push(ever.unwrap_or_else(|| "never marked".to_owned()));
            }
        }
        let visits = self.visits(model, place);
        let visits = visits.iter().filter_map(|(who, here)| Some((who, when(here)?)));
        lines.extend(visits.map(|(who, at)| format!("{who} is here {at}")));
        lines.extend(self.loop_start().map(|start| format!("the loop starts with step {start}")));
        lines
    }

    fn at_each_step<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        (0..=self.last_step()).map(|step| value(self.position(step))).collect()
    }

    fn visits(&self, model: &Model, place: PlaceId) -> Vec<(String, Vec<bool>)> {
        let noun = chain_noun(model);
        if self.is_simulation() {
            let mut chains = Chains::after(model, &[]);
            let mut here = vec![chains.occupy(place)];
            for step in &self.story.steps {
                chains.fire(step.transition);
                here.push(chains.occupy(place));
            }
            return vec![(format!("a {noun}"), here)];
        }
        let offenders = self.run.chains.iter().enumerate().map(|(index, chain)| {
            let who = chain_subject(model, index, self.run.chains.len());
            (who, self.at_each_step(|position| chain.place_at(position) == Some(place)))
        });
        offenders.collect()
    }
}

/// Sentences on a place's tokens, given for each step.
fn counts(tokens: &[u32], current: usize) -> Vec<String> {
    let amount = |count: u32| if count == 1 { "1 token".into() } else { format!("{count} tokens") };
    let extreme = |word: &str, count: Option<&u32>| {
        let steps: Vec<bool> = tokens.iter().map(|other| Some(other) == count).collect();
        Some(format!("{word} {}, {}", amount(*count?), when(&steps)?))
    };
    let now = format!("{} now, at step {current}", amount(tokens[current]));
    let (least, most) = (tokens.iter().min(), tokens.iter().max());
    let range = match least == most {
        true => vec!["as many at every step".to_owned()],
        false => extreme("at least", least).into_iter().chain(extreme("at most", most)).collect(),
    };
    [vec![now], range].concat()
}

/// `at steps 0–2, 5`; `None` for never.
pub(super) fn when(holds: &[bool]) -> Option<String> {
    let steps: Vec<usize> = (0..holds.len()).filter(|&step| holds[step]).collect();
    let stretches = steps.chunk_by(|a, b| a + 1 == *b).map(|stretch| match stretch {
        [first, .., last] => format!("{first}–{last}"),
        _ => stretch[0].to_string(),
    });
    let mut stretches: Vec<String> = stretches.collect();
    if stretches.len() > MOST_STRETCHES {
        stretches.splice(MOST_STRETCHES.., ["…".to_owned()]);
    }
    match steps.len() {
        0 => None,
        1 => Some(format!("at step {}", steps[0])),
        count if count == holds.len() => Some("at every step".to_owned()),
        _ => Some(format!("at steps {}", stretches.join(", "))),
    }
}
