//! Large input works on a small stack, and past a limit the message names it.

use expect_test::{Expect, expect};

use crate::open;

fn check(text: String, expect: Expect) {
    let errors = std::thread::Builder::new().stack_size(512 << 10).spawn(move || {
        let (db, file) = open(&text);
        let errors = db.diagnostics(file).iter().filter(|it| it.is_error());
        let errors: Vec<_> = errors.map(|it| it.message.clone()).collect();
        let specs = db.models(file).iter().flat_map(|model| model.specs());
        format!("{} checkable; {errors:?}", specs.filter(|it| it.formula.is_some()).count())
    });
    expect.assert_eq(&errors.unwrap().join().unwrap());
}

fn spec(lets: &str, formula: &str) -> String {
    format!("net N {{ marked place p; let l0 = p; {lets} spec s: {formula}; }}")
}

fn lets(count: usize, body: &str) -> String {
    (0..count)
        .map(|i| format!("let l{} = {};", i + 1, body.replace('#', &format!("l{i}"))))
        .collect()
}

#[test]
fn depth() {
    let bracketed = format!("{}p{}", "(".repeat(10_000), " AND p)".repeat(10_000));
    check(spec("", &bracketed), expect!["1 checkable; []"]);
    check(
        spec("", &format!("{}p", "X ".repeat(10_001))),
        expect![[r#"0 checkable; ["operators nest deeper than the limit of 10000"]"#]],
    );
    check(
        spec("", &format!("{}p", "p U ".repeat(50_000))),
        expect![[r#"0 checkable; ["operators nest deeper than the limit of 10000"]"#]],
    );
    check(spec(&lets(20_000, "#"), "l20000"), expect!["1 checkable; []"]);
    check(
        spec(&lets(20_000, "X #"), "l20000"),
        expect![[r#"0 checkable; ["operators nest deeper than the limit of 10000"]"#]],
    );
}

#[test]
fn a_flat_formula_has_no_depth() {
    check(spec("", &vec!["p"; 20_000].join(" | ")), expect!["1 checkable; []"]);
}

#[test]
fn let_expansion() {
    check(spec(&lets(18, "# & #"), "l18"), expect!["1 checkable; []"]);
    check(
        spec(&lets(200, "# & #"), "l200"),
        expect![[
            r#"0 checkable; ["with each `let` and loop written out, this formula passes the limit of 1000000 operators and atoms"]"#
        ]],
    );
}

#[test]
fn all_specs_of_a_model() {
    let specs: String = (0..20).map(|index| format!("spec s{index}: wide;")).collect();
    let wide = format!("let wide = {}; {specs}", vec!["p"; 100_000].join("|"));
    check(
        spec(&wide, "p"),
        expect![[
            r#"19 checkable; ["with this one, the model's specs pass the limit of 2000000 operators and atoms", "with this one, the model's specs pass the limit of 2000000 operators and atoms"]"#
        ]],
    );
}

#[test]
fn a_deep_update() {
    let steps = ["(upd(a.fwd(b)) >> ", "(upd(a.fwd(-/b)) >> "].concat().repeat(4_000);
    let update = format!("{steps}upd(b.fwd(a)){}", ")".repeat(8_000));
    check(
        format!("network N {{ switch a, b; link a -- b; update {update}; spec s: updated; }}"),
        expect!["1 checkable; []"],
    );
}

#[test]
fn file_size() {
    check(
        " ".repeat(adammc_formats::MAX_FILE_BYTES + 1),
        expect![[r#"0 checkable; ["the file is larger than the limit of 64 MiB"]"#]],
    );
}

#[test]
fn loops_have_limits_also_if_they_yield_nothing() {
    let net = |items: &str| format!("net N {{ marked place p; {items} spec s: p; }}");
    check(
        net("for i in 0..9223372036854775807 { }"),
        expect![[
            r#"0 checkable; ["written out, the model passes the limit of 2000000 turns of loops"]"#
        ]],
    );
    check(
        net("for i in 0..3, j in 0..1999999 if 1 > 2 { }"),
        expect![[
            r#"0 checkable; ["written out, the model passes the limit of 2000000 turns of loops"]"#
        ]],
    );
    check(
        net("place q[0..9999999999, 0..9999999999];"),
        expect![[
            r#"0 checkable; ["written out, the model passes the limit of 3000000 names and operators"]"#
        ]],
    );
    check(
        net("spec t: all i in -9223372036854775807..9: p;"),
        expect![[
            r#"1 checkable; ["written out, the model passes the limit of 2000000 turns of loops"]"#
        ]],
    );
    check(
        net(&format!("spec t: {}p;", "all i in 0..1: ".repeat(5_000))),
        expect![[r#"1 checkable; ["loops nest deeper than the limit of 32"]"#]],
    );
    let constants: String = (0..20_000).map(|i| format!("const c{i} = c{} + 1;", i + 1)).collect();
    check(
        net(&format!("{constants} const c20000 = {}0;", "- ".repeat(20_000))),
        expect!["1 checkable; []"],
    );
}
