//! The server's state, and when it does what.

mod configuration;
mod publish;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tower_lsp::jsonrpc::{Id, Result};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, ProgressToken, TextDocumentItem, Url};

use self::configuration::Configuration;
use self::publish::Published;
use crate::capabilities::Client;
use crate::checks::{Checks, Job, JobEvent, JobKind, TrackedModel, Workers, track};
use crate::error::contain;
use crate::transport::Outbox;
use crate::views::{Selection, View};
use crate::workspace::{Locator, Workspace};

/// The pause in typing after which live checks start.
const PAUSE: Duration = Duration::from_millis(250);
/// News waits this long for a busy queue, or for further verdicts to go out with.
const BATCH_DELAY: Duration = Duration::from_millis(100);
/// How often imported files are looked at, as not every client can watch them.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

pub(crate) struct Server {
    pub(crate) outbox: Outbox,
    pub(crate) client: Client,
    pub(crate) workspace: Workspace,
    pub(crate) checks: Checks,
    pub(crate) is_shut_down: bool,
    configuration: Configuration,
    client_process: Arc<OnceLock<u32>>,
    states: FxHashMap<Url, DocumentState>,
    publish_at: Option<Instant>,
    /// The user waits for what is unpublished, so it goes out as soon as the queue is empty.
    is_urgent: bool,
    publish_cost: Duration,
    live_at: Option<Instant>,
    poll_at: Instant,
}

/// What the server has made of an open document.
pub(crate) struct DocumentState {
    pub(crate) models: Vec<TrackedModel>,
    pub(crate) selection: Selection,
    /// The panic that kept the current text from being analysed.
    fault: Option<String>,
    changed_at: Instant,
    /// The client may not know all of this yet.
    is_dirty: bool,
    published: Published,
}

impl Server {
    pub(crate) fn new(
        outbox: Outbox,
        workers: Workers,
        client_process: Arc<OnceLock<u32>>,
    ) -> Self {
        Self {
            checks: Checks::new(outbox.clone(), workers),
            outbox,
            client: Client::default(),
            workspace: Workspace::default(),
            is_shut_down: false,
            configuration: Configuration::default(),
            client_process,
            states: FxHashMap::default(),
            publish_at: None,
            is_urgent: false,
            publish_cost: Duration::ZERO,
            live_at: None,
            poll_at: Instant::now(),
        }
    }

    pub(crate) fn view(&self, uri: &Url) -> Result<View<'_>> {
        Ok(View {
            document: self.workspace.document(uri)?,
            state: &self.states[uri],
            checks: &self.checks,
            client: &self.client,
            locator: Locator::new(&self.workspace),
        })
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = View<'_>> {
        self.states.keys().filter_map(|uri| self.view(uri).ok())
    }

    /// Changes which trace a document shows.
    pub(crate) fn select(&mut self, uri: &Url, change: impl FnOnce(&mut Selection)) {
        if let Some(state) = self.states.get_mut(uri) {
            change(&mut state.selection);
            state.selection.resolve(&state.models, &self.checks);
            state.is_dirty = true;
        }
    }

    pub(crate) fn open(&mut self, item: TextDocumentItem) {
        let state = DocumentState {
            models: Vec::new(),
            selection: Selection::default(),
            fault: None,
            changed_at: Instant::now(),
            is_dirty: true,
            published: Published::default(),
        };
        self.states.insert(item.uri.clone(), state);
        self.workspace.open(item);
        self.publish_soon();
    }

    pub(crate) fn change(&mut self, params: DidChangeTextDocumentParams) {
        self.workspace.change(params);
        self.publish_soon();
    }

    /// Takes the parameters of a `didChange` that do not have the protocol's shape.
    pub(crate) fn lose_edit(&mut self, params: &serde_json::Value, cause: String) {
        let document = &params["textDocument"];
        let Some(Ok(uri)) = document["uri"].as_str().map(Url::parse) else { return };
        let version = document["version"].as_i64().and_then(|version| version.try_into().ok());
        self.workspace.lose_edit(&uri, version, cause);
        self.publish_soon();
    }

    pub(crate) fn close(&mut self, uri: &Url) {
        self.unpublish(uri);
        self.states.remove(uri);
        self.workspace.close(uri);
        self.drop_unused_problems();
        self.checks_changed();
    }

    pub(crate) fn shut_down(&mut self) {
        self.publish();
        self.checks.stop_all();
        self.is_shut_down = true;
    }

    pub(crate) fn cancel_progress(&mut self, token: &ProgressToken) {
        self.checks.cancel_progress(token);
        self.checks_changed();
    }

    pub(crate) fn on_response(&mut self, id: &Id, result: Option<serde_json::Value>) {
        self.checks.on_response(id, result.is_some());
        self.on_configuration(id, result);
    }

    pub(crate) fn on_job(&mut self, event: JobEvent) {
        let Some((key, kind)) = self.checks.on_event(event) else { return };
        for state in self.states.values_mut() {
            let mut problems = state.models.iter().flat_map(TrackedModel::problems);
            state.is_dirty = state.is_dirty || problems.any(|problem| problem.key == key);
        }
        // While verdicts stream in for a large document, most of the time stays free for typing.
        self.publish_at.get_or_insert(Instant::now() + BATCH_DELAY.max(8 * self.publish_cost));
        self.is_urgent |= !self.checks.has_waiting(kind);
    }

    /// Checks were requested or cancelled; any document may have the same problems.
    pub(crate) fn checks_changed(&mut self) {
        self.states.values_mut().for_each(|state| state.is_dirty = true);
        self.publish_soon();
    }

    /// Does what is due. Returns when to come back if no event arrives.
    pub(crate) fn advance(&mut self, is_idle: bool) -> Instant {
        let now = Instant::now();
        let far = now + Duration::from_secs(3600);
        if self.is_shut_down {
            return far;
        }
        if now >= self.poll_at {
            self.poll_at = now + POLL_INTERVAL;
            self.is_urgent |= self.workspace.has_imports();
        }
        if is_idle && self.is_urgent || self.publish_at.is_some_and(|at| now >= at) {
            self.publish();
        }
        let awaited_until = self.configuration.awaited_until(now);
        if awaited_until.is_none() {
            if self.live_at.take_if(|at| now >= *at).is_some() {
                self.plan_live_checks();
            }
            self.checks.start_jobs(&self.configuration.settings.options, &self.client);
        }
        let poll_at = self.workspace.has_imports().then_some(self.poll_at);
        let appointments = [self.publish_at, awaited_until.or(self.live_at), poll_at];
        appointments.into_iter().flatten().min().unwrap_or(far)
    }

    /// Takes in all edits, changes on disk and outcomes, so that nothing stale is left to show.
    pub(crate) fn sync(&mut self) {
        let changed = self.workspace.commit();
        if !changed.is_empty() {
            self.retrack(&changed);
        }
        for state in self.states.values_mut().filter(|state| state.is_dirty) {
            state.selection.resolve(&state.models, &self.checks);
        }
    }

    fn retrack(&mut self, uris: &[Url]) {
        let assume_safe = self.configuration.settings.options.assume_safe;
        for document in uris.iter().filter_map(|uri| self.workspace.document(uri).ok()) {
            let Some(state) = self.states.get_mut(&document.uri) else { continue };
            let before = std::mem::take(&mut state.models);
            let analyse = || track(self.workspace.db.models(document.file), &before, assume_safe);
            let models = document.fault.clone().map_or_else(|| contain(analyse), Err);
            state.fault = models.as_ref().err().cloned();
            state.models = models.unwrap_or_default();
            (state.changed_at, state.is_dirty) = (Instant::now(), true);
        }
        self.drop_unused_problems();
        self.checks.plan_live(Default::default());
        self.live_at = Some(Instant::now() + PAUSE);
        self.publish_soon();
    }

    fn drop_unused_problems(&mut self) {
        let models = self.states.values().flat_map(|state| &state.models);
        self.checks.keep_only(&models.flat_map(TrackedModel::problems).map(|p| p.key).collect());
    }

    pub(crate) fn publish_soon(&mut self) {
        let latest = Instant::now() + BATCH_DELAY;
        self.publish_at = Some(self.publish_at.map_or(latest, |at| at.min(latest)));
        self.is_urgent = true;
    }

    fn plan_live_checks(&mut self) {
        let mut states: Vec<&DocumentState> =
            self.states.values().filter(|_| self.configuration.settings.live).collect();
        states.sort_by_key(|state| std::cmp::Reverse(state.changed_at));
        let jobs = states.iter().flat_map(|state| &state.models).flat_map(|model| {
            let names = model.info.specs().iter().map(|spec| Some(spec.name.as_str()));
            let problems = model.specs.iter().zip(names).chain([(&model.safety, None)]);
            problems.filter_map(|(problem, spec)| {
                let problem = problem.as_ref().filter(|problem| self.checks.is_new(problem.key))?;
                Some(Job::new(problem, spec, JobKind::Live))
            })
        });
        self.checks.plan_live(jobs.collect());
    }
}
