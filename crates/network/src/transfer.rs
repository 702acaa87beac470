//! Carries a formula over to the same network with another update.

use adammc_model::{Atom, Formula, Node, NodeId};

use crate::Encoding;

impl Encoding {
    /// `formula`, which speaks of this encoding, as it speaks of `other`. The two networks must
    /// have the same switches, links and ingresses. A built-in is not expanded anew, so
    /// `packet_coherence` keeps the routes that it has here.
    pub fn transfer(&self, formula: &Formula, other: &Encoding) -> Formula {
        self.transfer_with(formula, other, |_, _| None)
    }

    /// Like [`Self::transfer`], but `replace` may add other nodes in place of a node.
    pub fn transfer_with(
        &self,
        formula: &Formula,
        other: &Encoding,
        mut replace: impl FnMut(NodeId, &mut Formula) -> Option<NodeId>,
    ) -> Formula {
        let mut result = Formula::default().with_quantifier(formula.quantifier());
        let mut images: Vec<NodeId> = Vec::with_capacity(formula.nodes().len());
        for (index, node) in formula.nodes().iter().enumerate() {
            let image = replace(NodeId::new(index), &mut result).unwrap_or_else(|| match *node {
                Node::Atom(Atom::Place(place)) if Some(place) == self.finished() => {
                    other.add_updated_atom(&mut result)
                }
                // A copy stands only beside the hop that it copies.
                Node::Atom(Atom::Fires(step)) if self.forcing_drain(step).is_some() => {
                    result.add(Node::Const(false))
                }
                Node::Atom(Atom::Fires(step)) => other.add_hop_atom(step, &mut result),
                _ => result.add(with_operands(node, |operand| images[operand.index()])),
            });
            images.push(image);
        }
        result.set_root(images[formula.root().index()]);
        result
    }
}

fn with_operands(node: &Node, image: impl Fn(NodeId) -> NodeId) -> Node {
    match *node {
        Node::Const(_) | Node::Atom(_) => node.clone(),
        Node::Not(a) => Node::Not(image(a)),
        Node::And(ref list) => Node::And(list.iter().copied().map(image).collect()),
        Node::Or(ref list) => Node::Or(list.iter().copied().map(image).collect()),
        Node::Implies(a, b) => Node::Implies(image(a), image(b)),
        Node::Iff(a, b) => Node::Iff(image(a), image(b)),
        Node::Next(a) => Node::Next(image(a)),
        Node::Eventually(a) => Node::Eventually(image(a)),
        Node::Always(a) => Node::Always(image(a)),
        Node::Until(a, b) => Node::Until(image(a), image(b)),
        Node::WeakUntil(a, b) => Node::WeakUntil(image(a), image(b)),
        Node::Release(a, b) => Node::Release(image(a), image(b)),
        Node::AllChains(a) => Node::AllChains(image(a)),
    }
}
