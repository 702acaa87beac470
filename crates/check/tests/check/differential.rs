//! Every engine and option gives the same verdict. `ADAMMC_SEEDS=0..100000` runs other seeds.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;
use std::process::Command;
use std::time::Duration;

use adammc_check::{
    Algorithm, Approach, CheckError, Engine, Options, Tracking, TransitionEncoding, Verdict, aiger,
    find_abc, reduce,
};
use adammc_model::{Counterexample, Formula, Net, Node, Overflow, replay};

use crate::{check, engine, random};

fn seeds(quick: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("ADAMMC_SEEDS") else { return quick };
    let (start, end) = range.split_once("..").expect("ADAMMC_SEEDS is START..END");
    start.parse().unwrap()..end.parse().unwrap()
}

fn holds(seed: u64, net: &Net, formula: &Formula, options: &Options) -> bool {
    match check(net, formula, options) {
        Ok(Verdict::Holds { .. }) => true,
        Ok(Verdict::Violated { .. }) => false,
        other => panic!("seed {seed}: {other:?} with {options:?}"),
    }
}

/// The built-in engine without any shortcut.
fn reference(seed: u64, net: &Net, formula: &Formula) -> bool {
    holds(seed, net, formula, &Options { simplify: false, ..engine(Engine::Explicit) })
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
        ..engine(Engine::Abc)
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
    fn compare(&mut self, seed: u64, (net, formula): &(Net, Formula), options: Options) {
        let expected = reference(seed, net, formula);
        let options = Options { timeout: Some(Duration::from_secs(5)), ..options };
        match check(net, formula, &options) {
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
fn the_two_engines_agree() {
    let mut tally = Tally::default();
    for seed in seeds(0..256) {
        let options = Options { algorithms: vec![Algorithm::Ic3], ..construction(seed / 4) };
        tally.compare(seed, &random::problem(seed), options);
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
            let (net, formula) = random::problem(seed);
            let options = Options { simplify: seed % 17 != 0, ..construction(seed / 4) };
            let circuit = aiger(&net, &formula, &options).unwrap();
            std::fs::write(folder.path().join(format!("{seed}.aig")), circuit).unwrap();
            script += &format!("read_aiger {seed}.aig; pdr -T 1; print_status\n");
            reference(seed, &net, &formula)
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
        let problems = (1_000..).map(|seed| (seed, random::problem(seed)));
        problems.filter(move |(seed, (net, formula))| {
            net.transitions.len() <= 4
                && formula.flow_formulas().len() == 1
                && reference(*seed, net, formula) == holding
        })
    };
    let provers = [vec![Algorithm::Ic3], vec![Algorithm::Interpolation], Vec::new()];
    let all = Algorithm::ALL.iter().map(|&algorithm| vec![algorithm]).chain([Vec::new()]);
    let cases = all.map(|list| (list, false)).chain(provers.map(|list| (list, true)));
    for (algorithms, holding) in cases {
        let mut tally = Tally::default();
        for (number, (seed, problem)) in (0..32).zip(small_problems(holding)) {
            let options = Options { algorithms: algorithms.clone(), ..construction(number) };
            tally.compare(seed, &problem, options);
        }
        assert!(tally.mostly_decided(), "{algorithms:?}: {tally:?}");
    }
}

#[test]
fn shortcuts_keep_the_verdict() {
    for seed in seeds(10_000..13_000) {
        let (net, formula) = random::problem(seed);
        assert_eq!(
            holds(seed, &net, &formula, &engine(Engine::Explicit)),
            reference(seed, &net, &formula),
            "seed {seed}"
        );
    }
}

#[test]
fn the_exported_reduction_keeps_the_verdict() {
    let (range, mut decided) = (seeds(20_000..20_600), 0);
    for seed in range.clone() {
        let (net, formula) = random::problem(seed);
        let (plain, ltl) = reduce(&net, &formula, &construction(seed / 4)).unwrap();
        assert!(
            ltl.flow_formulas().is_empty()
                && plain.transitions.iter().all(|t| t.transits.is_empty())
        );
        // Fairness as a formula can be too wide for the built-in engine.
        let verdict =
            check(&plain, &ltl, &Options { memory_limit: 2 << 20, ..engine(Engine::Explicit) })
                .unwrap();
        if !matches!(verdict, Verdict::Unknown { .. }) {
            assert_eq!(
                matches!(verdict, Verdict::Holds { .. }),
                reference(seed, &net, &formula),
                "seed {seed}"
            );
            decided += 1;
        }
    }
    assert!(decided * 10 >= (range.end - range.start) * 9, "only {decided} were decided");
}

#[test]
fn no_single_step_of_a_counterexample_can_be_cut() {
    let mut cuts = 0;
    for seed in seeds(30_000..31_000) {
        let (net, formula) = random::problem(seed);
        let Ok(Verdict::Violated { counterexample: run, .. }) =
            check(&net, &formula, &engine(Engine::Explicit))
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
        let net = random::any_net(&mut fastrand::Rng::with_seed(seed));
        match check(&net, &anything, &engine(Engine::Explicit)) {
            Ok(Verdict::Holds { .. }) => assert!(is_safe(&net), "seed {seed}"),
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

fn is_safe(net: &Net) -> bool {
    let (mut seen, mut queue) = (HashSet::new(), VecDeque::from([net.initial_marking()]));
    while let Some(marking) = queue.pop_front() {
        for t in net.enabled(&marking) {
            let mut next = marking.clone();
            if net[t].fire(&mut next).is_err() {
                return false;
            }
            queue.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    true
}
