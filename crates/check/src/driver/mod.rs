//! One check from start to end: which engine runs when, and within what budget.

pub(crate) mod checker;
pub(crate) mod control;
pub(crate) mod oracle;
pub(crate) mod prepared;
pub(crate) mod race;
pub(crate) mod safety;
pub(crate) mod solver;
pub(crate) mod stages;
