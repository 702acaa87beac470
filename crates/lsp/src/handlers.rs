//! A function for each request and command. One that reads takes a `Snapshot`, and one that writes
//! the `Server`. The router says on which thread it runs.

pub(crate) mod actions;
pub(crate) mod commands;
pub(crate) mod completion;
mod conversion;
pub(crate) mod editing;
mod edits;
pub(crate) mod hints;
pub(crate) mod hover;
pub(crate) mod initialize;
pub(crate) mod navigation;
mod plan;
pub(crate) mod resolve;
pub(crate) mod simulation;
pub(crate) mod structure;
pub(crate) mod tokens;
pub(crate) mod verdicts;
