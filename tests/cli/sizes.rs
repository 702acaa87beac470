//! A short file cannot ask for much memory or work, however it multiplies.

use crate::support::Sandbox;

fn long_word() -> String {
    "x".repeat(100_000)
}

#[track_caller]
fn assert_past_a_limit(sandbox: &Sandbox, text: &str) {
    sandbox.write("n.adam", text);
    let run = sandbox.check(&["n.adam", "-f", "true"]);
    run.assert_refused("limit");
    assert!(run.stderr.len() < 100_000, "{}", run.stderr.len());
}

#[test]
fn long_texts_count_for_their_bytes() {
    let (sandbox, word) = (Sandbox::new(), long_word());
    for items in [
        format!("for i in 0..500000 {{ place p[i] as \"{word}\"; }}"),
        format!("place p[0..500000] as \"{word}\";"),
        format!("for i in 0..500000 {{ transition t[i] as \"{word}\": -> ; }}"),
    ] {
        assert_past_a_limit(&sandbox, &format!("net N {{ {items} }}"));
    }
    let specs = "for i in 0..20000 { spec s[i]: true; }";
    assert_past_a_limit(&sandbox, &format!("net {word} {{ {specs} }}"));
    let edges: String =
        (1..1000).map(|n| format!("node [ id {n} ] edge [ source 0 target {n} ]")).collect();
    sandbox.write("t.gml", format!("graph [ node [ id 0 label \"{word}\" ] {edges} ]"));
    assert_past_a_limit(&sandbox, "network N from \"t.gml\" {}");
}

#[test]
fn the_models_of_a_file_share_the_limits() {
    let sandbox = Sandbox::with("large.apt", format!(".places p // {}", "x".repeat(4 << 20)));
    let labelled = format!("{{ place p[0..1100] as \"{}\"; }}", long_word());
    for (count, model) in [(2, &*labelled), (300, "from \"large.apt\" {}")] {
        let text: String = (0..count).map(|n| format!("net N{n} {model}\n")).collect();
        sandbox.write("n.adam", text);
        sandbox.check(&["n.adam", "-f", "true"]).assert_refused("the models of the file pass");
    }
}

#[test]
fn formulas_count_for_the_places_in_them() {
    let sandbox = Sandbox::new();
    for items in [
        "let some_token = count(p[0..4000]) > 0; for i in 0..4000 { spec s[i]: G some_token; }",
        "spec s: all i in 0..4000: G shared;",
    ] {
        assert_past_a_limit(
            &sandbox,
            &format!("net N {{ marked place p[0..4000] as \"shared\"; {items} }}"),
        );
    }
}

#[test]
fn each_drain_counts_for_the_rules_of_a_switch() {
    let text = "network N { switch s[0..100]; ingress s[0];
        for i in 0..100, j in 0..100 if i < j { link s[i] -- s[j]; forward s[i].fwd(s[j]); }
        update each i in 0..5000: drain; }";
    assert_past_a_limit(&Sandbox::new(), text);
}

#[test]
fn a_long_name_is_not_repeated_without_end() {
    let word = long_word();
    let net = |place: &str, tokens| {
        format!(
            "net N {{ {tokens} place {place}; for i in 0..4000 {{ transition t[i]: p -> p; }} }}"
        )
    };
    let sandbox = Sandbox::with("n.adam", net(&format!("{word} as \"p\""), "marked"));
    sandbox.run(&["convert", "n.adam", "--to", "pnml"]).assert_refused("limit of 256 MiB");

    sandbox.write("n.adam", net(&format!("p as \"{word}\""), ""));
    let run = sandbox.run(&["convert", "n.adam", "--to", "adam"]).succeeded();
    assert_eq!(run.stdout.matches(&word).count(), 1);
    assert!(run.stderr.contains("can never fire") && !run.stderr.contains(&word));
}

#[test]
fn an_error_in_a_very_long_line_keeps_its_column() {
    let text = format!("net N {{ /* {} */ spec s: G nowhere; }}", long_word());
    let position = format!("n.adam:1:{}", text.find("nowhere").unwrap() + 1);
    Sandbox::with("n.adam", text).check(&["n.adam"]).assert_refused(&position);
}

#[test]
fn a_transition_with_many_transits_is_drawn_and_written() {
    let transits: String = (0..10_000).map(|n| format!("a[{n}] -> b[{n}];")).collect();
    let text = format!(
        "net N {{ marked place a[0..10000]; chain a[0..10000]; place b[0..10000];
            transition t: a[0..10000] -> b[0..10000] {{ {transits} }} }}"
    );
    let sandbox = Sandbox::with("n.adam", text);
    let picture = sandbox.run(&["convert", "n.adam", "--to", "dot", "--view", "flow"]).succeeded();
    assert_eq!(picture.stdout.matches("penwidth=1.5").count(), 20_000);
    let written = sandbox.run(&["convert", "n.adam", "--to", "apt"]).succeeded();
    assert!(written.stdout.contains("a_9999 -> {b_9999}"));
}
