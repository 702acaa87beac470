//! The editing features on families, on labels, and in the original tool's files.

use serde_json::json;

use crate::editing::tokens;
use crate::support::*;

fn hover(editor: &mut Editor, marked: &str) -> String {
    string(&editor.ask_at("hover", marked)["contents"]["value"]).to_owned()
}

fn completions(editor: &mut Editor, marked: &str) -> Vec<String> {
    each(&editor.ask_at("completion", marked), "/label").into_iter().map(String::from).collect()
}

fn renamed(editor: &mut Editor, marked: &str, name: &str) -> String {
    let mut params = editor.at(marked);
    params["newName"] = name.into();
    let edit = editor.request("textDocument/rename", params);
    editor.text.with_edits(&edit["documentChanges"][0]["edits"])
}

#[test]
fn a_family_is_one_name_and_hovers_give_values_and_instances() {
    let text = "net N { const SIZE = 2 + 1; marked place seat[0..SIZE];
        for i in 0..SIZE { transition t[i]: seat[i] -> ; }
        spec s: G seat[1]; }";
    let mut editor = Editor::new(text);
    assert_eq!(renamed(&mut editor, "G $0seat", "chair"), text.replace("seat", "chair"));
    let references = editor.ask_at("references", "G $0seat");
    assert_eq!(editor.text.show_each(&references, "/range"), ["0:seat", "1:seat", "2:seat"]);
    let offered = completions(&mut editor, "G se$0at");
    assert!(offered.iter().any(|label| label.starts_with("seat")), "{offered:?}");
    assert!(hover(&mut editor, "0..$0SIZE").contains("const SIZE = 3"));
    assert!(hover(&mut editor, "transition $0t").contains("This line has 3 instances."));
}

#[test]
fn the_labels_of_an_imported_file_show_in_completion_hover_and_the_graph() {
    let pnml = "<pnml><net><place id='n1' name='start' initialMarking='1'/>
        <transition id='n2' name='check form'/><arc source='n1' target='n2'/></net></pnml>";
    let apt = r#".places n1[label="start"] .transitions n2[label="check form"]
        .flows n2: {n1} -> {} .initial_marking {n1}"#;
    let mut editor = Editor::new("");
    for (file, net) in [("form.pnml", pnml), ("form.apt", apt)] {
        editor.write(file, net);
        editor.open(&format!("{file}.adam"), &format!("net N from \"{file}\" {{ spec s: F n2; }}"));
        let offered = completions(&mut editor, "F $0n2");
        assert!(["start", "\"check form\""].iter().all(|it| offered.contains(&(*it).into())));
        assert!(hover(&mut editor, "F $0n2").contains("check form"));
        let graph = editor.run("adammc/graph", json!({ "model": "N" }));
        assert_eq!(each(&graph["nodes"], "/label"), ["start", "check form"]);
    }
}

#[test]
fn an_apt_file_has_the_editing_features() {
    let mut editor = Editor::new("");
    editor.open("ferry.apt", FERRY);
    assert!(hover(&mut editor, "F $0island").contains("island"));
    assert!(completions(&mut editor, "cross: {$0quay").contains(&"quay".to_owned()));
    let definition = editor.ask_at("definition", "F $0island");
    assert_eq!(editor.text.show(&definition["range"]), "7:island");
    for feature in ["references", "documentHighlight"] {
        let found = editor.ask_at(feature, "F $0island");
        assert_eq!(items(&found).len(), FERRY.matches("island").count(), "{feature}");
    }
    assert_eq!(renamed(&mut editor, "F $0island", "isle"), FERRY.replace("island", "isle"));
    assert!(editor.ask("documentSymbol").to_string().contains("\"cross\""));
    assert!(tokens(&mut editor).contains(&"cross function declaration".to_owned()));
    assert!(items(&editor.ask("foldingRange")).iter().any(|fold| fold["startLine"] == 5));
    let selection = editor.ask_at("selectionRange", "F is$0land");
    assert_eq!(editor.text.slice(&selection[0]["parent"]["range"]), "F island");

    editor.replace("cross: {", "cross  :{");
    let edits = editor.ask("formatting");
    assert_eq!(editor.text.with_edits(&edits), FERRY);
}

#[test]
fn the_fix_for_fairness_edits_an_apt_file() {
    let mut editor = Editor::new("");
    editor.open("ferry.apt", &FERRY.replace("weakFair=\"true\", ", ""));
    assert_eq!(editor.check("formula")["state"], "violated");
    let actions = editor.ask_at("codeAction", "$0cross[");
    let fix = items(&actions).iter().find(|it| it["title"] == "Make `cross` weakly fair").unwrap();
    editor.apply(&fix["edit"]["documentChanges"][0]["edits"]);
    assert_eq!(editor.check("formula")["state"], "holds");
}

#[test]
fn a_network_file_has_them_too() {
    let text = ".name \"Ring\" .switches s1 s2 s3 .connections s1 s2  s2 s3  s3 s1
        .ingress={s1} .egress={s3} .forwarding s1.fwd(s2) s2.fwd(s3)";
    let mut editor = Editor::new("");
    editor.open_uri(&editor.uri_of("ring.sdn"), "apt", text);
    assert!(hover(&mut editor, "$0s2.fwd").contains("switch s2"));
    assert!(completions(&mut editor, "s1.fwd($0s2").contains(&"s2".to_owned()));
    assert_eq!(renamed(&mut editor, "$0s2.fwd", "hub"), text.replace("s2", "hub"));
    let graph = editor.run("adammc/graph", json!({ "model": "Ring" }));
    assert_eq!(each(&graph["nodes"], "/name"), ["s1", "s2", "s3"]);
}
