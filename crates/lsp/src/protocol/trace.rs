//! Counterexamples and simulations. Steps count from 1, and step 0 is the initial marking.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Location, Url};
use ts_rs::TS;

use super::references::{Id, Item};

#[derive(Serialize, TS)]
pub(crate) struct TraceChanged<'a> {
    #[ts(type = "string")]
    pub(crate) uri: &'a Url,
    pub(crate) version: i32,
    pub(crate) trace: Option<Trace<'a>>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Trace<'a> {
    pub(crate) kind: TraceKind,
    pub(crate) model: &'a str,
    pub(crate) revision: String,
    pub(crate) spec: Option<&'a str>,
    /// `false` for what a live check has found and the user has not asked for: paint nothing.
    pub(crate) requested: bool,
    /// What goes wrong, in one sentence.
    pub(crate) headline: &'a str,
    pub(crate) summary: &'a str,
    pub(crate) steps: Vec<Step<'a>>,
    /// The step after which the verdict is certain; `null` if only the endless run shows it.
    pub(crate) decisive: Option<usize>,
    pub(crate) opens_at: usize,
    pub(crate) folds: Vec<Fold<'a>>,
    /// The first step that repeats forever; `null` where the run stops, or is open.
    pub(crate) loop_start: Option<usize>,
    /// The steps are only the start of a run, which may go on in any way.
    pub(crate) open: bool,
    pub(crate) chains: Vec<Chain<'a>>,
    pub(crate) failing: Option<Failing<'a>>,
    pub(crate) starved: Vec<Item<'a>>,
    pub(crate) fairness: Option<Advice<'a>>,
    pub(crate) focus: Vec<Id>,
    /// The nodes of a net that show the cause, the most telling first.
    pub(crate) crux: Vec<Id>,
    /// The few nodes that the spec singles out.
    pub(crate) named: Vec<Id>,
    pub(crate) current: Current<'a>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TraceKind {
    Counterexample,
    /// Of a `possible` that holds.
    Example,
    Simulation,
}

#[derive(Serialize, TS)]
pub(crate) struct Action<'a> {
    #[serde(flatten)]
    pub(crate) item: Item<'a>,
    pub(crate) title: String,
    /// The transition's node; in a network, a rule's edge or a switch.
    pub(crate) target: Id,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Step<'a> {
    #[serde(flatten)]
    pub(crate) action: Action<'a>,
    pub(crate) number: usize,
    pub(crate) detail: &'a str,
    pub(crate) in_loop: bool,
    /// It is the decisive step, or one of the few that lead to it.
    pub(crate) matters: bool,
    #[ts(type = "Location[]")]
    pub(crate) related: Vec<Location>,
}

/// Steps to show as one line, until the user unfolds them.
#[derive(Serialize, TS)]
pub(crate) struct Fold<'a> {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) kind: FoldKind,
    pub(crate) title: &'a str,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FoldKind {
    Route,
    Preparation,
    Background,
    Tail,
}

/// The fairness that would make the spec hold.
#[derive(Serialize, TS)]
pub(crate) struct Advice<'a> {
    pub(crate) message: String,
    pub(crate) transitions: Vec<Advised<'a>>,
}

#[derive(Serialize, TS)]
pub(crate) struct Advised<'a> {
    #[serde(flatten)]
    pub(crate) item: Item<'a>,
    #[ts(type = r#""weak" | "strong""#)]
    pub(crate) fairness: &'static str,
}

#[derive(Serialize, TS)]
pub(crate) struct Chain<'a> {
    pub(crate) summary: &'a str,
    pub(crate) prefix: Vec<Item<'a>>,
    pub(crate) r#loop: Vec<Item<'a>>,
}

#[derive(Serialize, TS)]
pub(crate) struct Failing<'a> {
    #[ts(type = "Location")]
    pub(crate) location: Location,
    pub(crate) step: usize,
    pub(crate) message: &'a str,
}

#[derive(Serialize, TS)]
pub(crate) struct Current<'a> {
    pub(crate) step: usize,
    pub(crate) fired: Option<Step<'a>>,
    pub(crate) marking: Vec<Marked<'a>>,
    pub(crate) chains: Vec<ChainAt<'a>>,
    pub(crate) enabled: Vec<Action<'a>>,
}

#[derive(Serialize, TS)]
pub(crate) struct Marked<'a> {
    #[serde(flatten)]
    pub(crate) item: Item<'a>,
    pub(crate) tokens: u32,
}

#[derive(Serialize, TS)]
pub(crate) struct ChainAt<'a> {
    pub(crate) index: usize,
    pub(crate) place: Item<'a>,
    pub(crate) route: Vec<Id>,
    pub(crate) ended: bool,
    /// A switch has dropped the packet: the one before `place` in `route`.
    pub(crate) dropped: bool,
    pub(crate) count: u32,
}

#[derive(Deserialize, TS)]
pub(crate) struct SimulateParams {
    #[ts(type = "string")]
    pub(crate) uri: Url,
    pub(crate) model: String,
    #[ts(optional)]
    pub(crate) spec: Option<String>,
    #[ts(optional)]
    pub(crate) step: Option<usize>,
}

#[derive(Deserialize, TS)]
pub(crate) struct FireParams {
    #[ts(type = "string")]
    pub(crate) uri: Url,
    #[ts(as = "Id")]
    pub(crate) transition: String,
}
