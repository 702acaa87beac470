//! Each editing feature once, through the protocol. `adammc_ide` tests them in depth.

use serde_json::{Value, json};

use crate::support::*;

/// Each token's text, type and modifier.
pub(crate) fn tokens(editor: &mut Editor) -> Vec<String> {
    let data: Vec<usize> =
        serde_json::from_value(editor.ask("semanticTokens/full")["data"].take()).unwrap();
    let legend = &editor.offered["semanticTokensProvider"]["legend"];
    let (mut line, mut start) = (0, 0);
    let show = |token: &[usize]| {
        (line, start) = (line + token[0], if token[0] == 0 { start } else { 0 } + token[1]);
        let at = |character: usize| json!({ "line": line, "character": character });
        let text = editor.text.slice(&json!({ "start": at(start), "end": at(start + token[2]) }));
        let modifier = if token[4] == 1 { string(&legend["tokenModifiers"][0]) } else { "" };
        format!("{text} {} {modifier}", string(&legend["tokenTypes"][token[3]]))
            .trim_end()
            .to_owned()
    };
    data.chunks(5).map(show).collect()
}

fn rename(editor: &mut Editor, marked: &str, name: &str) -> Result<Value, Value> {
    let mut params = editor.at(marked);
    params["newName"] = name.into();
    editor.try_request("textDocument/rename", params)
}

#[test]
fn hover_shows_docs_in_markdown() {
    let mut editor = Editor::new(
        &POST.replace("    transition send", "    /// Hands it over.\n    transition send"),
    );
    let hover = editor.ask_at("hover", "transition s$0end");
    assert_eq!(hover["contents"]["kind"], "markdown");
    assert!(string(&hover["contents"]["value"]).contains("Hands it over"));
    assert_eq!(editor.text.show(&hover["range"]), "4:send");
}

#[test]
fn names_stay_text_in_markdown() {
    let name = "![x](http://example.invalid) <b> `";
    let mut editor = Editor::new(&format!("net N {{ marked place p; spec \"{name}\": G !p; }}"));
    editor.check(name);
    let hover = editor.ask_at("hover", "place $0p");
    let (_, history) = string(&hover["contents"]["value"]).split_once("Along the").unwrap();
    for (at, special) in history.match_indices(['[', '<', '`']) {
        assert!(history[..at].ends_with('\\'), "{special} is not escaped in {history}");
    }
    assert!(history.contains("example"));
}

#[test]
fn completion_keeps_its_order_and_replaces_the_word() {
    let mut editor = Editor::new(&POST.replace("{ van -> home; }", "{ v }"));
    let completions = editor.ask_at("completion", "{ v$0 }");
    let labels = each(&completions, "/label");
    assert!(labels.contains(&"van") && !labels.contains(&"home"), "{labels:?}");
    assert!(each(&completions, "/sortText").is_sorted());
    assert_eq!(editor.text.show(&completions[0]["textEdit"]["range"]), "4:v");

    let items_of_net = editor.ask_at("completion", "$0spec leaves");
    assert!(items(&items_of_net).iter().any(|item| item["insertTextFormat"] == 2));
}

#[test]
fn a_long_completion_list_is_cut_to_what_fits_the_word() {
    let places: String = (0..2000).rev().map(|i| format!("p{i}, ")).collect();
    let mut editor = Editor::new(&format!("net N {{ place {places}; spec s: F p1; spec t: G ; }}"));
    let list = editor.ask_at("completion", "F p1$0");
    assert_eq!((&list["isIncomplete"], items(&list["items"]).len()), (&json!(true), 200));
    let labels = each(&list["items"], "/label");
    assert!(labels.contains(&"p1") && labels.iter().all(|label| label.starts_with("p1")));
    assert!(each(&editor.ask_at("completion", "G $0;")["items"], "/label").contains(&"deadlock"));
}

#[test]
fn definition_references_and_highlights() {
    let mut editor = Editor::new(POST);
    let definition = editor.ask_at("definition", "F $0home");
    assert_eq!(editor.text.show(&definition["range"]), "2:home");
    let references = editor.ask_at("references", "F $0home");
    assert_eq!(
        editor.text.show_each(&references, "/range"),
        ["2:home", "4:home", "4:home", "8:home"]
    );
    let highlights = editor.ask_at("documentHighlight", "F $0home");
    assert_eq!(items(&highlights).iter().map(|h| &h["kind"]).collect::<Vec<_>>(), [3, 2, 2, 2]);
}

#[test]
fn rename_quotes_where_needed_and_refuses_a_clash() {
    let mut editor = Editor::new(POST);
    assert_eq!(editor.ask_at("prepareRename", "F $0home")["placeholder"], "home");
    assert!(
        string(&rename(&mut editor, "F $0home", "van").unwrap_err()["message"]).contains("van")
    );
    let change = rename(&mut editor, "F $0home", "my home").unwrap()["documentChanges"][0].take();
    assert_eq!(change["textDocument"], json!({ "uri": editor.uri, "version": 1 }));
    assert_eq!(editor.text.with_edits(&change["edits"]), POST.replace("home", "\"my home\""));
}

#[test]
fn document_symbols_are_a_tree() {
    let mut editor = Editor::new(POST);
    let symbols = editor.ask("documentSymbol");
    assert_eq!(each(&symbols, "/name"), ["Post"]);
    let children = editor.text.show_each(&symbols[0]["children"], "/selectionRange");
    assert!(children.contains(&"3:send".to_owned()) && children.contains(&"8:arrives".to_owned()));
}

#[test]
fn workspace_symbols_follow_the_files_on_disk() {
    let mut editor = Editor::new(POST);
    let uris = |editor: &mut Editor| {
        let symbols = editor.request("workspace/symbol", json!({ "query": "arrives" }));
        let mut uris: Vec<String> =
            each(&symbols, "/location/uri").into_iter().map(Into::into).collect();
        uris.sort();
        uris
    };
    editor.write("main.adam", "net Saved {}");
    std::fs::create_dir(editor.path("sub folder")).unwrap();
    editor.write("sub folder/DETOUR.ADAM", DETOUR);
    assert_eq!(uris(&mut editor), [editor.uri.clone(), editor.uri_of("sub folder/DETOUR.ADAM")]);
    std::fs::remove_file(editor.path("sub folder/DETOUR.ADAM")).unwrap();
    assert_eq!(uris(&mut editor), [editor.uri.clone()]);
}

#[test]
fn semantic_tokens_tell_places_from_transitions() {
    let mut editor = Editor::new("net N {\n  place p;\n  transition t: -> p;\n  spec s: p U t;\n}");
    let tokens = tokens(&mut editor);
    assert_eq!(tokens[tokens.len() - 3..], ["p variable", "U keyword", "t function"]);
    assert!(tokens.contains(&"p variable declaration".to_owned()));
    assert_eq!(editor.ask("semanticTokens/range"), editor.ask("semanticTokens/full"));
}

#[test]
fn folds_leave_the_closing_brace_in_sight() {
    let mut editor = Editor::new(&format!("// One.\n// Two.\n{POST}"));
    let folds = editor.ask("foldingRange");
    assert_eq!(items(&folds).len(), 2);
    assert!(items(&folds).contains(&json!({ "startLine": 0, "endLine": 1, "kind": "comment" })));
    assert!(items(&folds).contains(&json!({ "startLine": 2, "endLine": 10 })));
}

#[test]
fn selections_grow_outwards() {
    let mut editor = Editor::new(POST);
    let selections = editor.ask_at("selectionRange", "F h$0ome");
    let chain = std::iter::successors(Some(&selections[0]), |selection| selection.get("parent"));
    let texts: Vec<&str> = chain.map(|selection| editor.text.slice(&selection["range"])).collect();
    assert_eq!(texts[..3], ["home", "F home", "van & F home"]);
}

#[test]
fn formatting_keeps_comments_and_leaves_broken_text_alone() {
    let mut editor = Editor::new("net N{place   p;// Kept.\n}");
    let edits = editor.ask("formatting");
    editor.apply(&edits);
    assert_eq!(editor.text.string, "net N {\n    place p; // Kept.\n}\n");
    assert_eq!(editor.ask("formatting"), json!([]));
    editor.replace("p;", "p, ,");
    assert_eq!(editor.ask("formatting"), Value::Null);
}

#[test]
fn a_quick_fix_comes_with_its_diagnostic() {
    let mut editor = Editor::new(&POST.replace("F home", "F hone"));
    let actions = editor.ask_at("codeAction", "F h$0one");
    let fix =
        items(&actions).iter().find(|action| string(&action["title"]).contains("home")).unwrap();
    assert_eq!(fix["diagnostics"], json!(editor.with_code("unknown-name")));
    assert_eq!(editor.text.with_edits(&fix["edit"]["documentChanges"][0]["edits"]), POST);

    let mut params = editor.document();
    params["range"] = fix["diagnostics"][0]["range"].clone();
    params["context"] = json!({ "diagnostics": [], "only": ["refactor"] });
    assert_eq!(editor.request("textDocument/codeAction", params), json!([]));
}

#[test]
fn an_apt_file_converts_to_a_new_adam_file_with_the_same_verdict() {
    let mut editor = Editor::new("");
    editor.write("ferry.adam", "// Somebody's work.");
    editor.open("ferry.apt", FERRY);
    let verdict = editor.check("formula")["state"].take();
    let actions = editor.ask_at("codeAction", "$0.places");
    assert_eq!(each(&actions, "/title"), ["Convert to ferry-2.adam"]);
    let changes = &actions[0]["edit"]["documentChanges"];
    assert_eq!(changes[0], json!({ "kind": "create", "uri": editor.uri_of("ferry-2.adam") }));
    editor.open("ferry-2.adam", string(&changes[1]["edits"][0]["newText"]));
    assert_eq!(editor.check("formula")["state"], verdict);
}
