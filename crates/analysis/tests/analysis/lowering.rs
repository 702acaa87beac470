use adammc_analysis::{Location, ModelInfo};
use adammc_formats::{Spec, write_adam};
use adammc_model::{Fairness, Node, NodeId, PlaceId, Runs, Stranded, TransitionId};
use expect_test::{Expect, expect};

use crate::{model, render};

const NETWORK_FILE: &str = ".name \"line\" .options formula=\"G afwdTob -> connectivity\"
    .switches a[x=1] b c .connections a b[cost=\"2\"] a c
    .ingress={a} .egress={b} .forwarding a.fwd(b)";

/// The model written back as `.adam`.
fn written(info: &ModelInfo) -> String {
    let specs = info.specs().iter().map(|spec| Spec {
        name: spec.name.clone(),
        formula: spec.formula.as_deref().unwrap().clone(),
    });
    write_adam(info.model().unwrap(), &specs.collect::<Vec<_>>()).text
}

/// The text at each place and transition, and at the transits of the latter.
fn check_source_map(text: &str, expect: Expect) {
    let info = model(text);
    let net = &info.model().unwrap().net;
    let at = |location: Option<Location>| &text[location.unwrap().range];
    let places = net.place_ids().map(|id| format!("{} @ {}\n", net[id].name, at(info.place(id))));
    let transitions = net.transition_ids().map(|id| {
        let transits: Vec<_> =
            net[id].transits.iter().map(|&it| at(info.transit(id, it))).collect();
        format!("{} @ {} {transits:?}\n", net[id].name, at(info.transition(id)))
    });
    expect.assert_eq(&places.chain(transitions).collect::<String>());
}

#[test]
fn items_come_in_any_order() {
    let info = model(
        "net N { spec s: G late; let late = F t; chain a; runs concurrent; stranded wait;
            strong transition t: a, -> b, \"c d\" unless b { a -> b, \"c d\"; new -> b; }
            place b, \"c d\"; marked place a; }",
    );
    expect![[r#"
        net N {
            runs concurrent;
            stranded wait;
            marked place a;
            place b, "c d";
            chain a;

            strong transition t: a -> b, "c d" unless b { new -> b; a -> b, "c d"; }

            spec s: G F t;
        }
    "#]]
    .assert_eq(&written(&info));
}

#[test]
fn apt_net() {
    let info = model(
        ".initial_marking {1*p, 0*q} .flows t: {p} -> {2*q} t: {r} -> {}[inhibitor=\"true\"] t: {3*q} -> {p}
        .transitions t[label=\"u\", weakFair=\"true\", strongFair=1, tfl=\"p -> {p,q}, > -> {q}\"]
        .places p[itfl=\"x\", xCoord=-1.5] q r .options k=\"v\", runs=\"all\" .description \"two\r\nlines\"",
    );
    let net = &info.model().unwrap().net;
    let (transition, [p, q, r]) = (&net[TransitionId::new(0)], [0, 1, 2].map(PlaceId::new));
    assert_eq!((&*net.name, net.runs, net.stranded), ("fixture", Runs::All, Stranded::Wait));
    assert!(net[p].is_marked() && net[p].chain && !net[q].is_marked());
    assert_eq!((&transition.inputs[..], &transition.outputs[..]), (&[p, q][..], &[q, p][..]));
    assert_eq!((transition.inputs.weight(q), transition.outputs.weight(q)), (3, 2));
    assert_eq!((transition.fairness, &transition.inhibitors[..]), (Fairness::Strong, &[r][..]));
    assert_eq!(transition.transits.len(), 3);
    expect![[r#"Annotations { description: Some("two\nlines"), net: [("k", "\"v\"")], places: [[("xCoord", "-1.5")], [], []], transitions: [[("label", "\"u\"")]] }"#]].assert_eq(&format!("{:?}", info.annotations()));
}

#[test]
fn a_network_file_is_the_same_as_its_block() {
    let file = model(NETWORK_FILE).with_update("[upd(a.fwd(c)) >> upd(a.fwd(-/b))]").value.unwrap();
    let block = model(
        "network line { switch a, b, c; link a -- b, a -- c; ingress a; egress b; forward a.fwd(b);
            update upd(a.fwd(c/-)) >> upd(a.fwd(-/b)); spec formula: G a.fwd(b) -> connectivity; }",
    );
    assert_eq!(file.model(), block.model());
    assert_eq!(file.specs()[0].formula, block.specs()[0].formula);
}

#[test]
fn extra_formulas_and_updates_have_ranges_in_their_own_text() {
    let network = model(NETWORK_FILE);
    let mut report = String::new();
    for text in ["A F d", "A F (b", "bfwdToc", "A afwdTob", ""] {
        let lowered = network.formula(text);
        assert!(lowered.value.is_none());
        report += &render(text, &lowered.diagnostics);
    }
    for text in ["upd(b.fwd(c))", "[upd(a.fwd(b))]", "upd(a.fwd(c)) >>", "upd(a.fwd(b/c))"] {
        let lowered = network.with_update(text);
        assert_eq!(lowered.value.is_none(), lowered.diagnostics[0].is_error());
        report += &render(text, &lowered.diagnostics);
    }
    report += &render("x", &model("net N {}").with_update("x").diagnostics);
    expect![[r#"
        Error unknown-name ‹d›: unknown name `d`
        Error syntax ‹(›: this `(` is never closed
        Error missing-link ‹bfwdToc›: there is no link between `b` and `c`
        Error run-atom-under-a ‹afwdTob›: a rule cannot stand under `A`: it speaks of the run, and a chain sees only its own places and transitions
        Error syntax ‹›: expected a formula
        Error missing-link ‹c›: there is no link between `b` and `c`
        Error installed-twice ‹upd(a.fwd(b))›: this can install `a.fwd(b)` while it is already installed
        Error syntax ‹›: expected `upd(…)`
        Warning stuck-update ‹upd(a.fwd(b/c))›: the update can never finish: this step waits to remove `a.fwd(c)`, which is not installed
        Error misused-name ‹x›: an update needs a network, but this model is a net
    "#]].assert_eq(&report);
}

#[test]
fn a_let_is_one_shared_node() {
    let text =
        "net N { marked place p, q; let unused = q; let both = p & q; spec s: both U X both; }";
    let info = model(text);
    let spec = &info.specs()[0];
    let formula = spec.formula.as_deref().unwrap();
    assert_eq!(formula[formula.root()], Node::Until(NodeId::new(2), NodeId::new(3)));
    let ranges =
        (0..formula.nodes().len()).map(|node| &text[spec.node_range(NodeId::new(node)).unwrap()]);
    assert_eq!(ranges.collect::<Vec<_>>(), ["p", "q", "p & q", "X both", "both U X both"]);
    assert_eq!(info.formula("both U X both").value.unwrap().formula, spec.formula);
}

#[test]
fn source_map_of_a_net() {
    check_source_map(
        "net N { place a, \"b\"; transition t: a -> a, b { a -> a, b; new -> b; } }",
        expect![[r#"
        a @ a
        b @ "b"
        t @ t ["a -> a, b;", "a -> a, b;", "new -> b;"]
    "#]],
    );
    check_source_map(
        ".places a .transitions t[tfl=\"> -> {a}\"] .flows t: {} -> {a}",
        expect![[r#"
        a @ a
        t @ t ["> -> {a}"]
    "#]],
    );
}

#[test]
fn source_map_of_a_network() {
    check_source_map(
        "network N { switch a, b, c; link a -- b, c -- a; ingress a; forward a.fwd(b);
            update (upd(a.fwd(c/b)) >> upd(a.fwd(b/c))); }",
        expect![[r#"
            a @ a
            b @ b
            c @ c
            a.fwd(b) @ a.fwd(b)
            b.fwd(a) @ a -- b
            c.fwd(a) @ c -- a
            a.fwd(c) @ upd(a.fwd(c/b))
            update0.ready @ upd(a.fwd(c/b))
            update0.done @ upd(a.fwd(c/b))
            update1.ready @ upd(a.fwd(b/c))
            update1.done @ upd(a.fwd(b/c))
            update2.ready @ (upd(a.fwd(c/b)) >> upd(a.fwd(b/c)))
            update2.done @ (upd(a.fwd(c/b)) >> upd(a.fwd(b/c)))
            inject(a) @ a ["a", "a"]
            hop(a, b) @ a.fwd(b) ["a -- b", "a -- b"]
            hop(b, a) @ a -- b ["a -- b", "a -- b"]
            hop(c, a) @ c -- a ["c -- a", "c -- a"]
            hop(a, c) @ upd(a.fwd(c/b)) ["c -- a", "c -- a"]
            upd(a.fwd(c/b)) @ upd(a.fwd(c/b)) []
            upd(a.fwd(b/c)) @ upd(a.fwd(b/c)) []
            update2.step0 @ (upd(a.fwd(c/b)) >> upd(a.fwd(b/c))) []
            update2.step1 @ (upd(a.fwd(c/b)) >> upd(a.fwd(b/c))) []
            update2.close @ (upd(a.fwd(c/b)) >> upd(a.fwd(b/c))) []
        "#]],
    );
}

#[test]
fn text_as_people_save_it_gives_the_same_model() {
    let clean =
        "net N {\n marked place p, \"q r\"; // note\n spec s: G (p -> count(\"q r\") <= 1);\n}\n";
    let variants = [
        format!("\u{FEFF}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("; ", ";\t").replace("marked ", "marked\u{A0}"),
        clean.replace("\"q r\"", "“q r”"),
        clean.replace("->", "⟶").replace("<=", "≤"),
        clean.trim_end().to_owned(),
    ];
    for variant in variants {
        assert_eq!(written(&model(&variant)), written(&model(clean)), "{variant:?}");
    }
}
