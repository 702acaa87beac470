//! Other tools' files: what is read, and what is said about the rest.

use expect_test::expect;

use crate::support::Sandbox;

const RING: &str = "net Ring {
    marked place a;
    place b;
    transition go: a -> b;
    transition back: b -> a;
}";

/// `go` moves a token from `start` to `done`.
fn pnml(transition_attributes: &str) -> String {
    format!(
        "<pnml><net id='n'><place id='start' initialMarking='1'/><place id='done'/>
           <transition id='go' {transition_attributes}/>
           <arc source='start' target='go'/><arc source='go' target='done'/></net></pnml>"
    )
}

#[test]
fn what_a_net_loses_is_told_also_through_an_import() {
    let sandbox = Sandbox::with("n.pnml", pnml("guard='false'"));
    sandbox.write("n.adam", "net N from \"n.pnml\" {}");
    for file in ["n.pnml", "n.adam"] {
        let run = sandbox.check(&[file, "-f", "F done"]);
        assert_eq!(run.verdicts(), "holds");
        assert!(run.stderr.contains("the attribute `guard` of <transition> is ignored"), "{run:?}");
    }
}

#[test]
fn an_option_needs_no_value() {
    let net = ".type LPN .options game .places todo[env, itfl] done .transitions go[weakFair]
        .flows go: {todo} -> {done} go: {done} -> {}[inhibitor] .initial_marking {todo}";
    let sandbox = Sandbox::with("n.apt", net);
    assert_eq!(sandbox.verdicts(&["n.apt", "-f", "F done", "-f", "A false"]), "holds violated");
    let written = sandbox.run(&["convert", "n.apt", "--to", "apt"]).succeeded().stdout;
    for part in [".options\ngame\n", "todo[env, itfl=", "go[weakFair=", "[inhibitor="] {
        assert!(written.contains(part), "{written}");
    }
}

#[test]
fn a_property_that_we_cannot_check_costs_only_its_own_verdict() {
    let count = |place| format!("<tokens-count><place>{place}</place></tokens-count>");
    let sum = format!("<integer-sum>{}{}</integer-sum>", count("a"), count("b"));
    let one = format!("<integer-le>{sum}<integer-constant>1</integer-constant></integer-le>");
    let formulas = [
        ("ctl", "<all-paths><globally><exists-path><true/></exists-path></globally></all-paths>"),
        ("bound", "<place-bound><place>a</place></place-bound>"),
        ("reach", "<exists-path><finally><deadlock/></finally></exists-path>"),
        ("sum", &format!("<all-paths><globally>{one}</globally></all-paths>")),
    ];
    let property = |(id, it)| format!("<property><id>{id}</id><formula>{it}</formula></property>");
    let sandbox = Sandbox::with("ring.adam", RING);
    sandbox.write(
        "p.xml",
        format!("<property-set>{}</property-set>", formulas.map(property).concat()),
    );
    let check =
        |flags: &[&str]| sandbox.check(&[&["ring.adam", "--properties", "p.xml"], flags].concat());

    let selected = check(&["--spec", "sum"]);
    assert_eq!((&*selected.verdicts(), &*selected.stderr), ("holds", ""));
    let all = check(&[]);
    assert_eq!(
        (all.code, &*all.column("spec"), &*all.column("verdict")),
        (2, "reach sum", "violated holds")
    );
    assert!(all.stderr.contains("`ctl` is not checked") && all.stderr.contains("`bound` is not"));
    check(&["--spec", "ctl"]).assert_refused("is CTL");
}

#[test]
fn a_transition_system_is_a_topology_and_no_net() {
    let system = ".name \"Triangle\" .type LTS .states a[initial] b c .labels x
        .arcs a x b b x c a x c";
    let sandbox = Sandbox::with("t.apt", system);
    let run = sandbox.run(&["generate", "reroute", "--topology", "t.apt"]).succeeded();
    assert!(run.stdout.contains("network Triangle {\n    switch a, b, c;"), "{run:?}");
    assert!(run.stderr.contains("a link works both ways"), "{run:?}");
    sandbox.check(&["t.apt", "-f", "true"]).assert_refused("a transition system, not a net");
}

#[test]
fn pnml_gets_the_lints_of_adam_and_each_kind_once() {
    let sandbox = Sandbox::with("n.adam", "net N from \"n.pnml\" {}");
    let warnings = |file| {
        let run = sandbox.check(&[file, "-f", "true"]).succeeded();
        run.stderr.lines().filter(|line| line.starts_with("warning")).collect::<Vec<_>>().join("\n")
    };
    sandbox.write("n.pnml", pnml(""));
    assert_eq!([warnings("n.pnml"), warnings("n.adam")], ["", ""]);

    sandbox.write("n.pnml", pnml("").replace("initialMarking='1'", ""));
    for file in ["n.pnml", "n.adam"] {
        expect!["warning[no-initial-marking]: the net has no initial marking, so its transitions can never fire"]
            .assert_eq(&warnings(file));
    }

    let dead = "<place id='x' name='spare'/><place id='y'/><transition id='a' name='ship'/>
        <transition id='b'/><arc source='y' target='a'/><arc source='y' target='b'/></net>";
    sandbox.write("n.pnml", pnml("").replace("</net>", dead));
    expect![[r#"
        warning[unused]: place `spare` is never used
        warning[dead-transition]: `ship` can never fire: `y` is never marked (and 1 more like it)"#]].assert_eq(&warnings("n.pnml"));
    expect!["warning[import]: `ship` can never fire: `y` is never marked (and 1 more like it)"]
        .assert_eq(&warnings("n.adam"));
}

#[test]
fn a_weight_does_not_make_a_transition_dead_where_tokens_are_counted() {
    let net = pnml("").replace("Marking='1'", "Marking='2'").replace("t='go'", "t='go' weight='2'");
    let run = Sandbox::with("n.pnml", net).run(&["convert", "n.pnml", "--to", "dot"]).succeeded();
    assert_eq!(run.stderr, "");
}

#[test]
fn a_network_is_told_what_its_topology_loses() {
    let sandbox = Sandbox::with("t.apt", ".type LTS .states a b .labels x .arcs a x b");
    sandbox.write("n.adam", "network N from \"t.apt\" { ingress a; egress b; forward a.fwd(b); }");
    let run = sandbox.check(&["n.adam", "-f", "connectivity"]);
    assert!(run.verdicts() == "holds" && run.stderr.contains("works both ways"), "{run:?}");
}
