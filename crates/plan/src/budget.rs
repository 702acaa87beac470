//! The time-out, the memory limit and Cancel, as every loop of the planner sees them.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use adammc_check::{CheckError, Control, Options};

/// How often the limits are looked at while another thread works.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// Why there is no answer.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The limit of an attempt is reached, and whoever set it goes on in another way.
    OutOfEffort,
    Unknown(String),
    Error(CheckError),
}

#[derive(Clone)]
pub(crate) struct Budget {
    pub(crate) control: Control,
    timeout: Duration,
    deadline: Option<Instant>,
    memory_limit: usize,
}

impl Budget {
    pub(crate) fn new(options: &Options, control: &Control) -> Self {
        let timeout = options.timeout;
        Self {
            memory_limit: options.memory_limit,
            control: control.clone(),
            timeout: timeout.unwrap_or_default(),
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// This fraction of the time that is left.
    pub(crate) fn share(&self, fraction: f64) -> Self {
        self.time_left().map_or_else(|| self.clone(), |left| self.at_most(left.mul_f64(fraction)))
    }

    pub(crate) fn at_most(&self, time: Duration) -> Self {
        let end = Instant::now() + time;
        Self { deadline: Some(self.deadline.map_or(end, |own| own.min(end))), ..self.clone() }
    }

    pub(crate) fn check(&self) -> Result<(), Halt> {
        if self.control.is_cancelled() {
            Err(Halt::Unknown("cancelled".to_owned()))
        } else if self.time_left() == Some(Duration::ZERO) {
            Err(Halt::Unknown(format!("timed out after {} s", self.timeout.as_secs_f64())))
        } else {
            Ok(())
        }
    }

    /// Fails if so many items of this size would pass the memory limit.
    pub(crate) fn afford(&self, items: usize, bytes_each: usize) -> Result<(), Halt> {
        if items.saturating_mul(bytes_each) > self.memory_limit {
            let limit = self.memory_limit >> 20;
            return Err(Halt::Unknown(format!(
                "the planner reached its memory limit of {limit} MB"
            )));
        }
        self.check()
    }

    /// For work that cannot look at the limits, and that holds nothing but memory. It runs on a
    /// thread of its own, which is left to finish alone once a limit is reached.
    pub(crate) fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Halt> {
        self.check()?;
        let (sender, result) = channel();
        let worker = std::thread::Builder::new().spawn(move || drop(sender.send(work())));
        worker.map_err(|cause| Halt::Unknown(format!("cannot start a thread: {cause}")))?;
        loop {
            match result.recv_timeout(POLL_INTERVAL) {
                Ok(value) => return Ok(value),
                Err(RecvTimeoutError::Timeout) => self.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    let cause = "a thread of the planner has failed".to_owned();
                    return Err(Halt::Error(CheckError::Internal(cause)));
                }
            }
        }
    }
}

/// `None` for a step that only ran out of time, where there is an answer without it.
pub(crate) fn unless_stopped<T>(result: Result<T, Halt>) -> Result<Option<T>, Halt> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Unknown(_) | Halt::OutOfEffort) => Ok(None),
        Err(error) => Err(error),
    }
}
