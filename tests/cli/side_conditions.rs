//! Nets on which a shortcut would prove a false spec, if its side condition missed one feature.

use serde_json::json;

use crate::support::Sandbox;

/// Each leaves the answer to other shortcuts.
const SETUPS: [&[&str]; 4] = [
    &[],
    &["--engine", "explicit", "--without", "quick-search,random-search,decision-diagrams"],
    &["--engine", "explicit", "--without", "quick-search,random-search,exhaustive-search"],
    &["--no-simplify", "--engine", "explicit"],
];

#[track_caller]
fn assert_violated(sandbox: &Sandbox, arguments: &[&str]) {
    for setup in SETUPS {
        assert_eq!(sandbox.check(&[arguments, setup].concat()).verdicts(), "violated", "{setup:?}");
    }
}

#[test]
fn an_inhibitor_that_cannot_block_orders_no_events() {
    let sandbox = Sandbox::with_model("heavy-inhibitor.adam");
    assert_violated(&sandbox, &["heavy-inhibitor.adam"]);
    let found = sandbox.check(&["heavy-inhibitor.adam"]).objects().remove(0);
    assert_eq!(found["counterexample"]["prefix"], json!(["go", "leak", "fill"]));
    assert_eq!(sandbox.verdicts(&["heavy-inhibitor.adam"]), "violated");
}

#[test]
fn a_run_may_stop_short_of_a_deadlock_under_runs_all() {
    let sandbox = Sandbox::with_model("stop-or-deadlock.adam");
    assert_violated(&sandbox, &["stop-or-deadlock.adam"]);
    assert_eq!(sandbox.verdicts(&["stop-or-deadlock.adam"]), "violated");
    assert_eq!(sandbox.verdicts(&["stop-or-deadlock.adam", "--runs", "interleaving"]), "holds");
}

#[test]
fn the_largest_count_blocks_nothing() {
    let model = Sandbox::with_model("largest-count.adam").read("largest-count.adam");
    assert_violated(&Sandbox::with("n.adam", model.replace("0..16", "0..6")), &["n.adam"]);
}

#[test]
fn the_proof_of_safety_does_not_assume_safety() {
    let sandbox = Sandbox::with_model("assumed-safe.adam");
    for without in ["compact-circuit", "compact-circuit,overflow-search,slicing,state-equation"] {
        let run = sandbox.check(&["assumed-safe.adam", "--engine", "abc", "--without", without]);
        run.assert_refused("flood, flood puts a second token on `p`");
    }
}

#[test]
fn a_deadlock_is_reached_only_after_the_firings_that_a_pass_has_put_off() {
    let text = "net N { runs all; marked place a, x; place l, z;
        transition h: a -> l; transition f: l, x -> a, x; transition g: x -> z;
        spec s: G !deadlock; possible p: F deadlock; possible stops: !h; }";
    assert_eq!(Sandbox::with("n.adam", text).verdicts(&["n.adam"]), "violated holds holds");
}
