//! ABC, under every construction, gives the reference checker's verdict.
//! `ADAMMC_SEEDS=0..100000` runs other seeds.

use std::process::Command;
use std::time::Duration;

use adammc_check::{
    Algorithm, Approach, CheckError, EngineKind, Options, Tracking, TransitionEncoding, Verdict,
    aiger, find_abc, reduce,
};
use adammc_model::{Counterexample, Formula, Net, Node, Overflow, replay};

use adammc_reference::Outcome;
use adammc_reference::random::{self, Family};

use crate::{check, engine, seeds};

/// A safe or bounded problem that the reference checker can decide, and whether it holds.
fn decided(seed: u64) -> ((Net, Formula), bool) {
    let tries = (0..).map(|attempt| seed + (attempt << 32));
    let mut problems = tries
        .map(|own| if seed % 5 == 4 { Family::Bounded.problem(own) } else { random::problem(own) });
    let verdict = |problem: (Net, Formula)| match adammc_reference::check(&problem.0, &problem.1) {
        Outcome::Holds => Some((problem, true)),
        Outcome::Violated => Some((problem, false)),
        Outcome::Unsafe | Outcome::TooLarge => None,
    };
    problems.find_map(verdict).unwrap()
}

/// The 32 ways to reduce and encode, by number.
fn construction(number: u64) -> Options {
    let bit = |position: u64| (number >> position & 1) as usize;
    Options {
        simplify: bit(0) == 0,
        approach: Approach::ALL[bit(1)],
        tracking: Tracking::ALL[bit(2)],
        encoding: TransitionEncoding::ALL[bit(3)],
        optimise_gates: bit(4) == 0,
        ..engine(EngineKind::Abc)
    }
}

/// Counts how often ABC answers. It may give up on the plain construction, but never disagree.
#[derive(Debug, Default)]
struct Tally {
    holds: usize,
    violated: usize,
    unknown: usize,
}

impl Tally {
    fn compare(&mut self, seed: u64, options: Options) {
        let ((net, formula), expected) = decided(seed);
        let options = Options { timeout: Some(Duration::from_secs(5)), ..options };
        match check(&net, &formula, &options) {
            Ok(Verdict::Holds { .. }) if expected => self.holds += 1,
            Ok(Verdict::Violated { .. }) if !expected => self.violated += 1,
            Ok(Verdict::Unknown { .. }) => self.unknown += 1,
            other => panic!("seed {seed}: {other:?} with {options:?}"),
        }
    }

    fn mostly_decided(&self) -> bool {
        self.unknown * 4 < self.holds + self.violated
    }
}

#[test]
fn abc_agrees_with_the_reference() {
    let mut tally = Tally::default();
    for seed in seeds(0..256) {
        let options = Options { algorithms: vec![Algorithm::Ic3], ..construction(seed / 4) };
        tally.compare(seed, options);
    }
    println!("{tally:?}");
    let balanced = tally.holds.min(tally.violated) * 4 > tally.holds.max(tally.violated);
    assert!(tally.mostly_decided() && balanced, "{tally:?}");
}

/// One ABC takes many exported circuits here, which is what makes a long run affordable.
#[test]
fn abc_agrees_on_exported_circuits() {
    let (seeds, mut tally) = (seeds(40_000..40_256).collect::<Vec<u64>>(), Tally::default());
    for batch in seeds.chunks(256) {
        let (folder, mut script) = (tempfile::tempdir().unwrap(), String::new());
        let expected = batch.iter().map(|&seed| {
            let ((net, formula), holds) = decided(seed);
            let options = Options { simplify: seed % 17 != 0, ..construction(seed / 4) };
            let circuit = aiger(&net, &formula, &options).unwrap();
            std::fs::write(folder.path().join(format!("{seed}.aig")), circuit).unwrap();
            script += &format!("read_aiger {seed}.aig; pdr -T 1; print_status\n");
            holds
        });
        let expected: Vec<bool> = expected.collect();
        std::fs::write(folder.path().join("script"), script).unwrap();
        let mut abc = Command::new(find_abc(None).unwrap());
        let output = abc.args(["-s", "-f", "script"]).current_dir(&folder).output().unwrap().stdout;
        let output = String::from_utf8(output).unwrap();
        let statuses: Vec<&str> =
            output.lines().filter_map(|l| l.strip_prefix("Status = ")).collect();
        assert_eq!(statuses.len(), batch.len(), "{output}");
        for ((seed, holds), status) in batch.iter().zip(expected).zip(statuses) {
            match (&status[..2], holds) {
                ("1 ", true) => tally.holds += 1,
                ("0 ", false) => tally.violated += 1,
                ("-1", _) => tally.unknown += 1,
                _ => panic!("seed {seed}: status {status}, where holding is {holds}"),
            }
        }
    }
    println!("{tally:?}");
    assert!(tally.mostly_decided(), "{tally:?}");
}

#[test]
fn every_algorithm_agrees_under_every_construction() {
    let small_problems = |holding: bool| {
        (1_000..).filter(move |&seed| {
            let ((net, formula), holds) = decided(seed);
            net.transitions.len() <= 4 && formula.flow_formulas().len() == 1 && holds == holding
        })
    };
    let seeds = [false, true].map(|holding| small_problems(holding).take(32).collect::<Vec<u64>>());
    let provers = [vec![Algorithm::Ic3], vec![Algorithm::Interpolation], Vec::new()];
    let all = Algorithm::ALL.iter().map(|&algorithm| vec![algorithm]).chain([Vec::new()]);
    let cases = all.map(|list| (list, false)).chain(provers.map(|list| (list, true)));
    for (algorithms, holding) in cases {
        let mut tally = Tally::default();
        for (number, &seed) in (0..32).zip(&seeds[usize::from(holding)]) {
            let options = Options { algorithms: algorithms.clone(), ..construction(number) };
            tally.compare(seed, options);
        }
        assert!(tally.mostly_decided(), "{algorithms:?}: {tally:?}");
    }
}

#[test]
fn the_exported_reduction_keeps_the_verdict() {
    let (range, mut count) = (seeds(20_000..20_600), 0);
    for seed in range.clone() {
        let ((net, formula), holds) = decided(seed);
        let (plain, ltl) = reduce(&net, &formula, &construction(seed / 4)).unwrap();
        assert!(
            ltl.flow_formulas().is_empty()
                && plain.transitions.iter().all(|t| t.transits.is_empty())
        );
        // Fairness as a formula can be too wide for the built-in engine.
        let verdict =
            check(&plain, &ltl, &Options { memory_limit: 2 << 20, ..engine(EngineKind::Explicit) })
                .unwrap();
        if !matches!(verdict, Verdict::Unknown { .. }) {
            assert_eq!(matches!(verdict, Verdict::Holds { .. }), holds, "seed {seed}");
            count += 1;
        }
    }
    assert!(count * 10 >= (range.end - range.start) * 9, "only {count} were decided");
}

#[test]
fn no_single_step_of_a_counterexample_can_be_cut() {
    let mut cuts = 0;
    for seed in seeds(30_000..31_000) {
        let (net, formula) = random::problem(seed);
        let Ok(Verdict::Violated { counterexample: run, .. }) =
            check(&net, &formula, &engine(EngineKind::Explicit))
        else {
            continue;
        };
        assert_eq!(replay(&net, &formula, &run), Ok(()), "seed {seed}");
        for step in 0..run.steps.len() {
            assert_ne!(
                replay(&net, &formula, &without(&run, step)),
                Ok(()),
                "seed {seed}, step {step}"
            );
            cuts += 1;
        }
    }
    assert!(cuts > 0);
}

fn without(run: &Counterexample, cut: usize) -> Counterexample {
    let shift = |step: usize| step - usize::from(step > cut);
    let mut run = run.clone();
    run.steps.remove(cut);
    run.loop_start = shift(run.loop_start);
    run.chains.retain(|chain| chain.created_by != Some(cut));
    for chain in &mut run.chains {
        chain.created_by = chain.created_by.map(shift);
        chain.moves.retain(|m| m.step != cut);
        chain.moves.iter_mut().for_each(|m| m.step = shift(m.step));
    }
    run
}

#[test]
fn exactly_the_unsafe_nets_are_refused_with_a_way_to_the_second_token() {
    let mut anything = Formula::default();
    anything.add(Node::Const(true));
    for seed in seeds(0..3_000) {
        let net = Family::Arbitrary.problem(seed).0;
        match check(&net, &anything, &engine(EngineKind::Explicit)) {
            Ok(Verdict::Holds { .. }) => {
                assert_eq!(adammc_reference::check(&net, &anything), Outcome::Holds, "seed {seed}")
            }
            Err(CheckError::Unsafe { steps, place }) => {
                let (mut marking, mut last) = (net.initial_marking(), Ok(()));
                for t in steps {
                    assert!(last.is_ok() && net[t].is_enabled(&marking), "seed {seed}");
                    last = net[t].fire(&mut marking);
                }
                assert_eq!(last, Err(Overflow(place)), "seed {seed}");
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}
