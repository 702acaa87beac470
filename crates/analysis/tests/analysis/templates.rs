//! Constants, loops, indices and factors.

use adammc_analysis::Setting;
use adammc_model::Quantifier;
use expect_test::expect;

use crate::diagnostics::check;
use crate::{model, open, render};

/// Both texts must give the same model and the same specs.
fn check_same(template: &str, written_out: &str) {
    let [short, long] = [template, written_out].map(|text| {
        let info = model(text);
        let specs = info.specs().iter().map(|it| (it.name.clone(), it.formula.clone().unwrap()));
        (info.model().unwrap().clone(), specs.collect::<Vec<_>>())
    });
    assert_eq!(short, long);
}

#[test]
fn a_net_is_its_loops_written_out() {
    check_same(
        "net N { const N = M + 1; const M = 1;
            for i in 0..N { marked place a[i]; chain a[i];
                weak transition t[i]: a[i] -> a[(i - 1) % N] unless (b[i, j] for j in 0..N if j != i)
                    { a[i] -> a[(i - 1) % N]; }
                for j in 0..N if i != j { let l[i, j] = b[i, j]; spec s[i - 1]: l[i, j]; } }
            place b[0..2, 0..N], c[3..1]; for i in 5..0 { place never; } }",
        r#"net N { marked place "a[0]"; chain "a[0]";
            weak transition "t[0]": "a[0]" -> "a[1]" unless "b[0,1]" { "a[0]" -> "a[1]"; }
            marked place "a[1]"; chain "a[1]";
            weak transition "t[1]": "a[1]" -> "a[0]" unless "b[1,0]" { "a[1]" -> "a[0]"; }
            place "b[0,0]", "b[0,1]", "b[1,0]", "b[1,1]";
            spec "s[-1]": "b[0,1]"; spec "s[0]": "b[1,0]"; }"#,
    );
}

#[test]
fn quantifiers_are_conjunctions_and_disjunctions() {
    let net = |formula: &str| {
        format!("net N {{ const N = 3; marked place p[0..N], q; spec s: {formula}; }}")
    };
    for (short, long) in [
        ("all i in 0..N: F p[i]", "F p[0] & F p[1] & F p[2]"),
        ("q & some i in 0..2: p[i] -> q", "q & ((p[0] -> q) | (p[1] -> q))"),
        ("all i in 0..2: some i in i..2: p[i]", "(p[0] | p[1]) & p[1]"),
        ("(all i in 0..0: q) U (some i in 0..N if i > N: q)", "true U false"),
        ("all i in 0..2: A (i == 0 | p[i])", "A (true | p[0]) & A (false | p[1])"),
        ("all i in 0..N if i != 0 & 2 / i == 1 | !i < 2: p[i]", "p[2]"),
        ("p[7 - 2 * 3] | p[-7 % N] | p[-1 / N + 1] | p[8 / 2 / 2]", "p[1] | p[2] | p[0] | p[2]"),
        ("count(p[i] for i in 0..2) <= N / 2", "count(p[0], p[1]) <= 1"),
        ("2 * (q - count(p[0]) + 1) > -p[1]", "count(2*q, (-2)*p[0]) + 2 > count((-1)*p[1])"),
        ("safe", "G (p[0] <= 1 & p[1] <= 1 & p[2] <= 1 & q <= 1)"),
    ] {
        check_same(&net(short), &net(long));
    }
}

#[test]
fn updates_repeat_and_empty_loops_vanish() {
    let network = |update: &str| {
        format!("network N {{ switch s[0..3], t; for i in 0..3 {{ link s[i] -- t; }} {update} }}")
    };
    let [a, b, c] = [0, 1, 2].map(|index| format!("upd(s[{index}].fwd(t))"));
    for (short, long) in [
        ("update all i in 0..3: upd(s[i].fwd(t));", format!("update {a} || {b} || {c};")),
        (
            "update each i in 0..2: upd(s[i].fwd(t)) >> drain >> all i in 2..3: upd(s[i].fwd(t));",
            format!("update ({a} >> {b}) >> drain >> {c};"),
        ),
        ("update (all i in 0..0: upd(s[i].fwd(t))) >> upd(s[0].fwd(t));", format!("update {a};")),
        ("update each i in 0..2: all j in 0..0: upd(s[j].fwd(t));", String::new()),
    ] {
        check_same(&network(short), &network(&long));
    }
}

#[test]
fn factors_are_tokens_and_weights() {
    let info = model(
        "net N { bounded; const N = 3; marked place N*a as \"first\", (N - 3)*b, (i*c[i] for i in 1..3);
            transition t: 2*a, 0*b -> 2*N*c[1..3] unless 3*b; possible p: F t; }",
    );
    let net = &info.model().unwrap().net;
    assert_eq!(net.places.iter().map(|it| it.tokens).collect::<Vec<_>>(), [3, 0, 1, 2]);
    assert_eq!(net.places[0].display_name(), "first");
    let transition = &net.transitions[0];
    let weights = [&transition.inputs, &transition.outputs, &transition.inhibitors].map(|arcs| {
        arcs.weighted().map(|(place, weight)| (place.index(), weight)).collect::<Vec<_>>()
    });
    assert_eq!(weights, [vec![(0, 2)], vec![(2, 6), (3, 6)], vec![(1, 3)]]);
    assert_eq!(info.specs()[0].formula.as_ref().unwrap().quantifier(), Quantifier::SomeRun);
}

#[test]
fn new_words_stay_names() {
    let info = model(
        "net for { marked place for, all, const, bounded, safe, as, update;
            place some, each, possible, in, if, update[0];
            transition go: for, all, update[0] -> some, each, possible, in, if, const unless bounded;
            spec possible: all U in & for & const U safe & update[0]; }",
    );
    assert_eq!(info.specs()[0].formula.as_ref().unwrap().nodes().len(), 9);
}

#[test]
fn a_mistake_in_a_loop_is_one_message() {
    check(
        "net N { const N = 5; marked place fork[0..N];
            for i in 0..N { transition take[i]: fork[i], fork[i + 1] -> frok[i], fork; place twice; }
            for i in 0..N, j in 0..N if i < j { transition t[i, j]: fork[i], fork[j - 1] -> ; }
            chain fork[3..9]; }
        net M { place p[0..3]; for i in 1..3 { transition t[i]: p[i] -> ; }
            spec good: p[0]; spec bad: all i in 0..9: p[i]; spec zero: all i in 0..3: p[2 / i];
            spec range: F p[0..3]; for i in 0..2 { spec s: true; } possible flow: A p[0]; }",
        expect![[r#"
            Error unknown-name ‹fork[i + 1]›: `fork[5]` is not declared, for i = 4
            Error unknown-name ‹frok[i]›: `frok[0]` is not declared, for i = 0; did you mean `fork`?
            Error unknown-name ‹fork›: `fork` needs an index, as in `fork[0]`, for i = 0
            Error duplicate-name ‹twice›: `twice` is already a place, for i = 1
            Error repeated ‹fork[j - 1]›: `fork[0]` is listed twice, but a place holds one token at most, for i = 0, j = 1
            Error unknown-name ‹fork[3..9]›: `fork[5]` is not declared
            Warning dead-transition ‹t[i]›: `t[1]` can never fire: `p[1]` is never marked, for i = 1
            Hint start-only ‹p[0]›: a formula without a temporal operator speaks of the start only; write `G …` for always, or `F …` for at some time
            Error unknown-name ‹p[i]›: `p[3]` is not declared, for i = 3
            Error arithmetic ‹2 / i›: division by zero, for i = 0
            Error misused-name ‹p[0..3]›: a range stands for several names, and here there is room for one; use a loop, or `all` or `some` in a formula
            Error duplicate-name ‹s›: `s` is already a spec, for i = 1
            Error misplaced-a ‹A p[0]›: `A` cannot stand in a `possible`, which asks for a run and not for its chains
            checkable: [good, s]
        "#]],
    );
}

#[test]
fn errors_in_arithmetic() {
    check(
        "net A { const N = 1 / (2 - 2); const M = N + 1; place p[0..M]; spec s: p[0]; }
        net B { const A = B; const B = A + 1; const C = C; const BIG = 9223372036854775807 + 1; }
        net C { const SIZE = 2; const SIZE = 3; const p = 1; place p; for i in 0..0 { place q[SIZ]; } }
        net D { for i in 0..3 if i { } for i in 0..3 if (i < 1) + 1 > 0 { } }
        net E { const N = 1; marked place p; spec a: p * p > 1; spec b: p / 2 > 1; spec c: p > M;
            spec d: G N; spec e: p >= N; }",
        expect![[r#"
            Error arithmetic ‹1 / (2 - 2)›: division by zero
            Error cyclic-const ‹A›: `A` is defined in terms of itself, by way of `B`
            Error cyclic-const ‹C›: `C` is defined in terms of itself
            Error arithmetic ‹9223372036854775807 + 1›: overflow: this is outside the range of 64-bit integers
            Error duplicate-name ‹SIZE›: `SIZE` is already a constant
            Error duplicate-name ‹p›: `p` is already a place
            Error unknown-name ‹SIZ›: unknown constant `SIZ`; did you mean `SIZE`?
            Error arithmetic ‹i›: expected a condition such as `i != 0`, found a number, for i = 0
            Error arithmetic ‹(i < 1) + 1›: expected a number, found a condition, for i = 0
            Error arithmetic ‹p * p›: a number of tokens can only be added, subtracted, and multiplied by a constant
            Error arithmetic ‹p / 2›: a number of tokens can only be added, subtracted, and multiplied by a constant
            Error unknown-name ‹M›: unknown name `M`
            Error misused-name ‹N›: `N` is a constant, not a place
            Hint start-only ‹p >= N›: a formula without a temporal operator speaks of the start only; write `G …` for always, or `F …` for at some time
            checkable: [e]
        "#]],
    );
}

#[test]
fn errors_in_factors() {
    check(
        "net A { marked place 2*p; transition t: 2*p -> ; }
        net B { bounded; bounded; place 2*p; marked place (-1)*q, 4294967296*r; transition t: -> unless 0*p; }
        net C { bounded; marked place 2*p; chain p; transition t: p, p -> ; }",
        expect![[r#"
            Error factor ‹2›: a factor needs `bounded;`, without which a place holds one token at most
            Error repeated ‹bounded;›: a model has at most one `bounded`
            Error factor ‹2›: a factor can stand only after `marked place`, on an arc or in `count`
            Error factor ‹(-1)›: this factor is -1, not from 0 to 4294967295
            Error factor ‹4294967296›: this factor is 4294967296, not from 0 to 4294967295
            Error factor ‹0›: this factor is 0, not from 1 to 4294967295
            Error unsafe-marking ‹p›: `p` starts with 2 tokens, but a chain can reach it, so it may hold one at most
            Warning repeated ‹p›: `p` is listed twice, so its arc has weight 2
            checkable: []
        "#]],
    );
}

#[test]
fn a_name_without_its_quotes_is_one_message() {
    check(
        "network N { switch leaf-1, 10.0.0.1; link leaf-1 -- 10.0.0.1; forward leaf-1.fwd(10.0.0.1);
            spec s: A F 10.0.0.1; }",
        expect![[r#"
            Error syntax ‹leaf-1›: this name needs quotes: write `"leaf-1"`
            Error syntax ‹10.0.0.1›: this name needs quotes: write `"10.0.0.1"`
            checkable: []
        "#]],
    );
}

#[test]
fn settings_replace_constants_also_in_other_texts() {
    let (mut db, file) = open("net N { const N = 1 / 0; const M = N + 1; marked place p[0..M]; }");
    let setting = |value| Setting { name: "N".to_owned(), value };
    db.set_constants(file, &[setting(9), setting(2)]);
    let info = &db.models(file)[0];
    assert_eq!(info.model().unwrap().net.places.len(), 3);
    assert!(info.formula("all i in 0..M: p[i]").value.is_some());
    let text = "all i in 0..M: p[i + 1]";
    expect![[r#"
        Error unknown-name ‹p[i + 1]›: `p[3]` is not declared, for i = 2
    "#]]
    .assert_eq(&render(text, &info.formula(text).diagnostics));
}
