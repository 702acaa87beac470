//! `possible` gets the reference checker's verdict, and an example that satisfies it.

use adammc_check::{EngineKind, Verdict};
use adammc_model::{Quantifier, replay};
use adammc_reference::Outcome;
use adammc_reference::random::Family;

use crate::{check, engine, seeds};

#[test]
fn both_engines_agree_with_the_reference() {
    let (mut possible, mut impossible) = (0, 0);
    for seed in seeds(0..400) {
        let (net, formula) = [Family::Machines, Family::Bounded][seed as usize % 2].problem(seed);
        if !formula.flow_formulas().is_empty() {
            continue;
        }
        let formula = formula.with_quantifier(Quantifier::SomeRun);
        let expected = adammc_reference::check(&net, &formula);
        if matches!(expected, Outcome::Unsafe | Outcome::TooLarge) {
            continue;
        }
        let kind = if seed % 25 == 0 { EngineKind::Abc } else { EngineKind::Explicit };
        match (check(&net, &formula, &engine(kind)), expected) {
            (Ok(Verdict::Possible { example, .. }), Outcome::Holds) => {
                assert_eq!(replay(&net, &formula.universal(), &example), Ok(()), "seed {seed}");
                possible += 1;
            }
            (Ok(Verdict::Impossible), Outcome::Violated) => impossible += 1,
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(possible > 0 && impossible > 0, "{possible} possible, {impossible} impossible");
}
