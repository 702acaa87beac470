//! PNML and network files, opened as they are.

use serde_json::json;

use crate::support::{Editor, each, string};

const DOOR: &str = "<pnml><net id='Front door'>
    <place id='n1' name='shut' initialMarking='1'/><transition id='push' guard='unlocked'/>
    <arc source='n1' target='push'/></net></pnml>";

/// Takes the document's one action. Returns its title, and leaves the new file open.
fn start_adam_file(editor: &mut Editor, cursor: &str, name: &str) -> String {
    let actions = editor.ask_at("codeAction", cursor);
    let [title] = each(&actions, "/title")[..] else { panic!("{actions}") };
    let changes = &actions[0]["edit"]["documentChanges"];
    assert_eq!(changes[0], json!({ "kind": "create", "uri": editor.uri_of(name) }));
    editor.open(name, string(&changes[1]["edits"][0]["newText"]));
    editor.request("workspace/executeCommand", actions[0]["command"].clone());
    assert_eq!(editor.latest("window/showDocument").unwrap()["uri"], editor.uri_of(name));
    title.to_owned()
}

#[test]
fn pnml_gets_diagnostics_and_a_file_that_imports_it() {
    let mut editor = Editor::new("");
    editor.write("door.pnml", DOOR);
    editor.open_uri(&editor.uri_of("door.pnml"), "xml", DOOR);
    let warning = editor.await_code("pnml");
    assert_eq!(editor.text.slice(&warning["range"]), "guard='unlocked'");
    assert_eq!(start_adam_file(&mut editor, "$0<arc", "door.adam"), "Write specs in door.adam");
    assert_eq!(editor.check("no_deadlock")["state"], "violated");
    editor.replace("!deadlock", "(shut | deadlock)");
    assert_eq!(editor.check("no_deadlock")["state"], "holds");
}

#[test]
fn pnml_that_cannot_be_imported_is_written_out() {
    let mut editor = Editor::new("");
    editor.open_uri(&editor.uri_of("door.xml"), "xml", DOOR);
    assert_eq!(start_adam_file(&mut editor, "$0<arc", "door.adam"), "Convert to door.adam");
    assert_eq!(editor.check("no_deadlock")["state"], "violated");
}

#[test]
fn a_network_file_gets_diagnostics_and_then_specs() {
    let mut editor = Editor::new("");
    let network = ".switches a b .connections .ingress={a} .egress={b} .forwarding a.fwd(b)";
    editor.open_uri(&editor.uri_of("pair.sdn"), "apt", network);
    editor.await_code("missing-link");
    assert_eq!(editor.ask_at("codeAction", "$0.switches"), json!([]));
    editor.replace(".connections", ".connections a b");
    start_adam_file(&mut editor, "$0.switches", "pair.adam");
    assert_eq!(editor.check("arrives")["state"], "holds");
}
