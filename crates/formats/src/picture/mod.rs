//! What a picture of a net shows. The DOT writer and the editors' pictures share these definitions.

mod crux;
mod flow;

use adammc_model::{PlaceId, Transition, TransitionId};

pub use crux::Cause;
pub use flow::{Flow, Passage, Passages};

/// A network's switches and rules are the places that encode them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Element {
    Place(PlaceId),
    Transition(TransitionId),
}

/// Whether a firing puts back just what it takes from the place. The two arcs are drawn as one.
pub fn only_reads(transition: &Transition, place: PlaceId) -> bool {
    let taken = transition.inputs.weight(place);
    taken > 0 && taken == transition.outputs.weight(place)
}

/// Drops repetitions, and keeps the order.
pub fn distinct(elements: impl IntoIterator<Item = Element>) -> Vec<Element> {
    let mut seen = rustc_hash::FxHashSet::default();
    elements.into_iter().filter(|&element| seen.insert(element)).collect()
}
