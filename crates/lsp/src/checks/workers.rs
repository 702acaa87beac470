//! The threads that run checks.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use adammc_check::{CheckError, Control, Options, Verdict};
use adammc_ide::trace::Trace;
use dashmap::DashMap;
use tokio::sync::mpsc::UnboundedSender;

use super::{JobKind, Outcome, Problem};
use crate::STACK_SIZE;
use crate::error::contain;
use crate::session::Event;

/// How long an exit waits for cancelled checks to clean up.
const CLEAN_UP: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct JobId(pub(super) u64);

pub(crate) enum JobEvent {
    Progress(JobId, String),
    /// Sent for every job, also a cancelled one, once its processes and files are gone.
    Finished(JobId, Outcome),
}

/// Shared with the supervisor, which stops the checks when the session cannot.
#[derive(Clone)]
pub(crate) struct Workers {
    events: UnboundedSender<Event>,
    controls: Arc<DashMap<JobId, Control>>,
    is_closed: Arc<AtomicBool>,
}

impl Workers {
    pub(crate) fn new(events: UnboundedSender<Event>) -> Self {
        Self { events, controls: Arc::default(), is_closed: Arc::default() }
    }

    pub(super) fn start(&self, id: JobId, kind: JobKind, problem: Problem, options: Options) {
        let reporter = self.clone();
        let control = Control::with_progress(move |message: &str| {
            reporter.send(JobEvent::Progress(id, message.to_owned()));
        });
        // In this order, `stop_all` either sees the job or keeps it from starting.
        self.controls.insert(id, control.clone());
        if self.is_closed.load(Ordering::SeqCst) {
            self.controls.remove(&id);
            return;
        }
        let workers = self.clone();
        let work = move || {
            // A live check is brief, and on a busy machine it needs its share to finish at all.
            if kind != JobKind::Live {
                yield_to_typing();
            }
            workers.finish(id, contain(|| check(&problem, &options, &control)));
        };
        let thread = thread::Builder::new().name("check".to_owned()).stack_size(STACK_SIZE);
        if let Err(cause) = thread.spawn(work) {
            self.finish(id, Err(format!("cannot start a thread: {cause}")));
        }
    }

    pub(super) fn cancel(&self, id: JobId) {
        if let Some(control) = self.controls.get(&id) {
            control.cancel();
        }
    }

    /// Cancels every check for good, and waits until their processes and files are gone.
    pub(crate) fn stop_all(&self) {
        self.is_closed.store(true, Ordering::SeqCst);
        self.controls.iter().for_each(|control| control.cancel());
        let start = Instant::now();
        while !self.controls.is_empty() && start.elapsed() < CLEAN_UP {
            thread::sleep(Duration::from_millis(2));
        }
    }

    fn finish(&self, id: JobId, outcome: Result<Outcome, String>) {
        self.controls.remove(&id);
        let outcome = outcome.unwrap_or_else(|cause| Outcome::Failed(CheckError::Internal(cause)));
        self.send(JobEvent::Finished(id, outcome));
    }

    fn send(&self, event: JobEvent) {
        // Without a session the server is about to exit.
        self.events.send(Event::Job(event)).ok();
    }
}

fn check(problem: &Problem, options: &Options, control: &Control) -> Outcome {
    let Problem { subject, formula, .. } = problem;
    let report = match subject.checker().check(formula, options, control) {
        Ok(report) => report,
        Err(error) => return Outcome::Failed(error),
    };
    let trace = match &report.verdict {
        Verdict::Violated { counterexample, starved } => {
            let (run, starved) = (Arc::clone(counterexample), starved.clone());
            Some(Arc::new(Trace::counterexample(&subject.model, formula, run, starved)))
        }
        _ => None,
    };
    Outcome::Finished { report, trace }
}

/// Lowers the priority of this thread, and so of the threads and processes that it starts. Only
/// Linux keeps one for each thread.
fn yield_to_typing() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointer, and its failure leaves all as it was.
    unsafe {
        libc::nice(5);
    }
}
