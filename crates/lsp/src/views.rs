//! A document's verdicts and trace in the protocol's terms. Nothing here changes any state.

mod diagnostics;
mod graph;
mod lenses;
mod selection;
mod status;
mod trace;

use std::sync::Arc;

use adammc_analysis::{Location, ModelInfo, SpecInfo};
use adammc_ide::trace::{Element, Trace};
use adammc_network::Model;
use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;

pub(crate) use self::diagnostics::diagnostic;
pub(crate) use self::selection::{Selection, Shown};
use crate::capabilities::Client;
use crate::checks::{Checks, Outcome, Problem, Subject, TrackedModel};
use crate::error::refusal;
use crate::protocol::Item;
use crate::server::DocumentState;
use crate::workspace::{Document, Locator};

pub(crate) struct View<'a> {
    pub(crate) document: &'a Document,
    pub(crate) state: &'a DocumentState,
    pub(crate) checks: &'a Checks,
    pub(crate) client: &'a Client,
    pub(crate) locator: Locator<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Spec<'a> {
    pub(crate) model: &'a ModelInfo,
    pub(crate) info: &'a SpecInfo,
    /// `None` while it has errors.
    pub(crate) problem: Option<&'a Problem>,
    is_running: bool,
    /// `None` while it runs, though an earlier one may be known.
    outcome: Option<&'a Outcome>,
}

impl<'a> Spec<'a> {
    pub(crate) fn trace(&self) -> Option<&'a Arc<Trace>> {
        match self.outcome? {
            Outcome::Finished { trace, .. } => trace.as_ref(),
            _ => None,
        }
    }

    pub(crate) fn counterexample(&self) -> Result<&'a Arc<Trace>> {
        self.trace().ok_or_else(|| refusal(format!("`{}` has no counterexample.", self.info.name)))
    }

    fn is_called(&self, model: &str, spec: &str) -> bool {
        self.info.name == spec && self.model.name() == model
    }
}

fn specs<'a>(
    models: &'a [TrackedModel],
    checks: &'a Checks,
) -> impl Iterator<Item = Spec<'a>> + use<'a> {
    models.iter().flat_map(move |model| {
        model.info.specs().iter().zip(&model.specs).map(move |(info, problem)| {
            let key = problem.as_ref().map(|problem| problem.key);
            let is_running = key.is_some_and(|key| checks.is_requested(key));
            let outcome = key.filter(|_| !is_running).and_then(|key| checks.outcome(key));
            Spec { model: &model.info, info, problem: problem.as_ref(), is_running, outcome }
        })
    })
}

impl<'a> View<'a> {
    pub(crate) fn specs(&self) -> impl Iterator<Item = Spec<'a>> + use<'a> {
        specs(&self.state.models, self.checks)
    }

    pub(crate) fn spec(&self, model: &str, spec: &str) -> Result<Spec<'a>> {
        let found = self.specs().find(|candidate| candidate.is_called(model, spec));
        found.ok_or_else(|| refusal(format!("There is no spec `{spec}` in a model `{model}`.")))
    }

    pub(crate) fn subject(&self, name: &str) -> Result<(&'a ModelInfo, &'a Arc<Subject>)> {
        let model = self.state.models.iter().find(|model| model.info.name() == name);
        let model = model.ok_or_else(|| refusal(format!("There is no model `{name}`.")))?;
        let subject = model.subject.as_ref();
        Ok((&model.info, subject.ok_or_else(|| refusal(format!("`{name}` has errors.")))?))
    }

    /// The trace that the document shows, with the source of its model.
    pub(crate) fn shown(&self) -> Option<(&'a ModelInfo, &'a Shown)> {
        let shown = self.state.selection.shown()?;
        Some((&shown.model_among(&self.state.models)?.info, shown))
    }

    /// What has no place in the source is shown at its model's name.
    fn locate(&self, info: &ModelInfo, location: Option<Location>) -> lsp::Location {
        let name = Location { file: info.file(), range: info.name_range() };
        self.locator.locate(location.unwrap_or(name))
    }

    fn item<'m>(&self, info: &ModelInfo, model: &'m Model, element: Element) -> Item<'m> {
        let (name, location) = match element {
            Element::Place(place) => (&model.net[place].name, info.place(place)),
            Element::Transition(id) => (&model.net[id].name, info.transition(id)),
        };
        Item { id: element.into(), name, location: self.locate(info, location) }
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).expect("messages have string keys")
}

fn model_kind(info: &ModelInfo) -> &'static str {
    if info.is_network() { "network" } else { "net" }
}
