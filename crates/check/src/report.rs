//! What a check finds.

use std::sync::Arc;
use std::time::Duration;

use adammc_model::{Counterexample, NodeId, PlaceId, TransitionId};

use crate::Engine;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub verdict: Verdict,
    /// The engine that answered: never [`Engine::Auto`].
    pub engine: Engine,
    pub elapsed: Duration,
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds {
        vacuity: Option<Vacuity>,
    },
    Violated {
        /// Replayed and shortened.
        counterexample: Arc<Counterexample>,
        /// Transitions whose weak fairness is proven to make the spec hold, if there are any. The
        /// first stays enabled in the loop and never fires.
        starved: Vec<TransitionId>,
    },
    /// A `possible` holds.
    Possible {
        /// A run that satisfies it, replayed and shortened.
        example: Arc<Counterexample>,
    },
    /// A `possible` is violated: no run that counts satisfies it.
    Impossible,
    Unknown {
        reason: String,
    },
}

impl Verdict {
    /// `None` if it is unknown.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Verdict::Holds { .. } | Verdict::Possible { .. } => Some(true),
            Verdict::Violated { .. } | Verdict::Impossible => Some(false),
            Verdict::Unknown { .. } => None,
        }
    }

    /// The counterexample or the example.
    pub fn run(&self) -> Option<&Arc<Counterexample>> {
        match self {
            Verdict::Violated { counterexample: run, .. } | Verdict::Possible { example: run } => {
                Some(run)
            }
            Verdict::Holds { .. } | Verdict::Impossible | Verdict::Unknown { .. } => None,
        }
    }
}

/// Why a spec holds without saying anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vacuity {
    NoChainStarts,
    /// No run that counts satisfies this left side of `->`.
    AssumptionNeverMet(NodeId),
}

/// One stage of the pipeline, for `--stats`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    pub name: String,
    /// Such as `("places", 12)`.
    pub sizes: Vec<(&'static str, usize)>,
    pub elapsed: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    /// The last of `steps` puts a second token on `place`. Callers word this with their names.
    #[error("the net is not safe")]
    Unsafe { steps: Vec<TransitionId>, place: PlaceId },
    /// After `prefix`, `pump` can fire again and again, and each time leaves more on `place`.
    #[error("the net is not bounded")]
    Unbounded { prefix: Vec<TransitionId>, pump: Vec<TransitionId>, place: PlaceId },
    /// `place` can get more than `u32::MAX` tokens.
    #[error("a place gets too many tokens")]
    CounterOverflow { place: PlaceId },
    /// ABC was asked for and cannot be found.
    #[error("{0}")]
    AbcMissing(String),
    /// A stated limit, which the message names.
    #[error("{0}")]
    TooLarge(String),
    #[error("internal error: {0}")]
    Internal(String),
}
