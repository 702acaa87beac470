//! A checker that follows docs/semantics.md by brute force, and random problems to feed it.
//!
//! Tests compare the real checker with this one. So it takes no shortcut, and of `model` it reads
//! only the data: it has its own firing rule and its own meaning of each operator.

mod fair_cycle;
mod product;
pub mod random;
mod reachability;
mod tableau;

use adammc_model::{Formula, Net, Node, NodeId, Quantifier};

use crate::product::Product;
use crate::reachability::ReachabilityGraph;
use crate::tableau::Claim;

type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Outcome {
    Holds,
    Violated,
    /// A place that must be safe gets a second token. The real checker may find a violation first.
    Unsafe,
    /// Brute force gives up, as it does on every net that grows without end.
    TooLarge,
}

/// The verdict on a `spec`, or on a `possible`.
pub fn check(net: &Net, formula: &Formula) -> Outcome {
    let (demands, if_met, if_not) = match formula.quantifier() {
        Quantifier::EveryRun => {
            (violations(formula, formula.root()), Outcome::Violated, Outcome::Holds)
        }
        Quantifier::SomeRun => {
            (of_run(Claim::holds(formula.root())), Outcome::Holds, Outcome::Violated)
        }
    };
    match some_run_meets(net, formula, &demands) {
        Ok(true) => if_met,
        Ok(false) => if_not,
        Err(outcome) => outcome,
    }
}

/// What a run has to show.
#[derive(Clone, Default)]
struct Demand {
    of_run: Vec<Claim>,
    /// Each is true of some chain of the run. One chain may serve for several.
    of_chains: Vec<Claim>,
}

fn some_run_meets(net: &Net, formula: &Formula, demands: &[Demand]) -> Result<bool, Outcome> {
    let graph = ReachabilityGraph::explore(net)?;
    for demand in demands {
        if fair_cycle::exists(net, &graph, Product::explore(net, &graph, formula, demand)?) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A run falsifies `node` exactly if it meets one of these.
fn violations(spec: &Formula, node: NodeId) -> Vec<Demand> {
    if !speaks_of_chains(spec, node) {
        return of_run(Claim::fails(node));
    }
    match &spec[node] {
        &Node::AllChains(body) => {
            vec![Demand { of_chains: vec![Claim::fails(body)], ..Demand::default() }]
        }
        Node::And(parts) => parts.iter().flat_map(|&part| violations(spec, part)).collect(),
        Node::Or(parts) => {
            parts.iter().map(|&part| violations(spec, part)).fold(vec![Demand::default()], both)
        }
        &Node::Implies(left, right) => both(of_run(Claim::holds(left)), violations(spec, right)),
        other => panic!("`A` cannot stand under {other:?}"),
    }
}

fn of_run(claim: Claim) -> Vec<Demand> {
    vec![Demand { of_run: vec![claim], ..Demand::default() }]
}

fn both(left: Vec<Demand>, right: Vec<Demand>) -> Vec<Demand> {
    let join = |a: &Demand, b: &Demand| Demand {
        of_run: [&a.of_run[..], &b.of_run].concat(),
        of_chains: [&a.of_chains[..], &b.of_chains].concat(),
    };
    left.iter().flat_map(|a| right.iter().map(move |b| join(a, b))).collect()
}

fn speaks_of_chains(spec: &Formula, node: NodeId) -> bool {
    matches!(spec[node], Node::AllChains(_))
        || spec[node].operands().any(|operand| speaks_of_chains(spec, operand))
}
