//! A network that takes its switches and links from a topology file.

use serde_json::json;

use crate::support::*;

const MAIN: &str = "network N from \"t.gml\" {
    ingress a;
    egress b;
    forward a.fwd(b);
    spec arrives: connectivity;
}
";
const GML: &str =
    r#"graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] ]"#;

fn holding() -> Editor {
    let mut editor = Editor::new("");
    editor.write("t.gml", GML);
    editor.edit(0..0, MAIN);
    assert_eq!(editor.check("arrives")["state"], "holds");
    editor
}

#[test]
fn a_change_of_the_topology_withdraws_the_verdict() {
    let mut editor = holding();
    editor.write("t.gml", &GML.replace("target 1", "target 0"));
    editor.await_state("arrives", |state| state == "unchecked");
    editor.await_code("missing-link");
    editor.write("t.gml", "graph [ node [");
    assert_eq!(
        editor.await_code("import")["relatedInformation"][0]["location"]["uri"],
        editor.uri_of("t.gml")
    );
    editor.write("t.gml", GML);
    editor.await_state("arrives", |state| state == "holds");
}

#[test]
fn the_path_and_the_switches_lead_to_the_file() {
    let mut editor = holding();
    editor.write("other.graphml", "");
    editor.write("net.pnml", "");
    let offered = editor.ask_at("completion", "\"$0t.gml");
    assert_eq!(each(&offered, "/label"), ["other.graphml", "t.gml"]);
    for cursor in ["\"$0t.gml", "ingress $0a"] {
        assert_eq!(editor.ask_at("definition", cursor)["uri"], editor.uri_of("t.gml"));
    }
    assert!(editor.ask_at("hover", "\"$0t.gml").to_string().contains("Switches: 2"));
    let mut params = editor.at("ingress $0a");
    params["newName"] = json!("entry");
    let refusal = editor.try_request("textDocument/rename", params).unwrap_err();
    assert!(string(&refusal["message"]).contains("topology file"), "{refusal}");
}
