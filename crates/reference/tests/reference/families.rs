//! Each family gives what it promises, so that a comparison on it means something.

use adammc_model::{Node, Quantifier};
use adammc_reference::random::Family;
use adammc_reference::{Outcome, check};

const SEEDS: u64 = 300;

#[test]
fn each_family_has_both_verdicts_and_is_small_enough() {
    for family in Family::ALL {
        let outcomes = (0..SEEDS).map(|seed| family.problem(seed));
        let outcomes: Vec<Outcome> = outcomes.map(|(net, spec)| check(&net, &spec)).collect();
        let percent = |kind| outcomes.iter().filter(|&&o| o == kind).count() * 100 / outcomes.len();
        assert!(percent(Outcome::Holds) >= 10 && percent(Outcome::Violated) >= 10, "{family:?}");
        assert!(percent(Outcome::TooLarge) <= 2, "{family:?}");
        assert_eq!(
            outcomes.contains(&Outcome::Unsafe),
            !Family::SAFE.contains(&family),
            "{family:?}"
        );
    }
}

#[test]
fn a_spec_is_violated_exactly_if_its_negation_is_possible() {
    for seed in 0..SEEDS {
        let (net, mut formula) = Family::Machines.problem(seed);
        let is_violated = check(&net, &formula) == Outcome::Violated;
        formula.add(Node::Not(formula.root()));
        let formula = formula.with_quantifier(Quantifier::SomeRun);
        assert_eq!(check(&net, &formula) == Outcome::Holds, is_violated, "seed {seed}");
    }
}
