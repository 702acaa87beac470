//! Positions in UTF-8 and UTF-16, with characters of every width and CRLF in the text.

use serde_json::{Value, json};

use crate::support::*;

const WIDE: &str = "net Wide {\r\n    /* 𝔸 */ marked place café; place \"𝔹 ∧\", end;\r\n    \
    /* 𝔸𝔸 */ transition über: café -> \"𝔹 ∧\" { new -> \"𝔹 ∧\"; }\r\n    \
    spec s: 𝔸 (\"𝔹 ∧\" ∧ ◇ end);\r\n}\r\n";

fn in_both_encodings(test: impl Fn(Editor)) {
    for (announced, chosen) in [
        (json!(["utf-16", "utf-8"]), "utf-8"),
        (json!(["utf-32"]), "utf-16"),
        (Value::Null, "utf-16"),
    ] {
        let mut capabilities = full_capabilities();
        capabilities["general"] = json!({ "positionEncodings": announced });
        let settings = json!({ "live": false, "engine": "explicit" });
        let mut editor = Editor::start(
            json!({ "capabilities": capabilities, "initializationOptions": settings }),
        );
        assert_eq!(editor.offered["positionEncoding"], chosen);
        editor.open("wide.adam", WIDE);
        test(editor);
    }
}

#[test]
fn edits_and_diagnostics() {
    in_both_encodings(|mut editor| {
        editor.replace("◇ end", "◇ énde𝔹");
        let errors = json!(editor.with_code("unknown-name"));
        assert_eq!(editor.text.show_each(&errors, "/range"), ["3:énde𝔹"]);
        editor.replace("end;\r\n", "\r\nénde𝔹;\r\n");
        assert!(editor.diagnostics().iter().all(|diagnostic| diagnostic["severity"] != 1));
    });
}

#[test]
fn counterexamples_and_hints() {
    in_both_encodings(|mut editor| {
        editor.check("s");
        let steps = editor.with_code("violated").remove(0)["relatedInformation"].take();
        assert_eq!(editor.text.show_each(&steps, "/location/range"), ["2:über"]);
        let trace = editor.run("adammc.stepForward", json!({}));
        assert_eq!(
            editor.text.show_each(&trace["current"]["marking"], "/location/range"),
            ["1:\"𝔹 ∧\""]
        );
        assert_eq!(editor.text.show(&trace["failing"]["location"]["range"]), "3:◇ end");
        assert_eq!(editor.ask("inlayHint")[0]["position"], editor.at("über$0")["position"]);
    });
}

#[test]
fn navigation_and_tokens() {
    in_both_encodings(|mut editor| {
        let definition = editor.ask_at("definition", "◇ e$0nd");
        assert_eq!(editor.text.show(&definition["range"]), "1:end");
        let hover = editor.ask_at("hover", "über: caf$0é");
        assert_eq!(editor.text.show(&hover["range"]), "2:café");
        let tokens = crate::editing::tokens(&mut editor);
        for token in ["über function declaration", "𝔸 keyword", "end variable"] {
            assert!(tokens.contains(&token.to_owned()), "{token} is not in {tokens:?}");
        }
    });
}
