//! After any sequence of edits the server knows what it would after a fresh open.

use serde_json::{Value, json};

use crate::support::*;

const PIECES: &[&str] = &[
    " ",
    "\n",
    "\r\n",
    ";",
    ",",
    "{",
    "}",
    "(",
    ")",
    "\"",
    "//",
    "/*",
    "*/",
    "𝔸",
    "é",
    "->",
    "a",
    "van",
    "place x;",
    "spec z: F a;",
    "net M {",
    "weak ",
    "G ",
    " & ",
    "let l = true;",
    ".places",
];

fn observe(editor: &mut Editor) -> Value {
    let features =
        ["codeLens", "documentSymbol", "semanticTokens/full", "foldingRange", "formatting"];
    let answers = features.map(|feature| editor.ask(feature));
    let mut status = editor.run("adammc/status", json!({}));
    status["version"].take();
    json!([answers, status, editor.diagnostics()])
}

fn random_edit(
    editor: &mut Editor,
    random: &mut fastrand::Rng,
) -> (std::ops::Range<usize>, String) {
    let text = &editor.text.string;
    let is_position = |&at: &usize| text.is_char_boundary(at) && !text[..at].ends_with('\r');
    let positions: Vec<usize> = (0..=text.len()).filter(is_position).collect();
    let first = random.usize(..positions.len());
    let length = *random.choice(&[0, 0, 0, 1, 2, 30]).unwrap();
    let (start, end) = (positions[first], positions[(first + length).min(positions.len() - 1)]);
    let new = if random.u8(..4) == 0 { "" } else { random.choice(PIECES).unwrap() };
    let undo = (start..start + new.len(), text[start..end].to_owned());
    editor.edit(start..end, new);
    undo
}

#[test]
fn random_edits_give_the_same_result_as_a_fresh_open() {
    let both = format!("{POST}{DETOUR}");
    for seed in 0..12 {
        let mut random = fastrand::Rng::with_seed(seed);
        let encoding = if seed % 2 == 0 { "utf-8" } else { "utf-16" };
        let mut capabilities = full_capabilities();
        capabilities["general"] = json!({ "positionEncodings": [encoding] });
        let params =
            json!({ "capabilities": capabilities, "initializationOptions": { "live": false } });
        let (name, text) =
            [("a.adam", &*both), ("a.adam", AIRPORT), ("a.apt", FERRY)][seed as usize % 3];
        let mut editor = Editor::start(params.clone());
        editor.open(name, text);

        let mut history = Vec::new();
        for round in 0..5 {
            for _ in 0..8 {
                // Undoing keeps the text close to one without errors.
                match history.pop_if(|_| random.bool()) {
                    Some::<(_, String)>((range, text)) => editor.edit(range, &text),
                    None => history.push(random_edit(&mut editor, &mut random)),
                }
                if random.bool() {
                    editor.diagnostics();
                }
            }
            let mut fresh = Editor::start(params.clone());
            fresh.open_uri(&editor.uri, "", &editor.text.string);
            let text = editor.text.string.clone();
            assert_eq!(
                observe(&mut editor),
                observe(&mut fresh),
                "seed {seed}, round {round}:\n{text}"
            );
        }
    }
}

#[test]
fn the_changes_of_one_notification_apply_in_order() {
    let mut editor = Editor::new("nonsense");
    let at = |line: u32, character: u32| {
        let position = json!({ "line": line, "character": character });
        json!({ "start": position, "end": position })
    };
    let changes = json!([
        { "text": "net N {}" },
        { "range": at(0, 7), "text": "\rmarked place p;\n" },
        { "range": at(2, 0), "text": "spec s: p;" },
    ]);
    let params =
        json!({ "textDocument": { "uri": editor.uri, "version": 2 }, "contentChanges": changes });
    editor.notify("textDocument/didChange", params);
    assert_eq!(editor.status("s")["range"]["start"], json!({ "line": 2, "character": 5 }));
}
