//! The commands, and the requests that move a document's trace.

use std::sync::Arc;

use adammc_ide::trace::Trace;
use rustc_hash::FxHashSet;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use crate::checks::{Job, JobKind};
use crate::error::refusal;
use crate::protocol::{
    CancelParams, DocumentRef, FireParams, GoToStepParams, Id, SimulateParams, SpecRef, command,
};
use crate::server::Server;
use crate::views::{Selection, Shown, to_json};

impl Server {
    pub(crate) fn execute(&mut self, params: ExecuteCommandParams) -> Result<Value> {
        let uri = || argument::<DocumentRef>(&params).map(|document| document.uri);
        match params.command.as_str() {
            command::CHECK => self.check(&argument(&params)?, JobKind::Configured),
            command::CHECK_WITH_ABC => self.check(&argument(&params)?, JobKind::WithAbc),
            command::CHECK_ALL => self.check_all(&uri()?),
            command::CANCEL => self.cancel(&argument(&params)?),
            command::SHOW_TRACE => self.show_trace(&argument(&params)?),
            command::CLOSE_TRACE => self.close_trace(&uri()?),
            command::STEP_FORWARD => self.go(&uri()?, |shown| shown.trace.step_after(shown.step)),
            command::STEP_BACK => self.go(&uri()?, |shown| shown.step.saturating_sub(1)),
            command::GO_TO_STEP => {
                let GoToStepParams { uri, step } = argument(&params)?;
                self.go(&uri, |_| step)
            }
            other => Err(Error::invalid_params(format!("there is no command `{other}`"))),
        }
    }

    pub(crate) fn shown_trace(&self, uri: &Url) -> Result<Value> {
        Ok(to_json(&self.view(uri)?.trace()))
    }

    pub(crate) fn simulate(&mut self, params: &SimulateParams) -> Result<Value> {
        let view = self.view(&params.uri)?;
        let (_, subject) = view.subject(&params.model)?;
        let trace = match &params.spec {
            None => Trace::simulation(&subject.model),
            Some(spec) => {
                let counterexample = view.spec(&params.model, spec)?.counterexample()?;
                let step = existing_step(counterexample, params.step.unwrap_or(0))?;
                counterexample.branch(&subject.model, step)
            }
        };
        let shown = Shown::simulation(Arc::clone(subject), trace);
        self.show_simulation(&params.uri, shown)
    }

    pub(crate) fn fire(&mut self, params: &FireParams) -> Result<Value> {
        let Shown { subject, trace, step, .. } = self.shown(&params.uri)?;
        let transition = Id::parse_transition(&params.transition)
            .ok_or_else(|| refusal(format!("`{}` is no transition's id", params.transition)))?;
        let trace = trace.fire(&subject.model, step, transition).map_err(refusal)?;
        self.show_simulation(&params.uri, Shown::simulation(subject, trace))
    }

    pub(crate) fn take_back(&mut self, uri: &Url) -> Result<Value> {
        let Shown { subject, trace, step, .. } = self.shown(uri)?;
        let trace = trace.branch(&subject.model, step.saturating_sub(1));
        self.show_simulation(uri, Shown::simulation(subject, trace))
    }

    fn check(&mut self, at: &SpecRef, kind: JobKind) -> Result<Value> {
        let view = self.view(&at.uri)?;
        let problem = view.spec(&at.model, &at.spec)?.problem;
        let problem =
            problem.ok_or_else(|| refusal("Fix the errors in the model and the spec first."))?;
        self.checks.request(Job::new(problem, Some(&at.spec), kind));
        self.checks_changed();
        self.select(&at.uri, |selection| selection.prefer(&at.model, &at.spec));
        Ok(Value::Null)
    }

    fn check_all(&mut self, uri: &Url) -> Result<Value> {
        let view = self.view(uri)?;
        let jobs = view.specs().filter_map(|spec| {
            Some(Job::new(spec.problem?, Some(&spec.info.name), JobKind::Configured))
        });
        for job in jobs.collect::<Vec<_>>() {
            self.checks.request(job);
        }
        self.checks_changed();
        self.select(uri, Selection::reopen);
        Ok(Value::Null)
    }

    fn cancel(&mut self, params: &CancelParams) -> Result<Value> {
        let keys: FxHashSet<_> = match params {
            CancelParams::Spec(at) => {
                let view = self.view(&at.uri)?;
                view.spec(&at.model, &at.spec)?.problem.iter().map(|problem| problem.key).collect()
            }
            CancelParams::Document(at) => {
                self.view(&at.uri)?.specs().filter_map(|spec| Some(spec.problem?.key)).collect()
            }
        };
        self.checks.cancel(|key| keys.contains(&key));
        self.checks_changed();
        Ok(Value::Null)
    }

    fn show_trace(&mut self, at: &SpecRef) -> Result<Value> {
        self.view(&at.uri)?.spec(&at.model, &at.spec)?.counterexample()?;
        self.select(&at.uri, |selection| selection.prefer(&at.model, &at.spec));
        self.go(&at.uri, |_| 0)
    }

    fn close_trace(&mut self, uri: &Url) -> Result<Value> {
        self.workspace.document(uri)?;
        self.select(uri, Selection::close);
        Ok(Value::Null)
    }

    fn go(&mut self, uri: &Url, step: impl FnOnce(&Shown) -> usize) -> Result<Value> {
        let shown = self.shown(uri)?;
        let step = existing_step(&shown.trace, step(&shown))?;
        self.select(uri, |selection| selection.go_to(step));
        self.shown_trace(uri)
    }

    fn show_simulation(&mut self, uri: &Url, shown: Shown) -> Result<Value> {
        self.select(uri, |selection| selection.simulate(shown));
        self.shown_trace(uri)
    }

    fn shown(&self, uri: &Url) -> Result<Shown> {
        let shown = self.view(uri)?.state.selection.shown().cloned();
        shown.ok_or_else(|| refusal("No counterexample or simulation is shown."))
    }
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    T::deserialize(params.arguments.first().unwrap_or(&Value::Null)).map_err(|cause| {
        Error::invalid_params(format!("bad argument for `{}`: {cause}", params.command))
    })
}

fn existing_step(trace: &Trace, step: usize) -> Result<usize> {
    match trace.last_step() {
        last if step > last => {
            Err(refusal(format!("There is no step {step}; the last is {last}.")))
        }
        _ => Ok(step),
    }
}
