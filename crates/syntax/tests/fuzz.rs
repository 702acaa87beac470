//! Any text parses, prints back byte for byte, and survives the formatter.

use adammc_syntax::ast::{self, AstNode};
use adammc_syntax::{Dialect, Parse, SyntaxKind, format};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const ADAM: &str = "net N from \"n.apt\" { marked place a , b ; chain a ; stranded end ;
    weak transition t : a -> b unless c { a -> b , c ; new -> b ; } transition u : -> ;
    let x = ! a U 𝔸 ( b -> G F c ) ; spec s : count ( a , b ) <= - 1 | enabled ( t ) ;
    bounded ; const K = - - 2 * ( N + 1 ) ; for i in 0 .. K , j in i .. 3 if ! i < j {
    marked place 2 * K * p [ i , j - 1 ] as \"x\" ; for k in 0 .. 1 { chain p [ 0 .. k ] ; }
    transition v [ i ] : p [ i ] -> unless ( q [ k ] for k in 0 .. i ) { p [ i ] -> q [ 0 ] ; } }
    possible r : some i in 0 .. K : ( count ( p [ k ] for k in 0 .. i ) + a ) / 2 > i % 3 ; }
    network M { switch a , b ; link a -- b ; ingress a ; forward a .fwd ( b ) ; runs all ;
    update ( upd ( a .fwd ( - / b ) ) >> drain >> all i in 0 .. 2 : [ upd ( b [ i ] .fwd ( a ) ) || upd ( a .fwd ( b / - ) ) ] ) ; }";
const APT: &str = ".name \"n\" .type LPN .options formula = \" A F ( p U q ) \" , k = 1.5
    .places p [ itfl = \"true\" , x = - 1 ] q [] .transitions t [ tfl = \" p -> { q } , > -> { q } \" ]
    .flows t : { 2 * p , q } -> { q } [ inhibitor = 1 ] .initial_marking { p } .final_markings { q }";
const NETWORK: &str = ".name \"n\" .switches a [ k = 1 ] b .connections a b [ k = \"v\" ]
    .ingress = { a } .egress = { b } .forwarding a .fwd ( b )";
const GAPS: &[&str] =
    &[" ", "  ", "\t", "\n", "\r\n", "\n\n\n", " /* c */ ", " // c \n", "\n/// d\n"];

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn words(sample: &str) -> Vec<&str> {
    sample.split_whitespace().collect()
}

/// A sample with a few words dropped, replaced or added.
fn mutated() -> impl Strategy<Value = String> {
    let known = select([ADAM, APT, NETWORK, "/* // GF a𝓤b “ \\ a-1 until"].map(words).concat());
    let word =
        prop_oneof![8 => known.prop_map(str::to_owned), 2 => Just(String::new()), 1 => ".{0,3}"];
    let edits = prop::collection::vec((any::<Index>(), word, any::<bool>()), 0..12);
    (select(vec![ADAM, APT, NETWORK]), edits, select(vec![" ", "\n", ""])).prop_map(
        |(sample, edits, gap)| {
            let mut text: Vec<String> = words(sample).into_iter().map(str::to_owned).collect();
            for (at, word, replaces) in edits {
                let at = at.index(text.len());
                text.splice(at..at + usize::from(replaces), [word]);
            }
            text.join(gap)
        },
    )
}

fn laid_out() -> impl Strategy<Value = (Dialect, String)> {
    let samples = vec![(Dialect::Adam, ADAM), (Dialect::Apt, APT), (Dialect::Apt, NETWORK)];
    (select(samples), prop::collection::vec(select(GAPS), 400)).prop_map(
        |((dialect, sample), gaps)| {
            let pieces = words(sample).into_iter().zip(gaps).flat_map(|(word, gap)| [word, gap]);
            (dialect, pieces.collect())
        },
    )
}

fn visible_tokens(text: &str, dialect: Dialect) -> Vec<(SyntaxKind, String)> {
    let elements = Parse::file(text, dialect).syntax().descendants_with_tokens();
    let tokens =
        elements.filter_map(|it| it.into_token()).filter(|it| it.kind() != SyntaxKind::Whitespace);
    tokens.map(|token| (token.kind(), token.text().trim_end().to_owned())).collect()
}

fn check_format(text: &str, dialect: Dialect) {
    let formatted = format(text, dialect).unwrap();
    assert_eq!(visible_tokens(&formatted, dialect), visible_tokens(text, dialect));
    assert_eq!(format(&formatted, dialect).unwrap(), formatted);
}

fn check_parsers(text: &str) {
    let files =
        [Dialect::Adam, Dialect::Apt].map(|dialect| (Some(dialect), Parse::file(text, dialect)));
    let fragments = [(None, Parse::formula(text)), (None, Parse::update(text))];
    for (dialect, parse) in files.into_iter().chain(fragments) {
        assert_eq!(parse.syntax().to_string(), text);
        for error in parse.errors() {
            assert!(text.get(std::ops::Range::from(error.range)).is_some());
        }
        for node in parse.syntax().descendants() {
            assert!(node.kind() != SyntaxKind::Error || !parse.errors().is_empty());
            if let Some(formula) = ast::Formula::cast(node.clone()) {
                assert_eq!(formula.postfix().last().unwrap().1, node.text_range());
            } else if let Some(update) = ast::Update::cast(node.clone()) {
                assert!(update.postfix().iter().all(|it| node.text_range().contains_range(it.1)));
            }
        }
        if let Some(dialect) = dialect.filter(|_| parse.errors().is_empty()) {
            check_format(text, dialect);
        }
    }
}

/// Types and deletes at random, and compares each partial parse with a full one.
#[test]
fn parsing_again_in_part_equals_parsing_it_all() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = [words(ADAM), vec!["/*", "*/", "//", "\"", "\n", " ", "-", "x", "é", ""]].concat();
    let (mut partial, mut edits) = (0, 0);
    for round in 0..400 {
        let mut text = words(ADAM).join([" ", "\n"][round % 2]);
        let mut parse = Parse::file(&text, Dialect::Adam);
        for _ in 0..12 {
            let start = random.usize(..=text.len());
            let end = start + random.choice([0, 0, 0, 1, 2, 9, 40]).unwrap();
            let Some((before, after)) = text.get(..start).zip(text.get(end..)) else { continue };
            let edited = format!("{before}{}{after}", random.choice(&pieces).unwrap());
            let whole = Parse::file(&edited, Dialect::Adam);
            if let Some(reparsed) = parse.reparse(&text, &edited) {
                assert_eq!(reparsed, whole, "from\n{text}\nto\n{edited}");
                partial += 1;
            }
            (text, parse, edits) = (edited, whole, edits + 1);
        }
    }
    assert!(partial * 2 > edits, "only {partial} of {edits} edits were parsed in part");
}

#[test]
fn typing_an_item_never_parses_the_whole_file() {
    let item = "transition t[0]: a -> b unless c; spec s: G (a | b);";
    let places =
        [("net N { ", " place a; }"), ("net N { place a; ", " }"), ("net N { ", "} net M {}")];
    for (before, after) in places {
        let text = |typed: usize| format!("{before}{}\n{after}", &item[..typed]);
        for typed in 0..item.len() {
            let (old, new) = (text(typed), text(typed + 1));
            let reparsed = Parse::file(&old, Dialect::Adam).reparse(&old, &new);
            assert_eq!(reparsed, Some(Parse::file(&new, Dialect::Adam)), "{new}");
        }
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_characters(text in "(?s).{0,60}") {
        check_parsers(&text);
    }

    #[test]
    fn nearly_valid_text(text in mutated(), cut in any::<Index>()) {
        check_parsers(&text);
        let cut = cut.index(text.len() + 1);
        if let Some((head, tail)) = text.split_at_checked(cut) {
            check_parsers(head);
            check_parsers(tail);
        }
    }

    #[test]
    fn formatting_keeps_every_token_and_is_idempotent((dialect, text) in laid_out()) {
        check_format(&text, dialect);
    }
}
