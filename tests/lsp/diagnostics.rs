//! Each code in the manual's table of diagnostics, with its severity and its quick fixes.

use serde_json::{Value, json};

use crate::manual::{code_in, rows};
use crate::support::*;

/// A code, its severity, a model, and what a quick fix makes of the part in `‹›`, if there is one.
type Case = (&'static str, &'static str, &'static str, &'static str);

#[rustfmt::skip]
const CASES: &[Case] = &[
    ("syntax", "error", "net N { spec s: true‹›\n}", ";"),
    ("syntax", "error", "net N { spec s: ‹always› true; }", "G"),
    ("syntax", "error", "net N { place ‹leaf-1; spec s: leaf-1›; }", r#""leaf-1"; spec s: "leaf-1""#),
    ("glued-operators", "error", "net N { spec s: ‹GF› true; }", "G F"),
    ("limit", "error", "net N { place p[0..9999999999]; }", ""),
    ("import", "error", r#"net N from "missing.apt" {}"#, ""),
    ("import", "error", r#"net N from "network.apt" {}"#, ""),
    ("import", "error", r#"net N from "broken.apt" {}"#, ""),
    ("import", "warning", r#"net N from "dead.apt" {}"#, ""),
    ("pnml", "warning", r#"net N from "guarded.pnml" {}"#, ""),
    ("pnml", "error", "<pnml><net></pnml>", ""),
    ("pnml", "warning", GUARDED, ""),
    ("foreign-format", "error", "PLACE a; MARKING a;", ""),
    ("unknown-name", "error", "net N { place queue; spec s: ‹queu›; }", "queue"),
    ("unknown-name", "error", "net N { place a;‹› spec s: a & other; }", "place other;"),
    ("unknown-name", "error", ".places p‹› .transitions t .flows t: {p} -> {other}", "other"),
    ("duplicate-name", "error", "net N { place a, a; }", ""),
    ("misused-name", "error", "net N { place a; spec s: enabled(a); }", ""),
    ("misused-name", "error", "net N { place p[0..2]; spec s: p[0..2]; }", ""),
    ("misused-name", "error", "net N { spec s: connectivity; }", ""),
    ("misused-name", "error", "network N { unmatched drop; spec s: dropped; }", ""),
    ("ambiguous-label", "warning", r#"net N { place a, b as "a"; spec s: a; }"#, ""),
    ("ambiguous-label", "error", r#"net N { place a as "x", b as "x"; transition t: x -> ; }"#, ""),
    ("shadowed-builtin", "warning", "net N { place deadlock; spec s: ‹deadlock›; }", "\"deadlock\""),
    ("repeated", "error", "net N { place a; transition t: a, a -> ; }", ""),
    ("repeated", "error", r#".transitions t[tfl="", tfl=""]"#, ""),
    ("repeated", "warning", "net N { bounded; place a; transition t: a, a -> ; }", ""),
    ("repeated", "warning", "network N { switch a, b; link a -- b, b -- a; }", ""),
    ("transit-mismatch", "error", "net N { place a; transition t: ‹› -> a { a -> a; } }", "a"),
    ("transit-mismatch", "error", "net N { place a; transition t: a -> ‹› { a -> a; } }", "a"),
    ("transit-mismatch", "error", r#".places p .transitions t[tfl="p -> {p}"] .flows t: {p} -> {‹›}"#, "p"),
    ("unmarked-chain", "error", "net N { place a; chain a; }", ""),
    ("unmarked-chain", "warning", ".places p[itfl]", ""),
    ("unsafe-marking", "error", "net N { bounded; marked place 2*a; chain a; }", ""),
    ("factor", "error", "net N {‹› marked place 2*a; }", "bounded;"),
    ("factor", "error", "net N { bounded; place 2*a; }", ""),
    ("suspicious-option", "warning", ".transitions t[‹weakfair›]", "weakFair"),
    ("suspicious-option", "warning", r#".transitions t[weakFair="false"]"#, ""),
    ("cyclic-let", "error", "net N { let a = b; let b = a; }", ""),
    ("cyclic-const", "error", "net N { const K = K + 1; }", ""),
    ("arithmetic", "error", "net N { const K = 1 / 0; }", ""),
    ("arithmetic", "error", "net N { const K = 9223372036854775807 + 1; }", ""),
    ("arithmetic", "error", "net N { for i in 0..2 if i { place p[i]; } }", ""),
    ("arithmetic", "error", "net N { place a; spec s: a * a > 1; }", ""),
    ("misplaced-a", "error", "net N { spec s: G A true; }", ""),
    ("run-atom-under-a", "error", "net N { spec s: A deadlock; }", ""),
    ("switch-outside-a", "warning", "network N { switch a; spec s: ‹›F a; }", "A"),
    ("place-outside-a", "warning", "net N { marked place a; chain a; spec s: ‹›F a; }", "A"),
    ("start-only", "hint", "net N { place a; possible s: ‹›a; }", "F"),
    ("empty-range", "warning", "net N { place p[0..0]; }", ""),
    ("no-ingress", "warning", "network N { switch a, b; link a -- b;‹› forward a.fwd(b); spec s: A F b; }", "ingress a;"),
    ("no-egress", "warning", "network N { switch a, b; link a -- b;‹› forward a.fwd(b); spec s: connectivity; }", "egress b;"),
    ("no-egress", "warning", r#".options formula="connectivity" .switches a b .connections a b .forwarding a.fwd(b)‹›"#, ".egress={b}"),
    ("missing-link", "error", "network N { switch a, b;‹› forward a.fwd(b); }", "link a -- b;"),
    ("missing-link", "error", "network N { switch a, b;‹› update upd(a.fwd(b)); }", "link a -- b;"),
    ("missing-link", "error", "network N { switch a, b;‹› spec s: hop(a, b); }", "link a -- b;"),
    ("missing-link", "error", ".switches a b .forwarding a.fwd(b)‹›", ".connections a b"),
    ("installed-twice", "error", "network N { switch a, b; link a -- b; forward a.fwd(b); update upd(a.fwd(‹b›)); }", "-/b"),
    ("stuck-update", "warning", "network N { switch a, b; link a -- b; update upd(a.fwd(‹-/b›)); }", "b/-"),
    ("empty-update", "warning", "network N { switch a; update upd(a.fwd(-/-)); }", ""),
    ("misplaced-drain", "error", "network N { switch a, b; link a -- b; update upd(a.fwd(b)) || drain; }", ""),
    ("nothing-dropped", "warning", "network N {‹› spec s: A G !dropped; }", "unmatched drop;"),
    ("stranded-chain", "warning", "net N { marked place a; chain a; transition t: a -> a‹;› }", "{ a -> a; }"),
    ("stranded-chain", "warning", ".places p[itfl] .transitions t‹› .flows t: {p} -> {p} .initial_marking {p}", r#"[tfl="p -> {p}"]"#),
    ("stranded-chain", "hint", "net N { stranded end; marked place a; chain a; transition t: a -> ; }", ""),
    ("no-initial-marking", "warning", "<pnml><net><place id='p'/><transition id='t'/><arc source='p' target='t'/></net></pnml>", ""),
    ("dead-transition", "warning", "net N { place a; transition t: a -> ; }", ""),
    ("unused", "warning", "net N { place a; }", ""),
    ("unused", "warning", "net N { let a = true; }", ""),
    ("unused", "warning", "network N { switch a; }", ""),
];

const GUARDED: &str = "<pnml><net><transition id='t' guard='x'/></net></pnml>";

fn severity(diagnostic: &Value) -> &'static str {
    ["error", "warning", "information", "hint"]
        [diagnostic["severity"].as_u64().unwrap() as usize - 1]
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

/// The text after each quick fix of a diagnostic.
fn fixed_texts(editor: &mut Editor, diagnostic: &Value) -> Vec<String> {
    let mut params = editor.document();
    params["range"] = diagnostic["range"].clone();
    params["context"] = json!({ "diagnostics": [diagnostic], "only": ["quickfix"] });
    let actions = editor.request("textDocument/codeAction", params);
    let edits = items(&actions).iter().filter_map(|it| it.pointer("/edit/documentChanges/0/edits"));
    edits.map(|edits| editor.text.with_edits(edits)).collect()
}

#[test]
fn each_row_of_the_manual_has_cases_for_its_severities_and_its_fix() {
    let table = rows("language.md", "| Code");
    for row in &table {
        let cases: Vec<_> = CASES.iter().filter(|case| case.0 == code_in(&row[0])[0]).collect();
        for severity in row[1].split(", ") {
            assert!(cases.iter().any(|case| case.1 == severity), "{} as {severity}", row[0]);
        }
        assert_eq!(cases.iter().any(|case| !case.3.is_empty()), !row[3].is_empty(), "{}", row[0]);
    }
    assert!(CASES.iter().all(|case| table.iter().any(|row| code_in(&row[0]) == [case.0])));
}

#[test]
fn each_case_gets_its_diagnostic_and_its_fix_settles_it() {
    let mut editor = Editor::new("");
    editor.write("network.apt", ".switches a");
    editor.write("broken.apt", ".places p p");
    editor
        .write("dead.apt", ".places p q .transitions t .flows t: {p} -> {q} .initial_marking {q}");
    editor.write("guarded.pnml", GUARDED);
    for (number, &(code, expected, marked, fix)) in CASES.iter().enumerate() {
        let ending = match marked.as_bytes()[0] {
            b'.' => "apt",
            b'<' => "pnml",
            _ => "adam",
        };
        editor.open(&format!("case{number}.{ending}"), &marked.replace(['‹', '›'], ""));
        let found = editor.with_code(code);
        assert_eq!(found.iter().map(severity).collect::<Vec<_>>(), [expected], "{marked}");

        let [before, _, after] = marked.split(['‹', '›']).collect::<Vec<_>>()[..] else {
            continue;
        };
        let wanted = without_spaces(&format!("{before}{fix}{after}"));
        let offered = fixed_texts(&mut editor, &found[0]);
        let fixed = offered.iter().find(|text| without_spaces(text) == wanted);
        let fixed = fixed.unwrap_or_else(|| panic!("{marked} becomes one of {offered:?}"));
        editor.edit(0..editor.text.string.len(), fixed);
        assert_eq!(editor.with_code(code), [] as [Value; 0], "{marked}");
    }
}

#[test]
fn an_error_keeps_only_what_it_concerns_from_being_checked() {
    let mut editor = Editor::new(
        "net A { marked place p; let bad = nowhere; spec uses_it: bad; spec beside_it: G p; }
         net B { place q, q; place idle; spec in_broken_model: true; }
         net C { spec damaged: nowhere & ; spec beside_damage: true; }",
    );
    let codes = json!(editor.diagnostics());
    assert_eq!(each(&codes, "/code"), ["unknown-name", "duplicate-name", "syntax"]);
    for (model, spec) in [("A", "uses_it"), ("B", "in_broken_model"), ("C", "damaged")] {
        assert!(editor.try_run("adammc.check", json!({ "model": model, "spec": spec })).is_err());
    }
    for spec in ["beside_it", "beside_damage"] {
        assert_eq!(editor.check(spec)["state"], "holds");
    }
}

#[test]
fn only_the_first_lint_of_a_kind_is_a_warning_in_pnml() {
    let mut editor = Editor::new("");
    editor.open("n.pnml", "<pnml><net><place id='a'/><place id='b'/><place id='c'/></net></pnml>");
    let severities: Vec<_> = editor.with_code("unused").iter().map(severity).collect();
    assert_eq!(severities, ["warning", "hint", "hint"]);
}

#[test]
fn a_mistake_in_a_loop_gets_one_message_and_a_fix_of_the_template() {
    let text = "network N { switch s[0..4]; for i in 1..4 { forward s[i].fwd(s[0]); } }";
    let mut editor = Editor::new(text);
    let [missing] = &editor.with_code("missing-link")[..] else { panic!("expected one error") };
    assert!(string(&missing["message"]).contains("for i = 1"), "{missing}");
    let fixed = fixed_texts(&mut editor, missing).remove(0);
    assert!(fixed.contains("link s[i] -- s[0];"), "{fixed}");
    editor.replace(text, &fixed);
    assert_eq!(editor.diagnostics(), [] as [Value; 0]);
}
