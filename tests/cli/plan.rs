//! `adammc plan`, and the warning about waiting packets.

use serde_json::json;

use crate::files::encodings;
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
    let planned = "// before
        upd(c.fwd(d/-)) /* after */
        // a moves
        >> upd(a.fwd(c/b)) /* old */
        >> drain
        >> upd(b.fwd(-/d)); // b is free";
    let expected = before
        .replace(&format!("{update};").replace('\n', "\r\n"), &planned.replace('\n', "\r\n"))
        .replace("upd(c.fwd(d));", "upd(c.fwd(d/-));");
    assert_eq!(after, expected);
    assert_eq!(sandbox.verdicts(&["n.adam"]), "holds holds");

    sandbox.run(&["plan", "n.adam", "--write"]).succeeded();
    assert_eq!(sandbox.read("n.adam"), after);
}

/// The file once its plan is written, which is formatted if `text` was, and stays as it is.
fn written(text: &str) -> String {
    let sandbox = Sandbox::with("n.adam", text);
    let was_formatted = sandbox.run(&["fmt", "--check", "n.adam"]).code == 0;
    let [first, second] = [(); 2].map(|()| {
        sandbox.run(&["plan", "n.adam", "--write"]).succeeded();
        sandbox.read("n.adam")
    });
    assert_eq!(first, second);
    assert!(!was_formatted || sandbox.run(&["fmt", "--check", "n.adam"]).code == 0, "{first}");
    first
}

#[test]
fn a_comment_follows_its_change() {
    let file = |item: &str| {
        let item = item.replace('\n', "\n        ");
        let item = item.replace("$a", "upd(a.fwd(c/b))").replace("$b", "upd(b.fwd(-/d))");
        let item = item.replace("$c", "upd(c.fwd(d/-))").replace("$d", "upd(d.fwd(-/-))");
        network("N", "?", "connectivity").replace("update ?;", &item)
    };
    for (before, after) in [
        (
            "update $b // b\n|| $a // a\n|| $c; // c",
            "update $c // c\n>> $a // a\n>> drain\n>> $b; // b",
        ),
        ("update\n// a\n$a\n// c\n|| $c;", "update\n// c\n$c\n// a\n>> $a;"),
        ("update $a || // a\n$c;", "update $c\n>> $a; // a"),
        ("update /* a */ $a || /* c */ $c;", "update\n/* c */\n$c\n/* a */\n>> $a;"),
        ("update $a || $c; // all", "update // all\n$c\n>> $a;"),
        (
            "update $c || $b || $a // one\n; // two",
            "update $c\n// one\n>> $a // two\n>> drain\n>> $b;",
        ),
        ("update $a\n>> drain // wait\n>> $b >> $c;", "update $c\n>> $a\n>> drain // wait\n>> $b;"),
        ("update $a\n>> drain // wait\n>> $c;", "update $c\n>> $a; // wait"),
        ("update $d // d\n>> $c; // c", "update $d // d\n|| $c; // c"),
    ] {
        assert_eq!(written(&file(before)), file(after));
    }
    let crowded = written(&file("update $a // a\n|| $c; spec t: true;"));
    assert!(crowded.contains(">> upd(a.fwd(c/b)); // a\n    spec t: true;"), "{crowded}");
}

/// An ingress spreads its packets over `count` switches, and then over as many others.
fn fan(count: usize) -> String {
    format!(
        "network Fan {{
    const N = {count};
    unmatched drop;
    switch entry, exit, old[0..N], next[0..N];
    ingress entry;
    egress exit;
    for i in 0..N {{
        link entry -- old[i], entry -- next[i], old[i] -- exit, next[i] -- exit;
        forward entry.fwd(old[i]), old[i].fwd(exit);
    }}
    update all i in 0..N: (upd(entry.fwd(next[i]/old[i])) || upd(old[i].fwd(-/exit)) || upd(next[i].fwd(exit)));
    spec s: connectivity & loop_freedom;
}}
"
    )
}

#[test]
fn a_long_batch_is_broken_into_lines() {
    let text = written(&fan(5));
    assert!(text.contains("update (upd(next[0].fwd(exit/-))\n        || upd(next[1]"), "{text}");
    assert!(text.lines().all(|line| line.len() <= 100), "{text}");
}

#[test]
fn a_plan_has_the_line_ends_and_the_encoding_of_its_place() {
    let text = format!("// café\n{}", network("N", HASTY, "connectivity"));
    let planned = written(&text);
    let mixed = |text: &str| text.replace('\n', "\r\n").replacen("\r\n", "\n", 2);
    assert_eq!(written(&mixed(&text)), mixed(&planned));
    let [before, after] = [text, planned].map(|it| encodings(&it.replace('\n', "\r")));
    for ((encoding, before), (_, after)) in before.into_iter().zip(after) {
        let sandbox = Sandbox::with("n.adam", before);
        sandbox.run(&["plan", "n.adam", "--write"]).succeeded();
        assert_eq!(std::fs::read(sandbox.path("n.adam")).unwrap(), after, "{encoding}");
    }
}

fn answer(text: &str, flags: &[&str]) -> serde_json::Value {
    let arguments = [&["plan", "n.adam", "--format", "json"], flags].concat();
    Sandbox::with("n.adam", text).run(&arguments).objects().remove(0)
}

#[test]
fn of_the_shortest_plans_one_with_the_fewest_drains_is_given() {
    let plan = answer(&fan(4), &[]);
    let steps = plan["steps"].as_array().unwrap();
    let drains = steps.iter().filter(|&step| step == "drain").count();
    assert_eq!((steps.len() - drains, drains, &plan["fewest_drains"]), (6, 1, &json!(true)));
}

#[test]
fn a_network_that_does_not_say_unmatched_is_planned_for_real_switches_too() {
    let silent = |spec| network("N", HASTY, spec).replace("unmatched drop;", "");
    let careful = "upd(c.fwd(d/-)) >> upd(a.fwd(c/b)) >> drain >> upd(b.fwd(-/d))";
    for spec in ["connectivity", "drop_freedom", "A F d", "A G !dropped"] {
        let plan = answer(&silent(spec), &[]);
        assert_eq!((&plan["update"], plan.get("warnings")), (&json!(careful), None), "{spec}");
    }
    let patient = answer(&network("N", HASTY, "connectivity").replace("drop;", "wait;"), &[]);
    assert_eq!((patient["steps"][1].as_str(), patient.get("warnings")), (Some("drain"), None));

    let unserved = silent("connectivity").replace("ingress a", "ingress a, c");
    let cause = "A real switch drops it, and then the rules before the update already violate `s`";
    let warning = &answer(&unserved, &[])["warnings"][0];
    assert_eq!(warning["code"], "needs-waiting");
    assert!(warning["message"].as_str().unwrap().contains(cause), "{warning}");
    let run = Sandbox::with("n.adam", unserved).run(&["plan", "n.adam"]).succeeded();
    assert!(run.stdout.contains(cause), "{}", run.stdout);
}

#[test]
fn a_plan_that_can_loop_names_the_loop() {
    let text = network("N", "upd(b.fwd(a/d)) || upd(a.fwd(c/b)) || upd(c.fwd(d))", "connectivity");
    let warning = &answer(&text, &[])["warnings"][0];
    assert_eq!((&warning["code"], &warning["loop"]), (&json!("loop"), &json!(["a", "b", "a"])));
    assert!(warning["message"].as_str().unwrap().contains("`loop_freedom`"));
    assert_eq!(answer(&text, &["-f", "connectivity & loop_freedom"]).get("warnings"), None);
}

#[test]
fn the_written_order_is_named_where_it_is_what_blocks() {
    let text = network("N", "upd(a.fwd(-/b)) || upd(a.fwd(c)) || upd(c.fwd(d))", "connectivity");
    assert_eq!(
        answer(&text, &[])["reason"],
        "the written order of the changes of `a` rules out `s`, as a plan keeps that order; \
         write `upd(a.fwd(c/-))` before `upd(a.fwd(-/b))`"
    );
}

#[test]
fn the_limits_end_the_planning_of_a_huge_update() {
    let huge = fan(4_000);
    assert_eq!(answer(&huge, &["--timeout", "0.2"])["reason"], "timed out after 0.2 s");
    let reason = answer(&huge, &["--memory", "16", "--engine", "explicit"])["reason"].take();
    assert!(reason.as_str().unwrap().contains("memory limit"), "{reason}");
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

#[test]
fn a_plan_tells_of_specs_that_ask_less_than_was_meant() {
    let cases = [
        ("A !dropped", "doubtful-spec", "`s` may ask less than was meant: a formula without"),
        ("G (a -> F d)", "doubtful-spec", "outside `A` a switch is always true"),
        ("all i in 0..0: connectivity", "doubtful-spec", "the range of `i` is empty"),
        ("updated -> connectivity", "vacuous", "`s` holds vacuously under this plan"),
        ("loop_freedom & (updated -> connectivity)", "vacuous", "a part of `s` holds"),
    ];
    for (spec, code, words) in cases {
        let sandbox = Sandbox::with("n.adam", network("N", HASTY, spec));
        let run = sandbox.run(&["plan", "n.adam"]);
        assert!(run.code == 0 && run.stdout.contains(words), "{spec}: {}", run.stdout);
        let run = sandbox.run(&["plan", "n.adam", "--format", "json"]);
        assert_eq!(run.objects()[0]["warnings"][0]["code"], code, "{spec}");
    }
}

#[test]
fn writing_a_plan_names_the_specs_that_were_not_selected() {
    let text = network("N", HASTY, "connectivity; spec loops: loop_freedom");
    let run = Sandbox::with("n.adam", &text).run(&["plan", "n.adam", "--write", "--spec", "loops"]);
    assert!(run.stderr.contains("was made without `s`"), "{}", run.stderr);
    assert_eq!(Sandbox::with("n.adam", &text).run(&["plan", "n.adam", "--write"]).stderr, "");
}

#[test]
fn the_written_order_is_named_where_the_update_ends_a_loop() {
    let text = "network N { unmatched drop; switch a, b, d; link a -- b, b -- d; ingress a; egress d;
        forward a.fwd(b), b.fwd(a); update upd(b.fwd(-/a)) || upd(b.fwd(d)); spec s: connectivity; }";
    let run = Sandbox::with("n.adam", text).run(&["plan", "n.adam"]);
    let advice = "write `upd(b.fwd(d/-))` before `upd(b.fwd(-/a))`";
    assert!(run.code == 1 && run.stdout.contains(advice), "{}", run.stdout);
}
