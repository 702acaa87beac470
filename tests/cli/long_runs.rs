//! A run that is found is lifted, replayed, explained and printed within the limits too.

use expect_test::expect;

use crate::support::{Sandbox, without_times};

/// The one run has a firing for each token, and the passes find it without making any.
fn drain(tokens: usize, name: &str) -> Sandbox {
    let text = format!(
        "net N {{ bounded; runs all; marked place {tokens}*raw, x; place ready, y, done;
            transition {name}: raw -> ready; transition serve: ready, x, y -> done;
            transition flip: x -> y; possible ends: F deadlock; }}"
    );
    Sandbox::with("n.adam", text)
}

#[test]
fn a_run_that_does_not_fit_into_memory_is_unknown() {
    let long_name = "t".repeat(20_000);
    for sandbox in [drain(4_000_000_000, "prepare"), drain(1_000, &long_name)] {
        let run = sandbox.check(&["n.adam", "--engine", "explicit", "--memory", "8"]);
        assert_eq!(run.verdicts(), "unknown");
        assert!(
            run.column("reason")
                .contains("too long to be confirmed within the memory limit of 8 MB"),
            "{run:?}"
        );
    }
}

#[test]
fn firings_that_a_pass_has_put_off_need_not_be_made_where_the_start_is_enough() {
    let sandbox = Sandbox::with_model("long-way-back.adam");
    let run = sandbox.check(&["long-way-back.adam", "--engine", "explicit", "--memory", "64"]);
    assert_eq!(run.verdicts(), "violated");
    assert_eq!(run.objects()[0]["counterexample"]["prefix"], serde_json::json!(["flip"]));
}

#[test]
fn a_run_that_is_too_long_to_explain_is_listed() {
    let sandbox = drain(3_000, &"t".repeat(20_000));
    let run = sandbox.run(&["check", "n.adam", "--engine", "explicit"]).succeeded();
    expect![[r#"
        holds     N: ends  …
          the example has 3001 firings, which is too long to be explained
               1  t
               2  t
               3  t
               …
            2999  t
            3000  t
          ▶ 3001  flip
          then the run stops

    "#]]
    .assert_eq(&without_times(&run.stdout.replace(&"t".repeat(20_000), "t")));
    let all = sandbox.run(&["check", "n.adam", "--engine", "explicit", "--all-steps"]).succeeded();
    assert_eq!(all.stdout.matches("  ttt").count(), 3_000);
    let picture = sandbox.run(&["convert", "n.adam", "--to", "dot", "--spec", "ends"]).succeeded();
    assert!(picture.stderr.contains("too long to be explained"), "{}", picture.stderr);
}

#[test]
fn the_reason_for_unknown_claims_nothing_of_a_false_spec() {
    let sandbox = Sandbox::with_model("ripple.adam");
    let run = sandbox.check(&["ripple.adam", "--engine", "explicit", "--memory", "4"]);
    assert_eq!(run.verdicts(), "unknown");
    let reason = run.column("reason");
    assert!(reason.contains("memory limit of 4 MB") && !reason.contains("holds"), "{reason}");
}

#[test]
fn a_wide_transition_is_told_in_a_short_line() {
    let sandbox = Sandbox::with_model("wide-transition.adam");
    let run = sandbox.run(&["check", "wide-transition.adam", "--engine", "explicit"]);
    assert_eq!(run.code, 1);
    assert!(run.stdout.contains("-a[23] and 99976 more") && run.stdout.len() < 1_000, "{run:?}");
}

#[test]
fn a_long_way_to_a_second_token_is_abridged() {
    let text = "net N { marked place at[0], p; place at[1..201];
        for i in 0..200 { transition on[i]: at[i] -> at[i + 1]; }
        transition last: at[200] -> p; spec s: true; }";
    let run = Sandbox::with("n.adam", text).check(&["n.adam"]);
    run.assert_refused("on[29], … (141 more) …, on[171]");
}

#[test]
fn the_guesses_for_many_chains_count_towards_the_memory_limit() {
    let text = "net N { const K = 16; marked place p[0..K];
        for i in 0..K { transition t[i]: p[i] -> p[i] { new -> p[i]; p[i] -> p[i]; } }
        transition all: p[0..K] -> p[0..K] { new -> p[0]; }
        spec s: some i in 0..K: A G !p[i]; }";
    let flags = ["n.adam", "--engine", "explicit", "--no-simplify", "--memory", "8"];
    let run = Sandbox::with("n.adam", text).check(&flags);
    assert!(run.column("reason").contains("memory limit of 8 MB"), "{run:?}");
}

#[test]
fn graphviz_is_stopped_after_the_time_out() {
    let sandbox = Sandbox::with_model("wide-transition.adam");
    let run = sandbox.run(&["convert", "wide-transition.adam", "--to", "svg", "--timeout", "0"]);
    run.assert_refused("Graphviz did not finish within the time-out");
}
