//! Vacuity and advice on fairness, each confirmed by the reference checker.

use adammc_check::{EngineKind, VacuityCause, Verdict};
use adammc_model::{Fairness, Formula, Net, Node, NodeId, TransitionId};
use adammc_reference::random::problem;
use adammc_reference::{Outcome, check as reference};

use crate::{check, engine};

fn with_fairness(net: &Net, fairness: &[(TransitionId, Fairness)]) -> Net {
    let mut net = net.clone();
    for &(t, fairness) in fairness {
        net.transitions[t.index()].fairness = fairness.max(net[t].fairness);
    }
    net
}

#[test]
fn advised_fairness_is_enough_and_none_of_it_can_go() {
    let (mut advised, mut several, mut strong) = (0, 0, 0);
    for seed in 0..1200 {
        let (net, formula) = problem(seed);
        let Ok(Verdict::Violated { fairness, decisive: None, .. }) =
            check(&net, &formula, &engine(EngineKind::Explicit))
        else {
            continue;
        };
        let holds_with = |fairness: &[_]| reference(&with_fairness(&net, fairness), &formula);
        let all = |level| net.transition_ids().map(|t| (t, level)).collect::<Vec<_>>();
        if fairness.is_empty() {
            assert_ne!(holds_with(&all(Fairness::Strong)), Outcome::Holds, "seed {seed}");
            continue;
        }
        assert_ne!(holds_with(&fairness), Outcome::Violated, "seed {seed}");
        for index in 0..fairness.len() {
            let mut less = fairness.clone();
            let is_strong = less[index].1 == Fairness::Strong;
            less[index].1 = if is_strong { Fairness::Weak } else { Fairness::None };
            assert_ne!(holds_with(&less), Outcome::Holds, "seed {seed}");
            strong += usize::from(is_strong);
        }
        advised += 1;
        several += usize::from(fairness.len() > 1);
    }
    assert!(advised > 10 && several > 1 && strong > 1, "{advised} {several} {strong}");
}

fn replace(formula: &Formula, part: NodeId, new: &Node) -> Formula {
    let mut replaced = Formula::default();
    for (index, node) in formula.nodes().iter().enumerate() {
        replaced.add(if index == part.index() { new.clone() } else { node.clone() });
    }
    replaced.set_root(formula.root());
    replaced
}

#[test]
fn a_vacuous_part_may_as_well_ask_for_the_impossible() {
    let mut kinds = [0; 4];
    for seed in 0..1200 {
        let (net, formula) = problem(seed);
        let Ok(Verdict::Holds { vacuity: Some(vacuity) }) =
            check(&net, &formula, &engine(EngineKind::Explicit))
        else {
            continue;
        };
        let body = formula[vacuity.part].operands().next().unwrap();
        let (kind, part, strictest) = match vacuity.cause {
            VacuityCause::NoChainStarts => (0, body, Node::Const(false)),
            VacuityCause::NeverAssumed { node, .. } => (1, vacuity.part, Node::Not(node)),
            VacuityCause::NeverOccurs { node, .. } => (2, vacuity.part, Node::Not(node)),
            VacuityCause::NeverEnds { node, .. } => (3, vacuity.part, Node::Always(node)),
        };
        let stricter = replace(&formula, part, &strictest);
        assert_ne!(reference(&net, &stricter), Outcome::Violated, "seed {seed}");
        kinds[kind] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 1), "{kinds:?}");
}
