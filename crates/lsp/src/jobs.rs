//! Long work on threads of its own, with progress and Cancel. A job holds no snapshot, so edits
//! never wait for it.

mod progress;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use adammc_check::Control;
use dashmap::DashMap;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Id;

pub(crate) use self::progress::JobId;
use self::progress::Progress;
use crate::error::contain;
use crate::process::{STACK_SIZE, yield_to_typing};
use crate::transport::Outbox;

/// How long an exit waits for cancelled jobs to clean up.
const CLEAN_UP: Duration = Duration::from_secs(5);

/// Shared with the supervisor, which stops the jobs when the session cannot.
#[derive(Clone)]
pub(crate) struct Jobs(Arc<Shared>);

struct Shared {
    finished: UnboundedSender<JobId>,
    controls: DashMap<JobId, Control>,
    progress: Mutex<Progress>,
    shows_progress: AtomicBool,
    is_closed: AtomicBool,
    next_id: AtomicU64,
}

pub(crate) struct Job<T> {
    pub(crate) id: JobId,
    result: oneshot::Receiver<Result<T, String>>,
}

impl<T> Job<T> {
    /// Of a job that has finished: what its work returned, or why it did not return.
    pub(crate) fn result(mut self) -> Result<T, String> {
        self.result.try_recv().unwrap_or_else(|_| Err("cannot start a thread".to_owned()))
    }
}

impl Jobs {
    /// The receiver hears of each job, also a cancelled one, once its processes and files are gone.
    pub(crate) fn new(outbox: Outbox) -> (Self, UnboundedReceiver<JobId>) {
        let (finished, receiver) = unbounded_channel();
        let shared = Shared {
            finished,
            controls: DashMap::new(),
            progress: Mutex::new(Progress::new(outbox)),
            shows_progress: AtomicBool::default(),
            is_closed: AtomicBool::default(),
            next_id: AtomicU64::new(1),
        };
        (Self(Arc::new(shared)), receiver)
    }

    /// The client can show progress.
    pub(crate) fn show_progress(&self) {
        self.0.shows_progress.store(true, Ordering::Relaxed);
    }

    /// For work that the user has asked for, and that may take long.
    pub(crate) fn start<T: Send + 'static>(
        &self,
        title: String,
        work: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Job<T> {
        let id = self.next_id();
        if self.0.shows_progress.load(Ordering::Relaxed) {
            self.progress().begin(id, title);
        }
        self.spawn(id, move |control| {
            yield_to_typing();
            work(control)
        })
    }

    /// For brief work, which on a busy machine needs its full share to finish at all.
    pub(crate) fn start_unseen<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Job<T> {
        self.spawn(self.next_id(), work)
    }

    pub(crate) fn cancel(&self, id: JobId) {
        if let Some(control) = self.0.controls.get(&id) {
            control.cancel();
        }
        self.progress().end(id);
    }

    pub(crate) fn on_response(&self, id: &Id, is_success: bool) {
        self.progress().on_response(id, is_success);
    }

    /// Cancels every job for good, and waits until their processes and files are gone.
    pub(crate) fn stop_all(&self) {
        self.0.is_closed.store(true, Ordering::SeqCst);
        self.0.controls.iter().for_each(|control| control.cancel());
        let start = Instant::now();
        while !self.0.controls.is_empty() && start.elapsed() < CLEAN_UP {
            thread::sleep(Duration::from_millis(2));
        }
    }

    fn spawn<T: Send + 'static>(
        &self,
        id: JobId,
        work: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Job<T> {
        let (sender, result) = oneshot::channel();
        let (reporter, jobs) = (self.clone(), self.clone());
        let control = Control::with_progress(move |message: &str| {
            reporter.progress().report(id, message.to_owned());
        });
        // In this order, `stop_all` either sees the job or keeps it from starting.
        self.0.controls.insert(id, control.clone());
        let run = move || {
            sender.send(contain(|| work(&control))).ok();
            jobs.finish(id);
        };
        let thread = thread::Builder::new().name("job".to_owned()).stack_size(STACK_SIZE);
        if self.0.is_closed.load(Ordering::SeqCst) {
            // The server is about to exit, so nobody is told of a job that never ran.
            self.0.controls.remove(&id);
        } else if thread.spawn(run).is_err() {
            self.finish(id);
        }
        Job { id, result }
    }

    fn finish(&self, id: JobId) {
        self.progress().end(id);
        self.0.controls.remove(&id);
        // Without a session the server is about to exit.
        self.0.finished.send(id).ok();
    }

    fn next_id(&self) -> JobId {
        JobId(self.0.next_id.fetch_add(1, Ordering::Relaxed))
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
