//! The time-out and Cancel, as every loop of the planner sees them.

use std::time::{Duration, Instant};

use adammc_check::{CheckError, Control};

/// Why there is no answer.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The limit of a first, short attempt is reached.
    OutOfEffort,
    Unknown(String),
    Error(CheckError),
}

#[derive(Clone)]
pub(crate) struct Budget {
    pub(crate) control: Control,
    timeout: Duration,
    deadline: Option<Instant>,
}

impl Budget {
    pub(crate) fn new(timeout: Option<Duration>, control: &Control) -> Self {
        Self {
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
}

/// `None` for a step that only ran out of time, where there is an answer without it.
pub(crate) fn unless_stopped<T>(result: Result<T, Halt>) -> Result<Option<T>, Halt> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Unknown(_) | Halt::OutOfEffort) => Ok(None),
        Err(error) => Err(error),
    }
}
