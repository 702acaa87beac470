//! The part of a formula that a violation comes down to.

use super::{Observer, Values};
use crate::{Node, NodeId};

/// The smallest part of a formula whose failure explains a violation. Positions are markings of
/// the counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blame {
    pub node: NodeId,
    /// Where it is false.
    pub position: usize,
    /// For a part under `A`, an index into [`crate::Counterexample::chains`].
    pub chain: Option<usize>,
    /// The left sides of the `->` above it on its clock, outermost first, and where each is true.
    pub triggers: Vec<(NodeId, usize)>,
    /// The same as `node` and `position`, unless that is a negation which a smaller part explains.
    pub evidence: (NodeId, usize),
}

impl Observer<'_> {
    /// What the first `seen` firings show to be false; with `None`, what the whole run does.
    pub fn blame(&self, seen: Option<usize>) -> Blame {
        let blame = self.descend(&self.on_run(seen), self.formula.root());
        let Node::AllChains(body) = self.formula[blame.node] else { return blame };
        let mut offenders =
            (0..self.run.chains.len()).map(|index| self.blame_on(index, body, seen));
        offenders.find_map(|offender| offender).unwrap_or(blame)
    }

    /// The same within the flow formula that one chain refutes; `None` if it does not yet.
    pub fn blame_chain(&self, index: usize, seen: Option<usize>) -> Option<Blame> {
        self.blame_on(index, self.formula[self.run.chains[index].formula].operands().next()?, seen)
    }

    fn blame_on(&self, index: usize, body: NodeId, seen: Option<usize>) -> Option<Blame> {
        let chain = &self.run.chains[index];
        let values = self.on_chain(body, chain, seen);
        let is_refuted = self.has_started(chain, seen) && values.at_tick(body, 0) == Some(false);
        is_refuted.then(|| Blame { chain: Some(index), ..self.descend(&values, body) })
    }

    /// Descends from a false node for as long as one operand explains its value.
    fn descend(&self, values: &Values, root: NodeId) -> Blame {
        let (mut node, mut tick, mut value) = (root, 0, false);
        let (mut culprit, mut triggers) = (None, Vec::new());
        loop {
            let has = |operand: NodeId, tick| values.at_tick(operand, tick) == Some(value);
            let first = |operand| values.ticks_from(tick).find(|&at| has(operand, at));
            let deeper = match (&self.formula[node], value) {
                (&Node::Not(operand), _) => {
                    culprit.get_or_insert((node, tick));
                    value = !value;
                    Some((operand, tick))
                }
                (Node::And(list), false) | (Node::Or(list), true) => {
                    list.iter().find(|&&operand| has(operand, tick)).map(|&found| (found, tick))
                }
                (&Node::Implies(trigger, conclusion), false) => {
                    triggers.push((trigger, values.position(tick)));
                    Some((conclusion, tick))
                }
                (&Node::Next(operand), _) => Some((operand, values.tick_after(tick))),
                (&Node::Always(operand) | &Node::Release(_, operand), false)
                | (&Node::Eventually(operand) | &Node::Until(_, operand), true) => {
                    first(operand).map(|at| (operand, at))
                }
                _ => None,
            };
            let Some(cause) = deeper else { break };
            (node, tick) = cause;
        }
        let evidence = (node, values.position(tick));
        let (node, tick) = culprit.unwrap_or((node, tick));
        Blame { node, position: values.position(tick), chain: None, triggers, evidence }
    }
}
