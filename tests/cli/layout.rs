//! What `fmt` changes in each kind of file, and what it leaves.

use expect_test::expect;

use crate::support::Sandbox;

fn formatted(name: &str, text: &str) -> String {
    let sandbox = Sandbox::with(name, text);
    sandbox.run(&["fmt", name]).succeeded();
    sandbox.run(&["fmt", "--check", name]).succeeded();
    sandbox.read(name)
}

#[test]
fn each_item_gets_a_line_and_keeps_its_own_breaks_and_comments() {
    let text = "net N{marked place p;place q;    // aligned\n\n\n\ntransition t:p\n->q{p->q;}\
        /* between */spec s:G(p|q);\n/* before */ spec u:p;}";
    expect![[r#"
        net N {
            marked place p;
            place q;    // aligned

            transition t: p
                -> q { p -> q; } /* between */
            spec s: G (p | q);
            /* before */ spec u: p;
        }
    "#]]
    .assert_eq(&formatted("n.adam", text));
}

#[test]
fn the_original_tools_files_keep_their_lines_and_strings() {
    let net = ".options  formula=\"G   p\"\n.places p   q[ label = \"x  y\" ]\n.flows t:{p}->{q}";
    expect![[r#"
        .options formula="G   p"
        .places p q[label="x  y"]
        .flows t: {p} -> {q}
    "#]]
    .assert_eq(&formatted("n.apt", net));
    let network = formatted("n.sdn", ".switches   a\nb\n.ingress = {a}");
    assert_eq!(network, ".switches a\nb\n.ingress={a}\n");
}
