//! Runs of which the editor gets only the start, or only a summary.

use serde_json::json;

use crate::support::*;

#[test]
fn an_open_run_is_stepped_to_its_end_and_leaves_the_future_open() {
    let mut editor = Editor::new(include_str!("../models/grows.adam"));
    assert_eq!(editor.check("small")["state"], "violated");
    let violated = editor.with_code("violated").remove(0);
    assert_eq!(violated["data"]["counterexample"]["open"], true);
    assert_eq!(items(&violated["relatedInformation"]).len(), 3);
    assert!(editor.with_code("unbounded").is_empty());

    let trace = editor.on_spec("adammc.showTrace", "small");
    assert_eq!(
        json!([trace["open"], trace["decisive"], trace["loopStart"]]),
        json!([true, 3, null])
    );
    assert_eq!(trace["summary"], "make, make, make; then the run may go on in any way");
    assert_eq!(editor.run("adammc.stepForward", json!({}))["current"]["step"], 3);

    let watch = ["F count(queue) == 9", "G run"];
    let params = json!({ "uri": editor.uri, "watch": watch });
    let timeline = editor.request("adammc/timeline", params);
    assert_eq!(timeline["parts"][0]["values"], json!([false, false, false, false]));
    assert_eq!(timeline["watches"][0]["rows"][0]["values"], json!([null, null, null, null]));
    assert_eq!(timeline["watches"][1]["rows"][0]["values"], json!([true, true, true, true]));
}

#[test]
fn a_run_that_is_too_long_to_step_through_still_gives_its_verdict() {
    let mut editor = Editor::new(&include_str!("../models/ripple.adam").replace("24", "16"));
    let why = "the counterexample has 32768 firings, which is too long to be explained";
    let status = editor.check("top");
    assert_eq!((string(&status["state"]), string(&status["message"])), ("violated", why));
    let violated = editor.with_code("violated").remove(0);
    assert_eq!(violated["message"], format!("`top` is violated: {why}"));
    assert_eq!(
        json!([violated["data"]["decisive"], violated["data"]["counterexample"]]),
        json!([32768, null])
    );
    let refusal = editor.try_run("adammc.showTrace", json!({ "model": "Ripple", "spec": "top" }));
    assert_eq!(refusal.unwrap_err()["message"], format!("`top`: {why}."));
}
