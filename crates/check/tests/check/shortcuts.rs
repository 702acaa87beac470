//! Each shortcut, alone and with the others, against the reference checker on problems where it
//! takes effect. `ADAMMC_SEEDS=0..100000` runs other seeds.

use std::collections::BTreeMap;
use std::sync::Arc;

use adammc_check::Shortcut::{self, *};
use adammc_check::{CheckError, Checker, Control, EngineKind, Options, Verdict, aiger};
use adammc_model::{Formula, Net};
use adammc_reference::{Outcome, random};

use crate::{engine, seeds};

/// The built-in engine with these shortcuts and no others.
fn only(shortcuts: &[Shortcut]) -> Options {
    let without = Shortcut::ALL.iter().copied().filter(|own| !shortcuts.contains(own)).collect();
    Options { without, ..engine(EngineKind::Explicit) }
}

/// For each stage that ran, on how many problems that hold, and on how many that are violated.
#[derive(Debug, Default)]
struct Effects(BTreeMap<String, [usize; 2]>);

impl Effects {
    /// Tells whether there was a verdict or an error.
    fn compare(
        &mut self,
        seed: u64,
        (net, formula): &(Net, Formula),
        expected: Outcome,
        options: &Options,
    ) -> bool {
        let result = Checker::new(Arc::new(net.clone())).check(formula, options, &Control::new());
        match (result.as_ref().map(|report| &report.verdict), expected) {
            (Ok(Verdict::Unknown { .. }), _) => return false,
            (Ok(Verdict::Holds { .. }), Outcome::Holds) => {}
            (Ok(Verdict::Violated { .. }), Outcome::Violated | Outcome::Unsafe) => {}
            (Err(CheckError::Unsafe { .. }), Outcome::Unsafe) => {}
            (found, _) => {
                panic!("seed {seed}: {found:?}, not {expected:?}, without {:?}", options.without)
            }
        }
        let mut names: Vec<String> =
            result.into_iter().flat_map(|report| report.stages).map(|s| s.name).collect();
        names.sort();
        names.dedup();
        for name in names {
            self.0.entry(name).or_default()[usize::from(expected != Outcome::Holds)] += 1;
        }
        true
    }

    fn assert_fired(&self, shortcut: Shortcut) {
        let counts = self.0.get(shortcut.name()).copied().unwrap_or_default();
        println!("{shortcut} took effect on {counts:?} problems");
        assert!(
            !counts.contains(&0) && counts[0] + counts[1] >= 8,
            "{shortcut} took effect on {counts:?} problems"
        );
    }
}

fn problems(quick: std::ops::Range<u64>) -> impl Iterator<Item = (u64, (Net, Formula), Outcome)> {
    seeds(quick).filter_map(|seed| {
        let problem = random::any_problem(seed);
        let expected = adammc_reference::check(&problem.0, &problem.1);
        (expected != Outcome::TooLarge).then_some((seed, problem, expected))
    })
}

#[test]
fn each_shortcut_alone_keeps_the_verdict() {
    // The first of each list is the one under test. The others are what it builds on.
    let setups: &[&[Shortcut]] = &[
        &[ExhaustiveSearch],
        &[Cases],
        &[DeadNodes, StateEquation],
        &[SettledAtoms, Recurrence],
        &[Duplicates],
        &[Agglomeration],
        &[StateEquation],
        &[HastyAgglomeration, RandomSearch],
        &[Termination],
        &[UselessStates],
        &[Slicing],
        &[Responses],
        &[Assumptions],
        &[ChainDistances, Recurrence],
        &[StubbornSets],
        &[QuickSearch],
    ];
    let mut effects: Vec<Effects> = setups.iter().map(|_| Effects::default()).collect();
    for (seed, problem, expected) in problems(0..2_100) {
        for (setup, effects) in setups.iter().zip(&mut effects) {
            let options = only(&[setup, &[ExhaustiveSearch][..]].concat());
            assert!(effects.compare(seed, &problem, expected, &options), "seed {seed}: {setup:?}");
        }
    }
    // Dead nodes go before there is a goal. The pass only finds more after another.
    for (setup, effects) in setups.iter().zip(&effects).filter(|own| own.0[0] != DeadNodes) {
        effects.assert_fired(setup[0]);
    }
}

#[test]
fn all_shortcuts_together_keep_the_verdict() {
    let mut effects = Effects::default();
    for (seed, problem, expected) in problems(10_000..13_500) {
        // The quick search would leave nothing to the passes.
        for without in
            [vec![], vec![QuickSearch], vec![QuickSearch, RandomSearch, DecisionDiagrams]]
        {
            let options = Options { without, ..engine(EngineKind::Explicit) };
            assert!(effects.compare(seed, &problem, expected, &options), "seed {seed}");
        }
    }
    let passes = [
        Cases,
        DeadNodes,
        SettledAtoms,
        Duplicates,
        Agglomeration,
        StateEquation,
        Slicing,
        Responses,
    ];
    passes.into_iter().for_each(|pass| effects.assert_fired(pass));
}

#[test]
fn the_other_engines_alone_keep_the_verdict() {
    for own in [DecisionDiagrams, RandomSearch] {
        let (mut effects, mut undecided, mut count) = (Effects::default(), 0, 0);
        for (seed, problem, expected) in problems(20_000..22_100) {
            let helpers: &[Shortcut] = if seed % 2 == 0 {
                &[]
            } else {
                &[Rewriting, Recurrence, Assumptions, ChainDistances]
            };
            let options = Options { memory_limit: 16 << 20, ..only(&[&[own], helpers].concat()) };
            undecided += usize::from(!effects.compare(seed, &problem, expected, &options));
            count += 1;
        }
        effects.assert_fired(own);
        assert!(undecided * 20 < count, "{own} left {undecided} of {count} undecided");
    }
}

#[test]
fn the_causal_engine_keeps_the_verdict() {
    let (mut effects, helpers) = (Effects::default(), [Rewriting, ChainDistances, DeadNodes]);
    // In the last, only one of an event's transitions moves the chain.
    for seed in seeds(30_000..33_000).chain([104_219]) {
        let problem = match seed % 4 {
            0 => random::Family::Networks.problem(seed),
            _ => random::process_problem(seed),
        };
        let expected = adammc_reference::check(&problem.0, &problem.1);
        if expected != Outcome::TooLarge {
            let helpers = &helpers[..seed as usize % 3 * helpers.len() / 2];
            effects.compare(seed, &problem, expected, &only(&[&[SingleProcess], helpers].concat()));
        }
    }
    effects.assert_fired(SingleProcess);
    assert!(effects.0.contains_key("single-process, refined"), "{effects:?}");
}

/// These leave no line in the statistics. `differential` has ABC check the circuits.
#[test]
fn the_shortcuts_of_the_circuit_take_effect() {
    for shortcut in [Rewriting, DeadNodes, Recurrence, CompactCircuit] {
        let differs = |&seed: &u64| {
            let (net, formula) = random::problem(seed);
            let circuit =
                |without| aiger(&net, &formula, &Options { without, ..Options::default() });
            circuit(vec![shortcut]) != circuit(Vec::new())
        };
        assert!((40_000..40_100).filter(differs).count() >= 10, "{shortcut}");
    }
}
