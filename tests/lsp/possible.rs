//! `possible`: its verdict, and its example as a trace.

use serde_json::{Value, json};

use crate::support::*;

const CHOICE: &str = "\
net Choice {
    marked place start;
    place middle, left, right;
    transition walk: start -> middle;
    transition go_left: middle -> left;
    transition go_right: middle -> right;
    possible ends_left: F left;
    possible both: F (left & right);
}
";

fn lens_titles(editor: &mut Editor) -> String {
    each(&editor.ask("codeLens"), "/command/title").join(" | ")
}

#[test]
fn an_example_is_stepped_like_a_counterexample() {
    let mut editor = Editor::with_settings(CHOICE, json!({ "live": true }));
    editor.await_state("ends_left", |state| state == "holds");
    editor.await_state("both", |state| state == "violated");
    let titles = lens_titles(&mut editor);
    assert!(titles.contains("Show example") && !titles.contains("counterexample"), "{titles}");

    editor.on_spec("adammc.showTrace", "ends_left");
    let trace = editor.run("adammc.stepBack", json!({}));
    assert_eq!(trace["kind"], "example");
    assert_eq!(each(&trace["steps"], "/title"), ["walk", "go_left"]);
    assert_eq!((&trace["decisive"], &trace["failing"]), (&json!(2), &Value::Null));
    assert_eq!(each(&trace["current"]["marking"], "/name"), ["middle"]);
    let hover = editor.ask_at("hover", "F $0left;");
    assert!(string(&hover["contents"]["value"]).contains("Along the example of"), "{hover}");
}

#[test]
fn only_one_that_no_run_satisfies_is_an_error() {
    let mut editor = Editor::new(CHOICE);
    editor.check("ends_left");
    editor.check("both");
    let [error] = &editor.diagnostics()[..] else { panic!("expected one diagnostic") };
    assert_eq!(error["message"], "`both` is violated: no run that counts satisfies it");
    assert_eq!(
        (&error["code"], &error["data"]["verdict"]),
        (&json!("violated"), &json!("violated"))
    );
    let refusal = editor.try_run("adammc.showTrace", json!({ "model": "Choice", "spec": "both" }));
    assert_eq!(refusal.unwrap_err()["message"], "`both` has no example.");
}

#[test]
fn a_spec_never_takes_the_verdict_of_a_possible() {
    let mut editor = Editor::new(CHOICE);
    assert_eq!(editor.check("ends_left")["state"], "holds");
    editor.replace("possible ends_left", "spec ends_left");
    assert_eq!(editor.state("ends_left"), "unchecked");
    assert_eq!(editor.check("ends_left")["state"], "violated");
}
