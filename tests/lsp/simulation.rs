//! Firing transitions by hand.

use serde_json::{Value, json};

use crate::support::*;

fn try_fire(editor: &mut Editor, name: &str) -> Result<Value, Value> {
    let trace = editor.run("adammc/trace", json!({}));
    let action = items(&trace["current"]["enabled"]).iter().find(|action| action["name"] == name);
    editor.try_run("adammc/fire", json!({ "transition": action.unwrap()["id"] }))
}

fn fire(editor: &mut Editor, name: &str) -> Value {
    try_fire(editor, name).unwrap()
}

fn enabled(trace: &Value) -> Vec<&str> {
    each(&trace["current"]["enabled"], "/name")
}

/// `0 in q ×2`.
fn chains(trace: &Value) -> Vec<String> {
    let show = |chain: &Value| {
        let state = if chain["ended"] == true { "ended in" } else { "in" };
        format!(
            "{} {state} {} ×{}",
            chain["index"],
            string(&chain["place"]["name"]),
            chain["count"]
        )
    };
    items(&trace["current"]["chains"]).iter().map(show).collect()
}

#[test]
fn fire_and_go_back_from_the_initial_marking() {
    let mut editor = Editor::new(POST);
    let start = editor.run("adammc/simulate", json!({ "model": "Post" }));
    assert_eq!((string(&start["kind"]), enabled(&start)), ("simulation", vec!["send"]));
    let sent = fire(&mut editor, "send");
    assert_eq!(enabled(&sent), ["deliver", "lose"]);
    let delivered = fire(&mut editor, "deliver");
    assert_eq!(chains(&delivered), ["0 in home ×1"]);
    assert_eq!(delivered["steps"][1]["detail"], "-van +home; chain 1 goes van → home");
    assert!(enabled(&delivered).is_empty());
    assert!(
        editor.ask_at("hover", "van, $0home").to_string().contains("a chain is here at step 2")
    );

    assert_eq!(editor.run("adammc/back", json!({})), sent);
    assert_eq!(editor.run("adammc/back", json!({})), start);
    assert_eq!(editor.run("adammc/back", json!({})), start);
}

#[test]
fn a_simulation_branches_off_any_step_of_a_counterexample() {
    let mut editor = Editor::new(POST);
    editor.check("arrives");
    let branch =
        editor.run("adammc/simulate", json!({ "model": "Post", "spec": "arrives", "step": 1 }));
    assert_eq!(chains(&branch), ["0 in van ×1"]);
    let delivered = fire(&mut editor, "deliver");
    assert_eq!(each(&delivered["steps"], "/name"), ["send", "deliver"]);

    editor.on_spec("adammc.showTrace", "arrives");
    editor.run("adammc.stepBack", json!({}));
    assert_eq!(fire(&mut editor, "deliver"), delivered);
}

const SPLIT: &str = "net N { marked place p; place q, r, s; chain p;
    transition split: p -> q, r { p -> q, r; }
    transition join: q, r -> s { q -> s; r -> s; }
    transition touch: s -> s;
    transition leave: s -> p { s -> p; }
}";

#[test]
fn chains_split_meet_and_are_stranded() {
    for (stranded, last) in [("end", "0 ended in s ×2"), ("wait", "0 in p ×2")] {
        let mut editor =
            Editor::new(&SPLIT.replace("chain p;", &format!("chain p; stranded {stranded};")));
        assert_eq!(chains(&editor.run("adammc/simulate", json!({ "model": "N" }))), ["0 in p ×1"]);
        assert_eq!(chains(&fire(&mut editor, "split")), ["0 in q ×1", "1 in r ×1"]);
        assert_eq!(chains(&fire(&mut editor, "join")), ["0 in s ×2"]);
        fire(&mut editor, "touch");
        assert_eq!(chains(&fire(&mut editor, "leave")), [last]);
    }
}

#[test]
fn chains_that_double_in_every_round_stay_few() {
    let mut editor = Editor::new(SPLIT);
    let mut trace = editor.run("adammc/simulate", json!({ "model": "N" }));
    for name in ["split", "join", "leave"].repeat(35) {
        trace = fire(&mut editor, name);
    }
    assert_eq!(chains(&trace), [format!("0 in p ×{}", u32::MAX)]);
}

#[test]
fn a_networks_sequencing_fires_by_itself_and_never_shows() {
    let mut editor = Editor::new(DETOUR);
    let start = editor.run("adammc/simulate", json!({ "model": "Detour" }));
    assert_eq!(enabled(&start), ["inject(a)", "hop(a, b)", "hop(b, d)", "upd(a.fwd(c/b))"]);
    let updated = fire(&mut editor, "upd(a.fwd(c/b))");
    assert_eq!(each(&updated["current"]["marking"], "/name"), ["a.fwd(c)", "b.fwd(d)"]);
    assert_eq!(enabled(&updated), ["inject(a)", "hop(a, c)", "hop(b, d)", "upd(d.fwd(b/-))"]);
    assert_eq!(each(&updated["steps"], "/title"), ["a now forwards to c instead of b"]);
    fire(&mut editor, "inject(a)");
    assert_eq!(chains(&fire(&mut editor, "hop(a, c)")), ["0 in c ×1"]);
    editor.run("adammc.goToStep", json!({ "step": 1 }));
    assert_eq!(editor.run("adammc/back", json!({})), start);
}

#[test]
fn a_firing_that_cannot_happen_is_refused_and_changes_nothing() {
    let mut editor = Editor::new(
        "net N { marked place a; place b; transition t: a -> a, b; transition u: b -> ; }",
    );
    let start = editor.run("adammc/simulate", json!({ "model": "N" }));
    for (id, cause) in
        [("t1", "`u` is not enabled"), ("t9", "no such transition"), ("p0", "no transition's id")]
    {
        let refusal = editor.try_run("adammc/fire", json!({ "transition": id })).unwrap_err();
        assert!(string(&refusal["message"]).contains(cause), "{refusal}");
    }
    assert_eq!(editor.run("adammc/trace", json!({})), start);
    fire(&mut editor, "t");
    let refusal = try_fire(&mut editor, "t").unwrap_err();
    assert_eq!(refusal["message"], "the net is not safe: firing t, t puts a second token on `b`");
}

#[test]
fn a_simulation_outlives_a_spec_edit_but_not_a_model_edit() {
    let mut editor = Editor::new(POST);
    editor.run("adammc/simulate", json!({ "model": "Post" }));
    fire(&mut editor, "send");
    editor.replace("F home", "F ditch");
    assert_eq!(editor.run("adammc/trace", json!({}))["current"]["step"], 1);
    editor.replace("place van", "marked place van");
    assert_eq!(editor.run("adammc/trace", json!({})), Value::Null);
}
