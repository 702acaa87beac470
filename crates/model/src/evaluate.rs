//! LTL on a lasso, straight from the definitions.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::{Formula, Node, NodeId};

/// Positions `0..length`, where the last is followed by `loop_start`.
#[derive(Clone, Copy)]
pub(crate) struct Lasso {
    pub(crate) length: usize,
    pub(crate) loop_start: usize,
}

impl Lasso {
    fn after(self, position: usize) -> usize {
        if position + 1 == self.length { self.loop_start } else { position + 1 }
    }

    pub(crate) fn tabulate(self, value: impl Fn(usize) -> bool) -> FixedBitSet {
        let mut row = FixedBitSet::with_capacity(self.length);
        row.extend((0..self.length).filter(|&i| value(i)));
        row
    }

    /// Solves `x(i) = step(i, x(i + 1))`; `seed` picks the least or the greatest solution.
    fn fixpoint(self, seed: bool, step: impl Fn(usize, bool) -> bool) -> FixedBitSet {
        let mut row = FixedBitSet::with_capacity(self.length);
        let mut later = seed;
        for i in (0..self.length).chain(self.loop_start..self.length).rev() {
            later = step(i, later);
            row.set(i, later);
        }
        row
    }
}

/// The value of each node at each position.
pub(crate) struct Valuation {
    rows: FxHashMap<NodeId, FixedBitSet>,
}

impl Valuation {
    /// `leaf` gives the values of atoms and of `A` nodes.
    pub(crate) fn new(
        formula: &Formula,
        root: NodeId,
        lasso: Lasso,
        mut leaf: impl FnMut(NodeId) -> FixedBitSet,
    ) -> Self {
        let mut rows: FxHashMap<NodeId, FixedBitSet> = FxHashMap::default();
        for id in formula.same_clock(root) {
            let of: Vec<&FixedBitSet> = formula[id].operands().flat_map(|o| rows.get(&o)).collect();
            let row = match &formula[id] {
                Node::Atom(_) | Node::AllChains(_) => leaf(id),
                Node::Const(value) => lasso.tabulate(|_| *value),
                Node::Not(_) => lasso.tabulate(|i| !of[0][i]),
                Node::And(_) => of.iter().fold(lasso.tabulate(|_| true), |all, row| &all & row),
                Node::Or(_) => of.iter().fold(lasso.tabulate(|_| false), |any, row| &any | row),
                Node::Implies(..) => lasso.tabulate(|i| !of[0][i] || of[1][i]),
                Node::Iff(..) => lasso.tabulate(|i| of[0][i] == of[1][i]),
                Node::Next(_) => lasso.tabulate(|i| of[0][lasso.after(i)]),
                Node::Eventually(_) => lasso.fixpoint(false, |i, later| of[0][i] || later),
                Node::Always(_) => lasso.fixpoint(true, |i, later| of[0][i] && later),
                Node::Until(..) => lasso.fixpoint(false, |i, later| of[1][i] || of[0][i] && later),
                Node::WeakUntil(..) => {
                    lasso.fixpoint(true, |i, later| of[1][i] || of[0][i] && later)
                }
                Node::Release(..) => {
                    lasso.fixpoint(true, |i, later| of[1][i] && (of[0][i] || later))
                }
            };
            rows.insert(id, row);
        }
        Self { rows }
    }

    pub(crate) fn at(&self, node: NodeId, position: usize) -> bool {
        self.rows[&node][position]
    }
}
