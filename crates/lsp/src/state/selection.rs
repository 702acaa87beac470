//! Which trace a document shows, and at which step.

use std::hash::Hash;
use std::sync::Arc;

use adammc_ide::trace::Trace;

use super::spec::{Spec, specs};
use crate::checks::{Subject, TrackedModel, Verdicts};

#[derive(Clone, Default)]
pub(crate) struct Selection {
    wish: Wish,
    shown: Option<Shown>,
}

#[derive(Clone, Default)]
enum Wish {
    #[default]
    FirstViolation,
    Spec {
        model: String,
        spec: String,
    },
    Nothing,
}

#[derive(Clone)]
pub(crate) struct Shown {
    pub(crate) subject: Arc<Subject>,
    /// `None` for a simulation.
    pub(crate) spec: Option<String>,
    pub(crate) trace: Arc<Trace>,
    pub(crate) step: usize,
}

impl Shown {
    pub(crate) fn simulation(subject: Arc<Subject>, trace: Trace) -> Self {
        Self { subject, spec: None, step: trace.last_step(), trace: Arc::new(trace) }
    }

    /// Changes when what hints and lenses say of the trace does.
    pub(crate) fn identity(&self) -> impl Hash {
        let run = self.trace.run();
        (self.subject.revision, &self.spec, &run.steps, run.loop_start, self.step)
    }

    pub(crate) fn is_of(&self, spec: &Spec) -> bool {
        self.spec.as_ref() == Some(&spec.info.name)
            && spec.trace().is_some_and(|trace| Arc::ptr_eq(trace, &self.trace))
    }

    pub(crate) fn model_among<'a>(&self, models: &'a [TrackedModel]) -> Option<&'a TrackedModel> {
        let revision = Some(self.subject.revision);
        models.iter().find(|model| model.subject.as_ref().map(|s| s.revision) == revision)
    }
}

impl Selection {
    pub(crate) fn shown(&self) -> Option<&Shown> {
        self.shown.as_ref()
    }

    pub(crate) fn prefer(&mut self, model: &str, spec: &str) {
        self.wish = Wish::Spec { model: model.to_owned(), spec: spec.to_owned() };
        self.shown.take_if(|shown| shown.spec.is_none());
    }

    pub(crate) fn simulate(&mut self, shown: Shown) {
        self.reopen();
        self.shown = Some(shown);
    }

    pub(crate) fn close(&mut self) {
        *self = Self { wish: Wish::Nothing, shown: None };
    }

    pub(crate) fn reopen(&mut self) {
        if matches!(self.wish, Wish::Nothing) {
            self.wish = Wish::FirstViolation;
        }
    }

    pub(crate) fn go_to(&mut self, step: usize) {
        let Some(shown) = &mut self.shown else { return };
        shown.step = step;
        // A trace that the user steps through must not give way to a verdict further up.
        if let Some(spec) = shown.spec.clone() {
            self.wish = Wish::Spec { model: shown.subject.model.net.name.clone(), spec };
        }
    }

    /// Withdraws a trace that is no longer true, and picks the one to show.
    pub(crate) fn resolve(&mut self, models: &[TrackedModel], verdicts: &Verdicts) {
        let is_simulating =
            |shown: &Shown| shown.spec.is_none() && shown.model_among(models).is_some();
        if self.shown.as_ref().is_some_and(is_simulating) {
            return;
        }
        let before = self.shown.take();
        let is_shown = |spec: &Spec| before.as_ref().is_some_and(|shown| shown.is_of(spec));
        let all = || specs(models, verdicts);
        let wished = match &self.wish {
            Wish::Nothing => return,
            Wish::FirstViolation => None,
            Wish::Spec { model, spec } => all().find(|other| other.is_called(model, spec)),
        };
        let chosen = match wished {
            Some(spec) if spec.trace().is_some() => wished,
            Some(spec) if spec.is_running => all().find(is_shown),
            _ => all().find(|spec| spec.trace().is_some()),
        };
        self.shown = chosen.and_then(|spec| {
            Some(Shown {
                subject: Arc::clone(&spec.problem?.subject),
                spec: Some(spec.info.name.clone()),
                trace: Arc::clone(spec.trace()?),
                step: before.as_ref().filter(|_| is_shown(&spec)).map_or(0, |shown| shown.step),
            })
        });
    }
}
