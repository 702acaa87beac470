//! Where the original tool gives a wrong verdict: ours, through both command lines.

use crate::support::{Run, Sandbox};

/// Asserts the verdict of each engine, and the sentence of each of the original's approaches.
#[track_caller]
fn assert_verdict(file: &str, flags: &[&str], holds: bool) {
    let sandbox = Sandbox::with("model.apt", file);
    let (verdict, sentence) =
        if holds { ("holds", "SATISFIES") } else { ("violated", "does NOT SATISFY") };
    assert_eq!(sandbox.verdicts(&[&["model.apt"], flags].concat()), verdict, "{flags:?}");
    let command = if file.contains(".switches") { "mc_sdn" } else { "mc_pnwt" };
    for approach in ["parIn", "par", "seqIn", "seq"] {
        let run = sandbox.run(&[&[command, "-i", "model.apt", "-app", approach], flags].concat());
        assert!(run.stdout.contains(sentence), "{approach} {flags:?}: {run:?}");
    }
}

const NETWORK: &str = ".name \"N\" .switches a b c d .connections a b  a c  b d  c d
    .ingress={a} .egress={d} .forwarding a.fwd(b) b.fwd(d)";

/// A chain moves p → q by `t`, then q → r by `u`; `idle` can fire in between.
const RELAY: &str = r#".name "N" .type LPN .places p[itfl="true"] q r busy
    .transitions t[weakFair="true", tfl="p -> {q}"] u[weakFair="true", tfl="q -> {r}"] idle
    .flows t: {p} -> {q}  u: {q} -> {r}  idle: {busy} -> {busy}
    .initial_marking {p, busy}"#;

#[cfg(unix)]
#[test]
fn abc_giving_up_is_no_success() {
    let sandbox = Sandbox::with("model.apt", RELAY);
    let abc = sandbox.script("abc", "echo 'Reached timeout (1 seconds). Property UNDECIDED.'");
    let mut command =
        sandbox.command(&["mc_pnwt", "-i", "model.apt", "-f", "A G p", "-veri", "IC3"]);
    let run = Run::of(command.env("ADAMMC_ABC", abc));
    assert!(
        run.code == 3 && run.stdout.contains("UNKNOWN") && !run.stdout.contains("SATISF"),
        "{run:?}"
    );
}

#[test]
fn a_bounded_search_proves_nothing() {
    let (sandbox, formula) = (Sandbox::with("model.apt", RELAY), "A G NEG r");
    for (frames, verdict, sentence) in [("1", "unknown", "UNKNOWN"), ("50", "violated", "does NOT")]
    {
        let flags = ["--engine", "abc", "--algorithm", "bmc3", "--depth", frames];
        let run = sandbox.check(&[&["model.apt", "-f", formula][..], &flags].concat());
        assert_eq!(run.verdicts(), verdict);
        let flags = ["-veri", "BMC3", "-p", &format!("-F {frames}")];
        let run =
            sandbox.run(&[&["mc_pnwt", "-i", "model.apt", "-f", formula][..], &flags].concat());
        assert!(run.stdout.contains(sentence), "{run:?}");
    }
}

#[test]
fn a_network_check_is_not_vacuous() {
    assert_verdict(NETWORK, &["-u", "upd(a.fwd(c/b))", "-f", "A F d"], false);
    assert_verdict(NETWORK, &["-u", "[upd(c.fwd(d)) >> upd(a.fwd(c/b))]", "-f", "A F d"], true);
}

#[test]
fn a_label_does_not_identify_a_transition() {
    let net = RELAY.replace("t[", "t[label=\"idle\", ").replace("u[", "u[label=\"idle\", ");
    assert_verdict(&net, &["-f", "A F idle"], false);
    assert_verdict(&net, &["-f", "A F r"], true);
}

#[test]
fn next_runs_on_the_chains_clock() {
    assert_verdict(RELAY, &["-f", "A (X q AND X X r)"], true);
    assert_verdict(RELAY, &["-f", "A X X q"], false);
}

#[test]
fn a_transition_in_a_flow_formula_means_now() {
    assert_verdict(RELAY, &["-f", "A u"], false);
    assert_verdict(RELAY, &["-f", "A (t AND X u)"], true);
}

#[test]
fn inhibitor_arcs_are_kept() {
    let net =
        RELAY.replace(".initial_marking", "u: {busy} -> {}[inhibitor=\"true\"] .initial_marking");
    assert_verdict(&net, &["-f", "A G NEG r"], true);
    assert_verdict(&net, &["-f", "A F r"], false);
}

#[test]
fn nested_updates_are_not_flattened() {
    let update = "[[upd(c.fwd(d)) || upd(c.fwd(a))] >> upd(a.fwd(c/b))]";
    assert_verdict(NETWORK, &["-u", update, "-f", "G (afwdToc -> (cfwdTod AND cfwdToa))"], true);
    assert_verdict(NETWORK, &["-u", update, "-f", "G (cfwdToa -> cfwdTod)"], false);
}

#[test]
fn arc_weights_count() {
    assert_verdict(&RELAY.replace("u: {q}", "u: {2*q}"), &["-f", "G NEG r"], true);
    let overfull = Sandbox::with("model.apt", RELAY.replace("u: {q} -> {r}", "u: {q} -> {2*r}"));
    overfull.run(&["mc_pn", "-i", "model.apt", "-f", "G busy"]).assert_refused("not safe");
}
