//! Three-valued LTL by two-valued LTL: each part gets one formula for "surely" and one for "perhaps".

use crate::{Atom, Formula, Node, NodeId, PlaceId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rail {
    Surely,
    Perhaps,
}

pub(super) struct Rails {
    /// Its atoms are only variables; see [`Self::leaf`].
    pub(super) formula: Formula,
    /// By node of the original.
    nodes: Vec<Pair>,
}

#[derive(Clone, Copy)]
struct Pair {
    surely: NodeId,
    perhaps: NodeId,
    /// Has the other two under it.
    both: NodeId,
}

impl Rails {
    pub(super) fn new(original: &Formula) -> Self {
        let mut rails = Self { formula: Formula::default(), nodes: Vec::new() };
        for (index, node) in original.nodes().iter().enumerate() {
            let surely = rails.add(index, node, Rail::Surely);
            let perhaps = rails.add(index, node, Rail::Perhaps);
            let both = rails.formula.add(Node::And(vec![surely, perhaps]));
            rails.nodes.push(Pair { surely, perhaps, both });
        }
        rails
    }

    fn add(&mut self, index: usize, node: &Node, rail: Rail) -> NodeId {
        let other = if rail == Rail::Surely { Rail::Perhaps } else { Rail::Surely };
        let node = match *node {
            Node::Atom(_) | Node::AllChains(_) => {
                Node::Atom(Atom::Place(PlaceId::new(2 * index + rail as usize)))
            }
            Node::Not(a) => Node::Not(self.of(a, other)),
            Node::Implies(a, b) => Node::Implies(self.of(a, other), self.of(b, rail)),
            Node::Iff(a, b) => {
                let ways = [(a, b), (b, a)].map(|(from, to)| {
                    let way = Node::Implies(self.of(from, other), self.of(to, rail));
                    self.formula.add(way)
                });
                Node::And(ways.to_vec())
            }
            _ => node.map_operands(|operand| self.of(operand, rail)),
        };
        self.formula.add(node)
    }

    pub(super) fn of(&self, node: NodeId, rail: Rail) -> NodeId {
        let pair = self.nodes[node.index()];
        if rail == Rail::Surely { pair.surely } else { pair.perhaps }
    }

    pub(super) fn both(&self, node: NodeId) -> NodeId {
        self.nodes[node.index()].both
    }

    /// The atom or `A` of the original that a variable stands for.
    pub(super) fn leaf(&self, variable: NodeId) -> (NodeId, Rail) {
        let Node::Atom(Atom::Place(number)) = self.formula[variable] else {
            unreachable!("only variables are leaves");
        };
        let rail = [Rail::Surely, Rail::Perhaps][number.index() % 2];
        (NodeId::new(number.index() / 2), rail)
    }
}
