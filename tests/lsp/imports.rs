//! Imported files, which may change in the editor, under a watcher, or unnoticed by the client.

use serde_json::json;

use crate::support::*;

const MAIN: &str = "net Door from \"door.apt\" {\n    spec stays: G shut;\n}\n";
const DOOR: &str = ".type LPN\n.places\nshut\nopen\n.transitions\npush\n.flows\n\
                    push: {shut} -> {shut}\n.initial_marking {shut}\n";

/// As long as the other, so that only the content tells them apart.
fn door_that_opens() -> String {
    DOOR.replace("-> {shut}", "-> {open}")
}

fn holding() -> Editor {
    let mut editor = Editor::new("");
    editor.write("door.apt", DOOR);
    editor.edit(0..0, MAIN);
    assert_eq!(editor.check("stays")["state"], "holds");
    editor
}

#[test]
fn a_change_on_disk_withdraws_the_verdict_though_nobody_reports_it() {
    let mut editor = holding();
    editor.write("door.apt", &door_that_opens());
    editor.await_state("stays", |state| state == "unchecked");
    assert_eq!(editor.check("stays")["state"], "violated");
}

#[test]
fn no_answer_is_based_on_an_older_file() {
    let mut editor = holding();
    for _ in 0..5 {
        editor.write("door.apt", &door_that_opens());
        assert_eq!(editor.state("stays"), "unchecked");
        editor.write("door.apt", DOOR);
        assert_eq!(editor.state("stays"), "holds");
    }
}

#[test]
fn a_watcher_is_registered_and_heard() {
    let mut editor = holding();
    let registrations = json!(editor.all("client/registerCapability"));
    assert!(
        each(&registrations, "/registrations/0/method")
            .contains(&"workspace/didChangeWatchedFiles")
    );
    editor.write("door.apt", &door_that_opens());
    let changes = json!({ "changes": [{ "uri": editor.uri_of("door.apt"), "type": 2 }] });
    editor.notify("workspace/didChangeWatchedFiles", changes);
    editor.await_state("stays", |state| state == "unchecked");
}

#[test]
fn unsaved_text_wins_over_the_disk_until_it_is_closed() {
    let mut editor = holding();
    let (main, door) = (editor.uri.clone(), editor.uri_of("door.apt"));
    let item = json!({ "uri": door, "languageId": "apt", "version": 1, "text": DOOR });
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(editor.state("stays"), "holds");

    let change = json!({
        "textDocument": { "uri": door, "version": 2 },
        "contentChanges": [{ "text": door_that_opens() }],
    });
    editor.notify("textDocument/didChange", change);
    editor.await_state("stays", |state| state == "unchecked");
    assert_eq!(editor.check("stays")["state"], "violated");

    (editor.uri, editor.text.string) = (door, door_that_opens());
    assert_eq!(each(&editor.ask("inlayHint"), "/label"), ["step 1"]);
    assert!(editor.ask_at("hover", "shut\n$0open").to_string().contains("marked at step 1"));
    editor.close();
    editor.uri = main;
    editor.await_state("stays", |state| state == "holds");
}

#[test]
fn an_old_revision_of_an_import_does_not_stand_in_for_it() {
    let mut editor = holding();
    let main = editor.uri.clone();
    editor.open_uri(&editor.uri_of("door.apt").replace("file:", "git:"), "apt", &door_that_opens());
    editor.uri = main;
    assert_eq!(editor.state("stays"), "holds");
}

#[test]
fn an_import_may_vanish_and_return() {
    let mut editor = holding();
    std::fs::remove_file(editor.path("door.apt")).unwrap();
    editor.await_state("stays", |state| state == "unchecked");
    let errors = json!(editor.diagnostics());
    assert_eq!(editor.text.show_each(&errors, "/range"), ["0:\"door.apt\""]);
    editor.write("door.apt", DOOR);
    editor.await_state("stays", |state| state == "holds");
}

#[test]
fn steps_and_definitions_lead_into_the_imported_file() {
    let mut editor = holding();
    let door =
        Text::new(&door_that_opens().replace('\n', " ").replacen(" .flows", "\n.flows", 1), false);
    editor.write("door.apt", &format!("\u{FEFF}{}", door.string));
    editor.check("stays");
    let step = editor.with_code("violated").remove(0)["relatedInformation"][0]["location"].take();
    assert_eq!(
        (string(&step["uri"]), door.show(&step["range"])),
        (editor.uri_of("door.apt").as_str(), "0:push".to_owned())
    );
    let definition = editor.ask_at("definition", "G $0shut");
    assert_eq!(
        (&definition["uri"], door.show(&definition["range"])),
        (&step["uri"], "0:shut".to_owned())
    );
}

#[test]
fn a_pnml_import_is_reloaded_too() {
    let pnml = |tokens: u8| {
        format!(
            "<pnml><net id=\"n\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\"><page id=\"g\">\
             <place id=\"shut\"><initialMarking><text>{tokens}</text></initialMarking></place>\
             </page></net></pnml>"
        )
    };
    let mut editor = Editor::with_settings("", json!({}));
    editor.write("door.pnml", &pnml(1));
    editor.edit(0..0, &MAIN.replace(".apt", ".pnml"));
    editor.await_state("stays", |state| state == "holds");
    editor.write("door.pnml", &pnml(0));
    editor.await_state("stays", |state| state == "violated");
}

#[test]
fn a_rename_reaches_the_files_that_import_the_net() {
    let mut editor = Editor::new("");
    editor.write("other.adam", MAIN);
    editor.write("door.apt", DOOR);
    editor.open("door.apt", DOOR);
    let mut params = editor.at("$0shut\n");
    params["newName"] = "closed".into();
    let changes = editor.request("textDocument/rename", params)["documentChanges"].take();
    assert_eq!(
        each(&changes, "/textDocument/uri"),
        [editor.uri_of("door.apt"), editor.uri_of("other.adam")]
    );
    assert_eq!(editor.text.with_edits(&changes[0]["edits"]), DOOR.replace("shut", "closed"));
    assert_eq!(
        Text::new(MAIN, false).with_edits(&changes[1]["edits"]),
        MAIN.replace("shut", "closed")
    );
}
