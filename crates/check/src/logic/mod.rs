//! Formulas as the passes and engines need them.

pub(crate) mod goal;
pub(crate) mod ltl;
pub(crate) mod threshold;
