//! `--set`, and instances on the command line.

use crate::support::Sandbox;

const RING: &str = "net Ring { const N = 2; marked place at[0]; place at[1..N];
    for i in 0..N { transition pass[i]: at[i] -> at[(i + 1) % N]; spec back[i]: G (at[i] -> X X at[i]); } }";

#[test]
fn set_changes_the_model_that_is_checked_and_converted() {
    let sandbox = Sandbox::with("ring.adam", RING);
    assert_eq!(sandbox.check(&["ring.adam"]).column("verdict"), "holds holds");
    let larger = sandbox.check(&["ring.adam", "--set", "N=3", "--spec", "back[2]"]);
    assert_eq!(larger.objects()[0]["verdict"], "violated");
    assert!(larger.objects()[0]["counterexample"].to_string().contains("\"pass[2]\""));

    let written = sandbox.run(&["convert", "ring.adam", "--to", "adam", "--set", "N=3"]);
    sandbox.write("three.adam", written.succeeded().stdout);
    assert_eq!(sandbox.check(&["three.adam"]).column("spec"), "back[0] back[1] back[2]");
}

#[test]
fn a_violation_names_the_instance_that_fails() {
    let sandbox = Sandbox::with("ring.adam", RING);
    let run = sandbox.run(&["check", "ring.adam", "-f", "all i in 0..N: X at[i]"]);
    assert!(run.stdout.contains("fails at i = 0"), "{}", run.stdout);
}

#[test]
fn a_wrong_set_is_refused() {
    let sandbox = Sandbox::with("ring.adam", RING);
    for (setting, cause) in [
        ("M=3", "no constant named `M`; the input has `N`"),
        ("N", "as in N=5"),
        ("N=many", "`many` is no 64-bit integer"),
        ("N=9999999999", "passes the limit"),
    ] {
        sandbox.run(&["check", "ring.adam", "--set", setting]).assert_refused(cause);
    }
}
