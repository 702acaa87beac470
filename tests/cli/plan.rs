//! `adammc plan`, and the warning about waiting packets.

use serde_json::json;

use crate::support::Sandbox;

const SQUARE: &str = "    switch a, b, c, d;
    link a -- b, a -- c, b -- d, c -- d;
    ingress a;
    egress d;
    forward a.fwd(b), b.fwd(d);
";
const HASTY: &str = "upd(b.fwd(-/d)) || upd(a.fwd(c/b)) || upd(c.fwd(d))";

fn network(name: &str, update: &str, spec: &str) -> String {
    format!(
        "network {name} {{\n    unmatched drop;\n{SQUARE}    update {update};\n    spec s: {spec};\n}}\n"
    )
}

#[test]
fn each_network_has_a_line_of_json_and_the_worst_result_is_the_status() {
    let text = [
        network("Good", HASTY, "connectivity"),
        "net Aside { marked place p; spec s: p; }\n".to_owned(),
        network("Bad", HASTY, "packet_coherence & waypoint(b)"),
    ];
    let sandbox = Sandbox::with("n.adam", text.concat());
    let run = sandbox.run(&["plan", "n.adam", "--format", "json"]);
    assert_eq!((run.column("result"), run.code), ("planned impossible".to_owned(), 1));
    let [good, bad] = &run.objects()[..] else { panic!("{}", run.stdout) };
    let steps = json!([["upd(c.fwd(d/-))"], ["upd(a.fwd(c/b))"], "drain", ["upd(b.fwd(-/d))"]]);
    assert_eq!((&good["steps"], &good["fewest"]), (&steps, &json!(true)));
    assert_eq!(bad["reason"], "the rules after the update violate `s`");
    let update = good["update"].as_str().unwrap();
    assert_eq!(sandbox.verdicts(&["n.adam", "--model", "Good", "-u", update]), "holds");

    let run = sandbox.run(&["plan", "n.adam", "--format", "json", "--timeout", "0"]);
    assert_eq!((run.column("result"), run.code), ("unknown unknown".to_owned(), 3));
}

#[test]
fn specs_are_selected_as_for_check() {
    let sandbox = Sandbox::with("n.adam", network("N", HASTY, "connectivity"));
    let run = sandbox.run(&["plan", "n.adam", "-f", "loop_freedom"]).succeeded();
    assert!(run.stdout.contains("(1 batch, "), "{}", run.stdout);
    sandbox.run(&["plan", "n.adam", "--spec", "other"]).assert_refused("no spec named `other`");
}

#[test]
fn write_replaces_only_the_updates_and_keeps_every_comment() {
    let update = "// before
        (upd(b.fwd(-/d)) // b is free
        // a moves
        || upd(a.fwd(c/ /* old */ b))
        || upd(c.fwd(d))) /* after */";
    let before = [network("One", update, "connectivity"), network("Two", HASTY, "loop_freedom")];
    let before = format!("\u{FEFF}{}", before.concat().replace('\n', "\r\n"));
    let sandbox = Sandbox::with("n.adam", &before);
    sandbox.run(&["plan", "n.adam"]).succeeded();
    assert_eq!(sandbox.read("n.adam"), before);

    sandbox.run(&["plan", "n.adam", "--write"]).succeeded();
    let after = sandbox.read("n.adam");
    let items = |text: &str| text.split(';').map(String::from).collect::<Vec<_>>();
    let changed = items(&after).into_iter().zip(items(&before)).filter(|(new, old)| new != old);
    let changed: String = changed.map(|(new, _)| new).collect();
    assert_eq!(changed.matches('\n').count(), changed.matches("\r\n").count());
    let expected = "
    update // before
        upd(c.fwd(d/-))
        // a moves
        /* old */
        >> upd(a.fwd(c/b))
        >> drain
        // b is free
        >> upd(b.fwd(-/d)) /* after */
    update upd(b.fwd(-/d)) || upd(a.fwd(c/b)) || upd(c.fwd(d/-))";
    assert_eq!(changed.replace('\r', ""), expected);
    assert_eq!(sandbox.verdicts(&["n.adam"]), "holds holds");

    sandbox.run(&["plan", "n.adam", "--write"]).succeeded();
    assert_eq!(sandbox.read("n.adam"), after);
}

#[test]
fn a_written_plan_is_formatted_and_an_impossible_one_changes_nothing() {
    let sandbox = Sandbox::with("n.adam", network("N", HASTY, "connectivity"));
    sandbox.run(&["plan", "n.adam", "--write"]).succeeded();
    sandbox.run(&["fmt", "--check", "n.adam"]).succeeded();

    let impossible = network("N", HASTY, "waypoint(b)");
    sandbox.write("n.adam", &impossible);
    assert_eq!(sandbox.run(&["plan", "n.adam", "--write"]).code, 1);
    assert_eq!(sandbox.read("n.adam"), impossible);
}

#[test]
fn write_says_so_when_it_writes_a_loop_out() {
    let text = "network Line {
        const N = 3;
        unmatched drop;
        switch s[0..N];
        for i in 1..N { link s[i - 1] -- s[i]; }
        ingress s[0];
        egress s[0];
        update all i in 1..N: upd(s[i].fwd(s[i - 1]));
        spec arrives: connectivity;
    }";
    let sandbox = Sandbox::with("n.adam", text);
    let run = sandbox.run(&["plan", "n.adam", "--write"]).succeeded();
    assert!(run.stderr.contains("loop and constant in the update of `Line` is now written out"));
    assert!(sandbox.read("n.adam").contains("upd(s[1].fwd(s[0]/-)) || upd(s[2].fwd(s[1]/-));"));
    assert_eq!(sandbox.verdicts(&["n.adam"]), "holds");
    sandbox
        .run(&["plan", "n.adam", "--write", "--set", "N=4"])
        .assert_refused("cannot be used with");
}

#[test]
fn what_cannot_be_planned_is_refused_with_its_cause() {
    let sandbox = Sandbox::with("n.adam", network("N", "upd(a.fwd(-/c))", "connectivity"));
    sandbox.run(&["plan", "n.adam"]).assert_refused("removes `a.fwd(c)`, which is not installed");
    sandbox.run(&["plan", "examples/airport.adam"]).assert_refused("there is no network to plan");
}

#[test]
fn a_spec_that_holds_only_because_packets_wait_gets_a_warning() {
    let hole = network("N", "upd(a.fwd(c/b)) >> upd(c.fwd(d))", "connectivity");
    let checked = |unmatched, format| {
        let sandbox = Sandbox::with("n.adam", hole.replace("unmatched drop;", unmatched));
        let run = sandbox.run(&["check", "n.adam", "--format", format]).succeeded();
        run.stdout + &run.stderr
    };
    for format in ["text", "json"] {
        assert!(checked("", format).contains("only because a packet waits at `c`"));
        assert!(!checked("unmatched wait;", format).contains("warning"));
    }
}

#[test]
fn drops_and_drains_survive_each_conversion_and_each_engine() {
    let order = "upd(c.fwd(d)) >> upd(a.fwd(c/b)) >> drain >> upd(b.fwd(-/d))";
    let spec = "A (G !dropped & G (b -> F hop(b, d)))";
    for (update, verdict) in [(order, "holds"), (&order.replace("drain >> ", ""), "violated")] {
        let sandbox = Sandbox::with("n.adam", network("N", update, spec));
        for engine in ["abc", "explicit"] {
            assert_eq!(
                sandbox
                    .run(&["check", "n.adam", "--format", "json", "--engine", engine])
                    .verdicts(),
                verdict
            );
        }
        for copy in ["copy.adam", "copy.apt", "copy.pnml"] {
            sandbox.run(&["convert", "n.adam", "-o", copy]).succeeded();
            // PNML holds no specs.
            let formula = ["-f", "A G !dropped"].into_iter().filter(|_| copy.ends_with("pnml"));
            let arguments: Vec<&str> = formula.chain([copy]).collect();
            assert_eq!((sandbox.verdicts(&arguments).as_str(), copy), (verdict, copy));
        }
        assert!(sandbox.read("copy.adam").contains("G (b -> F hop(b, d))"));
    }
}
