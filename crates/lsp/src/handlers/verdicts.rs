//! The requests for what a document shows.

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeLens, CodeLensParams};

use crate::error::refusal;
use crate::protocol::{DocumentRef, ModelRef, Status, Timeline, TimelineParams, to_json};
use crate::views::{self, Snapshot};

pub(crate) fn lenses(snapshot: &Snapshot, params: &CodeLensParams) -> Result<Vec<CodeLens>> {
    Ok(views::lenses(&snapshot.view(&params.text_document.uri)?))
}

pub(crate) fn status(snapshot: &Snapshot, params: &DocumentRef) -> Result<Status> {
    Ok(views::status(&snapshot.view(&params.uri)?))
}

pub(crate) fn trace(snapshot: &Snapshot, params: &DocumentRef) -> Result<Value> {
    Ok(to_json(&views::trace(&snapshot.view(&params.uri)?)))
}

pub(crate) fn timeline(snapshot: &Snapshot, params: &TimelineParams) -> Result<Timeline> {
    let watched = params.watch.as_deref().unwrap_or_default();
    let timeline = views::timeline(&snapshot.view(&params.uri)?, watched);
    timeline.ok_or_else(|| refusal("No counterexample or simulation is shown."))
}

pub(crate) fn graph(snapshot: &Snapshot, params: &ModelRef) -> Result<Value> {
    Ok(to_json(&views::graph(&snapshot.view(&params.uri)?, &params.model)?))
}
