//! The values of formulas at each step of the shown trace.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Location, Url};
use ts_rs::TS;

#[derive(Deserialize, TS)]
pub(crate) struct TimelineParams {
    #[ts(type = "string")]
    pub(crate) uri: Url,
    /// Formulas of the user's own.
    #[ts(optional)]
    pub(crate) watch: Option<Vec<String>>,
}

#[derive(Serialize, TS)]
pub(crate) struct Timeline {
    /// The spec and its parts, each before its operands. None in a simulation.
    pub(crate) parts: Vec<Row>,
    pub(crate) watches: Vec<Watch>,
    /// For each of the trace's chains, the steps at which its clock starts or moves on.
    pub(crate) ticks: Vec<Vec<usize>>,
}

#[derive(Serialize, TS)]
pub(crate) struct Watch {
    pub(crate) formula: String,
    /// The formula, then its parts. None with an error.
    pub(crate) rows: Vec<Row>,
    pub(crate) error: Option<String>,
}

#[derive(Serialize, TS)]
pub(crate) struct Row {
    pub(crate) text: String,
    pub(crate) depth: usize,
    #[ts(type = "Location | null")]
    pub(crate) location: Option<Location>,
    /// Under `A`, the chain whose clock it runs on.
    pub(crate) chain: Option<usize>,
    /// By step, from 0; `null` before the chain starts, and where the run leaves it open.
    pub(crate) values: Vec<Option<bool>>,
    /// For a comparison, the value of its counting side.
    pub(crate) counts: Option<Vec<f64>>,
    /// It is the part that the trace's `failing` names.
    pub(crate) failing: bool,
}
