use adammc_formats::{read_pnml, read_properties, write_adam};
use adammc_model::Net;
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
    write_adam(&net().into(), &read_properties(text, &net()).unwrap()).text
}

#[test]
fn every_operator_is_read() {
    expect![[r#"
        net N {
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
        "<exists-path><finally><true/></finally></exists-path>",
        "<all-paths><globally><all-paths><true/></all-paths></globally></all-paths>",
        "<place-bound><place>p</place></place-bound>",
        "<is-fireable><transition>p</transition></is-fireable>",
        "<negation><true/><true/></negation>",
        "<until><before><true/></before></until>",
        "<integer-le><integer-constant>x</integer-constant><tokens-count/></integer-le>",
    ];
    let files = formulas.map(file).into_iter().chain([pnml_file("")]);
    let read = |text: &str| read_properties(text, &net());
    expect![[r#"
        <exists-path> here is CTL; only LTL properties are supported @ exists-path
        <all-paths> here is CTL; only LTL properties are supported @ all-paths
        <place-bound> is no part of an LTL property @ place-bound
        the net has no transition `p` @ <transition>p</transition>
        <negation> needs one operand @ negation
        <until> lacks its <reach> @ until
        this is not a whole number below 2^63 @ <integer-constant>x</integer-constant>
        the file holds no <property> @ pnml
    "#]]
    .assert_eq(&files.map(|file| complaint(&file, read) + "\n").collect::<String>());
}
