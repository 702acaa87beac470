//! People see labels, and an id keeps its meaning.

use expect_test::expect;
use serde_json::json;

use crate::support::Sandbox;

/// From `start`, one of two transitions with the same label leads to `approved` or to `refused`.
const FORM: &str = "<pnml><net id='Form'>
    <place id='n1' name='start' initialMarking='1'/>
    <place id='n2' name='approved'/><place id='n3' name='refused'/>
    <transition id='5d41-402a' name='check form'/><transition id='7d79-3037' name='check form'/>
    <arc source='n1' target='5d41-402a'/><arc source='5d41-402a' target='n2'/>
    <arc source='n1' target='7d79-3037'/><arc source='7d79-3037' target='n3'/></net></pnml>";

#[track_caller]
fn assert_labels_work(sandbox: &Sandbox, file: &str) {
    let formulas = [
        "F \"check form\"",
        "enabled(\"check form\") & F count(approved, refused) == 1",
        "G (n2 <-> approved)",
        "G !refused",
    ];
    let flags = formulas.into_iter().flat_map(|formula| ["-f", formula]);
    let run = sandbox.check(&[file].into_iter().chain(flags).collect::<Vec<_>>());
    assert_eq!((&*run.verdicts(), &*run.stderr), ("holds holds holds violated", ""), "{file}");
}

#[test]
fn a_label_stands_for_any_node_that_bears_it() {
    let sandbox = Sandbox::with("form.pnml", FORM);
    sandbox.write("form.adam", "net Form from \"form.pnml\" { transition idle: approved -> n2; }");
    assert_labels_work(&sandbox, "form.pnml");
    assert_labels_work(&sandbox, "form.adam");
    let run = sandbox.check(&["form.pnml", "-f", "G !refused"]);
    assert_eq!(run.objects()[0]["counterexample"]["prefix"], json!(["7d79-3037"]));
}

#[test]
fn conversion_keeps_labels_and_ids() {
    let sandbox = Sandbox::with("form.pnml", FORM);
    for output in ["out.adam", "out.apt", "out.pnml"] {
        sandbox.run(&["convert", "form.pnml", "-o", output]).succeeded();
        assert_labels_work(&sandbox, output);
    }
}

#[test]
fn a_word_with_two_readings_is_pointed_out() {
    let net = FORM.replace("'approved'", "'n1'").replace("'refused'", "'deadlock'");
    let sandbox = Sandbox::with("form.pnml", net);
    let outcome = |formula| {
        let run = sandbox.check(&["form.pnml", "-f", formula]);
        let message = run.stderr.lines().next().unwrap_or_default();
        format!("{formula}: [{}] {message}", run.column("verdict")).trim_end().to_owned() + "\n"
    };
    let formulas = ["n1", "F deadlock", "F \"deadlock\"", "enabled(start)", "F \"check from\""];
    expect![[r#"
        n1: [holds] warning[ambiguous-label]: `n1` is the id of the place drawn as `start`, and means that one; the place with the label `n1` has the id `n2`
        F deadlock: [holds] warning[shadowed-builtin]: `deadlock` is the built-in here; in quotes it is the label
        F "deadlock": [violated]
        enabled(start): [] error[misused-name]: `start` is the label of a place, not of a transition
        F "check from": [] error[unknown-name]: unknown name `"check from"`; did you mean `"check form"`?
    "#]].assert_eq(&formulas.map(outcome).concat());
}

#[test]
fn an_arc_needs_a_label_that_is_not_shared() {
    let sandbox = Sandbox::with("form.pnml", FORM.replace("'refused'", "'approved'"));
    sandbox.write("form.adam", "net Form from \"form.pnml\" { transition t: approved -> ; }");
    sandbox.check(&["form.adam", "-f", "true"]).assert_refused("is the label of 2 places");
}

#[test]
fn converted_arcs_use_a_label_that_can_mean_nothing_else() {
    let sandbox = Sandbox::with("form.pnml", FORM.replace("'approved'", "'n1'"));
    expect![[r#"
        net Form {
            bounded;
            marked place n1 as "start";
            place n2 as "n1", n3 as "refused";

            transition "5d41-402a" as "check form": start -> n2;
            transition "7d79-3037" as "check form": start -> refused;
        }
    "#]]
    .assert_eq(&sandbox.run(&["convert", "form.pnml", "--to", "adam"]).stdout);
}
