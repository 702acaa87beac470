//! Each spec's name starts with its verdict.

use adammc_analysis::Database;
use adammc_reference::{Outcome, check};

#[track_caller]
fn assert_verdicts(items: &str) {
    let mut db = Database::default();
    let file = db.open("test.adam".as_ref(), format!("net N {{ {items} }}"));
    let info = &db.models(file)[0];
    let model = info.model().unwrap_or_else(|| panic!("{:?}", db.diagnostics(file)));
    assert!(!info.specs().is_empty());
    for spec in info.specs() {
        let outcome: Outcome = check(&model.net, spec.formula.as_ref().unwrap());
        let word = format!("{outcome:?}").to_lowercase();
        assert!(spec.name.starts_with(&word), "{} is {word} in {items}", spec.name);
    }
}

#[test]
fn a_stopped_run_repeats_its_marking_and_fires_nothing() {
    assert_verdicts(
        "marked place a; place b; transition t: a -> b;
         spec holds1: a & t & X G (b & !t & deadlock);
         spec holds2: (a U b) & (b R (a | b)) & (true W false) & (a <-> enabled(t));
         spec violated1: true U false;
         spec violated2: G F t;
         spec violated3: b R a;",
    );
}

#[test]
fn the_kind_of_runs_says_which_count() {
    let net = "marked place idle, a, x; place b, y;
        transition spin: idle -> idle; transition go: a -> b;
        transition stay: x -> x; transition leave: x -> y;";
    let busy = "G (spin | go | stay | leave)";
    assert_verdicts(&format!("{net} spec holds: {busy}; spec violated: F b;"));
    assert_verdicts(&format!("{net} runs all; spec violated: {busy};"));
    assert_verdicts(&format!("{net} runs concurrent; spec holds: F b; spec violated: F y;"));
}

#[test]
fn only_strong_fairness_helps_a_transition_that_blinks() {
    let net = "marked place a; place b, c; transition up: a -> b; transition down: b -> a;";
    assert_verdicts(&format!("{net} weak transition t: a -> c; spec violated: F c;"));
    assert_verdicts(&format!("{net} strong transition t: a -> c; spec holds: F c;"));
    assert_verdicts(&format!(
        "{net} strong transition t: a -> c; transition hide: b -> b; spec violated: F c;"
    ));
}

#[test]
fn a_chain_has_its_own_clock_and_may_split() {
    assert_verdicts(
        "marked place start, other; place a, b, c;
         transition elsewhere: other -> other;
         weak transition make: start -> a { new -> a; }
         weak transition split: a -> b, c { a -> b, c; }
         spec holds1: A (a & split & X G ((b | c) & !split));
         spec violated1: G (a -> X b);
         spec violated2: A F b | A F c;
         spec holds2: G !make -> A false;",
    );
}

#[test]
fn a_stranded_chain_ends_or_waits() {
    let net = "marked place p, first; place second, q; chain p;
        transition pass: p, first -> p, second; transition take: p, second -> q { p -> q; }";
    assert_verdicts(&format!("{net} stranded end; spec holds: A G p; spec violated: A F q;"));
    assert_verdicts(&format!("{net} stranded wait; spec violated: A G p; spec holds: A F q;"));
}

#[test]
fn a_chain_that_moves_forever_never_rests() {
    assert_verdicts(
        "marked place p, other; chain p;
         weak transition turn: p -> p { p -> p; }
         transition elsewhere: other -> other;
         spec holds: A G turn; spec violated: A F !turn;",
    );
}

#[test]
fn weights_count_on_every_kind_of_arc() {
    assert_verdicts(
        "bounded; marked place 5*free; place full;
         transition put: 2*free -> 2*full unless 3*full; transition take: 3*full -> free;
         spec holds1: G (count(full) <= 4 & (full <-> count(full) > 0));
         spec holds2: X (count(free) - count(full) == 1) & X X !enabled(put);
         spec violated1: G count(full) <= 3;
         spec violated2: safe;",
    );
}

#[test]
fn a_possible_needs_one_run_that_counts() {
    assert_verdicts(
        "marked place a; place b, c;
         transition wait: a -> a; transition left: a -> b; weak transition right: a -> c;
         possible holds1: F b; possible holds2: F c; possible violated: G a;",
    );
}

#[test]
fn a_place_that_chains_reach_must_be_safe() {
    let net = "bounded; marked place 2*a; place b;";
    assert_verdicts(&format!("{net} transition t: a -> b {{ new -> b; }} spec unsafe: true;"));
    assert_verdicts(&format!("{net} transition t: a -> b; spec holds: true;"));
}

#[test]
fn a_second_token_is_unsafe() {
    assert_verdicts("marked place a, b; transition t: a -> b; spec unsafe: true;");
}
