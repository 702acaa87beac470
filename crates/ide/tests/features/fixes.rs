use adammc_analysis::TextRange;
use adammc_ide::{convert_to_adam, fixes, make_fair};
use adammc_model::{Fairness, TransitionId};
use expect_test::{Expect, expect};

use crate::Fixture;

/// Shows the text after each fix, which must settle its diagnostic.
pub(crate) fn check(fixture: &str, expect: Expect) {
    let fixture = Fixture::new(fixture);
    let offered = fixes(&fixture.db, fixture.file, TextRange::empty(fixture.offset));
    let results = offered.iter().map(|fix| {
        let text = fixture.apply(&fix.edits);
        let mended = Fixture::new(&text);
        let message = &fix.diagnostic.as_ref().unwrap().message;
        assert!(
            mended.db.diagnostics(mended.file).iter().all(|it| it.message != *message),
            "{text}"
        );
        format!("-- {}{}\n{text}\n", fix.title, if fix.is_preferred { " (preferred)" } else { "" })
    });
    expect.assert_eq(&results.collect::<String>());
}

fn check_fairness(fixture: &str, expect: Expect) {
    let fixture = Fixture::new(fixture);
    let model = &fixture.db.models(fixture.file)[0];
    let fix = make_fair(&fixture.db, model, &[(TransitionId::new(0), Fairness::Weak)]);
    let text = fix.map(|fix| fixture.apply(&fix.edits)).unwrap_or_default();
    expect.assert_eq(&text);
    if !text.is_empty() {
        let mended = Fixture::new(&text);
        let net = &mended.db.models(mended.file)[0].model().unwrap().net;
        assert_eq!(net.transitions[0].fairness, Fairness::Weak);
    }
}

#[test]
fn unknown_names() {
    check(
        "net N {\n    place queue; // waits\n    spec s: $0queu;\n}",
        expect![[r#"
        -- Change to `queue` (preferred)
        net N {
            place queue; // waits
            spec s: queue;
        }
        -- Declare place `queu`
        net N {
            place queue; // waits
            place queu;
            spec s: queu;
        }
        -- Declare transition `queu`
        net N {
            place queue; // waits
            transition queu: -> ;
            spec s: queu;
        }
    "#]],
    );
    check(
        "network N {\n  ingress $0\"a b\";\n}",
        expect![[r#"
        -- Declare switch `"a b"` (preferred)
        network N {
            switch "a b";
          ingress "a b";
        }
    "#]],
    );
    check(
        ".places\np\n\n.flows\nt: {$0other} -> {}",
        expect![[r#"
        -- Declare place `other` (preferred)
        .places
        p
        other

        .flows
        t: {other} -> {}
    "#]],
    );
    check(
        ".places\np\n\n.flows\n$0t: {p} -> {}",
        expect![[r#"
        -- Declare transition `t` (preferred)
        .places
        p

        .flows
        t: {p} -> {}

        .transitions
        t
    "#]],
    );
}

#[test]
fn syntax() {
    check(
        "net N { spec s: $0GF true; }",
        expect![[r#"
        -- Change to `G F` (preferred)
        net N { spec s: G F true; }
    "#]],
    );
    check(
        "net N { place p; spec s: $0Gp; }",
        expect![[r#"
        -- Change to `G p` (preferred)
        net N { place p; spec s: G p; }
        -- Declare place `Gp`
        net N { place p; place Gp; spec s: Gp; }
        -- Declare transition `Gp`
        net N { place p; transition Gp: -> ; spec s: Gp; }
    "#]],
    );
    check(
        "net N { place a$0\n}",
        expect![[r#"
        -- Insert `;` (preferred)
        net N { place a;
        }
    "#]],
    );
}

#[test]
fn stranded_chains_in_adam() {
    let net = |transition| {
        format!("net N {{ marked place a, b; chain a;\n    transition t: $0a{transition}\n}}")
    };
    check(
        &net(" -> a, b ;"),
        expect![[r#"
        -- Add the transit `a -> a` (preferred)
        net N { marked place a, b; chain a;
            transition t: a -> a, b { a -> a; }
        }
    "#]],
    );
    check(
        &net(" -> a {}"),
        expect![[r#"
        -- Add the transit `a -> a` (preferred)
        net N { marked place a, b; chain a;
            transition t: a -> a { a -> a; }
        }
    "#]],
    );
    check(
        &net(", b -> b { b -> b; }"),
        expect![[r#"
        -- Add the transit `a -> b` (preferred)
        net N { marked place a, b; chain a;
            transition t: a, b -> b { b -> b; a -> b; }
        }
    "#]],
    );
    check(
        &net(" -> a {\n        new -> a; // starts\n    }"),
        expect![[r#"
        -- Add the transit `a -> a` (preferred)
        net N { marked place a, b; chain a;
            transition t: a -> a {
                new -> a; // starts
                a -> a;
            }
        }
    "#]],
    );
}

#[test]
fn stranded_chains_in_apt() {
    let net = |options| {
        format!(
            ".places p[itfl=1] .transitions t{options} .flows t: {{$0p}} -> {{p}} .initial_marking {{p}}"
        )
    };
    check(
        &net(""),
        expect![[r#"
        -- Add the transit `p -> p` (preferred)
        .places p[itfl=1] .transitions t[tfl="p -> {p}"] .flows t: {p} -> {p} .initial_marking {p}
    "#]],
    );
    check(
        &net("[label=\"t\"]"),
        expect![[r#"
        -- Add the transit `p -> p` (preferred)
        .places p[itfl=1] .transitions t[label="t", tfl="p -> {p}"] .flows t: {p} -> {p} .initial_marking {p}
    "#]],
    );
    check(
        &net("[tfl=\"\"]"),
        expect![[r#"
        -- Add the transit `p -> p` (preferred)
        .places p[itfl=1] .transitions t[tfl="p -> {p}"] .flows t: {p} -> {p} .initial_marking {p}
    "#]],
    );
    check(
        &net("[tfl=\"> -> {p}\"]"),
        expect![[r#"
        -- Add the transit `p -> p` (preferred)
        .places p[itfl=1] .transitions t[tfl="> -> {p}, p -> {p}"] .flows t: {p} -> {p} .initial_marking {p}
    "#]],
    );
}

#[test]
fn missing_arcs_and_links() {
    check(
        "net N { place a; transition t: -> a { $0a -> a; } }",
        expect![[r#"
        -- Add `a` to the inputs (preferred)
        net N { place a; transition t: a -> a { a -> a; } }
    "#]],
    );
    check(
        "net N { place a, b; transition t: a -> a unless b { a -> $0b; } }",
        expect![[r#"
        -- Add `b` to the outputs (preferred)
        net N { place a, b; transition t: a -> a, b unless b { a -> b; } }
    "#]],
    );
    check(
        ".places p q .transitions t[tfl=\"p -> {$0q}\"] .flows t: {p} -> {}",
        expect![[r#"
        -- Add `q` to the outputs (preferred)
        .places p q .transitions t[tfl="p -> {q}"] .flows t: {p} -> {q}
    "#]],
    );
    check(
        "network N {\n    switch a, b;\n    forward $0a.fwd(b);\n}",
        expect![[r#"
        -- Add the link `a -- b` (preferred)
        network N {
            switch a, b;
            link a -- b;
            forward a.fwd(b);
        }
    "#]],
    );
    check(
        ".switches a b\n.forwarding $0a.fwd(b)",
        expect![[r#"
        -- Add the link `a -- b` (preferred)
        .switches a b
        .forwarding a.fwd(b)

        .connections
        a b
    "#]],
    );
}

#[test]
fn new_lines_end_like_the_others() {
    let fixture = Fixture::new("net N {\r\n    chain $0a;\r\n}");
    let fix = &fixes(&fixture.db, fixture.file, TextRange::empty(fixture.offset))[0];
    assert_eq!(fixture.apply(&fix.edits), "net N {\r\n    place a;\r\n    chain a;\r\n}");
}

#[test]
fn weak_fairness() {
    check_fairness("net N { transition t: -> ; }", expect!["net N { weak transition t: -> ; }"]);
    check_fairness("net N { strong transition t: -> ; }", expect![]);
    check_fairness(".transitions t[]", expect![[r#".transitions t[weakFair="true"]"#]]);
    check_fairness(
        "net N from \"n.apt\" {$0}\n//- n.apt\n.transitions t[k=1]",
        expect![[r#".transitions t[k=1, weakFair="true"]"#]],
    );
}

#[test]
fn strong_fairness_replaces_weak_and_a_template_is_changed_once() {
    let cases = [
        (
            ".transitions t[weakFair=\"true\"] u",
            ".transitions t[strongFair=\"true\"] u[weakFair=\"true\"]",
        ),
        (
            "net N { for i in 0..2 { transition t[i]: -> ; } }",
            "net N { for i in 0..2 { strong transition t[i]: -> ; } }",
        ),
    ];
    for (text, expected) in cases {
        let fixture = Fixture::new(text);
        let advice =
            [(TransitionId::new(0), Fairness::Strong), (TransitionId::new(1), Fairness::Weak)];
        let fix = make_fair(&fixture.db, &fixture.db.models(fixture.file)[0], &advice).unwrap();
        assert_eq!(fixture.apply(&fix.edits), expected);
    }
}

#[test]
fn conversion_keeps_the_problem() {
    let fixture = Fixture::new(
        "//- n.adam\n//- n.apt\n.description \"Two\n  lines.\" .options formula=\"A F q\" .places p[itfl=1] q
        .transitions t[tfl=\"p -> {q}\"] .flows t: {p} -> {q} .initial_marking {p}",
    );
    let conversion = convert_to_adam(&fixture.db, fixture.file).unwrap();
    assert_eq!(conversion.path.to_str(), Some("n-2.adam"));
    assert!(conversion.text.starts_with("/// Two\n/// lines.\nnet n {"));
    let converted = Fixture::new(&conversion.text);
    let [old, new] = [&fixture, &converted].map(|it| &it.db.models(it.file)[0]);
    assert_eq!((old.model(), &old.specs()[0].formula), (new.model(), &new.specs()[0].formula));

    let broken = Fixture::new(".places p p");
    assert_eq!(convert_to_adam(&broken.db, broken.file), None);
}
