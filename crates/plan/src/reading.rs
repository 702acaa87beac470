//! A network that does not say `unmatched`, read as real switches behave.

use adammc_model::{Atom, Formula, Node};
use adammc_network::{Builtin, Encoding, Network, Unmatched};

/// The network under `unmatched drop`. `None` if it says `unmatched`, or if no packet can find a
/// switch without a rule.
pub(crate) fn with_drops(network: &Network) -> Option<Network> {
    (network.unmatched.is_none() && !network.possible_black_holes().is_empty())
        .then(|| Network { unmatched: Some(Unmatched::Drop), ..network.clone() })
}

/// `formula`, which speaks of `written`, as it speaks of `other`. That is the same network with
/// another update, or with `unmatched drop`.
pub(crate) fn restated(formula: &Formula, written: &Encoding, other: &Encoding) -> Formula {
    let new_place = other.dropped().filter(|_| written.dropped().is_none());
    let unstarted = Some(written.unstarted()).filter(|node| matches!(node, Node::Atom(_)));
    written.transfer_with(formula, other, |node, result| {
        if unstarted.as_ref() == Some(&formula[node]) {
            return Some(result.add(other.unstarted()));
        }
        let (dropped, name) = (new_place?, formula.builtin_name(node)?);
        match Builtin::NAMED.iter().find(|(known, _)| *known == name) {
            Some((_, builtin)) => Some(builtin.expand(other, result)),
            None => (name == "dropped").then(|| result.add_atom(Atom::Place(dropped))),
        }
    })
}
