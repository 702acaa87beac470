//! No edit lands on a text that it was not made for, and no message claims one that did not land.

use serde_json::{Value, json};

use crate::plans::{HOLE, action, await_message, start_planning};
use crate::support::{Editor, FERRY, full_capabilities, items};

const PLAN: &str = "The plan for `Hole` has 3 batches, 1 drain: \
    upd(c.fwd(d/-)) >> upd(a.fwd(c/b)) >> drain >> upd(b.fwd(-/d)).";

/// `workspace_edit` replaces what the client announces of edits.
fn client(name: &str, workspace_edit: Value) -> Editor {
    let mut capabilities = full_capabilities();
    capabilities["experimental"] = Value::Null;
    capabilities["workspace"]["workspaceEdit"] = workspace_edit;
    let actions = &mut capabilities["textDocument"]["codeAction"];
    actions["dataSupport"] = true.into();
    actions["resolveSupport"] = json!({ "properties": ["edit"] });
    Editor::start(json!({
        "clientInfo": { "name": name },
        "capabilities": capabilities,
        "initializationOptions": { "live": false, "engine": "explicit" },
    }))
}

fn neovim() -> Editor {
    client("Neovim", json!({ "resourceOperations": ["create"] }))
}

/// Plans, and gives the server's request for the edit.
fn requested_edit(editor: &mut Editor) -> Value {
    start_planning(editor);
    editor.next(|message| message["method"] == "workspace/applyEdit").clone()
}

fn answer(editor: &mut Editor, request: &Value, field: &str, value: Value) {
    editor.send_body(&json!({ "jsonrpc": "2.0", "id": request["id"], field: value }).to_string());
}

#[test]
fn a_plan_that_the_client_does_not_apply_is_not_called_written() {
    let answers = [
        (Some(("result", json!({ "applied": false }))), "the editor refused the edit."),
        (
            Some(("result", json!({ "applied": false, "failureReason": "locked" }))),
            "the editor refused the edit (locked).",
        ),
        (
            Some(("error", json!({ "code": -32603, "message": "no" }))),
            "the editor refused the edit.",
        ),
        (None, "far as the editor has told."),
    ];
    for (reply, cause) in answers {
        let mut editor = Editor::new(HOLE);
        let request = requested_edit(&mut editor);
        if let Some((field, value)) = reply {
            answer(&mut editor, &request, field, value);
        }
        let message = await_message(&mut editor);
        assert!(
            message.starts_with(&format!("Nothing was written, as {cause} {PLAN}")),
            "{message}"
        );
    }
}

#[test]
fn only_a_client_that_checks_versions_is_taken_at_its_word() {
    let mut editor = Editor::new(HOLE);
    let request = requested_edit(&mut editor);
    answer(&mut editor, &request, "result", json!({ "applied": true }));
    assert_eq!(await_message(&mut editor), "`Hole` is safe with 3 batches, 1 drain.");

    let mut editor = neovim();
    editor.open("main.adam", HOLE);
    let request = requested_edit(&mut editor);
    assert_eq!(request["params"]["edit"]["documentChanges"][0]["textDocument"]["version"], 1);
    answer(&mut editor, &request, "result", json!({ "applied": true }));
    editor.edit(0..0, "// typed\n");
    assert!(await_message(&mut editor).starts_with("Nothing was written, as the text changed"));
}

#[test]
fn a_client_without_versions_gets_the_plan_as_a_quick_fix() {
    let mut editor = client("plain", json!({}));
    editor.open("main.adam", HOLE);
    start_planning(&mut editor);
    let message = await_message(&mut editor);
    assert!(message.starts_with("Nothing was written") && message.contains(PLAN), "{message}");
    assert!(editor.all("workspace/applyEdit").is_empty());

    let early = action(&mut editor, "update", "Write the plan").unwrap();
    assert_eq!(early.get("edit"), None);
    editor.edit(0..0, "// typed\n");
    assert_eq!(editor.request("codeAction/resolve", early).get("edit"), None);
    assert!(
        editor.all("window/showMessage")[1]["message"].to_string().contains("a file has changed")
    );

    let fix = action(&mut editor, "update", "Write the plan").unwrap();
    let edits = editor.request("codeAction/resolve", fix)["edit"]["changes"][&editor.uri].take();
    editor.apply(&edits);
    assert!(
        editor.text.string.contains("forward a.fwd(b), b.fwd(d);\n    update upd(c.fwd(d/-))\n")
    );
    assert_eq!(action(&mut editor, "update", "Write the plan"), None);
}

#[test]
fn a_conversion_does_not_empty_a_file_that_has_appeared_since_it_was_offered() {
    let mut editor = neovim();
    editor.open("ferry.apt", FERRY);
    let actions = editor.ask_at("codeAction", "$0.name");
    let conversion = items(&actions).iter().find(|it| it["kind"] == "refactor.rewrite").unwrap();
    assert_eq!(conversion.get("edit"), None);
    let resolved = editor.request("codeAction/resolve", conversion.clone());
    assert_eq!(resolved["edit"]["documentChanges"][0]["kind"], "create");

    editor.write("ferry.adam", "// mine\n");
    let resolved = editor.request("codeAction/resolve", conversion.clone());
    assert_eq!((resolved.get("edit"), resolved.get("command")), (None, None));
}

#[test]
fn a_rename_leaves_a_closed_file_alone_if_the_client_has_to_guess_its_encoding() {
    let net = "// café\n.places p .initial_marking {p}";
    let latin_1: Vec<u8> = net.chars().map(|c| c as u8).collect();
    let utf_16: Vec<u8> = net.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = [&b"\xFF\xFE"[..], &utf_16].concat();
    for (bytes, is_refused) in [(latin_1, true), (utf_16, true), (marked, false)] {
        let mut editor = neovim();
        std::fs::write(editor.path("n.apt"), bytes).unwrap();
        editor.open("m.adam", "net N from \"n.apt\" { spec s: G p; }");
        let mut params = editor.at("G $0p");
        params["newName"] = "q".into();
        let answer = editor.try_request("textDocument/rename", params);
        let says_why = |error: &Value| error["message"].to_string().contains("open it first");
        assert_eq!(answer.as_ref().is_err_and(says_why), is_refused, "{answer:?}");
        assert_eq!(answer.is_ok(), !is_refused);
    }
}
