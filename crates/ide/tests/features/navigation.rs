use adammc_ide::{definition, highlights, prepare_rename, references, rename};
use expect_test::{Expect, expect};

use crate::Fixture;

const IMPORTED: &str = "
//- n.apt
.places p q .transitions t[tfl=\"p -> {q}\"] .flows t: {p} -> {q}
//- other.adam
net O from \"n.apt\" { place r; spec s: p; }
";

pub(crate) fn check_definition(fixture: &str, expect: Expect) {
    let fixture = Fixture::new(fixture);
    let found = definition(&fixture.db, fixture.file, fixture.offset);
    expect.assert_eq(&fixture.mark(found.map(|it| (it.file, it.range))));
}

fn check_references(fixture: &str, include_declaration: bool, expect: Expect) {
    let fixture = Fixture::new(fixture);
    let found = references(&fixture.db, fixture.file, fixture.offset, include_declaration);
    expect.assert_eq(&fixture.mark(found.into_iter().map(|it| (it.file, it.range))));
}

pub(crate) fn check_rename(fixture: &str, new_name: &str, expect: Expect) {
    let fixture = Fixture::new(fixture);
    let edits = rename(&fixture.db, fixture.file, fixture.offset, new_name);
    expect.assert_eq(&edits.map_or_else(|refusal| refusal, |edits| fixture.apply(&edits)));
}

#[test]
fn definitions() {
    check_definition(
        "net M { place a; } net N { spec s: G (a$0 & ; place a; }",
        expect!["net M { place a; } net N { spec s: G (a & ; place ‹a›; }"],
    );
    check_definition(
        "network N { switch a, b; update upd(a.fwd(-/$0b)); }",
        expect!["network N { switch a, ‹b›; update upd(a.fwd(-/b)); }"],
    );
    check_definition(
        ".places p q .transitions t[tfl=\"p -> {$0q}\"]",
        expect![[r#".places p ‹q› .transitions t[tfl="p -> {q}"]"#]],
    );
    check_definition("net N { spec s: $0unknown; }", expect![]);
}

#[test]
fn definitions_in_an_imported_file() {
    check_definition(
        &format!("net N from \"n.apt\" {{ spec s: $0t; }}{IMPORTED}"),
        expect![[r#"
        .places p q .transitions ‹t›[tfl="p -> {q}"] .flows t: {p} -> {q}
    "#]],
    );
    check_definition(
        &format!("net N from \"$0n.apt\" {{}}{IMPORTED}"),
        expect![[r#"
        ‹.places› p q .transitions t[tfl="p -> {q}"] .flows t: {p} -> {q}
    "#]],
    );
}

#[test]
fn references_stay_in_their_model() {
    let text = "net N { place a; transition t: $0a -> a { a -> \"a\"; } spec a: count(a) < 1; } net M { place a; }";
    check_references(
        text,
        true,
        expect![[
            r#"net N { place ‹a›; transition t: ‹a› -> ‹a› { ‹a› -> ‹"a"›; } spec a: count(‹a›) < 1; } net M { place a; }"#
        ]],
    );
    check_references(
        text,
        false,
        expect![[
            r#"net N { place a; transition t: ‹a› -> ‹a› { ‹a› -> ‹"a"›; } spec a: count(‹a›) < 1; } net M { place a; }"#
        ]],
    );
}

#[test]
fn references_follow_imports() {
    check_references(
        &format!("net N from \"n.apt\" {{ spec s: $0p; }}{IMPORTED}"),
        true,
        expect![[r#"
        .places ‹p› q .transitions t[tfl="‹p› -> {q}"] .flows t: {‹p›} -> {q}
        net N from "n.apt" { spec s: ‹p›; }
        net O from "n.apt" { place r; spec s: ‹p›; }
    "#]],
    );
}

#[test]
fn highlights_tell_the_declaration() {
    let fixture = Fixture::new("net N { spec s: x$0 | x; let x = true; }");
    let found = highlights(&fixture.db, fixture.file, fixture.offset);
    assert_eq!(found.iter().map(|it| it.is_declaration).collect::<Vec<_>>(), [false, false, true]);
}

#[test]
fn rename_quotes_where_needed() {
    let text = "net N { place $0a; transition t: \"a\" -> ; spec a: a; }";
    check_rename(text, "b", expect!["net N { place b; transition t: b -> ; spec a: b; }"]);
    check_rename(
        text,
        "G",
        expect![[r#"net N { place "G"; transition t: "G" -> ; spec a: "G"; }"#]],
    );
    check_rename(
        text,
        "\"p 1\"",
        expect![[r#"net N { place "p 1"; transition t: "p 1" -> ; spec a: "p 1"; }"#]],
    );
    check_rename("net N { spec $0s: s; place s; }", "t", expect!["net N { spec t: s; place s; }"]);
    check_rename("net N { place $0a; junk a; }", "b", expect!["net N { place b; junk b; }"]);
}

#[test]
fn rename_refuses() {
    let text = "net N { place $0a; transition t: -> ; spec s: deadlock; }";
    check_rename(text, "t", expect!["t is already the name of a transition."]);
    check_rename(
        text,
        "deadlock",
        expect![[r#""deadlock" is already the name of a built-in that is in use."#]],
    );
    check_rename(text, " ", expect!["A name cannot be empty."]);
    check_rename("net $0N {} net M {}", "M", expect!["M is already the name of a model."]);
    check_rename("net N { pl$0ace a; }", "b", expect!["There is no declared name here."]);
    check_rename(
        ".places $0p",
        "a b",
        expect![[r#"An .apt file cannot quote names, and "a b" needs quotes."#]],
    );
}

#[test]
fn rename_follows_imports() {
    let text = format!("net N from \"n.apt\" {{ spec s: $0p; }}{IMPORTED}");
    check_rename(
        &text,
        "start",
        expect![[r#"
        .places start q .transitions t[tfl="start -> {q}"] .flows t: {start} -> {q}
        net N from "n.apt" { spec s: start; }
        net O from "n.apt" { place r; spec s: start; }
    "#]],
    );
    check_rename(&text, "r", expect!["r is already the name of a place."]);
}

#[test]
fn rename_reaches_the_original_tools_rule_names() {
    check_rename(
        ".options formula=\"G afwdTob\" .switches $0a b .connections a b",
        "x",
        expect![[r#".options formula="G x.fwd(b)" .switches x b .connections x b"#]],
    );
}

#[test]
fn prepare_gives_the_name_without_quotes() {
    let fixture = Fixture::new("net N { place \"a$0 b\"; }");
    let (range, name) = prepare_rename(&fixture.db, fixture.file, fixture.offset).unwrap();
    assert_eq!((fixture.text(range), &*name), ("\"a b\"", "a b"));
}

#[test]
fn a_rename_leaves_labels_alone() {
    let with = |formula| crate::LABELLED.replace('#', formula);
    check_rename(
        &with("$0a U \"check form\";"),
        "c",
        expect![[r#"
        .places n1[label="start"] n2[label="n1"] .transitions c[label="check form"] b[label="check form"]
        .flows c: {n1} -> {n2} b: {n1} -> {n2} .initial_marking {n1}
        net N from "n.apt" { spec s: c U "check form"; }"#]],
    );
    check_rename(&with("$0a;"), "start", expect!["start is the label of another node."]);
    check_rename(&with("$0start;"), "c", expect!["This is a label. Only a name can be renamed."]);
}
