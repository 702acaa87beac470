//! The flags that shape ABC's work reach it, in our spelling and in the original's.

use std::collections::BTreeSet;

use crate::manual::{code_in, rows};
use crate::support::{Run, SMALL_NET, Sandbox};

const CHECK: &str = "check examples/ferry.apt --engine abc --algorithm ic3";
const LEGACY: &str = "mc_pnwt -i examples/ferry.apt -veri IC3";

/// The commands and the checksum of the circuit, for each call of an ABC that gives no answer.
fn given_to_abc(command: &str, flags: &[&str]) -> BTreeSet<String> {
    let sandbox = Sandbox::new();
    let log = sandbox.path("log");
    let body = format!("echo \"$3 $(cat ./*.aig | cksum)\" >> '{}'", log.display());
    let arguments: Vec<&str> = command.split(' ').chain(flags.iter().copied()).collect();
    let run = Run::of(sandbox.command(&arguments).env("ADAMMC_ABC", sandbox.script("abc", &body)));
    assert_eq!(run.code, 3, "{run:?}");
    sandbox.read("log").lines().map(String::from).collect()
}

#[test]
fn each_flag_gives_abc_another_circuit_and_convert_writes_that_one() {
    let mut seen = BTreeSet::new();
    for flag in [
        "--assume-safe",
        "--approach=sequential",
        "--tracking=token",
        "--encoding=explicit",
        "--no-optimise-gates",
        "--no-simplify",
        "--without=compact-circuit",
    ] {
        let given = given_to_abc(CHECK, &[flag]).pop_first().unwrap();
        let sandbox = Sandbox::new();
        sandbox.run(&["convert", "examples/ferry.apt", "-o", "c.aig", flag]).succeeded();
        let checksum = Run::of(sandbox.program("/bin/sh").args(["-c", "cksum < c.aig"])).stdout;
        assert!(given.ends_with(checksum.trim()), "{flag}: {given} {checksum}");
        assert!(seen.insert(given), "{flag} has no effect");
    }
    let defaults = ["--approach=parallel", "--tracking=inhibitor", "--encoding=log"];
    assert_eq!(given_to_abc(CHECK, &defaults), given_to_abc(CHECK, &[]));
}

#[test]
fn the_originals_flags_do_what_ours_do() {
    let cases: [(&[&str], &[&str]); 8] = [
        (&["-app", "parIn"], &[]),
        (&["-app", "seqIn"], &["--approach=sequential"]),
        (&["-app", "par"], &["--tracking=token"]),
        (&["-app", "seq"], &["--approach=sequential", "--tracking=token"]),
        (&["-enc", "logEnc"], &[]),
        (&["-enc", "expEnc"], &["--encoding=explicit"]),
        (&["-cr_sys", "NONE", "-cr_com", "NONE"], &["--no-optimise-gates"]),
        (&["-cr_sys", "NONE", "-cr_com", "DS-G"], &[]),
    ];
    for (theirs, ours) in cases {
        assert_eq!(given_to_abc(LEGACY, theirs), given_to_abc(CHECK, ours), "{theirs:?}");
    }
    let all =
        given_to_abc("mc_pnwt -i examples/ferry.apt -veri IC3|INT|BMC|BMC2|BMC3", &["-p", "-F 20"]);
    assert_eq!(all, given_to_abc(CHECK, &["--algorithm=int,bmc,bmc2,bmc3", "--depth=20"]));
    let scripts = Vec::from_iter(all).concat();
    assert_eq!(scripts.matches("-F 20").count(), 3, "{scripts}");
}

#[test]
fn bounded_searches_have_their_default_depths() {
    let scripts = Vec::from_iter(given_to_abc(CHECK, &["--algorithm=bmc,bmc2,bmc3"])).concat();
    for command in ["bmc -F 100", "bmc2 -F 500", "bmc3 -F 500"] {
        assert!(scripts.contains(command), "{scripts}");
    }
}

#[test]
fn each_algorithm_finds_a_counterexample_and_only_two_prove() {
    let flags = rows("command-line.md", "| Flag | Default | Effect");
    let listed = flags.iter().find_map(|row| code_in(&row[0])[0].strip_prefix("--algorithm "));
    let sandbox = Sandbox::with("n.adam", SMALL_NET);
    for algorithm in listed.unwrap().split(',') {
        let flags = ["n.adam", "--engine=abc", "--depth=20", "--algorithm", algorithm];
        let good = if ["ic3", "int"].contains(&algorithm) { "holds" } else { "unknown" };
        assert_eq!(sandbox.check(&flags).verdicts(), format!("{good} violated"), "{algorithm}");
    }
}
