//! The engines.

pub(crate) mod abc;
pub(crate) mod explicit;
