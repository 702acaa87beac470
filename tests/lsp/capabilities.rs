//! A client gets nothing that it did not announce.

use serde_json::{Value, json};

use crate::support::*;

fn minimal(capabilities: Value, text: &str) -> Editor {
    let settings = json!({ "abcPath": "/no/such/abc" });
    let mut editor =
        Editor::start(json!({ "capabilities": capabilities, "initializationOptions": settings }));
    editor.open("main.adam", text);
    editor
}

#[test]
fn a_minimal_client_gets_only_diagnostics_and_messages() {
    let mut editor = minimal(json!({}), POST);
    editor.on_spec("adammc.check", "arrives");
    editor.await_code("violated");
    editor.run("adammc.stepForward", json!({}));
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": {} }));
    editor.replace("F home", "F ditch");
    editor.close();
    editor.request("shutdown", Value::Null);

    let received = json!(editor.received);
    let mut methods = each(&received, "/method");
    methods.sort_unstable();
    methods.dedup();
    assert_eq!(methods, ["textDocument/publishDiagnostics", "window/showMessage"]);
    let [hint] = editor.all("window/showMessage")[..] else { panic!("expected one hint") };
    assert!(
        string(&hint["message"]).starts_with("ABC was not found at /no/such/abc. Install it with")
    );
}

#[test]
fn a_minimal_client_gets_only_the_plainest_answers() {
    let text = POST.replace("place van,", "place unused, van,") + "net N { place a, a; }";
    let mut editor = minimal(json!({}), &text);
    assert_eq!(editor.offered["renameProvider"], true);
    assert_eq!(editor.offered["codeActionProvider"], true);
    assert_eq!(editor.ask_at("codeAction", "$0unused"), json!([]));

    let hover = editor.ask_at("hover", "transition $0send");
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(!string(&hover["contents"]["value"]).contains("```"));

    let completions = editor.ask_at("completion", "$0spec leaves");
    assert!(!items(&completions).is_empty());
    for completion in items(&completions) {
        assert!(completion.get("insertTextFormat").is_none());
        assert!(!string(&completion["textEdit"]["newText"]).contains('$'));
        assert!(completion["kind"].as_u64().unwrap() <= 18);
    }
    for symbol in items(&editor.ask("documentSymbol")) {
        assert!(symbol.get("location").is_some() && symbol.get("children").is_none());
        assert!(symbol["kind"].as_u64().unwrap() <= 18);
    }

    let mut params = editor.at("transition $0send");
    params["newName"] = "post".into();
    let rename = editor.request("textDocument/rename", params);
    assert_eq!(rename.as_object().unwrap().keys().collect::<Vec<_>>(), ["changes"]);

    let extras = |editor: &mut Editor| {
        let of_text: Vec<_> =
            editor.diagnostics().into_iter().filter(|d| d["code"] != "violated").collect();
        ["tags", "relatedInformation"].map(|key| of_text.iter().any(|d| d.get(key).is_some()))
    };
    assert_eq!(extras(&mut editor), [false, false]);
    assert_eq!(extras(&mut Editor::new(&text)), [true, true]);
}

#[test]
fn a_client_that_declines_steps_and_data_gets_neither() {
    let declined = json!({ "relatedInformation": false, "dataSupport": false });
    let mut editor = minimal(json!({ "textDocument": { "publishDiagnostics": declined } }), POST);
    let violated = editor.await_code("violated");
    assert_eq!((violated.get("relatedInformation"), violated.get("data")), (None, None));
}

#[test]
fn values_of_a_later_protocol_are_ignored_and_the_others_count() {
    let mut capabilities = full_capabilities();
    for (path, value) in [
        ("/textDocument/hover/contentFormat", json!(["html", "markdown"])),
        (
            "/workspace/workspaceEdit",
            json!({ "resourceOperations": ["copy", "create"], "failureHandling": "retry" }),
        ),
        (
            "/textDocument/completion/completionItem",
            json!({ "documentationFormat": ["html"], "snippetSupport": true }),
        ),
        ("/textDocument/publishDiagnostics/tagSupport/valueSet", json!([1, 99, "new"])),
        ("/textDocument/documentSymbol", json!({ "symbolKind": { "valueSet": [1, 99] } })),
    ] {
        *capabilities.pointer_mut(path).unwrap() = value;
    }
    capabilities["textDocument"]["foldingRange"] =
        json!({ "foldingRangeKind": { "valueSet": ["new"] } });
    capabilities["general"] = json!({ "positionEncodings": ["utf-7", "utf-8"] });
    let mut editor = Editor::start(json!({ "capabilities": capabilities, "trace": "compact" }));
    editor.notify("$/setTrace", json!({ "value": "compact" }));
    editor.open("main.adam", POST);
    assert_eq!(editor.offered["positionEncoding"], "utf-8");
    assert_eq!(editor.ask_at("hover", "place $0desk")["contents"]["kind"], "markdown");

    let mut params = editor.at("$0spec leaves");
    params["range"] = json!({ "start": params["position"], "end": params["position"] });
    let diagnostic = json!({ "range": params["range"], "message": "", "severity": 9, "tags": [9] });
    params["context"] = json!({ "triggerKind": 99, "only": ["new"], "diagnostics": [diagnostic] });
    assert!(editor.request("textDocument/completion", params.clone()).to_string().contains('$'));
    assert_eq!(editor.request("textDocument/codeAction", params), json!([]));
}

#[test]
fn the_manual_names_every_command() {
    let editor = Editor::new("");
    let manual = include_str!("../../docs/protocol.md");
    let documented =
        manual.lines().filter_map(|line| line.strip_prefix("| `adammc.")?.split('`').next());
    let documented: Vec<String> = documented.map(|name| format!("adammc.{name}")).collect();
    assert_eq!(each(&editor.offered["executeCommandProvider"]["commands"], ""), documented);
}
