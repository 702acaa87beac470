//! Second looks at a verdict, with the built-in engine and a small budget. They claim only what
//! they prove, and stay silent otherwise.

use adammc_model::{Counterexample, Fairness, Formula, Marking, Net, Node, TransitionId};

use crate::Vacuity;
use crate::driver::control::{Budget, Halt};
use crate::driver::oracle::Oracle;

/// The states for all the searches behind one explanation.
const STATES: usize = 20_000;
/// More starved transitions than this explain nothing.
const MOST_STARVED: usize = 12;

/// Why a spec that holds says nothing, if it does.
pub(crate) fn vacuity(oracle: &Oracle, formula: &Formula, budget: &Budget) -> Option<Vacuity> {
    let holds =
        |claim: &Formula| oracle.is_violated(claim, &budget.with_states(STATES)) == Ok(false);
    let mut no_chain = Formula::default();
    let never = no_chain.add(Node::Const(false));
    no_chain.add(Node::AllChains(never));
    if !formula.flow_formulas().is_empty() && holds(&no_chain) {
        return Some(Vacuity::NoChainStarts);
    }
    // `a -> b -> c` assumes a and b together.
    let (mut rest, mut assumptions) = (formula.root(), Vec::new());
    while let Node::Implies(assumption, conclusion) = formula[rest] {
        assumptions.push(assumption);
        rest = conclusion;
    }
    let &last = assumptions.last()?;
    let mut denial = formula.clone();
    let all = denial.add(Node::And(assumptions));
    denial.add(Node::Not(all));
    holds(&denial).then_some(Vacuity::AssumptionNeverMet(last))
}

/// A smallest set of transitions whose weak fairness makes the spec hold. The first is starved
/// in `run`.
pub(crate) fn starvation(
    net: &Net,
    formula: &Formula,
    run: &Counterexample,
    budget: &Budget,
) -> Option<Vec<TransitionId>> {
    let budget = budget.with_states(STATES);
    let shown = starved(net, run);
    let mut fair = Vec::new();
    let mut more = shown.clone();
    // Once one transition gets its turn, the run may starve the next.
    loop {
        if more.is_empty() || fair.len() + more.len() > MOST_STARVED {
            return None;
        }
        fair.append(&mut more);
        match violation_if_fair(net, formula, &fair, &budget).ok()? {
            Some(run) => more = starved(net, &run),
            None => break,
        }
    }
    for index in (0..fair.len()).rev() {
        let fewer = [&fair[..index], &fair[index + 1..]].concat();
        if !fewer.is_empty() && violation_if_fair(net, formula, &fewer, &budget) == Ok(None) {
            fair = fewer;
        }
    }
    shown.contains(&fair[0]).then_some(fair)
}

/// The transitions that are enabled all through the loop and never fire.
fn starved(net: &Net, run: &Counterexample) -> Vec<TransitionId> {
    let mut candidates: Vec<TransitionId> =
        net.transition_ids().filter(|&t| net[t].fairness == Fairness::None).collect();
    if !candidates.is_empty() {
        let keep_enabled = |marking: Marking| candidates.retain(|&t| net[t].is_enabled(&marking));
        run.markings(net).skip(run.loop_start).for_each(keep_enabled);
        candidates.retain(|t| !run.cycle().contains(t));
    }
    candidates
}

fn violation_if_fair(
    net: &Net,
    formula: &Formula,
    fair: &[TransitionId],
    budget: &Budget,
) -> Result<Option<Counterexample>, Halt> {
    budget.spend(net.transitions.len() / 4, 0)?;
    let mut net = net.clone();
    fair.iter().for_each(|t| net.transitions[t.index()].fairness = Fairness::Weak);
    Oracle::new(net.into()).violation(formula, budget)
}
