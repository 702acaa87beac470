//! Progress reports on running jobs.

use rustc_hash::FxHashMap;
use tower_lsp::jsonrpc::Id;
use tower_lsp::lsp_types::notification::Progress as ProgressNotification;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::transport::Outbox;

const TOKEN_PREFIX: &str = "adammc/check/";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct JobId(pub(super) u64);

impl JobId {
    pub(crate) fn of(token: &ProgressToken) -> Option<Self> {
        let ProgressToken::String(token) = token else { return None };
        token.strip_prefix(TOKEN_PREFIX)?.parse().ok().map(Self)
    }

    fn token(self) -> ProgressToken {
        ProgressToken::String(format!("{TOKEN_PREFIX}{}", self.0))
    }
}

pub(super) struct Progress {
    outbox: Outbox,
    /// A token may only be used once the client has accepted it.
    offered: FxHashMap<Id, (JobId, String)>,
    /// Whether each running job's report has begun.
    running: FxHashMap<JobId, bool>,
}

impl Progress {
    pub(super) fn new(outbox: Outbox) -> Self {
        Self { outbox, offered: FxHashMap::default(), running: FxHashMap::default() }
    }

    pub(super) fn begin(&mut self, job: JobId, title: String) {
        let params = WorkDoneProgressCreateParams { token: job.token() };
        self.offered.insert(self.outbox.request::<WorkDoneProgressCreate>(params), (job, title));
        self.running.insert(job, false);
    }

    pub(super) fn on_response(&mut self, id: &Id, is_accepted: bool) {
        let Some((job, title)) = self.offered.remove(id).filter(|_| is_accepted) else { return };
        let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
        self.send(job, WorkDoneProgress::Begin(begin));
        match self.running.get_mut(&job) {
            Some(has_begun) => *has_begun = true,
            None => self.send(job, WorkDoneProgress::End(Default::default())),
        }
    }

    pub(super) fn report(&self, job: JobId, message: String) {
        if self.running.get(&job) == Some(&true) {
            let report = WorkDoneProgressReport { message: Some(message), ..Default::default() };
            self.send(job, WorkDoneProgress::Report(report));
        }
    }

    pub(super) fn end(&mut self, job: JobId) {
        if self.running.remove(&job) == Some(true) {
            self.send(job, WorkDoneProgress::End(Default::default()));
        }
    }

    fn send(&self, job: JobId, progress: WorkDoneProgress) {
        let value = ProgressParamsValue::WorkDone(progress);
        self.outbox.notify::<ProgressNotification>(ProgressParams { token: job.token(), value });
    }
}
