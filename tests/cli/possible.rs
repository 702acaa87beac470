//! `possible`: whether some run satisfies a formula.

use expect_test::expect;
use serde_json::json;

use crate::support::{ENGINES, Sandbox, without_times};

const CHOICE: &str = "net Choice {
    marked place start;
    place left, right;
    transition wait: start -> start;
    transition go_left: start -> left;
    weak transition go_right: start -> right;
    possible ends_left: F left;
    possible both: F (left & right);
    possible waits: G start;
    spec always_left: F left;
}
";
const VERDICTS: &str = "holds violated violated violated";

#[test]
fn only_one_that_holds_has_a_run() {
    for engine in ENGINES {
        let run = Sandbox::with("n.adam", CHOICE).check(&["n.adam", "--engine", engine]);
        assert_eq!(run.verdicts(), VERDICTS);
        let objects = run.objects();
        assert_eq!(objects[0]["example"], json!({"prefix": ["go_left"], "loop": [], "chains": []}));
        assert!(objects[..3].iter().all(|object| object.get("counterexample").is_none()));
        assert!(objects[1..].iter().all(|object| object.get("example").is_none()));
    }
}

#[test]
fn an_example_is_told_step_by_step() {
    let arguments =
        ["check", "n.adam", "--engine", "explicit", "--spec", "ends_left", "--spec", "both"];
    let run = Sandbox::with("n.adam", CHOICE).run(&arguments);
    expect![[r#"
        holds     Choice: ends_left  …
          left is marked after go_left
           ▶ 1  go_left  -start +left  n.adam:5:16
          then the run stops
          that is certain after step 1

        violated  Choice: both  …
          no run that counts satisfies it
        2 specs: 1 holds, 1 violated
    "#]]
    .assert_eq(&without_times(&run.stdout));
}

#[test]
fn conversions_keep_the_question_or_say_that_they_cannot() {
    let sandbox = Sandbox::with("n.adam", CHOICE);
    sandbox.run(&["convert", "n.adam", "-o", "out.adam"]).succeeded();
    assert_eq!(sandbox.verdicts(&["out.adam"]), VERDICTS);
    for (spec, verdict) in [("ends_left", "holds"), ("waits", "violated")] {
        sandbox
            .run(&["convert", "n.adam", "--spec", spec, "--reduced", "-o", "r.adam"])
            .succeeded();
        assert_eq!(sandbox.verdicts(&["r.adam"]), verdict);
    }

    let run = sandbox.run(&["convert", "n.adam", "--to", "apt"]).succeeded();
    assert!(
        run.stderr.contains("`.apt` has no `possible`: `ends_left`, `both`, `waits`"),
        "{run:?}"
    );
    let run = sandbox.run(&["convert", "n.adam", "--to", "apt", "--spec", "ends_left"]).succeeded();
    assert!(!run.stdout.contains("formula="), "{run:?}");
}

#[test]
fn a_picture_shows_the_example() {
    let arguments = ["convert", "n.adam", "--to", "dot", "--spec", "ends_left"];
    let run = Sandbox::with("n.adam", CHOICE).run(&arguments).succeeded();
    assert!(
        run.stdout.contains("ends_left is possible") && run.stdout.contains("step 1"),
        "{run:?}"
    );
}

#[test]
fn the_contests_reachability_and_deadlock_properties_are_read() {
    let some = |state: &str| format!("<exists-path><finally>{state}</finally></exists-path>");
    let all = |state: &str| format!("<all-paths><globally>{state}</globally></all-paths>");
    let fireable = "<is-fireable><transition>go_left</transition></is-fireable>";
    let crowded = "<integer-le><integer-constant>2</integer-constant>
        <tokens-count><place>left</place><place>right</place></tokens-count></integer-le>";
    let roomy = format!("<negation>{crowded}</negation>");
    let formulas = [some("<deadlock/>"), some(fireable), some(crowded), all(fireable), all(&roomy)];
    let property =
        |(id, formula)| format!("<property><id>p{id}</id><formula>{formula}</formula></property>");
    let properties: String = formulas.iter().enumerate().map(property).collect();
    let sandbox = Sandbox::with("n.adam", CHOICE);
    sandbox.write("p.xml", format!("<property-set>{properties}</property-set>"));
    assert_eq!(
        sandbox.verdicts(&["n.adam", "--properties", "p.xml"]),
        "holds holds violated violated holds"
    );
}
