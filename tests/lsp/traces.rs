//! Stepping through a counterexample, and the graph that it plays on.

use serde_json::{Value, json};

use crate::support::*;

fn violated(text: &str) -> Editor {
    let mut editor = Editor::new(text);
    assert_eq!(editor.check("arrives")["state"], "violated");
    editor
}

/// Each hint with the word before it.
fn hints(editor: &mut Editor) -> Vec<String> {
    let hints = editor.ask("inlayHint");
    let show = |hint: &Value| {
        let before = &editor.text.string[..editor.text.offset(&hint["position"])];
        format!("{} {}", before.rsplit(' ').next().unwrap(), string(&hint["label"]))
    };
    items(&hints).iter().map(show).collect()
}

#[test]
fn a_trace_carries_all_that_a_client_draws() {
    let mut editor = violated(POST);
    let trace = editor.run("adammc.goToStep", json!({ "step": 2 }));
    assert_eq!(editor.latest("adammc/traceChanged").unwrap()["trace"], trace);
    assert_eq!((&trace["kind"], &trace["spec"]), (&json!("counterexample"), &json!("arrives")));
    assert_eq!(each(&trace["steps"], "/name"), ["send", "lose", "spin"]);
    assert_eq!((&trace["loopStart"], &trace["steps"][2]["inLoop"]), (&json!(3), &json!(true)));
    assert_eq!(each(&trace["chains"][0]["prefix"], "/name"), ["van", "ditch"]);
    assert_eq!(each(&trace["chains"][0]["loop"], "/name"), ["ditch"]);
    assert_eq!(editor.text.show(&trace["failing"]["location"]["range"]), "8:F home");
    assert_eq!(trace["failing"]["step"], 1);

    let current = &trace["current"];
    assert_eq!(editor.text.show(&current["fired"]["location"]["range"]), "5:lose");
    assert_eq!(editor.text.show_each(&current["marking"], "/location/range"), ["2:ditch"]);
    assert_eq!(editor.text.show_each(&current["chains"], "/place/location/range"), ["2:ditch"]);
    assert_eq!(items(&current["chains"][0]["route"]).len(), 2);
    assert_eq!(each(&current["enabled"], "/name"), ["spin"]);
}

#[test]
fn steps_go_round_the_loop_and_stop_at_the_start() {
    let mut editor = violated(&POST.replace(
        "spin: ditch -> ditch { ditch -> ditch; }",
        "tow: ditch -> van { ditch -> van; }",
    ));
    let mut go = |command| editor.run(command, json!({}))["current"]["step"].as_u64().unwrap();
    assert_eq!(["adammc.stepForward"; 5].map(&mut go), [1, 2, 3, 2, 3]);
    assert_eq!(["adammc.stepBack"; 4].map(&mut go), [2, 1, 0, 0]);
    let refusal = editor.try_run("adammc.goToStep", json!({ "step": 4 })).unwrap_err();
    assert_eq!(refusal["message"], "There is no step 4; the last is 3.");
}

#[test]
fn a_run_without_steps_can_be_shown() {
    let mut editor = violated("net N { marked place p; spec arrives: F !p; }");
    let trace = editor.run("adammc.stepForward", json!({}));
    assert_eq!(trace["summary"], "the run stops in the initial marking");
    assert_eq!((&trace["current"]["step"], &trace["loopStart"]), (&json!(0), &Value::Null));
}

#[test]
fn hints_number_the_steps_that_matter_and_the_current_one() {
    let mut editor = violated(POST);
    assert_eq!(hints(&mut editor), ["send step 1", "lose step 2"]);
    let refreshes = editor.all("workspace/inlayHint/refresh").len();
    editor.run("adammc.stepForward", json!({}));
    assert_eq!(hints(&mut editor)[0], "send step ▶1");
    assert_eq!(editor.all("workspace/inlayHint/refresh").len(), refreshes + 1);
    editor.run("adammc.goToStep", json!({ "step": 3 }));
    assert_eq!(hints(&mut editor)[2], "spin step ▶3↻ (loop starts)");
}

#[test]
fn a_comment_edit_keeps_the_step_and_moves_the_ranges() {
    let mut editor = violated(POST);
    editor.run("adammc.goToStep", json!({ "step": 2 }));
    editor.edit(0..0, "// A comment.\n");
    let changed =
        editor.next(|message| message["method"] == "adammc/traceChanged")["params"].clone();
    assert_eq!(changed["version"], editor.version);
    assert_eq!(
        editor.text.show(&changed["trace"]["current"]["fired"]["location"]["range"]),
        "6:lose"
    );
}

#[test]
fn hover_shows_a_place_along_the_trace() {
    let mut editor = violated(POST);
    let hover = editor.ask_at("hover", "home, $0ditch");
    let (_, history) = string(&hover["contents"]["value"]).rsplit_once("---\n\n").unwrap();
    assert_eq!(
        history,
        "**Along the counterexample to arrives**\n\n- empty now, at step 0\n- marked at steps 2–3\n\
         - the chain is here at steps 2–3\n- the loop starts with step 3"
    );
    editor.run("adammc.closeTrace", json!({}));
    assert!(!editor.ask_at("hover", "home, $0ditch").to_string().contains("Along"));
}

#[test]
fn hover_shows_a_switchs_rules_and_packets_along_the_trace() {
    let mut editor = Editor::new(
        &DETOUR
            .replace("a, b, c, d", "a, b, \"c*\", d")
            .replace("-- c", "-- \"c*\"")
            .replace("c --", "\"c*\" --")
            .replace("(c/", "(\"c*\"/"),
    );
    let start = editor.run("adammc/simulate", json!({ "model": "Detour" }));
    for index in [0, 3] {
        editor
            .run("adammc/fire", json!({ "transition": start["current"]["enabled"][index]["id"] }));
    }
    let hover = editor.ask_at("hover", "switch $0a");
    let (_, history) = string(&hover["contents"]["value"]).rsplit_once("---\n\n").unwrap();
    assert_eq!(
        history,
        "**Along the simulation**\n\n- forwards to b at steps 0–1\n- forwards to c\\* at step 2\n\
         - a packet is here at steps 1–2"
    );
}

#[test]
fn the_trace_last_asked_for_is_shown() {
    let mut editor = violated(&POST.replace("F !desk", "G desk"));
    let shown = |editor: &mut Editor| editor.run("adammc/trace", json!({}))["spec"].clone();
    editor.check("leaves");
    assert_eq!(shown(&mut editor), "leaves");
    editor.on_spec("adammc.showTrace", "arrives");
    assert_eq!(shown(&mut editor), "arrives");
    editor.replace("F home", "F G home");
    assert_eq!(shown(&mut editor), "leaves");
    editor.run("adammc.closeTrace", json!({}));
    assert_eq!(shown(&mut editor), Value::Null);
    assert!(editor.try_run("adammc.stepForward", json!({})).is_err());
}

fn name_of<'a>(graph: &'a Value, id: &Value) -> &'a str {
    string(&items(&graph["nodes"]).iter().find(|node| node["id"] == *id).unwrap()["name"])
}

fn edges(graph: &Value, kind: &str) -> Vec<String> {
    let edges = items(&graph["edges"]).iter().filter(|edge| edge["kind"] == kind);
    edges
        .map(|edge| format!("{}>{}", name_of(graph, &edge["from"]), name_of(graph, &edge["to"])))
        .collect()
}

#[test]
fn a_nets_graph_has_its_arcs_transits_and_sources() {
    let mut editor = Editor::new(
        "net N {\nmarked place p;\nplace q, r;\nchain p;\nweak transition t: p -> q unless r { p -> q; new -> q; }\n}",
    );
    let graph = editor.run("adammc/graph", json!({ "model": "N" }));
    assert_eq!(
        editor.text.show_each(&graph["nodes"], "/location/range"),
        ["1:p", "2:q", "2:r", "4:t"]
    );
    assert_eq!(
        (edges(&graph, "arc"), edges(&graph, "inhibitor")),
        (vec!["p>t".into(), "t>q".into()], vec!["r>t".into()])
    );
    let [p, q, _, t] = items(&graph["nodes"]) else { panic!("expected four nodes") };
    assert_eq!([&p["marked"], &p["chain"], &q["marked"]], [true, true, false]);
    assert_eq!(t["fairness"], "weak");
    assert!(items(&t["transits"]).contains(&json!({ "from": p["id"], "to": q["id"] })));
    assert!(items(&t["transits"]).contains(&json!({ "from": null, "to": q["id"] })));
    assert_eq!(items(&graph["focus"]).len(), 4);

    let revision = |editor: &mut Editor| {
        editor.run("adammc/status", json!({}))["models"][0]["revision"].take()
    };
    editor.edit(0..0, "// A comment.\n");
    assert_eq!(revision(&mut editor), graph["revision"]);
    editor.replace("weak", "strong");
    assert_ne!(revision(&mut editor), graph["revision"]);
}

#[test]
fn a_networks_graph_is_its_topology_and_the_trace_plays_on_it() {
    let mut editor = violated(DETOUR);
    let graph = editor.run("adammc/graph", json!({ "model": "Detour" }));
    assert_eq!(each(&graph["nodes"], "/name"), ["a", "b", "c", "d"]);
    assert_eq!(edges(&graph, "link"), ["a>b", "a>c", "b>d", "c>d"]);
    assert_eq!(edges(&graph, "rule"), ["a>b", "a>c", "b>d", "d>b"]);
    let rules = &items(&graph["edges"])[4..];
    let flags = |key| rules.iter().map(|rule| rule[key] == true).collect::<Vec<_>>();
    assert_eq!(
        (flags("initial"), flags("final")),
        (vec![true, false, true, false], vec![false, true, true, false])
    );

    let ids = [each(&graph["nodes"], "/id"), each(&graph["edges"], "/id")].concat();
    let trace = editor.run("adammc/trace", json!({}));
    assert_eq!(each(&trace["current"]["marking"], "/id"), [&rules[0]["id"], &rules[2]["id"]]);
    assert!(each(&trace["steps"], "/target").iter().all(|id| ids.contains(id)));
    assert!(each(&trace["focus"], "").iter().all(|id| ids[..4].contains(id)));
}

#[test]
fn a_large_network_is_focused_on_its_routes() {
    let links: String =
        (1..500).map(|i| format!("switch s{i}; link s{} -- s{i};\n", i - 1)).collect();
    let mut editor = Editor::new(&format!(
        "network N {{ switch s0;\n{links} ingress s7; egress s9; forward s7.fwd(s8); update upd(s8.fwd(s9)); }}"
    ));
    let graph = editor.run("adammc/graph", json!({ "model": "N" }));
    let focus: Vec<&str> = items(&graph["focus"]).iter().map(|id| name_of(&graph, id)).collect();
    assert_eq!(focus, ["s7", "s8", "s9"]);
}

#[test]
fn a_check_opens_its_trace_at_the_decisive_step_for_a_client_that_wants_it() {
    let mut capabilities = full_capabilities();
    capabilities["experimental"]["adammc"]["opensAtDecisiveStep"] = true.into();
    let mut editor = Editor::start(json!({ "capabilities": capabilities }));
    editor.open("main.adam", &POST.replace("van & F home", "G !ditch"));
    editor.await_state("arrives", |state| state == "violated");
    assert_eq!(editor.run("adammc/trace", json!({}))["current"]["step"], 0);
    editor.check("arrives");
    let trace = editor.run("adammc/trace", json!({}));
    assert_eq!((&trace["decisive"], &trace["current"]["step"]), (&json!(2), &json!(2)));
}
