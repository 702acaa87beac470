//! The formatter's layout.

use adammc_syntax::{Dialect, format};
use expect_test::{Expect, expect};

fn check(dialect: Dialect, text: &str, expect: Expect) {
    let formatted = format(text, dialect).unwrap();
    expect.assert_eq(&formatted);
    assert_eq!(format(&formatted, dialect).unwrap(), formatted);
}

#[test]
fn net() {
    check(
        Dialect::Adam,
        "\n\nnet  N{marked place a ,b;place\tc\n;\n\n\n\ttransition t:a->b unless c{a->b;new->b;}
transition u:b->;transition v:->a
{new->a;
}transition w:->{ }
spec s:G(a->F! b)&NEG c|count( a,b )>= - 1;}net M from\"m.apt\"{\n}",
        expect![[r#"
            net N {
                marked place a, b;
                place c;

                transition t: a -> b unless c { a -> b; new -> b; }
                transition u: b -> ;
                transition v: -> a {
                    new -> a;
                }
                transition w: -> {}
                spec s: G (a -> F !b) & NEG c | count(a, b) >= -1;
            }

            net M from "m.apt" {}
        "#]],
    );
}

#[test]
fn network_keeps_the_line_breaks_within_items() {
    check(
        Dialect::Adam,
        "network N { link a--b,\nb--c; forward a .fwd ( b );
update (upd (a.fwd(c / -))\n>> [upd(b.fwd(-/c))\n||upd(c.fwd(a))\n]);\nspec s:A F hop (a,b);}",
        expect![[r#"
            network N {
                link a -- b,
                    b -- c;
                forward a.fwd(b);
                update (upd(a.fwd(c/-))
                    >> [upd(b.fwd(-/c))
                        || upd(c.fwd(a))
                    ]);
                spec s: A F hop(a, b);
            }
        "#]],
    );
}

#[test]
fn comments_stay() {
    check(
        Dialect::Adam,
        "// head  \n\n/// doc\nnet N {// brace\n\n// own line\nplace a,/* in */b,// list\nc;    // aligned
/* two\n   lines */\n\ntransition t: a -> b { // why\n a -> b; }\n  // last\n\n}\n// tail",
        expect![[r#"
            // head

            /// doc
            net N { // brace

                // own line
                place a, /* in */ b, // list
                    c;    // aligned
                /* two
               lines */

                transition t: a -> b { // why
                    a -> b;
                }
                // last
            }
            // tail
        "#]],
    );
}

#[test]
fn apt_keeps_its_lines_and_strings() {
    check(
        Dialect::Apt,
        ".name  \"n\" .description \"a\n  b\"\n.options\n  formula = \"A  F q\" ,\nk=1\n\n\n.places
  p [ x = -1 ,\ny=2]  q[] r // two\n.flows\nt :{ 2 * p,q }->{}[inhibitor=\"true\"]\n.initial_marking{p}",
        expect![[r#"
            .name "n"
            .description "a
              b"
            .options
            formula="A  F q",
            k=1

            .places
            p[x=-1,
                y=2] q[] r // two
            .flows
            t: {2*p, q} -> {}[inhibitor="true"]
            .initial_marking {p}
        "#]],
    );
}

#[test]
fn line_ends_and_byte_order_mark_stay() {
    let formatted = format("\u{FEFF}net N {\r\nplace\u{A0}a; // c\r\n}", Dialect::Adam);
    assert_eq!(formatted.unwrap(), "\u{FEFF}net N {\r\n    place a; // c\r\n}\r\n");
}

#[test]
fn a_file_with_errors_is_refused() {
    assert_eq!(format("net N { place a }", Dialect::Adam).unwrap_err().len(), 1);
}

#[test]
fn constants_and_loops() {
    check(
        Dialect::Adam,
        "net N{bounded;const M=-(N+1)/2- -1;for i in 0 .. N-1,j in 0..i if!i<j&i%2==0{
marked place 2 * N * p [ i,j ]as\"x\";transition t[i]:(N-1) *p[0 .. i]->unless(q[k]for k in 0..2);}
possible s:all i in 0..N:\\lnot p[i]/\\2*count(p[0..N])-q>=N/2;}
network M{update each i in 0..N:upd(a [i-1] .fwd(- / b[i/2]));}",
        expect![[r#"
            net N {
                bounded;
                const M = -(N + 1) / 2 - -1;
                for i in 0..N - 1, j in 0..i if !i < j & i % 2 == 0 {
                    marked place 2*N*p[i, j] as "x";
                    transition t[i]: (N - 1)*p[0..i] -> unless (q[k] for k in 0..2);
                }
                possible s: all i in 0..N: \lnot p[i] /\ 2 * count(p[0..N]) - q >= N / 2;
            }

            network M {
                update each i in 0..N: upd(a[i - 1].fwd(-/b[i / 2]));
            }
        "#]],
    );
}
