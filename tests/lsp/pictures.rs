//! What a client needs to draw a model legibly: its flow, its counts, and the batches of its update.

use serde_json::{Value, json};

use crate::support::*;

const SORTER: &str = "net N {
    marked place belt, bin, off;
    place on;
    transition put: belt -> belt { new -> belt; belt -> belt; }
    weak transition sort: belt, bin, on -> belt, bin, on { belt -> bin; bin -> bin; }
    transition empty: bin -> bin;
    transition start: off -> on;
    spec sorted: A F bin;
}";

fn graph_of(editor: &mut Editor) -> Value {
    editor.run("adammc/graph", json!({ "model": "N" }))
}

/// A node's name, or an edge as `from>to`.
fn name(graph: &Value, id: &Value) -> String {
    let mut all = items(&graph["nodes"]).iter().chain(items(&graph["edges"]));
    let found = all.find(|item| item["id"] == *id).unwrap();
    match found["name"].as_str() {
        Some(name) => name.to_owned(),
        None => format!("{}>{}", name(graph, &found["from"]), name(graph, &found["to"])),
    }
}

fn names(graph: &Value, ids: &Value) -> Vec<String> {
    items(ids).iter().map(|id| name(graph, id)).collect()
}

fn having(graph: &Value, list: &str, key: &str, value: impl Into<Value>) -> Vec<String> {
    let value = value.into();
    let chosen = items(&graph[list]).iter().filter(|item| item[key] == value);
    chosen.map(|item| name(graph, &item["id"])).collect()
}

#[test]
fn the_flow_is_the_arcs_that_move_or_end_chains() {
    let mut editor = Editor::new(SORTER);
    let graph = graph_of(&mut editor);
    assert_eq!(names(&graph, &graph["flow"]), ["put", "belt", "sort", "bin", "empty"]);
    assert_eq!(having(&graph, "edges", "chains", "move"), ["put>belt", "belt>sort", "sort>bin"]);
    assert_eq!(having(&graph, "edges", "chains", "end"), ["bin>empty"]);
    assert_eq!(having(&graph, "edges", "read", false), ["off>start", "start>on"]);
    assert_eq!(having(&graph, "nodes", "enabled", false), ["sort"]);

    editor.replace("place on;", "place on; stranded wait;");
    let graph = graph_of(&mut editor);
    assert_eq!(names(&graph, &graph["flow"]), ["put", "belt", "sort", "bin"]);
}

#[test]
fn chains_that_go_nowhere_make_no_flow() {
    let text = "net N { marked place p; chain p; transition t: p -> p { p -> p; } }";
    assert_eq!(graph_of(&mut Editor::new(text))["flow"], json!([]));
}

#[test]
fn an_update_comes_as_its_batches_and_drains() {
    let graph = graph_of(&mut Editor::new(
        "network N {
            switch a, b, c; link a -- b, b -- c, a -- c; ingress a; egress c;
            forward a.fwd(b), b.fwd(c);
            update upd(a.fwd(c/b)) >> drain >> upd(b.fwd(-/c));
        }",
    ));
    assert_eq!(each(&graph["stages"], "/kind"), ["batch", "drain", "batch"]);
    let [first, last] = [0, 2].map(|stage| &graph["stages"][stage]["changes"][0]);
    assert_eq!(first["title"], "a now forwards to c instead of b");
    let parts = ["switch", "added", "removed"].map(|part| name(&graph, &first[part]));
    assert_eq!(parts, ["a", "a>c", "a>b"]);
    assert_eq!((&last["added"], name(&graph, &last["removed"]).as_str()), (&Value::Null, "b>c"));
}

fn counterexample(editor: &mut Editor, spec: &str) -> Value {
    assert_eq!(editor.check(spec)["state"], "violated");
    editor.run("adammc.showTrace", json!({ "model": "N", "spec": spec }))
}

#[test]
fn the_crux_of_a_stuck_chain_is_what_bars_its_way() {
    let mut editor =
        Editor::new(&SORTER.replace("off -> on;", "off -> on; weak transition tick: off -> off;"));
    let (trace, graph) = (counterexample(&mut editor, "sorted"), graph_of(&mut editor));
    assert_eq!(names(&graph, &trace["named"]), ["bin"]);
    let crux = names(&graph, &trace["crux"]);
    assert!(crux.windows(4).any(|part| part == ["belt", "sort", "on", "start"]), "{crux:?}");
    assert!(!crux.contains(&"empty".to_owned()), "{crux:?}");
}

#[test]
fn markings_have_counts_and_arcs_weights() {
    let mut editor = Editor::new(
        r#"net N { bounded; marked place 7*p as "stock"; transition t: 3*p -> unless 9*p;  }"#,
    );
    let graph = graph_of(&mut editor);
    editor.run("adammc/simulate", json!({ "model": "N" }));
    let trace = editor.run("adammc/fire", json!({ "transition": graph["nodes"][1]["id"] }));
    assert_eq!(
        (&graph["nodes"][0]["label"], &graph["nodes"][0]["tokens"]),
        (&json!("stock"), &json!(7))
    );
    assert_eq!([&graph["edges"][0]["weight"], &graph["edges"][1]["weight"]], [3, 9]);
    assert_eq!(trace["current"]["marking"][0]["tokens"], 4);
}

#[test]
fn a_dropped_packet_keeps_its_last_switch() {
    let mut editor = Editor::new(
        "network N {
            switch a, b, c; link a -- b, b -- c; ingress a; egress c; unmatched drop;
            forward a.fwd(b);
            spec arrives: connectivity;
            spec no_drops: drop_freedom;
        }",
    );
    let (trace, graph) = (counterexample(&mut editor, "arrives"), graph_of(&mut editor));
    let packet = &trace["current"]["chains"][0];
    assert_eq!(
        (&packet["dropped"], name(&graph, &packet["route"][1]).as_str()),
        (&json!(true), "b")
    );
    assert_eq!(names(&graph, &trace["named"]), ["c"]);
    assert_eq!(counterexample(&mut editor, "no_drops")["named"], json!([]));
}

#[test]
fn without_a_chain_the_loop_is_the_crux() {
    let mut editor = Editor::new(
        "net N {
            marked place a; place b, c, d, goal;
            transition ab: a -> b; transition bc: b -> c; transition cd: c -> d; transition da: d -> a;
            transition leave: a -> goal;
            spec s: F goal;
        }",
    );
    let (trace, graph) = (counterexample(&mut editor, "s"), graph_of(&mut editor));
    assert_eq!(trace["opensAt"], 1);
    let mut crux = names(&graph, &trace["crux"]);
    crux.sort();
    assert_eq!(crux, ["ab", "b", "bc", "c", "cd", "d", "da", "goal", "leave"]);
}
