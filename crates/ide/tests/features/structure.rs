//! Symbols, semantic tokens, folding, selection and formatting.

use adammc_ide::{
    document_symbols, folding_ranges, format, selection_ranges, semantic_tokens, workspace_symbols,
};
use expect_test::{Expect, expect};

use crate::Fixture;

fn check<T>(
    fixture: &str,
    feature: impl Fn(&Fixture) -> Vec<T>,
    show: impl Fn(&Fixture, T) -> String,
    expect: Expect,
) {
    let fixture = Fixture::new(fixture);
    let lines = feature(&fixture).into_iter().map(|item| show(&fixture, item) + "\n");
    expect.assert_eq(&lines.collect::<String>());
}

#[test]
fn symbols_of_a_document() {
    let flattened = |it: &Fixture| {
        let models = document_symbols(&it.db, it.file).into_iter();
        models.flat_map(|model| [vec![model.clone()], model.children].concat()).collect()
    };
    let show = |fixture: &Fixture, it: adammc_ide::DocumentSymbol| {
        assert!(it.range.contains_range(it.name_range));
        format!("{:?} {} {:?} {:.24}", it.kind, it.name, it.detail, fixture.text(it.range))
    };
    let text = "net N { spec s: a; marked place a, \" \"; weak transition t: -> ; let = ; } network { switch a;";
    check(
        text,
        flattened,
        show,
        expect![[r#"
        Net N None net N { spec s: a; marke
        Spec s None spec s: a;
        Place a Some("marked") a
        Place " " Some("marked") " "
        Transition t Some("weak") weak transition t: -> ;
        Network "" None network { switch a;
        Switch a None a
    "#]],
    );
    check(
        ".name \"n\" .options formula=\"p\" .places p[k=1]",
        flattened,
        show,
        expect![[r#"
        Net n None .name "n" .options formu
        Spec formula None formula="p"
        Place p None p[k=1]
    "#]],
    );
}

#[test]
fn symbols_of_the_workspace() {
    check(
        "net Quest { place unique, queue, que, other; }\n//- b.apt\n.places q_u_e",
        |it| workspace_symbols(&it.db, "QUE"),
        |_, it| format!("{:?} {} in {:?}", it.kind, it.name, it.container),
        expect![[r#"
            Place que in Some("Quest")
            Net Quest in None
            Place queue in Some("Quest")
            Place unique in Some("Quest")
            Place q_u_e in Some("b")
        "#]],
    );
}

#[test]
fn tokens() {
    let tokens = |it: &Fixture| semantic_tokens(&it.db, it.file);
    let show = |fixture: &Fixture, it: adammc_ide::SemanticToken| {
        let declared = if it.is_declaration { " declared" } else { "" };
        format!("{} {:?}{declared}", fixture.text(it.range), it.kind)
    };
    check(
        "net N { /* a\r\nb */ place G; spec s: G G | deadlock | count(x) < 1",
        tokens,
        show,
        expect![[r#"
        net Keyword
        N Symbol(Net) declared
        /* a Comment
        b */ Comment
        place Keyword
        G Symbol(Place) declared
        spec Keyword
        s Symbol(Spec) declared
        G Keyword
        G Symbol(Place)
        | Operator
        deadlock Builtin
        | Operator
        count Builtin
        < Operator
        1 Number
    "#]],
    );
    check(
        ".places p .transitions t[tfl=\"> -> {p}\"]",
        tokens,
        show,
        expect![[r#"
        .places Keyword
        p Symbol(Place) declared
        .transitions Keyword
        t Symbol(Transition) declared
        tfl Property
        " String
        > Keyword
        -> Operator
        p Symbol(Place)
        " String
    "#]],
    );
}

#[test]
fn folding() {
    let folds = |it: &Fixture| folding_ranges(&it.db, it.file);
    let show = |fixture: &Fixture, it: adammc_ide::Fold| {
        format!("{:?} {:?}", it.kind, fixture.text(it.range))
    };
    let text = "// a\n// b\n\n// c\nnetwork N { // d\n// e\nupdate (upd(a.fwd(b))\n>> (upd(a.fwd(c))\n|| upd(a.fwd(d))));\n}";
    check(
        text,
        folds,
        show,
        expect![[r#"
        Comment "// a\n// b"
        Region "network N { // d\n// e\nupdate (upd(a.fwd(b))\n>> (upd(a.fwd(c))\n|| upd(a.fwd(d))));\n}"
        Region "update (upd(a.fwd(b))\n>> (upd(a.fwd(c))\n|| upd(a.fwd(d))));"
        Region "(upd(a.fwd(c))\n|| upd(a.fwd(d)))"
    "#]],
    );
    check(
        ".name \"n\"\n.places\np\nq\n\n.transitions",
        folds,
        show,
        expect![[r#"
        Region ".places\np\nq"
    "#]],
    );
}

#[test]
fn selection() {
    let ranges = |it: &Fixture| selection_ranges(&it.db, it.file, it.offset);
    let show = |fixture: &Fixture, range| fixture.text(range).to_owned();
    check(
        "net N { spec s: a -> G (b & !c$0) | d; }",
        ranges,
        show,
        expect![[r#"
        c
        !c
        b & !c
        (b & !c)
        G (b & !c)
        G (b & !c) | d
        a -> G (b & !c) | d
        spec s: a -> G (b & !c) | d;
        net N { spec s: a -> G (b & !c) | d; }
    "#]],
    );
    check(
        ".transitions t[tfl=\"p -> {$0q}\"]",
        ranges,
        show,
        expect![[r#"
        q
        {q}
        p -> {q}
        tfl="p -> {q}"
        [tfl="p -> {q}"]
        t[tfl="p -> {q}"]
        .transitions t[tfl="p -> {q}"]
    "#]],
    );
}

#[test]
fn formatting_edits_only_whitespace() {
    let fixture = Fixture::new("\u{FEFF}net N {\r\n    place a ,b; // c  \r\n}");
    let edits = format(&fixture.db, fixture.file).unwrap();
    assert_eq!(fixture.apply(&edits), "\u{FEFF}net N {\r\n    place a, b; // c\r\n}\r\n");
    assert_eq!(
        edits.iter().map(|it| fixture.text(it.range)).collect::<Vec<_>>(),
        [" ", "", "  \r\n", ""]
    );

    let broken = Fixture::new("net N {");
    assert_eq!(format(&broken.db, broken.file), None);
}
