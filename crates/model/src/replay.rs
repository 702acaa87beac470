//! Confirms a counterexample on the user's own net. It evaluates the formula and fairness by itself,
//! and fires by the rule in `marking`, which no search of markings uses.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::evaluate::{Lasso, Valuation, atoms_on_chain, atoms_on_run, tested_by};
use crate::row::Row;
use crate::{
    Chain, Counterexample, Fairness, Formula, Marking, Net, Node, NodeId, Observer, PlaceId, Runs,
    Stranded, TransitionId,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReplayError {
    #[error("step {0} is not enabled")]
    NotEnabled(usize),
    #[error("step {0} puts a second token on a place")]
    Unsafe(usize, PlaceId),
    #[error("the loop does not return to its first marking")]
    UnclosedLoop,
    #[error("the run stops although it must go on")]
    StopsEarly,
    #[error("the run is unfair to a transition")]
    Unfair(TransitionId),
    #[error("a chain does not follow the transits")]
    BrokenChain,
    #[error("the run satisfies the formula")]
    Satisfied,
    #[error("the start of the run does not settle the formula")]
    Unsettled,
}

/// Succeeds when `run` is a run of `net` that counts and violates `formula`, or if it is open, when
/// every run that starts like it violates `formula`. One of those counts: whatever has fired so far,
/// it is fair to always take the enabled transition that has not fired for longest.
pub fn replay(net: &Net, formula: &Formula, run: &Counterexample) -> Result<(), ReplayError> {
    let marking = loop_marking(net, run)?;
    if !run.is_open {
        check_counts(net, run, marking)?;
    }
    if !run.chains.iter().all(|chain| follows_transits(net, run, chain)) {
        return Err(ReplayError::BrokenChain);
    }
    if run.is_open {
        let is_settled = run.cycle().is_empty()
            && Observer::new(net, formula, run).is_refuted_after(run.steps.len());
        return if is_settled { Ok(()) } else { Err(ReplayError::Unsettled) };
    }
    if run_valuation(net, formula, run).at(formula.root(), 0) {
        return Err(ReplayError::Satisfied);
    }
    Ok(())
}

/// Fires the run, and returns the marking at which its loop starts and ends, or at which it stops.
fn loop_marking(net: &Net, run: &Counterexample) -> Result<Marking, ReplayError> {
    let (mut marking, mut first) = (net.initial_marking(), None);
    for (step, &t) in run.steps.iter().enumerate() {
        if step == run.loop_start {
            first = Some(marking.clone());
        }
        if !net[t].is_enabled(&marking) {
            return Err(ReplayError::NotEnabled(step));
        }
        net[t].fire(&mut marking).map_err(|overflow| ReplayError::Unsafe(step, overflow.0))?;
    }
    match first {
        None if run.loop_start == run.steps.len() => Ok(marking),
        Some(first) if first == marking => Ok(marking),
        _ => Err(ReplayError::UnclosedLoop),
    }
}

fn check_counts(net: &Net, run: &Counterexample, mut marking: Marking) -> Result<(), ReplayError> {
    if run.cycle().is_empty() && net.runs != Runs::All && net.enabled(&marking).next().is_some() {
        return Err(ReplayError::StopsEarly);
    }
    let mut fired = FixedBitSet::with_capacity(net.transitions.len());
    let mut busy = FixedBitSet::with_capacity(net.places.len());
    let mut changing = FixedBitSet::with_capacity(net.places.len());
    for &t in run.cycle() {
        if !fired.put(t.index()) {
            busy.extend(net[t].inputs.iter().map(|place| place.index()));
            changing.extend(net[t].consumed().map(PlaceId::index));
        }
    }
    // One that never fires must be disabled somewhere in the loop, or if strongly fair, everywhere.
    let (mut always_enabled, mut watched) =
        (FixedBitSet::with_capacity(fired.len()), FxHashMap::<_, Vec<_>>::default());
    for t in fired.zeroes().map(TransitionId::new) {
        let has_no_rival = || !net[t].inputs.iter().any(|place| busy[place.index()]);
        if net[t].fairness == Fairness::None && !(net.runs == Runs::Concurrent && has_no_rival()) {
            continue;
        }
        let is_enabled = net[t].is_enabled(&marking);
        always_enabled.set(t.index(), is_enabled);
        if is_enabled || net[t].fairness == Fairness::Strong {
            tested_by(net, t)
                .filter(|p| changing[p.index()])
                .for_each(|p| watched.entry(p).or_default().push(t));
        }
    }
    for &step in run.cycle().iter().filter(|_| !watched.is_empty()) {
        _ = net[step].fire(&mut marking);
        let changed = net[step].consumed().chain(net[step].produced());
        for &t in changed.filter_map(|place| watched.get(&place)).flatten() {
            match (net[t].fairness, net[t].is_enabled(&marking)) {
                (Fairness::Strong, true) => return Err(ReplayError::Unfair(t)),
                (Fairness::Weak | Fairness::None, false) => always_enabled.remove(t.index()),
                _ => {}
            }
        }
    }
    always_enabled.minimum().map_or(Ok(()), |t| Err(ReplayError::Unfair(TransitionId::new(t))))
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
    let mut atoms = atoms_on_run(net, formula, run);
    let length = run.steps.len() + usize::from(run.cycle().is_empty());
    let lasso = Lasso { length, loop_start: run.loop_start };
    Valuation::new(formula, formula.root(), lasso, |id| match &formula[id] {
        Node::Atom(_) => atoms.remove(&id).unwrap_or_default(),
        &Node::AllChains(body) => {
            let mut offenders = run.chains.iter().filter(|chain| chain.formula == id);
            let holds =
                offenders.all(|chain| chain_valuation(formula, body, run, chain).at(body, 0));
            Row::constant(holds)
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
    let rows = atoms_on_chain(run, chain, chain.moves.len());
    Valuation::new(formula, body, Lasso { length, loop_start }, |id| match &formula[id] {
        Node::Atom(atom) if rows.contains_key(atom) => rows[atom].clone(),
        _ => Row::default(),
    })
}
