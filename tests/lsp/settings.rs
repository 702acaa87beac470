//! Each setting that shapes ABC's work reaches it, and each setting of the manual is read.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::{Value, json};

use crate::manual::{code_in, rows};
use crate::support::*;

#[test]
fn a_bad_value_of_each_setting_gets_a_warning_that_names_it() {
    let table = rows("protocol.md", "| Setting");
    let names: Vec<&str> = table.iter().map(|row| code_in(&row[0])[0]).collect();
    let mut editor = Editor::new(POST);
    editor.configuration = names.iter().map(|&name| (name, json!([[]]))).collect();
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    assert_eq!(editor.check("leaves")["state"], "holds");
    let warnings = json!(editor.all("window/showMessage")).to_string();
    for name in names {
        assert!(warnings.contains(&format!("`adammc.{name}` is ignored")), "{name}: {warnings}");
    }
}

#[test]
fn a_missing_abc_is_hinted_again_once_its_path_changes() {
    let mut editor = Editor::with_settings(POST, json!({ "live": false }));
    for (path, hints) in [("/no/such/abc", 1), ("/no/such/abc", 1), ("/nor/this/abc", 2)] {
        editor.configuration = json!({ "abcPath": path });
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
        editor.check("leaves");
        assert_eq!(editor.all("adammc/abcMissing").len(), hints);
    }
}

/// The commands and the checksum of the circuit that an ABC in the home folder is given.
fn given_to_abc(key: &str, value: Value) -> String {
    let home = tempfile::tempdir().unwrap();
    // A file that this process had open for writing may be busy while other tests fork.
    let script = "#!/bin/sh\necho \"$3 $(cat ./*.aig | cksum)\" > \"$(dirname \"$0\")/log\"";
    let mut writer = Command::new("/bin/sh");
    writer.args(["-c", r#"printf '%s\n' "$0" > abc && chmod +x abc"#, script]);
    assert!(writer.current_dir(&home).status().unwrap().success());

    let mut settings =
        json!({ "live": false, "engine": "abc", "abcPath": "~/abc", "algorithm": ["ic3"] });
    settings[key] = value;
    let mut command = server_command();
    command.env("HOME", home.path());
    let mut client = Client::spawn(command);
    client.initialize(json!({ "capabilities": {}, "initializationOptions": settings }));
    let item = json!({ "uri": "untitled:1", "languageId": "apt", "version": 1, "text": FERRY });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let spec = json!({ "uri": "untitled:1", "model": "Ferry", "spec": "formula" });
    let check = json!({ "command": "adammc.check", "arguments": [spec] });
    client.send_request("workspace/executeCommand", check);
    client.next(|message| message["params"]["diagnostics"][0]["code"] == "unknown");
    std::fs::read_to_string(home.path().join("log")).unwrap()
}

#[test]
fn each_setting_gives_abc_other_work() {
    let mut seen = BTreeSet::new();
    for (key, value) in [
        ("approach", json!("parallel")),
        ("approach", json!("sequential")),
        ("tracking", json!("token")),
        ("encoding", json!("explicit")),
        ("algorithm", json!(["int"])),
        ("simplify", json!(false)),
        ("optimiseGates", json!(false)),
    ] {
        assert!(seen.insert(given_to_abc(key, value)), "{key} has no effect");
    }
}
