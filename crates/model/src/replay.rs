//! Confirms a counterexample on the user's own net. Shares no code with any engine.

use std::cell::LazyCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::evaluate::{Lasso, Valuation};
use crate::{
    Atom, Chain, Counterexample, Fairness, Formula, Marking, Net, Node, NodeId, PlaceId, Runs,
    Stranded, TransitionId,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReplayError {
    #[error("step {0} is not enabled")]
    NotEnabled(usize),
    #[error("step {0} puts a second token on a place")]
    Unsafe(usize, PlaceId),
    #[error("the loop does not return to its first marking")]
    OpenLoop,
    #[error("the run stops although it must go on")]
    StopsEarly,
    #[error("the run is unfair to a transition")]
    Unfair(TransitionId),
    #[error("a chain does not follow the transits")]
    BrokenChain,
    #[error("the run satisfies the formula")]
    Satisfied,
}

/// Succeeds when `run` is a run of `net` that counts and violates `formula`.
pub fn replay(net: &Net, formula: &Formula, run: &Counterexample) -> Result<(), ReplayError> {
    check_counts(net, run, &loop_markings(net, run)?)?;
    if !run.chains.iter().all(|chain| follows_transits(net, run, chain)) {
        return Err(ReplayError::BrokenChain);
    }
    if run_valuation(net, formula, run).at(formula.root(), 0) {
        return Err(ReplayError::Satisfied);
    }
    Ok(())
}

/// Fires the run, and returns the markings that recur.
fn loop_markings(net: &Net, run: &Counterexample) -> Result<Vec<Marking>, ReplayError> {
    let (mut marking, mut recurring) = (net.initial_marking(), Vec::new());
    for (step, &t) in run.steps.iter().enumerate() {
        if step >= run.loop_start && recurring.last() != Some(&marking) {
            recurring.push(marking.clone());
        }
        if !net[t].is_enabled(&marking) {
            return Err(ReplayError::NotEnabled(step));
        }
        net[t].fire(&mut marking).map_err(|overflow| ReplayError::Unsafe(step, overflow.0))?;
    }
    match recurring.first() {
        None if run.loop_start == run.steps.len() => Ok(vec![marking]),
        Some(first) if *first == marking => Ok(recurring),
        _ => Err(ReplayError::OpenLoop),
    }
}

fn check_counts(net: &Net, run: &Counterexample, recurring: &[Marking]) -> Result<(), ReplayError> {
    if run.cycle().is_empty()
        && net.runs != Runs::All
        && net.enabled(&recurring[0]).next().is_some()
    {
        return Err(ReplayError::StopsEarly);
    }
    let mut fired = FixedBitSet::with_capacity(net.transitions.len());
    let mut busy = FixedBitSet::with_capacity(net.places.len());
    for &t in run.cycle() {
        fired.insert(t.index());
        busy.extend(net[t].inputs.iter().map(|place| place.index()));
    }
    for t in fired.zeroes().map(TransitionId::new) {
        let transition = &net[t];
        let always = || recurring.iter().all(|marking| transition.is_enabled(marking));
        let neglected = match transition.fairness {
            Fairness::Strong => recurring.iter().any(|marking| transition.is_enabled(marking)),
            Fairness::Weak => always(),
            Fairness::None => {
                net.runs == Runs::Concurrent
                    && !transition.inputs.iter().any(|p| busy[p.index()])
                    && always()
            }
        };
        if neglected {
            return Err(ReplayError::Unfair(t));
        }
    }
    Ok(())
}

fn follows_transits(net: &Net, run: &Counterexample, chain: &Chain) -> bool {
    let starts = match chain.created_by {
        None => net[chain.origin].chain,
        Some(step) => {
            step < run.loop_start && net[run.steps[step]].targets(None).any(|p| p == chain.origin)
        }
    };
    let first = chain.created_by.map_or(0, |step| step + 1);
    let in_order = chain.moves.is_sorted_by(|a, b| a.step < b.step)
        && chain.moves.iter().all(|m| (first..run.steps.len()).contains(&m.step));
    if !starts || !in_order || chain.place_at(run.loop_start) != chain.place_at(run.steps.len()) {
        return false;
    }
    // A second round shows whether the chain was stranded in the first.
    let (mut place, mut over) = (chain.origin, false);
    (first..run.steps.len()).chain(run.loop_start..run.steps.len()).all(|step| {
        let transition = &net[run.steps[step]];
        let mut targets = transition.targets(Some(place)).filter(|_| !over);
        match chain.moves.binary_search_by_key(&step, |m| m.step) {
            Ok(index) => {
                let to = chain.moves[index].to;
                let possible = targets.any(|target| target == to);
                place = to;
                possible
            }
            Err(_) => {
                let may_stay = targets.next().is_none();
                over |= net.stranded == Stranded::End && transition.strands(place);
                may_stay
            }
        }
    })
}

/// An `A` without an offending chain counts as true, which can only hide a violation.
fn run_valuation(net: &Net, formula: &Formula, run: &Counterexample) -> Valuation {
    let markings = LazyCell::new(|| run.markings(net).collect::<Vec<_>>());
    let length = run.steps.len() + usize::from(run.cycle().is_empty());
    let lasso = Lasso { length, loop_start: run.loop_start };
    Valuation::new(formula, formula.root(), lasso, |id| match &formula[id] {
        Node::Atom(atom) => {
            lasso.tabulate(|i| atom.holds(net, &markings[i], run.steps.get(i).copied()))
        }
        &Node::AllChains(body) => {
            let mut offenders = run.chains.iter().filter(|chain| chain.formula == id);
            let holds =
                offenders.all(|chain| chain_valuation(formula, body, run, chain).at(body, 0));
            lasso.tabulate(|_| holds)
        }
        _ => unreachable!("only atoms and `A` are leaves"),
    })
}

fn chain_valuation(
    formula: &Formula,
    body: NodeId,
    run: &Counterexample,
    chain: &Chain,
) -> Valuation {
    let loop_start = chain.moves.partition_point(|m| m.step < run.loop_start);
    let length = chain.moves.len() + usize::from(loop_start == chain.moves.len());
    let places = std::iter::once(chain.origin).chain(chain.moves.iter().map(|m| m.to));
    let atoms = places.take(length).map(Atom::Place).enumerate();
    let atoms = atoms.chain(chain.moves.iter().map(|m| Atom::Fires(run.steps[m.step])).enumerate());
    let mut rows: FxHashMap<Atom, FixedBitSet> = FxHashMap::default();
    for (position, atom) in atoms {
        rows.entry(atom).or_insert_with(|| FixedBitSet::with_capacity(length)).insert(position);
    }
    Valuation::new(formula, body, Lasso { length, loop_start }, |id| match &formula[id] {
        Node::Atom(atom) if rows.contains_key(atom) => rows[atom].clone(),
        _ => FixedBitSet::with_capacity(length),
    })
}
