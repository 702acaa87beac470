//! The object of `--format json`, which is also a `violated` diagnostic's `data`.

use adammc_check::{Report, Verdict};
use adammc_model::{Counterexample, PlaceId};
use adammc_network::Model;
use serde_json::{Value, json};

use crate::{own_names, vacuity_message, verdict_word};

pub fn verdict_json(file: &str, model: &Model, spec: &str, report: &Report) -> Value {
    let mut object = json!({
        "file": file,
        "model": model.net.name,
        "spec": spec,
        "verdict": verdict_word(&report.verdict),
        "engine": report.engine.to_string(),
        "seconds": report.elapsed.as_micros() as f64 / 1e6,
    });
    match &report.verdict {
        Verdict::Holds { vacuity: None } | Verdict::Impossible => {}
        Verdict::Holds { vacuity: Some(vacuity) } => {
            object["vacuous"] = vacuity_message(model, *vacuity).into();
        }
        Verdict::Violated { counterexample, starved } => {
            object["counterexample"] = counterexample_json(model, counterexample);
            if !starved.is_empty() {
                object["starved"] = own_names(model, starved).into();
            }
        }
        Verdict::Possible { example } => object["example"] = counterexample_json(model, example),
        Verdict::Unknown { reason } => object["reason"] = reason.as_str().into(),
    }
    object
}

fn counterexample_json(model: &Model, run: &Counterexample) -> Value {
    let names = |places: Vec<PlaceId>| -> Value {
        places.into_iter().map(|p| model.net[p].name.as_str()).collect()
    };
    let chains = run.chains.iter().map(|chain| {
        let (prefix, cycle) = chain.places(run.loop_start);
        json!({ "prefix": names(prefix), "loop": names(cycle) })
    });
    json!({
        "prefix": own_names(model, run.prefix()),
        "loop": own_names(model, run.cycle()),
        "chains": chains.collect::<Value>(),
    })
}
