//! What the planner can tell from the form of a spec.

use adammc_model::{Atom, Formula, Node, NodeId, Quantifier};
use adammc_network::{Builtin, Encoding, PlaceRole};
use rustc_hash::FxHashSet;

use crate::budget::{Budget, Halt};
use crate::hazards::Hazards;
use crate::judge::Judge;
use crate::progression::{Arena, Ltl};

pub(crate) struct Spec<'a> {
    /// Among those that the caller gave. Under two readings of `unmatched`, two specs share it.
    pub(crate) index: usize,
    pub(crate) formula: &'a Formula,
    pub(crate) judge: Judge<'a>,
    /// Ways to violate the spec. They need not be all.
    pub(crate) hazards: Vec<Hazards>,
    /// A packet that returns to a switch other than an egress violates it.
    pub(crate) forbids_returns: bool,
}

impl<'a> Spec<'a> {
    /// The formulas speak of the judge's network, and each comes with its index.
    pub(crate) fn all(
        judge: Judge<'a>,
        formulas: impl IntoIterator<Item = (usize, &'a Formula)>,
        budget: &Budget,
    ) -> Result<Vec<Self>, Halt> {
        budget.check()?;
        let Judge { encoding, changes, .. } = judge;
        let mut flows = Flows::new(encoding);
        let mut specs = Vec::new();
        for (index, formula) in formulas {
            let mut spec = Spec { index, formula, judge, hazards: vec![], forbids_returns: false };
            for conjunct in demands(formula, |it| judge.holds_after_update(it, budget))? {
                budget.check()?;
                let Some(body) = flows.arena.flow(formula, conjunct) else { continue };
                let builtin = flows.builtin(body);
                spec.forbids_returns |= builtin == Some(Builtin::LoopFreedom);
                // These remember too much of a packet's way, or look at each of its steps.
                spec.hazards.push(match builtin {
                    Some(Builtin::LoopFreedom | Builtin::WeakLoopFreedom) => {
                        Hazards::of_stuck_packets(changes, budget)?
                    }
                    Some(Builtin::WeakDropFreedom) if encoding.dropped().is_none() => continue,
                    Some(Builtin::DropFreedom | Builtin::WeakDropFreedom) => {
                        Hazards::of_lost_packets(changes, budget)?
                    }
                    _ if counts_steps(formula, &formula.subtree(conjunct)) => continue,
                    _ => Hazards::of_formula(encoding, changes, &mut flows.arena, body, budget)?,
                });
            }
            specs.push(spec);
        }
        Ok(specs)
    }

    /// The part of the spec that also has a meaning for rules that stand still. A plan starts
    /// with such rules, and ends with them.
    pub(crate) fn timeless_part(&self) -> Option<Formula> {
        let mut parts = conjuncts(self.formula);
        parts.retain(|&part| {
            matches!(self.formula[part], Node::AllChains(_))
                || rule_invariant(self.judge.encoding, self.formula, part).is_some()
        });
        (!parts.is_empty()).then(|| {
            let mut formula = self.formula.clone();
            formula.add(Node::And(parts));
            formula
        })
    }
}

/// Reads `A` formulas, and knows the built-ins among them.
pub(crate) struct Flows {
    pub(crate) arena: Arena,
    builtins: Vec<(Ltl, Builtin)>,
}

impl Flows {
    pub(crate) fn new(encoding: &Encoding) -> Self {
        let mut arena = Arena::default();
        let builtins = Builtin::NAMED.into_iter().filter_map(|(_, builtin)| {
            let mut formula = Formula::default();
            let root = builtin.expand(encoding, &mut formula);
            Some((arena.flow(&formula, root)?, builtin))
        });
        let builtins = builtins.collect();
        Self { arena, builtins }
    }

    pub(crate) fn builtin(&self, body: Ltl) -> Option<Builtin> {
        self.builtins.iter().find(|&&(known, _)| known == body).map(|&(_, builtin)| builtin)
    }
}

/// The conjuncts, and those under an assumption about the time after the update that can be met.
/// A packet that has gone wrong for good does not keep the run from meeting it.
fn demands(
    formula: &Formula,
    is_possible_after_update: impl Fn(&Formula) -> Result<bool, Halt>,
) -> Result<Vec<NodeId>, Halt> {
    let mut demands = conjuncts(formula);
    for index in 0..demands.len() {
        if let Node::Implies(assumption, guarantee) = formula[demands[index]]
            && conjuncts_of(formula, assumption)
                .into_iter()
                .all(|it| sees_only_the_end(formula, it))
        {
            let mut question = formula.clone().with_quantifier(Quantifier::SomeRun);
            question.set_root(assumption);
            if is_possible_after_update(&question)? {
                demands.extend(conjuncts_of(formula, guarantee));
            }
        }
    }
    Ok(demands)
}

/// `G F` and `F G` see only the time after the update, when all plans behave alike.
pub(crate) fn sees_only_the_end(formula: &Formula, node: NodeId) -> bool {
    match formula[node] {
        Node::Always(inner) => matches!(formula[inner], Node::Eventually(_)),
        Node::Eventually(inner) => matches!(formula[inner], Node::Always(_)),
        _ => false,
    }
}

/// The parts of the formula that each run must satisfy on their own.
pub(crate) fn conjuncts(formula: &Formula) -> Vec<NodeId> {
    match formula.quantifier() {
        Quantifier::EveryRun => conjuncts_of(formula, formula.root()),
        Quantifier::SomeRun => Vec::new(),
    }
}

fn conjuncts_of(formula: &Formula, root: NodeId) -> Vec<NodeId> {
    let (mut seen, mut pending, mut parts) = (FxHashSet::default(), vec![root], vec![]);
    while let Some(node) = pending.pop() {
        match &formula[node] {
            _ if !seen.insert(node) => {}
            Node::And(operands) => pending.extend(operands.iter().rev()),
            _ => parts.push(node),
        }
    }
    parts
}

/// Whether it has an implication outside its built-ins. A waypoint can be vacuous too, but only
/// where no packet arrives before or after the update, so that no plan makes anything worse.
pub(crate) fn has_implication(formula: &Formula) -> bool {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![formula.root()]);
    while let Some(node) = pending.pop() {
        match &formula[node] {
            _ if formula.builtin_name(node).is_some() || !seen.insert(node) => {}
            Node::Implies(..) => return true,
            Node::Or(cases) if cases.iter().any(|&it| matches!(formula[it], Node::Not(_))) => {
                return true;
            }
            other => pending.extend(other.operands()),
        }
    }
    false
}

/// Whether one of the nodes may notice a step that changes nothing.
pub(crate) fn counts_steps(formula: &Formula, nodes: &[NodeId]) -> bool {
    nodes.iter().any(|&it| matches!(formula[it], Node::Next(_) | Node::Atom(Atom::Fires(_))))
}

/// For `G p`, where `p` speaks only of the rules at one moment: `p`.
pub(crate) fn rule_invariant(
    encoding: &Encoding,
    formula: &Formula,
    node: NodeId,
) -> Option<NodeId> {
    let Node::Always(condition) = formula[node] else { return None };
    let is_about_rules = |part: NodeId| match formula[part] {
        Node::Atom(Atom::Place(place)) => matches!(encoding.place_role(place), PlaceRole::Rule(_)),
        Node::Const(_) | Node::Not(_) | Node::And(_) | Node::Or(_) => true,
        Node::Implies(..) | Node::Iff(..) => true,
        _ => false,
    };
    formula.subtree(condition).into_iter().all(is_about_rules).then_some(condition)
}
