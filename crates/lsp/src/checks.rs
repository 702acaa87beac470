//! Decides which checks run when, and keeps what they find.
//!
//! Jobs and outcomes belong to a problem's content and not to a place in a document. So an outcome
//! that arrives late is never shown for a text that it is not true of.

mod abc_hint;
mod cache;
mod problem;
mod progress;
mod workers;

use std::collections::VecDeque;
use std::time::Duration;

use adammc_check::{CheckError, Engine, Options, Report, Verdict};
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::jsonrpc::Id;
use tower_lsp::lsp_types::notification::LogTrace;
use tower_lsp::lsp_types::{LogTraceParams, ProgressToken, TraceValue};

use self::cache::Cache;
pub(crate) use self::cache::Outcome;
pub(crate) use self::problem::{Fingerprint, Problem, Subject, TrackedModel, track};
use self::progress::Progress;
use self::workers::JobId;
pub(crate) use self::workers::{JobEvent, Workers};
use crate::capabilities::Client;
use crate::transport::Outbox;

const LIVE_TIME: Duration = Duration::from_secs(1);
const LIVE_MEMORY: usize = 256 << 20;

pub(crate) struct Job {
    problem: Problem,
    name: String,
    kind: JobKind,
}

impl Job {
    /// Without a spec, the problem is the net's safety.
    pub(crate) fn new(problem: &Problem, spec: Option<&str>, kind: JobKind) -> Self {
        let model = &problem.subject.model.net.name;
        let name = match spec {
            Some(spec) => format!("{model}.{spec}"),
            None => format!("the safety of {model}"),
        };
        Self { problem: problem.clone(), name, kind }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JobKind {
    /// Unasked, unseen and within a small budget.
    Live,
    Configured,
    WithAbc,
}

struct Running {
    key: Fingerprint,
    name: String,
    kind: JobKind,
    /// The user has just been told that it lacks ABC.
    is_hinted: bool,
    /// It keeps its core until it has cleaned up, but nobody wants its outcome.
    is_cancelled: bool,
}

pub(crate) struct Checks {
    outbox: Outbox,
    workers: Workers,
    cache: Cache,
    progress: Progress,
    /// The checks that the user waits for, whether running or not.
    requested: FxHashMap<Fingerprint, JobKind>,
    waiting: VecDeque<Job>,
    waiting_live: VecDeque<Job>,
    running: FxHashMap<JobId, Running>,
    most_requested: usize,
    last_id: JobId,
    has_hinted_abc: bool,
    logs_starts: bool,
}

impl Checks {
    pub(crate) fn new(outbox: Outbox, workers: Workers) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            progress: Progress::new(outbox.clone()),
            outbox,
            workers,
            cache: Cache::default(),
            requested: FxHashMap::default(),
            waiting: VecDeque::new(),
            waiting_live: VecDeque::new(),
            running: FxHashMap::default(),
            // Each check races several engines.
            most_requested: (cores / 4).max(2),
            last_id: JobId::default(),
            has_hinted_abc: false,
            logs_starts: false,
        }
    }

    pub(crate) fn is_requested(&self, key: Fingerprint) -> bool {
        self.requested.contains_key(&key)
    }

    pub(crate) fn outcome(&self, key: Fingerprint) -> Option<&Outcome> {
        self.cache.get(key)
    }

    pub(crate) fn is_new(&self, key: Fingerprint) -> bool {
        !self.is_requested(key) && self.outcome(key).is_none()
    }

    pub(crate) fn has_waiting(&self, kind: JobKind) -> bool {
        !if kind == JobKind::Live { &self.waiting_live } else { &self.waiting }.is_empty()
    }

    pub(crate) fn log_starts(&mut self, trace: TraceValue) {
        self.logs_starts = trace != TraceValue::Off;
    }

    pub(crate) fn request(&mut self, job: Job) {
        let key = job.problem.key;
        match self.requested.insert(key, job.kind) {
            Some(kind) if kind == job.kind => return,
            Some(_) => self.waiting.retain(|other| other.problem.key != key),
            None => {}
        }
        self.stop_running(|other| other == key);
        self.waiting.push_back(job);
    }

    /// Replaces the live checks that have not started.
    pub(crate) fn plan_live(&mut self, jobs: VecDeque<Job>) {
        self.waiting_live = jobs;
    }

    pub(crate) fn cancel(&mut self, is_meant: impl Fn(Fingerprint) -> bool) {
        self.requested.retain(|&key, _| !is_meant(key));
        self.waiting.retain(|job| !is_meant(job.problem.key));
        self.waiting_live.retain(|job| !is_meant(job.problem.key));
        self.stop_running(is_meant);
    }

    fn stop_running(&mut self, is_meant: impl Fn(Fingerprint) -> bool) {
        for (&id, job) in self.running.iter_mut().filter(|(_, job)| is_meant(job.key)) {
            job.is_cancelled = true;
            self.workers.cancel(id);
            self.progress.end(id);
        }
    }

    pub(crate) fn cancel_progress(&mut self, token: &ProgressToken) {
        let job = progress::job_of(token).and_then(|id| self.running.get(&id));
        if let Some(key) = job.filter(|job| !job.is_cancelled).map(|job| job.key) {
            self.cancel(|other| other == key);
        }
    }

    /// Stops the checks of problems that no document has any more.
    pub(crate) fn keep_only(&mut self, in_use: &FxHashSet<Fingerprint>) {
        self.cancel(|key| !in_use.contains(&key));
        self.cache.trim(in_use);
    }

    pub(crate) fn options_changed(&mut self, before: &Options, now: &Options) {
        self.cache.forget_unsettled();
        self.has_hinted_abc &= before.abc == now.abc;
    }

    pub(crate) fn stop_all(&mut self) {
        self.cancel(|_| true);
        self.workers.stop_all();
    }

    /// Starts as many waiting checks as may run.
    pub(crate) fn start_jobs(&mut self, configured: &Options, client: &Client) {
        while self.count(|kind| kind != JobKind::Live) < self.most_requested
            && let Some(job) = self.waiting.pop_front()
        {
            let engine = if job.kind == JobKind::WithAbc { Engine::Abc } else { configured.engine };
            let options = Options { engine, ..configured.clone() };
            let is_hinted =
                !self.has_hinted_abc && abc_hint::hint_if_missing(&options, client, &self.outbox);
            self.has_hinted_abc |= is_hinted;
            let title = format!("Checking {}", job.name);
            let id = self.start(job, options, is_hinted);
            if client.progress {
                self.progress.begin(id, title);
            }
        }
        while self.count(|kind| kind == JobKind::Live) == 0
            && let Some(job) = self.waiting_live.pop_front()
        {
            if self.is_new(job.problem.key) {
                let options = Options {
                    engine: Engine::Explicit,
                    timeout: Some(LIVE_TIME),
                    memory_limit: LIVE_MEMORY,
                    assume_safe: configured.assume_safe,
                    ..Options::default()
                };
                self.start(job, options, false);
            }
        }
    }

    pub(crate) fn on_response(&mut self, id: &Id, is_success: bool) {
        self.progress.on_response(id, is_success);
    }

    /// Returns the problem whose state has changed, and the kind of job that changed it.
    pub(crate) fn on_event(&mut self, event: JobEvent) -> Option<(Fingerprint, JobKind)> {
        let (id, outcome) = match event {
            JobEvent::Progress(id, message) => {
                self.progress.report(id, message);
                return None;
            }
            JobEvent::Finished(id, outcome) => (id, outcome),
        };
        let job = self.running.remove(&id).filter(|job| !job.is_cancelled)?;
        self.progress.end(id);
        self.requested.remove(&job.key);
        if outcome.is_settled() {
            self.cache.insert(job.key, outcome);
        } else if job.kind == JobKind::Live {
            if let Outcome::Failed(error @ CheckError::Internal(_)) = outcome {
                eprintln!("{}: {error}", job.name);
            }
            self.cache.insert(job.key, Outcome::OverBudget);
        } else if !self.cache.get(job.key).is_some_and(Outcome::is_settled) {
            self.cache.insert(job.key, outcome);
        } else if !job.is_hinted {
            self.report_failed_repeat(&job.name, outcome);
        }
        Some((job.key, job.kind))
    }

    fn report_failed_repeat(&self, name: &str, outcome: Outcome) {
        let cause = match outcome {
            Outcome::Finished {
                report: Report { verdict: Verdict::Unknown { reason }, .. },
                ..
            } => reason,
            Outcome::Failed(error) => error.to_string(),
            _ => return,
        };
        self.outbox
            .warn(format!("{name} keeps its earlier verdict. The new check failed: {cause}"));
    }

    fn count(&self, is_counted: impl Fn(JobKind) -> bool) -> usize {
        self.running.values().filter(|job| is_counted(job.kind)).count()
    }

    fn start(
        &mut self,
        Job { problem, name, kind }: Job,
        options: Options,
        is_hinted: bool,
    ) -> JobId {
        self.last_id.0 += 1;
        if self.logs_starts {
            let message = format!("checking {name} with the engine {}", options.engine);
            self.outbox.notify::<LogTrace>(LogTraceParams { message, verbose: None });
        }
        let running = Running { key: problem.key, name, kind, is_hinted, is_cancelled: false };
        self.running.insert(self.last_id, running);
        self.workers.start(self.last_id, kind, problem, options);
        self.last_id
    }
}
