//! Trees, the structure of formulas and updates, and recovery from errors.

use std::fmt::Write;

use adammc_syntax::ast::{self, Expr, UpdatePart};
use adammc_syntax::{Dialect, ErrorKind, MAX_NESTING, Parse, SyntaxKind, quote};
use expect_test::{Expect, expect};

/// The formula with a bracket around each operator, and each operator named by its kind.
fn structure(text: &str) -> String {
    let parse = Parse::formula(text);
    assert_eq!(parse.errors(), [], "in {text}");
    let mut results = Vec::new();
    for (expr, range) in ast::child::<ast::Formula>(&parse.syntax()).unwrap().postfix() {
        let result = match expr {
            Expr::Brackets => continue,
            Expr::Const(value) => value.to_string(),
            Expr::Operator(kind, count) => {
                let operands: Vec<String> = results.split_off(results.len() - count);
                format!("({kind:?} {})", operands.join(" "))
            }
            Expr::Quantifier(it) => {
                format!(
                    "({:?} {}: {})",
                    it.operator,
                    &text[it.binders.range],
                    results.pop().unwrap()
                )
            }
            _ => text[range].to_owned(),
        };
        results.push(result);
    }
    results.concat()
}

fn check_structures(formulas: &[&str], expect: Expect) {
    let lines = formulas.iter().map(|text| format!("{text}  =  {}\n", structure(text)));
    expect.assert_eq(&lines.collect::<String>());
}

/// Each text has one mistake, and so must have one message.
fn check_mistakes(parse: impl Fn(&str) -> Parse, texts: &[&str], expect: Expect) {
    let mut report = String::new();
    for text in texts {
        let parse = parse(text);
        let [error] = parse.errors() else { panic!("{text}: {:#?}", parse.errors()) };
        let (before, rest) = text.split_at(error.range.start().into());
        let (marked, after) = rest.split_at(error.range.len().into());
        let line = format!("{before}‹{marked}›{after}").replace('\n', "⏎");
        writeln!(report, "{line}\n    {}", error.message).unwrap();
    }
    expect.assert_eq(&report);
}

#[test]
fn operators_bind_as_documented() {
    check_structures(
        &[
            "a <-> b -> c | d & e U !f",
            "a U b W c R d",
            "a -> b -> c",
            "a & b & c | d | e",
            "(a & b) & c",
            "G F a -> A (b -> G !c & F d)",
            "!count(a, b) <= 1 & -1 < count(c) | 7",
            "enabled(t, u,) | a.fwd(b) | hop(a, b)",
        ],
        expect![[r#"
            a <-> b -> c | d & e U !f  =  (Iff a (Arrow b (Or c (And d (Until e (Not f))))))
            a U b W c R d  =  (Until a (WeakUntil b (Release c d)))
            a -> b -> c  =  (Arrow a (Arrow b c))
            a & b & c | d | e  =  (Or (And a b c) d e)
            (a & b) & c  =  (And (And a b) c)
            G F a -> A (b -> G !c & F d)  =  (Arrow (Always (Eventually a)) (AllChains (Arrow b (And (Always (Not c)) (Eventually d)))))
            !count(a, b) <= 1 & -1 < count(c) | 7  =  (Or (And (Not count(a, b) <= 1) -1 < count(c)) 7)
            enabled(t, u,) | a.fwd(b) | hop(a, b)  =  (Or enabled(t, u,) a.fwd(b) hop(a, b))
        "#]],
    );
}

#[test]
fn every_spelling_means_the_same() {
    let prefix: [&[&str]; 5] = [
        &["!", "NEG", "¬", "~", "\\lnot", "\\neg"],
        &["X", "◯", "○"],
        &["F", "◇", "<>", "◊", "⋄"],
        &["G", "◻", "□", "[]", "⬜", "◻\u{FE0F}"],
        &["A", "𝔸"],
    ];
    let binary: [&[&str]; 7] = [
        &["U", "𝓤"],
        &["W", "𝓦"],
        &["R", "𝓡"],
        &["&", "&&", "AND", "∧", "⋏", "⋀", "/\\", "\\land"],
        &["|", "||", "OR", "∨", "⋎", "⋁", "\\/", "\\lor"],
        &["->", "IMP", "→", "⇒", "⟹", "−>", "=>"],
        &["<->", "BIMP", "↔", "⇔", "<=>", "\\equiv"],
    ];
    let constants: [&[&str]; 2] = [&["true", "TRUE", "⊤"], &["false", "FALSE", "⊥"]];
    for (groups, pattern) in [(&prefix[..], "# a"), (&binary, "a\u{A0}# b"), (&constants, "#")] {
        for spellings in groups {
            let first = structure(&pattern.replace('#', spellings[0]));
            for spelling in *spellings {
                assert_eq!(structure(&pattern.replace('#', spelling)), first);
            }
        }
    }
}

#[test]
fn words_are_operators_only_where_they_can_be() {
    check_structures(
        &[
            "F G",
            "G & F",
            "A U b",
            "G W U x",
            "F R",
            "U U U",
            "count & hop",
            "GF | AG",
            "𝔸F(a𝓤b)",
            "G \"G\"",
        ],
        expect![[r#"
            F G  =  (Eventually G)
            G & F  =  (And G F)
            A U b  =  (Until A b)
            G W U x  =  (Until (Always W) x)
            F R  =  (Eventually R)
            U U U  =  (Until U U)
            count & hop  =  (And count hop)
            GF | AG  =  (Or GF AG)
            𝔸F(a𝓤b)  =  (AllChains (Eventually (Until a b)))
            G "G"  =  (Always "G")
        "#]],
    );
}

#[test]
fn quantifiers_reach_right_and_brackets_may_be_arithmetic() {
    check_structures(
        &[
            "a & all i in 0..N: p[i] | q <-> r",
            "!(some i in 0..2, j in i..2 if i < j: G p[i, j]) & b",
            "((count(a) + 1) * 2 <= N & (b) >= 1)",
            "(G -1 < count(a))",
            "all U in & some",
            "all U in 0..2: G[U]",
            "O 𝓤b & 1U next - 1 < 2",
        ],
        expect![[r#"
            a & all i in 0..N: p[i] | q <-> r  =  (And a (And i in 0..N: (Iff (Or p[i] q) r)))
            !(some i in 0..2, j in i..2 if i < j: G p[i, j]) & b  =  (And (Not (Or i in 0..2, j in i..2 if i < j: (Always p[i, j]))) b)
            ((count(a) + 1) * 2 <= N & (b) >= 1)  =  (And (count(a) + 1) * 2 <= N (b) >= 1)
            (G -1 < count(a))  =  (Always -1 < count(a))
            all U in & some  =  (And (Until all in) some)
            all U in 0..2: G[U]  =  (And U in 0..2: G[U])
            O 𝓤b & 1U next - 1 < 2  =  (And (Until O b) (Until 1 next - 1 < 2))
        "#]],
    );
}

#[test]
fn other_tools_words_point_at_ours() {
    check_mistakes(
        Parse::formula,
        &[
            "G (a V b)",
            "always (a)",
            "G (a until b)",
            "G (NOT a)",
            "G (a xor b)",
            "(a ~> b)",
            "G (a -> O b)",
            "G (a S b)",
            "EF a",
            "AG a",
            "E [a U b]",
            "G [a | b]",
            "F[0,3] a",
            "a --> b",
            "G (a =< 1)",
            "LTLSPEC G a",
            "G (a = 1)",
            "G (a == TRUE)",
            "G (a # b)",
            "\\A i : a",
            "G (a' & b)",
            "G (a, b)",
            "G (a + b)",
            "G (0 < a < 2)",
            "G (a\n b)",
        ],
        expect![[r#"
            G (a ‹V› b)
                `V` is written `R`
            ‹always› (a)
                `always` is written `G`
            G (a ‹until› b)
                `until` is written `U`
            G (‹NOT› a)
                `NOT` is written `!`
            G (a ‹xor› b)
                `xor` is no operator here: write `!(a <-> b)`
            (a ‹~>› b)
                `~>` is no operator here: write `G (a -> F b)`
            G (a -> ‹O› b)
                `O` speaks of the past, and formulas here only of the future
            G (a ‹S› b)
                `S` speaks of the past, and formulas here only of the future
            ‹EF› a
                `EF` is CTL; to ask for some run, write `possible name: F …;`
            ‹AG› a
                operators need spaces between them: write `A G` for all chains, or `G` for what CTL means by it
            ‹E› [a U b]
                `E […]` is CTL; write `a U b` in a `spec` or a `possible`
            ‹G› [a | b]
                `G […]` needs round brackets
            ‹F›[0,3] a
                `F […]` has a time bound, and operators here have none
            a ‹-->› b
                `-->` is no operator here: write `G (a -> F b)`
            G (a ‹=<› 1)
                `=<` is written `<=`
            ‹LTLSPEC› G a
                `LTLSPEC` is not needed before a formula
            G (a ‹=› 1)
                equality is written `==`
            G (a == ‹TRUE›)
                only numbers are compared; a place is true while it has a token
            G (a ‹#› b)
                unexpected character `#`; write `!=`, or `//` for a comment
            ‹\›A i : a
                unexpected character `\`; write `all i in 0..N: …` or `some …`
            G (a‹'› & b)
                unexpected character `'`; a name is quoted with `"`
            G (a‹,› b)
                expected an operator or `)`, found `,`
            G (a ‹+› b)
                expected an operator or `)`, found `+`
            G (0 < a ‹<› 2)
                `<` compares two numbers, such as `count(p)` and `1`
            G (a⏎ ‹b›)
                expected an operator or `)`, found `b`
        "#]],
    );
}

#[test]
fn a_name_that_lacks_its_quotes_is_one_word() {
    check_mistakes(
        |text| Parse::file(text, Dialect::Adam),
        &[
            "network N { switch a, 10.0.0.1; }",
            "network N { switch fe80::1a, b; }",
            "network N { link eth0/1 -- b; }",
            "network N { link a -- r1.example.org; }",
            "network N { link a-b; }",
            "network N { forward leaf-1.fwd(b); }",
            "network N { update upd(a.fwd(1.5/b)); }",
            "network N { spec s: A F 2nd-floor; }",
            "network N { spec no-loops:loop_freedom; }",
            "network N { spec s: waypoint(fw-1); }",
            "net my-net {}",
            "net N { transition t: a -> b { a -> b-2; } }",
        ],
        expect![[r#"
            network N { switch a, ‹10.0.0.1›; }
                this name needs quotes: write `"10.0.0.1"`
            network N { switch ‹fe80::1a›, b; }
                this name needs quotes: write `"fe80::1a"`
            network N { link ‹eth0/1› -- b; }
                this name needs quotes: write `"eth0/1"`
            network N { link a -- ‹r1.example.org›; }
                this name needs quotes: write `"r1.example.org"`
            network N { link a‹-›b; }
                expected `--`, found `-`
            network N { forward ‹leaf-1›.fwd(b); }
                this name needs quotes: write `"leaf-1"`
            network N { update upd(a.fwd(‹1.5›/b)); }
                this name needs quotes: write `"1.5"`
            network N { spec s: A F ‹2nd-floor›; }
                this name needs quotes: write `"2nd-floor"`
            network N { spec ‹no-loops›:loop_freedom; }
                this name needs quotes: write `"no-loops"`
            network N { spec s: waypoint(‹fw-1›); }
                this name needs quotes: write `"fw-1"`
            net ‹my-net› {}
                this name needs quotes: write `"my-net"`
            net N { transition t: a -> b { a -> ‹b-2›; } }
                this name needs quotes: write `"b-2"`
        "#]],
    );
}

#[test]
fn one_mistake_in_a_template_gives_one_message() {
    let deep = format!("net N {{ {}{} }}", "for i in 0..1 {".repeat(33), "}".repeat(33));
    assert_eq!(Parse::file(&deep, Dialect::Adam).errors().len(), 1);
    check_mistakes(
        |text| Parse::file(text, Dialect::Adam),
        &[
            "net N { const N = ; }",
            "net N { const N = 1.5; }",
            "net N { const N = count(a); }",
            "net N { for i 0..N { place p[i]; } }",
            "net N { for i in N { place p[i]; } }",
            "net N { for i in 0..=N { place p[i]; } }",
            "net N { for i in 0..N\n place p; }",
            "net N { for i in 0..N if i = 1 { place p[i]; } }",
            "net N { for i in 0..N { const M = i; place p[i]; } }",
            "net N { for i in 0..N { place p[i; place q; } }",
            "net N { place p[(i + 1]; }",
            "net N { transition t: -> unless (p[j]); }",
            "net N { spec s: all i in 0..N G p[i]; }",
            "net N { place p as q; }",
            "network N { bounded; }",
            "network N { update all i in 0..N: ; }",
        ],
        expect![[r#"
            net N { const N = ‹;› }
                expected a number, found `;`
            net N { const N = ‹1.5›; }
                this number is no integer
            net N { const N = ‹count›(a); }
                `count` changes during a run, so it can stand only in a formula's comparison
            net N { for i ‹0›..N { place p[i]; } }
                expected `in`, as in `i in 0..N`, found `0`
            net N { for i in N ‹{› place p[i]; } }
                expected `..`, as in `0..N`, found `{`
            net N { for i in 0..‹=›N { place p[i]; } }
                a range leaves its end out: `0..N + 1` goes up to `N`
            net N { for i in 0..N‹›⏎ place p; }
                expected `{`
            net N { for i in 0..N if i ‹=› 1 { place p[i]; } }
                equality is written `==`
            net N { for i in 0..N { ‹const› M = i; place p[i]; } }
                `const` is for the whole model, so it cannot stand in a `for`
            net N { for i in 0..N { place p[i‹;› place q; } }
                expected `]`, found `;`
            net N { place p[(i + 1‹]›; }
                expected `)`, found `]`
            net N { transition t: -> unless (p[j]‹)›; }
                expected `for`, as in `(p[j] for j in 0..N)`, found `)`
            net N { spec s: all i in 0..N ‹G› p[i]; }
                expected `:`, found `G`
            net N { place p as ‹q›; }
                expected a label in double quotes, found `q`
            network N { ‹bounded›; }
                `bounded` belongs in a `net`
            network N { update all i in 0..N: ‹;› }
                expected `upd(…)`, found `;`
        "#]],
    );
}

#[test]
fn keywords_may_be_names() {
    let text = "net net { place place, net, link, spec, unless, new, from, 7, “é x”;
        transition transition: place, link -> unless, spec unless unless, net { \"new\" -> new; }
        transition weak: -> unless;
        transition u: -> unless unless link;
        spec spec: place U link AND update; let let = net; }
        net link from \"a.apt\" {}";
    let parse = Parse::file(text, Dialect::Adam);
    assert_eq!(parse.errors(), []);
    let model = ast::child::<ast::Model>(&parse.syntax()).unwrap();
    let mut arcs = Vec::new();
    model.for_each_item(|content, _| {
        if let ast::Content::Transition(transition) = content {
            let names = |list: ast::List| {
                list.names().map(|it| it.text().as_str()).collect::<Vec<_>>().join(" ")
            };
            arcs.push(transition.arcs.map(names));
        }
    });
    let expected =
        [["place link", "unless spec", "unless net"], ["", "unless", ""], ["", "unless", "link"]];
    assert_eq!(arcs, expected);
}

#[test]
fn quoted_names_read_back() {
    for name in ["p", "7", "G", "true", "p-1.x", "", "a\"b\\n", "\n\t\u{1b}", "𝔸x", "1a", "é"] {
        let parse = Parse::formula(&quote(name));
        let read = ast::Name::cast(parse.syntax().first_token().unwrap()).unwrap();
        assert_eq!((parse.errors(), read.text().as_str()), (&[][..], name));
    }
}

#[test]
fn updates_keep_their_nesting() {
    let text = "[upd(a.fwd(b)) || (upd(a.fwd(-/c)))] >> upd(b.fwd(c/–))";
    let parse = Parse::update(text);
    assert_eq!(parse.errors(), []);
    let parts = ast::child::<ast::Update>(&parse.syntax()).unwrap().postfix();
    let lines = parts.into_iter().map(|(part, range)| match part {
        UpdatePart::Switch(update) => {
            format!("{:?}\n", update.map(|name| Some(name?.text().to_string())))
        }
        group => format!("{group:?} {}\n", &text[range]),
    });
    expect![[r#"
        [Some("a"), Some("b"), None]
        [Some("a"), None, Some("c")]
        Brackets (upd(a.fwd(-/c)))
        Group(Parallel, 2) upd(a.fwd(b)) || (upd(a.fwd(-/c)))
        Brackets [upd(a.fwd(b)) || (upd(a.fwd(-/c)))]
        [Some("b"), Some("c"), None]
        Group(Then, 2) [upd(a.fwd(b)) || (upd(a.fwd(-/c)))] >> upd(b.fwd(c/–))
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn names_in_apt_strings_are_tokens() {
    let text = ".options formula=\"A F q\"\n.transitions t[x=-1.5E3, tfl=\"p -> {q}, >->{r}\"]";
    let parse = Parse::file(text, Dialect::Apt);
    assert_eq!(parse.errors(), []);
    let tokens = parse.syntax().descendants_with_tokens();
    let names = tokens.filter(|it| it.kind() == SyntaxKind::Name).map(|it| &text[it.text_range()]);
    assert_eq!(names.collect::<Vec<_>>(), ["q", "t", "p", "q", "r"]);
}

#[test]
fn one_mistake_in_adam_gives_one_message() {
    check_mistakes(
        |text| Parse::file(text, Dialect::Adam),
        &[
            "net N { place a\n place b; }",
            "net N { place a b; }",
            "net N { place a,, b; }",
            "net N { place a,\n transition t: a -> a; }",
            "net N { plce a; place b; }",
            "net N { marked a; }",
            "net N { nonsense here { a; } place b; }",
            "net N { switch a; }",
            "net N { place p-1; place q; }",
            "net N { place \"a; \n place b; }",
            "net N { place 'a'; }",
            "net N { place a； }",
            "net N { place a; /* open }",
            "net N { place a; } place b; }",
            "net N { place a;\nnet M {}",
            "net N place a; }",
            "nett N { place a; }",
            "net N from {}",
            "net N { transition t a -> b { a -> b; } }",
            "net N { transition t: a b; }",
            "net N { transition t: a = b { a -> b; } }",
            "net N { transition t: a -> b a -> b; b -> b; } spec s: a; }",
            "net N { transition t: a -> b { a -> b; \n spec s: a; }",
            "net N { transition t: a -> b { a -> b\n b -> b; } }",
            "net N { transition t: a -> b { a -> ; b -> b; } }",
            "net N { runs concurent; }",
            "net N { spec s = a; }",
            "net N { spec s: ; }",
            "net N { spec s: a &\n spec t: b; }",
            "net N { spec s: G (a | b; }",
            "net N { spec s: a b; }",
            "net N { spec s: GF a; }",
            "net N { spec s: count(a) = 1; }",
            "net N { spec s: count(a) < 99999999999999999999; }",
            "network N { link a - b; }",
            "network N { forward a -> b; }",
            "network N { update upd(a.fwd(b)) >> upd(a.fwd(c)) || upd(a.fwd(d)); }",
            "network N { update (upd(a.fwd(b)) upd(a.fwd(c))]; }",
            "network N { update (upd(a.fwd(b/c)) >> ); }",
        ],
        expect![[r#"
            net N { place a‹›⏎ place b; }
                expected `;`
            net N { place a ‹b›; }
                expected `,`, found `b`
            net N { place a,‹,› b; }
                expected a name, found `,`
            net N { place a,‹›⏎ transition t: a -> a; }
                expected `;`
            net N { ‹plce› a; place b; }
                unknown keyword `plce`; did you mean `place`?
            net N { marked ‹›a; }
                a word is missing: write `marked place`
            net N { ‹nonsense› here { a; } place b; }
                expected `place`, `transition`, `spec` or another item, found `nonsense`
            net N { ‹switch› a; }
                `switch` belongs in a `network`
            net N { place ‹p-1›; place q; }
                this name needs quotes: write `"p-1"`
            net N { place ‹"a; ›⏎ place b; }
                this string has no closing `"`
            net N { place ‹'›a'; }
                unexpected character `'`; a name is quoted with `"`
            net N { place a‹；› }
                unexpected character `；` (U+FF1B); did you mean `;`?
            net N { place a; ‹/*› open }
                this comment has no closing `*/`
            net N { place a; ‹}› place b; }
                this `}` closes nothing
            net N { place a;‹›⏎net M {}
                expected `}`
            net N ‹place› a; }
                expected `{`, found `place`
            ‹nett› N { place a; }
                unknown keyword `nett`; did you mean `net`?
            net N from ‹{›}
                expected a path in double quotes, found `{`
            net N { transition t ‹a› -> b { a -> b; } }
                expected `:`, found `a`
            net N { transition t: a ‹b›; }
                expected `,`, found `b`
            net N { transition t: a ‹=› b { a -> b; } }
                expected `->`, found `=`
            net N { transition t: a -> b ‹a› -> b; b -> b; } spec s: a; }
                expected `,`, found `a`
            net N { transition t: a -> b { a -> b;‹› ⏎ spec s: a; }
                expected `}`
            net N { transition t: a -> b { a -> b‹›⏎ b -> b; } }
                expected `;`
            net N { transition t: a -> b { a -> ‹;› b -> b; } }
                expected an output place, found `;`
            net N { runs ‹concurent›; }
                unknown keyword `concurent`; did you mean `concurrent`?
            net N { spec s ‹=› a; }
                expected `:`, found `=`
            net N { spec s: ‹;› }
                expected a formula, found `;`
            net N { spec s: a &‹›⏎ spec t: b; }
                expected a formula
            net N { spec s: G ‹(›a | b; }
                this `(` is never closed
            net N { spec s: a ‹b›; }
                expected an operator, found `b`
            net N { spec s: ‹GF› a; }
                operators need spaces between them: write `G F`
            net N { spec s: count(a) ‹=› 1; }
                equality is written `==`
            net N { spec s: count(a) < ‹99999999999999999999›; }
                this number is above the limit of 9223372036854775807
            network N { link a ‹-› b; }
                expected `--`, found `-`
            network N { forward ‹a -> b›; }
                a rule is written `a.fwd(b)`
            network N { update upd(a.fwd(b)) >> upd(a.fwd(c)) ‹||› upd(a.fwd(d)); }
                `>>` and `||` cannot be mixed without brackets
            network N { update (upd(a.fwd(b)) ‹upd›(a.fwd(c))]; }
                expected `>>` or `||`, found `upd`
            network N { update (upd(a.fwd(b/c)) >> ‹)›; }
                expected `upd(…)`, found `)`
        "#]],
    );
}

#[test]
fn one_mistake_in_apt_gives_one_message() {
    check_mistakes(
        |text| Parse::file(text, Dialect::Apt),
        &[
            ".palces p q",
            "places p q\n.transitions t",
            ".layout 1 2\n.places p",
            ".type LTS\n.places p",
            ".name \"open\n.description \"d\"",
            ".places p[x=1\nq[x=2]",
            ".places p[x=1 y=2]\nq",
            ".transitions t[tfl=\"p -> {q}]\nu[tfl=\"p -> {q}\"]",
            ".transitions t[tfl=\"p -> q\"]\nu",
            ".options formula=\"A F (p\"\n.places p",
            ".flows\nt: {p -> {q}\nu: {} -> {}",
            ".flows\nt {p} -> {q}\nu: {} -> {}",
            ".flows\nt: {p} -> {q\nu: {} -> {}",
            ".switches a b\n.flows t: {} -> {}",
            ".switches a b\n.connections a\n.forwarding a.fwd(b)",
        ],
        expect![[r#"
            ‹.palces› p q
                unknown section `.palces`; did you mean `.places`?
            ‹places› p q⏎.transitions t
                unknown section `places`; did you mean `.places`?
            ‹.layout› 1 2⏎.places p
                unknown section `.layout`
            .type ‹LTS›⏎.places p
                expected `LPN` or `PN`, found `LTS`
            .name ‹"open›⏎.description "d"
                this string has no closing `"`
            .places p[x=1‹›⏎q[x=2]
                expected `]`
            .places p[x=1 ‹y›=2]⏎q
                expected `,`, found `y`
            .transitions t[tfl=‹"p -> {q}]›⏎u[tfl="p -> {q}"]
                this string has no closing `"`
            .transitions t[tfl="p -> ‹q›"]⏎u
                expected a set such as `{a, b}`, found `q`
            .options formula="A F ‹(›p"⏎.places p
                this `(` is never closed
            .flows⏎t: {‹p› -> {q}⏎u: {} -> {}
                expected `}`, found `p`
            .flows⏎t ‹{›p} -> {q}⏎u: {} -> {}
                expected `:`, found `{`
            .flows⏎t: {p} -> {q‹›⏎u: {} -> {}
                expected `}`
            .switches a b⏎‹.flows› t: {} -> {}
                `.flows` belongs in a net
            .switches a b⏎.connections a‹›⏎.forwarding a.fwd(b)
                expected a second switch
        "#]],
    );
}

#[test]
fn separate_mistakes_each_get_a_message() {
    let parse = Parse::file("net N { place a b; spec s: ; } network M { link a; }", Dialect::Adam);
    assert_eq!(parse.errors().len(), 3);
}

#[test]
fn nesting_needs_no_stack_and_has_a_limit() {
    let nested = |depth: usize| {
        let formula = format!("{}a{}", "(a & ".repeat(depth), ")".repeat(depth));
        let update = format!("{}upd(a.fwd(b)){}", "[".repeat(depth), "]".repeat(depth));
        let text = format!("network N {{ spec s: {formula}; update {update}; }}");
        let parse = Parse::file(&text, Dialect::Adam);
        assert_eq!(parse, Parse::file(&text, Dialect::Adam));
        assert_eq!(adammc_syntax::format(&text, Dialect::Adam).is_ok(), parse.errors().is_empty());
        parse.errors().iter().map(|error| error.kind).collect::<Vec<_>>()
    };
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let errors = small_stack.spawn(move || [nested(MAX_NESTING), nested(MAX_NESTING + 1)]);
    assert_eq!(errors.unwrap().join().unwrap(), [vec![], vec![ErrorKind::TooDeep; 2]]);
}
