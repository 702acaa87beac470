//! The commands and `adammc/…` messages, as `docs/protocol.md` describes them.

use adammc_ide::trace::Element;
use adammc_model::{PlaceId, TransitionId};
use serde::{Deserialize, Serialize, Serializer};
use tower_lsp::lsp_types::{Location, Range, Url};

pub(crate) mod command {
    pub(crate) const CHECK: &str = "adammc.check";
    pub(crate) const CHECK_WITH_ABC: &str = "adammc.checkWithAbc";
    pub(crate) const CHECK_ALL: &str = "adammc.checkAll";
    pub(crate) const CANCEL: &str = "adammc.cancel";
    pub(crate) const SHOW_TRACE: &str = "adammc.showTrace";
    pub(crate) const CLOSE_TRACE: &str = "adammc.closeTrace";
    pub(crate) const STEP_FORWARD: &str = "adammc.stepForward";
    pub(crate) const STEP_BACK: &str = "adammc.stepBack";
    pub(crate) const GO_TO_STEP: &str = "adammc.goToStep";

    pub(crate) const ALL: [&str; 9] = [
        CHECK,
        CHECK_WITH_ABC,
        CHECK_ALL,
        CANCEL,
        SHOW_TRACE,
        CLOSE_TRACE,
        STEP_FORWARD,
        STEP_BACK,
        GO_TO_STEP,
    ];
}

pub(crate) const STATUS_CHANGED: &str = "adammc/statusChanged";
pub(crate) const TRACE_CHANGED: &str = "adammc/traceChanged";
pub(crate) const ABC_MISSING: &str = "adammc/abcMissing";

#[derive(Deserialize, Serialize)]
pub(crate) struct DocumentRef {
    pub(crate) uri: Url,
}

#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct SpecRef {
    pub(crate) uri: Url,
    pub(crate) model: String,
    pub(crate) spec: String,
}

#[derive(Deserialize)]
#[serde(untagged)]
pub(crate) enum CancelParams {
    Spec(SpecRef),
    Document(DocumentRef),
}

#[derive(Deserialize)]
pub(crate) struct GoToStepParams {
    pub(crate) uri: Url,
    pub(crate) step: usize,
}

#[derive(Deserialize)]
pub(crate) struct GraphParams {
    pub(crate) uri: Url,
    pub(crate) model: String,
}

#[derive(Deserialize)]
pub(crate) struct SimulateParams {
    pub(crate) uri: Url,
    pub(crate) model: String,
    pub(crate) spec: Option<String>,
    pub(crate) step: Option<usize>,
}

#[derive(Deserialize)]
pub(crate) struct FireParams {
    pub(crate) uri: Url,
    pub(crate) transition: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AbcMissing {
    pub(crate) message: String,
    pub(crate) install_command: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Id {
    Place(PlaceId),
    Transition(TransitionId),
    /// An edge that is no place, by its index in the graph.
    Edge(usize),
}

impl Id {
    pub(crate) fn parse_transition(id: &str) -> Option<TransitionId> {
        id.strip_prefix('t')?.parse::<u32>().ok().map(|index| TransitionId::new(index as usize))
    }
}

impl From<Element> for Id {
    fn from(element: Element) -> Self {
        match element {
            Element::Place(place) => Self::Place(place),
            Element::Transition(transition) => Self::Transition(transition),
        }
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (letter, index) = match *self {
            Self::Place(place) => ('p', place.index()),
            Self::Transition(transition) => ('t', transition.index()),
            Self::Edge(index) => ('e', index),
        };
        serializer.collect_str(&format_args!("{letter}{index}"))
    }
}

#[derive(Serialize)]
pub(crate) struct Item<'a> {
    pub(crate) id: Id,
    pub(crate) name: &'a str,
    pub(crate) location: Location,
}

#[derive(PartialEq, Serialize)]
pub(crate) struct Status {
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) models: Vec<ModelStatus>,
    pub(crate) specs: Vec<SpecStatus>,
}

#[derive(PartialEq, Serialize)]
pub(crate) struct ModelStatus {
    pub(crate) name: String,
    pub(crate) kind: &'static str,
    pub(crate) range: Range,
    pub(crate) revision: Option<String>,
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SpecStatus {
    pub(crate) model: String,
    pub(crate) spec: String,
    pub(crate) range: Range,
    pub(crate) full_range: Range,
    pub(crate) state: &'static str,
    pub(crate) title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) engine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) message: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) vacuous: bool,
}
