//! How messages refer to documents, models, specs and nodes.

use adammc_ide::trace::Element;
use adammc_model::{PlaceId, TransitionId};
use serde::{Deserialize, Serialize, Serializer};
use tower_lsp::lsp_types::{Location, Url};
use ts_rs::TS;

#[derive(Clone, Deserialize, Serialize, TS)]
pub(crate) struct DocumentRef {
    #[ts(type = "string")]
    pub(crate) uri: Url,
}

#[derive(Clone, Deserialize, Serialize, TS)]
pub(crate) struct ModelRef {
    #[ts(type = "string")]
    pub(crate) uri: Url,
    pub(crate) model: String,
}

#[derive(Clone, Deserialize, Serialize, TS)]
pub(crate) struct SpecRef {
    #[ts(type = "string")]
    pub(crate) uri: Url,
    pub(crate) model: String,
    pub(crate) spec: String,
}

/// A node or an edge of a `Graph`; valid for one revision.
#[derive(Clone, Copy, PartialEq, Eq, TS)]
#[ts(type = "string")]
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

#[derive(Serialize, TS)]
pub(crate) struct Item<'a> {
    pub(crate) id: Id,
    pub(crate) name: &'a str,
    /// It may be in an imported file.
    #[ts(type = "Location")]
    pub(crate) location: Location,
}
