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
    Unknown {
        reason: String,
    },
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
    /// ABC was asked for and cannot be found.
    #[error("{0}")]
    AbcMissing(String),
    /// A stated limit, which the message names.
    #[error("{0}")]
    TooLarge(String),
    #[error("internal error: {0}")]
    Internal(String),
}
