//! Each form of the language has its meaning. The models state their verdicts in comments.

use crate::docs::stated_verdicts;
use crate::support::{Sandbox, files_in, repository};

#[test]
fn each_form_gets_its_stated_verdicts_also_when_it_is_formatted_or_written_out() {
    let models = files_in(&repository().join("tests/models/language"));
    assert!(!models.is_empty());
    for path in models {
        let text = std::fs::read_to_string(&path).unwrap();
        let sandbox = Sandbox::with("m.adam", &text);
        let assert_verdicts = |file| {
            let run = sandbox.check(&[file, "--engine", "explicit"]);
            assert_eq!(run.verdicts(), stated_verdicts(&text).join(" "), "{path:?}: {run:?}");
        };
        assert_verdicts("m.adam");
        sandbox.run(&["convert", "m.adam", "-o", "out.adam"]).succeeded();
        assert_verdicts("out.adam");
        sandbox.run(&["fmt", "m.adam"]).succeeded();
        assert_verdicts("m.adam");
    }
}

#[test]
fn what_the_language_rules_out_is_refused() {
    const NET: &str = "net N { marked place a; transition t: a -> a;";
    const NETWORK: &str = "network N { switch a, b; link a -- b;";
    let mut cases = vec![
        (NET, "bounded; transition u: -> unless 0*a;".to_owned(), "factor"),
        (NET, "let a = true;".into(), "duplicate-name"),
        (NET, "const t = 1;".into(), "duplicate-name"),
        (NET, "possible p: A a;".into(), "misplaced-a"),
        (NET, "let flow = A a; spec s: G flow;".into(), "misplaced-a"),
        (NETWORK, "spec s: !connectivity;".into(), "misplaced-a"),
        (NETWORK, "update upd(a.fwd(b)) >> upd(b.fwd(a)) || upd(a.fwd(-/b));".into(), "syntax"),
    ];
    for formula in ["!A a", "A a -> a", "a <-> A a", "G A a", "a U A a", "A A a"] {
        cases.push((NET, format!("spec s: {formula};"), "misplaced-a"));
    }
    for (model, atoms) in [
        (NET, &["enabled(t)", "deadlock", "a >= 1", "safe"][..]),
        (NETWORK, &["a.fwd(b)", "updated"]),
    ] {
        let under_a = |atom| (model, format!("spec s: A {atom};"), "run-atom-under-a");
        cases.extend(atoms.iter().map(under_a));
    }
    for (model, item) in [
        (NET, "runs all;"),
        (NET, "stranded end;"),
        (NET, "bounded;"),
        (NETWORK, "unmatched drop;"),
        (NETWORK, "update upd(a.fwd(b));"),
    ] {
        cases.push((model, format!("{item} {item}"), "repeated"));
        cases.push((model, format!("for i in 0..1 {{ {item} }}"), "syntax"));
    }
    cases.push((NET, "for i in 0..1 { const K = 1; }".into(), "syntax"));

    let sandbox = Sandbox::new();
    for (model, items, code) in cases {
        sandbox.write("m.adam", format!("{model} {items} }}"));
        sandbox.check(&["m.adam"]).assert_refused(&format!("error[{code}]"));
    }
}

#[test]
fn a_block_adds_to_the_net_that_it_imports_and_leaves_its_formula() {
    let net = r#".options formula="G p" .places p q .transitions t
        .flows t: {p} -> {q} .initial_marking {p}"#;
    let sandbox = Sandbox::with("nets/in.APT", net);
    let block = r#"net N from "nets/in.APT" {
        runs all; chain p; place r; marked place once;
        transition back: q, once -> p, r;
        transition pick: p, r -> q { p -> q; }
        stranded wait;
        spec may_stop: F q; possible added: F r; spec left_behind: A G p; }"#;
    for (stranded, verdict) in [("wait", "violated"), ("end", "holds")] {
        sandbox.write("m.adam", block.replace("wait", stranded));
        assert_eq!(sandbox.verdicts(&["m.adam"]), format!("violated holds {verdict}"));
    }
}

#[test]
fn the_original_tools_files_are_told_by_their_sections_in_any_order() {
    let net = r#"/* A block. */ .initial_marking {p, 2*7, on} .final_markings {q} // A line.
        .flows t: {p, on} -> {on}  t: {2*7} -> {q}  down: {on} -> {off}  up: {off} -> {on}
        .transitions t[strongFair="false", label="a\b"] down up
        .places p 7 q on[xCoord=1.5] off .type LPN"#;
    let sandbox = Sandbox::with("nameless.sdn", net);
    let formulas = ["-f", r#"F "a\\b""#, "-f", r#"G (t -> X (q & !p & !"7"))"#];
    let run = sandbox.check(&[&["nameless.sdn"][..], &formulas].concat());
    assert_eq!((&*run.verdicts(), &*run.column("model")), ("holds holds", "nameless nameless"));

    for (runs, verdict) in [("interleaving", "violated"), ("concurrent", "holds")] {
        let net = format!(
            r#".options runs="{runs}", formula="F t" .places p busy .transitions t spin
            .flows t: {{p}} -> {{}}  spin: {{busy}} -> {{busy}} .initial_marking {{p, busy}}"#
        );
        sandbox.write("runs.apt", net);
        assert_eq!(sandbox.verdicts(&["runs.apt"]), verdict);
    }

    let network = ".forwarding a.fwd(b) .egress={b} .ingress={a} .connections a b .switches a b";
    sandbox.write("network.apt", network);
    assert_eq!(sandbox.verdicts(&["network.apt", "-f", "connectivity"]), "holds");
}
