use adammc_formats::{Spec, read_pnml, read_properties, write_adam};
use adammc_model::{Atom, Net, Node};
use expect_test::expect;

use crate::{complaint, pnml_file};

const FIREABLE: &str = "<is-fireable><transition>t</transition></is-fireable>";

pub(crate) fn net() -> Net {
    read_pnml(&pnml_file("<place id='p'/><place id='q'/><transition id='t'/>")).unwrap().net
}

fn file(formula: &str) -> String {
    format!(
        "<property-set><property><id>P-0</id><formula>{formula}</formula></property></property-set>"
    )
}

pub(crate) fn sample() -> String {
    let count = "<tokens-count><place>p</place><place> q </place></tokens-count>";
    file(&format!(
        "<all-paths><globally><disjunction><negation>{FIREABLE}</negation><until>\
           <reach><next><integer-le><integer-constant>2</integer-constant>{count}</integer-le></next></reach>\
           <before><conjunction><true/><finally><deadlock/></finally></conjunction></before>\
         </until></disjunction></globally></all-paths>"
    ))
}

fn printed(text: &str) -> String {
    let property = read_properties(text, &net()).unwrap().remove(0);
    let spec = Spec { name: property.name, formula: property.formula.unwrap() };
    write_adam(&net().into(), &[spec]).text
}

#[test]
fn every_operator_is_read() {
    expect![[r#"
        net N {
            bounded;
            place p, q;

            transition t: ->;

            spec "P-0": G (!enabled(t) | (true & F deadlock) U X (2 <= count(p, q)));
        }
    "#]]
    .assert_eq(&printed(&sample()));
}

#[test]
fn a_deep_formula_is_read_and_printed_in_parts() {
    let text = printed(&file(&("<next>".repeat(9_000) + FIREABLE + &"</next>".repeat(9_000))));
    assert_eq!(text.matches("X ").count(), 9_000);
    assert!(text.lines().all(|line| line.len() < 500));
}

#[test]
fn what_is_not_ltl_about_this_net_is_refused() {
    let formulas = [
        "<exists-path><finally><exists-path><true/></exists-path></finally></exists-path>",
        "<all-paths><globally><all-paths><true/></all-paths></globally></all-paths>",
        "<place-bound><place>p</place></place-bound>",
        "<is-fireable><transition>p</transition></is-fireable>",
        "<negation><true/><true/></negation>",
        "<until><before><true/></before></until>",
        "<integer-le><integer-constant>x</integer-constant><tokens-count/></integer-le>",
        "<integer-le><integer-sum/><tokens-count/></integer-le>",
        "<integer-le><place-bound/><tokens-count/></integer-le>",
        "<integer-le><tokens-count/><integer-product><tokens-count><place>p</place></tokens-count>\
         <tokens-count><place>q</place></tokens-count></integer-product></integer-le>",
    ];
    let files = formulas.map(file).into_iter().chain([pnml_file("")]);
    let read = |text: &str| read_properties(text, &net())?.remove(0).formula;
    expect![[r#"
        <exists-path> here is CTL; a path quantifier may stand only at the top @ exists-path
        <all-paths> here is CTL; a path quantifier may stand only at the top @ all-paths
        <place-bound> is no part of an LTL property @ place-bound
        the net has no transition `p` @ <transition>p</transition>
        <negation> needs one operand @ negation
        <until> lacks its <reach> @ until
        this is not a whole number below 2^63 @ <integer-constant>x</integer-constant>
        <integer-sum> needs an operand @ integer-sum
        <place-bound> is no count of tokens @ place-bound
        <integer-product> can multiply a count only by a constant @ integer-product
        the file holds no <property> @ pnml
    "#]]
    .assert_eq(&files.map(|file| complaint(&file, read) + "\n").collect::<String>());
}

#[test]
fn arithmetic_gives_a_linear_term() {
    let count = |place| format!("<tokens-count><place>{place}</place></tokens-count>");
    let number = |value: i64| format!("<integer-constant>{value}</integer-constant>");
    let apply = |name, operands: &[String]| {
        format!("<integer-{name}>{}</integer-{name}>", operands.concat())
    };
    let left = |term: String| {
        let text = file(&apply("le", &[term, number(0)]));
        let formula = read_properties(&text, &net()).unwrap().remove(0).formula?;
        let Node::Atom(Atom::Compare(term, ..)) = &formula[formula.root()] else { panic!() };
        let counts = term.counts.iter().map(|&(place, factor)| (place.index(), factor));
        Ok::<_, adammc_formats::Error>((counts.collect::<Vec<_>>(), term.constant))
    };
    let sum = apply("sum", &[count("q"), number(1), apply("division", &[number(9), number(2)])]);
    let term = apply("difference", &[count("p"), apply("product", &[number(3), sum])]);
    assert_eq!(left(term), Ok((vec![(0, 1), (1, -3)], -15)));
    assert!(left(apply("sum", &[number(i64::MAX), number(1)])).is_err());
    assert!(left(apply("division", &[number(1), number(0)])).is_err());
}

#[test]
fn a_name_is_an_id_before_it_is_a_label() {
    let nodes = "<place id='a' name='b'/><place id='b' name='both'/><place id='c' name='both'/>";
    let net = read_pnml(&pnml_file(nodes)).unwrap().net;
    for (name, expected) in [("b", &[1][..]), ("both", &[1, 2])] {
        let count = format!("<tokens-count><place>{name}</place></tokens-count>");
        let text = file(&format!("<integer-le>{count}{count}</integer-le>"));
        let formula = read_properties(&text, &net).unwrap().remove(0).formula.unwrap();
        let Node::Atom(Atom::Compare(term, ..)) = &formula[formula.root()] else { panic!() };
        assert_eq!(term.places().map(|place| place.index()).collect::<Vec<_>>(), expected);
    }
}
