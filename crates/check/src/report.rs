//! What a check finds.

use std::sync::Arc;
use std::time::Duration;

use adammc_model::{Counterexample, Fairness, NodeId, PlaceId, TransitionId};

use crate::EngineKind;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub verdict: Verdict,
    /// The engine that answered: never [`EngineKind::Auto`].
    pub engine: EngineKind,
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
        /// How many of its firings make the violation certain; see [`adammc_model::decisive`].
        decisive: Option<usize>,
        /// Fairness that is proven to make the spec hold, and of which none can be left out or
        /// weakened. The first transition is starved in the loop. Empty if none was found.
        fairness: Vec<(TransitionId, Fairness)>,
    },
    /// A `possible` holds.
    Possible {
        /// A run that satisfies it, replayed and shortened.
        example: Arc<Counterexample>,
        /// How many of its firings make that certain.
        decisive: Option<usize>,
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

    /// The fairness that would make a violated spec hold, if any is known.
    pub fn fairness(&self) -> &[(TransitionId, Fairness)] {
        match self {
            Verdict::Violated { fairness, .. } => fairness,
            _ => &[],
        }
    }

    /// The counterexample or the example.
    pub fn run(&self) -> Option<&Arc<Counterexample>> {
        match self {
            Verdict::Violated { counterexample: run, .. }
            | Verdict::Possible { example: run, .. } => Some(run),
            Verdict::Holds { .. } | Verdict::Impossible | Verdict::Unknown { .. } => None,
        }
    }
}

/// A part of a proven spec that asks for nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vacuity {
    /// The `A`, `->`, `|`, `W` or `R`.
    pub part: NodeId,
    pub cause: VacuityCause,
    /// The part stands under `A`.
    pub under_chains: bool,
    /// The spec has nothing else to say.
    pub is_whole: bool,
}

/// `only_in_context`: the operand does so elsewhere, but not where the spec looks at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VacuityCause {
    NoChainStarts,
    /// This left side of `->` is false at the start of every run or chain.
    NeverAssumed {
        node: NodeId,
        only_in_context: bool,
    },
    /// This left side of `->` is never true.
    NeverOccurs {
        node: NodeId,
        only_in_context: bool,
    },
    /// This `a` of `a W b` or `b R a` is always true, so `b` is never needed.
    NeverEnds {
        node: NodeId,
        only_in_context: bool,
    },
}

impl Vacuity {
    /// The operand that makes it vacuous, or else the part.
    pub fn culprit(&self) -> NodeId {
        match self.cause {
            VacuityCause::NoChainStarts => self.part,
            VacuityCause::NeverAssumed { node, .. }
            | VacuityCause::NeverOccurs { node, .. }
            | VacuityCause::NeverEnds { node, .. } => node,
        }
    }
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
    /// ABC was asked for and cannot be found.
    #[error("{0}")]
    AbcMissing(String),
    /// A stated limit, which the message names.
    #[error("{0}")]
    TooLarge(String),
    #[error("internal error: {0}")]
    Internal(String),
}
