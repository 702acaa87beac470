//! From an engine's raw answer to a short counterexample, and second looks at a verdict.

pub(crate) mod explain;
pub(crate) mod shorten;
pub(crate) mod witness;
