//! Each operator means the same in every spelling, and binds as the manual says.

use crate::manual::{code_in, rows};
use crate::support::Sandbox;

const NET: &str = "net N { marked place a, b, c; }";

/// The formulas as `convert` writes them, in one spelling and with the brackets that they need.
fn written(formulas: &[String]) -> Vec<String> {
    let flags = formulas.iter().flat_map(|formula| ["-f", formula]);
    let arguments: Vec<&str> =
        ["convert", "n.adam", "--to=adam"].into_iter().chain(flags).collect();
    let text = Sandbox::with("n.adam", NET).run(&arguments).succeeded().stdout;
    let specs = text.lines().filter_map(|line| Some(line.split_once(": ")?.1.to_owned()));
    let specs: Vec<String> = specs.collect();
    assert_eq!(specs.len(), formulas.len(), "{text}");
    specs
}

#[track_caller]
fn assert_read_alike(pairs: Vec<(String, String)>) {
    let (left, right): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    for ((formula, read), expected) in left.iter().zip(written(&left)).zip(written(&right)) {
        assert_eq!(read, expected, "{formula}");
    }
}

#[test]
fn each_spelling_in_the_manual_is_its_operator() {
    let mut pairs = Vec::new();
    for row in rows("language.md", "| Binding") {
        let left = if row[0].contains("prefix") { "" } else { "a " };
        for (ours, others) in code_in(&row[0]).into_iter().zip(row[1].split(';')) {
            let formula = |operator| format!("c & {left}{operator} b | c");
            pairs.extend(code_in(others).into_iter().map(|other| (formula(other), formula(ours))));
        }
    }
    assert!(pairs.len() > 30);
    for (other, ours) in [("TRUE", "true"), ("⊤", "true"), ("FALSE", "false"), ("⊥", "false")] {
        pairs.push((format!("a U {other}"), format!("a U {ours}")));
    }
    assert_read_alike(pairs);
}

#[test]
fn operators_bind_in_the_order_of_the_manual() {
    let cases = [
        ("!a U b", "(!a) U b", "!(a U b)"),
        ("G a W b", "(G a) W b", "G (a W b)"),
        ("A F a | b", "(A F a) | b", "A F (a | b)"),
        ("a U b R c", "a U (b R c)", "(a U b) R c"),
        ("a & b U c", "a & (b U c)", "(a & b) U c"),
        ("a | b & c", "a | (b & c)", "(a | b) & c"),
        ("a | b -> c", "(a | b) -> c", "a | (b -> c)"),
        ("a -> b -> c", "a -> (b -> c)", "(a -> b) -> c"),
        ("a <-> b -> c", "a <-> (b -> c)", "(a <-> b) -> c"),
    ];
    for (bare, meant, other) in cases {
        let read = written(&[bare, meant, other].map(String::from));
        assert!(read[0] == read[1] && read[0] != read[2], "{read:?}");
    }
}

#[test]
fn another_tools_word_gets_an_error_that_offers_ours() {
    let sandbox = Sandbox::with("n.adam", NET);
    for (formula, offer) in [
        ("always a", "is written `G`"),
        ("a V b", "is written `R`"),
        ("a xor b", "write `!(a <-> b)`"),
        ("a = 1", "is written `==`"),
        ("a ~> b", "write `G (a -> F b)`"),
        ("EF a", "write `possible"),
        ("a S b", "speaks of the past"),
        ("a § b", "`§` (U+00A7)"),
    ] {
        sandbox.check(&["n.adam", "-f", formula]).assert_refused(offer);
    }
}

#[test]
fn pasted_text_is_read_like_typed_text() {
    let typed = r#"network N { const K = 3 - 1; switch a, b, "c d"; link a -- b, a -- "c d";
        forward a.fwd(b); update (upd(a.fwd(-/b)) >> upd(b.fwd(a))) || upd(a.fwd("c d"/-));
        spec s: G (updated -> F b.fwd(a)) <-> K - 1 <= 1 & K >= 2 & X -1 != 1; }"#;
    let sandbox = Sandbox::new();
    let read = |text: &str| {
        sandbox.write("n.adam", text);
        sandbox.run(&["convert", "n.adam", "--to", "adam"]).succeeded().stdout
    };
    let expected = read(typed);
    let look_alikes: &[(&str, &[&str])] = &[
        (" -> ", &[" ⟶ ", " ⟹ ", " −> ", " –> ", " —> "]),
        ("<->", &["⇔", "⟷", "⟺"]),
        ("F ", &["◊ ", "⋄ "]),
        ("G ", &["☐ "]),
        ("<=", &["≤"]),
        (">=", &["≥"]),
        ("!=", &["≠"]),
        (">>", &["≫"]),
        ("||", &["∥"]),
        ("--", &["−−", "–", "—"]),
        ("(-/", &["(−/", "(–/", "(—/"]),
        (" - ", &[" − ", " – ", " — "]),
        ("-1", &["−1", "–1"]),
        ("\"c d\"", &["“c d”"]),
        ("switch ", &["switch\u{200b}"]),
        ("\n", &[" // A comment.\r"]),
    ];
    for (plain, pasted) in look_alikes {
        assert!(typed.contains(plain));
        for pasted in *pasted {
            assert_eq!(read(&typed.replace(plain, pasted)), expected, "{pasted}");
        }
    }
}

#[test]
fn a_stray_byte_in_utf_8_is_named_by_its_line() {
    let text = ["// é ü ö ä\n// ".as_bytes(), b"\xe9\n", NET.as_bytes()].concat();
    Sandbox::with("n.adam", text).check(&["n.adam"]).assert_refused("line 2 has a byte");
}
