//! Nets whose places hold many tokens.

use expect_test::expect;

use crate::support::{ENGINES, Sandbox, without_times};

const BUFFER: &str = "net Buffer {
    bounded;
    marked place 5*free;
    place full, 7;
    transition put: 2*free -> 2*full unless 3*full;
    transition take: 3*full -> 3*free, 2*7 unless 2*7;
    spec conserved: G count(free) + count(full) == 5;
}
";

/// With their verdicts on [`BUFFER`].
const FORMULAS: [(&str, &str); 5] = [
    ("G count(full) <= 4", "holds"),
    ("G count(full) <= 3", "violated"),
    ("F G (count(free) - 2 * count(\"7\") == 0 - 2 & deadlock)", "holds"),
    ("G (full -> count(full) >= 1)", "holds"),
    ("safe", "violated"),
];

#[test]
fn every_format_keeps_tokens_and_weights() {
    let sandbox = Sandbox::with("in.adam", BUFFER);
    let flags: Vec<&str> = FORMULAS.iter().flat_map(|&(formula, _)| ["-f", formula]).collect();
    let expected = FORMULAS.map(|(_, verdict)| verdict).join(" ");
    let mut file = "in.adam";
    for next in ["out.apt", "out.pnml", "out.adam"] {
        sandbox.run(&["convert", file, "-o", next]).succeeded();
        assert_eq!(sandbox.verdicts(&[&[next], &flags[..]].concat()), expected, "{next}");
        file = next;
    }
    expect![[r#"
        net Buffer {
            stranded wait;
            bounded;
            marked place 5*free;
            place full, 7;

            transition put: 2*free -> 2*full unless 3*full;
            transition take: 3*full -> 3*free, 2*7 unless 2*7;
        }
    "#]]
    .assert_eq(&sandbox.read(file));
}

#[test]
fn a_conversion_keeps_sums_and_factors_in_a_formula() {
    let sandbox = Sandbox::with("in.adam", BUFFER);
    for (formula, verdict) in FORMULAS {
        for file in ["out.adam", "out.apt"] {
            sandbox.run(&["convert", "in.adam", "-f", formula, "-o", file]).succeeded();
            assert_eq!(sandbox.verdicts(&[file]), verdict, "{formula} in {file}");
        }
    }
}

#[test]
fn the_reduced_net_keeps_its_tokens() {
    let sandbox = Sandbox::with("in.adam", BUFFER);
    for (formula, verdict) in FORMULAS {
        sandbox
            .run(&["convert", "in.adam", "-f", formula, "--reduced", "-o", "r.adam"])
            .succeeded();
        assert_eq!(sandbox.verdicts(&["r.adam"]), verdict, "{formula}");
    }
}

#[test]
fn a_step_shows_how_many_tokens_move() {
    let arguments = ["check", "n.adam", "--engine", "explicit", "-f", "G !deadlock"];
    let run = Sandbox::with("n.adam", BUFFER).run(&arguments);
    expect![[r#"
        violated  Buffer: G !deadlock  …
          the net is in a deadlock after put
             1  put   -2*free (now 3) +2*full               n.adam:5:16
             2  put   -2*free (now 1) +2*full (now 4)       n.adam:5:16
             3  take  -3*full (now 1) +3*free (now 4) +2*7  n.adam:6:16
           ▶ 4  put   -2*free (now 2) +2*full (now 3)       n.adam:5:16
          then the run stops
          `!deadlock` fails, which is certain after step 4  --formula:1:3

    "#]]
    .assert_eq(&without_times(&run.stdout));
}

#[track_caller]
fn assert_net_refused(items: &str, message: &str) {
    let net = format!("net N {{ {items} spec s: G F true; spec again: G true; }}");
    for engine in ENGINES {
        let run = Sandbox::with("n.adam", &net).check(&["n.adam", "--engine", engine]);
        run.assert_refused(message);
        assert_eq!(run.stderr.matches(message).count(), 1, "once for the net: {run:?}");
    }
}

#[test]
fn a_second_token_needs_bounded() {
    let items = "marked place a, b; transition t: a -> b;";
    assert_net_refused(items, "the net is not safe: firing t puts a second token on `b`");
    assert_net_refused(items, "add `bounded;`");
}

#[test]
fn a_place_that_chains_reach_must_be_safe() {
    assert_net_refused(
        "bounded; marked place 2*a; place b; transition t: a -> b { new -> b; }",
        "firing t, t puts a second token on `b`, and chains can reach that place",
    );
}

#[test]
fn a_net_that_grows_without_end_shows_its_pump_or_gets_a_verdict() {
    let net = "net N { bounded; marked place on; place heap; transition add: on -> on, heap;
        transition stop: on -> ;
        spec endless: G (F !on | F G count(heap) != 5); possible stops: F !on; }";
    let run = Sandbox::with("n.adam", net).check(&["n.adam", "--engine", "explicit"]);
    assert!(run.stderr.contains("`endless` has no verdict, as the net is not bounded"), "{run:?}");
    assert!(run.stderr.contains("`add` can repeat forever, and each time adds to `heap`"));
    assert_eq!((run.code, &*run.column("spec")), (2, "stops"));
}

#[test]
fn a_counter_that_overflows_gives_no_verdict() {
    let net = "net N { bounded; marked place 2*go; place heap;
        transition t: go -> 4000000000*heap; spec s: G (!go -> count(heap) > 4000000000); }";
    for engine in ENGINES {
        let run = Sandbox::with("n.adam", net).check(&["n.adam", "--engine", engine]);
        assert_eq!(run.verdicts(), "unknown");
    }
}
