//! What a trace says of its cause, formulas along it, and advice on fairness.

use serde_json::{Value, json};

use crate::support::*;

const CAMPUS: &str = include_str!("../models/campus.adam");
const BAGGAGE: &str = include_str!("../models/baggage.adam");

const TANK: &str = "net Tank {
marked place low, idle; place high, over;
transition fill: low -> high;
transition spill: high -> over;
transition rest: idle -> idle;
let wet = high | over;
let unused = idle & !over;
spec dry: G (wet -> count(over, idle) <= 1);
}";

fn shown(text: &str, spec: &str) -> (Editor, Value) {
    let mut editor = Editor::with_settings(text, json!({ "live": false, "engine": "explicit" }));
    assert_eq!(editor.check(spec)["state"], "violated");
    let trace = editor.on_spec("adammc.showTrace", spec);
    (editor, trace)
}

/// Each row as `text 01-`, indented by its depth.
fn lines(rows: &Value) -> Vec<String> {
    let digit = |value: &Value| value.as_bool().map_or('-', |value| if value { '1' } else { '0' });
    let line = |row: &Value| {
        let indentation = " ".repeat(row["depth"].as_u64().unwrap() as usize);
        let values: String = items(&row["values"]).iter().map(digit).collect();
        format!("{indentation}{} {values}", string(&row["text"]))
    };
    items(rows).iter().map(line).collect()
}

fn along(editor: &mut Editor, marked: &str) -> Vec<String> {
    let hover = editor.ask_at("hover", marked);
    let (_, section) = string(&hover["contents"]["value"]).rsplit_once("**Along").unwrap();
    section.lines().filter_map(|line| line.strip_prefix("- ")).map(String::from).collect()
}

#[test]
fn a_trace_opens_at_its_decisive_step_and_keeps_the_whole_run() {
    let (mut editor, trace) = shown(CAMPUS, "no_loops");
    assert!(string(&trace["headline"]).starts_with("the packet returns to fra-agg-0"), "{trace}");
    assert_eq!(trace["current"]["step"], trace["decisive"]);
    assert_eq!(trace["opensAt"], trace["decisive"]);
    let (steps, decisive) = (items(&trace["steps"]), trace["decisive"].as_u64().unwrap());
    let [tail] = items(&trace["folds"]) else { panic!("{trace}") };
    assert_eq!(
        json!([tail["kind"], tail["from"], tail["to"]]),
        json!(["tail", decisive + 1, steps.len()])
    );
    assert!(
        steps.iter().all(|step| step["matters"] == (step["number"].as_u64() <= Some(decisive)))
    );

    let violated = editor.with_code("violated").remove(0);
    assert!(string(&violated["message"]).contains(string(&trace["headline"])));
    assert_eq!(violated["data"]["decisive"], decisive);
    assert_eq!(items(&violated["relatedInformation"]).len(), steps.len());
}

#[test]
fn no_upd_is_shown_as_repeating() {
    let (mut editor, trace) = shown(CAMPUS, "no_loops");
    let related = editor.with_code("violated").remove(0)["relatedInformation"].take();
    let first = trace["loopStart"].as_u64().unwrap() as usize - 1;
    for steps in [&trace["steps"], &related] {
        let places = editor.text.show_each(steps, "/location/range");
        assert!(places[..first].iter().any(|place| place.contains("upd")));
        assert!(places[first..].iter().all(|place| !place.contains("upd")), "{places:?}");
    }
}

#[test]
fn the_timeline_has_a_row_for_each_part() {
    let (mut editor, _) = shown(TANK, "dry");
    let timeline = editor.run("adammc/timeline", json!({}));
    let expected = [
        "G (wet -> count(over, idle) <= 1) 0000",
        " wet -> count(over, idle) <= 1 1100",
        "  high | over 0111",
        "   high 0100",
        "   over 0011",
        "  count(over, idle) <= 1 1100",
    ];
    assert_eq!(lines(&timeline["parts"]), expected);
    let comparison = &timeline["parts"][5];
    assert_eq!(comparison["counts"], json!([1.0, 1.0, 2.0, 2.0]));
    assert_eq!(comparison["failing"], true);
    assert_eq!(editor.text.show(&timeline["parts"][2]["location"]["range"]), "5:high | over");
}

#[test]
fn under_a_the_timeline_runs_on_the_chains_clock() {
    let (mut editor, _) = shown(POST, "arrives");
    let timeline = editor.run("adammc/timeline", json!({ "watch": ["A X ditch", "X ditch"] }));
    assert_eq!(
        lines(&timeline["parts"]),
        [
            "A (van & F home) 0000",
            " van & F home -000",
            "  van -100",
            "  F home -000",
            "   home -000"
        ]
    );
    assert_eq!(timeline["ticks"], json!([[1, 2, 3]]));
    assert_eq!(lines(&timeline["watches"][0]["rows"]), ["A X ditch -111", " ditch -011"]);
    assert_eq!(lines(&timeline["watches"][1]["rows"]), ["X ditch 0111", " ditch 0011"]);
}

#[test]
fn a_builtin_shows_the_cases_that_fail() {
    let (mut editor, _) = shown(CAMPUS, "no_loops");
    let timeline = editor.run("adammc/timeline", json!({ "watch": ["F \"fw-primary\""] }));
    assert_eq!(timeline["parts"][0]["text"], "loop_freedom");
    let failing = items(&timeline["parts"]).iter().find(|row| row["failing"] == true).unwrap();
    assert!(string(&failing["text"]).contains(" U G !fra-agg-0"), "{failing}");
    assert_eq!(timeline["watches"][0]["rows"][0]["chain"], 0);
}

#[test]
fn a_watched_formula_that_has_no_values_says_why() {
    let (mut editor, _) = shown(TANK, "dry");
    let timeline =
        editor.run("adammc/timeline", json!({ "watch": ["hgh", "F (", "A low", "wet"] }));
    let errors = each(&json!(items(&timeline["watches"])[..3]), "/error").join("; ");
    assert!(
        errors.starts_with("unknown name `hgh`") && errors.ends_with("this run follows no chain")
    );
    assert_eq!(lines(&timeline["watches"][3]["rows"])[0], "wet 0111");
    editor.run("adammc.closeTrace", json!({}));
    assert!(editor.try_run("adammc/timeline", json!({})).is_err());
}

#[test]
fn a_simulation_leaves_the_future_open() {
    let (mut editor, _) = shown(TANK, "dry");
    editor.run("adammc/simulate", json!({ "model": "Tank", "spec": "dry", "step": 1 }));
    let timeline = editor.run("adammc/timeline", json!({ "watch": ["F over", "F low", "G low"] }));
    let first_rows =
        items(&timeline["watches"]).iter().map(|watch| lines(&watch["rows"]).remove(0));
    // Nothing can mark `low` again, so that much of the future is known.
    assert_eq!(first_rows.collect::<Vec<_>>(), ["F over --", "F low 10", "G low 00"]);
    assert_eq!(timeline["parts"], json!([]));
}

#[test]
fn hover_gives_the_value_of_a_let_a_count_and_a_subformula() {
    let (mut editor, _) = shown(TANK, "dry");
    assert_eq!(along(&mut editor, "let $0wet"), ["true now, at step 2", "true at steps 1–3"]);
    assert_eq!(along(&mut editor, "let $0unused"), ["false now, at step 2", "true at steps 0–1"]);
    assert_eq!(
        along(&mut editor, "$0count"),
        ["2 now, at step 2", "between 1 and 2 along the run"]
    );
    assert_eq!(along(&mut editor, "$0<= 1")[0], "false now, at step 2, with a count of 2");
    editor.run("adammc.goToStep", json!({ "step": 0 }));
    assert_eq!(along(&mut editor, "($0wet")[0], "false now, at step 0");
    assert_eq!(along(&mut editor, "wet $0->")[0], "true now, at step 0");
}

#[test]
fn a_let_that_the_spec_uses_under_a_is_about_the_chain() {
    let (mut editor, trace) = shown(BAGGAGE, "screened");
    let now = format!("true for the chain now, at step {}", trace["decisive"]);
    assert_eq!(along(&mut editor, "let $0loaded")[0], now);
    assert_eq!(along(&mut editor, "A $0F loaded")[0], now);
    editor.run("adammc.goToStep", json!({ "step": 0 }));
    assert_eq!(
        along(&mut editor, "$0W xray")[0],
        "no value at step 0, as the chain has yet to start"
    );
}

#[test]
fn the_fairness_fix_changes_no_more_than_is_needed() {
    let ring = "net N { marked place a, x; place b, y;
        transition on: x -> y; transition off: y -> x; weak transition go: a, y -> b, y;
        spec arrives: F b; }";
    let cases = [
        (BAGGAGE, "delivered", "Make `shift_start` weakly fair", "weak transition shift_start"),
        (ring, "arrives", "Make `go` strongly fair", "; strong transition go"),
    ];
    for (text, spec, title, changed) in cases {
        let (mut editor, trace) = shown(text, spec);
        let is_weak = trace["fairness"]["transitions"][0]["fairness"] == "weak";
        assert_eq!(items(&trace["starved"]).len(), usize::from(is_weak));
        let range = editor.with_code("starved").remove(0)["range"].take();
        let context = json!({ "diagnostics": [], "only": ["quickfix"] });
        let params =
            json!({ "textDocument": { "uri": editor.uri }, "range": range, "context": context });
        let actions = editor.request("textDocument/codeAction", params);
        let fix = items(&actions).iter().find(|action| action["title"] == title).unwrap();
        let edits = &fix["edit"]["documentChanges"][0]["edits"];
        assert_eq!(items(edits).len(), 1);
        editor.apply(edits);
        assert!(editor.text.string.contains(changed));
        assert_eq!(editor.check(spec)["state"], "holds");
    }
}
