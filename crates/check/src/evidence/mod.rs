//! From an engine's raw answer to a short counterexample, and second looks at a verdict.

pub(crate) mod fairness;
mod shortcuts;
pub(crate) mod shorten;
pub(crate) mod vacuity;
pub(crate) mod witness;
