//! Second looks at a verdict, with the built-in engine and a small budget. They claim only what
//! they prove, and stay silent otherwise.

use adammc_model::{Counterexample, Fairness, Formula, Marking, Net, Node, TransitionId};

use crate::Vacuity;
use crate::control::{Budget, Halt};
use crate::explicit::{self, Effort, Problem};
use crate::goal::{Goal, Negation};
use crate::ltl::{Arena, TRUE};
use crate::prepared::Prepared;
use crate::stages::Stages;
use crate::witness::Witness;

/// The states for all the searches behind one explanation.
const STATES: usize = 20_000;
/// More starved transitions than this explain nothing.
const MOST_STARVED: usize = 12;

fn search(
    prepared: &Prepared,
    arena: &Arena,
    goal: &Goal,
    prefix_suffices: bool,
    budget: &Budget,
) -> Result<Option<Witness>, Halt> {
    let problem = Problem { prefix_suffices, ..prepared.problem(arena, goal, budget)? };
    explicit::solve(&problem, Effort::Glance, budget, &Stages::default())
}

/// Why a spec that holds says nothing, if it does.
pub(crate) fn vacuity(prepared: &Prepared, formula: &Formula, budget: &Budget) -> Option<Vacuity> {
    let never = |arena: &Arena, goal: Goal| {
        search(prepared, arena, &goal, true, &budget.with_states(STATES)) == Ok(None)
    };
    if !formula.flow_formulas().is_empty()
        && never(&Arena::new(true), Goal { run: TRUE, chains: vec![TRUE] })
    {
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
    let Negation { arena, root, .. } = Negation::new(&denial, &prepared.subnet);
    never(&arena, Goal { run: root, chains: Vec::new() })
        .then_some(Vacuity::AssumptionNeverMet(last))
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
    let prepared = Prepared::new(&net, true);
    let mut negation = Negation::new(formula, &prepared.subnet);
    for goal in negation.goals()? {
        if let Some(witness) = search(&prepared, &negation.arena, &goal, false, budget)? {
            let steps = witness.steps.iter().map(|step| prepared.subnet.origin(step.transition));
            return Ok(Some(Counterexample {
                steps: steps.collect(),
                loop_start: witness.loop_start,
                chains: Vec::new(),
            }));
        }
    }
    Ok(None)
}
