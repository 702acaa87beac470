//! Verdicts that follow from the definitions, worked out one by one.

use crate::source::assert_verdicts;

#[test]
fn the_kind_of_runs_decides_what_must_happen() {
    let net = |runs| {
        format!(
            "net N {{ runs {runs}; marked place a, b; place c;
               transition spin: a -> a; transition go: b -> c;
               spec something_fires: spin | go; spec go_fires: F c; }}"
        )
    };
    assert_verdicts(&net("all"), &[false, false]);
    assert_verdicts(&net("interleaving"), &[true, false]);
    assert_verdicts(&net("concurrent"), &[true, true]);
}

#[test]
fn a_concurrent_run_may_favour_a_rival_for_the_same_input() {
    let text = "net N { runs concurrent; marked place a; place c;
        transition spin: a -> a; transition go: a -> c; spec s: F c; }";
    assert_verdicts(text, &[false]);
}

#[test]
fn only_strong_fairness_serves_a_transition_that_is_enabled_now_and_then() {
    let net = |fairness| {
        format!(
            "net N {{ marked place a; place b, done;
               transition there: a -> b; transition back: b -> a;
               {fairness} transition quit: a -> done; spec s: F done; }}"
        )
    };
    assert_verdicts(&net("weak"), &[false]);
    assert_verdicts(&net("strong"), &[true]);
}

#[test]
fn a_strongly_fair_loop_may_hide_inside_an_unfair_one() {
    let text = "net N { marked place a; place b, c, done;
        transition ab: a -> b; transition ba: b -> a; transition bc: b -> c; transition cb: c -> b;
        strong transition quit: a -> done; spec s: F done; spec t: G F a -> F done; }";
    assert_verdicts(text, &[false, true]);
}

#[test]
fn a_finite_run_repeats_its_last_marking_and_fires_nothing() {
    let text = "net N { marked place a; place b; transition t: a -> b;
        spec s: t & X G (b & !t & deadlock); spec u: G F t; }";
    assert_verdicts(text, &[true, false]);
}

#[test]
fn a_stranded_chain_ends_or_waits() {
    let net = |stranded| {
        format!(
            "net N {{ stranded {stranded}; marked place a, first; place b, second; chain a;
               transition pass: a, first -> a, second;
               transition carry: a, second -> b {{ a -> b; }}
               spec arrives: A F b; spec stays: A G a; spec never_blocks: F b; }}"
        )
    };
    assert_verdicts(&net("end"), &[false, true, true]);
    assert_verdicts(&net("wait"), &[true, false, true]);
}

#[test]
fn a_chain_has_its_own_clock_and_starts_after_its_transition() {
    let text = "net N { marked place start, other; place a, b, pause;
        weak transition make: start -> a { new -> a; }
        transition idle: other -> other;
        weak transition step: a -> b { a -> b; }
        spec own_clock: A (a & step & X G (b & !step));
        spec not_on_the_chain: A G !make;
        spec run_clock: G (a -> X b); }";
    assert_verdicts(text, &[true, true, false]);
}

#[test]
fn a_split_chain_goes_every_way_and_each_a_picks_its_own() {
    let text = "net N { marked place a; place b, c; chain a;
        transition split: a -> b, c { a -> b, c; }
        spec one_of: A F (b | c); spec all_one_way: A F b | A F c; spec both: A a & A X !a; }";
    assert_verdicts(text, &[true, false, true]);
}

#[test]
fn a_chain_may_need_several_rounds_of_the_loop_to_repeat() {
    let text = "net N { marked place a, b, c; chain a;
        transition turn: a, b, c -> a, b, c { a -> b; b -> c; c -> a; }
        spec settles: A F G a; spec returns: A G F a; }";
    assert_verdicts(text, &[false, true]);
}

#[test]
fn an_inhibitor_arc_blocks_while_its_place_is_marked() {
    let text = "net N { marked place a, lock; place b;
        transition go: a -> b unless lock; transition open: lock -> ;
        spec s: G !(b & lock); spec t: F b; spec u: count(a, b, lock) == 2 U count(a, b) > count(lock); }";
    assert_verdicts(text, &[true, true, true]);
}
