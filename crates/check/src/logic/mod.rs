//! Formulas as the passes and engines need them.

pub(crate) mod assumptions;
pub(crate) mod goal;
pub(crate) mod limits;
pub(crate) mod ltl;
pub(crate) mod negation;
pub(crate) mod proposition;
