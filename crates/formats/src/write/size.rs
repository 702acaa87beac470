//! Tells, before anything is written, whether a text would be too large.
//!
//! A model holds each name once, but its text repeats a name on each arc and in each atom.

use adammc_model::{Atom, Formula, Net, Node, PlaceId, TransitionId};

pub const MAX_WRITTEN_NAME_BYTES: usize = 256 << 20;

/// The bytes of the names on all arcs and transits.
pub fn name_bytes_on_arcs(net: &Net) -> usize {
    let of_transition = |id: TransitionId| {
        let transition = &net[id];
        let arcs =
            transition.inputs.iter().chain(&transition.outputs).chain(&transition.inhibitors);
        let ends = transition.transits.iter().flat_map(|it| it.from.into_iter().chain([it.to]));
        // PNML names both ends of an arc.
        let arcs = arcs.map(|&place| net[place].name.len() + transition.name.len());
        arcs.chain(ends.map(|place| net[place].name.len())).sum::<usize>()
    };
    net.transition_ids().map(of_transition).sum()
}

/// The bytes of the names in all atoms.
pub fn name_bytes_in_formula(net: &Net, formula: &Formula) -> usize {
    let place = |place: PlaceId| net[place].name.len();
    let transition = |&id: &TransitionId| net[id].name.len();
    let of_node = |node: &Node| match node {
        Node::Atom(Atom::Place(id)) => place(*id),
        Node::Atom(Atom::Fires(id)) => transition(id),
        Node::Atom(Atom::Enabled(list)) => list.iter().map(transition).sum(),
        Node::Atom(Atom::Compare(left, _, right)) => {
            left.places().chain(right.places()).map(place).sum()
        }
        _ => 0,
    };
    formula.nodes().iter().map(of_node).sum()
}
