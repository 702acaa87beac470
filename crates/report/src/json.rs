//! The object of `--format json`, which is also a `violated` diagnostic's `data`.

use adammc_check::{Report, Verdict};
use adammc_model::{Counterexample, Fairness, Formula, PlaceId, TransitionId};
use adammc_network::Model;
use serde_json::{Value, json};

use crate::{own_names, vacuity_message, verdict_word};

pub fn verdict_json(
    file: &str,
    model: &Model,
    spec: &str,
    formula: &Formula,
    report: &Report,
) -> Value {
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
            object["vacuous"] = vacuity_message(model, formula, *vacuity).into();
        }
        Verdict::Violated { counterexample: run, decisive, fairness } => {
            object["counterexample"] = counterexample_json(model, run);
            if let Some(firings) = *decisive {
                object["decisive"] = own_names(model, &run.steps[..firings]).len().into();
            }
            add_fairness(&mut object, model, fairness);
        }
        Verdict::Possible { example, .. } => {
            object["example"] = counterexample_json(model, example)
        }
        Verdict::Unknown { reason } => object["reason"] = reason.as_str().into(),
    }
    object
}

fn add_fairness(object: &mut Value, model: &Model, fairness: &[(TransitionId, Fairness)]) {
    let [weak, strong] = [Fairness::Weak, Fairness::Strong].map(|level| {
        let alike = fairness.iter().filter(|advised| advised.1 == level);
        alike.map(|&(t, _)| model.net[t].name.as_str()).collect::<Vec<_>>()
    });
    if strong.is_empty() && !weak.is_empty() {
        object["starved"] = json!(weak);
    }
    if !fairness.is_empty() {
        object["fairness"] = json!({ "weak": weak, "strong": strong });
    }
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
