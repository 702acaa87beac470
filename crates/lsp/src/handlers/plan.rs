//! `adammc.plan`: finds a safe order of a network's update, and writes it into the document.

use std::sync::Arc;

use adammc_ide::{self as ide, PlanEdit};
use adammc_model::Formula;
use adammc_plan::{Outcome, Plan};
use adammc_report::{PlanWords, plan_caveat, plan_error_message, plan_size, stage_texts};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::ApplyWorkspaceEditParams;
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;

use super::edits::workspace_edit;
use crate::error::refusal;
use crate::protocol::ModelRef;
use crate::server::Server;
use crate::views::PLAN_TITLE;

pub(super) fn start(server: &mut Server, at: ModelRef) -> Result<Value> {
    let snapshot = server.snapshot();
    let view = snapshot.view(&at.uri)?;
    let (info, subject) = view.subject(&at.model)?;
    let encoding = subject.model.encoding.clone().filter(|_| view.update_item(info).is_some());
    let encoding = encoding.ok_or_else(|| refusal(format!("`{}` has no update.", at.model)))?;
    let specs = info.specs().iter().map(|spec| Some((spec.name.clone(), spec.formula.clone()?)));
    let (names, formulas): (Vec<String>, Vec<Arc<Formula>>) = specs
        .collect::<Option<_>>()
        .ok_or_else(|| refusal("Fix the errors in the specs first."))?;
    if formulas.is_empty() {
        return Err(refusal("Add a spec first, such as `spec arrives: connectivity;`."));
    }
    let (ModelRef { uri, model }, options) = (at.clone(), server.check_options().clone());
    server.start_task(&uri, &model, format!("Planning {model}"), move |control| {
        let formulas: Vec<&Formula> = formulas.iter().map(Arc::as_ref).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let words = PlanWords { network: &encoding.network, specs: &names };
        let result = match adammc_plan::plan(&encoding, &formulas, &options, control) {
            Ok(Outcome::Planned(plan)) => Ok(plan),
            Ok(Outcome::Impossible(obstacle)) => {
                Err(format!("has no safe update order: {}", words.obstacle(&obstacle).join("; ")))
            }
            Ok(Outcome::Unknown { reason }) => Err(format!("has no plan yet: {reason}")),
            Err(error) => {
                Err(format!("cannot be planned: {}", plan_error_message(words.network, &error)))
            }
        };
        move |server: &mut Server| match result {
            Ok(plan) => _ = deliver(server, &at, &plan),
            Err(failure) => server.outbox.warn(format!("`{}` {failure}.", at.model)),
        }
    });
    Ok(Value::Null)
}

/// The model is still the one that was planned, though its comments and layout may have changed.
fn deliver(server: &Server, at: &ModelRef, plan: &Plan) -> Option<()> {
    let snapshot = server.snapshot();
    let view = snapshot.view(&at.uri).ok()?;
    let ((info, subject), file) = (view.subject(&at.model).ok()?, view.document.file);
    let PlanEdit { range, text, writes_out } =
        ide::write_plan(&view.db.syntax(file)?, info, &plan.stages)?;
    let mut message = format!("`{}` is safe with {}", at.model, plan_size(plan));
    if view.db.text(file)[range] == text {
        message += ", as it is written";
    } else if snapshot.client.applies_edits {
        let edit = workspace_edit(&snapshot, vec![ide::Edit { file, range, text }]);
        let label = Some(PLAN_TITLE.to_owned());
        server.outbox.request::<ApplyWorkspaceEdit>(ApplyWorkspaceEditParams { label, edit });
        message.extend(writes_out.then_some(". Its loops and constants are now written out"));
    } else {
        let network = &subject.model.encoding.as_ref()?.network;
        message += &format!(": {}", stage_texts(network, &plan.stages).join(" >> "));
    }
    match plan_caveat(plan) {
        Some(caveat) => server.outbox.warn(format!("{message}; {caveat}.")),
        None => server.outbox.inform(message + "."),
    }
    Some(())
}
