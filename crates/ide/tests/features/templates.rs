//! The features on constants, loops and families.

use expect_test::expect;

use crate::navigation::{check_definition, check_rename};
use crate::{completion, fixes, hover};

const RING: &str = "net N { const N = 2 + 1; marked place p[0]; place p[1..N], p, q[0..20, 0..1];
for i in 0..N { transition t[i]: p[i] -> p[(i + 1) % N]; }
for i in 0..0 { spec never[i]: p[N] & p; }
spec s: all i in 0..N: p[i] | \"p[1]\" | count(p[j] for j in 0..i) < N; }";

/// The ring with the cursor before the first `text`.
fn at(text: &str) -> String {
    RING.replacen(text, &format!("$0{text}"), 1)
}

#[test]
fn rename_works_on_the_family_also_in_a_loop_without_turns() {
    check_rename(
        &at("p[i] ->"),
        "ring",
        expect![[r#"
        net N { const N = 2 + 1; marked place ring[0]; place ring[1..N], p, q[0..20, 0..1];
        for i in 0..N { transition t[i]: ring[i] -> ring[(i + 1) % N]; }
        for i in 0..0 { spec never[i]: ring[N] & p; }
        spec s: all i in 0..N: ring[i] | ring[1] | count(ring[j] for j in 0..i) < N; }"#]],
    );
    check_rename(
        &at("N], p"),
        "SIZE",
        expect![[r#"
        net N { const SIZE = 2 + 1; marked place p[0]; place p[1..SIZE], p, q[0..20, 0..1];
        for i in 0..SIZE { transition t[i]: p[i] -> p[(i + 1) % SIZE]; }
        for i in 0..0 { spec never[i]: p[SIZE] & p; }
        spec s: all i in 0..SIZE: p[i] | "p[1]" | count(p[j] for j in 0..i) < SIZE; }"#]],
    );
    check_rename(
        &at("i) <"),
        "k",
        expect![[r#"
        net N { const N = 2 + 1; marked place p[0]; place p[1..N], p, q[0..20, 0..1];
        for i in 0..N { transition t[i]: p[i] -> p[(i + 1) % N]; }
        for i in 0..0 { spec never[i]: p[N] & p; }
        spec s: all k in 0..N: p[k] | "p[1]" | count(p[j] for j in 0..k) < N; }"#]],
    );
    check_rename(
        &at("p, q"),
        "plain",
        expect![[r#"
        net N { const N = 2 + 1; marked place p[0]; place p[1..N], plain, q[0..20, 0..1];
        for i in 0..N { transition t[i]: p[i] -> p[(i + 1) % N]; }
        for i in 0..0 { spec never[i]: p[N] & plain; }
        spec s: all i in 0..N: p[i] | "p[1]" | count(p[j] for j in 0..i) < N; }"#]],
    );
}

#[test]
fn rename_keeps_what_each_name_means() {
    check_rename(
        "net N { place $0p; spec s: all i in 0..2: p > 0; }",
        "i",
        expect!["i is already the name of a loop variable."],
    );
    check_rename(&at("p[i] ->"), "q", expect!["q is already the name of a family."]);
    check_rename(&at("i) <"), "j", expect!["j is already the name of a loop variable."]);
    check_rename(&at("i) <"), "N", expect!["N is already the name of a const."]);
    check_rename(&at("N = 2"), "i", expect!["i is already the name of a loop variable."]);
    check_rename(
        &at("N = 2"),
        "a b",
        expect![[r#"A constant or a loop variable cannot be called "a b"."#]],
    );
    check_rename(
        &at("\"p[1]"),
        "x",
        expect!["This name is also written with indices, so it cannot be renamed alone."],
    );
}

#[test]
fn definitions() {
    check_definition(
        "net N { place p[0]; place p[1..3]; spec s: $0p[2]; }",
        expect!["net N { place p[0]; place ‹p›[1..3]; spec s: p[2]; }"],
    );
    check_definition(
        "net M {} net N { const i = 1; place (p[$0i] for i in 0..i); }",
        expect!["net M {} net N { const i = 1; place (p[i] for ‹i› in 0..i); }"],
    );
    check_definition(
        "net N { const i = 1; place (p[i] for i in 0..$0i); }",
        expect!["net N { const ‹i› = 1; place (p[i] for i in 0..i); }"],
    );
}

#[test]
fn hovers_show_values_and_instances() {
    hover::check(
        &at("N { transition"),
        expect![[r#"
        ‹N›
        ```adam
        const N = 3
        ```

        - Defined as: `2 + 1`
    "#]],
    );
    hover::check(
        &at("i] ->"),
        expect![[r#"
        ‹i›
        ```adam
        i in 0..N
        ```

        It runs from 0 to 2. Its loop has 3 instances.
    "#]],
    );
    hover::check(
        &at("t[i]"),
        expect![[r#"
        ‹t›
        ```adam
        transition t[i]: p[i] -> p[(i + 1) % N]
        ```

        - A family of 3: `t[0]`, `t[1]`, `t[2]`

        This line has 3 instances.
    "#]],
    );
    hover::check(
        &at("transition"),
        expect![[r#"
        ‹transition›
        Takes the tokens of its inputs and puts one on each output.

        This line has 3 instances.
    "#]],
    );
    hover::check(
        &format!("net M {{}} {}", at("for i")),
        expect![[r#"
        ‹for›
        Repeats for each value of its variables.

        This loop has 3 instances.
    "#]],
    );
    hover::check(
        &at("p[0]"),
        expect![[r#"
        ‹p›
        ```adam
        marked place p[0]
        ```

        - Output of: `t[2]`
        - Input of: `t[0]`
    "#]],
    );
    hover::check(
        &at("all"),
        expect![[r#"
        ‹all›
        True if the rest is true for each value, and so if there is none.

        In words: for each `i in 0..N`, `p[i]` is marked or `p[1]` is marked or the number of tokens on `p[j]` for `j in 0..i` is below `N`.

        This loop has 3 instances.
    "#]],
    );
}

#[test]
fn completions() {
    completion::check(
        "net N { const N = 2; place p[0..N], q[0..20, 0..1];\n#\n}",
        &[
            "for i in 0..N { $0 }",
            "for i in 0..N { place r[i]; } con$0",
            "for i $0",
            "for i in 0..$0",
            "for i in 0..N, j in $0..N {}",
            "for i in 0..N $0 {}",
            "for i in 0..N if $0 {}",
            "const M = 1 + $0",
            "for i in 0..N { transition t[i]: $0 }",
            "for i in 0..N { transition t[i]: p[$0] -> ; }",
            "for i in 0..N { transition t[i]: p[i] -> p[0] $0; }",
            "for i in 0..N { transition t[i]: p[i] -> q[i, 0] { p[i] -> $0 } }",
            "spec s: all i in 0..N: p[i + $0",
            "spec s: (all i in 0..N: p[i]) & p[$0];",
            "spec s: A all i in 0..N: $0;",
            "spec s: p[0] $0;",
            "spec s: count(p[0]) + $0",
        ],
        expect![[r#"
            for i in 0..N { $0 }
                ‹› place, marked place, transition, weak transition, strong transition, chain, spec, possible, let, for
            for i in 0..N { place r[i]; } con$0
                ‹con› place, marked place, transition, weak transition, strong transition, chain, bounded, stranded, spec, possible, let, const, for, runs
            for i $0
                ‹› in
            for i in 0..$0
                ‹› N
            for i in 0..N, j in $0..N {}
                ‹› i, N
            for i in 0..N $0 {}
                ‹› if
            for i in 0..N if $0 {}
                ‹› i, N
            const M = 1 + $0
                ‹› N, M
            for i in 0..N { transition t[i]: $0 }
                ‹› p, q, p[0], p[1]
            for i in 0..N { transition t[i]: p[$0] -> ; }
                ‹› i, N
            for i in 0..N { transition t[i]: p[i] -> p[0] $0; }
                ‹› unless
            for i in 0..N { transition t[i]: p[i] -> q[i, 0] { p[i] -> $0 } }
                ‹› q[i, 0]
            spec s: all i in 0..N: p[i + $0
                ‹› i, N
            spec s: (all i in 0..N: p[i]) & p[$0];
                ‹› N
            spec s: A all i in 0..N: $0;
                ‹› p, q, p[0], p[1], G, F, X, true, false, all, some, i, N
            spec s: p[0] $0;
                ‹› &, |, ->, <->, U, W, R
            spec s: count(p[0]) + $0
                ‹› count, N
        "#]],
    );
}

#[test]
fn fixes_edit_the_template() {
    let net = |items: &str| format!("net N {{ marked place a[0..3], b[0..3]; {items} }}");
    let looped = |items: &str| net(&format!("for i in 0..3 {{ {items} }}"));
    fixes::check(
        &looped("transition t[i]: a[i] -> $0aa[i];"),
        expect![[r#"
        -- Change to `a` (preferred)
        net N { marked place a[0..3], b[0..3]; for i in 0..3 { transition t[i]: a[i] -> a[i]; } }
        -- Declare place `aa[i]`
        net N { marked place a[0..3], b[0..3]; for i in 0..3 { transition t[i]: a[i] -> aa[i]; place aa[i]; } }
    "#]],
    );
    fixes::check(
        &looped("transition t[i]: a[i] -> { a[i] -> $0b[2 - i]; }"),
        expect![[r#"
        -- Add `b[2 - i]` to the outputs (preferred)
        net N { marked place a[0..3], b[0..3]; for i in 0..3 { transition t[i]: a[i] -> b[2 - i] { a[i] -> b[2 - i]; } } }
    "#]],
    );
    fixes::check(
        &looped("chain a[i]; transition t[i]: $0a[i] -> b[i];"),
        expect![[r#"
        -- Add the transit `a[i] -> b[i]` (preferred)
        net N { marked place a[0..3], b[0..3]; for i in 0..3 { chain a[i]; transition t[i]: a[i] -> b[i] { a[i] -> b[i]; } } }
    "#]],
    );
    fixes::check(
        &net("transition t: $02*a[0] -> ;"),
        expect![[r#"
        -- Let places hold many tokens: add `bounded;` (preferred)
        net N { bounded; marked place a[0..3], b[0..3]; transition t: 2*a[0] -> ; }
    "#]],
    );
    fixes::check(
        &net("place c[0..$0N];"),
        expect![[r#"
        -- Declare const `N` (preferred)
        net N { const N = 1; marked place a[0..3], b[0..3]; place c[0..N]; }
    "#]],
    );
    fixes::check(
        "network N { switch a[0..3], b; update all i in 0..3: upd(a[i].fwd($0b)); }",
        expect![[r#"
            -- Add the link `a[i] -- b` (preferred)
            network N { switch a[0..3], b; update all i in 0..3: upd(a[i].fwd(b)); for i in 0..3 { link a[i] -- b; } }
        "#]],
    );
}

#[test]
fn one_fix_quotes_a_name_everywhere() {
    fixes::check(
        "network N { switch leaf-1, 10.0.0.1; link $0leaf-1 -- 10.0.0.1; }",
        expect![[r#"
            -- Quote all names that need it (preferred)
            network N { switch "leaf-1", "10.0.0.1"; link "leaf-1" -- "10.0.0.1"; }
            -- Change to `"leaf-1"`
            network N { switch "leaf-1", 10.0.0.1; link "leaf-1" -- 10.0.0.1; }
        "#]],
    );
}
