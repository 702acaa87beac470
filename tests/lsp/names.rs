//! The several names that a client may have for one file.

use serde_json::json;

use crate::support::*;

#[test]
fn uris_are_echoed_as_they_came() {
    let mut editor = Editor::new("");
    let odd = [editor.uri_of("a b é.adam").replace("%20", " "), editor.uri_of("x/../c.adam")];
    let others = ["file://", "FILE://localhost/d.adam", "no URI \"at\" all", ""].map(String::from);
    for uri in odd.into_iter().chain(others) {
        editor.open_uri(&uri, "adam", POST);
        editor.check("arrives");
        let steps = editor.with_code("violated").remove(0)["relatedInformation"].take();
        assert_eq!(each(&steps, "/location/uri"), [&uri; 3]);
        assert_eq!(editor.ask("codeLens")[0]["command"]["arguments"][0]["uri"], uri);
        let mut params = editor.at("transition $0send");
        params["newName"] = "post".into();
        let changes = editor.request("textDocument/rename", params)["documentChanges"].take();
        assert_eq!(each(&changes, "/textDocument/uri"), [&uri]);
    }
}

/// Neovim sends such an edit after `:file`.
#[test]
fn an_edit_to_a_document_that_was_never_opened_leaves_no_verdict_standing() {
    let mut editor = Editor::new(POST);
    editor.check("leaves");
    editor.uri = editor.uri_of("renamed.adam");
    editor.replace("F !desk", "G desk");
    assert_eq!(each(&json!(editor.diagnostics()), "/code"), ["lost-edit"]);
    assert_eq!(editor.ask("codeLens"), json!([]));
}

#[cfg(unix)]
#[test]
fn a_rename_edits_each_real_file_once_whatever_links_lead_to_it() {
    use std::os::unix::fs::symlink;

    const USER: &str = "net Door from \"door.apt\" { spec stays: G shut; }";
    const DOOR: &str = ".type LPN\n.places\nshut\n.initial_marking {shut}\n";
    for (root, folder) in [("link", "real"), ("real", "link"), ("link", "link"), (".", "link")] {
        for (opened, text) in [("door.apt", DOOR), ("main.adam", USER)] {
            let mut editor = Editor::new("");
            std::fs::create_dir_all(editor.path("real/sub")).unwrap();
            symlink("real", editor.path("link")).unwrap();
            symlink("..", editor.path("real/sub/up")).unwrap();
            symlink("door.apt", editor.path("real/alias.apt")).unwrap();
            editor.write("real/door.apt", DOOR);
            editor.write("real/main.adam", USER);
            editor.write("real/sub/other.adam", &USER.replace("door.apt", "../alias.apt"));
            let event = json!({
                "added": [{ "uri": editor.uri_of(root), "name": root }],
                "removed": [{ "uri": editor.uri_of(""), "name": "" }],
            });
            editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
            editor.open(&format!("{folder}/{opened}"), text);

            let mut params = editor.at("$0shut");
            params["newName"] = "closed".into();
            let changes = editor.request("textDocument/rename", params)["documentChanges"].take();
            let uris = each(&changes, "/textDocument/uri");
            let mut names: Vec<_> = uris.iter().filter_map(|uri| uri.rsplit('/').next()).collect();
            names.sort_unstable();
            assert_eq!(names, ["door.apt", "main.adam", "other.adam"], "{root}, {}", editor.uri);
            assert!(uris.contains(&editor.uri.as_str()));
        }
    }
}
